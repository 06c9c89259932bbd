from dataclasses import replace

from playwright.sync_api import expect

from hetconv.trees.phrase import Tree
from hetconv.workspace import reviews
from hetconv.workspace.version_sets import list_version_sets
from hetconv.workspace.versions import version_of
from tests.browser.steps import HOSTILE, button, choose, column, download, go, settle, upload, visit
from tests.diff.test_sentence import HIGH, LOW

MARKUP = "</script><img/src=x>"


def give_file(page, name, file_name, text):
    payload = {"name": file_name, "mimeType": "text/plain", "buffer": text.encode()}
    page.locator(f".st-key-{name}_upload input[type=file]").set_input_files(payload)
    settle(page)


def current(page):
    return page.locator(".pane :is(.node, .arc).current > .label")


def test_a_projects_versions_are_compared_and_gold_is_imported(page, app, project):
    base = version_of(project, 2, HOSTILE)
    wrapped = Tree(base.tree.label, (Tree("XP", base.tree.children),))
    source = replace(base.source, relations=("odd", *base.source.relations[1:]))
    reviews.save(project, base, "Wrapped", tree=wrapped, source=source)
    sets = {one.key: one.load() for one in list_version_sets(project)}
    assert [item.tree for item in sets["reviewed"].items] == [wrapped]
    assert [item.tree for item in sets["project"].items[:2]] == [sets["run:1"].items[0].tree, wrapped]
    assert [item.tree for item in sets[f"arcs:{HOSTILE}"].items] == [sets["arcs"].items[1].tree] == [source]

    visit(page, app, "compare", project)
    expect(page.locator(".card .who").first).to_contain_text("against Gold")
    choose(page, "Version A", f"Annotator {HOSTILE}")
    expect(page.get_by_text("1 sentence compared. Sentences not compared:")).to_be_visible()
    page.locator('[data-key="cell 0 XP (none)"]').click()
    expect(current(page)).to_have_text(["XP"])
    expect(page.locator(".pane b").first).to_have_text(f"Annotator {HOSTILE}")
    expect(page.locator(".absent")).to_have_text("no XP")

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
    give_file(page, "b", "b.mrg", "(S (X y)")
    expect(page.get_by_role("alert")).to_contain_text("b.mrg:1:")
    expect(page.get_by_role("checkbox", name="Skip")).to_have_count(0)
    give_file(page, "b", "b.mrg", "\n".join([*second, "(S (X y)"]))
    expect(page.get_by_role("alert")).to_contain_text("b.mrg:3:")
    assert "(S (X y)" in download(page, "Bad sentences").read_text(encoding="utf-8")
    expect(page.get_by_text("sentences compared")).to_have_count(0)
    page.get_by_text("Skip 1 bad sentence").click()
    expect(page.get_by_text("2 sentences compared. Sentences not compared: 1 of a.mrg.")).to_be_visible()
    report = tmp_path / "report.html"
    report.write_bytes(download(page, "Download as an HTML report").read_bytes())

    for tab_role in ("tab", "link"):
        page.locator('[data-key="type 0 PP attachment"]').click()
        expect(page.locator(".pair .count")).to_have_text("2 of 2")
        expect(page.locator(".token.current")).to_have_text(["with", "stripes"])
        page.keyboard.press("p")
        expect(current(page)).to_have_text(["S", "SQ"])
        page.keyboard.type("nn")
        expect(page.locator(".pair .sentence")).to_contain_text(MARKUP)
        expect(page.locator(".reading").last).to_contain_text(f"is in NP “a {MARKUP} with stripes”")
        page.get_by_role(tab_role, name="Not compared").click()
        expect(page.get_by_role("cell", name="it is not in b.mrg")).to_be_visible()
        expect(column(page, 1).filter(visible=True)).to_have_text(["a.mrg"])
        page.goto(report.as_uri())
