import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from hetconv.convert.finish.marks import LINK
from hetconv.formats.brackets.writer import parse_tree
from hetconv.formats.files.source import MemoryFile
from hetconv.workspace import jobs
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.review import queue, reviews
from hetconv.workspace.review.versions import version_of
from hetconv.workspace.store.project import Project
from tests.browser.editor_page import EditorPage, without_proposals
from tests.browser.steps import button, settle, visit
from tests.ui.test_review_finishing import find_passive

ODD_WORDS = Path(__file__).parents[2] / "inputs" / "odd-words.conllu"
START = (
    "( (S (NP (PRP She)) (VP (VBD saw) (NP (DT the) (NN man)) (PP (IN with) (NP (DT a) (NN lamp)))) (. .)))"
)
KNOWN = """\
1 She _ PRON PRP _ 2 nsubj _ _
2 saw _ VERB VBD _ 0 root _ _
3 the _ DET DT _ 4 det _ _
4 man _ NOUN NN _ 2 obj _ _
5 with _ ADP IN _ 7 case _ _
6 a _ DET DT _ 7 det _ _
7 lamp _ NOUN NN _ 2 obl _ _
8 . _ PUNCT . _ 2 punct _ _

1 החתול _ NOUN NN _ 2 nsubj _ _
2 אכל _ VERB VBD _ 0 root _ _
3 דג _ NOUN NN _ 2 obj _ _

""".replace(" ", "\t")
LAMP, HEBREW, ODD = 126, 127, 128


@pytest.fixture(scope="module")
def converted_sample(converted_sample, tmp_path_factory):
    """The sample with three more sentences, for the first of which Ada has a known tree."""
    path = tmp_path_factory.mktemp("review") / "More.hetconv"
    converted_sample.back_up(path)
    project = Project.open(path)
    import_files(project, Role.SOURCE, [MemoryFile("known.conllu", KNOWN.encode()), ODD_WORDS])
    job = jobs.wait(project, jobs.submit(project, jobs.Reconvert()).id)
    assert job.state == jobs.JobState.DONE, job.message
    reviews.save(project, version_of(project, LAMP, "Ada"), "Start", tree=parse_tree(START))
    return without_proposals(project)


@pytest.fixture
def open_editor(new_page, app, project):
    return lambda sentence=LAMP, name="Ada": EditorPage(new_page(name), app, project, sentence, name)


@pytest.fixture
def editor(open_editor):
    return open_editor()


def test_selecting_sends_nothing_and_the_mouse_edits(new_page, app, project):
    page, sent = new_page("Ada"), []
    page.on("websocket", lambda channel: channel.on("framesent", lambda frame: sent.append(frame)))
    editor = EditorPage(page, app, project, LAMP)
    editor.click("Fit")
    sent.clear()
    editor.phrase(2, 4).click()
    editor.phrase(4, 7).click(modifiers=["Shift"])
    expect(page.locator(".token.covered")).to_have_text(["the", "man", "with", "a", "lamp"])
    assert sent == []

    editor.click("Wrap in NP")
    assert "(NP (NP (DT the) (NN man)) (PP" in editor.text
    editor.click("Function")
    page.get_by_role("option", name="SBJ").click()
    editor.click("Empty")
    editor.click("Put it after instead")
    page.get_by_role("option", name="NP *T*", exact=True).click()
    editor.click("Coindex")
    editor.phrase(0, 1).click()
    editor.phrase(5, 7).click()
    editor.click("Remove")
    editor.word(6).click()
    editor.click("Label")
    page.get_by_role("option", name="NNS").click()
    editor.settle()
    assert editor.text == (
        "( (S (NP-1 (PRP She)) (VP (VBD saw) (NP-SBJ (NP (DT the) (NN man)) "
        "(PP (IN with) (DT a) (NNS lamp))) (NP (-NONE- *T*-1))) (. .)))"
    )


