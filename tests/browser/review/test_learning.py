from playwright.sync_api import expect

from hetconv.workspace import jobs
from hetconv.workspace.overview import overview
from hetconv.workspace.review.status import Status
from tests.browser.editor_page import EditorPage
from tests.browser.steps import button, go, settle
from tests.workspace.jobs.test_learning import correct, renamed


def test_the_model_learns_unasked_and_its_like_changes_are_confirmed_together(app, project, new_page):
    correct(project, range(1, 31), renamed)
    page = new_page("Ada")
    editor = EditorPage(page, app, project, 31)
    editor.press("Enter")
    assert "held-out" in jobs.wait(project, jobs.last_job(project, jobs.Learn).id).message
    editor.press("Enter")
    expect(page.get_by_text("changed like yours")).to_be_visible()

    go(page, "Overview")
    expect(page.get_by_text("Last time: F1 on")).to_be_visible()
    button(page, "changed like yours").click()
    expect(page.get_by_text("Relabel PP").first).to_be_visible()
    settle(page)
    button(page, "Confirm").first.click()
    expect(page.get_by_text("Confirmed")).to_be_visible()
    assert overview(project).statuses[Status.FIXED] > 1
    settle(page)
    button(page, "Undo").click()
    expect(page.get_by_text("unreviewed again")).to_be_visible()
    assert not overview(project).statuses[Status.FIXED]
