import re
from dataclasses import replace

from playwright.sync_api import expect

from hetconv.cli.main import main
from hetconv.formats.brackets.writer import format_tree
from hetconv.workspace.corpus.uploads import delete_upload, list_uploads
from hetconv.workspace.review import reviews
from hetconv.workspace.review.versions import version_of
from hetconv.workspace.runs.version_sets import list_version_sets
from tests.browser.steps import HOSTILE, button, choose, column, download, enter, go, settle, upload, visit
from tests.evaluate.diff.test_sentence import HIGH, LOW
from tests.evaluate.test_word_sets import GOLD, written
from tests.workspace.runs.test_version_sets import tune_undo_and_tune
from tests.workspace.support import edit, wrapped

MARKUP = "</script><img/src=x>"


def give_file(page, name, file_name, text, *, is_sound=True):
    payload = {"name": file_name, "mimeType": "text/plain", "buffer": text.encode()}
    page.locator(f".st-key-{name}_upload input[type=file]").set_input_files(payload)
    if is_sound:
        # Until the address names this file, the next one would be sent with the old address.
        expect(page).to_have_url(re.compile(f"[?&]{name}=(file|upload)%3A"))
    settle(page)


def current(page):
    return page.locator(".pane :is(.node, .arc).current > .label")


def test_a_projects_versions_are_compared_and_gold_is_imported(page, app, project):
    base = version_of(project, 2, HOSTILE)
    fixed = wrapped(base.tree, "XP")
    source = replace(base.source, relations=("odd", *base.source.relations[1:]))
    reviews.save(project, base, "Wrapped", tree=fixed, source=source)
    sets = {one.key: one.load() for one in list_version_sets(project)}
    assert [item.tree for item in sets["reviewed"].items] == [fixed]
    assert [item.tree for item in sets["project"].items[:2]] == [sets["run:1"].items[0].tree, fixed]
    assert [item.tree for item in sets[f"arcs:{HOSTILE}"].items] == [sets["arcs"].items[1].tree] == [source]

    visit(page, app, "compare", project)
    expect(page.locator(".card .who").first).to_contain_text("against Gold")
    choose(page, "Version A", f"Annotator {HOSTILE}")
    expect(page.get_by_text("1 sentence compared. Sentences not compared:")).to_be_visible()
    page.locator('[data-key="cell 0 XP (none)"]').click()
    expect(current(page)).to_have_text(["XP"])
    expect(page.locator(".pane b").first).to_have_text(f"Annotator {HOSTILE}")
    expect(page.locator(".absent")).to_have_text("no XP")
    page.get_by_role("tab", name="Figures").click()
    page.locator('[data-key="whole 0 trees"]').click()
    expect(page).to_have_url(re.compile("count=everything"))
    expect(current(page)).to_have_text(["XP"])

    go(page, "Import")
    page.get_by_role("tab", name="Gold trees").click()
    panel = upload(page, "gold", {"more.mrg": HIGH.encode()})
    button(panel, "Import 1 sentence").click()
    size = len(sets["gold"].items)
    expect(panel.get_by_text(f"{size:,} of {size + 1:,} gold trees match")).to_be_visible()
    expect(panel.get_by_role("cell", name="I saw a cat with stripes")).to_be_visible()


def test_uploaded_files_are_stepped_through_in_the_page_and_in_its_report(page, app, project, tmp_path):
    first = [HIGH, HIGH.replace("cat", MARKUP), "(S (X alone))"]
    second = [LOW.replace("(S ", "(SQ "), LOW.replace("cat", MARKUP)]
    page.goto(f"{app.url}/compare?project={project.name}&a=upload&b=upload")
    expect(page.get_by_text("Upload trees of the same sentences")).to_be_visible()
    give_file(page, "a", "a.mrg", "\n".join(first))
    give_file(page, "b", "b.mrg", "(S (X y)", is_sound=False)
    expect(page.get_by_role("alert")).to_contain_text("b.mrg:1:")
    expect(page.get_by_role("checkbox", name="Skip")).to_have_count(0)
    give_file(page, "b", "b.mrg", "\n".join([*second, "(S (X y)"]), is_sound=False)
    expect(page.get_by_role("alert")).to_contain_text("b.mrg:3:")
    assert "(S (X y)" in download(page, "Bad sentences").read_text(encoding="utf-8")
    expect(page.get_by_text("sentences compared")).to_have_count(0)
    page.get_by_text("Skip 1 bad sentence").click()
    expect(
        page.get_by_text("2 sentences compared. Sentences not compared: 1 of File 1: a.mrg.")
    ).to_be_visible()
    choose(page, "Count", "Function tags too")
    expect(page).to_have_url(re.compile("count=functions"))
    report = tmp_path / "report.html"
    report.write_bytes(download(page, "Download as an HTML report").read_bytes())

    for tab_role in ("tab", "link"):
        expect(page.get_by_text("Counted: categories, with function tags")).to_be_visible()
        page.locator('[data-key="type 0 PP attachment"]').click()
        expect(page.locator(".pair .count")).to_have_text("2 of 2")
        expect(page.locator(".token.current")).to_have_text(["with", "stripes"])
        page.keyboard.press("p")
        expect(current(page)).to_have_text(["S", "SQ"])
        page.keyboard.type("nn")
        expect(page.locator(".pair .sentence")).to_contain_text(MARKUP)
        expect(page.locator(".reading").last).to_contain_text(f"is in NP “a {MARKUP} with stripes”")
        button(page, "Previous sentence").click()
        expect(page.locator(".pair .count")).to_have_text("2 of 2")
        button(page, "Next sentence").click()
        expect(page.locator(".pair .count")).to_have_text("1 of 1")
        page.get_by_role(tab_role, name="Sentences").focus()
        page.keyboard.press("p")
        expect(page.locator(".pair .count")).to_have_text("2 of 2")
        page.get_by_role(tab_role, name="Not compared").click()
        expect(
            page.get_by_role("cell", name="it is not in File 2: b.mrg (1 bad sentence skipped)")
        ).to_be_visible()
        expect(column(page, 1).filter(visible=True)).to_have_text(["File 1: a.mrg"])
        page.goto(report.as_uri())


