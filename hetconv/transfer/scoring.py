"""Scores transferred parsers on trees of the new language, with given tags and with punctuation."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from hetconv.convert.scoring import check_unseen
from hetconv.errors import HetconvError
from hetconv.evaluate.brackets import score_brackets
from hetconv.evaluate.dependencies import DependencyScores, score_dependencies
from hetconv.evaluate.parameters import Parameters
from hetconv.evaluate.tables import Chart, Table
from hetconv.progress import Progress
from hetconv.transfer.flat import flat_tree
from hetconv.transfer.learners import AnyTrees
from hetconv.transfer.parser import TransferredParser
from hetconv.transfer.settings import TransferSettings
from hetconv.transfer.tags import decoded, find_tag_set, settled, tag_set_of
from hetconv.trees.any_tree import sentence_of
from hetconv.trees.dependency import DependencyTree, Sentence
from hetconv.trees.phrase import Tree

_SHORT = 40
_COLUMNS = {
    "phrase": ("F1", f"F1 up to {_SHORT} words", "Precision", "Recall"),
    "dependency": ("UAS", f"UAS up to {_SHORT} words", "LAS"),
}


class System(NamedTuple):
    name: str
    #: One for each of the scorer's columns. Systems are compared by the first.
    figures: tuple[float | None, ...]

    @property
    def merit(self) -> float:
        return self.figures[0] or 0.0


class Scorer:
    """A phrase parser is scored against the flat trees of a test that has dependencies."""

    def __init__(
        self,
        test: AnyTrees,
        settings: TransferSettings,
        jobs: int | None,
        progress: Progress,
        training: Iterable[Tree | Sentence] = (),
    ) -> None:
        self.jobs, self.progress = jobs, progress
        self._dependencies = [tree for tree in test if isinstance(tree, DependencyTree)]
        self._phrases = [tree for tree in test if isinstance(tree, Tree) and tree.words()]
        self.sentences = list(map(sentence_of, self._phrases or self._dependencies))
        check_unseen("test", self.sentences, training, progress)
        if self._phrases and settings.parser != "phrase":
            raise HetconvError("A dependency parser cannot be scored on phrase trees.")
        if not self._phrases and settings.parser == "phrase":
            tag_set = find_tag_set(self.sentences, tag_set_of(settings.new_tags))
            if tag_set is None:
                raise HetconvError("Flat test trees need word classes. Name the test's tag set (--new-tags).")
            self._phrases = [
                flat_tree(settled(one)) for one in decoded(self._dependencies, tag_set, Counter())
            ]
        self.columns = _COLUMNS["phrase" if self._phrases else "dependency"]
        self.note = f"{len(self.sentences):,} test sentences, with their own tags. Punctuation counts."

    def score(self, parser: TransferredParser, name: str = "") -> System:
        trees = parser.parse(self.sentences, jobs=self.jobs, progress=self.progress)
        figures: tuple[float | None, ...]
        if self._phrases:
            found = score_brackets(
                self._phrases, (one for one in trees if isinstance(one, Tree)), Parameters()
            )
            figures = found.f1, found.up_to(_SHORT).f1, found.precision, found.recall
        else:
            arcs = score_dependencies(self._dependencies, (one for one in trees if not isinstance(one, Tree)))
            short = DependencyScores(
                tuple(one for one in arcs.sentences if one.words <= _SHORT), arcs.labelled
            )
            figures = arcs.uas, short.uas, arcs.las
        system = System(name or parser.route, figures)
        self.progress.note(f"{self.columns[0]} is {system.merit:.2f} for {system.name}.")
        return system

    def with_and_without_reranker(self, parsers: Iterable[TransferredParser]) -> list[System]:
        systems = []
        for parser in parsers:
            if parser.phrase and parser.phrase.reranker:
                systems.append(self.score(replace(parser, phrase=replace(parser.phrase, reranker=None))))
            systems.append(self.score(parser))
        return systems

    def table(self, title: str, systems: Sequence[System]) -> Table:
        rows = tuple((system.name, *system.figures) for system in systems)
        chart = Chart(x="System", y=self.columns[:1], y_title=self.columns[0], kind="bars")
        return Table(title, ("System", *self.columns), rows, self.note, chart)
