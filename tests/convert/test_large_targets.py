"""A target of more words than are learned from at once. The limit is lowered to fit the sample."""

import io

import numpy as np
import pytest

from hetconv import Settings, score_brackets, train_converter
from hetconv.convert import back_translation, training
from hetconv.parsers.core import treebank


@pytest.fixture
def low_limits(monkeypatch):
    monkeypatch.setattr(treebank, "MOST_WORDS_AT_ONCE", 800)
    monkeypatch.setattr(training, "MOST_WORDS_AT_ONCE", 800)
    monkeypatch.setattr(treebank, "_PART_WORDS", 400)
    monkeypatch.setattr(training, "_CALIBRATION_WORDS", 400)
    monkeypatch.setattr(training, "_SAMPLED_BLOCK", 5)


def test_training_in_parts_is_as_good_and_the_same_on_any_cores(sample, converter, low_limits):
    def f1(model):
        return score_brackets(sample.gold, [one.tree for one in model.convert(sample.source)]).f1

    assert len(treebank.training_parts(treebank.encode_trees(sample.target).corpus)) > 2
    files = io.BytesIO(), io.BytesIO()
    for jobs, file in enumerate(files, 1):
        in_parts = train_converter(sample.source, sample.target, Settings(rounds=2), jobs=jobs)
        in_parts.save(file)
    assert files[0].getvalue() == files[1].getvalue()
    assert f1(in_parts) > f1(converter) - 2


def test_a_target_gets_the_same_dependencies_in_parts(sample, converter, request):
    reader = back_translation.Reader(converter.style, converter.relation_labeller)
    target = treebank.encode_trees(sample.target)
    (whole,) = back_translation.read_target(reader, target, 1, np.random.default_rng(0), 1)
    request.getfixturevalue("low_limits")
    (in_parts,) = back_translation.read_target(reader, target, 1, np.random.default_rng(0), 1)
    for name, column in whole.columns.items():
        assert in_parts.columns[name].tolist() == column.tolist()
