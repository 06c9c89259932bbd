import pytest
from playwright.sync_api import expect

from hetconv.formats.brackets.writer import format_tree, parse_tree
from hetconv.trees.edits.spelt_out import read_back, spelt_out
from hetconv.workspace.review import reviews
from hetconv.workspace.review.versions import version_of
from tests.browser.editor_page import EditorPage

FLAT = (
    "( (S (NP/OA (ART/NK 0=Den) (NN/NK 1=Termin)) (VAFIN/HD 2=hat) (NP/SB (ART/NK 3=der) "
    "(NN/NK 4=Bürgermeister)) (ADV/MO 5=schon) (VVPP/HD 6=genannt)) ($. 7=.))"
)
GAP = "(VP/OC (NP/OA (ART/NK 0=Den) (NN/NK 1=Termin)) (VVPP/HD 6=genannt)) (VAFIN/HD 2=hat)"


@pytest.fixture
def converted_sample(crossing_sample):
    return crossing_sample


def test_gaps_and_edges_by_keyboard_and_by_mouse(new_page, app, project):
    version = version_of(project, 2, "Ada")
    reviews.save(project, version, "Start", tree=read_back(version.tree, parse_tree(FLAT), places=True))
    editor = EditorPage(new_page("Ada"), app, project, 2)
    page = editor.page

    def text():
        return format_tree(spelt_out(editor.version.tree, places=True))

    def choose(label):
        page.get_by_role("option").filter(has_text=label).first.click()
        editor.settle()

    editor.press("Home ArrowUp a End ArrowLeft")
    expect(page.locator(".sentence .covered")).to_have_text(["Den", "Termin", "genannt"])
    editor.press("v d o c Enter")
    assert GAP in text()
    editor.press("End ArrowLeft ArrowLeft Alt+ArrowRight")
    assert "(ADV/MO 5=schon) (VVPP/HD 6=genannt)) (VAFIN" in text()
    editor.press("m 0")
    assert "(ADV 5=schon) ($. 7=.))" in text()
    editor.press("ArrowLeft ArrowUp Shift+D ArrowUp ArrowUp ArrowUp Enter s b Enter")
    assert "(VP/OC#1" in text()
    assert "(NP/SB>SB#1" in text()
    expect(page.locator(".remarks")).to_contain_text("It is SB of S, also SB of VP.")
    editor.press("Shift+D Enter Enter")
    assert "#" not in text()
    editor.press("u u u u u u Escape")
    assert text() == FLAT

    editor.click("Fit")
    editor.word(0).click()
    editor.word(6).click(modifiers=["Shift"])
    for word in (2, 3, 4, 5):
        editor.word(word).click(modifiers=["ControlOrMeta"])
    page.get_by_role("button", name="Wrap in VP").dblclick()
    editor.settle()
    page.locator('.canvas .edge[data-node="2"]').dblclick()
    choose("OC")
    assert GAP in text()
    editor.drag(page.locator('.canvas .tag[data-start="2"]'), editor.phrase(0, 2))
    editor.drop()
    assert "2=hat)) (VVPP" in text()
    editor.phrase(3, 5).click()
    editor.click("Secondary")
    page.locator('.canvas .phrase[data-words="0 1 2 6"] > .label').click()
    choose("SB")
    assert "(NP/SB>SB#1" in text()
    page.locator(".canvas .secondary .label").dblclick()
    choose("remove")
    assert "#" not in text()
    editor.press("g")
    page.locator('.canvas .phrase[data-words="0 1 2 6"] > .label').click()
    expect(page.locator(".example").filter(has=page.locator("mark + mark")).first).to_be_visible()
