"""A trained converter: converts dependency trees, and is saved to and loaded from a model file."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, pairwise
from operator import ne
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np

from hetconv.convert.conversion import Conversion, finish
from hetconv.convert.finish.calibration import Calibration
from hetconv.convert.finish.enhanced import with_enhanced_dependents
from hetconv.convert.finish.finisher import Finisher
from hetconv.convert.finish.word_model import WordModel
from hetconv.convert.finish.words import Retokenised
from hetconv.convert.rule_keeping import Candidates, within_rules
from hetconv.convert.selection import select
from hetconv.convert.settings import Selection, Settings
from hetconv.convert.shortlists import Shortlist, pareto_front
from hetconv.learn.kernels import Doubles, Ints, announce_compiling
from hetconv.learn.model_file import StoredModel
from hetconv.learn.parallel import map_anywhere, one_blas_thread
from hetconv.parsers.constituency.phrase_model import PhraseModel
from hetconv.parsers.core.corpus import Corpus, in_batches
from hetconv.parsers.core.decoding.decode import ParseLists, Parses
from hetconv.parsers.core.limits import MAX_N_BEST, check_n_best
from hetconv.parsers.core.provenance import TrainingData
from hetconv.parsers.core.spans import with_dependencies
from hetconv.parsers.heads.dependency_style import DependencyStyle
from hetconv.parsers.heads.relations import RelationLabeller
from hetconv.parsers.tagging.tag_bridge import RETAGGING_NOTE, TagBridge, TagColumn, judged_blocks
from hetconv.parsers.tagging.tag_rules import Replacement, TagVerdict
from hetconv.progress import SILENT, Progress
from hetconv.trees.dependency import DependencyTree

if TYPE_CHECKING:
    from hetconv.evaluate.rules.checking import RuleSet

_BATCH_WORDS = 5000
_PLAIN_BATCH_WORDS = 239
#: Candidates are read back this many words at a time. A word of a flat phrase has 80 possible heads.
_AGREEMENT_WORDS = 10_000
_RANK_STAGES = (0, 2, 25, MAX_N_BEST)
_Result = TypeVar("_Result")

_RELABELLING_NOTE = (
    "The source's relations are not those that the model was trained on, so hetconv labels the arcs itself. "
    "A model trained on this source will do better."
)


class SourceFit(NamedTuple):
    """Which of a source's annotation the model can use as it is."""

    tag_column: TagColumn
    has_known_relations: bool
    #: For the tags in that column that are not the target's.
    replacements: tuple[Replacement, ...] = ()

    @property
    def tags(self) -> TagVerdict:
        return TagVerdict(self.tag_column, self.replacements)


