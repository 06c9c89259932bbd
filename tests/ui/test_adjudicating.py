"""The editor on the result of an adjudication, without a browser."""

import pytest

from hetconv.ui.review.adjudicating import AdjudicationEditor
from hetconv.ui.review.editor import Editor
from hetconv.ui.review.tab import Tab
from hetconv.ui.shell.access.password import Password, Role
from hetconv.ui.shell.site import SITE
from hetconv.ui.team.versions import disputed_marks
from hetconv.workspace.review.queue import Order, QueueFilter
from hetconv.workspace.review.standing import standing_of
from hetconv.workspace.review.versions import project_version, version_of
from hetconv.workspace.rules.saving import save_rules
from hetconv.workspace.rules.texts import Kind, current_text
from hetconv.workspace.team.adjudication import StaleAdjudication, begin_editing
from hetconv.workspace.team.agreement import agreement
from hetconv.workspace.team.reliability import team_agreement
from tests.ui.test_review import request, send
from tests.workspace.conftest import _two_runs, two_runs  # noqa: F401
from tests.workspace.support import accept, edit, exported

MORE = {"run": [1, 1], "label": "MORE"}


@pytest.fixture
def project(two_runs, monkeypatch):  # noqa: F811
    """Sentences 2 and 5 are disputed, and Ada's version of each is exported."""
    monkeypatch.setattr("hetconv.ui.shell.session.recall", lambda _: two_runs.name)
    for number in (2, 5):
        edit(two_runs, number, "Ada", "ADA"), edit(two_runs, number, "Bo", "BO")
        accept(two_runs, number, "Cy")
    return two_runs


def open_tab(project, judge="Ada", link=""):
    tab = Tab()
    tab.start(AdjudicationEditor(project, judge), link)
    return tab


def stands(project, number=2):
    labels = {node.label for node in project_version(project, number).tree.nodes()}
    return standing_of(project, number).basis, labels & {"ADA", "BO", "MORE"}


def test_a_lead_edits_the_result_and_no_version_or_figure_changes(project):
    def peoples():
        return standing_of(project, 2).versions, team_agreement(project), agreement(project, "Ada", "Bo").f1

    before = peoples()
    begin_editing(project, standing_of(project, 2), version_of(project, 2, "Ada"), "Ada")
    assert stands(project) == ("disputed", {"ADA"})
    begin_editing(project, standing_of(project, 2), version_of(project, 2, "Bo"), "Ada")
    tab = open_tab(project)
    shown = send(tab, "wrap", **MORE)
    assert (shown["queue"], stands(project)) == ("2 sentences to settle", ("in editing", {"BO", "MORE"}))
    assert Editor(project, "Di", QueueFilter(order=Order.CORPUS), 1).cursor.after(1) == 3
    assert "accepted or rejected" in send(tab, "flag", note="Why?")["reply"]["message"]
    assert "document order" in send(tab, "order", name="Any")["reply"]["message"]

    send(tab, "undo"), send(tab, "undo")
    assert stands(project) == ("disputed", {"ADA"})
    tab = open_tab(project)
    send(tab, "redo"), send(tab, "redo")
    assert send(tab, "accept")["sentence"] == 5
    assert stands(project) == ("adjudicated", {"BO", "MORE"})
    assert project_version(project, 2).action == "Adjudicated with edits"
    assert "(MORE" in exported(project)
    assert send(tab, "undo")["sentence"] == 2
    assert stands(project)[0] == "in editing"

    send(tab, "accept"), send(tab, "take_version", annotator="Cy")
    assert "Nothing is left" in send(tab, "accept")["reply"]["message"]
    assert project_version(project, 5).action == "Adjudicated for Cy"
    send(tab, "reopen"), send(tab, "reject")
    assert project_version(project, 5).status == "rejected"
    assert peoples() == before


def test_accept_asks_a_lead_too_before_passing_an_error(project):
    rules = "rule: no-ada\npattern: ADA\nmessage: No such label.\nlevel: error\n"
    save_rules(project, current_text(project, Kind.RULES), rules, "Ada")
    tab = open_tab(project)
    assert [error["rule"] for error in send(tab, "accept")["reply"]["errors"]] == ["no-ada"]
    assert stands(project)[0] == "disputed"
    tab.answer(request(tab, "accept") | {"despite": ["no-ada"]})
    assert stands(project)[0] == "adjudicated"


def test_what_the_lead_has_not_seen_stops_an_edit(project):
    tab, other, seen = open_tab(project), open_tab(project, "Di"), standing_of(project, 2)
    typed = request(tab, "accept")
    edit(project, 2, "Bo", "NEW")
    assert "Bo changed their version" in send(tab, "wrap", **MORE)["reply"]["message"]
    assert open_tab(project).answer(typed)["reply"]["halt"]
    with pytest.raises(StaleAdjudication):
        begin_editing(project, seen, seen.versions[2], "Di")
    assert stands(project) == ("disputed", {"ADA"})

    send(tab, "wrap", **MORE)
    assert "Ada is editing" in send(other, "accept")["standing"]["text"]
    assert stands(project) == ("in editing", {"ADA", "MORE"})


def test_an_editor_whose_lead_has_signed_out_saves_and_opens_nothing(project, monkeypatch):
    monkeypatch.setattr(SITE, "password", Password("the team's", b"s" * 32, lead="the lead's"))
    shown = SITE.password.new_pass(Role.LEAD)
    monkeypatch.setattr("streamlit.runtime.context.ContextProxy.cookies", {SITE.pass_cookie: shown})
    tab = open_tab(project)
    SITE.password.end(shown)
    for command, fields in (("wrap", MORE), ("accept", {}), ("next", {})):
        assert "Only a lead" in send(tab, command, **fields)["reply"]["message"]
    assert stands(project) == ("disputed", {"ADA"})


def test_each_of_three_trees_has_its_disputed_phrases_marked(project):
    trees = {version.annotator: version.tree for version in standing_of(project, 2).versions}
    marked = {
        name: [[*tree.nodes()][node].label for node in disputed_marks(trees, name).nodes]
        for name, tree in trees.items()
    }
    assert marked == {"Ada": ["ADA"], "Bo": ["BO"], "Cy": []}
