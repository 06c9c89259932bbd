"""Names the edge from each word and phrase to its parent."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hetconv.learn.features import NONE, make_items, split_templates
from hetconv.learn.kernels import Floats, Ints, Records
from hetconv.learn.network import RULED_OUT, Network, softmax
from hetconv.learn.network_training import Examples, Recipe, train_in_parts
from hetconv.parsers.core.sisters import is_unique, keep_unique
from hetconv.parsers.core.whole_trees import Parts, Skeletons, TreeView

_STRAY_SHARE = 0.002

TEMPLATES = split_templates("""
    is_loose; node.category; parent.category; grand.category; node.category parent.category
    node.head_relation; node.head_word; node.head_tag; node.head_suffix; node.own_word; node.own_tag
    node.word; node.tag; node.shape; node.suffix; node.last_word; node.last_tag; node.rule; node.width
    node.head_relation parent.category; node.head_relation node.category parent.category is_head
    is_head node.category parent.category; is_head node.head_relation; node.own_relation; node.relations
    node.word parent.category; node.head_word node.head_relation; node.own_word node.category
    # its governor, and the word that the scheme may take for the head
    node.governor_word; node.governor_tag; node.governor_relation; is_governed node.head_relation
    parent.own_word; parent.own_tag; parent.own_relation; parent.own_prefix; parent.last_own_word
    parent.head_word; parent.head_tag; parent.head_relation; parent.relations; parent.rule
    parent.head_word node.own_word; parent.head_word node.category; parent.own_word node.category
    parent.head_prefix node.own_word; parent.head_suffix; grand.own_word; grand.own_word node.head_relation
    parent.own_relation node.category is_head; parent.head_word node.head_relation
    # its place among its sisters
    place from_right; place node.category parent.category; from_right node.category parent.category
    field node.category parent.category; parent.rule place; alike_before node.category parent.category
    previous.category; previous.head_relation; previous.word; previous.last_word; next.category
    next.head_relation; next.word; previous.category node.category next.category
    sisters*.category parent.category; sisters*.head_relation; sisters*.head_relation node.head_relation
    sisters*.own_word; children*.category; children*.head_relation; children*.head_word
""")


@dataclass(frozen=True, eq=False)
class EdgeLabeller:
    labels: tuple[str, ...]
    network: Network
    #: Labels such as that of the subject, which no two sisters share.
    unique: tuple[str, ...]
    #: Whether only what hangs on the virtual root may go without a label.
    always_inside: bool

    def __post_init__(self) -> None:
        if len(self.labels) != self.network.class_count:
            raise ValueError("the edge labels do not match their network")

    def label(self, view: TreeView, rows: Ints, fixed: Sequence[str | None] = ()) -> tuple[list[str], Floats]:
        """For these nodes, with each label's probability. Sisters give way to labels that are `fixed`."""
        logits = self.network.logits(describe_nodes(view, rows), view.columns)
        probabilities = softmax(logits)
        if "" in self.labels and self.always_inside:
            is_inside = (view.nodes.parent[view.nodes.parent[rows]] != NONE) & ~view.is_loose[rows]
            logits[is_inside, self.labels.index("")] += RULED_OUT / 4
        for at, label in enumerate(fixed):
            if label in self.labels:
                logits[at, self.labels.index(label)] -= RULED_OUT / 2
        if self.unique:
            holds = np.array(self.unique)[:, None] == np.array(self.labels)
            keep_unique(view.nodes.parent[rows], logits, holds)
        chosen = logits.argmax(axis=1)
        labels, chances = (
            [self.labels[at] for at in chosen.tolist()],
            probabilities[np.arange(len(rows)), chosen],
        )
        for at, label in enumerate(fixed):
            if label is not None:
                labels[at], chances[at] = label, 1
        return labels, chances


def train_edge_labeller(
    parts: Parts, recipe: Recipe, rng: np.random.Generator, jobs: int | None
) -> EdgeLabeller | None:
    """None for a treebank without edge labels."""
    counts = Counter(label for edges in parts.phrases.edges or () for label in edges.labels)
    labels = tuple(label for label, _ in counts.most_common())
    if not any(labels):
        return None

    def examples(view: int, part: int) -> Examples:
        return edge_examples(parts.skeletons(view, part), labels, parts.importance[part])

    sizes = len(parts.views), parts.part_count, len(labels)
    network = train_in_parts(TEMPLATES, examples, *sizes, recipe, rng, jobs)
    some = parts.skeletons(0, 0)
    parents, given = some.parents()[some.rows], np.array(some.labels())
    unique = tuple(one for one in labels if one and is_unique(parents[given == one]))
    is_bare = given[parents != some.root[some.rows]] == ""
    return EdgeLabeller(labels, network, unique, bool(is_bare.sum() <= _STRAY_SHARE * len(is_bare)))


def edge_examples(skeletons: Skeletons, labels: Sequence[str], importance: Floats) -> Examples:
    answers = np.array(list(map(labels.index, skeletons.labels())), np.int32)
    view, rows = skeletons.view(skeletons.parents()), skeletons.rows
    return Examples(describe_nodes(view, rows), view.columns, answers, importance[skeletons.sentence[rows]])


def describe_nodes(view: TreeView, node: Ints) -> Records:
    nodes, own = view.nodes, view.own_words[0]
    parent = nodes.parent[node]
    sisters = view.children[parent]
    is_alike = (nodes.category[sisters] == nodes.category[node, None]) & (sisters != NONE)
    return make_items(
        node=node,
        parent=parent,
        grand=nodes.parent[parent],
        previous=nodes.previous[node],
        next=nodes.next[node],
        is_loose=view.is_loose[node].astype(np.int32),
        is_head=(view.head[node] == view.head[parent]).astype(np.int32),
        is_governed=(view.governor[node] == view.head[parent]) + 2 * (view.governor[node] == own[parent]),
        place=np.minimum(nodes.place[node], 5),
        from_right=np.minimum(nodes.place[nodes.last_child[parent]] - nodes.place[node], 4),
        field=np.sign(nodes.start[node] - own[parent]) + 3 * (own[parent] == NONE),
        alike_before=(is_alike & (nodes.place[sisters] < nodes.place[node, None])).sum(axis=1)
        + 8 * is_alike.sum(axis=1),
        sisters=np.where(sisters == node[:, None], NONE, sisters),
        children=view.children[node, :5],
    )
