"""A run's model as jobs and the editor use it, whether it is a converter or a phrase parser."""

import io
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Self

from hetconv.assist import converter as assist
from hetconv.assist.converter import Alternative
from hetconv.assist.parser import ParsingAssistant
from hetconv.convert.conversion import Conversion
from hetconv.convert.converter import Converter, SourceFit
from hetconv.convert.finish.marks import Mark
from hetconv.convert.retraining import converter_of_corrections, retrain_converter
from hetconv.convert.settings import Selection, Settings
from hetconv.progress import Progress
from hetconv.transfer.saved_parsers import load_parser
from hetconv.trees.constraints import Constraints
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree
from hetconv.workspace.project_kind import CONVERSION, PARSING

if TYPE_CHECKING:
    from hetconv.evaluate.rules.checking import RuleSet

Source = Sequence[DependencyTree]
Corrections = Sequence[tuple[DependencyTree, Tree]]


class ConverterModel:
    def __init__(self, converter: Converter, sample: Source = ()) -> None:
        self.converter, self._sample = converter, sample
        self.settings, self.save = converter.settings, converter.save

    @classmethod
    def load(cls, content: bytes, sample: Source = ()) -> Self:
        return cls(Converter.load(io.BytesIO(content)), sample)

    def trees(
        self,
        source: Source,
        selection: Selection,
        cores: int | None,
        progress: Progress,
        rules: "RuleSet | None" = None,
    ) -> Iterable[Conversion]:
        return self.converter.stream(
            source, selection, agreement=True, rules=rules, jobs=cores, progress=progress
        )

    def retrained(
        self,
        pairs: Corrections,
        source: Source,
        target: Sequence[Tree],
        cores: int | None,
        progress: Progress,
        unfinished: Collection[Tree] = (),
    ) -> Self:
        if not target:
            new = converter_of_corrections(source, pairs, self.settings, jobs=cores, progress=progress)
            return type(self)(new, self._sample)
        new = retrain_converter(
            self.converter, source, target, pairs, unfinished=unfinished, jobs=cores, progress=progress
        )
        return type(self)(new, self._sample)

    def alternatives(
        self,
        sentence: DependencyTree,
        tree: Tree,
        constraints: Constraints,
        count: int,
        keep_functions: bool,
        rules: "RuleSet | None" = None,
    ) -> list[Alternative]:
        """The best trees within the constraints that were made on `tree`."""
        return assist.alternatives(
            self.converter,
            sentence,
            self._fit,
            current=tree,
            constraints=constraints,
            count=count,
            keep_functions=keep_functions,
            rules=rules,
        )

    def confidence(self, sentence: DependencyTree, tree: Tree) -> tuple[float, ...]:
        """The probability of each of `tree.brackets()`."""
        return assist.phrase_confidence(self.converter, sentence, self._fit, tree)

    def refinished(
        self,
        sentence: DependencyTree,
        before: Tree,
        after: Tree,
        confirmed: Collection[Mark] = (),
        earlier: DependencyTree | None = None,
    ) -> tuple[Tree, tuple[Mark, ...]]:
        """The tree `after` an edit or a redo, with new proposals around what the person has decided."""
        return assist.finish_again(self.converter, sentence, self._fit, before, after, confirmed, earlier)

    def warm_up(self) -> None:
        """Do all that would hold up the first call of `alternatives`."""
        _ = self._fit
        assist.warm_up(self.converter)

    @cached_property
    def _fit(self) -> SourceFit:
        return self.converter.fit(self._sample)


class ParserModel:
    #: Every run has a converter's settings. These say the same: the best tree of a plain parser.
    settings = Settings(method="nbest")
    selection = Selection(lambda_=1.0)

    def __init__(self, assistant: ParsingAssistant) -> None:
        self._assistant = assistant
        self.save, self.confidence, self.warm_up = (
            assistant.parser.save,
            assistant.confidence,
            assistant.warm_up,
        )

    @classmethod
    def load(cls, content: bytes, sample: Source) -> Self:
        return cls(ParsingAssistant(load_parser(io.BytesIO(content)), sample))

    def trees(
        self,
        source: Source,
        selection: Selection,
        cores: int | None,
        progress: Progress,
        rules: "RuleSet | None" = None,
    ) -> Iterable[Conversion]:
        # No tree disagrees with a text, so pruning goes by doubt alone.
        drafts = self._assistant.drafts(source, jobs=cores, progress=progress)
        return (replace(draft, agreement=1.0) for draft in drafts)

    def retrained(
        self,
        pairs: Corrections,
        source: Source,
        target: Sequence[Tree],
        cores: int | None,
        progress: Progress,
        unfinished: Collection[Tree] = (),
    ) -> Self:
        return type(self)(self._assistant.retrained(pairs, source, target, jobs=cores, progress=progress))

    def alternatives(
        self,
        sentence: DependencyTree,
        tree: Tree,
        constraints: Constraints,
        count: int,
        keep_functions: bool,
        rules: "RuleSet | None" = None,
    ) -> list[Alternative]:
        """Function tags always stay: only a change of arcs would outdate them."""
        return assist.by_rules(self._assistant.alternatives(sentence, tree, constraints, count), rules)

    def refinished(
        self,
        sentence: DependencyTree,
        before: Tree,
        after: Tree,
        confirmed: Collection[Mark] = (),
        earlier: DependencyTree | None = None,
    ) -> tuple[Tree, tuple[Mark, ...]]:
        """A parser does not finish its trees, but it may label their edges."""
        return self._assistant.relabelled(sentence, before, after, confirmed)


Model = ConverterModel | ParserModel
MODELS: dict[object, type[Model]] = {CONVERSION: ConverterModel, PARSING: ParserModel}
