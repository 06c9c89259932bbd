"""Trains a PlainLabeller: a conditional random field over trees, and a softmax over each phrase's chain."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from hetconv.learn.adam import Adam
from hetconv.learn.feature_index import frequent_keys
from hetconv.learn.features import split_templates
from hetconv.learn.kernels import Doubles, Floats, Ints
from hetconv.learn.network import softmax
from hetconv.learn.parallel import map_in_threads
from hetconv.parsers.constituency.plain_labeller import Batch, PlainLabeller, make_batch, word_keys
from hetconv.parsers.constituency.span_network import Dropout, Encoding, Sizes, SpanNetwork, random_network
from hetconv.parsers.core.chains import chains_by_span
from hetconv.parsers.core.decoding.inside_outside import span_marginals
from hetconv.parsers.core.treebank import Treebank
from hetconv.progress import SILENT, Progress

TEMPLATES = split_templates("at.word; at.suffix; at.shape; at.tag; at.tag_start")

#: The first this many templates are lexical, and are sometimes hidden so that rare words are no surprise.
_LEXICAL = 2
#: Longer sentences are not trained on: their cost grows with the cube of their length.
MAX_LENGTH = 120
_MAX_FEATURES = 12_000
_NEGLIGIBLE = 1e-3
_WARM_UP = 0.03
_STRETCH = 50
_LEAST_PASSES = 2


@dataclass(frozen=True)
class PlainRecipe:
    sizes: Sizes = Sizes(64, 96, 192)  # noqa: RUF009 (immutable)
    members: int = 2
    #: Updates per member, each on about `batch_words` words.
    steps: int = 1800
    batch_words: int = 600
    rate: float = 0.012
    dropout: float = 0.25
    #: A word seen n times is hidden with probability word_dropout / (word_dropout + n).
    word_dropout: float = 10.0
    decay: float = 0.12


class Gold(NamedTuple):
    """The right spans, as `first row * size + end row` in order, and their chains counted from 0."""

    keys: np.ndarray
    labels: Ints
    size: int


def train_plain_labeller(
    treebank: Treebank,
    recipe: PlainRecipe,
    rng: np.random.Generator,
    jobs: int | None,
    progress: Progress = SILENT,
    start: PlainLabeller | None = None,
) -> PlainLabeller:
    """Each pass has every sentence, and the important ones count for more: see `split_weights`.

    With `start`, training goes on from that labeller's weights, and needs fewer steps.
    """
    corpus = treebank.corpus
    lengths = corpus.ends - corpus.starts
    weights = np.where(lengths <= max(MAX_LENGTH, lengths.min()), treebank.importance, 0)
    repeats, scales = split_weights(weights, lengths, recipe.steps * recipe.batch_words)
    row_scales = scales[corpus.sentence_of(np.arange(corpus.size, dtype=np.int32))]
    chains = chains_by_span(treebank.phrases)
    keys = frequent_keys([word_keys(TEMPLATES, corpus)], min_count=2)[:_MAX_FEATURES]
    known = [chain for chain, _ in Counter(chains.values()).most_common()]
    rngs = rng.spawn(recipe.members)
    sizes = start.members[0].sizes if start else recipe.sizes
    members = tuple(random_network(sizes, len(keys) + 1, len(known), member_rng) for member_rng in rngs)
    labeller = PlainLabeller(((), *known), TEMPLATES, keys, members)
    if start is not None:
        _copy_weights(start, labeller)

    numbers = {chain: number for number, chain in enumerate(known)}
    spans = sorted(chains)
    gold = Gold(
        np.array([start * corpus.size + end for start, end in spans] + [corpus.size**2], np.int64),
        np.array([numbers[chains[span]] for span in spans], np.int32),
        corpus.size,
    )
    features = labeller.features(corpus)
    counts = np.bincount(features[:, :_LEXICAL].ravel(), minlength=len(keys) + 1)
    hiding = recipe.word_dropout / (recipe.word_dropout + counts)

    optimisers = [Adam(member.arrays(), recipe.decay) for member in members]
    batches = [_draw_batches(lengths, repeats, recipe.batch_words, member_rng) for member_rng in rngs]

    def train_member(number: int, steps: range) -> None:
        member_rng = rngs[number]
        for step in steps:
            batch = make_batch(corpus, next(batches[number]))
            shown = features[batch.rows]
            lexical = shown[:, :_LEXICAL]
            lexical[member_rng.random(lexical.shape) < hiding[lexical]] = 0
            encoding = Encoding(members[number], shown, batch.lengths, Dropout(recipe.dropout, member_rng))
            done = (step + 1) / recipe.steps
            rate = recipe.rate * min(done / _WARM_UP, 1.1 - done)
            optimisers[number].step(
                loss_gradients(encoding, batch, gold, row_scales).arrays(), rate, min(1, 10 / (step + 1))
            )

    # In stretches, so that progress is told, and Ctrl-C is heard, in the calling thread.
    for first in range(0, recipe.steps, _STRETCH):
        steps = range(first, min(first + _STRETCH, recipe.steps))
        for _ in map_in_threads(partial(train_member, steps=steps), range(recipe.members), jobs):
            progress.advance(len(steps))
    return replace(labeller, members=tuple(SpanNetwork(*optimiser.means) for optimiser in optimisers))


def _copy_weights(old: PlainLabeller, new: PlainLabeller) -> None:
    """Words and chains that the old labeller does not know keep their random weights."""
    _, old_rows, new_rows = np.intersect1d(old.keys, new.keys, return_indices=True)
    shared = [chain for chain in new.chains[1:] if chain in old.chains]
    old_labels, new_labels = ([one.chains.index(chain) - 1 for chain in shared] for one in (old, new))
    for source, copy in zip(old.members, new.members, strict=False):
        copy.embeddings[[0, *new_rows + 1]] = source.embeddings[[0, *old_rows + 1]]
        for values, array in zip(source.arrays()[1:-2], copy.arrays()[1:-2], strict=True):
            array[...] = values
        copy.label_output[:, new_labels] = source.label_output[:, old_labels]
        copy.label_bias[new_labels] = source.label_bias[old_labels]


def loss_gradients(encoding: Encoding, batch: Batch, gold: Gold, scales: Floats | None = None) -> SpanNetwork:
    """For the loss -log P(the right spans) - the sum of log P(the right chain | span).

    `scales` has, for each row of the corpus, the factor of its sentence's loss.
    """
    keys = (batch.rows[batch.starts] + 1).astype(np.int64) * gold.size + batch.rows[batch.ends] + 1
    places = np.searchsorted(gold.keys, keys)
    is_right = gold.keys[places] == keys
    scores = encoding.scores(batch.starts, batch.ends)
    errors: Floats = np.empty_like(scores)
    span_marginals(batch.lengths, scores, errors)
    errors -= is_right
    matters = np.abs(errors) > _NEGLIGIBLE

    starts, ends = batch.starts[is_right], batch.ends[is_right]
    label_errors = softmax(encoding.label_logits(starts, ends))
    label_errors[np.arange(len(starts)), gold.labels[places[is_right]]] -= 1
    label_errors[np.abs(label_errors) < _NEGLIGIBLE**2] = 0
    if scales is not None:
        errors[matters] *= scales[batch.rows[batch.starts[matters]] + 1]
        label_errors *= scales[batch.rows[starts] + 1, None]
    return encoding.gradients(
        (batch.starts[matters], batch.ends[matters], errors[matters]), (starts, ends, label_errors)
    )


def split_weights(weights: Floats, lengths: Ints, all_words: int) -> tuple[Doubles, Floats]:
    """How often each sentence comes in a pass, and the factor of its loss. Their product is its weight.

    The lightest come once, and the others are repeated, as by Niu, Wang and Wu. But a pass must fit into
    the `all_words` that training reads, or some sentences would never come. So repeats have a limit.
    """
    ratios = weights.astype(np.float64) / weights[weights > 0].min()
    limit = ratios.max()
    while limit > 1 and _LEAST_PASSES * np.minimum(ratios, limit) @ lengths > all_words:
        limit = max(0.9 * limit, 1)
    repeats = np.minimum(ratios, limit)
    scales = np.maximum(ratios / limit, 1)
    return repeats, (scales / np.average(scales, weights=repeats * lengths)).astype(np.float32)


def _draw_batches(lengths: Ints, repeats: Doubles, words: int, rng: np.random.Generator) -> Iterator[Ints]:
    """Endless batches of sentences of like length. A fraction of a repeat is its chance in each pass."""
    while True:
        counts = (repeats + rng.random(len(repeats))).astype(np.int64)
        sentences = np.repeat(np.arange(len(repeats), dtype=np.int32), counts)
        sentences = sentences[np.argsort(lengths[sentences] * rng.uniform(0.8, 1.25, len(sentences)))]
        batches = np.split(sentences, np.flatnonzero(np.diff(np.cumsum(lengths[sentences]) // words)) + 1)
        for number in rng.permutation(len(batches)):
            yield batches[number]
