"""A treebank's whole way, from upload to export."""

import re

from playwright.sync_api import expect

from hetconv.formats.read import read_trees
from hetconv.workspace.review.versions import version_of
from hetconv.workspace.store.folder import ProjectFolder
from tests.browser.editor_page import EditorPage
from tests.browser.steps import JOB_MILLISECONDS, button, column, download, enter, go, upload


def test_upload_convert_edit_crash_retrain_export(new_page, run_app, sample):
    page = new_page("Ada")
    with run_app() as server:
        page.goto(server.url)
        enter(page, "Name of the new project", "Ours")
        for role, name in (("source", "source.conllu"), ("target", "target.mrg")):
            panel = upload(page, role, {name: (sample.folder / name).read_bytes()})
            button(panel, "Import ").click()
            expect(panel.get_by_role("status")).to_contain_text("Imported")
        button(page, "Convert").click()
        expect(button(page, "Review trees")).to_be_visible(timeout=JOB_MILLISECONDS)

        project = ProjectFolder(server.projects).open("Ours")
        editor = EditorPage(page, server, project, 3)
        converted = editor.version.tree
        editor.word(0).click()
        editor.click("Wrap in NP")
        editor.press("End w Z Z Enter")
        edited = editor.version.tree
        assert len(edited.brackets()) == len(converted.brackets()) + 2
        editor.press("Home w Q Q Enter")
        assert "(QQ" in editor.text
        editor.press("u")
        assert editor.version.tree == edited

    # Leaving the block killed the server, with no time to shut down.
    with run_app(port=server.port, projects=server.projects) as server:
        page.reload()
        expect(page.locator(".canvas .phrase > .label").get_by_text("ZZ")).to_be_visible()
        editor.press("y")
        assert "(QQ" in editor.text
        editor.press("u Enter")

        go(page, "Overview")
        button(page, "Retrain on my corrections").click()
        changes = page.get_by_text(
            re.compile(r"learned from 1 correction\. \d+ of 124 unreviewed trees changed")
        )
        expect(changes).to_be_visible(timeout=JOB_MILLISECONDS)
        go(page, "Export")
        trees = read_trees(download(page, "Download 125 trees"))
    assert trees[2] == edited
    assert [tree.words() for tree in trees] == [sentence.words for sentence in sample.source]


def test_two_browsers_at_once_keep_their_own_versions(new_page, app, project):
    ada, bo = (EditorPage(new_page(name), app, project, 4, name) for name in ("Ada", "Bo"))
    ada.press("Home w A A Enter")
    bo.press("Home w B B Enter")
    ada.press("Enter")
    labels = {name: {b.label for b in version_of(project, 4, name).tree.brackets()} for name in ("Ada", "Bo")}
    assert (labels["Ada"] - labels["Bo"], labels["Bo"] - labels["Ada"]) == ({"AA"}, {"BB"})

    go(bo.page, "Team")
    expect(column(bo.page, 1)).to_have_text(["Ada", "Bo"])
    bo.page.get_by_role("tab", name="Adjudication").click()
    expect(bo.page.locator(".node.differs > .label")).to_have_text(["AA", "BB"])
