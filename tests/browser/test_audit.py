import re
from pathlib import Path

from playwright.sync_api import expect

from hetconv.workspace.audit.audits import list_audits
from hetconv.workspace.audit.sample import sample_numbers
from tests.browser.steps import button, download, go, settle, visit
from tests.workspace.support import accept, edit


def test_from_the_draw_to_the_data_statement(app, project, new_page):
    page = new_page("Ada")
    visit(page, app, "", project)
    button(page, "Audit").click()
    page.get_by_label("Trees", exact=True).fill("24")
    button(page, "Draw the sample").dblclick()
    expect(page.get_by_text("0 of 24 done")).to_be_visible()
    assert len(list_audits(project)) == 1

    first, *rest = sample_numbers(project)
    for number in rest:
        if number % 2:
            edit(project, number)
        accept(project, number)
    settle(page)
    button(page, "Review the sample").click()
    expect(page.get_by_text("audit sample")).to_be_visible()
    expect(page).to_have_url(re.compile(rf"sentence={first}\b"))

    go(page, "Overview")
    expect(page.get_by_text("widened for 1 tree of the sample")).to_be_visible()
    button(page, "Goal").click()
    button(page, "Set the goal").click()
    expect(page.get_by_text("To reach 90% finished: about")).to_be_visible()
    expect(page.get_by_text("Further hours of review")).to_be_visible()
    finished = page.get_by_test_id("stMetricValue").first.inner_text().rstrip("%")

    go(page, "Export")
    assert f"| Finished trees, % | {finished} |" in Path(download(page, "Data statement")).read_text("utf-8")
