"""Doubt marks, Keep and Drop, and the finisher's proposals in the editor, without a browser."""

import pytest

from hetconv.convert.finish.marks import EMPTY, FUNCTIONS, LINK, Mark
from hetconv.formats.brackets.writer import format_tree, parse_tree
from hetconv.workspace.review import reviews
from hetconv.workspace.review.marks import DECIDED, Parts, after_edit, for_words
from hetconv.workspace.review.versions import version_of
from tests.ui.test_review import open_tab, project, send  # noqa: F401 (a fixture)

WORDS = "(NP-SBJ-1 (N a)) (VP (V b) (NP (-NONE- *-1)) (PP-TMP (P c)) (X d))"


def decided_by(after, marks=()):
    parts = (Parts(parse_tree(f"(S {text})")) for text in (WORDS, after))
    return {mark[:4] for mark in after_edit(marks, *parts) if mark.probability == DECIDED}


def test_an_edit_decides_only_what_it_is_about():
    assert decided_by(WORDS.replace("-1", "")) == {(LINK, 2, 2, "*")}
    assert decided_by(WORDS.replace("-TMP", "")) == {(FUNCTIONS, 2, 3, "PP")}
    assert decided_by(WORDS.replace("(NP (-NONE- *-1))", "")) == {(EMPTY, 2, 2, "*")}
    assert decided_by(WORDS.replace("(NP-SBJ-1 (N a))", "(N a)")) == set()
    assert decided_by(WORDS.replace("(NP (-NONE- *-1)) (PP-TMP", "(PP-TMP (NP (-NONE- *-1))")) == {
        (EMPTY, 2, 2, "*")
    }
    widened = WORDS.replace("(P c)) (X d)", "(P c) (X d))")
    assert decided_by(widened) == set()
    assert (FUNCTIONS, 2, 4, "PP-TMP") in decided_by(widened, [Mark(FUNCTIONS, 2, 3, "PP-TMP", DECIDED)])


def test_marks_follow_split_and_joined_words():
    marks = Mark(EMPTY, 1, 1, "*", 0.5), Mark(FUNCTIONS, 2, 3, "NP", 0.5)
    assert for_words(marks, ["a", "b", "cd"], ["ab", "c", "d"]) == (Mark(FUNCTIONS, 1, 3, "NP", 0.5),)


def passive(project, doubtful):  # noqa: F811
    number, *nodes = find_passive(project, doubtful)
    return open_tab(project, str(number)), *nodes


def find_passive(project, doubtful):  # noqa: F811
    """A sentence's number, its one trace's and the antecedent's. One thing about them is put in doubt."""
    for number in range(1, 126):
        version = version_of(project, number, "Ada")
        parts = Parts(version.tree)
        for key, antecedent in parts.links.items():
            before = parts.nodes[parts.numbers[key] - 2]
            is_passive = before.label == "VBN" and parts.labels.get(antecedent) == "NP-SBJ"
            if is_passive and len(parts.elements) == 1 and not version.marks:
                mark = parts.mark(doubtful, antecedent if doubtful == FUNCTIONS else key, 0.5)
                reviews.save(project, version, "Doubted", marks=[mark])
                return number, parts.numbers[key], parts.numbers[antecedent]
    raise AssertionError("the sample has no sure passive")


@pytest.mark.parametrize(("kind", "gone"), [(EMPTY, "(-NONE- *"), (LINK, "*-"), (FUNCTIONS, "-SBJ")])
def test_a_doubt_is_kept_or_dropped_and_either_is_undone(project, kind, gone):  # noqa: F811
    tab, trace, subject = passive(project, kind)
    node, first = subject if kind == FUNCTIONS else trace, tab.editor.tree

    def is_marked(shown):
        return f"unsure-{kind}" in str(shown["view"]["legend"])

    assert is_marked(tab.answer(None))
    assert not is_marked(send(tab, "keep", node=node))
    assert tab.editor.tree == first
    assert "Nothing here" in send(tab, "drop", node=node)["reply"]["message"]
    tab = open_tab(project, str(tab.editor.version.number))
    assert not is_marked(tab.answer(None))
    assert is_marked(send(tab, "undo"))

    send(tab, "drop", node=node)
    for command, fields in (("wrap", {"run": [1, 1], "label": "S"}), ("reparse", {})):
        assert any(mark.kind == kind and mark.probability == DECIDED for mark in tab.editor.version.marks)
        send(tab, command, **fields)
        assert format_tree(tab.editor.tree).count(gone) < format_tree(first).count(gone)


def test_the_finisher_follows_an_edit_says_so_and_spares_what_was_kept(project):  # noqa: F811
    tab, trace, _ = passive(project, EMPTY)
    first, verb_phrase = tab.editor.tree, [trace - 3] * 2
    shown = send(tab, "relabel", run=verb_phrase, label="ADJP-PRD")
    assert "The model also removed NP * after" in shown["reply"]["message"]
    assert not shown["reply"]["foreseen"]
    assert list(tab.editor.tree.nodes())[shown["reply"]["select"][0]].label == "ADJP-PRD"
    assert "added NP *" in send(tab, "relabel", run=verb_phrase, label="VP")["reply"]["message"]
    assert tab.editor.tree == first

    send(tab, "undo"), send(tab, "undo"), send(tab, "keep", node=trace)
    send(tab, "relabel", run=verb_phrase, label="ADJP-PRD")
    assert list(tab.editor.tree.nodes())[trace].label == "-NONE-"
