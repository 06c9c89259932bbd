"""Candidate spans and flat trees against their definitions."""

from itertools import combinations

import pytest
from hypothesis import example, given, strategies as st

from hetconv.parsers.constituency.flat_labeller import train_flat_labeller
from hetconv.parsers.core import spans
from hetconv.parsers.core.decoding.decode import decode
from hetconv.parsers.core.phrase_nodes import Phrases
from tests.parsers.support import any_sentence, corpus_of, is_below, spans_by_sentence

batches = st.lists(any_sentence(14), min_size=1, max_size=3)
STAR = (("a",) * 40, (0, *[1] * 39))
CHAIN = (("a",) * 60, tuple(range(60)))


def tops_and_leaks(words, heads, start, end):
    """All the tops, those of them that are not punctuation, and the leaks, counted from 0."""
    inside = set(range(start, end))
    tops = {word for word in inside if heads[word] - 1 not in inside}
    real = {word for word in range(len(words)) if words[word] != ","}
    return tops, tops & real, {word for word in real - inside if heads[word] - 1 in inside - tops}


def is_candidate(words, heads, start, end):
    if end - start <= spans._SHORT or end - start == len(words):
        return True
    tops, real_tops, leaks = tops_and_leaks(words, heads, start, end)
    few_faults = len(real_tops) + len(leaks) <= spans._MAX_FAULTS
    siblings = not leaks and len({heads[top] for top in real_tops}) <= 1
    return len(tops) <= spans._MAX_SIBLINGS and (few_faults or siblings)


@given(batches)
@example([STAR, CHAIN])
def test_candidates_are_the_spans_that_the_definition_allows(sentences):
    corpus = corpus_of(sentences)
    assert spans_by_sentence(corpus, *spans.candidate_spans(corpus)[:2]) == [
        [span for span in combinations(range(len(words) + 1), 2) if is_candidate(words, heads, *span)]
        for words, heads in sentences
    ]


@given(any_sentence())
def test_a_span_is_described_by_its_head_tops_and_leaks(sentence):
    corpus = corpus_of([sentence])
    origin = corpus.starts[0]
    for span in spans.describe_spans(corpus, *spans.candidate_spans(corpus)[:2]):
        start, end = span["first"] - origin, span["last"] + 1 - origin
        tops, real_tops, leaks = tops_and_leaks(*sentence, start, end)
        assert span["head"] - origin == min(real_tops or tops)
        assert (span["tops"], span["leaks"]) == (min(len(real_tops), 4), min(len(leaks), 3))


def flat_trees(sentences):
    """By a labeller that has seen "a" head an A and, more often, "b" head a B."""
    known = corpus_of([(("a", "c"), (0, 1)), (("b", "c"), (0, 1)), (("c", "b"), (2, 0))])
    phrases = Phrases.of_brackets(known, [[(0, 2, "A-SBJ"), (0, 2, "X")], [(0, 2, "B")], [(0, 2, "B")]])
    labeller, corpus = train_flat_labeller(known, phrases), corpus_of(sentences)
    return decode(corpus, labeller.score(corpus), labeller.chains).parses.phrases.brackets(corpus)


@given(batches)
def test_a_flat_tree_has_the_unbroken_descendants_of_each_head_as_a_phrase(sentences):
    for (_, heads), brackets in zip(sentences, flat_trees(sentences), strict=True):
        expected = {(0, len(heads))}
        for word in range(1, len(heads) + 1):
            others = [other for other in range(1, len(heads) + 1) if not is_below(other, word, heads)]
            start = max((other for other in others if other < word), default=0)
            end = min((other - 1 for other in others if other > word), default=len(heads))
            if end - start > 1:
                expected.add((start, end))
        assert sorted(bracket[:2] for bracket in brackets) == sorted(expected)


@pytest.mark.parametrize(("head", "label"), [("a", "A"), ("b", "B"), ("unseen", "B")])
def test_a_flat_phrase_takes_the_commonest_category_of_its_head_tag(head, label):
    assert flat_trees([(("c", head, "c"), (2, 0, 2))]) == [[(0, 3, label)]]
