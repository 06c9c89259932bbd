"""The jobs that train a dependency parser."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import TYPE_CHECKING, ClassVar

import hetconv
from hetconv.evaluate.dependencies import DependencyScores
from hetconv.parsers.dependency.settings import DependencySettings
from hetconv.progress import Progress
from hetconv.self_training.settings import ConfidentSelfTraining
from hetconv.trees.dependency import DependencyTree, Sentence
from hetconv.workspace.corpus.uploads import Upload, uploaded_dependencies, uploaded_sentences
from hetconv.workspace.jobs.task import Finish, Task
from hetconv.workspace.jobs.tasks.inputs import TrainingData, Treebank, name_of, require_source, trees_of
from hetconv.workspace.jobs.tasks.storing import model_file, storing
from hetconv.workspace.runs.results import Kind
from hetconv.workspace.store.project import Project
from hetconv.workspace.wording import counted

if TYPE_CHECKING:
    from hetconv.evaluate.tables import Table


_Data = TrainingData[DependencyTree]


@dataclass(frozen=True, kw_only=True)
class TrainDependencyParser(Task, kind="train-dependencies"):
    """Train a parser of the first treebank's style, and test it against one without the others."""

    title: ClassVar[str] = "Train a dependency parser"
    has_result: ClassVar[bool] = True
    #: For the name of the parser that it stores.
    treebanks: tuple[Treebank, ...] = (None,)
    settings: DependencySettings = field(default_factory=DependencySettings)
    #: The trees to score on. Without them, the first treebank's last tenth serves if `hold_out`.
    development: Upload | None = None
    hold_out: bool = True

    def check(self, project: Project) -> None:
        require_source(project, self.treebanks)
        self.settings.check_count(len(self.treebanks))

    def run(self, project: Project, progress: Progress) -> Finish:
        from hetconv.convert.scoring import score_dependency_parser
        from hetconv.experiments.columns import systems_table
        from hetconv.parsers.dependency.training import Trainer, check_treebanks

        data = self._data(project, (), progress)
        check_treebanks(data.treebanks, self.settings)
        trainer = Trainer(
            data.treebanks, self.settings.seed, names=data.names, jobs=self.cores, progress=progress
        )
        parser = trainer.train(self.settings)
        if not data.scored:
            return self._finish(data, parser, None, None)
        scores = score_dependency_parser(parser, data.scored, self.cores, progress)
        if len(data.treebanks) == 1:
            return self._finish(data, parser, scores, None)
        alone = trainer.train(self.settings, alone=True)
        baseline = score_dependency_parser(alone, data.scored, self.cores, progress)
        table = systems_table({"baseline": baseline, str(parser.settings.adapt): scores}, self.settings.seed)
        return self._finish(data, parser, scores, table, _without("support", baseline, scores))

    def _data(self, project: Project, text: Sequence[Sentence], progress: Progress) -> _Data:
        from hetconv.convert.scoring import check_unseen

        treebanks = [trees_of(project, treebank) for treebank in self.treebanks]
        names = [name_of(project, treebank) for treebank in self.treebanks]
        if not self.development:
            return _Data(treebanks, names).holding_out(self.hold_out, "treebank", text, progress)
        scored = uploaded_dependencies(project, self.development)
        check_unseen("development", scored, chain(*treebanks, text), progress)
        return _Data(
            treebanks, names, scored, f"the {counted(len(scored), 'tree')} of {self.development.name}"
        )

    def _finish(
        self,
        data: _Data,
        parser: hetconv.DependencyParser,
        scores: DependencyScores | None,
        table: Table | None,
        more: str = "",
        title_ending: str = "",
    ) -> Finish:
        title = f"{data.names[0]}, dependencies"
        summary = f"Trained on {counted(len(data.treebanks[0]), 'tree')} of {data.names[0]}"
        if len(data.names) > 1:
            title += f", {parser.settings.adapt}"
            summary += f", with {' and '.join(data.names[1:])} as support"
        if scores is None:
            summary += f". It is not scored, because {data.about_scored}."
        else:
            summary += f". It has {attachment_scores(scores)} on {data.about_scored}."
        figures = {"uas": scores and scores.uas, "las": scores and scores.las}
        return storing(Kind.PARSER, title + title_ending, summary + more, model_file(parser), figures, table)


@dataclass(frozen=True, kw_only=True)
class SelfTrainDependencyParser(TrainDependencyParser, kind="self-train-dependencies"):
    """Train a parser, parse a text with it, and train another on the most confident parses too."""

    title: ClassVar[str] = "Self-train a dependency parser"
    text: Upload
    self_training: ConfidentSelfTraining = field(default_factory=ConfidentSelfTraining)

    def check(self, project: Project) -> None:
        super().check(project)
        self.self_training.percents_to_try(bool(self.development or self.hold_out))

    def run(self, project: Project, progress: Progress) -> Finish:
        from hetconv.experiments.yu2015 import amounts_table

        text = uploaded_sentences(project, self.text)
        data, confidence = self._data(project, text, progress), self.self_training.confidence
        result = hetconv.self_train_dependencies(
            data.treebanks,
            text,
            self.settings,
            self.self_training,
            development=data.scored,
            names=data.names,
            text_name=self.text.name,
            jobs=self.cores,
            progress=progress,
        )
        before, *tried = result.attempts
        chosen = next(attempt for attempt in result.attempts if attempt.percent == result.percent)
        more = (
            f" Self-trained on {counted(chosen.sentences, 'sentence')} of {self.text.name} "
            f"({chosen.percent:g}%, with the parses chosen by {confidence})."
        )
        if before.scores is None or chosen.scores is None:
            return self._finish(data, result.parser, None, None, more, ", self-trained")
        table = amounts_table({confidence: result.attempts}, self.settings.seed)
        if chosen is before:
            more = f" Self-training on {self.text.name} did not raise that, so the first parser is kept."
            return self._finish(data, result.parser, before.scores, table, more)
        more += _without("them", before.scores, chosen.scores)
        more += " The scored trees also chose the share, so the score may be a little high." * (
            len(tried) > 1
        )
        return self._finish(data, result.parser, chosen.scores, table, more, ", self-trained")


def _without(help: str, before: DependencyScores, after: DependencyScores) -> str:
    """A parser with support is stored even if it is the worse one, so the user has to be told."""
    is_worse = after.uas < before.uas if before.las is None or after.las is None else after.las < before.las
    verdict = f", so its {'UAS' if before.las is None else 'LAS'} has fallen" * is_worse
    return f" Without {help}, it had {attachment_scores(before)}{verdict}."


def attachment_scores(scores: DependencyScores) -> str:
    return f"UAS {scores.uas:.2f}" + ("" if scores.las is None else f" and LAS {scores.las:.2f}")
