"""A team's rules and guidelines, from the Import page to Review, the Queue and Export."""

from playwright.sync_api import expect

from hetconv.workspace.review.versions import version_of
from hetconv.workspace.rules.stored import rules_of
from tests.browser.editor_page import EditorPage, without_proposals

RULE = "rule: no-Z\npattern: Z\nmessage: <b>Z</b> is no category.\n"
GUIDELINES = b"## Z: unknown\nUse a **real** label. <img src=x> ![tree](tree.png)\n"


def test_rules_and_guidelines_from_import_to_review(app, project, new_page):
    page = new_page("Ada")
    page.goto(f"{app.url}/import?project={without_proposals(project).name}&tab=rules")
    rules, guidelines = page.locator(".st-key-rules_panel"), page.locator(".st-key-guidelines_panel")
    rules.get_by_role("textbox").fill(RULE.replace("Z\nm", "Z <\nm"))
    rules.get_by_role("button", name="Save the rules").click()
    expect(rules.get_by_role("alert")).to_contain_text("Line 2, “pattern: Z <”: The pattern cannot be read")
    rules.get_by_role("textbox").fill(RULE)
    rules.get_by_role("button", name="Save the rules").click()
    expect(rules).to_contain_text("break none of its 1 rule")
    guidelines.get_by_role("button", name="File").click()
    upload = page.get_by_test_id("stPopoverBody").locator("input[type=file]")
    upload.set_input_files({"name": "manual.md", "mimeType": "text/markdown", "buffer": GUIDELINES})
    expect(guidelines).to_contain_text("Headings: Z")

    editor = EditorPage(page, app, project, 3)
    editor.press("Home w Z Enter")
    expect(page.locator(".canvas .node.rule-error")).to_have_count(1)
    expect(page.locator(".message")).to_contain_text("Rule no-Z: <b>Z</b> is no category.")
    pane = page.locator(".guidelines")
    expect(pane.locator("section")).to_have_text("Z: unknownUse a real label. <img src=x> [tree]")
    editor.press("ArrowDown")
    expect(pane).to_contain_text("They say nothing about")
    editor.press("Shift+G")
    expect(pane).to_be_hidden()

    question = page.get_by_role("alertdialog").filter(has_text="Accept it anyway?")
    editor.press("Enter Enter")
    editor.press("Enter")
    expect(question).to_contain_text("<b>Z</b> is no category.")
    editor.press("Escape")
    expect(page.locator(".canvas .node.rule-error.selected")).to_have_count(1)
    page.get_by_role("button", name="Accept", exact=True).dblclick()
    expect(question).to_be_visible()
    assert editor.version.status == "edited"
    editor.press("y")
    assert version_of(project, 3, "Ada").status == "accepted"

    page.get_by_role("link", name="Queue").click()
    page.get_by_role("combobox", name="Rules").click()
    page.get_by_role("option", name="With an error", exact=True).click()
    expect(page.get_by_text("1 to 1 of 1.")).to_be_visible()

    page.get_by_role("link", name="Search").click()
    page.get_by_text("Ignore function tags").click()
    page.get_by_role("textbox", name="Pattern").fill("NP <: Z")
    page.keyboard.press("Enter")
    expect(page.get_by_text("trees searched")).to_be_visible()
    page.get_by_role("button", name="Save as a rule").click()
    page.get_by_role("textbox", name="Name of the rule").fill("lone-Z")
    page.get_by_role("textbox", name="Message for annotators").fill("Unwrap it.")
    page.get_by_role("button", name="Save the rule").click()
    expect(page.get_by_text("Saved. The Import page")).to_be_visible()
    saved = rules_of(project).rules[1]
    assert (saved.pattern, saved.categories_only) == ("NP <: Z", True)