def test_dragging_shows_the_legal_targets_and_moves_only_to_them(editor):
    editor.drag(editor.phrase(4, 7), editor.phrase(0, 1))
    expect(editor.page.locator(".candidate > .label")).to_have_text(["S", "NP"])
    editor.drop()
    expect(editor.page.locator(".message")).to_contain_text("make branches cross")
    editor.word(0).click(modifiers=["ControlOrMeta"])
    editor.press("n Escape")
    expect(editor.page.locator(".message")).to_contain_text("never do. Select neighbours.")
    assert editor.text == START
    editor.drag(editor.phrase(4, 7), editor.phrase(2, 4))
    editor.drop()
    assert "(NP (DT the) (NN man) (PP" in editor.text

    editor.drag(editor.word(2), editor.word(3))
    editor.drop()
    editor.phrase(1, 7).click(button="right")
    editor.settle()
    assert "(VBD saw) (DT the) (NN man) (NP (PP" in editor.text


def test_fast_keys_act_once_and_in_order_on_the_tree_that_the_last_one_left(editor):
    editor.press("Home ArrowRight ArrowRight ArrowUp Shift+ArrowRight n v Shift+P w r x r Enter")
    assert "(rxr (PP (NP (NP (DT the) (NN man)) (PP" in editor.text
    expect(editor.page.locator(".message")).to_have_text("The target never uses the label rxr.")
    editor.press("x x l n p - s b Enter End Alt+ArrowLeft m ArrowUp ArrowUp ArrowUp Enter")
    assert editor.text == START.replace("(NP (DT the)", "(NP-SBJ (NP (DT the)").replace(
        "lamp))))", "lamp)))))"
    )
    assert len(editor.actions) == 10

    editor.press("u " * 9)
    assert editor.text == START
    editor.page.reload()
    expect(editor.page.locator(".editor[data-version]")).to_be_visible()
    editor.press("y")
    assert "(NP (NP (DT the)" in editor.text


def test_bracket_text_takes_keys_as_text_and_guards_the_words(editor):
    box = editor.page.get_by_role("textbox", name="The tree in brackets")
    editor.press("ArrowUp t x r")
    expect(box).to_have_value(re.compile(r"^xr\("))
    box.fill(START.replace("lamp", "lump"))
    editor.press("Control+Enter")
    expect(editor.page.locator(".message")).to_contain_text("Word 7 must be “lamp”")
    expect(box).to_have_value(re.compile("lump"))
    assert editor.actions == ["Start"]
    box.fill(START.replace("(PP", "(PP-MNR"))
    editor.press("Control+Enter")
    assert "(PP-MNR" in editor.text


def test_alternatives_can_be_tried_in_turn(open_editor):
    editor = open_editor(name="Bo")
    first = editor.text
    editor.press("o 2")
    cards = editor.page.locator(".card")
    expect(cards.nth(1)).to_contain_text("The tree as it is now")
    expect(cards.first).to_contain_text(re.compile(r"\d%.*agreement \d+%.*[+−] "))
    assert editor.text != first
    cards.first.click()
    editor.settle()
    assert editor.text == first


def test_the_parser_redoes_the_tree_around_fixes_and_keeps_them(editor):
    def spans():
        return {bracket[:2] for bracket in editor.version.tree.brackets()}

    editor.word(3).click()
    editor.word(4).click(modifiers=["Shift"])
    editor.press("r")
    assert (3, 5) in spans()
    editor.phrase(0, 1).click()
    editor.press("Shift+X Shift+F")
    assert (3, 5) in spans()
    assert (0, 1) not in spans()
    expect(editor.page.locator(".card .kind")).to_have_text(["Required", "Forbidden"])
    editor.press("1 1 Shift+R")
    assert (0, 1) in spans()
    assert (3, 5) not in spans()


