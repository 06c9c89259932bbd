"""Self-training of a dependency parser on its most confident parses (Yu, Elkaref and Bohnet 2015)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hetconv.adapt.confidence import fit_length_penalty, most_confident_first
from hetconv.adapt.settings import ConfidentSelfTraining
from hetconv.errors import HetconvError
from hetconv.evaluate.dependencies import DependencyScores, score_dependencies
from hetconv.parsers.dependency.parser import DependencyParser
from hetconv.parsers.dependency.settings import DependencySettings
from hetconv.parsers.dependency.training import Trainer, Treebanks, train_dependency_parser
from hetconv.parsers.provenance import describe_data
from hetconv.progress import SILENT, Progress
from hetconv.trees.dependency import DependencyTree, Sentence

#: The paper's limit.
_MAX_WORDS = 500


class Attempt(NamedTuple):
    percent: float
    sentences: int
    #: On the development trees, if there are any.
    scores: DependencyScores | None


@dataclass(frozen=True)
class SelfTrained:
    parser: DependencyParser
    #: The share of the text that the parser learnt from.
    percent: float
    #: d, by which the parse score is adjusted for length.
    length_penalty: float
    #: The parser before self-training, at 0 percent, and then every share that was tried.
    attempts: tuple[Attempt, ...]


def self_train_dependencies(
    treebanks: Treebanks,
    text: Iterable[Sentence],
    settings: DependencySettings | None = None,
    self_training: ConfidentSelfTraining | None = None,
    *,
    development: Sequence[DependencyTree] = (),
    names: Sequence[str] = (),
    text_name: str = "",
    start: DependencyParser | None = None,
    jobs: int | None = None,
    progress: Progress = SILENT,
) -> SelfTrained:
    """Parse the text, add the most confident parses to the first treebank, and train again.

    `development` holds trees of the text's domain. With them d is fitted, and the best share is kept.
    """
    settings, self_training = settings or DependencySettings(), self_training or ConfidentSelfTraining()
    percents = self_training.percents_to_try(bool(development))
    sentences = [sentence for sentence in text if len(sentence) <= _MAX_WORDS]
    if not sentences:
        raise HetconvError(f"The text for self-training has no sentence of up to {_MAX_WORDS} words.")
    start = start or train_dependency_parser(treebanks, settings, names=names, jobs=jobs, progress=progress)
    length_penalty, attempts = 0.0, [Attempt(0, 0, None)]
    if development:
        assessed = list(start.assess(development, jobs=jobs, progress=progress))
        length_penalty = fit_length_penalty(assessed, development)
        attempts = [Attempt(0, 0, score_dependencies(development, [parse.tree for parse in assessed]))]
    parses = list(start.assess(sentences, jobs=jobs, progress=progress))
    order = most_confident_first(parses, self_training.confidence, length_penalty, settings.seed)

    best: tuple[float, float, DependencyParser] | None = None
    for percent in percents:
        added = [parses[place].tree for place in order[: max(1, int(np.ceil(len(order) * percent / 100)))]]
        extended = [[*treebanks[0], *added], *treebanks[1:]]
        trainer = Trainer(extended, tag_layer=start.tag_layer, names=names, jobs=jobs, progress=progress)
        trained_on = (*start.trained_on, describe_data("self-training text", text_name, added))
        parser = replace(trainer.train(settings), trained_on=trained_on)
        scores = (
            score_dependencies(development, parser.parse(development, jobs=jobs)) if development else None
        )
        attempts.append(Attempt(percent, len(added), scores))
        if scores is not None:
            progress.note(f"With {percent:g}% of the text, development accuracy is {_accuracy(scores):.2f}.")
        if best is None or _accuracy(scores) > best[0]:
            best = _accuracy(scores), percent, parser
    assert best is not None
    if best[0] < _accuracy(attempts[0].scores):
        progress.note(
            f"Self-training did not help: without it, accuracy is {_accuracy(attempts[0].scores):.2f}."
        )
    return SelfTrained(best[2], best[1], length_penalty, tuple(attempts))


def _accuracy(scores: DependencyScores | None) -> float:
    return 0.0 if scores is None else scores.uas if scores.las is None else scores.las
