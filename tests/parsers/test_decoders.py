"""The decoders against brute force. Scores come both as small whole numbers, which tie, and as reals."""

from functools import cache
from itertools import pairwise, product

import numpy as np
import pytest

from hetconv.parsers.chart import best_trees, n_best_trees
from hetconv.parsers.eisner import best_projective_tree
from hetconv.trees.dependency import find_cycle
from tests.parsers.support import cross

SCORES = {
    "real": lambda rng, shape: rng.normal(size=shape),
    "tied": lambda rng, shape: rng.integers(-1, 2, shape).astype(float),
    "tied but for rounding": lambda rng, shape: rng.integers(-2, 4, shape) / 10,
    "zero": lambda rng, shape: np.zeros(shape),
}
with_each_kind_of_score = pytest.mark.parametrize("draw", SCORES.values(), ids=SCORES)


@cache
def projective_trees(size):
    return [
        tuple(head - 1 for head in heads)
        for heads in product(range(size + 1), repeat=size)
        if heads.count(0) == 1
        and not find_cycle(heads)
        and not any(cross(*pair) for pair in product(map(sorted, enumerate(heads, 1)), repeat=2))
    ]


@with_each_kind_of_score
@pytest.mark.parametrize(("size", "tree_count"), [(1, 1), (2, 2), (3, 7), (4, 30), (5, 143), (6, 728)])
def test_eisner_finds_the_best_projective_tree(draw, size, tree_count):
    trees, rng = projective_trees(size), np.random.default_rng(size)
    assert len(trees) == tree_count
    for _ in range(30):
        scores = draw(rng, (size + 1, size))  # The last row is the root's.
        totals = scores[np.array(trees), np.arange(size)].sum(axis=1)
        found = tuple(best_projective_tree(scores[:-1], scores[-1]).tolist())
        assert totals[trees.index(found)] == pytest.approx(totals.max())


def random_spans(rng):
    length = int(rng.integers(1, 7))
    every = [(start, end) for start in range(length) for end in range(start + 1, length + 1)]
    return length, [every[number] for number in sorted(rng.permutation(len(every))[: rng.integers(0, 9)])]


def columns(spans):
    return np.array(spans, np.int32).reshape(-1, 2).T.copy()


def trees_over(spans):
    """Every set of spans, by their numbers, in which none cross."""
    trees = [()]
    for number, span in enumerate(spans):
        trees += [(*tree, number) for tree in trees if not any(cross(span, spans[other]) for other in tree)]
    return trees


@with_each_kind_of_score
def test_the_chart_finds_the_best_tree_of_each_sentence_of_a_batch(draw):
    rng = np.random.default_rng(0)
    sentences = [random_spans(rng) for _ in range(500)]
    bounds = [(10 * number + 3, 10 * number + 3 + length) for number, (length, _) in enumerate(sentences)]
    shifted = [
        (origin + start, origin + end)
        for (origin, _), (_, spans) in zip(bounds, sentences, strict=True)
        for start, end in spans
    ]
    scores = draw(rng, len(shifted))
    chosen = best_trees(*columns(bounds), *columns(shifted), scores)
    first = 0
    for _, spans in sentences:
        totals = {tree: sum(scores[first + span] for span in tree) for tree in trees_over(spans)}
        found = tuple(np.flatnonzero(chosen[first : first + len(spans)]).tolist())
        assert totals[found] == pytest.approx(max(totals.values()))
        first += len(spans)


@with_each_kind_of_score
@pytest.mark.parametrize(("count", "max_loss"), [(1, np.inf), (7, np.inf), (7000, np.inf), (7000, 1.05)])
def test_n_best_lists_are_exact_ordered_and_free_of_duplicates(draw, count, max_loss):
    rng = np.random.default_rng(count)
    for _ in range(40):
        length, spans = random_spans(rng)
        offsets = np.cumsum([0, *rng.integers(1, 3, len(spans))]).astype(np.int32)
        options = [range(*pair) for pair in pairwise(offsets.tolist())]
        scores = np.array([score for own in options for score in sorted(draw(rng, len(own)), reverse=True)])
        totals = {
            labelled: sum(scores[option] for option in labelled)
            for tree in trees_over(spans)
            for labelled in product(*(options[span] for span in tree))
        }
        ranking = sorted(totals.values(), reverse=True)
        expected = [total for total in ranking[:count] if ranking[0] - total < max_loss]

        ranked = n_best_trees(length, *columns(spans), offsets, scores, count, max_loss)
        found = [tuple(sorted(ranked.options[a:b].tolist())) for a, b in pairwise(ranked.offsets)]
        assert len(set(found)) == len(found) == len(expected)
        np.testing.assert_allclose([totals[tree] for tree in found], expected, atol=1e-9)
        np.testing.assert_allclose(ranked.scores, expected, atol=1e-9)
        assert (np.diff(ranked.scores) <= 0).all()


def test_a_long_sentence_full_of_ties_does_not_make_the_search_explode():
    spans = [(start, end) for start in range(60) for end in range(start + 1, min(start + 4, 61))]
    offsets = np.arange(len(spans) + 1, dtype=np.int32)
    ranked = n_best_trees(60, *columns(spans), offsets, np.ones(len(spans)), 50, np.inf)
    assert len({frozenset(ranked.options[a:b]) for a, b in pairwise(ranked.offsets)}) == 50
    assert set(ranked.scores) == {100}
