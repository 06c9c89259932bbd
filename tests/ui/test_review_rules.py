"""The team's rules in the editor, without a browser."""

from hetconv.workspace.review.versions import version_of
from hetconv.workspace.rules import guarded
from hetconv.workspace.rules.saving import save_rules
from hetconv.workspace.rules.texts import Text
from tests.ui.test_review import TOP, open_tab, project, request, send  # noqa: F401

RULES = "rule: no-X\npattern: X\nmessage: No X\n"
#: Quick until a tree has a Y.
SLOW = "rule: slow\npattern: Y=a << (* .. (* ,, (* .. (* ,, (* .. (* ,, (* .. nothing)))))))\nmessage: Slow\n"


def test_accept_asks_about_rules_that_came_meanwhile_and_about_a_check_that_failed(project, monkeypatch):  # noqa: F811
    def accept(*despite):
        reply = tab.answer(request(tab, "accept") | {"despite": despite})["reply"]
        return [error["rule"] for error in reply["errors"] or ()]

    tab = open_tab(project)
    assert send(tab, "wrap", **TOP)["guidelines"] is None
    save_rules(project, Text(), RULES + SLOW)
    assert accept() == accept("another") == ["no-X"]
    assert send(tab, "wrap", **TOP)["reply"]["message"].startswith("Rule no-X: No X.")

    monkeypatch.setattr(guarded, "_SECONDS", 0.3)
    assert "not checked" in send(tab, "wrap", **TOP | {"label": "Y"})["reply"]["message"]
    assert accept("no-X") == [""]
    assert version_of(project, 3, "Ada").status == "edited"
    assert accept("") == []
    assert version_of(project, 3, "Ada").status == "accepted"
