"""Gives each node of a skeleton its true parent, which is what makes branches cross.

A node stays where it is, goes down into a phrase that it was raised out of, or hangs on the virtual root.
"""

from collections.abc import Callable
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from hetconv.learn.features import NONE, feature_keys, split_templates
from hetconv.learn.kernels import Flags, Floats, Ints
from hetconv.learn.ranker import (
    NO_ANSWER,
    Choices,
    Ranker,
    best_of_groups,
    log_probabilities,
    train_ranker,
    tune_ranker,
)
from hetconv.parsers.core.whole_trees import Parts, Skeletons, TreeView
from hetconv.parsers.edges.pairs import Pairs, describe_pairs, pairs_with_sisters

_STAYS, _ON_ROOT = 2, 3
_BITS = 20
_TUNING_PASSES = 3
_RULED_OUT = -1000.0
#: A decision that is surer than this takes nothing from the probability of a phrase.
_SURE = 0.995

TEMPLATES = split_templates("""
    path; path direction; path tie; path node.category; path node.head_relation
    path parent.category direction
    kind tie; kind node.category; kind node.word; kind node.is_punctuation node.width
    kind tie node.head_relation; kind tie node.category; kind tie phrase.category
    kind tie node.head_relation phrase.category; kind tie node.category phrase.category direction
    kind tie node.head_relation phrase.category parent.category; kind tie levels node.head_relation
    kind tie node.category node.head_relation parent.category; kind tie node.head_word phrase.category
    kind tie node.word phrase.category; kind tie node.own_word node.category
    kind tie node.head_relation phrase.head_relation; kind tie node.head_relation phrase.last_category
    kind tie phrase.category phrase.rule; kind tie node.category phrase.category phrase.width
    kind tie node.head_relation phrase.own_word; kind tie node.head_relation parent.own_word
    kind tie node.head_relation phrase.own_relation; kind tie node.head_relation parent.own_relation
    kind tie node.head_relation field place; kind tie is_head node.category phrase.category
    kind tie node.head_relation governor_phrase.category
    kind tie node.head_relation children*.head_relation
    # without the source
    path node.category direction parent.category; path node.category field place parent.category
    kind node.category phrase.category apart; kind node.category phrase.category is_nearest direction
    kind node.category phrase.category phrase.rule; kind node.category phrase.category phrase.last_category
    kind node.category parent.category parent.rule place; kind node.word phrase.category direction
    kind node.category phrase.category previous.category next.category
    kind node.category phrase.category parent.own_word; kind node.category phrase.own_word
    kind node.word phrase.own_word; kind node.word phrase.last_own_word; kind node.own_word phrase.word
    kind node.category phrase.category side.category above.category
    kind node.category node.tag phrase.category field; kind node.category phrase.category grand.category place
    kind node.category phrase.category sisters*.category
    kind node.category phrase.category children*.category; kind node.word children*.word
""")

#: For pairs of a node and a phrase: which of them are allowed.
Mask = Callable[[Ints, Ints], Flags]


class Attached(NamedTuple):
    """Columns over all nodes."""

    parents: Ints
    #: The probability of the node's parent.
    chances: Floats
    #: For a phrase, the probability that no node is wrongly in it or out of it.
    complete: Floats


def train_reattachment(parts: Parts, passes: int, rng: np.random.Generator) -> Ranker | None:
    """None if no node has another parent than in its skeleton."""
    firsts = (parts.skeletons(0, part) for part in range(parts.part_count))
    if all(np.array_equal(one.parents(), one.nodes.parent) for one in firsts):
        return None

    # A small treebank's features are worked out once for each view. A large one's would fill the memory.
    @lru_cache(maxsize=len(parts.views) if parts.part_count == 1 else 0)
    def choices(view_number: int, part: int) -> Choices:
        return _choices(TEMPLATES, parts.skeletons(view_number, part), parts.importance[part])

    turns = product(range(passes), range(parts.part_count))
    return train_ranker(
        TEMPLATES, (choices(turn % len(parts.views), part) for turn, part in turns), _BITS, rng
    )


def tuned_reattachment(ranker: Ranker, skeletons: Skeletons, rng: np.random.Generator) -> Ranker:
    """Goes on from where it is, on a few more trees."""
    choices = _choices(ranker.templates, skeletons, np.ones(len(skeletons.corpus.starts), np.float32))
    return tune_ranker(ranker, [choices] * _TUNING_PASSES, rng)


