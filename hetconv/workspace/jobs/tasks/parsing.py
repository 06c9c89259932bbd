"""The jobs that train a phrase parser, and the one that uses a parser of any kind."""

from __future__ import annotations

import io
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field
from typing import ClassVar

import hetconv
from hetconv.errors import HetconvError
from hetconv.evaluate.parameters import COLLINS
from hetconv.evaluate.word_sets import is_graph
from hetconv.formats.format import WriteOptions
from hetconv.parsers.settings import ParserSettings
from hetconv.progress import Progress
from hetconv.self_training.settings import SelfTraining
from hetconv.trees.dependency import Sentence
from hetconv.trees.phrase import Tree
from hetconv.workspace.corpus.sentences import StoredSource
from hetconv.workspace.corpus.treebanks import Role, require_treebanks, target_trees, treebank_name
from hetconv.workspace.corpus.uploads import RAW, Upload, uploaded_sentences
from hetconv.workspace.exchange.exports import ExportOptions, training_trees
from hetconv.workspace.jobs.task import Finish, Task
from hetconv.workspace.jobs.tasks import new_run
from hetconv.workspace.jobs.tasks.inputs import TrainingData
from hetconv.workspace.jobs.tasks.storing import model_file, storing
from hetconv.workspace.overview import overview
from hetconv.workspace.project_kind import PARSING, kind_of
from hetconv.workspace.runs import model_for
from hetconv.workspace.runs.results import (
    BRACKETS,
    CONLLU,
    EXPORT,
    MODEL,
    Kind,
    Result,
    list_results,
    result_file,
)
from hetconv.workspace.store.project import Project
from hetconv.workspace.wording import counted

_Data = TrainingData[Tree]


@dataclass(frozen=True, kw_only=True)
class TrainParser(Task, kind="train"):
    """Train a parser on the target and the project's trees. `settings.weights` are theirs, in that order."""

    title: ClassVar[str] = "Train a parser"
    has_result: ClassVar[bool] = True
    settings: ParserSettings = field(default_factory=ParserSettings)
    #: Whether to add the project's trees, but for the rejected ones. They are pruned as in an export.
    add_converted: bool = True
    keep_percent: float = 100
    #: Whether the target's last tenth is left out of training, to score the parser on.
    hold_out: bool = True

    def check(self, project: Project) -> None:
        ExportOptions(keep_percent=self.keep_percent)
        if not kind_of(project).needs_target and not overview(project).target_trees:
            raise HetconvError("This project has no target. To learn from its trees, retrain on corrections.")
        require_treebanks(project, Role.TARGET)
        if self.add_converted and not overview(project).converted:
            raise HetconvError("Convert the source first, or train on the target alone.")

    def run(self, project: Project, progress: Progress) -> Finish:
        data = self._data(project, (), progress)
        return self._finish(data, self._train(data, progress), "", progress)

    def _data(self, project: Project, text: Sequence[Sentence], progress: Progress) -> _Data:
        from hetconv.convert.scoring import with_words

        target = with_words(target_trees(project))
        added: list[Sequence[Tree]] = (
            [training_trees(project, self.keep_percent)] if self.add_converted else []
        )
        if added and not added[0]:
            raise HetconvError("Every converted tree is rejected. Train on the target alone.")
        names = [treebank_name(project, Role.TARGET), *(["converted source"] * len(added))]
        return _Data([target, *added], names).holding_out(self.hold_out, "target", text, progress)

    def _train(self, data: _Data, progress: Progress) -> hetconv.PhraseParser:
        return hetconv.train_parser(
            data.treebanks, self.settings, names=data.names, jobs=self.cores, progress=progress
        )

    def _f1(self, data: _Data, parser: hetconv.PhraseParser, progress: Progress) -> float | None:
        from hetconv.convert.scoring import score_parser

        return score_parser(parser, data.scored, COLLINS, self.cores, progress).f1 if data.scored else None

    def _finish(
        self,
        data: _Data,
        parser: hetconv.PhraseParser,
        more: str,
        progress: Progress,
        is_self_trained: bool = False,
    ) -> Finish:
        """`more` tells of self-training."""
        title, summary = "Target alone", f"Trained on {counted(len(data.treebanks[0]), 'target tree')}"
        if self.add_converted:
            first, second = self.settings.weights or (1, 1)
            title = f"{first / second:g} × target + converted"
            title += f" (top {self.keep_percent:g}%)" * (self.keep_percent < 100)
            summary += f" and {counted(len(data.treebanks[1]), 'converted tree')}"
        title += ", reranked" * self.settings.rerank + ", self-trained" * is_self_trained
        f1 = self._f1(data, parser, progress)
        if f1 is None:
            summary += f". It is not scored, because {data.about_scored}."
        else:
            summary += f". F1 is {f1:.2f} on the target's last {counted(len(data.scored), 'tree')}."
            summary += " The converter has seen those, so this may be a little high." * self.add_converted
        return storing_parser(parser, title, summary + more, f1)


