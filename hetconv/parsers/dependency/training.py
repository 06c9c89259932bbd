"""Trains a dependency parser on one treebank, or on several that are annotated in different styles."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce
from itertools import chain

import numpy as np

from hetconv.errors import HetconvError
from hetconv.learn.encoder.pretrained import Encoder
from hetconv.learn.features import hash_text
from hetconv.learn.kernels import announce_compiling
from hetconv.learn.parallel import map_in_threads
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.provenance import describe_data
from hetconv.parsers.dependency.candidates import sentence_batches
from hetconv.parsers.dependency.committee import Committee, best_lists, with_guides, with_lists, with_style
from hetconv.parsers.dependency.encoder_arcs import train_encoder_arcs
from hetconv.parsers.dependency.graph_model import GraphModel, TreeLists
from hetconv.parsers.dependency.graph_training import TrainingSet, train_graph_model
from hetconv.parsers.dependency.lifting import Arcs
from hetconv.parsers.dependency.parser import DependencyParser
from hetconv.parsers.dependency.settings import DependencySettings
from hetconv.parsers.dependency.tag_layer import TagLayer, train_tag_layer
from hetconv.parsers.dependency.templates import BASELINE, Templates
from hetconv.progress import SILENT, Progress
from hetconv.trees.dependency import DependencyTree

Treebanks = Sequence[Sequence[DependencyTree]]
#: A treebank's number, and how many of its trees are used.
_Share = tuple[int, int]


def train_dependency_parser(
    treebanks: Treebanks,
    settings: DependencySettings | None = None,
    *,
    names: Sequence[str] = (),
    jobs: int | None = None,
    progress: Progress = SILENT,
) -> DependencyParser:
    """The parser learns the first treebank's style. `settings.adapt` says how it uses the others."""
    settings = settings or DependencySettings()
    check_treebanks(treebanks, settings)
    return Trainer(treebanks, settings.seed, names=names, jobs=jobs, progress=progress).train(settings)


def check_treebanks(treebanks: Treebanks, settings: DependencySettings) -> None:
    if not treebanks or not all(treebanks):
        raise HetconvError("A treebank to train on has no trees.")
    settings.check_count(len(treebanks))


