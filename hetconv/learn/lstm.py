"""One bidirectional LSTM layer over a batch of sequences, and its gradients.

    i, f, o = sigmoid(x W + h' U + b),  g = tanh(the same, by other columns)
    c = f c' + i g,   h = o tanh(c)          where ' is the step before

Arrays have the two directions on their first axis. Their rows are *packed*: first step 0 of every
sequence, longest sequence first, then step 1 of those that have one, and so on. Each step is then one
matrix product over consecutive rows, with no padding.
"""

from typing import NamedTuple

import numpy as np

from hetconv.learn.kernels import Floats, Ints, inner_kernel, kernel

GATES = 4

_ONE, _HALF = np.float32(1), np.float32(0.5)
_TANH_LIMIT = np.float32(4.97)
_PADE = tuple(np.float32(value) for value in (135135, 17325, 378, 62370, 3150, 28))


class Packing(NamedTuple):
    #: For each direction and packed row, the place in the sequences laid end to end.
    places: Ints
    #: Step t is the packed rows `steps[t]` to `steps[t + 1] - 1`.
    steps: list[int]


class Trace(NamedTuple):
    """What the forward pass keeps for the backward pass, in packed rows."""

    inputs: Floats
    gates: Floats
    cells: Floats
    previous_states: Floats


def pack(lengths: Ints) -> Packing:
    order = np.argsort(-lengths, kind="stable")
    starts, lengths = (np.cumsum(lengths) - lengths)[order], lengths[order]
    step, sequence = np.nonzero(np.arange(lengths[0])[:, None] < lengths)
    places = np.stack([starts[sequence] + step, starts[sequence] + lengths[sequence] - 1 - step])
    return Packing(places.astype(np.int32), [0, *np.cumsum(np.bincount(step)).tolist()])


def forward(
    inputs: Floats, packing: Packing, weights: Floats, recurrent: Floats, bias: Floats
) -> tuple[Floats, Trace]:
    """Each place's forward state and then its backward state."""
    packed = inputs[packing.places]
    gates = packed @ weights
    gates += bias[:, None]
    cells, states, previous = np.zeros((3, 2, len(inputs), recurrent.shape[1]), np.float32)
    steps = packing.steps
    for step in range(len(steps) - 1):
        first, end = steps[step], steps[step + 1]
        before = steps[step - 1] if step else first
        previous[:, first:end] = states[:, before : before + end - first]
        _step(gates, previous[:, first:end] @ recurrent, cells, states, first, before)
    outputs = np.empty((len(inputs), 2, states.shape[2]), np.float32)
    for direction in range(2):
        outputs[packing.places[direction], direction] = states[direction]
    return outputs.reshape(len(inputs), -1), Trace(packed, gates, cells, previous)


def backward(
    errors: Floats, trace: Trace, packing: Packing, weights: Floats, recurrent: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """From the gradient for the outputs, those for the inputs, weights, recurrent weights and bias.

    The trace is used up: its gates become their gradients.
    """
    by_direction = errors.reshape(len(errors), 2, -1)
    state_errors = np.stack([by_direction[packing.places[direction], direction] for direction in range(2)])
    steps, gates = packing.steps, trace.gates
    cell_errors = np.zeros((2, steps[1], recurrent.shape[1]), np.float32)
    transposed = np.ascontiguousarray(recurrent.mT)
    for step in reversed(range(len(steps) - 1)):
        first, end = steps[step], steps[step + 1]
        before = steps[step - 1] if step else first
        _step_back(gates, trace.cells, state_errors, cell_errors, first, end, before)
        if step:
            state_errors[:, before : before + end - first] += gates[:, first:end] @ transposed
    packed_errors = gates @ weights.mT
    input_errors = np.empty_like(packed_errors[0])
    input_errors[packing.places[0]] = packed_errors[0]
    input_errors[packing.places[1]] += packed_errors[1]
    return input_errors, trace.inputs.mT @ gates, trace.previous_states.mT @ gates, gates.sum(axis=1)


@inner_kernel
def _tanh(x: np.float32) -> np.float32:
    """A Padé approximant, within 0.0001 of tanh. Unlike the library's, it runs on vector instructions."""
    x = min(max(x, -_TANH_LIMIT), _TANH_LIMIT)
    square = x * x
    above = _PADE[0] + square * (_PADE[1] + square * (_PADE[2] + square))
    below = _PADE[0] + square * (_PADE[3] + square * (_PADE[4] + square * _PADE[5]))
    return x * above / below


@kernel
def _step(
    gates: Floats, from_previous: Floats, cells: Floats, states: Floats, first: int, before: int
) -> None:
    """At step 0, `before` is `first`, where the cells are still zero."""
    width = cells.shape[2]
    earlier = np.empty(width, np.float32)
    for direction in range(2):
        for sequence in range(from_previous.shape[1]):
            row, added = gates[direction, first + sequence], from_previous[direction, sequence]
            for unit in range(3 * width):
                row[unit] = _HALF + _HALF * _tanh(_HALF * (row[unit] + added[unit]))
            i, f, o, g = row[:width], row[width : 2 * width], row[2 * width : 3 * width], row[3 * width :]
            added = added[3 * width :]
            for unit in range(width):
                g[unit] = _tanh(g[unit] + added[unit])
                earlier[unit] = cells[direction, before + sequence, unit]
            cell, state = cells[direction, first + sequence], states[direction, first + sequence]
            for unit in range(width):
                cell[unit] = f[unit] * earlier[unit] + i[unit] * g[unit]
                state[unit] = o[unit] * _tanh(cell[unit])


@kernel
def _step_back(
    gates: Floats, cells: Floats, state_errors: Floats, cell_errors: Floats, first: int, end: int, before: int
) -> None:
    width = cells.shape[2]
    has_earlier = np.float32(before != first)
    for direction in range(2):
        for sequence in range(end - first):
            row = gates[direction, first + sequence]
            i, f, o, g = row[:width], row[width : 2 * width], row[2 * width : 3 * width], row[3 * width :]
            cell, earlier = cells[direction, first + sequence], cells[direction, before + sequence]
            state_error, cell_error = (
                state_errors[direction, first + sequence],
                cell_errors[direction, sequence],
            )
            for unit in range(width):
                squashed = _tanh(cell[unit])
                cell_error[unit] += state_error[unit] * o[unit] * (_ONE - squashed * squashed)
                o[unit] *= state_error[unit] * squashed * (_ONE - o[unit])
            for unit in range(width):
                let_in, new = i[unit], g[unit]
                i[unit] = cell_error[unit] * new * let_in * (_ONE - let_in)
                g[unit] = cell_error[unit] * let_in * (_ONE - new * new)
            for unit in range(width):
                kept = f[unit]
                f[unit] = cell_error[unit] * has_earlier * earlier[unit] * kept * (_ONE - kept)
                cell_error[unit] *= kept
