"""The convert-and-retrain loop. Where the development scores are scripted, all else is real."""

import io
from dataclasses import replace
from types import SimpleNamespace

import pytest

from hetconv import Converter, Selection, Settings, train_converter
from hetconv.convert import nbest
from tests.convert.support import Notes, assert_well_formed, f1

SHORT_LISTS = Selection(n_best=5)


@pytest.mark.parametrize(("size", "held_out"), [(1, 0), (9, 0), (10, 1), (29, 2), (200, 20)])
def test_the_last_tenth_is_held_out(size, held_out):
    training, development = nbest.hold_out(range(size))
    assert ([*training, *development], len(development)) == ([*range(size)], held_out)


def test_selection_by_the_source_beats_the_parser_alone(sample, nbest_converter):
    chosen = nbest_converter.convert(sample.source)
    alone = nbest_converter.convert(sample.source, Selection(lambda_=1), agreement=True)
    assert_well_formed(chosen, sample.source)
    assert 60 < f1(sample.gold, alone) < f1(sample.gold, chosen) - 3
    assert 50 < max(one.rank for one in chosen) <= 200
    for best, one in zip(alone, chosen, strict=True):
        assert one.tree == best.tree if one.rank == 1 else one.agreement > best.agreement
    assert nbest_converter.round_scores == ()


@pytest.fixture
def trainings(monkeypatch):
    """Records the trees of each parser that is trained, and the converters before and after."""
    calls, train = [], nbest._with_parser

    def recorded(converter, trees, *others):
        calls.append(SimpleNamespace(before=converter, trees=trees, after=train(converter, trees, *others)))
        return calls[-1].after

    monkeypatch.setattr(nbest, "_with_parser", recorded)
    return calls


@pytest.mark.parametrize(
    ("limit", "scores", "winner"),
    [
        pytest.param(2, [70, 71, 72], 2, id="the limit"),
        pytest.param(9, [70, 72, 71], 1, id="a fall"),
        pytest.param(9, [70, 70], 0, id="a tie"),
        pytest.param(1, [70, 60], 0, id="a fall at the limit"),
        pytest.param(9, [64], 0, id="worse than the first parser"),
    ],
)
def test_the_loop_gives_the_converter_whose_trees_trained_the_best_parser(
    sample, nbest_converter, trainings, monkeypatch, limit, scores, winner
):
    source, target, judged = sample.source[:6], sample.target[:20], []

    def scripted(model, gold, jobs):
        assert gold == target[18:]
        judged.append(model)
        return [65, *scores][len(judged) - 1]

    monkeypatch.setattr(nbest, "_f1", scripted)
    first = replace(nbest_converter, settings=Settings(method="nbest", rounds=limit, steps=3))
    result = nbest.convert_and_retrain(first, source, target, SHORT_LISTS)
    assert result.round_scores == tuple(scores)
    assert result.phrase_model is trainings[winner].before.phrase_model
    assert judged == [first.phrase_model, *(one.after.phrase_model for one in trainings)]
    assert [one.before for one in trainings] == [first, *(one.after for one in trainings[:-1])]
    for one in trainings:
        converted = one.before.convert(source, SHORT_LISTS)
        assert one.trees == [*target[:18], *(conversion.tree for conversion in converted)]


@pytest.mark.parametrize(("rounds", "size", "trained_on"), [(0, 20, 18), (5, 9, 9)])
def test_nothing_is_retrained_without_rounds_or_development_trees(
    sample, trainings, rounds, size, trained_on
):
    settings = Settings(method="nbest", rounds=rounds, steps=3)
    assert train_converter(sample.source[:6], sample.target[:size], settings).round_scores == ()
    assert [tuple(one.trees) for one in trainings] == [sample.target[:trained_on]]


def test_a_whole_run_tells_its_scores_is_the_same_on_any_cores_and_comes_back_from_its_file(sample):
    source, notes, files = sample.source[:4], Notes(), [io.BytesIO(), io.BytesIO()]
    settings = Settings(method="nbest", rounds=1, steps=8, head_table="english")
    for jobs, file in enumerate(files, 1):
        converter = train_converter(
            source, sample.target[:20], settings, selection=SHORT_LISTS, jobs=jobs, progress=notes
        )
        converter.save(file)
    assert files[0].getvalue() == files[1].getvalue()
    assert len(converter.round_scores) == 2
    assert all(0 < score <= 100 and notes.mention(f"{score:.2f}") for score in converter.round_scores)
    loaded = Converter.load(files[0])
    assert (loaded.settings, loaded.round_scores) == (settings, converter.round_scores)
    assert loaded.style.head_table == "english"
    assert loaded.convert(source) == converter.convert(source)
