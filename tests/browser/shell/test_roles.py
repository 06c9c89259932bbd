"""An annotator signs in as lead, edits an adjudication, and signs out."""

from urllib.parse import urlsplit

from playwright.sync_api import expect

from hetconv.workspace.review.standing import standing_of
from hetconv.workspace.store.project import Project
from tests.browser.shell.test_access import ask
from tests.browser.steps import HOSTILE, button, enter, go, settle
from tests.workspace.support import accept, edit


def test_from_annotator_to_lead_and_out(new_page, run_app, converted_sample, tmp_path):
    converted_sample.back_up(tmp_path / "Sample.hetconv")
    project = Project.open(tmp_path / "Sample.hetconv")
    edit(project, 1, "Ada", "Z"), accept(project, 1, "Bo")
    edit(project, 3, "Ada", "X"), edit(project, 3, HOSTILE, "Y"), accept(project, 3, "Bo")
    versions, page = standing_of(project, 3).versions, new_page("Ada")
    with run_app(projects=tmp_path, password="for the team", lead="for the lead") as server:
        page.goto(f"{server.url}/review?project=Sample&sentence=3&adjudicate=yes")
        enter(page, "Your team's password, or the lead's", "for the team")
        expect(page.get_by_text("Only a lead can adjudicate.")).to_be_visible()
        expect(page.get_by_role("link", name="Import")).to_have_count(0)
        go(page, "Team")
        expect(page.get_by_role("tab", name="Agreement")).to_be_visible()
        expect(page.get_by_role("tab", name="Adjudication")).to_have_count(0)

        button(page, "Ada").click()
        page.get_by_role("link", name="Sign in as lead").click()
        page.get_by_label("The lead's password").fill("for the team")
        page.keyboard.press("Enter")
        expect(page.get_by_role("alert")).to_have_text("That is not the lead's password.")
        enter(page, "The lead's password", "for the lead")
        expect(button(page, "Ada · lead")).to_be_visible()
        page.get_by_role("tab", name="Agreement").click()
        expect(page.get_by_role("columnheader", name=HOSTILE)).to_be_visible()
        expect(page.locator(".st-key-confusion_0")).to_contain_text("X or no phrase")
        button(page.locator(".st-key-confusion_0"), "1 sentence").click()
        expect(page.get_by_text("1 of 1 sentence still to settle")).to_be_visible()
        expect(page.locator(".tree-view .canvas svg")).to_have_count(3)
        settle(page)
        page.locator(".tree-view .canvas").first.hover()
        page.mouse.wheel(0, 2000)
        expect(page.get_by_text("Step through the differences")).to_be_in_viewport()

        button(page.locator(".st-key-version_1"), "Edit").click()
        expect(page.locator(".editor .status")).to_have_text("Adjudicating: edited")
        page.locator(".canvas .phrase > .label", has_text="Y").first.click()
        page.keyboard.type("lWHOLE\n", delay=30)
        expect(page.locator(".canvas .phrase > .label", has_text="WHOLE")).to_be_visible()
        page.reload()
        expect(page.locator(".canvas .phrase > .label", has_text="WHOLE")).to_be_visible()
        expect(page.locator(".editor.arriving")).to_have_count(0)
        button(page, "Accept").click()
        expect(page.locator(".editor .message")).to_contain_text("Sentence 3 is adjudicated.")
        now = standing_of(project, 3)
        assert (now.basis, now.exported.tree.children[0].label, now.versions) == (
            "adjudicated",
            "WHOLE",
            versions,
        )

        go(page, "Overview")
        with page.expect_download() as started:
            button(page, "Download a backup").click()
        assert started.value.path().read_bytes().startswith(b"SQLite")
        backup = urlsplit(started.value.url).path
        form = {"Content-Type": "application/x-www-form-urlencoded"}
        signed_in = ask(server, "/", "POST", "password=for+the+team", **form).getheader("Set-Cookie")
        assert ask(server, backup, Cookie=signed_in.partition(";")[0]).status == 403

        button(page, "Ada · lead").click()
        page.get_by_role("link", name="Sign out").click()
        expect(page.get_by_label("Your team's password")).to_be_visible()
