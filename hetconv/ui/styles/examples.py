"""An example of a finding, and the ways from it to Review and Search."""

from itertools import pairwise

import streamlit as st

from hetconv.evaluate.styles.findings import WITHOUT, Example, Usage
from hetconv.trees.crossing import word_sets
from hetconv.trees.edits.draft import Draft
from hetconv.trees.phrase import Tree
from hetconv.ui.drawing.marks import MarkKind, Marks
from hetconv.ui.search.match_view import excerpt
from hetconv.ui.search.patterns import open_search
from hetconv.ui.shell.navigation import go_to
from hetconv.ui.shell.session import current_project
from hetconv.ui.tree_view.component import tree_view
from hetconv.ui.widgets.plain import remark
from hetconv.workspace.corpus.style_samples import Stored
from hetconv.workspace.tree_search.findings import PatternQuery
from hetconv.workspace.tree_search.scopes import Scope

_SHOWN = MarkKind("fixed", "•")
_TREE_HEIGHT = 310
#: The tree of a longer sentence is too wide for half a window.
_MOST_WORDS = 10
_SCOPES = {Stored.CONVERTED: Scope.CONVERTED, Stored.TARGET: Scope.TARGET}


def show_example(usage: Usage, turn: int, stored: Stored | None, key: str, *, whole: bool) -> None:
    example = usage.examples[turn % len(usage.examples)]
    marked = sorted(set(example.marked))
    gaps = ["", *(" " if word == before + 1 else " … " for before, word in pairwise(marked))]
    shown = "".join(gap + example.words[word] for gap, word in zip(gaps, marked, strict=True))
    # One line on both sides, with or without buttons, keeps the trees level.
    with st.container(
        horizontal=True, vertical_alignment="center", wrap=False, key=f"styles_example_{key[-1]}"
    ):
        opening = "Without it, sentence" if usage.answer == WITHOUT else "Sentence"
        remark(f"{opening} {example.sent_id or f'{example.number:,}'}: “{shown}”")
        if stored and stored in _SCOPES:
            _offer_ways(usage, example, stored, key)
    _draw(example, key, whole)


def _offer_ways(usage: Usage, example: Example, stored: Stored, key: str) -> None:
    if stored is Stored.CONVERTED and st.button(
        "Review", f"{key}_review", "Open this sentence in Review.", type="tertiary", icon=":material/edit:"
    ):
        go_to("Review", sentence=example.number)
    for label, meaning, pattern in (
        ("All", "Search this treebank for all cases of the finding.", usage.pattern),
        (
            "Like this",
            "Search this treebank for phrases that are built like the marked one.",
            example.pattern,
        ),
    ):
        if pattern and st.button(label, f"{key}_{label}", meaning, type="tertiary", icon=":material/search:"):
            open_search(current_project(), PatternQuery(_SCOPES[stored], *pattern))


def _draw(example: Example, key: str, whole: bool) -> None:
    """Marks the example's node, else the lowest one over its words, or the arcs between them."""
    marks, tree, sentence = Marks(), example.tree, f"{key} {example.number} {example.node} {whole}"
    if not isinstance(tree, Tree):
        linked = [word for word in example.marked if tree.heads[word] - 1 in example.marked]
        for word in linked or example.marked:
            marks.mark_arc(word, _SHOWN)
        tree_view(None, tree, key=key, sentence=sentence, marks=marks, height=_TREE_HEIGHT)
        return
    if example.node is None:
        over = [number for number, words in enumerate(word_sets(tree)) if words.issuperset(example.marked)]
        marks.mark_node(max(over, default=0), _SHOWN)
    elif whole:
        marks.mark_node(example.node, _SHOWN)
    else:
        nodes = Draft(tree).nodes
        around = [node for node in nodes[example.node].lineage() if node.children]
        tree, inside = excerpt(tree, nodes, around, _MOST_WORDS)
        marks.mark_node(example.node - inside.start, _SHOWN)
    tree_view(tree, key=key, sentence=sentence, marks=marks, height=_TREE_HEIGHT)
