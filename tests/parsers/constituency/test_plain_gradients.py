"""The parser's and reranker's gradients against finite differences, and Adam against its formula."""

from itertools import pairwise

import numpy as np
import pytest

from hetconv.learn import lstm
from hetconv.learn.adam import Adam
from hetconv.parsers.constituency import plain_training
from hetconv.parsers.constituency.plain_labeller import make_batch
from hetconv.parsers.constituency.reranker import JudgedLists, gain_gradient, train_reranker
from hetconv.parsers.constituency.span_network import MAX_WIDTH, Dropout, Encoding, Sizes, random_network
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.decoding.inside_outside import span_marginals


def slopes(loss, array, step):
    found = np.empty(array.shape)
    for place in np.ndindex(array.shape):
        value = array[place]
        array[place] = value + step
        above = loss()
        array[place] = value - step
        found[place] = (above - loss()) / (2 * step)
        array[place] = value
    return found


def textbook_lstm(inputs, weights, recurrent, bias):
    states, state, cell = [], np.zeros(len(recurrent)), 0
    for row in inputs:
        *gates, new = np.split(row @ weights + state @ recurrent + bias, 4)
        let_in, kept, let_out = 1 / (1 + np.exp(-np.array(gates)))
        cell = kept * cell + let_in * np.tanh(new)
        states.append(state := let_out * np.tanh(cell))
    return np.array(states)


@pytest.mark.parametrize("lengths", [[1], [4], [2, 5, 1, 5, 3]])
def test_the_lstm_and_its_gradients_are_the_textbooks(lengths):
    rng = np.random.default_rng(0)
    shapes = [(sum(lengths), 2), (2, 2, 12), (2, 3, 12), (2, 12), (sum(lengths), 6)]
    *arrays, errors = (rng.normal(size=shape) for shape in shapes)

    def expected():
        forwards, backwards = zip(*arrays[1:], strict=True)
        return np.vstack(
            [
                np.hstack([textbook_lstm(one, *forwards), textbook_lstm(one[::-1], *backwards)[::-1]])
                for one in np.split(arrays[0], np.cumsum(lengths)[:-1])
            ]
        )

    inputs, weights, recurrent, bias = (array.astype(np.float32) for array in arrays)
    packing = lstm.pack(np.array(lengths, np.int32))
    outputs, trace = lstm.forward(inputs, packing, weights, recurrent, bias)
    np.testing.assert_allclose(outputs, expected(), atol=3e-4)
    gradients = lstm.backward(errors.astype(np.float32), trace, packing, weights, recurrent)
    for array, gradient in zip(arrays, gradients, strict=True):
        np.testing.assert_allclose(
            gradient, slopes(lambda: (expected() * errors).sum(), array, 1e-5), atol=2e-3
        )


@pytest.mark.parametrize("dropout", [0, 0.25])
def test_the_gradient_of_the_whole_span_networks_loss(dropout, monkeypatch):
    monkeypatch.setattr(plain_training, "_NEGLIGIBLE", 0)
    rng = np.random.default_rng(0)
    corpus = Corpus.of_words([["a"] * length for length in (3, 2, 1, MAX_WIDTH + 1)])
    batch = make_batch(corpus, np.array([2, 3, 0], np.int32))
    # (sentence, start, end): chain. The second sentence is not in the batch.
    right = {(0, 0, 3): 0, (0, 1, 3): 2, (1, 0, 2): 1, (2, 0, 1): 1, (3, 0, MAX_WIDTH + 1): 0, (3, 4, 6): 2}
    rows = {(corpus.starts[s] + i, corpus.starts[s] + k): label for (s, i, k), label in right.items()}
    keys = np.array([*(start * corpus.size + end for start, end in rows), corpus.size**2], np.int64)
    gold = plain_training.Gold(keys, np.array(list(rows.values()), np.int32), corpus.size)
    spans = zip(batch.rows[batch.starts + 1], batch.rows[batch.ends] + 1, strict=True)
    labels = np.array([rows.get(span, -1) for span in spans])
    is_right = labels >= 0
    assert is_right.sum() == 5

    network = random_network(Sizes(3, 3, 4), 5, 3, rng)
    network.embeddings[:] *= 3
    # Each unit is well to one side of its kink, which finite differences cannot cross.
    network.widths[:] = rng.choice([-2, 2, 2], network.widths.shape)
    features = rng.integers(0, 5, (len(batch.rows), 2), np.int32)

    def encode():
        same_masks = Dropout(dropout, np.random.default_rng(1)) if dropout else None
        return Encoding(network, features, batch.lengths, same_masks)

    def loss():
        encoding = encode()
        scores = encoding.scores(batch.starts, batch.ends)
        logits = encoding.label_logits(batch.starts[is_right], batch.ends[is_right]).astype(float)
        totals = span_marginals(batch.lengths, scores, np.empty_like(scores))
        of_chains = np.logaddexp.reduce(logits, axis=1) - logits[np.arange(5), labels[is_right]]
        return totals.sum() - scores[is_right].sum(dtype=float) + of_chains.sum()

    gradients = plain_training.loss_gradients(encode(), batch, gold)
    for array, gradient in zip(network.arrays(), gradients.arrays(), strict=True):
        assert np.abs(gradient).max() > 0.01
        np.testing.assert_allclose(gradient, slopes(loss, array, 1e-2), atol=5e-4, rtol=5e-3)
    # One sentence's loss counts thrice and the other's not at all, and then the other way round.
    is_first = np.arange(corpus.size) < corpus.ends[0]
    one, other = (
        plain_training.loss_gradients(encode(), batch, gold, np.float32(3) * rows).label_bias
        for rows in (is_first, ~is_first)
    )
    assert not np.allclose(one, other)
    np.testing.assert_allclose(one + other, 3 * gradients.label_bias, atol=1e-5)


