"""One pair of treebanks with the models that trials on it share. Each is trained when first needed."""

import hashlib
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from itertools import compress

import numpy as np

from hetconv.convert.conversion import Conversion
from hetconv.convert.converter import Converter
from hetconv.convert.scoring import check_unseen, hold_out, with_words
from hetconv.convert.selection import prune
from hetconv.convert.settings import Selection
from hetconv.convert.training import train_converter, without_finish_hint
from hetconv.errors import HetconvError
from hetconv.evaluate.parameters import COLLINS, Parameters
from hetconv.experiments.niu2009.settings import Point, Search
from hetconv.parsers.constituency.parser import PhraseParser
from hetconv.parsers.constituency.training import default_steps, train_parser
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.provenance import describe_data
from hetconv.parsers.core.treebank import encode_trees
from hetconv.parsers.settings import ParserSettings
from hetconv.progress import SILENT, Progress
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree
from hetconv.version import __version__

#: No converted tree is kept.
TARGET_ALONE = Point(1.0, 1.0, 0.0)


class Study:
    """No model here is trained on the development trees. The grids of `search` play no part."""

    def __init__(
        self,
        search: Search,
        source: Sequence[DependencyTree],
        target: Sequence[Tree],
        development: Sequence[Tree] | None = None,
        parameters: Parameters = COLLINS,
        jobs: int | None = None,
        progress: Progress = SILENT,
    ) -> None:
        if not source:
            raise HetconvError("The source has no sentences.")
        target = with_words(target)
        if development is None:
            target, development = hold_out(target)
            if not development:
                raise HetconvError("A search needs development trees, or a target of at least 10 trees.")
        check_unseen("development", development, [*target, *source], progress)
        self.source, self.training, self.development = source, target, with_words(development)
        self.search, self.parameters, self.jobs, self.progress = search, parameters, jobs, progress
        _, self._n_best = Selection(n_best=search.n_best).for_method(search.method)
        self._conversions: dict[float, list[Conversion]] = {}

    def key(self, point: Point) -> str:
        return hashlib.sha256(repr((self._identity, *map(float, point))).encode()).hexdigest()

    @cached_property
    def _identity(self) -> str:
        """Stored trials are found by this text, so it is spelt out and does not follow the code's names."""
        data = [
            describe_data("", "", trees).sha256 for trees in (self.source, self.training, self.development)
        ]
        search, given = self.search, self.parameters
        settings = (
            f"Settings(method={search.method!r}, rounds={search.converter_settings().round_limit!r}, "
            f"head_table={search.head_table!r}, steps={search.steps!r}, seed={search.seed!r})"
        )
        sets = map(sorted, (given.deleted_tags, given.deleted_categories, given.tags_without_length))
        scoring = [given.labelled, given.cutoff_length, *sets, given.equal_labels, given.equal_words]
        return f"({__version__!r}, {data}, {settings}, {self._n_best!r}, {scoring})"

    @cached_property
    def converter(self) -> Converter:
        return train_converter(
            self.source,
            self.training,
            self.search.converter_settings(),
            selection=Selection(n_best=self._n_best),
            jobs=self.jobs,
            progress=without_finish_hint(self.progress),
        )

    def convert(self, points: Iterable[Point]) -> None:
        """Make the conversions that these points need, in one pass over the source."""
        lambdas = {point.lambda_ for point in points if point.keep_percent} - self._conversions.keys()
        if lambdas:
            self._conversions |= self.converter.convert_for_lambdas(
                self.source, sorted(lambdas), self._n_best, self.jobs, self.progress
            )

    def prepared(self, points: Iterable[Point]) -> "Study":
        """A copy that has all that the trials at these points share, and can be sent to a cluster."""
        self.convert(points)
        _ = self._base, self._trial_steps
        prepared = self.using(self.jobs, SILENT)
        vars(prepared).pop("converter", None)
        return prepared

    def using(self, jobs: int | None, progress: Progress) -> "Study":
        """A copy with the models that this one has so far."""
        other = copy(self)
        other.jobs, other.progress = jobs, progress
        return other

    def kept(self, point: Point) -> list[Conversion]:
        if not point.keep_percent:
            return []
        self.convert([point])
        conversions = self._conversions[point.lambda_]
        agreements, doubts = np.array([(one.agreement, one.doubt) for one in conversions], np.float64).T
        return list(compress(conversions, prune(agreements, doubts, point.keep_percent)))

    def training_data(self, point: Point) -> tuple[list[Sequence[Tree]], ParserSettings]:
        settings = ParserSettings(steps=self.search.steps, seed=self.search.seed)
        if converted := [conversion.tree for conversion in self.kept(point)]:
            return [self.training, converted], replace(settings, weights=(point.weight, 1.0))
        return [self.training], settings

    def new_parser(self, point: Point, rerank: bool = False) -> PhraseParser:
        """Trained from nothing, as `hetconv train` would."""
        treebanks, settings = self.training_data(point)
        return self._train(treebanks, replace(settings, rerank=rerank), None)

    def trial_parser(self, point: Point, rerank: bool = False) -> PhraseParser:
        """Goes on from the target's own parser."""
        treebanks, settings = self.training_data(point)
        return self._train(treebanks, replace(settings, rerank=rerank, steps=self._trial_steps), self._base)

    @cached_property
    def _base(self) -> PhraseParser:
        return self.new_parser(TARGET_ALONE)

    @cached_property
    def _trial_steps(self) -> int:
        """The same for every trial: one that keeps more trees must not also train for longer."""
        words = [*(tree.words() for tree in self.training), *(sentence.words for sentence in self.source)]
        everything = replace(encode_trees(self.training), corpus=Corpus.of_words(words))
        return self.search.steps or default_steps(everything)

    def _train(
        self, treebanks: Sequence[Sequence[Tree]], settings: ParserSettings, start: PhraseParser | None
    ) -> PhraseParser:
        names = ("target", "converted source")[: len(treebanks)]
        return train_parser(
            treebanks, settings, names=names, start=start, jobs=self.jobs, progress=self.progress
        )
