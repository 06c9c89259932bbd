"""Self-training of a dependency parser on its most confident parses (Yu, Elkaref and Bohnet 2015)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hetconv.convert.scoring import score_dependency_parser
from hetconv.errors import HetconvError
from hetconv.evaluate.dependencies import DependencyScores, score_dependencies
from hetconv.learn.parallel import run_tasks
from hetconv.parsers.core.provenance import describe_data
from hetconv.parsers.dependency.parser import DependencyParser
from hetconv.parsers.dependency.settings import DependencySettings
from hetconv.parsers.dependency.training import Trainer, Treebanks, check_treebanks, train_dependency_parser
from hetconv.progress import SILENT, Progress
from hetconv.self_training.confidence import fit_length_penalty, most_confident_first
from hetconv.self_training.settings import ConfidentSelfTraining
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
    If none does better than the first parser, that is returned, with a share of 0.
    """
    settings, self_training = settings or DependencySettings(), self_training or ConfidentSelfTraining()
    check_treebanks(treebanks, settings)
    percents = list(dict.fromkeys(self_training.percents_to_try(bool(development))))
    sentences = [sentence for sentence in text if len(sentence) <= _MAX_WORDS]
    if not sentences:
        raise HetconvError(f"The text for self-training has no sentence of up to {_MAX_WORDS} words.")
    start = start or train_dependency_parser(treebanks, settings, names=names, jobs=jobs, progress=progress)
    length_penalty, before = 0.0, Attempt(0, 0, None)
    if development:
        assessed = list(start.assess(development, jobs=jobs, progress=progress))
        length_penalty = fit_length_penalty(assessed, development)
        before = Attempt(0, 0, score_dependencies(development, [parse.tree for parse in assessed]))
    parses = list(start.assess(sentences, jobs=jobs, progress=progress))
    order = most_confident_first(parses, self_training.confidence, length_penalty, settings.seed)

    ranked = [parses[place].tree for place in order]
    retraining = _Retraining(start, treebanks, ranked, development, settings, names, text_name)
    tried: dict[float, Attempt] = {}
    parser = start
    for percent, (attempt, trained) in run_tasks(retraining.run, percents, "Trying shares", jobs, progress):
        tried[percent] = attempt
        if attempt.scores is not None:
            progress.note(f"With {percent:g}% of the text, development accuracy is {_accuracy(attempt):.2f}.")
        # On a cluster, they finish in any order. Of equals, the first in `percents` is kept.
        best = max((tried[one] for one in percents if one in tried), key=_accuracy)
        if best is attempt:
            parser = trained
    if development and _accuracy(best) <= _accuracy(before):
        best, parser = before, start
        progress.note(f"Self-training did not help, so the first parser is kept, at {_accuracy(best):.2f}.")
    return SelfTrained(parser, best.percent, length_penalty, (before, *(tried[one] for one in percents)))


@dataclass(frozen=True)
class _Retraining:
    start: DependencyParser
    treebanks: Treebanks
    #: The parses of the text, the most confident first.
    ranked: Sequence[DependencyTree]
    development: Sequence[DependencyTree]
    settings: DependencySettings
    names: Sequence[str]
    text_name: str

    def run(self, percent: float, jobs: int | None, progress: Progress) -> tuple[Attempt, DependencyParser]:
        added = self.ranked[: max(1, int(np.ceil(len(self.ranked) * percent / 100)))]
        extended = [[*self.treebanks[0], *added], *self.treebanks[1:]]
        trainer = Trainer(
            extended, tag_layer=self.start.tag_layer, names=self.names, jobs=jobs, progress=progress
        )
        trained_on = (*self.start.trained_on, describe_data("self-training text", self.text_name, added))
        parser = replace(trainer.train(self.settings), trained_on=trained_on)
        scores = score_dependency_parser(parser, self.development, jobs, SILENT) if self.development else None
        return Attempt(percent, len(added), scores), parser


def _accuracy(attempt: Attempt) -> float:
    scores = attempt.scores
    return 0.0 if scores is None else scores.uas if scores.las is None else scores.las
