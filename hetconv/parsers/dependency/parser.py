"""A trained dependency parser."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np

from hetconv.learn.kernels import announce_compiling
from hetconv.learn.model_file import StoredModel
from hetconv.learn.network import softmax
from hetconv.learn.parallel import map_anywhere
from hetconv.parsers.core.corpus import Corpus, in_batches
from hetconv.parsers.core.limits import check_n_best
from hetconv.parsers.core.provenance import TrainingData
from hetconv.parsers.dependency.committee import Committee
from hetconv.parsers.dependency.graph_model import GraphModel
from hetconv.parsers.dependency.lifting import Arcs
from hetconv.parsers.dependency.settings import DependencySettings
from hetconv.parsers.dependency.tag_layer import Bundles, TagLayer, Usable, filled_tags
from hetconv.parsers.tagging.tag_bridge import TAGGING_NOTE, judged_blocks
from hetconv.progress import SILENT, Progress
from hetconv.trees.dependency import DependencyTree, Sentence

_BATCH_WORDS = 1000
#: A lead counts up to this much, since a word with one candidate head and one relation leads without limit.
_LONGEST_LEAD = 20.0

_Sentence = TypeVar("_Sentence", bound=Sentence)
_Result = TypeVar("_Result")


@dataclass(frozen=True)
class DependencyParse:
    tree: DependencyTree
    #: The tree's share of the probability of its N-best list.
    probability: float


@dataclass(frozen=True)
class AssessedParse:
    """A best tree, with two measures of confidence after Yu, Elkaref and Bohnet (2015)."""

    tree: DependencyTree
    #: The mean score of its labelled arcs: the tree's log-probability over its length. At most 0.
    score: float
    #: The mean, over its arcs, of its lead on the best tree that gives the word another head or relation.
    delta: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DependencyParser(StoredModel, kind="dependency parser"):
    """Made by `train_dependency_parser` or `DependencyParser.load`.

    Its trees keep the input's comments and columns. Heads, if the sentences have any, are not read.
    """

    settings: DependencySettings
    trained_on: tuple[TrainingData, ...]
    tag_layer: TagLayer
    committee: Committee

    def parse(
        self, sentences: Iterable[Sentence], *, jobs: int | None = None, progress: Progress = SILENT
    ) -> list[DependencyTree]:
        return [parses[0].tree for parses in self.n_best(sentences, 1, jobs=jobs, progress=progress)]

    def n_best(
        self,
        sentences: Iterable[Sentence],
        count: int = 16,
        *,
        jobs: int | None = None,
        progress: Progress = SILENT,
    ) -> Iterator[list[DependencyParse]]:
        """For each sentence, up to `count` trees with different heads, best first. It streams."""
        check_n_best(count)
        work = partial(self._parse_batch, count)
        return map_tagged(self.tag_layer, work, sentences, "Parsing", jobs, progress)

    def _parse_batch(
        self, count: int, batch: Sequence[Sentence], bundles: Bundles, corpus: Corpus
    ) -> list[list[DependencyParse]]:
        model = self.committee.model
        corpus = self.committee.advise(corpus)
        trees, probabilities = model.best(corpus, model.score(corpus), count)
        found: list[dict[tuple[int, ...], DependencyParse]] = [{} for _ in batch]
        for rank in np.flatnonzero(probabilities.any(axis=0)):
            exists = probabilities[:, rank] > 0
            tree = np.where(trees[:, rank] == 0, trees[:, 0], trees[:, rank])
            for number, arcs in enumerate(model.labelled(corpus, tree)):
                # Lowering a lifted arc can make two trees the same.
                if exists[number] and arcs[0] not in found[number]:
                    parsed = with_arcs(batch[number], bundles[number], arcs)
                    found[number][arcs[0]] = DependencyParse(parsed, float(probabilities[number, rank]))
        return [list(parses.values()) for parses in found]

    def assess(
        self, sentences: Iterable[Sentence], *, jobs: int | None = None, progress: Progress = SILENT
    ) -> Iterator[AssessedParse]:
        """Each sentence's best tree, and how sure the parser is of it. The input is streamed."""
        return map_tagged(self.tag_layer, self._assess_batch, sentences, "Parsing", jobs, progress)

    def _assess_batch(
        self, batch: Sequence[Sentence], bundles: Bundles, corpus: Corpus
    ) -> list[AssessedParse]:
        return assess_batch(self.committee.model, batch, bundles, self.committee.advise(corpus))


def assess_batch(
    model: GraphModel, batch: Sequence[Sentence], bundles: Bundles, corpus: Corpus
) -> list[AssessedParse]:
    scored = model.score(corpus)
    tree = model.best(corpus, scored, 1).trees[:, 0]
    log_probabilities, leads = model.certainty(corpus, scored, tree)
    relations = np.log(np.sort(softmax(model.relation_logits(corpus, tree)), axis=1)[:, -2:])
    if relations.shape[1] > 1:
        leads = np.minimum(leads, relations[:, 1] - relations[:, 0])
    scores = log_probabilities / (corpus.ends - corpus.starts) + corpus.mean_per_word(
        corpus.rows, relations[:, -1]
    )
    deltas = corpus.mean_per_word(corpus.rows, np.minimum(leads, _LONGEST_LEAD))
    trees = map(with_arcs, batch, bundles, model.labelled(corpus, tree))
    return list(map(AssessedParse, trees, scores.tolist(), deltas.tolist()))


def map_tagged(
    layer: TagLayer,
    function: Callable[[Sequence[_Sentence], Bundles, Corpus], list[_Result]],
    sentences: Iterable[_Sentence],
    stage: str,
    jobs: int | None,
    progress: Progress,
) -> Iterator[_Result]:
    """Stream batches of sentences through `function`, with their tags in the layer and their corpus."""
    progress.start(stage, len(sentences) if isinstance(sentences, Sized) else None)

    def batches() -> Iterator[tuple[list[_Sentence], Usable]]:
        has_told = False
        for block, usable in judged_blocks(iter(sentences), layer.usable):
            if layer.needs_tagging(usable) and not has_told:
                has_told = True
                progress.note(TAGGING_NOTE)
            for batch in in_batches(block, len, _BATCH_WORDS):
                yield batch, usable

    with announce_compiling(progress):
        for results in map_anywhere(partial(_tag_and_apply, layer, function), batches(), jobs):
            progress.advance(len(results))
            yield from results


def _tag_and_apply(
    layer: TagLayer,
    function: Callable[[Sequence[_Sentence], Bundles, Corpus], list[_Result]],
    piece: tuple[list[_Sentence], Usable],
) -> list[_Result]:
    bundles = layer.bundles(*piece)
    return function(piece[0], bundles, layer.corpus(piece[0], bundles))


def with_arcs(sentence: Sentence, bundles: Sequence[str], arcs: Arcs) -> DependencyTree:
    upos, xpos, feats = filled_tags(sentence, bundles)
    return DependencyTree(
        words=sentence.words,
        lemmas=sentence.lemmas,
        upos=upos,
        xpos=xpos,
        feats=feats,
        sent_id=sentence.sent_id,
        raw=sentence.raw,
        heads=arcs[0],
        relations=arcs[1],
    )