def test_a_source_fix_reconverts_and_keeps_the_imported_source(editor):
    editor.drag(editor.page.locator('.arc[data-word="6"] .label'), editor.word(3))
    editor.drop()
    editor.press("Shift+L n m o d Enter")
    version = editor.version
    assert (version.source.heads[6], version.source.relations[6], version.imported.heads[6]) == (4, "nmod", 2)
    assert (2, 7) in {bracket[:2] for bracket in version.tree.brackets()}
    expect(editor.page.locator(".arc.fixed")).to_have_text("nmod")
    editor.press("Shift+H ArrowLeft Enter")
    assert editor.version.source.heads[6] == 3
    editor.press("Shift+F 1")
    assert editor.version.source == version.imported


def test_examples_follow_the_selection(editor):
    editor.press("g")
    editor.phrase(4, 7).click()
    expect(editor.page.locator(".example mark").first).to_contain_text("with")
    expect(editor.page.locator(".example .match").first).to_contain_text("PP")


def test_verdicts_go_through_the_queue(open_editor, project):
    first, second, third, fourth = (row.number for row in queue.page(project, queue.QueueFilter(), limit=4))
    editor = open_editor("")
    assert editor.sentence == LAMP
    for keys in (f"/ {' '.join(str(first))} Enter", "Enter", "! w h y ? Enter", "#"):
        editor.press(keys)
    expect(editor.page).to_have_url(re.compile(f"sentence={fourth}$"))
    expect(editor.page.locator(".queue")).to_contain_text("4 of 128")
    saved = [version_of(project, number, "Ada") for number in (first, second, third)]
    assert [(each.status, each.note) for each in saved] == [
        ("accepted", ""),
        ("flagged", "why?"),
        ("rejected", ""),
    ]
    editor.press("u")
    assert (editor.sentence, editor.version.status) == (third, "unreviewed")
    editor.press("[ Shift+Enter")
    assert (editor.sentence, editor.version.status) == (second, "reopened")
    editor.press("Shift+U d o c Enter")
    expect(editor.page.locator(".queue")).to_contain_text("document order")
    editor.page.wait_for_function("document.cookie.includes('corpus')")


def test_a_stale_save_shows_both_versions_and_others_can_take_the_result(editor, open_editor):
    open_editor().press("Home v")
    editor.press("End p Enter")
    dialog = editor.page.get_by_role("alertdialog")
    expect(dialog.locator(".node.different > .label")).to_have_text(["PP", "VP"])
    editor.click("Keep this tab's")
    expect(dialog).to_be_hidden()
    assert (editor.text, editor.version.status) == (START.replace("(. .)", "(PP (. .))"), "edited")

    other = open_editor(name="Bo")
    other.press("h 1")
    assert other.text == editor.text
    expect(other.page.locator(".revisions")).to_contain_text("Wrapped “She” in VP")


def test_keys_wait_out_a_restart_of_the_server(new_page, run_app, converted_sample, tmp_path):
    converted_sample.back_up(tmp_path / "P.hetconv")
    with run_app(projects=tmp_path) as server:
        editor = EditorPage(new_page("Ada"), server, Project.open(tmp_path / "P.hetconv"), LAMP)
        idle = EditorPage(new_page("Bo"), server, editor.project, HEBREW, "Bo")
        lister = new_page("Cy")
        visit(lister, server, "queue", editor.project)
        editor.press("End v")
    expect(editor.root).to_have_attribute("data-state", "disconnected")
    # Streamlit's dialog has come by now, and would have taken the keys.
    expect(editor.page.locator("body")).to_have_attribute("data-outage", "")
    expect(editor.page.get_by_role("dialog")).to_have_count(0)
    editor.page.keyboard.type("ps")
    # These two pages have sent no command yet, so Streamlit would not run them again by itself.
    idle.type("Home w Q A Enter")
    with run_app(projects=tmp_path, port=server.port):
        editor.settle()
        expect(editor.page.locator("body[data-outage]")).to_have_count(0)
        idle.settle()
        assert "(QA" in idle.text
        expect(lister.get_by_test_id("stApp")).to_have_attribute("data-test-connection-state", "CONNECTED")
        expect(lister.locator(".st-key-sheet")).to_contain_text("1 to 25 of")
        settle(lister)
        button(lister, "Next page").click()
        expect(lister.locator(".st-key-sheet")).to_contain_text("26 to 50 of")
    assert editor.text == START.replace("(. .)", "(S (PP (VP (. .))))")


