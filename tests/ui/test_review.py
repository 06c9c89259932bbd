"""The Review page's commands, without a browser."""

import re
from dataclasses import replace
from itertools import count

import pytest

from hetconv.formats.brackets.writer import format_tree
from hetconv.ui.review.editor import Editor
from hetconv.ui.review.tab import Tab
from hetconv.ui.review.vocabulary import FREE_LETTERS, category_keys
from hetconv.ui.tree_view.content import read_assets
from hetconv.workspace.review import queue, reviews
from hetconv.workspace.review.queue import Order, QueueFilter
from hetconv.workspace.review.status import OPEN
from hetconv.workspace.review.versions import history, version_of
from hetconv.workspace.store.project import Project

SEQUENCE = count(1)
TOP = {"run": [1, 1], "label": "X"}


@pytest.fixture
def project(converted_sample, tmp_path):
    converted_sample.back_up(tmp_path / "P.hetconv")
    return Project.open(tmp_path / "P.hetconv")


def open_tab(project, link="3", wanted=None):
    tab = Tab()
    tab.start(Editor(project, "Ada", wanted or QueueFilter()), link)
    return tab


def request(tab, command, **fields):
    shown = {"sentence": tab.editor.version.number, "version": tab.editor.token, "panel": "", "focus": None}
    return {**shown, "client": "tab", "sequence": next(SEQUENCE), "command": command, "fields": fields}


def send(tab, command, **fields):
    return tab.answer(request(tab, command, **fields))


def test_a_request_that_is_sent_again_is_applied_once_even_after_a_restart(project):
    tab = open_tab(project)
    wrap = request(tab, "wrap", **TOP)
    assert tab.answer(wrap) == tab.answer(wrap)
    assert open_tab(project).answer(wrap)["reply"]["halt"]
    assert len(history(project, 3)) == 1


def test_a_refusal_saves_nothing(project):
    tab = open_tab(project)
    root = tab.editor.version.source.heads.index(0)
    for command, fields, reason in (
        ("fix_source", {"word": root, "head": 1}, "itself depends on"),
        ("replace", {"text": "(S\n(NP a b))"}, "Line 2"),
        ("require", {"bracket": [0, 2, "A B"]}, "spaces"),
        ("adopt", {"index": 99}, "has only"),
        ("go_to", {"text": "nowhere"}, "No sentence"),
    ):
        reply = send(tab, command, **fields)["reply"]
        assert reply["tone"] == "refusal"
        assert reason in reply["message"]
    assert history(project, 3) == []


def test_an_adopted_alternative_and_a_trace_outlast_redoing_the_tree(project):
    tab = open_tab(project, "")
    send(tab, "add_empty", run=[1, 1], element="*", label="NP", after=False)
    best = tab.editor.tree
    send(tab, "adopt", index=1)
    chosen = tab.editor.tree
    send(tab, "reparse")
    assert tab.editor.tree == chosen != best
    assert "*" in [node.word for node in chosen.nodes()]


def test_next_follows_the_filter_and_previous_leads_back_to_what_left_the_queue(project):
    wanted = QueueFilter(order=Order.CORPUS, statuses=OPEN, min_length=15)
    first, second = (row.number for row in queue.page(project, wanted, limit=2))
    tab = open_tab(project, "", wanted)
    shown = send(tab, "accept")
    assert shown["sentence"] == second
    assert shown["queue"].startswith(f"2 of {queue.count(project, wanted) + 1} in the filtered queue")
    assert send(tab, "previous")["sentence"] == first
    last = open_tab(project, "125", replace(wanted, min_length=None))
    assert "end of the queue" in send(last, "accept")["reply"]["message"]


def test_document_order_goes_on_from_the_open_sentence_and_resumes_after_the_last_verdict(project):
    tab = open_tab(project, "40")
    shown = send(tab, "order", name="Document order")
    assert (shown["sentence"], "document order" in shown["queue"]) == (40, True)
    assert [send(tab, "accept")["sentence"] for _ in range(2)] == [41, 42]
    in_order = QueueFilter(order=Order.CORPUS)
    assert open_tab(project, "", in_order).editor.version.number == 42
    assert send(tab, "order", name="Mine")["reply"]["tone"] == "refusal"
    top = queue.next_sentence(project, QueueFilter(statuses=OPEN))
    assert send(tab, "order", name=shown["orders"][0])["sentence"] == top
    send(open_tab(project, "125"), "accept")
    assert open_tab(project, "", in_order).editor.version.number == 1


def test_a_stale_save_waits_for_a_choice_across_a_reload(project):
    stale = open_tab(project)
    accepted = reviews.accept(project, version_of(project, 3, "Ada"))
    assert send(stale, "wrap", **TOP)["conflict"]
    reloaded = open_tab(project)
    assert reloaded.answer(None)["conflict"]
    assert send(reloaded, "resolve", keep_mine=False)["conflict"] is None
    assert version_of(project, 3, "Ada") == accepted


def test_a_collapsed_phrase_stays_so_when_an_edit_renumbers_it(project):
    tab = open_tab(project)
    send(tab, "fold", nodes=[2])
    assert send(tab, "wrap", **TOP)["view"]["collapsed"] == [3]


def test_categories_get_letters_that_no_action_has():
    keys = category_keys(["NP", "SBAR", "S", "VP", "名词"])
    assert keys == [("N", "NP"), ("S", "SBAR"), ("A", "S"), ("V", "VP"), ("B", "名词")]
    actions = read_assets("hetconv.ui.review.browser", "actions.js")
    taken = set(re.findall(r'"(?:Shift\+)?([A-Z])"', actions))
    assert "W" in taken
    assert taken & set(FREE_LETTERS) == {"A", "D"}
    assert category_keys(["AP", "DL"], "AD") == [("P", "AP"), ("B", "DL")]


@pytest.mark.parametrize(
    ("antecedent", "command"), [("(WHNP-1 (-NONE- 0)) {}", "delete_empty"), ("(NP-1 {})", "unwrap")]
)
def test_a_trace_that_loses_its_antecedent_is_marked(project, antecedent, command):
    tab = open_tab(project)
    words = " ".join(format_tree(node) for node in tab.editor.tree.nodes() if node.is_word)
    shown = send(tab, "replace", text=f"( (S {antecedent.format(words)} (NP (-NONE- *T*-1))))")
    assert "dangling" not in str(shown["view"]["legend"])
    shown = send(tab, command, run=[2, 2])
    assert "*T*-1 has no antecedent" in shown["reply"]["message"]
    assert "dangling" in str(shown["view"]["legend"])
    last = len(list(tab.editor.tree.nodes())) - 1
    assert "dangling" not in str(send(tab, "remove_index", run=[last, last])["view"]["legend"])
