"""Reselecting from shortlists must give exactly what converting gives."""

import numpy as np
import pytest
from hypothesis import given, strategies as st

from hetconv import Selection, Settings, train_converter
from hetconv.convert.selection import list_probabilities, select
from hetconv.convert.shortlists import Shortlists, pareto_front

LAMBDAS = (0, 0.05, 1)


@pytest.fixture
def flat_converter(sample):
    """Its candidates tie, so its single best tree need not head its list."""
    return train_converter(sample.source[:30], sample.target[:40], Settings(method="flat"))


@pytest.fixture
def unsure_converter(sample):
    """With the whole target, the best tree hardly ever has a rival that agrees more with the source."""
    return train_converter(sample.source, sample.target[:15])


@pytest.mark.parametrize("name", ["unsure_converter", "nbest_converter", "flat_converter"])
def test_every_setting_gives_the_conversions_of_convert(request, sample, name):
    converter, source = (
        request.getfixturevalue(name),
        sample.source[: 14 if name == "nbest_converter" else 50],
    )
    found = list(converter.shortlists(source, 20))
    lists, candidates = Shortlists.of(found), [one for shortlist in found for one in shortlist.candidates]
    assert len(source) < len(candidates) < len(lists.scores)
    assert [candidates[number] for number in lists.choose([0], 1)[0]] == converter.convert(
        source, Selection(lambda_=0, n_best=1), agreement=True
    )
    for n_best in (4, 20):
        for lambda_, chosen in zip(LAMBDAS, lists.choose(LAMBDAS, n_best), strict=True):
            expected = converter.convert(source, Selection(lambda_=lambda_, n_best=n_best), agreement=True)
            assert [candidates[number] for number in chosen] == expected
            assert lists.ranks_of(chosen).tolist() == [one.rank for one in expected]


CANDIDATE = st.tuples(st.sampled_from([0, 0.01, 0.7, 3, 900]), st.sampled_from([0, 0.25, 0.5, 0.75, 1]))


@given(st.lists(st.lists(CANDIDATE, min_size=1, max_size=7), min_size=1, max_size=4), st.integers(1, 8))
def test_dropping_the_other_candidates_changes_no_choice_even_with_ties(drawn, n_best):
    def arrays(length):
        scores = np.concatenate(
            [-np.cumsum([loss for loss, _ in one[:length]], dtype=float) for one in drawn]
        )
        agreements = np.array([agreement for one in drawn for _, agreement in one[:length]], float)
        return scores, agreements, np.cumsum([0, *(len(one[:length]) for one in drawn)], dtype=np.int32)

    scores, agreements, offsets = arrays(None)
    places = pareto_front(agreements, offsets)
    firsts = np.searchsorted(places, offsets)
    ranks = places - np.repeat(offsets[:-1], np.diff(firsts)) + 1
    lists = Shortlists(scores, offsets, np.zeros(len(drawn)), firsts, ranks, agreements[places])

    scores, agreements, offsets = arrays(n_best)
    for lambda_, chosen in zip(LAMBDAS, lists.choose(LAMBDAS, n_best), strict=True):
        expected = (
            select(list_probabilities(scores, offsets), agreements, offsets, lambda_) - offsets[:-1] + 1
        )
        assert lists.ranks_of(chosen).tolist() == expected.tolist()
