"""Adds secondary edges: from a node to another phrase in which it also plays a part."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hetconv.learn.features import NONE, split_templates
from hetconv.learn.kernels import Floats, Ints, Records
from hetconv.learn.network import Network, softmax
from hetconv.learn.network_training import Examples, Recipe, train_in_parts
from hetconv.parsers.core.tree_table import extended
from hetconv.parsers.core.whole_trees import Parts, Skeletons, TreeView
from hetconv.parsers.edges.pairs import Pairs, describe_pairs, pairs_with_sisters, with_children

#: A node is at most this many levels below the sister of its secondary parent's side.
_MAX_UP = 2
_MIN_EXAMPLES = 3

TEMPLATES = split_templates("""
    path; up; levels up; tie; direction; apart; node.edge; node.category; node.head_relation; node.head_word
    node.word; node.tag; node.head_tag; node.width; node.edge path up; node.edge tie; node.head_relation tie
    parent.category; parent.edge; parent.edges; parent.own_word; parent.own_relation; parent.head_relation
    parent.head_word; parent.rule; place; field; previous.edge; next.edge; grand.category; node_side.category
    phrase.category; phrase.edge; phrase.edges; phrase.own_word; phrase.own_prefix; phrase.own_relation
    phrase.head_relation; phrase.head_word; phrase.rule; phrase.word; phrase.tag; phrase.width
    phrase.relations
    node.edge phrase.category; node.edge phrase.edges; node.edge phrase.category parent.category
    above.category; above.edge; above.own_word; above.own_relation; above.edges; side.category; side.edge
    side.edges; side.own_word; phrase.category above.own_word; phrase.category parent.own_word node.edge
    has_like; has_like node.edge; has_like node.edge path; is_alike node.edge; is_nearest; last.edge
    node.head_relation phrase.category last.edge; node.word phrase.category tie; node.head_relation path
    children*.edge; children*.edge node.edge; children*.head_relation; sisters*.edge; sisters*.edge node.edge
""")


class Found(NamedTuple):
    """The pairs of rows that could have an edge, with each one's best class and its probability."""

    children: Ints
    parents: Ints
    classes: Ints
    probabilities: Floats


@dataclass(frozen=True, eq=False)
class SecondaryEdges:
    #: Class 0 is no edge, and class k has `labels[k - 1]`.
    labels: tuple[str, ...]
    #: The kinds of pair that have an edge somewhere in the target. No other is tried.
    kinds: Ints
    network: Network

    def __post_init__(self) -> None:
        if len(self.labels) + 1 != self.network.class_count:
            raise ValueError("the secondary edges do not match their network")

    def find(self, skeletons: Skeletons) -> Found:
        view = skeletons.whole()
        pairs, items = _candidates(view, self.kinds)
        probabilities = softmax(self.network.logits(items, view.columns))
        classes = probabilities.argmax(axis=1).astype(np.int32)
        return Found(pairs.node, pairs.phrase, classes, probabilities.max(axis=1))


def train_secondary_edges(
    parts: Parts, recipe: Recipe, rng: np.random.Generator, jobs: int | None
) -> SecondaryEdges | None:
    golds, kinds, counts = [], [], Counter[str]()
    for part in range(parts.part_count):
        skeletons = parts.skeletons(0, part)
        view = skeletons.whole()
        pairs, _, kind = _all_pairs(view)
        golds.append(gold := _given(skeletons))
        found = [gold.get(pair) for pair in zip(pairs.node.tolist(), pairs.phrase.tolist(), strict=True)]
        kinds.append(kind[[label is not None for label in found]])
        counts.update(label for label in found if label is not None)
    labels = tuple(label for label, count in counts.most_common() if count >= _MIN_EXAMPLES)
    if not labels:
        return None
    known, classes = np.unique(np.concatenate(kinds)), {label: at for at, label in enumerate(labels, 1)}

    def examples(view_number: int, part: int) -> Examples:
        skeletons = parts.skeletons(view_number, part)
        view = skeletons.whole()
        pairs, items = _candidates(view, known)
        given = map(golds[part].get, zip(pairs.node.tolist(), pairs.phrase.tolist(), strict=True))
        answers = np.array([0 if label is None else classes.get(label, 0) for label in given], np.int32)
        return Examples(items, view.columns, answers, parts.importance[part][skeletons.sentence[pairs.node]])

    sizes = len(parts.views), parts.part_count, len(labels) + 1
    return SecondaryEdges(labels, known, train_in_parts(TEMPLATES, examples, *sizes, recipe, rng, jobs))


def _given(skeletons: Skeletons) -> dict[tuple[int, int], str]:
    """The labels by the rows of the child and the parent."""
    rows, offsets = skeletons.rows.tolist(), skeletons.offsets.tolist()
    return {
        (rows[first + child], rows[first + parent]): label
        for first, edges in zip(offsets, skeletons.phrases.edges or (), strict=False)
        for child, label, parent in edges.secondary
        if parent >= 0
    }


def _all_pairs(view: TreeView) -> tuple[Pairs, Ints, Ints]:
    """With how far each node is below its side, and each pair's kind."""
    levels = [pairs_with_sisters(view)]
    for _ in range(_MAX_UP):
        levels.append(with_children(view, levels[-1]))
    ups = np.repeat(np.arange(len(levels), dtype=np.int32), [len(level.node) for level in levels])
    pairs, category = Pairs.joined(levels), view.nodes.category
    kinds = ups
    for part in (view.edge[pairs.node], category[view.nodes.parent[pairs.node_side]], category[pairs.phrase]):
        kinds = extended(kinds, part)
    return pairs, ups, kinds


def _candidates(view: TreeView, known: Ints) -> tuple[Pairs, Records]:
    pairs, ups, kinds = _all_pairs(view)
    is_known = np.isin(kinds, known) & ~view.is_loose[pairs.node]
    pairs, children = pairs.select(is_known), view.children[pairs.phrase[is_known]]
    has_like = ((view.edge[children] == view.edge[pairs.node, None]) & (children != NONE)).any(axis=1)
    is_alike = view.nodes.category[view.nodes.parent[pairs.node]] == view.nodes.category[pairs.phrase]
    return pairs, describe_pairs(view, pairs, up=ups[is_known], has_like=has_like, is_alike=is_alike)