class _Reading(NamedTuple):
    """Sentences with the target's words and tags."""

    prepared: list[Retokenised]
    corpus: Corpus
    tags: Sequence[tuple[str, ...]]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Converter(StoredModel, kind="converter"):
    """Made by `train_converter` or `Converter.load`."""

    settings: Settings
    trained_on: tuple[TrainingData, ...]
    tag_bridge: TagBridge
    relation_labeller: RelationLabeller
    phrase_model: PhraseModel
    style: DependencyStyle
    #: For `nbest`: the development score of each round.
    round_scores: tuple[float, ...] = ()
    #: None unless `settings.finish`.
    finisher: Finisher | None = field(default=None, metadata={"since": 2})
    calibration: Calibration | None = field(default=None, metadata={"since": 2})
    word_model: WordModel | None = field(default=None, metadata={"since": 2})

    def convert(
        self,
        source: Iterable[DependencyTree],
        selection: Selection | None = None,
        *,
        agreement: bool = False,
        rules: RuleSet | None = None,
        jobs: int | None = None,
        progress: Progress = SILENT,
    ) -> list[Conversion]:
        """One conversion per source tree, in order. `jobs` is the number of cores: None for all.

        A tree that breaks one of the `rules` gives way to a candidate that breaks fewer.
        """
        return list(
            self.stream(source, selection, agreement=agreement, rules=rules, jobs=jobs, progress=progress)
        )

    def stream(
        self,
        source: Iterable[DependencyTree],
        selection: Selection | None = None,
        *,
        agreement: bool = False,
        rules: RuleSet | None = None,
        jobs: int | None = None,
        progress: Progress = SILENT,
    ) -> Iterator[Conversion]:
        """Like `convert`, but holds only a few sentences in memory at a time."""
        lambda_, n_best = (selection or Selection()).for_method(self.settings.method)
        for (conversions,) in self._batches(source, [lambda_], n_best, agreement, jobs, progress, rules):
            yield from conversions

    def convert_for_lambdas(
        self,
        source: Sequence[DependencyTree],
        lambdas: Sequence[float],
        n_best: int,
        jobs: int | None = None,
        progress: Progress = SILENT,
    ) -> dict[float, list[Conversion]]:
        """What `convert` gives for each lambda, with agreements, from one set of N-best lists."""
        found: dict[float, list[Conversion]] = {lambda_: [] for lambda_ in lambdas}
        for choices in self._batches(source, list(found), n_best, True, jobs, progress):
            for conversions, chosen in zip(found.values(), choices, strict=True):
                conversions += chosen
        return found

    def shortlists(
        self,
        source: Iterable[DependencyTree],
        n_best: int,
        jobs: int | None = None,
        progress: Progress = SILENT,
    ) -> Iterator[Shortlist]:
        """For each sentence, every tree that `convert` gives at some lambda and some N up to `n_best`."""
        work = partial(self._list_batch, n_best)
        return chain.from_iterable(
            self._map_batches(work, source, n_best, "Listing candidates", jobs, progress)
        )

    def _batches(
        self,
        source: Iterable[DependencyTree],
        lambdas: Sequence[float],
        n_best: int,
        with_agreement: bool,
        jobs: int | None,
        progress: Progress,
        rules: RuleSet | None = None,
    ) -> Iterator[list[list[Conversion]]]:
        """For each batch of sentences, their conversions under each lambda."""
        count = 1 if min(lambdas) == 1 else n_best
        work = partial(self._convert_batch, lambdas, count, with_agreement, rules)
        return self._map_batches(work, source, count, "Converting", jobs, progress)

    def _convert_batch(
        self,
        lambdas: Sequence[float],
        count: int,
        with_agreement: bool,
        rules: RuleSet | None,
        sentences: list[DependencyTree],
        fit: SourceFit,
    ) -> list[list[Conversion]]:
        read = self._read(sentences, fit)
        chosen = self._choose(read, lambdas, count, with_agreement)
        if not rules:
            return chosen
        candidates = partial(self._candidates, read, self.style if with_agreement or count > 1 else None)
        return [within_rules(rules, own, candidates, one) for own, one in zip(chosen, lambdas, strict=True)]

    def _candidates(
        self, read: _Reading, style: DependencyStyle | None, sentences: Ints, count: int
    ) -> Candidates:
        numbers = sentences.tolist()
        prepared, tags = [read.prepared[at] for at in numbers], [read.tags[at] for at in numbers]
        some = _Reading(prepared, read.corpus.select(sentences), tags)
        lists = self.phrase_model.decode(some.corpus, count)
        finished = self._finish(some, lists, lists.top(count), style=style)
        return Candidates(finished, lists.probabilities(), lists.offsets)

    def _choose(
        self, read: _Reading, lambdas: Sequence[float], count: int, with_agreement: bool
    ) -> list[list[Conversion]]:
        """Score and decode the spans, select a tree for each lambda, and finish it."""
        lists = self.phrase_model.decode(read.corpus, count)
        if count == 1:
            style = self.style if with_agreement else None
            return [self._finish(read, lists, lists.top(1), style=style)] * len(lambdas)
        probabilities, agreements = lists.probabilities(), self._contenders_agreements(lists)
        chosen = [select(probabilities, agreements, lists.offsets, lambda_) for lambda_ in lambdas]
        # A candidate that several lambdas choose is finished once.
        places = np.unique(chosen)
        finished = self._finish(read, lists, places, agreements=agreements[places])
        return [[finished[at] for at in row] for row in np.searchsorted(places, chosen).tolist()]

    def _list_batch(self, n_best: int, sentences: list[DependencyTree], fit: SourceFit) -> list[Shortlist]:
        read = self._read(sentences, fit)
        lists = self.phrase_model.decode(read.corpus, n_best)
        agreements = self._contenders_agreements(lists)
        places = pareto_front(agreements, lists.offsets)
        finished = self._finish(read, lists, places, agreements=agreements[places])
        firsts = np.searchsorted(places, lists.offsets).tolist()
        # The search for a single tree nearly always finds the top of the list, which is finished already.
        best, bounds = [finished[first] for first in firsts[:-1]], pairwise(firsts)
        single, tops = self.phrase_model.decode(read.corpus), lists.parses.select(lists.top(1))
        found = (one.phrases.brackets(one.corpus) for one in (single.parses, tops))
        if len(others := np.flatnonzero(list(map(ne, *found))).astype(np.int32)):
            for at, one in zip(others, self._finish(read, single, others, style=self.style), strict=True):
                best[at] = one
        parts = zip(np.split(lists.scores, lists.offsets[1:-1]), best, bounds, strict=True)
        return [Shortlist.of(scores, alone, finished[first:end]) for scores, alone, (first, end) in parts]

    @property
    def words(self) -> WordModel:
        return self.word_model or WordModel()

    def _read(self, sentences: Sequence[DependencyTree], fit: SourceFit) -> _Reading:
        prepared = self.words.prepare(sentences, fit.tags)
        sentences = [one.sentence for one in prepared]
        corpus = Corpus.of_words([sentence.words for sentence in sentences])
        tags, chances = self.tag_bridge.tags_with_chances(sentences, corpus, fit.tag_column)
        prepared = [
            Retokenised(sentence, changes, probability * chance, doubts)
            for (sentence, changes, probability, doubts), chance in zip(prepared, chances, strict=True)
        ]
        return _Reading(prepared, self._with_source(corpus.with_tags(tags), sentences, fit), tags)

    def _finish(self, read: _Reading, lists: ParseLists, places: Ints, **agreement: Any) -> list[Conversion]:
        sentences = [one.sentence for one in read.prepared]
        found = finish(
            self.phrase_model,
            sentences,
            read.tags,
            lists,
            places,
            finisher=self.finisher,
            calibration=self.calibration,
            **agreement,
        )
        owners, complete = lists.sentences()[places].tolist(), self.words.complete
        return [
            complete(one, read.prepared[at], read.tags[at]) for one, at in zip(found, owners, strict=True)
        ]

    def _map_batches(
        self,
        work: Callable[[list[DependencyTree], SourceFit], _Result],
        source: Iterable[DependencyTree],
        count: int,
        stage: str,
        jobs: int | None,
        progress: Progress,
    ) -> Iterator[_Result]:
        """`count` is the number of candidates that `work` makes for each sentence."""
        check_n_best(count)
        progress.start(stage, len(source) if isinstance(source, Sized) else None)
        # A plain parser's rounding depends on its batch, and N must not change a candidate's score.
        words = _PLAIN_BATCH_WORDS if self.phrase_model.plain else _BATCH_WORDS * 10 // (count + 9)
        batches = (
            (batch, fit)
            for block, fit in self._fitted_blocks(iter(source), progress)
            for batch in in_batches(block, len, words)
        )
        with announce_compiling(progress), one_blas_thread():
            for size, result in map_anywhere(partial(_with_size, work), batches, jobs):
                progress.advance(size)
                yield result

    def _fitted_blocks(
        self, sentences: Iterator[DependencyTree], progress: Progress
    ) -> Iterator[tuple[list[DependencyTree], SourceFit]]:
        told = set()
        for block, fit in judged_blocks(sentences, self.fit):
            for note, applies in (
                (RETAGGING_NOTE, fit.tag_column is None),
                (fit.tags.note, fit.replacements),
                (_RELABELLING_NOTE, not fit.has_known_relations),
            ):
                if applies and note not in told:
                    told.add(note)
                    progress.note(note)
            yield block, fit

    def fit(self, sample: Sequence[DependencyTree]) -> SourceFit:
        relations = Counter(chain.from_iterable(sentence.relations for sentence in sample))
        known = sum(relations[name] for name in self.relation_labeller.relations)
        # A model of an unlabelled source reads no relations, so it has nothing to say about them.
        has_known_relations = len(self.relation_labeller.relations) == 1 or known >= 0.7 * relations.total()
        column, replacements = self.words.judge(sample, self.tag_bridge.tag_set)
        return SourceFit(column, has_known_relations, replacements)

    def encode(
        self,
        sentences: Sequence[DependencyTree],
        fit: SourceFit,
        tags: Sequence[tuple[str, ...]] | None = None,
    ) -> tuple[Corpus, Sequence[tuple[str, ...]]]:
        """The sentences as the parser reads them, and their tags in the target's tag set, unless given.

        Their words stay as they are.
        """
        corpus = Corpus.of_words([sentence.words for sentence in sentences])
        tags = tags or self.tag_bridge.tags(list(map(fit.tags.apply, sentences)), corpus, fit.tag_column)
        return self._with_source(corpus.with_tags(tags), sentences, fit), tags

    def _with_source(self, corpus: Corpus, sentences: Sequence[DependencyTree], fit: SourceFit) -> Corpus:
        heads = corpus.head_rows(sentence.heads for sentence in sentences)
        if fit.has_known_relations and len(self.relation_labeller.relations) > 1:
            relations = corpus.hashed(sentence.relations for sentence in sentences)
        else:
            relations = self.relation_labeller.label(corpus, heads)
        corpus = with_dependencies(corpus, heads, relations)
        return with_enhanced_dependents(corpus, sentences) if self.settings.finish else corpus

    def _contenders_agreements(self, lists: ParseLists) -> Doubles:
        """Measuring them is most of the work. After a tree that agrees fully none can win, so most get 0."""
        ranks, sentences = lists.ranks(), lists.sentences()
        agreements, is_open = np.zeros(len(ranks)), np.ones(len(lists.doubts), np.bool_)
        for after, last in pairwise(_RANK_STAGES):
            places = np.flatnonzero((after < ranks) & (ranks <= last) & is_open[sentences]).astype(np.int32)
            if len(places):
                agreements[places] = self.agreements(lists.parses.select(places))
                is_open[sentences[agreements == 1]] = False
        return agreements

    def agreements(self, candidates: Parses) -> Doubles:
        """For trees that have no function tags yet. They get them only if the style would read them."""
        if self.style.reads_functions:
            candidates = self.phrase_model.with_functions(candidates)
        lengths = (candidates.corpus.ends - candidates.corpus.starts).tolist()
        groups = in_batches(range(len(lengths)), lengths.__getitem__, _AGREEMENT_WORDS)
        parts = (
            self.phrase_model.with_edges(candidates.select(np.array(numbers, np.int32))) for numbers in groups
        )
        return np.concatenate([self.style.source_agreement(part.corpus, part.phrases) for part in parts])


def _with_size(
    work: Callable[[list[DependencyTree], SourceFit], _Result], piece: tuple[list[DependencyTree], SourceFit]
) -> tuple[int, _Result]:
    return len(piece[0]), work(*piece)
