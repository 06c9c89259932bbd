"""A generative model of trees, which judges a candidate by what a span parser cannot see: its rules.

A tree is told from the top down and from left to right. Each step names the next child of the open
phrase (a category, a tag, or a common word with its tag) or closes the phrase, and may look at all that
has been told before it.
"""

from dataclasses import dataclass

import numpy as np

from hetconv.learn.features import NONE, Table, extend_hash, make_items, split_templates
from hetconv.learn.kernels import Doubles, Ints, Records, kernel
from hetconv.learn.network import Network, softmax
from hetconv.learn.network_training import Examples, Recipe, train_network
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.phrase_nodes import Nodes, Phrases, link_nodes, node_table
from hetconv.parsers.core.treebank import Treebank

_RECIPE = Recipe(width=96, passes=5, dropout=0.2, min_count=3, averaged_passes=3)
_WORD_EVENTS = 150
_OTHER_EVENTS = 150
_MIN_COUNT = 5
_CLOSE = 1

TEMPLATES = split_templates("""
    phrase.category; so_far phrase.category; phrase.category previous.category
    phrase.category above.category
    phrase.category previous.category previous2.category; phrase.category previous.rule previous.category
    phrase.category above.category previous.category; above2.category above.category
    above_so_far above.category
    previous.category; previous.word; previous.tag; previous.last_word; previous.last_tag; previous.width
    previous.last_category; previous.first_category; previous2.category; previous2.word; previous2.last_tag
    first.word; first.tag; first.suffix; first.word phrase.category; first.word previous.category
    left.category; left.word; left.last_word; left.last_tag; left.rule; left.category phrase.category
    left.last_word phrase.category; left2.category; left2.rule left2.category; left2.tag; left2.last_word
    above_left.category; above_left.last_word; above_first.word
    at-1.word; at-1.tag; at-1.shape; at-1.suffix; at-2.tag; at-2.word; at-1.tag at-2.tag
    at-1.tag phrase.category; length phrase.category
""")


@dataclass(frozen=True, eq=False)
class TreeModel:
    #: The hashes of the events that have a class of their own, sorted. The last class is for any other.
    events: Ints
    network: Network

    def __post_init__(self) -> None:
        if self.events.shape != (self.network.class_count - 1,):
            raise ValueError("the events of a tree model do not match its network")

    def log_probabilities(self, corpus: Corpus, phrases: Phrases) -> Doubles:
        """That of each sentence's tree."""
        steps, table, specific, general = _steps(corpus, phrases)
        probabilities = softmax(self.network.logits(steps, table))
        told = probabilities[np.arange(len(steps)), _classes(self.events, specific, general)]
        # A step that closes a phrase stands at the row after it.
        sentences = corpus.sentence_of(steps["at"] - (general == _CLOSE))
        return np.bincount(sentences, np.log(told), len(corpus.starts)).astype(np.float64)


def train_tree_model(treebank: Treebank, rng: np.random.Generator) -> TreeModel:
    steps, table, specific, general = _steps(treebank.corpus, treebank.phrases)

    def commonest(values: Ints, count: int) -> Ints:
        distinct, counts = np.unique(values, return_counts=True)
        order = np.argsort(-counts, kind="stable")[:count]
        return distinct[order[counts[order] >= _MIN_COUNT]]

    events = np.union1d(
        commonest(specific[specific != general], _WORD_EVENTS), commonest(general, _OTHER_EVENTS)
    )
    importance = treebank.importance[treebank.corpus.sentence_of(steps["at"] - (general == _CLOSE))]
    examples = Examples(steps, table, _classes(events, specific, general), importance / importance.max())
    return TreeModel(events, train_network(TEMPLATES, [examples], len(events) + 1, _RECIPE, rng, jobs=1))


def _classes(events: Ints, specific: Ints, general: Ints) -> Ints:
    event = np.where(np.isin(specific, events), specific, general)
    return np.where(np.isin(event, events), np.searchsorted(events, event), len(events)).astype(np.int32)


def _steps(corpus: Corpus, phrases: Phrases) -> tuple[Records, Table, Ints, Ints]:
    """Each step's context, and its event both with and without its word."""
    nodes = link_nodes(corpus, phrases)
    children = np.flatnonzero(nodes.parent != NONE).astype(np.int32)
    closed = np.arange(corpus.size, len(nodes.start), dtype=np.int32)
    phrase = np.concatenate([nodes.parent[children], closed])
    previous = np.concatenate([nodes.previous[children], nodes.last_child[closed]])
    at = np.concatenate([nodes.start[children], nodes.end[closed]])
    so_far = _rules_so_far(nodes)
    above, left = nodes.parent[phrase], nodes.previous[phrase]
    steps = make_items(
        phrase=phrase,
        previous=previous,
        previous2=nodes.previous[previous],
        first=np.where(previous == NONE, NONE, nodes.first_child[phrase]),
        so_far=so_far[previous],
        above=above,
        above2=nodes.parent[above],
        above_so_far=so_far[left],
        above_first=np.where(left == NONE, NONE, nodes.first_child[above]),
        above_left=nodes.previous[above],
        left=left,
        left2=nodes.previous[left],
        at=at,
        length=np.log2(1 + at - nodes.start[phrase]).astype(np.int32),
    )
    general = np.concatenate([nodes.category[children], np.full(len(closed), _CLOSE, np.int32)])
    specific = general.copy()
    words = len(corpus.rows)  # They are the first of the children.
    specific[:words] ^= corpus.columns["word"][corpus.rows] >> 1
    return steps, node_table(corpus, nodes), specific, general


@kernel
def _rules_so_far(nodes: Nodes) -> Ints:
    """For each node, the hash of its category and those of its sisters to the left."""
    so_far = np.zeros(len(nodes.start), np.int32)
    for phrase in range(len(so_far)):
        child = nodes.first_child[phrase]
        while child != NONE:
            so_far[child] = extend_hash(so_far[nodes.previous[child]], nodes.category[child])
            child = nodes.next[child]
    return so_far
