import numpy as np
import pytest

from hetconv import (
    ConfidentSelfTraining,
    HetconvError,
    score_dependencies,
    self_train_dependencies,
    train_dependency_parser,
)
from hetconv.parsers.dependency.parser import AssessedParse
from hetconv.self_training.confidence import (
    Accuracy,
    adjusted_scores,
    calibration_error,
    fit_length_penalty,
    most_confident_first,
)
from hetconv.trees.dependency import DependencyTree
from tests.parsers.dependency.support import QUICK, untagged


def chain(length, wrong=0):
    """Each word hangs on the one before it, but for the last `wrong`, which hang on the root."""
    return DependencyTree(words=("w",) * length, heads=(*range(length - wrong), *[0] * wrong))


def test_each_confidence_has_its_own_order():
    parses = [
        AssessedParse(chain(30), -0.1, 1),
        AssessedParse(chain(2), -0.2, 3),
        AssessedParse(chain(9), -1, 2),
    ]
    assert most_confident_first(parses, "score", 0, 0) == [0, 1, 2]
    assert most_confident_first(parses, "score", 0.02, 0) == [1, 0, 2]
    assert most_confident_first(parses, "delta", 0, 0) == [1, 2, 0]
    assert len({tuple(most_confident_first(parses, "random", 0, seed)) for seed in range(9)}) > 1


def test_the_length_penalty_is_the_one_that_makes_scores_tell_accuracy():
    # The parser is as sure of each, but 1% more of a sentence is wrong for each word that it has.
    sizes = [(10, 1), (20, 4), (30, 9)]
    parses = [AssessedParse(chain(length, wrong), 0, 0) for length, wrong in sizes]
    assert fit_length_penalty(parses, [chain(length) for length, _ in sizes]) == pytest.approx(0.03)
    accuracy = Accuracy(np.array([10.0, 20, 30]), np.array([9.0, 16, 21]))
    assert calibration_error(adjusted_scores(parses, 0.03), accuracy) < 0.01


def test_the_share_that_does_best_on_development_trees_is_kept(training, held_out):
    text = list(map(untagged, training[40:80]))
    choice = ConfidentSelfTraining(confidence="delta", percents=(10, 100))
    result = self_train_dependencies([training[:40]], text, QUICK, choice, development=held_out)
    assert [(one.percent, one.sentences) for one in result.attempts] == [(0, 0), (10, 4), (100, 40)]
    best = max(result.attempts, key=lambda one: one.scores.las)
    assert result.percent == best.percent
    assert score_dependencies(held_out, result.parser.parse(held_out)).las == best.scores.las


def test_the_first_parser_is_kept_if_self_training_makes_it_worse(training, held_out):
    start, choice = train_dependency_parser([training], QUICK), ConfidentSelfTraining(percents=(50,))
    result = self_train_dependencies(
        [training[:2]], training[2:6], QUICK, choice, development=held_out, start=start
    )
    assert result.attempts[1].scores.las < result.attempts[0].scores.las
    assert result.parser is start
    assert result.percent == 0


def test_several_shares_need_development_trees(training):
    with pytest.raises(HetconvError, match="needs development trees"):
        self_train_dependencies([training], training, QUICK, ConfidentSelfTraining(percents=(10, 20)))
