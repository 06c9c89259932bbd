"""Learns which child heads a phrase: what a head table would say, from examples."""

from typing import NamedTuple

import numpy as np

from hetconv.learn.features import NONE, Table, feature_keys, hash_text, record_type, split_templates
from hetconv.learn.kernels import Floats, Ints, Records, kernel
from hetconv.learn.ranker import Choices, Ranker, best_of_groups, train_ranker
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.dependents import depths
from hetconv.parsers.core.phrase_nodes import Nodes, bottom_up, category_hash, lowest_in_nodes
from hetconv.trees.head_tables import HeadTable

_PASSES = 5
_BITS = 18
_SISTERS = 4

_CHILD = record_type(
    "child phrase above previous next first last from_left from_right alike_before alike_after",
    before=_SISTERS,
    after=_SISTERS,
)

TEMPLATES = split_templates("""
    child.category; child.label; child.word child.category; phrase.category child.is_punctuation child.width
    phrase.category child.category; phrase.label child.label; phrase.category child.label
    phrase.category child.category child.word; phrase.category child.category child.last_tag
    phrase.category child.category child.first_category; phrase.category child.rule
    phrase.category child.category above.category
    # its place in the rule
    phrase.category phrase.rule from_left; phrase.category phrase.rule from_left first.word
    phrase.category from_left; phrase.category from_right
    phrase.category child.category from_left; phrase.category child.category from_right
    phrase.category child.category alike_before; phrase.category child.category alike_after
    phrase.category child.tag_start child.width alike_before alike_after
    # its sisters
    phrase.category child.category previous.label; phrase.category child.category next.label
    phrase.category child.category previous.category next.category
    phrase.category child.category previous.last_word; phrase.category child.category next.word
    phrase.category child.word next.label; phrase.category child.word next.category next.tag
    phrase.category child.label first.word; phrase.category child.category last.category from_left
    phrase.category child.category before*.category; phrase.category child.category after*.category
    phrase.category before*.label; phrase.category after*.label
""")


class _Children(NamedTuple):
    """The children of the phrases that have more than one, in groups."""

    items: Records
    offsets: Ints


class HeadWords(NamedTuple):
    #: For each node, its head word.
    of_node: Ints
    #: For each word, the highest node that it heads.
    top: Ints
    #: For each word, the head word of the parent of that node: dependencies by percolation.
    head: Ints


def train_head_children(
    corpus: Corpus, nodes: Nodes, table: Table, heads: Ints, importance: Floats, rng: np.random.Generator
) -> Ranker:
    """The right child is the one with the word nearest to the root. `importance` is per sentence."""
    items, offsets = _children(corpus, nodes)
    # Of words equally near the root, punctuation comes last.
    rank = 2 * depths(heads) + corpus.columns["is_punctuation"]
    best_rank = lowest_in_nodes(nodes, rank)
    answers = best_of_groups(-best_rank[items["child"]].astype(np.float32), offsets)
    weights = importance[corpus.sentence_of(nodes.start[items["phrase"][offsets[:-1]]])]
    choices = Choices(feature_keys(TEMPLATES, items, table), offsets, answers, weights)
    return train_ranker(TEMPLATES, [choices] * _PASSES, _BITS, rng)


def find_head_words(
    ranker: Ranker, corpus: Corpus, nodes: Nodes, table: Table, noise: np.random.Generator | None = None
) -> HeadWords:
    """By the best child of each phrase or, with `noise`, by a child drawn by its probability."""
    items, offsets = _children(corpus, nodes)
    scores = ranker.scores(items, table)
    if noise is not None:
        scores += noise.gumbel(size=len(scores)).astype(np.float32)
    return _head_words(corpus, nodes, items["child"][best_of_groups(scores, offsets)])


