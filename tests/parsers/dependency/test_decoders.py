"""The second-order decoder, its k-best lists, marginals and losses, against brute force."""

from functools import cache
from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given, strategies as st

from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.dependency.forest import build_forest
from hetconv.parsers.dependency.inference import add_marginals, best_trees, find_losses
from hetconv.parsers.dependency.lifting import lift, lower
from hetconv.parsers.dependency.parts import grand_pairs, make_parts, pairs_of_trees, sibling_pairs
from hetconv.trees.dependency import find_cycle
from tests.parsers.support import cross


def is_projective(heads):
    return not any(cross(*pair) for pair in product(map(sorted, enumerate(heads, 1)), repeat=2))


@cache
def projective_trees(size):
    every = product(range(size + 1), repeat=size)
    return [heads for heads in every if not find_cycle(heads) and is_projective(heads)]


class Problem:
    """Random scores for the second sentence of a corpus, over all its arcs or a random part of them."""

    def __init__(self, size, single_root, kept, rng):
        self.corpus = Corpus.of_words([["before"], ["word"] * size])
        self.root, self.end = int(self.corpus.starts[1]) - 1, int(self.corpus.ends[1])
        self.single_root = single_root
        trees = [heads for heads in projective_trees(size) if heads.count(0) == 1 or not single_root]
        allowed = rng.random((size, size + 1)) < kept
        allowed[np.arange(size), trees[rng.integers(len(trees))]] = True
        self.trees = [heads for heads in trees if allowed[np.arange(size), heads].all()]
        candidates = np.zeros((self.corpus.size, size + 1), np.int32)
        candidates[self.corpus.starts[0], 0] = -1
        candidates[self.root + 1 : self.end] = allowed * (
            np.arange(size + 1) - np.arange(1, size + 1)[:, None]
        )
        self.parts = parts = make_parts(self.corpus, candidates)
        self.arc_scores = rng.normal(size=len(parts.word)).astype(np.float32)
        self.pair_scores = rng.normal(size=parts.grand_offsets[-1]).astype(np.float32)
        self.arcs = {
            arc: n for n, arc in enumerate(zip(parts.head.tolist(), parts.word.tolist(), strict=True))
        }
        siblings, grands = sibling_pairs(parts), grand_pairs(parts)
        described = [
            *zip(*(siblings[name].tolist() for name in ("head", "inner", "outer")), strict=True),
            *zip(*(grands[name].tolist() for name in ("head", "word", "child", "child_side")), strict=True),
        ]
        self.pairs = {pair: number for number, pair in enumerate(described)}
        self.totals = np.array([self.total(heads) for heads in self.trees])

    def head_rows(self, heads):
        return {self.root + word: self.root + head for word, head in enumerate(heads, 1)}

    def pairs_of(self, heads):
        """Straight from the definition."""
        head_of = self.head_rows(heads) | {self.root: self.root - 1}
        for head, side in product(head_of, (0, 1)):
            if (head, side) == (self.root, 0):
                continue
            fan = [word for word in head_of if head_of[word] == head and (word > head) == side]
            fan.sort(key=lambda word: abs(word - head))
            yield from (self.pairs[head_of[head], head, child, side] for child in fan or [0])
            yield from (self.pairs[head, *pair] for pair in pairwise([0, *fan, 0]) if fan)

    def total(self, heads):
        arcs = [self.arcs[head, word] for word, head in self.head_rows(heads).items()]
        return self.arc_scores[arcs].sum(dtype=float) + self.pair_scores[list(self.pairs_of(heads))].sum(
            dtype=float
        )

    def forest(self):
        return build_forest(
            self.parts, self.arc_scores, self.pair_scores, self.root, self.end, self.single_root
        )


@pytest.fixture(scope="module")
def problems():
    rng = np.random.default_rng(0)
    shapes = product(range(1, 6), (True, False), (1, 0.7, 0.4), range(3))
    return [Problem(size, single_root, kept, rng) for size, single_root, kept, _ in shapes]


def test_the_lists_hold_every_tree_once_and_in_order(problems):
    assert max(len(problem.trees) for problem in problems) == 273
    for problem in problems:
        corpus, count = problem.corpus, len(problem.trees)
        trees, scores = np.zeros((corpus.size, count + 1), np.int32), np.full((2, count + 1), -np.inf)
        scored = problem.parts, problem.arc_scores, problem.pair_scores
        best_trees(*scored, corpus.starts, corpus.ends, problem.single_root, trees, scores)
        order = np.argsort(-problem.totals)
        heads = trees[problem.root + 1 : problem.end].T + np.arange(1, problem.end - problem.root)
        assert list(map(tuple, heads[:count].tolist())) == [problem.trees[place] for place in order]
        assert scores[1] == pytest.approx([*problem.totals[order], -np.inf])


def test_marginals_and_losses_are_the_sums_and_minima_over_all_trees(problems):
    for problem in problems:
        losses = problem.totals.max() - problem.totals
        probabilities = np.exp(-losses) / np.exp(-losses).sum()
        expected_marginals, expected_losses = (
            np.zeros(len(problem.pair_scores)),
            np.full(len(problem.pair_scores), np.inf),
        )
        for heads, probability, loss in zip(problem.trees, probabilities, losses, strict=True):
            pairs = list(problem.pairs_of(heads))
            expected_marginals[pairs] += probability
            expected_losses[pairs] = np.minimum(expected_losses[pairs], loss)
        marginals, found = np.zeros_like(problem.pair_scores), np.full_like(problem.pair_scores, np.inf)
        assert add_marginals(problem.forest(), marginals) == pytest.approx(
            np.log(probabilities.max()), abs=1e-5
        )
        find_losses(problem.forest(), found)
        assert marginals == pytest.approx(expected_marginals, abs=1e-5)
        assert found == pytest.approx(expected_losses, abs=1e-4)


def test_training_finds_the_pairs_of_the_right_tree(problems):
    for problem in problems:
        heads, parts = problem.trees[-1], problem.parts
        chosen = np.zeros(len(parts.word), bool)
        rows = problem.head_rows(heads) | {problem.root: problem.root - 1}
        chosen[[problem.arcs[head, word] for word, head in rows.items()]] = True
        always = problem.pairs[problem.root - 1, problem.root, 0, 0]
        assert set(np.flatnonzero(pairs_of_trees(parts, chosen))) == {always, *problem.pairs_of(heads)}


@st.composite
def any_heads(draw):
    order = draw(st.permutations(range(1, draw(st.integers(1, 12)) + 1)))
    head_of = {word: draw(st.sampled_from([0, *order[:place]])) for place, word in enumerate(order)}
    return tuple(head_of[word] for word in sorted(order))


@given(any_heads(), st.randoms(use_true_random=False))
def test_lifting_makes_any_tree_projective_and_lowering_leaves_a_tree(heads, random):
    relations = tuple(random.choice("abc") for _ in heads)
    lifted, noted = lift(heads, relations)
    assert is_projective(lifted)
    assert (lifted == heads) == is_projective(heads)
    lowered, plain = lower(lifted, noted)
    assert not find_cycle(lowered)
    assert plain == relations


def test_lowering_restores_a_crossing_arc():
    # A hearing is scheduled on the issue today
    tree = (2, 4, 4, 0, 7, 7, 2, 4), ("det", "nsubj", "aux", "root", "case", "det", "nmod", "obl")
    assert lift(*tree)[0][6] == 4
    assert lower(*lift(*tree)) == tree
