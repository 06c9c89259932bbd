"""The jobs that make a parser for a new language from a related one's treebank, and that measure it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import ClassVar

import hetconv
from hetconv.errors import HetconvError
from hetconv.experiments.driver import choose_tables
from hetconv.experiments.settings import transfer_lacks
from hetconv.progress import Progress
from hetconv.transfer.settings import TransferSettings
from hetconv.workspace.corpus.uploads import (
    Upload,
    uploaded_dependencies,
    uploaded_sentences,
    uploaded_text,
    uploaded_treebank,
)
from hetconv.workspace.exchange.exports import corrected_source
from hetconv.workspace.jobs.task import Finish, Task
from hetconv.workspace.jobs.tasks import inputs
from hetconv.workspace.jobs.tasks.storing import model_file, storing, storing_tables
from hetconv.workspace.runs.results import Kind
from hetconv.workspace.store.project import Project
from hetconv.workspace.wording import counted

#: A parser's result has this file if its glosses were learnt from a parallel text.
GLOSSES = ".glosses.tsv"
#: The end of the summary of such a parser. Stored ones are known by it, so it keeps its wording.
NO_TAGGER = "It has no tagger of the new language, so give it tagged sentences."


@dataclass(frozen=True, kw_only=True)
class TransferParser(Task, kind="transfer"):
    """Train a parser for the new language, and self-train it if there are texts. ParseFile can use it."""

    title: ClassVar[str] = "Transfer a parser"
    has_result: ClassVar[bool] = True
    #: An upload may also have phrase trees.
    treebank: inputs.Treebank = None
    settings: TransferSettings = field(default_factory=TransferSettings)
    #: These two are as in TransferData.
    like: Upload | None = None
    tagged: Upload | None = None
    #: A table of glosses, or else two raw texts: the treebank's language, then the new one.
    glosses: Upload | None = None
    parallel: tuple[Upload, ...] = ()
    #: To self-train on. Raw text is tokenised, unless its kind is given.
    texts: tuple[Upload, ...] = ()
    #: Trees of the new language to score on.
    test: Upload | None = None

    def check(self, project: Project) -> None:
        inputs.require_source(project, [self.treebank])
        if len(self.parallel) not in (0, 2):
            raise HetconvError("A parallel text is two files: the treebank's language, and the new one.")
        if self.glosses and self.parallel:
            raise HetconvError("Give a table of glosses or a parallel text, not both.")
        self.settings.check_glosses(bool(self.glosses or self.parallel))

    def run(self, project: Project, progress: Progress) -> Finish:
        from hetconv.transfer.glosses import format_glosses
        from hetconv.transfer.scoring import Scorer
        from hetconv.transfer.training import checked_settings, transfer_parser

        test, data = uploaded_treebank(project, self.test), self._data(project, progress)
        settings = checked_settings(data, self.settings)
        scorer = Scorer(test, settings, self.cores, progress, [*data.treebank, *data.text]) if test else None
        parser = transfer_parser(data, settings, jobs=self.cores, progress=progress)

        summary = f"A {settings.parser} parser from {counted(len(data.treebank), 'tree')} of {data.name}"
        if parser.self_trained_on:
            summary += f" and {counted(parser.self_trained_on, 'sentence')} of the new language"
        summary += "."
        if parser.settings.rewrites:
            summary += f" Rewrites: {', '.join(parser.settings.rewrites)}."
        figures: dict[str, float | None] = dict.fromkeys(("f1",) if parser.phrase else ("uas", "las"))
        if scorer and self.test:
            system = scorer.score(parser)
            scores = dict(zip(scorer.columns, system.figures, strict=True))
            figures = {name: scores[name.upper()] for name in figures}
            summary += f" Its {scorer.columns[0]} is {system.merit:.2f} on {self.test.name}."
        if parser.reader.borrows_tagger:
            summary += f" {NO_TAGGER}"
        files = model_file(parser)
        if self.parallel:
            files[GLOSSES] = format_glosses(data.glosses).encode()
        return storing(Kind.PARSER, f"{data.name} via {parser.route}", summary, files, figures)

    def _data(self, project: Project, progress: Progress) -> hetconv.TransferData:
        from hetconv.transfer.tokenising import tokenised

        treebank = uploaded_treebank(project, self.treebank) if self.treebank else corrected_source(project)
        like, tagged = uploaded_dependencies(project, self.like), uploaded_sentences(project, self.tagged)
        text = []
        for upload in self.texts:
            sentences = uploaded_sentences(project, upload)
            text += sentences if upload.text_kind else tokenised(sentences)
        glosses = hetconv.read_glosses(uploaded_text(project, self.glosses)) if self.glosses else {}
        if self.parallel:
            old, new = (uploaded_text(project, upload) for upload in self.parallel)
            glosses = hetconv.learn_glosses(old, new, progress=progress)
        name = inputs.name_of(project, self.treebank)
        return hetconv.TransferData(
            treebank=treebank, name=name, like=like, tagged=tagged, glosses=glosses, text=text
        )


@dataclass(frozen=True, kw_only=True)
class TransferTables(TransferParser, kind="transfer-tables"):
    """Compare the routes on `test`, and with `curve` say how many hand-made trees the best is worth."""

    title: ClassVar[str] = "Measure a transfer"
    #: These three are as in `transfer_tables`.
    tables: tuple[str, ...] = ()
    curve: Upload | None = None
    sizes: tuple[int, ...] = ()

    def check(self, project: Project) -> None:
        super().check(project)
        if not self.test:
            raise HetconvError("Give trees of the new language to score on.")
        choose_tables(transfer_lacks(has_text=bool(self.texts), has_curve=bool(self.curve)), self.tables)

    def run(self, project: Project, progress: Progress) -> Finish:
        test, curve = uploaded_treebank(project, self.test), uploaded_treebank(project, self.curve)
        tables = hetconv.transfer_tables(
            self._data(project, progress),
            test,
            self.settings,
            tables=self.tables,
            curve=curve,
            sizes=self.sizes,
            jobs=self.cores,
            progress=progress,
        )
        return storing_tables(Kind.TABLE, [table for _, table in tables], is_transfer=True)
