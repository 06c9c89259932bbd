"""A first guess at the dependencies of phrase trees, by an arc scorer that has never seen a phrase."""

import numpy as np

from hetconv.learn.features import NONE
from hetconv.learn.kernels import Floats, Ints, kernel
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.phrase_nodes import Nodes, bottom_up
from hetconv.parsers.heads.arc_scorer import REACH
from hetconv.parsers.heads.eisner import ROOT, best_projective_tree

_FLOOR = 1e-7


def link_children(corpus: Corpus, nodes: Nodes, probabilities: Floats) -> Ints:
    """Each word's head. `probabilities` is laid out as `head_probabilities` returns it.

    From the bottom up, the heads of each phrase's children are linked by their best projective tree.
    A child's score as the root of that tree is its probability of attaching outside the phrase.
    """
    heads = np.zeros(corpus.size, np.int32)
    _link_children(nodes, bottom_up(nodes.parent, corpus.size), probabilities, nodes.start.copy(), heads)
    return heads


@kernel
def _link_children(nodes: Nodes, phrases: Ints, probabilities: Floats, head_word: Ints, heads: Ints) -> None:
    for phrase in phrases:
        count = nodes.place[nodes.last_child[phrase]] + 1
        words = np.empty(count, np.int32)
        child = nodes.first_child[phrase]
        while child != NONE:
            words[nodes.place[child]] = head_word[child]
            child = nodes.next[child]
        arcs, roots = np.empty((count, count)), np.empty(count)
        for dependent, word in enumerate(words):
            outside = probabilities[word, REACH] + _FLOOR
            for distance in range(-REACH, REACH + 1):
                if not nodes.start[phrase] <= word + distance < nodes.end[phrase]:
                    outside += probabilities[word, REACH + distance]
            roots[dependent] = np.log(outside)
            for head in range(count):
                distance = words[head] - word
                probability = probabilities[word, REACH + distance] if abs(distance) <= REACH else 0
                arcs[head, dependent] = np.log(probability + _FLOOR)
        for dependent, head in enumerate(best_projective_tree(arcs, roots)):
            if head == ROOT:
                head_word[phrase] = words[dependent]
            else:
                heads[words[dependent]] = words[head]