@pytest.mark.parametrize(("all_words", "most_repeats"), [(10**6, 10), (5000, 3), (1, 1)])
def test_weights_repeat_or_scale_sentences_and_drop_none(all_words, most_repeats):
    weights, lengths = np.repeat(np.float32([1, 0.1, 0]), [50, 100, 1]), np.full(151, 10, np.int32)
    repeats, scales = plain_training.split_weights(weights, lengths, all_words)
    assert repeats[0] == pytest.approx(most_repeats, rel=0.1)
    np.testing.assert_allclose(repeats * scales / (repeats * scales)[0], weights, rtol=1e-5)
    batches, seen = plain_training._draw_batches(lengths, repeats, 100, np.random.default_rng(0)), []
    while len(seen) < repeats.sum() + 30:
        seen += next(batches).tolist()
    assert set(seen) == set(range(150))


def test_adam_follows_its_formula_and_keeps_a_mean():
    rng = np.random.default_rng(0)
    weights = rng.normal(size=(2, 3)).astype(np.float32)
    optimiser, history, first, second = Adam([weights], decay=0.1), [weights.copy()], 0, 0
    for step in range(1, 6):
        gradient = rng.normal(size=(2, 3)).astype(np.float32)
        optimiser.step([gradient], 0.05, 1 / step)
        first, second = 0.9 * first + 0.1 * gradient, 0.99 * second + 0.01 * gradient**2
        change = first / (1 - 0.9**step) / np.sqrt(second / (1 - 0.99**step))
        history.append(history[-1] - 0.05 * (change + 0.1 * history[-1]))
    np.testing.assert_allclose(weights, history[-1], atol=1e-5)
    np.testing.assert_allclose(optimiser.means[0], np.mean(history[1:], axis=0), atol=1e-5)


@pytest.fixture
def judged():
    """Lists in which the second measure is good and the fourth is bad."""
    rng = np.random.default_rng(0)
    offsets = np.cumsum([0, *rng.integers(1, 7, 60)]).astype(np.int32)
    measures = rng.normal(size=(offsets[-1], 4))
    return JudgedLists(offsets, measures, measures[:, 1] - measures[:, 3])


def test_the_rerankers_gradient_is_that_of_its_expected_gain(judged):
    weights = np.array([0.5, -1, 0.2, 0])

    def gain():
        odds = np.exp(judged.measures @ weights)
        return sum(np.average(judged.gains[a:b], weights=odds[a:b]) for a, b in pairwise(judged.offsets))

    np.testing.assert_allclose(gain_gradient(judged, weights), slopes(gain, weights, 1e-5), atol=1e-5)


def test_the_reranker_learns_which_measures_matter(judged):
    weights = train_reranker([judged], None).weights
    assert min(weights[1], -weights[3]) > 3 * np.abs(weights[[0, 2]]).max()
