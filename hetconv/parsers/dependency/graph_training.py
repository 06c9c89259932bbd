"""Trains a GraphModel: a conditional random field over the projective trees of the candidate arcs."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from hetconv.learn.features import ABSENT, feature_keys
from hetconv.learn.kernels import Flags, Floats, Ints, Keys, as_int, exact_kernel, kernel
from hetconv.learn.network_training import Recipe
from hetconv.learn.parallel import both, map_in_threads
from hetconv.learn.ranker import Ranker
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.dependency.candidates import (
    MARGIN,
    NO_MARGIN,
    find_candidates,
    sentence_batches,
    train_pruner,
)
from hetconv.parsers.dependency.forest import build_forest
from hetconv.parsers.dependency.graph_model import GraphModel, labelling_view, tree_column
from hetconv.parsers.dependency.inference import add_marginals
from hetconv.parsers.dependency.items import part_items
from hetconv.parsers.dependency.lifting import lift
from hetconv.parsers.dependency.parts import Parts, make_parts, pairs_of_trees
from hetconv.parsers.dependency.settings import DependencySettings
from hetconv.parsers.dependency.templates import Templates
from hetconv.parsers.heads.relations import train_relation_labeller
from hetconv.progress import Progress
from hetconv.trees.dependency import DependencyTree

_RATE = 0.06
_DAMPING = 8.0
#: The share of the templates that each sentence is trained without.
_DROPOUT = 0.3
#: In training a wrong arc gets this much more, so that the right one must win by a margin.
_COST = 4.0
_NEGLIGIBLE = 0.003
_LABELLER = Recipe(width=96, passes=8, damping=0.1, dropout=0.25, min_count=2, averaged_passes=3)
#: A treebank in which more trees than this have several roots is parsed with several.
_STRAY_ROOTS = 0.01
_WEIGHT, _SQUARES = range(2)


class TrainingSet(NamedTuple):
    """Sentences with their trees. The first `own` are in the style to learn."""

    corpus: Corpus
    trees: Sequence[DependencyTree]
    importance: Floats
    own: int


class _Batch(NamedTuple):
    parts: Parts
    keys: tuple[Keys, Keys, Keys]
    is_right: Flags
    has_pair: Flags
    starts: Ints
    ends: Ints
    importance: Floats


def train_graph_model(
    data: TrainingSet,
    templates: Templates,
    settings: DependencySettings,
    rng: np.random.Generator,
    jobs: int | None,
    progress: Progress,
    stage: str = "Training the parser",
) -> GraphModel:
    if not settings.lexical:
        templates = templates.without_words()
    heads, relations = zip(*(lift(tree.heads, tree.relations) for tree in data.trees), strict=True)
    tree = tree_column(data.corpus, list(heads))
    corpus = data.corpus.with_columns(tree=tree)
    words = len(corpus.rows)
    bits = min(words.bit_length() + 6, 22)
    passes = settings.passes or int(np.clip(round(1400 / words**0.5), 4, 12))
    progress.start(stage, passes * len(data.trees))

    pruner_rng, labeller_rng = rng.spawn(2)
    pruner, labeller = both(
        lambda: train_pruner(templates.pruner, corpus, data.importance, bits - 1, pruner_rng, 1),
        lambda: train_relation_labeller(
            *labelling_view(corpus, tree),
            relations,
            None,
            data.importance,
            labeller_rng,
            templates.relations,
            _LABELLER,
        ),
        jobs,
    )
    # The pruner knows a small treebank by heart. Pruned, its trees would lack the heads that the larger
    # treebank's style prefers, and the scorers could not learn to reject those.
    unpruned = data.own if 2 * data.own < len(data.trees) else 0
    corpus = corpus.with_columns(candidates=_candidates_with_answers(pruner, corpus, unpruned, jobs))
    own = data.trees[: data.own]
    single_root = sum(one.heads.count(0) > 1 for one in own) <= _STRAY_ROOTS * len(own)
    scored = (templates.arcs, templates.siblings, templates.grandchildren)[: 1 if settings.order == 1 else 3]
    return GraphModel(
        pruner=pruner,
        scorers=_train_scorers(
            scored, corpus, data.importance, single_root, bits, passes, rng, jobs, progress
        ),
        labeller=labeller,
        relations=tuple(dict.fromkeys(chain.from_iterable(relations[: data.own]))),
        single_root=single_root,
    )


def _candidates_with_answers(pruner: Ranker, corpus: Corpus, unpruned: int, jobs: int | None) -> Ints:
    """The first `unpruned` sentences keep even the heads that the pruner is sure are wrong."""

    def of_words(sentences: Ints) -> Ints:
        batch = corpus.select(sentences)
        return find_candidates(pruner, batch, NO_MARGIN if sentences[0] < unpruned else MARGIN)[batch.rows]

    groups = np.split(np.arange(len(corpus.starts)), [unpruned])
    batches = chain.from_iterable(sentence_batches(corpus, group) for group in groups if len(group))
    candidates = corpus.spread(np.concatenate(list(map_in_threads(of_words, batches, jobs))))
    answers = corpus.columns["tree"][:, None]
    return np.hstack([candidates, np.where((candidates == answers).any(axis=1, keepdims=True), 0, answers)])


def _train_scorers(
    templates: Sequence[tuple[str, ...]],
    corpus: Corpus,
    importance: Floats,
    single_root: bool,
    bits: int,
    passes: int,
    rng: np.random.Generator,
    jobs: int | None,
    progress: Progress,
) -> tuple[Ranker, ...]:
    """AdaGrad. The result is the mean of the weights after each pass of the second half."""

    def prepare(sentences: Ints) -> _Batch:
        batch = corpus.select(sentences)
        parts = make_parts(batch, batch.columns["candidates"])
        items = part_items(batch, parts, 1 if len(templates) == 1 else 2)
        keys = [
            feature_keys(some, of_part, batch.columns) for some, of_part in zip(templates, items, strict=True)
        ]
        keys += [np.zeros((0, 0), np.uint32)] * (3 - len(keys))
        right = batch.columns["tree"][parts.word]
        is_right = (right == parts.head - parts.word) | (right == 0)
        has_pair = pairs_of_trees(parts, is_right)
        return _Batch(
            parts,
            (keys[0], keys[1], keys[2]),
            is_right,
            has_pair,
            batch.starts,
            batch.ends,
            importance[sentences],
        )

    tables = tuple(np.zeros((1 << size, 2), np.float32) for size in (bits, bits - 1, bits - 1))
    means = [np.zeros(len(table), np.float32) for table in tables]
    for table in tables:
        table[:, _SQUARES] = _DAMPING
    for number in range(passes):
        order = rng.permutation(len(corpus.starts))
        for batch in map_in_threads(prepare, sentence_batches(corpus, order, 800), jobs):
            shown = tuple(rng.random((len(batch.starts), keys.shape[1])) >= _DROPOUT for keys in batch.keys)
            _train_batch(batch, tables, shown, single_root)
            progress.advance(len(batch.starts))
        if number >= passes // 2:
            for mean, table in zip(means, tables, strict=True):
                mean += table[:, _WEIGHT] / (passes - passes // 2)
    return tuple(map(Ranker, templates, means))


@kernel
def _train_batch(
    batch: _Batch, tables: tuple[Floats, ...], shown: tuple[Flags, ...], single_root: bool
) -> None:
    """One update per sentence. The gradient for a part's score is its probability, less 1 if it is right.

    The tuples have one member for each kind of part: arcs, sibling pairs and grandchild pairs.
    """
    parts = batch.parts
    siblings, grands = parts.sibling_offsets, parts.grand_offsets
    arc_scores, arc_errors = np.zeros(len(parts.word), np.float32), np.zeros(len(parts.word), np.float32)
    pair_scores, pair_errors = np.zeros(grands[-1], np.float32), np.zeros(grands[-1], np.float32)
    scores = (arc_scores, pair_scores, pair_scores[grands[0] :])
    errors = (arc_errors, pair_errors, pair_errors[grands[0] :])
    is_right = (batch.is_right, batch.has_pair, batch.has_pair[grands[0] :])
    for sentence in range(len(batch.starts)):
        root, end = as_int(batch.starts[sentence] - 1), as_int(batch.ends[sentence])
        first, last = as_int(parts.fan[2 * root - 2]), as_int(parts.fan[2 * end])
        ranges = (
            (first, last),
            (as_int(siblings[first]), as_int(siblings[last])),
            (as_int(grands[first] - grands[0]), as_int(grands[last] - grands[0])),
        )
        for kind in range(3):
            _score(tables[kind], batch.keys[kind], shown[kind][sentence], ranges[kind], scores[kind])
        right_roots = 0
        for arc in range(first, last):
            arc_scores[arc] += _COST * (not batch.is_right[arc])
            right_roots += batch.is_right[arc] and parts.head[arc] == root
        forest = build_forest(parts, arc_scores, pair_scores, root, end, single_root and right_roots == 1)
        add_marginals(forest, pair_errors)
        # The root's own arc is in every tree, as is its lack of dependents on the left.
        arc_errors[first] = pair_errors[grands[first + 1] - 2] = 1
        for arc in range(first + 1, last):
            for pair in range(siblings[arc], siblings[arc + 1] - 1):
                arc_errors[arc] += pair_errors[pair]
        for kind in range(3):
            for part in range(ranges[kind][0], ranges[kind][1]):
                errors[kind][part] = (errors[kind][part] - is_right[kind][part]) * batch.importance[sentence]
            _update(tables[kind], batch.keys[kind], shown[kind][sentence], ranges[kind], errors[kind])


@exact_kernel
def _score(table: Floats, keys: Keys, is_shown: Flags, parts: tuple[int, int], scores: Floats) -> None:
    mask = np.uint32(len(table) - 1)
    for part in range(parts[0], min(parts[1], len(keys))):
        total = np.float32(0)
        for place in range(keys.shape[1]):
            total += is_shown[place] * table[keys[part, place] & mask, _WEIGHT]
        scores[part] = total / (1 - _DROPOUT)


@kernel
def _update(table: Floats, keys: Keys, is_shown: Flags, parts: tuple[int, int], errors: Floats) -> None:
    mask = np.uint32(len(table) - 1)
    for part in range(parts[0], min(parts[1], len(keys))):
        error = errors[part]
        if abs(error) < _NEGLIGIBLE:
            continue
        for place in range(keys.shape[1]):
            if is_shown[place] and keys[part, place] != ABSENT:
                slot = keys[part, place] & mask
                table[slot, _SQUARES] += error * error
                table[slot, _WEIGHT] -= np.float32(_RATE) * error / np.sqrt(table[slot, _SQUARES])
