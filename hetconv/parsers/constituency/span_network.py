"""The plain parser's network: it scores every span of a sentence from the words and tags alone.

Words' summed embeddings go through two bidirectional LSTM layers. The states on either side of each gap
between words give that gap one vector as a phrase's start and one as its end. For a span:

    hidden = relu(start[its first gap] + end[its last gap] + width[its length])
    score  = hidden . phrase_output                 how good it is as a phrase
    logits = hidden label_output + label_bias       which chain it is, if it is one
"""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from hetconv.learn import lstm
from hetconv.learn.kernels import Floats, Ints, kernel

#: Longer spans share the width vector of this length.
MAX_WIDTH = 12


@dataclass(frozen=True, eq=False)
class SpanNetwork:
    """The weights, or anything of their shapes, such as their gradients."""

    embeddings: Floats
    lower_input: Floats
    lower_recurrent: Floats
    lower_bias: Floats
    upper_input: Floats
    upper_recurrent: Floats
    upper_bias: Floats
    edges: Floats
    widths: Floats
    phrase_output: Floats
    label_output: Floats
    label_bias: Floats

    def __post_init__(self) -> None:
        # Kernels do not check bounds, and these arrays may come from a file.
        shapes = _shapes(self.sizes, len(self.embeddings), len(self.label_bias))
        if [array.shape for array in self.arrays()] != shapes:
            raise ValueError("the arrays of a span network do not fit together")

    @property
    def sizes(self) -> "Sizes":
        state = self.lower_bias.shape[-1] // lstm.GATES
        return Sizes(self.embeddings.shape[-1], state, len(self.phrase_output))

    def arrays(self) -> list[Floats]:
        return [getattr(self, field.name) for field in fields(self)]


class Sizes(NamedTuple):
    embedding: int
    state: int
    hidden: int


def _shapes(sizes: Sizes, features: int, labels: int) -> list[tuple[int, ...]]:
    embedding, state, hidden = sizes
    gates = lstm.GATES * state
    layers = [[(2, inputs, gates), (2, state, gates), (2, gates)] for inputs in (embedding, 2 * state)]
    spans = [(2 * state, 2 * hidden), (MAX_WIDTH, hidden), (hidden,), (hidden, labels), (labels,)]
    return [(features, embedding), *layers[0], *layers[1], *spans]


def random_network(sizes: Sizes, features: int, labels: int, rng: np.random.Generator) -> SpanNetwork:
    def normal(shape: tuple[int, ...]) -> Floats:
        fan_in = shape[-2] if len(shape) > 1 else shape[0]
        return rng.standard_normal(shape, dtype=np.float32) * np.float32(fan_in**-0.5)

    network = SpanNetwork(*map(normal, _shapes(sizes, features, labels)))
    network.embeddings[:] = 0.3 * rng.standard_normal(network.embeddings.shape)
    for array in (network.lower_bias, network.upper_bias, network.widths, network.label_bias):
        array[:] = 0
    return network


class Dropout:
    """Drops units at the given rate, and scales up the rest."""

    def __init__(self, rate: float, rng: np.random.Generator) -> None:
        self._rate, self._rng = rate, rng

    def mask(self, shape: tuple[int, ...]) -> Floats:
        noise = np.frombuffer(self._rng.bytes(int(np.prod(shape))), np.uint8).reshape(shape)
        return (noise >= int(256 * self._rate)) * np.float32(1 / (1 - self._rate))