def test_the_versions_and_the_place_outlast_review_back_and_a_reload(new_page, app, project):
    trees = [version_of(project, number, "Ada").tree for number in range(1, 7)]
    gold = [wrapped(tree, "X") if at % 2 else tree for at, tree in enumerate(trees)]
    edit(project, 1)
    page = new_page("Ada")
    page.goto(f"{app.url}/compare?project={project.name}&a=run:1&b=project&gold=upload")
    give_file(page, "gold", "mine.mrg", "\n".join(map(format_tree, gold)))
    page.locator('[data-key="cell 1 X (none)"]').click()
    button(page, "Next sentence").click()

    def is_at(place):
        expect(page.get_by_text(place)).to_be_visible()
        expect(page.locator(".pane b")).to_have_text(["File 1: mine.mrg", "Reviewed, else converted"])
        expect(current(page)).to_have_text(["X"])
        settle(page)

    def visit_review():
        page.get_by_text("Open in Review").click()
        expect(page.locator(".editor .status")).to_be_visible()
        settle(page)

    is_at("2 of 3 · Sentence 4")
    visit_review()
    page.go_back()
    is_at("2 of 3 · Sentence 4")
    page.reload()
    is_at("2 of 3 · Sentence 4")
    button(page, "Previous sentence").click()
    is_at("1 of 3 · Sentence 2")
    page.go_back()
    is_at("2 of 3 · Sentence 4")
    visit_review()
    edit(project, 4)
    go(page, "Compare")
    is_at("2 of 2 · Sentence 6")
    expect(page.get_by_text("Sentence 4 is no longer among these")).to_be_visible()

    enter(page, "Go to sentence", "1")
    expect(page.get_by_text("1 of 6 · Sentence 1")).to_be_visible()
    button(page, "Next sentence").click()
    expect(page.get_by_text("2 of 6 · Sentence 2")).to_be_visible()
    settle(page)
    page.keyboard.press("p")
    expect(page.get_by_text("1 of 6 · Sentence 1")).to_be_visible()

    (stored,) = list_uploads(project)
    assert stored.name == "mine.mrg"
    delete_upload(project, stored.checksum)
    page.reload()
    expect(page.get_by_text("The uploaded file is no longer here")).to_be_visible()
    settle(page)
    expect(page.get_by_role("tab")).to_have_count(0)


def test_an_undone_run_is_marked_and_passed_over_and_gold_is_asked_for(page, app, project):
    tune_undo_and_tune(project)
    with project.writing() as db:
        db.execute("UPDATE files SET replaced = 1 WHERE role = 'gold'")
    visit(page, app, "compare", project)
    expect(page).to_have_url(re.compile("a=run%3A1&b=run%3A3&count=categories"))
    page.get_by_role("combobox", name="Version A").click()
    expect(page.get_by_role("option", name="undone")).to_contain_text(["Run 2"])
    page.get_by_role("option", name="Upload a file").click()
    page.get_by_text("Import gold trees").click()
    expect(page.get_by_role("tab", name="Gold trees")).to_have_attribute("aria-selected", "true")


def test_without_a_project_files_outlast_a_visit_to_another_page(page, app):
    page.goto(f"{app.url}/compare?project=Lost&a=upload&b=upload")
    give_file(page, "a", "a.mrg", HIGH)
    give_file(page, "b", "b.mrg", LOW)
    expect(page.get_by_text("1 sentence compared.")).to_be_visible()
    address = page.url
    go(page, "Jobs")
    # Jobs adds a project to the address, at times before the browser has left Compare.
    while page.url != address:
        page.go_back()
        settle(page)
    expect(page.get_by_text("1 sentence compared.")).to_be_visible()
    page.reload()
    expect(page.get_by_text("The uploaded file is no longer here")).to_have_count(2)


def test_gaps_and_edges_are_stepped_through(page, tmp_path):
    other = GOLD.replace("OA 500", "DA 501").replace(" SB 500", "")
    paths = [str(written(tmp_path, *each)) for each in (("a.export", GOLD), ("b.export", other))]
    assert main(["diff", *paths, "--html", str(tmp_path / "report.html")]) == 0
    page.goto((tmp_path / "report.html").as_uri())
    page.locator('[data-key="apart 0 discontinuous"]').click()
    expect(current(page)).to_have_text(["VP", "VP"])
    expect(page.locator(".absent .gap")).to_have_count(1)
    page.keyboard.press("n")
    expect(page.locator(".edge.current")).to_have_text(["OA", "DA"])
    page.locator(".secondary.differs .label").click()
    expect(page.locator(".secondary.current")).to_have_text(["SB"])
    expect(page.locator(".token.current")).to_have_text(["sie"])
    page.locator(".pane .node", has_text="VP").first.hover()
    expect(page.locator(".pane").last.locator(".column.lit")).to_have_text(["Das", "gesagt"])
