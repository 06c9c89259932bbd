"""Ranks parsed sentences by the parser's confidence (Yu, Elkaref and Bohnet 2015, section 3)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hetconv.evaluate.dependencies import score_dependencies
from hetconv.evaluate.tables import Chart, Table
from hetconv.learn.kernels import Doubles
from hetconv.parsers.dependency.parser import AssessedParse
from hetconv.trees.dependency import DependencyTree

#: The paper's scores lie between 0 and this, in so many bins.
_SCALE, _BINS = 3.0, 100
#: The paper's values of d, and as many below 0: a graph parser need not favour long sentences.
_LENGTH_PENALTIES = np.arange(-10, 11) * 0.005


class Accuracy(NamedTuple):
    """For each sentence, its words, and those with the right head and, if gold has any, relation."""

    words: Doubles
    right: Doubles


def accuracy_of(parses: Sequence[AssessedParse], gold: Sequence[DependencyTree]) -> Accuracy:
    scores = score_dependencies(gold, [parse.tree for parse in parses])
    right = [
        one.right_heads_and_relations if scores.labelled else one.right_heads for one in scores.sentences
    ]
    return Accuracy(np.array([one.words for one in scores.sentences], float), np.array(right, float))


def adjusted_scores(parses: Sequence[AssessedParse], length_penalty: float) -> Doubles:
    """Equation 2. The mean arc score is a log-probability, so its exponential is spread over the bins."""
    scores = _SCALE * np.exp([parse.score for parse in parses])
    adjusted: Doubles = scores - length_penalty * np.array([len(parse.tree) for parse in parses])
    return adjusted


def calibration_error(scores: Doubles, accuracy: Accuracy) -> float:
    """Equation 3: how far each bin's accuracy is from the one that its scores promise."""
    bins = np.clip(scores / _SCALE * _BINS, 0, _BINS - 1).astype(np.int64)
    sentences, words, right = (np.bincount(bins, weights, _BINS) for weights in (None, *accuracy))
    promised = (np.arange(_BINS) + 0.5) / _BINS
    return float(np.sqrt(np.average((promised - right / np.maximum(words, 1)) ** 2, weights=sentences)))


def fit_length_penalty(parses: Sequence[AssessedParse], gold: Sequence[DependencyTree]) -> float:
    """The d with the least calibration error on development sentences."""
    accuracy = accuracy_of(parses, gold)
    return float(
        min(_LENGTH_PENALTIES, key=lambda d: calibration_error(adjusted_scores(parses, d), accuracy))
    )


def most_confident_first(
    parses: Sequence[AssessedParse], confidence: str, length_penalty: float, seed: int
) -> list[int]:
    """The places of the parses, in order of `confidence`: score, delta or random."""
    if confidence == "random":
        values = np.random.default_rng(seed).random(len(parses))
    elif confidence == "score":
        values = adjusted_scores(parses, length_penalty)
    else:
        values = np.array([parse.delta for parse in parses])
    order: list[int] = np.argsort(-values, kind="stable").tolist()
    return order


def accuracy_by_confidence(
    parses: Sequence[AssessedParse], gold: Sequence[DependencyTree], length_penalty: float, seed: int = 0
) -> Table:
    """Figure 1: the accuracy of the most confident tenth of the sentences, of two tenths, and so on."""
    accuracy = accuracy_of(parses, gold)
    orders = {
        "Parse score": most_confident_first(parses, "score", 0, seed),
        "Adjusted score": most_confident_first(parses, "score", length_penalty, seed),
        "Delta": most_confident_first(parses, "delta", 0, seed),
        "Random": most_confident_first(parses, "random", 0, seed),
    }

    def of_first(order: list[int], percent: int) -> float:
        first = order[: max(1, len(order) * percent // 100)]
        return float(100 * accuracy.right[first].sum() / accuracy.words[first].sum())

    rows = tuple(
        (percent, *(of_first(order, percent) for order in orders.values())) for percent in range(10, 101, 10)
    )
    note = (
        f"LAS of {len(parses):,} sentences, with punctuation. Scores are adjusted by d = {length_penalty:g}."
    )
    chart = Chart(x="Most confident (%)", y=tuple(orders), y_title="LAS")
    return Table("Accuracy by confidence", (chart.x, *orders), rows, note, chart)