class Encoding:
    """The forward pass over one batch, which can then be run backwards.

    `features` has a row of embedding numbers for each word, and for a mark before and after each sentence.
    Gap g lies after row g. Spans are given as their first and last gaps.
    """

    def __init__(
        self, network: SpanNetwork, features: Ints, lengths: Ints, dropout: Dropout | None = None
    ) -> None:
        self._network, self._features = network, features
        self._packing = lstm.pack(lengths + 2)
        self._masks: list[Floats] = []

        def dropped(values: Floats) -> Floats:
            if dropout is None:
                return values
            self._masks.append(dropout.mask(values.shape))
            return values * self._masks[-1]

        states = network.embeddings[features].sum(axis=1)
        self._layers = []
        for weights, recurrent, bias in (network.arrays()[1:4], network.arrays()[4:7]):
            states, recurrent = dropped(states), dropped(recurrent)
            states, trace = lstm.forward(states, self._packing, weights, recurrent, bias)
            self._layers.append((trace, weights, recurrent))
        half = states.shape[1] // 2
        self._gaps = dropped(np.concatenate([states[:-1, :half], states[1:, half:]], axis=1))
        self._edges = self._gaps @ network.edges

    def scores(self, starts: Ints, ends: Ints) -> Floats:
        scores = np.empty(len(starts), np.float32)
        _score(self._edges, self._network.widths, self._network.phrase_output, starts, ends, scores)
        return scores

    def label_logits(self, starts: Ints, ends: Ints) -> Floats:
        return self._hidden(starts, ends) @ self._network.label_output + self._network.label_bias

    def _hidden(self, starts: Ints, ends: Ints) -> Floats:
        size = len(self._network.phrase_output)
        width = self._network.widths[np.minimum(ends - starts, MAX_WIDTH) - 1]
        hidden: Floats = np.maximum(self._edges[starts, :size] + self._edges[ends, size:] + width, 0)
        return hidden

    def gradients(
        self, scored: tuple[Ints, Ints, Floats], labelled: tuple[Ints, Ints, Floats]
    ) -> SpanNetwork:
        """Each argument is some spans, and the gradient of the loss for their scores or label logits."""
        network, masks = self._network, self._masks.copy()

        def undropped(errors: Floats) -> Floats:
            return errors * masks.pop() if masks else errors

        edge_errors, widths = np.zeros_like(self._edges), np.zeros_like(network.widths)
        phrase_output = np.zeros_like(network.phrase_output)
        _score_back(
            self._edges, network.widths, network.phrase_output, *scored, edge_errors, widths, phrase_output
        )
        starts, ends, logit_errors = labelled
        hidden = self._hidden(starts, ends)
        _spread_errors(
            starts, ends, (logit_errors @ network.label_output.T) * (hidden > 0), edge_errors, widths
        )

        gap_errors = undropped(edge_errors @ network.edges.T)
        half = gap_errors.shape[1] // 2
        errors = np.zeros((len(gap_errors) + 1, 2 * half), np.float32)
        errors[:-1, :half], errors[1:, half:] = gap_errors[:, :half], gap_errors[:, half:]
        layers: list[Floats] = []
        for trace, weights, recurrent in reversed(self._layers):
            errors, for_weights, for_recurrent, for_bias = lstm.backward(
                errors, trace, self._packing, weights, recurrent
            )
            layers[:0] = for_weights, undropped(for_recurrent), for_bias
            errors = undropped(errors)
        embeddings = np.zeros_like(network.embeddings)
        _add_to_rows(self._features, errors, embeddings)
        spans = (
            self._gaps.T @ edge_errors,
            widths,
            phrase_output,
            hidden.T @ logit_errors,
            logit_errors.sum(axis=0),
        )
        return SpanNetwork(*[embeddings, *layers, *spans])


@kernel
def _score(edges: Floats, widths: Floats, output: Floats, starts: Ints, ends: Ints, scores: Floats) -> None:
    size = len(output)
    for span in range(len(starts)):
        start, end, width = starts[span], ends[span], min(ends[span] - starts[span], MAX_WIDTH) - 1
        total = np.float32(0)
        for unit in range(size):
            hidden = edges[start, unit] + edges[end, np.uint64(size + unit)] + widths[width, unit]
            total += output[unit] * max(hidden, np.float32(0))
        scores[span] = total


@kernel
def _score_back(
    edges: Floats,
    widths: Floats,
    output: Floats,
    starts: Ints,
    ends: Ints,
    errors: Floats,
    edge_errors: Floats,
    width_errors: Floats,
    output_errors: Floats,
) -> None:
    size = len(output)
    hidden_errors = np.empty((len(starts), size), np.float32)
    for span in range(len(starts)):
        start, end, width = starts[span], ends[span], min(ends[span] - starts[span], MAX_WIDTH) - 1
        error = errors[span]
        for unit in range(size):
            hidden = edges[start, unit] + edges[end, np.uint64(size + unit)] + widths[width, unit]
            output_errors[unit] += error * max(hidden, np.float32(0))
            hidden_errors[span, unit] = error * output[unit] * np.float32(hidden > 0)
    _spread_errors(starts, ends, hidden_errors, edge_errors, width_errors)


@kernel
def _spread_errors(
    starts: Ints, ends: Ints, errors: Floats, edge_errors: Floats, width_errors: Floats
) -> None:
    size = errors.shape[1]
    for span in range(len(starts)):
        start, end, width = starts[span], ends[span], min(ends[span] - starts[span], MAX_WIDTH) - 1
        for unit in range(size):
            edge_errors[start, unit] += errors[span, unit]
            width_errors[width, unit] += errors[span, unit]
        for unit in range(size):
            edge_errors[end, np.uint64(size + unit)] += errors[span, unit]


@kernel
def _add_to_rows(features: Ints, errors: Floats, embeddings: Floats) -> None:
    for place in range(len(features)):
        for feature in features[place]:
            for unit in range(errors.shape[1]):
                embeddings[feature, unit] += errors[place, unit]
