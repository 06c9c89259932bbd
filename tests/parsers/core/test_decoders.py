"""The decoders against brute force. Scores come both as small whole numbers, which tie, and as reals."""

from functools import cache
from itertools import pairwise, product

import numpy as np
import pytest

from hetconv.parsers.core.decoding import grammar_chart
from hetconv.parsers.core.decoding.chart import best_trees
from hetconv.parsers.core.decoding.grammar import CLOSE, NO_GRAMMAR, OTHER, SENTENCE
from hetconv.parsers.core.decoding.grammar_chart import Options, build_chart
from hetconv.parsers.core.decoding.hypergraph import best_derivations
from hetconv.parsers.core.decoding.inside_outside import span_marginals
from hetconv.parsers.heads.eisner import best_projective_tree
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


def random_chart(rng, draw, has_grammar):
    """The arguments of `build_chart`, and the score of every tree over its options."""
    length, spans = random_spans(rng)
    labelled = [span for span in spans for _ in range(rng.integers(1, 3))]
    labelled = [labelled[number] for number in rng.permutation(len(labelled))]
    if has_grammar:
        # Phrases may start in any state, even the sentence's.
        states = rng.integers(1, 6)
        next_states = rng.integers(0, states, (states, 4), np.int32)
        rules = draw(rng, (states, 4)).astype(np.float32)
        tags, symbols = rng.integers(1, 4, length, np.int32), rng.integers(1, 4, len(labelled), np.int32)
        first_states = rng.integers(0, states, len(labelled), np.int32)
        options = Options(*columns(labelled), symbols, first_states, draw(rng, len(labelled)))
    else:
        tags, options, next_states, rules = plain_chart(length, labelled, draw(rng, len(labelled)))

    def score(start, end, state, inner):
        """Of the children over `start` to `end`. `inner` has the options within, parents first."""
        total = 0.0
        while start < end:
            symbol, after = tags[start], start + 1
            if inner and labelled[inner[0]][0] == start:
                child, after = inner[0], labelled[inner[0]][1]
                below = [option for option in inner[1:] if labelled[option][0] < after]
                total += options.scores[child] + score(start, after, options.first_states[child], below)
                symbol, inner = options.symbols[child], inner[1 + len(below) :]
            total += float(rules[state, symbol])
            start, state = after, next_states[state, symbol]
        return total + float(rules[state, CLOSE])

    own = [[option for option, its in enumerate(labelled) if its == span] for span in spans]
    totals = {
        tuple(sorted(taken)): score(
            0, length, SENTENCE, sorted(taken, key=lambda option: (labelled[option][0], -labelled[option][1]))
        )
        for tree in trees_over(spans)
        for taken in product(*(own[span] for span in tree))
    }
    return (tags, options, next_states, rules), totals


def plain_chart(length, spans, scores):
    symbols = np.full(len(spans), OTHER, np.int32)
    options = Options(*columns(spans), symbols, NO_GRAMMAR.first_states[symbols], scores)
    return np.full(length, OTHER, np.int32), options, NO_GRAMMAR.next_states, NO_GRAMMAR.log_probabilities


def assert_exact(chart, totals, count, max_loss):
    ranking = sorted(totals.values(), reverse=True)
    expected = [total for total in ranking[:count] if ranking[0] - total < max_loss]
    ranked = best_derivations(build_chart(*chart), count, max_loss)
    found = [tuple(sorted(ranked.options[a:b].tolist())) for a, b in pairwise(ranked.offsets)]
    assert len(set(found)) == len(found) == len(expected)
    np.testing.assert_allclose([totals[tree] for tree in found], expected, atol=1e-9)
    np.testing.assert_allclose(ranked.scores, expected, atol=1e-9)
    assert (np.diff(ranked.scores) <= 0).all()


@with_each_kind_of_score
@pytest.mark.parametrize("has_grammar", [False, True])
def test_n_best_lists_are_exact_ordered_and_free_of_duplicates(draw, has_grammar):
    rng, lengths = np.random.default_rng(0), set()
    for _ in range(120):
        chart, totals = random_chart(rng, draw, has_grammar)
        lengths.add(len(chart[0]))
        for count, max_loss in [(1, np.inf), (7, np.inf), (7000, np.inf), (7000, 1.05)]:
            assert_exact(chart, totals, count, max_loss)
    assert lengths == set(range(1, 7))


def test_a_chart_that_outgrows_its_first_size_gives_the_same_lists(monkeypatch):
    rng = np.random.default_rng(1)
    for number in range(60):
        chart, totals = random_chart(rng, SCORES["real"], has_grammar=number % 3)
        for size in range(1, 40):
            monkeypatch.setattr(grammar_chart, "_FIRST_SIZE", size)
            assert_exact(chart, totals, 10, np.inf)


def test_a_long_sentence_full_of_ties_does_not_make_the_search_explode():
    spans = [(start, end) for start in range(60) for end in range(start + 1, min(start + 4, 61))]
    ranked = best_derivations(build_chart(*plain_chart(60, spans, np.ones(len(spans)))), 50, np.inf)
    assert len({frozenset(ranked.options[a:b]) for a, b in pairwise(ranked.offsets)}) == 50
    assert set(ranked.scores) == {100}


def test_a_large_chart_agrees_with_the_one_best_decoder():
    spans = [(start, end) for start in range(50) for end in range(start + 1, 51)]
    scores = np.random.default_rng(0).normal(size=len(spans))
    chart = build_chart(*plain_chart(50, spans, scores))
    assert len(chart.edges) > 4 * grammar_chart._FIRST_SIZE
    best = np.flatnonzero(best_trees(*columns([(0, 50)]), *columns(spans), scores))
    assert sorted(best_derivations(chart, 1, np.inf).options) == best.tolist()


@pytest.mark.parametrize("scale", [0, 1, 10, 300])
def test_inside_outside_sums_over_every_tree_of_each_sentence_of_a_batch(scale):
    lengths = np.array([3, 1, 5, 2, 4], np.int32)
    sentences = [[(i, k) for i in range(length) for k in range(i + 1, length + 1)] for length in lengths]
    scores = (scale * np.random.default_rng(0).normal(size=sum(map(len, sentences)))).astype(np.float32)
    marginals = np.full_like(scores, np.nan)
    log_totals = span_marginals(lengths, scores, marginals)
    first = 0
    for spans, log_total in zip(sentences, log_totals, strict=True):
        own = slice(first, first := first + len(spans))
        holds = np.array([[span in tree for span in range(len(spans))] for tree in trees_over(spans)], float)
        totals = holds @ scores[own]
        expected = np.logaddexp.reduce(totals)
        assert log_total == pytest.approx(expected, abs=1e-4)
        np.testing.assert_allclose(marginals[own], np.exp(totals - expected) @ holds, atol=1e-4)
