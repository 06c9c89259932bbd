"""The Review page's commands where branches cross and edges have labels, without a browser."""

import pytest

from hetconv.convert.finish.marks import EDGE
from hetconv.trees.codec import pack_tree
from hetconv.trees.crossing import constituents
from hetconv.trees.edits.bulk import Action, Change
from hetconv.trees.edits.draft import Run
from hetconv.trees.edits.edges import set_edge
from hetconv.trees.secondary_edges import numbered_secondary
from hetconv.workspace.review import alike, fixes
from hetconv.workspace.review.marks import DECIDED, Parts
from hetconv.workspace.store.project import Project
from hetconv.workspace.tree_search.findings import Match
from hetconv.workspace.tree_search.scopes import Scope, digest
from tests.ui.test_review import open_tab, request, send

# Nodes: 1 S, 2 VP, 3 NP, 4 Den, 5 Termin, 6 schon, 7 genannt, 8 hat, 9 NP, 10 der, 11 Bürgermeister, 12 .
KNOWN = (
    "( (S (VP/OC (NP/OA (ART/NK 0=Den) (NN/NK 1=Termin)) (ADV/MO 5=schon) (VVPP/HD 6=genannt)) "
    "(VAFIN/HD 2=hat) (NP/SB (ART/NK 3=der) (NN/NK 4=Bürgermeister))) ($. 7=.))"
)


@pytest.fixture
def project(crossing_sample, tmp_path):
    crossing_sample.back_up(tmp_path / "P.hetconv")
    return Project.open(tmp_path / "P.hetconv")


@pytest.fixture
def tab(project):
    tab = open_tab(project, "2")
    assert send(tab, "replace", text=KNOWN)["reply"]["tone"] == "news"
    return tab


def edge(tab, number):
    return [*tab.editor.tree.nodes()][number].attributes.edge


def test_a_gap_and_edges_that_a_person_made_outlast_proposals_and_redoing(tab):
    send(tab, "set_edge", run=[9, 9], label="DA")
    send(tab, "add_secondary", child=9, parent=2, label="OA")
    send(tab, "move", run=[6, 6], target=1)
    send(tab, "reparse")
    tree, parts = tab.editor.tree, Parts(tab.editor.tree)
    assert ({0, 1, 6}, "VP") in constituents(tree)
    subject = parts.numbers[3, 5, "NP", 0]
    assert (edge(tab, subject), numbered_secondary(tree)) == ("DA", [(subject, 2, "OA")])
    fixed = tab.answer({**request(tab, "look"), "panel": "fixes"})["panel"]["entries"]
    assert "Den Termin … genannt" in [entry["text"] for entry in fixed]
    others = tab.answer({**request(tab, "look"), "panel": "alternatives"})["panel"]["entries"]
    for index in range(len(others)):
        send(tab, "adopt", index=index)
        assert ({0, 1, 6}, "VP") in constituents(tab.editor.tree)


def test_a_new_phrase_gets_an_edge_label_and_undo_takes_back_both(tab):
    before = tab.editor.tree
    send(tab, "unwrap", run=[9, 9])
    words = Parts(tab.editor.tree).words
    reply = send(tab, "wrap", run=[words[3], words[4]], label="NP")["reply"]
    assert "labelled NP “der Bürgermeister” SB" in reply["message"]
    assert tab.editor.tree == before
    send(tab, "undo")
    assert ({3, 4}, "NP") not in constituents(tab.editor.tree)


def test_a_confirmed_edge_label_outlasts_another_parent(tab):
    send(tab, "set_edge", run=[10, 10], label="NK")
    send(tab, "forbid", bracket=[3, 5, "NP"])
    assert ({3, 4}, "NP") not in constituents(tab.editor.tree)
    assert edge(tab, Parts(tab.editor.tree).words[3]) == "NK"


def test_a_label_that_gave_way_to_a_mistake_comes_back_when_that_is_mended(tab):
    before = tab.editor.tree
    send(tab, "set_edge", run=[2, 2], label="HD")
    assert edge(tab, 8) != "HD"
    send(tab, "set_edge", run=[2, 2], label="OC")
    assert tab.editor.tree == before


def test_the_parser_takes_a_phrase_with_a_gap_but_not_loose_words(tab):
    assert "Wrap them" in send(tab, "require", bracket=[0, 4, "", [0, 3]])["reply"]["message"]
    assert "main part of VP" in send(tab, "require", bracket=[5, 7, ""])["reply"]["message"]
    assert "neighbours" in send(tab, "delete_empty", run={"nodes": [4, 8]})["reply"]["message"]
    send(tab, "forbid", bracket=[0, 7, "VP", [0, 1, 5, 6]])
    assert ({0, 1, 5, 6}, "VP") not in constituents(tab.editor.tree)


def test_a_bulk_fix_keeps_an_edge_label_decided(tab, project):
    send(tab, "set_edge", run=[2, 2], label="PD")
    match = Match(Scope.CONVERTED, 2, digest(pack_tree(tab.editor.tree)), 0, 7, node=2)
    assert fixes.apply(project, [match], Change(Action.RELABEL, "AP"), "Ada", "VP").changed == 1
    editor = open_tab(project, "2").editor
    decided = Parts(editor.tree).located(mark for mark in editor.version.marks if mark.probability == DECIDED)
    assert (2, EDGE, "AP") in [(node, mark.kind, mark.name) for node, mark in decided]


def test_a_like_change_may_be_an_edge_label(tab):
    changed = set_edge(tab.editor.tree, Run(2, 2), "PD").tree
    expected = {"Relabel the edge OC of VP as PD in S": "Den Termin … schon genannt"}
    assert alike.changes_between(tab.editor.tree, changed) == expected
