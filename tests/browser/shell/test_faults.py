"""Faults as an annotator meets them. tests/faults has those that need no browser."""

import shutil
import time

import psutil
from playwright.sync_api import expect

from hetconv.workspace.review.versions import history
from hetconv.workspace.store.project import Project
from tests.browser.editor_page import EditorPage
from tests.browser.steps import button, download, upload, visit
from tests.faults.support import assert_whole, contents, linux_only, moments
from tests.faults.test_damage import FAULTS


def labels(page):
    return set(page.locator(".canvas .phrase > .label").all_text_contents())


def test_what_the_page_showed_survives_a_killed_server(new_page, run_app, converted_sample, tmp_path):
    project, page = Project(shutil.copy(converted_sample.path, tmp_path / "Ours.hetconv")), new_page("Ada")
    for sentence, moment in enumerate(moments(1), 1):
        with run_app(projects=tmp_path) as server:
            editor = EditorPage(page, server, project, sentence)
            editor.press("Home w Q A Enter")
            started = time.monotonic()
            editor.press("Home w Q B Enter")
            duration = time.monotonic() - started
            # The keys wait in the browser, so the server is killed amid a run of saves.
            for letter in "CDEFGH":
                for key in ("Home", "w", "Q", letter, "Enter"):
                    page.keyboard.press(key)
            time.sleep(moment * duration)
            server.process.kill()
            expect(editor.root).to_have_attribute("data-state", "disconnected")
            shown = {label for label in labels(page) if len(label) == 2 and label[0] == "Q"} - {"QP"}
        assert_whole(project)
        assert {"QA", "QB"} <= shown <= {bracket.label for bracket in editor.version.tree.brackets()}
        assert len(history(project, sentence)) - len(shown) in (0, 1)


@linux_only
def test_a_full_disk_refuses_changes_and_still_gives_a_backup(new_page, app, project, sample, tmp_path):
    page, before = new_page("Ada"), contents(project)
    editor, server = EditorPage(page, app, project, 1), psutil.Process(app.process.pid)
    usual = server.rlimit(psutil.RLIMIT_FSIZE)
    other = new_page("Bo")
    visit(other, app, "import", project)
    server.rlimit(psutil.RLIMIT_FSIZE, (0, usual[1]))
    try:
        editor.press("Home w Q A Enter")
        expect(page.locator(".editor .message")).to_contain_text("disk is full")
        assert "QA" not in labels(page)

        panel = upload(other, "target", {"more.mrg": (sample.folder / "source.gold.mrg").read_bytes()})
        button(panel, "Import ").click()
        expect(other.get_by_role("alert")).to_contain_text("disk is full")

        visit(other, app, "", project)
        backup = shutil.copy(download(other, "Download a backup"), tmp_path / "backup.hetconv")
    finally:
        server.rlimit(psutil.RLIMIT_FSIZE, usual)
    assert contents(Project.open(backup)) == contents(project) == before
    editor.press("Home w Q A Enter")
    assert "(QA" in editor.text


def test_a_damaged_or_newer_project_is_refused_on_its_pages(new_page, app, converted_sample):
    page = new_page("Ada")
    app.projects.mkdir(exist_ok=True)
    for fault, address in (("last table", "review"), ("newer", "")):
        path = shutil.copy(converted_sample.path, app.projects / f"{fault}.hetconv")
        spoil, message = FAULTS[fault]
        spoil(path)
        before = path.read_bytes()
        try:
            page.goto(f"{app.url}/{address}?project={fault}")
            expect(page.get_by_role("alert")).to_contain_text(message)
            assert path.read_bytes() == before
        finally:
            # Other tests list this server's projects.
            path.unlink()