def test_arrows_follow_the_screen_in_hebrew(open_editor):
    editor = open_editor(HEBREW)
    editor.press("Home ArrowLeft Shift+ArrowLeft")
    expect(editor.page.locator(".token.covered")).to_have_text(["אכל", "דג"])


def test_odd_words_stay_text_through_edits_panels_and_downloads(open_editor):
    editor = open_editor(ODD)
    words = editor.version.imported.words
    editor.press("End ArrowLeft ArrowLeft ArrowLeft ArrowLeft n h")
    expect(editor.page.locator(".revisions")).to_contain_text("“<img/src=x/onerror=alert(1)>” in NP")
    editor.press("o Shift+F t")
    box = editor.page.get_by_role("textbox", name="The tree in brackets")
    box.fill(box.input_value().replace("(NP", "(XP"))
    editor.press("Control+Enter")
    assert "(XP" in editor.text
    assert editor.version.tree.words() == words
    assert tuple(editor.page.locator(".token").all_text_contents()) == words
    expect(editor.root.locator("img")).to_have_count(0)

    def download(name):
        editor.click("Link or download")
        with editor.page.expect_download() as started:
            editor.page.get_by_role("option", name=name).click()
        return started.value.path().read_text(encoding="utf-8")

    assert set(words) <= set(ElementTree.fromstring(download("Both trees as SVG")).itertext())
    assert r"**\$x\$**" in download("LaTeX")


def test_a_link_to_no_sentence_says_so(open_editor):
    expect(open_editor(9999).page.locator(".message")).to_contain_text("There is no sentence 9999")


def test_words_are_split_and_joined_and_lemmas_mended_by_keys_and_by_mouse(editor):
    def words():
        return " ".join(editor.version.tree.words()).replace("$", "")

    editor.word(4).click()
    editor.press("| i Space t Enter")
    assert words() == "She saw the man wi th a lamp ."
    editor.press("_ Home Shift+M s h e Enter")
    assert words() == "She saw the man with a lamp ."
    expect(editor.word(0).locator(".lemma")).to_have_text("she")
    editor.word(6).click()
    editor.click("Split")
    editor.page.get_by_role("option", name="la mp").click()
    editor.settle()
    editor.word(2).click()
    editor.click("Join")
    assert words() == "She saw the_man with a la mp ."
    expect(editor.page.locator(".canvas .arc")).to_have_count(8)
    editor.press("u u u")
    assert editor.text == START and not editor.version.tree.leaves()[0].attributes.lemma


def test_space_visits_a_doubtful_link_and_one_key_keeps_or_drops_it(open_editor, project):
    number, _, _ = find_passive(project, LINK)
    editor = open_editor(number)
    first, curve = editor.text, editor.page.locator(".canvas .link")
    expect(curve).to_have_class(re.compile("unsure-link"))
    for _ in range(editor.page.locator(".canvas .node:is(.doubtful, .conflict, .unsure-link)").count()):
        if not editor.page.locator(".selected.unsure-link").count():
            editor.press("Space")
    expect(editor.page.locator(".remarks")).to_contain_text("Doubtful link to NP-SBJ")
    editor.page.get_by_role("button", name="Drop the link").dblclick()
    editor.settle()
    expect(curve).to_have_count(0)
    assert editor.text == first.replace("-1", "")
    editor.press("u ,")
    expect(curve).to_have_class("link")
    assert (editor.text, editor.actions[-1]) == (first, "Kept NP *")
