"""No verdict falls on a tree that nobody saw, and no typed text is lost."""

import re

import pytest
from playwright.sync_api import expect

from hetconv.workspace.review import queue
from hetconv.workspace.review.versions import version_of
from tests.browser.editor_page import EditorPage, without_proposals
from tests.browser.steps import button

LONG_NOTE = "Is this a relative clause or a complement? " * 8 + "\nThe guidelines allow both."


@pytest.fixture
def numbers(project):
    return [row.number for row in queue.page(project, queue.QueueFilter(), limit=12)]


@pytest.fixture
def editor(new_page, app, project, numbers):
    return EditorPage(new_page("Ada"), app, without_proposals(project), numbers[0])


def test_a_doubled_or_held_verdict_judges_one_sentence(editor, project, numbers):
    page, keyboard = editor.page, editor.page.keyboard

    def slow_double_click():
        button(page, "Accept").click()
        editor.settle()
        page.mouse.down(click_count=2)
        page.mouse.up(click_count=2)

    def hold_enter():
        for _ in range(3):
            keyboard.down("Enter")
            editor.settle()
        keyboard.up("Enter")

    def hold_enter_on_the_button():
        button(page, "Reject").focus()
        hold_enter()
        page.locator(".canvas").focus()

    gestures = [
        ("accepted", button(page, "Accept").dblclick),
        ("rejected", button(page, "Reject").dblclick),
        ("accepted", slow_double_click),
        ("accepted", lambda: editor.press("Enter Enter")),
        ("rejected", lambda: editor.press("# #")),
        ("flagged", lambda: editor.press("! a Enter Enter")),
        ("flagged", lambda: (button(page, "Flag").first.dblclick(), editor.press("b Enter"))),
        ("flagged", lambda: (editor.press("! c"), button(page, "Save the flag").dblclick())),
        ("accepted", hold_enter),
        ("rejected", hold_enter_on_the_button),
    ]
    for place, (status, gesture) in enumerate(gestures):
        gesture()
        editor.settle()
        saved = [version_of(project, number, "Ada").status for number in numbers[place : place + 2]]
        assert (saved, editor.sentence) == ([status, "unreviewed"], numbers[place + 1]), place


def test_a_verdict_typed_ahead_follows_own_edits_but_nothing_unforeseen(editor, project, numbers):
    message = editor.page.locator(".message")

    def type_ahead(*keys):
        """All before the server can answer."""
        press = "key => document.body.dispatchEvent(new KeyboardEvent('keydown', {key}))"
        editor.page.evaluate(f"keys => keys.forEach({press})", keys)
        editor.settle()

    type_ahead("Home", "n", "v", "Enter")
    first = version_of(project, numbers[0], "Ada")
    assert (first.status, first.tree.brackets().count((0, 1, "VP"))) == ("accepted", 1)
    for keys in (["]"], ["Home", "n", "w", "(", "Enter"], ["o", "2"]):
        type_ahead(*keys, "Enter")
        expect(message).to_contain_text("was not counted")
        assert editor.sentence == numbers[2]
        assert editor.version.status != "accepted"


def test_typed_brackets_are_applied_or_kept_however_one_leaves(editor, project, numbers):
    page = editor.page
    box, message = page.get_by_role("textbox", name="The tree in brackets"), page.locator(".message")

    def type_label(label):
        box.fill(re.sub(r"\((?=[A-Z])[^ \n]+", f"({label}", box.input_value(), count=1))

    def saved(number):
        version = version_of(project, number, "Ada")
        return version.tree.brackets()[0].label, version.status

    editor.press("t")
    ways = [
        ("accepted", lambda: editor.click("Accept")),
        ("rejected", lambda: editor.press("Escape #")),
        ("flagged", lambda: editor.press("Escape ! a Enter")),
        ("edited", lambda: editor.click("Next")),
        ("edited", lambda: editor.click("Close the panel")),
    ]
    for number, (status, leave) in zip(numbers, ways, strict=False):
        type_label("QA")
        leave()
        assert saved(number) == ("QA", status)

    editor.press("t")
    whole = box.input_value()
    box.fill(whole + ")")
    expect(page.locator(".saved")).to_have_text("Text not saved")
    for name in ("Accept", "Previous", "Undo"):
        editor.click(name)
        expect(message).to_contain_text("discard it first")
    page.on("dialog", lambda dialog: dialog.accept())
    page.reload()
    expect(box).to_have_value(whole + ")")
    assert (editor.sentence, editor.version.status) == (numbers[4], "edited")
    editor.click("Discard")
    expect(box).to_have_value(whole)

    type_label("QB")
    page.get_by_test_id("stHeader").get_by_role("link", name="Queue").click()
    expect(page).to_have_title("Queue · hetconv")
    assert saved(numbers[4]) == ("QB", "edited")


def test_a_typed_note_or_label_is_kept_and_a_long_note_shows_whole(editor, numbers):
    page = editor.page
    note, message = page.get_by_role("textbox", name="Flag with a note"), page.locator(".message")
    editor.press("Home w Q")
    editor.click("Accept")
    expect(message).to_contain_text("what you have typed")
    editor.press("Escape !")
    note.fill(LONG_NOTE)
    editor.word(0).click()
    for name in ("Accept", "Next"):
        editor.click(name)
        expect(message).to_contain_text("Your note is not saved")
    assert editor.actions == []
    page.on("dialog", lambda dialog: dialog.accept())
    page.reload()
    expect(note).to_have_value(LONG_NOTE)
    # As when the connection is lost in mid-sentence.
    note.press("Backspace")
    note.blur()
    editor.press(".")
    expect(note).to_have_value(LONG_NOTE)
    editor.click("Save the flag")
    expect(note).to_be_hidden()
    editor.press("[")
    assert (editor.sentence, editor.version.note) == (numbers[0], LONG_NOTE)

    is_whole = "box => box.scrollWidth <= box.clientWidth && box.scrollHeight <= box.clientHeight"
    assert page.get_by_text(LONG_NOTE).evaluate(is_whole)
    page.get_by_test_id("stHeader").get_by_role("link", name="Queue").click()
    assert page.get_by_role("link", name="The guidelines allow both").evaluate(is_whole)
