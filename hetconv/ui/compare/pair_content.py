"""What the browser needs to show two trees of a sentence with their differences. No Streamlit here."""

from collections.abc import Collection, Sequence
from dataclasses import asdict

from hetconv.evaluate.alignment import Edges, aligned_edges, words_over
from hetconv.evaluate.diff.model import (
    LEFT,
    SIDES,
    Change,
    Difference,
    Kind,
    Span,
    counted_as,
    subject,
    words_of,
)
from hetconv.evaluate.diff.outline import Bits, broken_runs, loose_bits, node_words
from hetconv.trees.any_tree import AnyTree
from hetconv.trees.phrase import Tree
from hetconv.ui.drawing.layout import lay_out, level_widths
from hetconv.ui.drawing.marks import MarkKind, Marks
from hetconv.ui.drawing.shapes import Layout
from hetconv.ui.drawing.svg import render_svg
from hetconv.ui.drawing.text import is_right_to_left
from hetconv.ui.tree_view.content import VIEW_PARTS, VIEW_STYLE, read_assets, with_toolbar, word_details

BROWSER = f"{__package__}.browser"
PAIR_HTML = with_toolbar(read_assets(BROWSER, "pair.html"))
PAIR_STYLE = VIEW_STYLE + read_assets(BROWSER, "pair.css")
PAIR_SCRIPTS = VIEW_PARTS + read_assets(BROWSER, "pane.js", "pair.js")

_SHORTEST_FOLDED = 3
_SIGNS = {
    Kind.MISSING: "−",
    Kind.EXTRA: "+",
    Kind.CROSSING: "×",
    Kind.RELABELLED: "≠",
    Kind.REATTACHED: "→",
}


def pair_data(
    trees: Sequence[AnyTree], titles: Sequence[str], differences: Sequence[Difference]
) -> dict[str, object]:
    words, others = map(words_of, trees)
    edges = aligned_edges(words, others)
    # Where the words differ, the same number is not the same word: nothing is folded or lined up.
    are_same_words = edges[0] == edges[1]
    marks = [_marks(side, trees[side], titles, differences) for side in SIDES]
    drawings = {"whole": _draw(trees, marks, [(), ()], are_same_words)}
    if differences and are_same_words and any(folds := _folds(trees, differences)):
        drawings["folded"] = _draw(trees, marks, folds, are_same_words)
    kinds = {change.kind for difference in differences for change in difference.changes}
    return {
        "titles": list(titles),
        "words": words,
        "rightWords": None if are_same_words else others,
        "details": [[] if isinstance(tree, Tree) else word_details(tree) for tree in trees],
        "rightToLeft": is_right_to_left(words),
        "drawings": drawings,
        "steps": [_step(difference, words, edges) for difference in differences],
        "legend": [asdict(_mark_kind(kind, titles)) for kind in Kind if kind in kinds],
    }


def _step(difference: Difference, words: Sequence[str], edges: Sequence[Edges]) -> dict[str, object]:
    start, end, changes = difference.start, difference.end, difference.changes

    def span(side: int, start: int, end: int) -> Span:
        return words_over(edges[side], edges[LEFT][start], edges[LEFT][end])

    def runs(side: int, found: Change | Difference) -> list[Span]:
        return [span(side, *run) for run in found.runs or [(found.start, found.end)]]

    return {
        "type": difference.error_type,
        "countedAs": counted_as(difference),
        "text": subject(difference, words),
        "spans": [span(side, start, end) for side in SIDES],
        "readings": difference.readings,
        "kinds": [change.kind for change in changes],
        "labels": [change.labels for change in changes],
        "runs": [runs(side, difference) for side in SIDES],
        "places": [
            [(one.on, one.places[side], one.parents[side]) for one in changes if one.places[side] is not None]
            for side in SIDES
        ],
        # Where a tree lacks a phrase of the other, its words are bracketed from below.
        "absent": [
            [
                (*span(side, one.start, one.end), one.labels[1 - side], one.kind, runs(side, one))
                for one in changes
                if one.places[side] is None and one.start < one.end and one.is_scored
            ]
            for side in SIDES
        ],
    }


def _mark_kind(kind: Kind, titles: Sequence[str]) -> MarkKind:
    left, right = titles
    name, meaning = {
        Kind.MISSING: ("Missing", f"Only in {left}."),
        Kind.EXTRA: ("Extra", f"Only in {right}."),
        Kind.CROSSING: ("Crossing", "It overlaps a phrase of the other tree."),
        Kind.RELABELLED: ("Relabelled", "Both trees have it, with different labels."),
        Kind.REATTACHED: ("Other head", "The word depends on different words in the two trees."),
    }[kind]
    return MarkKind(f"differs {kind}", _SIGNS[kind], name, meaning)


def _marks(side: int, tree: AnyTree, titles: Sequence[str], differences: Sequence[Difference]) -> Marks:
    marks = Marks()
    mark = marks.mark_node if isinstance(tree, Tree) else marks.mark_arc
    for difference in differences:
        for change in difference.changes:
            if (place := change.places[side]) is not None:
                kind = _mark_kind(change.kind, titles)
                note = f"{difference.error_type}. {_note(change, side, titles) or kind.meaning}"
                if (parent := change.parents[side]) is not None:
                    marks.mark_secondary(place, parent, kind, note)
                else:
                    (marks.mark_edge if change.on == "edge" else mark)(place, kind, note)
    return marks


def _note(change: Change, side: int, titles: Sequence[str]) -> str:
    label = change.labels[1 - side] or "none"
    return f"{titles[1 - side]} has {label}." if change.kind == Kind.RELABELLED else ""


def _folds(trees: Sequence[AnyTree], differences: Sequence[Difference]) -> list[Collection[int]]:
    """In each tree, the phrases over the same words in which nothing differs."""
    changes = [change for difference in differences for change in difference.changes]
    edges = {edge for one in changes for edge in (one.start, one.end)}
    edges |= {edge for one in differences for edge in (one.start, one.end)}
    quiet = []
    for side, tree in enumerate(trees):
        if not isinstance(tree, Tree):
            return []
        marked = {number for change in changes for number in (change.places[side], change.parents[side])}
        nodes, loose, loud, spans = node_words(tree), loose_bits(tree), set[int](), dict[Bits, int]()
        for number in reversed(range(len(nodes))):
            node, start, end, words = nodes[number]
            if any(id(child) in loud for child in node.children):
                loud.add(id(node))
            elif (
                end - start >= _SHORTEST_FOLDED
                and edges.isdisjoint(range(start + 1, end))
                and not broken_runs(words, loose)
            ):
                # A marked triangle would hide the phrase under it, which is what a unary is about.
                spans[words] = spans.get(words, number) if number in marked else number
            if number in marked:
                loud.add(id(node))
        quiet.append(spans)
    return [{spans[span] for span in quiet[0].keys() & quiet[1].keys()} for spans in quiet]


def _draw(
    trees: Sequence[AnyTree], marks: Sequence[Marks], folds: Sequence[Collection[int]], line_up: bool
) -> list[str]:
    def layout(side: int, widths: Sequence[float] = ()) -> Layout:
        tree = trees[side]
        if isinstance(tree, Tree):
            return lay_out(tree, collapsed=folds[side], min_widths=widths)
        return lay_out(dependencies=tree, min_widths=widths)

    widths = level_widths([layout(side) for side in SIDES]) if line_up else [(), ()]
    return [render_svg(layout(side, widths[side]), marks=marks[side]) for side in SIDES]
