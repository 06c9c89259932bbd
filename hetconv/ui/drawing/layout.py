"""The one routine that decides where every part of a drawn tree goes."""

from collections.abc import Collection, Iterable, Sequence

from hetconv.trees.dependency import BLANK, DependencyTree
from hetconv.trees.phrase import Tree
from hetconv.ui.drawing.arcs import measure_arcs, place_arcs
from hetconv.ui.drawing.links import place_links, place_secondary
from hetconv.ui.drawing.phrases import measure_phrases, place_phrases
from hetconv.ui.drawing.row import place_columns, widen, word_width
from hetconv.ui.drawing.shapes import (
    PHRASE_HEIGHT,
    SMALL_HEIGHT,
    SMALL_SIZE,
    WORD_HEIGHT,
    Arc,
    Column,
    Layout,
    NodeBox,
)
from hetconv.ui.drawing.text import is_right_to_left, text_width

_TAG_GAP = 6.0


def lay_out(
    phrases: Tree | None = None,
    dependencies: DependencyTree | None = None,
    *,
    collapsed: Collection[int] = (),
    min_widths: Sequence[float] = (),
) -> Layout:
    """Place one tree, or both on one row of words with the phrases above it and the arcs below.

    The phrases whose node numbers are in `collapsed` become triangles. `min_widths` go by column.
    """
    if phrases is not None:
        words = phrases.words()
        columns, nodes = measure_phrases(phrases, collapsed)
        _add_lemmas(columns, [leaf.attributes.lemma for leaf in phrases.leaves()])
    elif dependencies is not None:
        words, nodes = dependencies.words, {}
        columns = [Column("word", word, at, at + 1, word_width(word)) for at, word in enumerate(words)]
    else:
        raise ValueError("there is no tree to lay out")

    routes = []
    if dependencies is not None:
        if len(dependencies) != len(words):
            raise ValueError(f"one tree has {len(words)} words and the other {len(dependencies)}")
        if phrases is None or phrases.tags() != dependencies.tags:
            _add_source_tags(columns, dependencies.tags)
        routes = measure_arcs(dependencies, columns)

    for column, least in zip(columns, min_widths, strict=False):
        widen([column], least)
    width = place_columns(columns)
    place_phrases(nodes, columns)
    arc_side = -1 if phrases is None else 1
    has_source_tags = any(column.source_tag for column in columns)
    lemma_height = SMALL_HEIGHT * any(column.lemma for column in columns)
    arc_foot = arc_side * (WORD_HEIGHT / 2 + 2 + lemma_height + SMALL_HEIGHT * has_source_tags)
    arcs = place_arcs(routes, columns, arc_foot)
    right_to_left = is_right_to_left(words)
    if right_to_left:
        _mirror(columns, nodes.values(), arcs, width)
    links = [] if phrases is None else place_links(phrases, nodes)
    secondary = [] if phrases is None else place_secondary(phrases, nodes)

    heights = [
        -WORD_HEIGHT / 2,
        WORD_HEIGHT / 2 + lemma_height,
        *(box.y for box in nodes.values()),
        *(a.y for a in arcs),
        *(box.edge.y for box in nodes.values() if box.edge),
        *(curve.top for curve in (*links, *secondary)),
    ]
    return Layout(
        columns,
        nodes,
        arcs,
        links,
        secondary,
        arc_foot=arc_foot,
        source_tag_y=arc_side * (WORD_HEIGHT + SMALL_HEIGHT) / 2 + lemma_height,
        width=width,
        top=min(heights) - PHRASE_HEIGHT / 2,
        bottom=max(heights) + SMALL_HEIGHT / 2,
        right_to_left=right_to_left,
    )


def level_widths(layouts: Sequence[Layout]) -> list[list[float]]:
    """`min_widths` that put the same words above each other, though only one tree has empty elements."""
    runs: list[dict[int, float]] = [{} for _ in layouts]
    for run, layout in zip(runs, layouts, strict=True):
        for column in layout.columns:
            run[column.start] = run.get(column.start, 0.0) + column.width
    return [
        [
            column.width + max(other.get(column.start, 0.0) for other in runs) - run[column.start]
            if column.kind != "empty"
            else 0.0
            for column in layout.columns
        ]
        for run, layout in zip(runs, layouts, strict=True)
    ]


def _add_lemmas(columns: Sequence[Column], lemmas: Sequence[str]) -> None:
    for column in columns:
        if column.kind == "word" and lemmas[column.start]:
            column.lemma = lemmas[column.start]
            widen([column], text_width(column.lemma, SMALL_SIZE) + _TAG_GAP)


def _add_source_tags(columns: Sequence[Column], tags: Sequence[str]) -> None:
    for column in columns:
        if column.kind == "word" and tags[column.start] != BLANK:
            column.source_tag = tags[column.start]
            widen([column], text_width(column.source_tag, SMALL_SIZE) + _TAG_GAP)


def _mirror(columns: Iterable[Column], boxes: Iterable[NodeBox], arcs: Iterable[Arc], width: float) -> None:
    for column in columns:
        column.x = width - column.x
    for box in boxes:
        box.x, box.bar = width - box.x, (width - box.bar[1], width - box.bar[0])
        if box.edge:
            box.edge.x = box.x
    for arc in arcs:
        arc.word_x, arc.head_x, arc.label_x = width - arc.word_x, width - arc.head_x, width - arc.label_x