@dataclass(frozen=True, kw_only=True)
class SelfTrain(TrainParser, kind="self-train"):
    """Train a parser, parse a text with it, and train another on those parses too."""

    title: ClassVar[str] = "Self-train a parser"
    text: Upload
    self_training: SelfTraining = field(default_factory=SelfTraining)

    def run(self, project: Project, progress: Progress) -> Finish:
        from hetconv.self_training.phrases import self_train, usable_sentences

        sentences = usable_sentences(uploaded_sentences(project, self.text), self.self_training)
        data = self._data(project, sentences, progress)
        first = self._train(data, progress)
        parser = self_train(
            data.treebanks,
            sentences,
            self.settings,
            self.self_training,
            development=data.scored,
            names=data.names,
            text_name=self.text.name,
            start=first,
            jobs=self.cores,
            progress=progress,
        )
        if parser is first:
            more = f" Self-training on {self.text.name} did not raise that, so the first parser is kept."
            return self._finish(data, first, more, progress)
        more = f" Self-trained on {counted(len(sentences), 'sentence')} of {self.text.name}"
        before = self._f1(data, first, progress)
        more += "." if before is None else f"; before that, F1 was {before:.2f}."
        return self._finish(data, parser, more, progress, is_self_trained=True)


@dataclass(frozen=True, kw_only=True)
class ParseFile(Task, kind="parse"):
    """Parse an uploaded file with a stored parser."""

    title: ClassVar[str] = "Parse a file"
    has_result: ClassVar[bool] = True
    #: The id of its result.
    parser: int
    text: Upload
    pretty: bool = False

    def check(self, project: Project) -> None:
        stored_parser(project, self.parser)

    def run(self, project: Project, progress: Progress) -> Finish:
        from hetconv.transfer.saved_parsers import AnyParse, cut_for, load_parser, write_parses

        stored, sentences = stored_parser(project, self.parser), uploaded_sentences(project, self.text)
        parser, trees = load_parser(io.BytesIO(result_file(project, stored.id, MODEL))), io.StringIO()
        if self.text.text_kind == RAW:
            sentences = list(cut_for(parser, sentences))
        found: Iterable[Sequence[AnyParse]] = parser.n_best(sentences, 1, jobs=self.cores, progress=progress)
        lists = list(found)
        suffix, options = BRACKETS if stored.is_phrase_parser else CONLLU, WriteOptions(pretty=self.pretty)
        if any(isinstance(best.tree, Tree) and is_graph(best.tree) for best, *_ in lists):
            # Brackets would lose the gaps and the edge labels.
            suffix, options = EXPORT, WriteOptions(path=f"parsed{EXPORT}")
        write_parses(parser, lists, trees, options)
        summary = f"Parsed {counted(len(sentences), 'sentence')} with parser {stored.id} ({stored.title})."
        files = {suffix: trees.getvalue().encode()}
        made_from = {"parser": stored.id, "text": asdict(self.text)}
        return storing(Kind.PARSED, self.text.name, summary, files, made_from)


@dataclass(frozen=True, kw_only=True)
class ParseSource(Task, kind="parse-source"):
    """Make a run with a stored phrase parser, in a project whose source is a text."""

    title: ClassVar[str] = "Parse the project's text"
    #: The id of its result.
    parser: int

    def check(self, project: Project) -> None:
        if kind_of(project) is not PARSING:
            raise HetconvError("This project has no text to parse. Parse a file, and open that for review.")
        if not stored_parser(project, self.parser).is_phrase_parser:
            raise HetconvError(f"Parser {self.parser} is a dependency parser. Choose a phrase parser.")

    def run(self, project: Project, progress: Progress) -> Finish:
        from hetconv.workspace.runs.models import ParserModel

        model = model_for(project, result_file(project, self.parser, MODEL))
        return new_run.write_run(
            project, self, StoredSource(project), model, ParserModel.selection, 0, progress
        )


def stored_parser(project: Project, parser: int) -> Result:
    for result in list_results(project, Kind.PARSER):
        if result.id == parser:
            return result
    raise HetconvError(f"There is no parser {parser}. Choose another, or train one.")


def storing_parser(parser: hetconv.PhraseParser, title: str, summary: str, f1: float | None) -> Finish:
    return storing(Kind.PARSER, title, summary, model_file(parser), {"f1": f1})
