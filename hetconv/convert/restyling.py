"""Converts dependency trees from one annotation style to another, with no sentence known in both.

A parser of the target's style has the source's tree as its guide. To train it, the target needs
guides in the source's style. They come first from a parser of that style, and then from translating back:
the converted source teaches such a parser for the opposite direction.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hetconv.errors import HetconvError
from hetconv.learn.kernels import announce_compiling
from hetconv.learn.model_file import StoredModel
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.provenance import TrainingData, describe_data
from hetconv.parsers.dependency.committee import with_guides
from hetconv.parsers.dependency.graph_model import GraphModel
from hetconv.parsers.dependency.graph_training import TrainingSet, train_graph_model
from hetconv.parsers.dependency.lifting import Arcs
from hetconv.parsers.dependency.parser import assess_batch, map_tagged, with_arcs
from hetconv.parsers.dependency.settings import DependencySettings
from hetconv.parsers.dependency.tag_layer import Bundles, TagLayer, train_tag_layer
from hetconv.parsers.dependency.templates import BASELINE
from hetconv.parsers.dependency.training import check_treebanks, parse_corpus
from hetconv.progress import SILENT, Progress
from hetconv.trees.dependency import DependencyTree

ROUNDS = 2

_PASSES = 4
#: Training reads no more of the source than this.
_SOURCE_WORDS = 60_000


class Restyled(NamedTuple):
    tree: DependencyTree
    #: 1 less the geometric mean of the probabilities of its labelled arcs.
    doubt: float
    #: The share of the words that kept their head.
    agreement: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DependencyConverter(StoredModel, kind="dependency converter"):
    """Made by `train_dependency_converter` or `DependencyConverter.load`."""

    rounds: int
    seed: int
    trained_on: tuple[TrainingData, ...]
    tag_layer: TagLayer
    model: GraphModel

    def convert(
        self, source: Iterable[DependencyTree], *, jobs: int | None = None, progress: Progress = SILENT
    ) -> list[DependencyTree]:
        """The trees with heads and relations in the target's style. Everything else stays as it is."""
        return list(self.stream(source, jobs=jobs, progress=progress))

    def stream(
        self, source: Iterable[DependencyTree], *, jobs: int | None = None, progress: Progress = SILENT
    ) -> Iterator[DependencyTree]:
        return map_tagged(self.tag_layer, self._convert_batch, source, "Converting", jobs, progress)

    def assess(
        self, source: Iterable[DependencyTree], *, jobs: int | None = None, progress: Progress = SILENT
    ) -> Iterator[Restyled]:
        """Like `stream`, with how far to trust each tree."""
        return map_tagged(self.tag_layer, self._assess_batch, source, "Converting", jobs, progress)

    def _assess_batch(
        self, batch: Sequence[DependencyTree], bundles: Bundles, corpus: Corpus
    ) -> list[Restyled]:
        parses = assess_batch(self.model, batch, bundles, with_guides(corpus, [_arcs(batch)]))
        return [
            Restyled(one.tree, -math.expm1(one.score), float(np.mean(np.equal(one.tree.heads, before.heads))))
            for one, before in zip(parses, batch, strict=True)
        ]

    def _convert_batch(
        self, batch: Sequence[DependencyTree], bundles: Bundles, corpus: Corpus
    ) -> list[DependencyTree]:
        return list(map(with_arcs, batch, bundles, self.model.parse(with_guides(corpus, [_arcs(batch)]))))


def train_dependency_converter(
    source: Sequence[DependencyTree],
    target: Sequence[DependencyTree],
    *,
    rounds: int = ROUNDS,
    seed: int = 0,
    source_name: str = "",
    target_name: str = "",
    jobs: int | None = None,
    progress: Progress = SILENT,
) -> DependencyConverter:
    """`rounds` says how often the target's guides are made anew by translating back."""
    settings = DependencySettings(seed=seed, passes=_PASSES)
    check_treebanks([source, target], settings)
    if rounds < 0:
        raise HetconvError(f"The number of rounds must be 0 or more, not {rounds}.")
    trained_on = (describe_data("source", source_name, source), describe_data("target", target_name, target))
    source = source[:: -(-trained_on[0].words // _SOURCE_WORDS)]
    rng = np.random.default_rng(seed)

    def train(corpus: Corpus, trees: Sequence[DependencyTree], stage: str, guides: int = 1) -> GraphModel:
        data = TrainingSet(corpus, trees, np.ones(len(trees), np.float32), len(trees))
        return train_graph_model(data, BASELINE.with_guides(guides), settings, rng, jobs, progress, stage)

    with announce_compiling(progress):
        progress.start("Training the tagger")
        layer = train_tag_layer([target, source], rng)
        sources, targets = (
            layer.corpus(trees, layer.bundles(trees, layer.usable(trees))) for trees in (source, target)
        )
        true_sources, true_targets = (
            with_guides(sources, [_arcs(source)]),
            with_guides(targets, [_arcs(target)]),
        )
        guides = parse_corpus(train(sources, source, "Learning the source's style", guides=0), targets, jobs)
        model = train(with_guides(targets, [guides]), target, "Learning to convert")
        for number in range(1, rounds + 1):
            converted = with_guides(sources, [parse_corpus(model, true_sources, jobs)])
            stage = f"Round {number} of {rounds}"
            backwards = train(converted, source, f"{stage}: translating back")
            guides = parse_corpus(backwards, true_targets, jobs)
            model = train(with_guides(targets, [guides]), target, f"{stage}: learning to convert")
    return DependencyConverter(rounds=rounds, seed=seed, trained_on=trained_on, tag_layer=layer, model=model)


def _arcs(trees: Sequence[DependencyTree]) -> list[Arcs]:
    return [(tree.heads, tree.relations) for tree in trees]
