"""Several people on one sentence: what Review, Team, Queue and Export show of it."""

from playwright.sync_api import expect

from hetconv.workspace.review import reviews
from hetconv.workspace.review.versions import project_version, version_of
from tests.browser.editor_page import EditorPage
from tests.browser.steps import HOSTILE, button, download, go, settle, visit
from tests.workspace.support import accept, adjudicate, edit, fix_source


def test_a_blind_accept_is_a_dispute_and_the_correction_stays_exported(new_page, app, project):
    edit(project, 2, HOSTILE, "XP")
    corrected = accept(project, 2, HOSTILE)
    page = new_page("Bo")
    editor = EditorPage(page, app, project, 2, "Bo")
    expect(page.locator(".editor .status")).to_have_text("Not reviewed by you")
    expect(page.locator(".standing")).to_contain_text(f"Accepted by {HOSTILE}. Another tree than this is")
    button(page, "Exported tree").click()
    expect(page.locator(".side .small-drawing")).to_contain_text("XP")
    editor.press("Enter")
    expect(page.locator(".editor .message")).to_contain_text("left to settle on the Team page")
    assert (version_of(project, 2, "Bo").status, project_version(project, 2)) == ("accepted", corrected)

    editor = EditorPage(page, app, project, 2, "Bo")
    expect(page.locator(".standing")).to_contain_text(f"is exported: the version of {HOSTILE}.")
    editor.press("Shift+T")
    expect(page.locator(".side h2")).to_have_text("The exported tree")
    page.get_by_role("link", name="Settle on the Team page").click()
    expect(page.get_by_text(f"Disputed: accepted by {HOSTILE}; accepted by Bo.")).to_be_visible()

    go(page, "Export")
    expect(page.get_by_text("1 sentence to settle")).to_be_visible()
    assert "(XP" in download(page, "Download 125 trees").read_text("utf-8").splitlines()[1]
    button(page, "Settle on the Team page").click()
    expect(page.get_by_text("1 of 1 sentence still to settle")).to_be_visible()


def test_an_old_tab_cannot_adjudicate_and_an_outdated_adjudication_is_withdrawn(new_page, app, project):
    edit(project, 1, "Ada"), accept(project, 1, "Bo")
    fix_source(project, 3, "Ada", "mended"), edit(project, 3, "Cy")
    reviews.reject(project, version_of(project, 3, "Bo"), "No sentence")
    page = new_page("Lead")
    visit(page, app, "", project)
    button(page, "Settle on the Team page").click()
    use_first = button(page.locator(".st-key-version_0"), "Use this tree")
    expect(use_first).to_be_visible()
    settle(page)

    newer = edit(project, 1, "Ada", "Y")
    use_first.click()
    expect(page.get_by_role("alert")).to_contain_text("Ada changed their version")
    expect(page.locator(".node.differs > .label")).to_have_count(2)
    settle(page)
    adjudicate(project, 1, "Bo", "Other lead")
    use_first.click()
    expect(page.get_by_role("alert")).to_contain_text("Other lead adjudicated it")
    assert project_version(project, 1).author == "Other lead"

    agreed = edit(project, 1, "Ada", "Z").tree
    reviews.save(project, version_of(project, 1, "Bo"), "Took Ada's", tree=agreed)
    EditorPage(page, app, project, 1, "Lead")
    expect(page.locator(".standing")).to_contain_text("Adjudicated for Bo, by Other lead. That is outdated")
    page.get_by_role("link", name="Settle on the Team page").click()
    expect(page.get_by_text("Ada and Bo now agree on another version")).to_be_visible()
    settle(page)
    button(page, "Withdraw").click()

    expect(page.get_by_text("Disputed: edited by Ada; rejected by Bo; edited by Cy.")).to_be_visible()
    assert project_version(project, 1).tree == agreed != newer.tree
    expect(page.locator(".st-key-version_0")).to_contain_text("(mended)")
    expect(page.locator(".st-key-version_1")).to_contain_text("No sentence")
    settle(page)
    button(page, "Reject the sentence").click()
    expect(page.get_by_text("Adjudicated for Bo, by Lead, as rejected.")).to_be_visible()