def _choices(templates: tuple[str, ...], skeletons: Skeletons, importance: Floats) -> Choices:
    view = skeletons.view()
    pairs, offsets = _options(skeletons, view)
    answers = np.full(len(offsets) - 1, NO_ANSWER, np.int32)
    right = np.flatnonzero(skeletons.parents()[pairs.node] == pairs.phrase)
    answers[np.searchsorted(offsets, right, "right") - 1] = right
    keys = feature_keys(templates, _describe(view, pairs), view.columns)
    return Choices(keys, offsets, answers, importance[skeletons.sentence[pairs.node[offsets[:-1]]]])


def reattach(
    ranker: Ranker, skeletons: Skeletons, given: Ints | None = None, mask: Mask | None = None
) -> Attached:
    """`given` has the parents that are settled, and else NONE. Of other moves, `mask` tells the allowed."""
    view, old = skeletons.view(), skeletons.nodes.parent
    pairs, offsets = _options(skeletons, view)
    scores = ranker.scores(_describe(view, pairs), view.columns)
    if mask is not None:
        scores[~(mask(pairs.node, pairs.phrase) | (pairs.path == _STAYS))] = _RULED_OUT
    probabilities = np.exp(log_probabilities(scores, offsets))
    best = best_of_groups(scores, offsets)
    parents = old.copy() if given is None else with_given(old, given)
    moves = best[(pairs.path[best] != _STAYS) & (True if given is None else given[pairs.node[best]] == NONE)]
    moves = moves[np.argsort(-probabilities[moves], kind="stable")]
    _move(parents, old, pairs.node[moves].tolist(), pairs.phrase[moves].tolist())

    is_chosen = parents[pairs.node] == pairs.phrase
    chances = (old == NONE).astype(np.float32)
    chances[pairs.node[is_chosen]] = probabilities[is_chosen]
    rivals = best_of_groups(np.where(is_chosen, np.float32(-1), probabilities), offsets)
    rivals = rivals[~is_chosen[rivals] & (chances[pairs.node[rivals]] < _SURE)]
    complete = np.ones_like(chances)
    for rival in rivals.tolist():
        node = pairs.node[rival]
        touched = _ancestors(parents, parents[node]) ^ _ancestors(parents, pairs.phrase[rival])
        complete[list(touched)] *= chances[node] / max(chances[node] + probabilities[rival], 1e-30)
    return Attached(parents, chances, complete)


def with_given(old: Ints, given: Ints) -> Ints:
    """The skeleton's parents `old`, and in their place each of `given` that is not NONE and can be had."""
    parents, nodes = old.copy(), np.flatnonzero((given != NONE) & (given != old))
    _move(parents, old, nodes.tolist(), given[nodes].tolist())
    return parents


def _move(parents: Ints, old: Ints, nodes: list[int], phrases: list[int]) -> None:
    """Makes each move in turn, unless it gives a cycle or takes a phrase's last child."""
    left = np.bincount(old[parents == old], minlength=len(old)).tolist()
    for node, phrase in zip(nodes, phrases, strict=True):
        if left[old[node]] > 1 and node not in _ancestors(parents, phrase):
            left[old[node]] -= 1
            parents[node] = phrase


def _ancestors(parents: Ints, node: int) -> set[int]:
    """With the node itself."""
    found = set()
    while node != NONE:
        found.add(int(node))
        node = parents[node]
    return found


def _options(skeletons: Skeletons, view: TreeView) -> tuple[Pairs, Ints]:
    """Each node's possible parents, in groups."""
    rows, parent, root = skeletons.rows, view.nodes.parent, skeletons.root
    words = skeletons.corpus.rows[parent[skeletons.corpus.rows] != root[skeletons.corpus.rows]]
    pairs = Pairs.joined(
        [
            Pairs.with_ancestors(rows, parent[rows], _STAYS),
            Pairs.with_ancestors(words, root[words], _ON_ROOT),
            pairs_with_sisters(view),
        ]
    )
    pairs = pairs.select(np.argsort(pairs.node, kind="stable").astype(np.int32))
    firsts = np.flatnonzero(np.diff(pairs.node, prepend=NONE))
    return pairs, np.append(firsts, len(pairs.node)).astype(np.int32)


def _describe(view: TreeView, pairs: Pairs) -> np.ndarray:
    return describe_pairs(view, pairs, kind=np.where(pairs.phrase_side == NONE, pairs.path, 0))