def head_words_by_table(table: HeadTable, corpus: Corpus, nodes: Nodes) -> HeadWords:
    """Punctuation heads a phrase only if the table names its tag, or there is nothing else."""
    items, offsets = _children(corpus, nodes)
    children = items["child"]
    # Nodes hold only hashes. A category that the table does not name is like any other such.
    named = {
        name for searches in table.searches.values() for search in searches for name in search.categories
    }
    names = {
        hashed(name): name for name in named | set(table.searches) for hashed in (hash_text, category_hash)
    }
    pairs, of_item = np.unique(
        nodes.category[items["phrase"]].astype(np.int64) << 32 | nodes.category[children], return_inverse=True
    )
    found = [(names.get(pair >> 32, ""), names.get(pair & 0xFFFFFFFF, "")) for pair in pairs.tolist()]
    preferences = [
        (*table.preference(*pair), table.preference(*pair) == table.preference(pair[0], "")) for pair in found
    ]
    search, from_right, is_fallback = np.array(preferences, np.int64).reshape(-1, 3)[of_item].T
    is_mark = (children < corpus.size) & (corpus.columns["is_punctuation"][nodes.start[children]] == 1)
    place = np.where(from_right, -nodes.place[children], nodes.place[children])
    rank = (2 * search + (is_mark & (is_fallback == 1))) * 2 * (nodes.place.max() + 1) + place
    return _head_words(corpus, nodes, children[best_of_groups(-rank.astype(np.float32), offsets)])


def _head_words(corpus: Corpus, nodes: Nodes, chosen: Ints) -> HeadWords:
    head_child = nodes.first_child.copy()
    head_child[nodes.parent[chosen]] = chosen
    of_node, top = nodes.start.copy(), np.arange(corpus.size, dtype=np.int32)
    _percolate(bottom_up(nodes.parent, corpus.size), head_child, of_node, top)
    return HeadWords(of_node, top, of_node[nodes.parent[top]])


def _children(corpus: Corpus, nodes: Nodes) -> _Children:
    phrases = np.flatnonzero(nodes.first_child != nodes.last_child).astype(np.int32)
    offsets = np.concatenate([[0], np.cumsum(nodes.place[nodes.last_child[phrases]] + 1)]).astype(np.int32)
    items = np.zeros(offsets[-1], _CHILD)
    # Sisters are alike if they are phrases of one category, or words of one class.
    kind = np.concatenate([corpus.columns["tag_start"], nodes.category[corpus.size :]])
    _describe_children(nodes, kind, phrases, offsets, items)
    return _Children(items, offsets)


@kernel
def _percolate(phrases: Ints, head_child: Ints, of_node: Ints, top: Ints) -> None:
    for phrase in phrases:
        of_node[phrase] = of_node[head_child[phrase]]
        top[of_node[phrase]] = phrase


@kernel
def _list_sisters(child: int, following: Ints, kind: Ints, listed: Ints) -> int:
    """List the nearest sisters of each kind on one side, and return how many are like the child, up to 2."""
    count = alike = 0
    sister = following[child]
    while sister != NONE:
        alike += kind[sister] == kind[child]
        is_new = count < len(listed)
        for earlier in range(count):
            is_new &= kind[listed[earlier]] != kind[sister]
        if is_new:
            listed[count] = sister
            count += 1
        sister = following[sister]
    return min(alike, 2)


@kernel
def _describe_children(nodes: Nodes, kind: Ints, phrases: Ints, offsets: Ints, items: Records) -> None:
    for group, phrase in enumerate(phrases):
        child = nodes.first_child[phrase]
        for number in range(offsets[group], offsets[group + 1]):
            item = items[number]
            item["child"], item["phrase"], item["above"] = child, phrase, nodes.parent[phrase]
            item["previous"], item["next"] = nodes.previous[child], nodes.next[child]
            item["first"], item["last"] = nodes.first_child[phrase], nodes.last_child[phrase]
            item["from_left"] = min(number - offsets[group], 5)
            item["from_right"] = min(offsets[group + 1] - 1 - number, 5)
            item["alike_before"] = _list_sisters(child, nodes.previous, kind, item["before"])
            item["alike_after"] = _list_sisters(child, nodes.next, kind, item["after"])
            child = nodes.next[child]