class Trainer:
    """Trains parsers on the same treebanks, and keeps the models that several of them share.

    All treebanks are read in the first one's tags, or in those of `tag_layer`.
    """

    def __init__(
        self,
        treebanks: Treebanks,
        seed: int = 0,
        *,
        tag_layer: TagLayer | None = None,
        names: Sequence[str] = (),
        jobs: int | None = None,
        progress: Progress = SILENT,
    ) -> None:
        self._treebanks, self._jobs, self._progress = treebanks, jobs, progress
        self._names = names or [""] * len(treebanks)
        self._models: dict[str, GraphModel] = {}
        if tag_layer is None:
            progress.start("Training the tagger")
            with announce_compiling(progress):
                tag_layer = train_tag_layer(treebanks, np.random.default_rng(seed))
        self.tag_layer = tag_layer
        self._corpora = []
        for name, treebank in zip(self._names, treebanks, strict=True):
            usable = tag_layer.usable(treebank)
            if tag_layer.needs_tagging(usable):
                progress.note(f"{name or 'A treebank'} lacks the first treebank's tags, so hetconv tags it.")
            self._corpora.append(tag_layer.corpus(treebank, tag_layer.bundles(treebank, usable)))

    def train(
        self, settings: DependencySettings, *, primary: int = 0, size: int | None = None, alone: bool = False
    ) -> DependencyParser:
        """A parser for the first `size` trees of the treebank `primary`, with the others unless `alone`."""
        count = len(self._treebanks)
        numbers = [(primary + step) % count for step in range(1 if alone else count)]
        shares = [
            (number, min(len(self._treebanks[number]), size if size and number == primary else 1 << 62))
            for number in numbers
        ]
        settings = settings.for_count(len(shares))
        encoder = Encoder.named(settings.encoder) if settings.encoder else None
        with announce_compiling(self._progress):
            committee = self._committee(shares, settings)
        if encoder is not None:
            # It knows no styles, so it learns from other treebanks only if they count as the same.
            alike = shares if settings.adapt == "concat" else shares[:1]
            heads = [tree.heads for number, length in alike for tree in self._treebanks[number][:length]]
            corpus, rng = (
                reduce(Corpus.joined, map(self._corpus, alike)),
                np.random.default_rng(settings.seed),
            )
            scorer = train_encoder_arcs(encoder, corpus, heads, rng, self._jobs, self._progress)
            committee = replace(committee, model=replace(committee.model, encoder=scorer))
        trained_on = tuple(
            describe_data(
                "support" if place else "treebank", self._names[number], self._treebanks[number][:length]
            )
            for place, (number, length) in enumerate(shares)
        )
        return DependencyParser(
            settings=settings, trained_on=trained_on, tag_layer=self.tag_layer, committee=committee
        )

    def _committee(self, shares: list[_Share], settings: DependencySettings) -> Committee:
        if len(shares) == 1:
            return Committee(self._baseline(shares[0], settings))
        if settings.adapt == "joint":
            turns = [shares[first:] + shares[:first] for first in range(len(shares))]
            model, *partners = (self._joint(turn, settings) for turn in turns)
            baselines = tuple(self._baseline(share, settings) for share in shares)
            return Committee(model, baselines=baselines, partners=tuple(partners))

        has_guides, is_shared = (
            settings.adapt in ("guided", "combined"),
            settings.adapt in ("shared", "combined"),
        )
        guides = tuple(self._baseline(share, settings) for share in shares[1:] if has_guides)
        corpus = self._corpus(shares[0])
        corpus = with_guides(corpus, [parse_corpus(guide, corpus, self._jobs) for guide in guides])
        templates = (BASELINE.by_style() if is_shared else BASELINE).with_guides(len(guides))
        if settings.adapt == "guided":
            shares = shares[:1]
        for share in shares[1:]:
            # A guide has seen its own treebank, and would make it look easy. So those trees have no guide.
            other = self._corpus(share)
            blank = {
                name: np.zeros(other.size, np.int32) for name in corpus.columns.keys() - other.columns.keys()
            }
            corpus = Corpus.joined(corpus, other.with_columns(**blank))
        styles = np.repeat(np.arange(len(shares)), [length for _, length in shares]).tolist()
        return Committee(
            self._train(with_style(corpus, styles), shares, templates, settings, str(settings.adapt)), guides
        )

    def _baseline(self, share: _Share, settings: DependencySettings) -> GraphModel:
        plain = DependencySettings(
            order=settings.order, lexical=settings.lexical, passes=settings.passes, seed=settings.seed
        )
        return self._kept(
            f"{share} {plain}", lambda: self._train(self._corpus(share), [share], BASELINE, plain, "baseline")
        )

    def _joint(self, shares: list[_Share], settings: DependencySettings) -> GraphModel:
        """It learns from the others' baselines. Their joint models lean on one that knows the answers."""

        def train() -> GraphModel:
            corpus = self._corpus(shares[0])
            lists = [self._lists(self._baseline(share, settings), corpus) for share in shares[1:]]
            templates = BASELINE.with_consensus(settings.consensus, len(lists))
            return self._train(with_lists(corpus, lists), shares[:1], templates, settings, "joint")

        return self._kept(f"{shares} {settings}", train)

    def _kept(self, key: str, train: Callable[[], GraphModel]) -> GraphModel:
        if key not in self._models:
            self._models[key] = train()
        return self._models[key]

    def _train(
        self,
        corpus: Corpus,
        shares: list[_Share],
        templates: Templates,
        settings: DependencySettings,
        role: str,
    ) -> GraphModel:
        trees = [tree for number, length in shares for tree in self._treebanks[number][:length]]
        weights = np.array(
            [settings.weights[number] if settings.weights else 1 for number, _ in shares], np.float32
        )
        importance = np.repeat(weights / weights.max(), [length for _, length in shares])
        data = TrainingSet(corpus, trees, importance, own=shares[0][1])
        rng = np.random.default_rng([settings.seed, hash_text(role)])
        name = self._names[shares[0][0]]
        stage = f"Training the {role} parser" + (f" of {name}" if name else "")
        return train_graph_model(data, templates, settings, rng, self._jobs, self._progress, stage)

    def _corpus(self, share: _Share) -> Corpus:
        return self._corpora[share[0]].select(np.arange(share[1], dtype=np.int32))

    def _lists(self, model: GraphModel, corpus: Corpus) -> TreeLists:
        def of_batch(sentences: np.ndarray) -> TreeLists:
            batch = corpus.select(sentences)
            trees, probabilities = best_lists(model, batch)
            return TreeLists(trees[batch.rows], probabilities)

        batches = sentence_batches(corpus, np.arange(len(corpus.starts)))
        trees, probabilities = map(
            np.concatenate, zip(*map_in_threads(of_batch, batches, self._jobs), strict=True)
        )
        return TreeLists(corpus.spread(trees), probabilities)


def parse_corpus(model: GraphModel, corpus: Corpus, jobs: int | None) -> list[Arcs]:
    batches = sentence_batches(corpus, np.arange(len(corpus.starts)))
    return list(
        chain.from_iterable(map_in_threads(lambda some: model.parse(corpus.select(some)), batches, jobs))
    )
