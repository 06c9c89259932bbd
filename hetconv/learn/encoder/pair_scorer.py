"""A small network on an encoder's vectors that classifies pairs of words: a span's ends, or an arc's.

    h      = a bidirectional LSTM over each word's projected vector and tag, between two marks
    left   = A [h(i - 1); h(i)]          right = B [h(j); h(j + 1)]
    logits = C [relu(left + right + distance[j - i]); left * right]

Callers see only NumPy arrays. In training they say which pairs to score, and give the loss's gradient.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hetconv.learn.encoder.pretrained import SCALE, Encoder, Vectors, device
from hetconv.learn.kernels import Floats, Ints
from hetconv.learn.parallel import core_count
from hetconv.progress import Progress

_INPUT, _STATE, _HIDDEN = 256, 128, 192
_TAGS = 1021
_DISTANCES = 12
_BATCH_WORDS = 500
_RATE = 3e-3
_DROPOUT = 0.25
#: Updates per square root of the number of words: 1,300 for 45,000 words.
_STEPS_PER_ROOT_WORD = 6
_MAX_STEPS = 6000


class Pairs(NamedTuple):
    """Places count from 1 in a sentence, and 0 is the mark before it."""

    sentences: Ints
    left: Ints
    right: Ints


#: For some sentences' numbers: their pairs, whose `sentences` count among those, and the gradient for logits.
Objective = Callable[[Ints], tuple[Pairs, Callable[[Floats], Floats]]]


@dataclass(frozen=True, eq=False)
class PairScorer:
    encoder: Encoder
    #: In the order of `_layers`.
    weights: tuple[Floats, ...]

    @property
    def class_count(self) -> int:
        return len(self.weights[-1])

    @cached_property
    def _network(self) -> Any:
        place = device()
        import torch

        network = _layers(self.weights[0].shape[1], self.class_count)
        network.load_state_dict(dict(zip(network.state_dict(), map(torch.tensor, self.weights), strict=True)))
        return network.eval().to(place)

    def __getstate__(self) -> dict[str, object]:
        """For a cluster's workers, which build the network themselves."""
        return {"encoder": self.encoder, "weights": self.weights}

    def logits(self, sentences: Sequence[Sequence[str]], tags: Sequence[Ints], pairs: Pairs) -> Floats:
        """`tags` are hashes. A row for each pair."""
        network = self._network
        import torch

        with torch.inference_mode():
            logits: Floats = _forward(network, self.encoder.vectors(sentences), tags, pairs).cpu().numpy()
        return logits


def train_pair_scorer(
    encoder: Encoder,
    sentences: Sequence[Sequence[str]],
    tags: Sequence[Ints],
    importance: Floats,
    class_count: int,
    objective: Objective,
    rng: np.random.Generator,
    jobs: int | None,
    progress: Progress,
) -> PairScorer:
    """A sentence is drawn in proportion to its importance."""
    place = device()
    import torch

    torch.set_num_threads(jobs or core_count())
    progress.start("Encoding", len(sentences))
    vectors = encoder.vectors(sentences, progress)
    lengths = np.array([len(words) for words in sentences])
    steps = min(round(_STEPS_PER_ROOT_WORD * float(lengths.sum()) ** 0.5), _MAX_STEPS)
    progress.start("Training on the encoder", steps)
    torch.manual_seed(int(rng.integers(1 << 31)))
    network = _layers(vectors[0].shape[1], class_count).to(place)
    optimiser = torch.optim.AdamW(
        network.parameters(), _RATE, betas=(0.9, 0.98), weight_decay=0.05, fused=True
    )
    batches: list[Ints] = []
    for step in range(steps):
        batches = batches or _batches(lengths, importance, rng)
        batch = batches.pop()
        pairs, gradient_of = objective(batch)
        logits = _forward(network, [vectors[one] for one in batch], [tags[one] for one in batch], pairs)
        gradient = gradient_of(logits.detach().cpu().numpy()) / np.float32(_BATCH_WORDS)
        optimiser.zero_grad()
        logits.backward(torch.tensor(gradient, device=place))
        optimiser.param_groups[0]["lr"] = _RATE * min((step + 1) / (0.05 * steps), 1.02 - step / steps)
        optimiser.step()
        progress.advance()
    return PairScorer(encoder, tuple(array.cpu().numpy() for array in network.state_dict().values()))


def _batches(lengths: np.ndarray, importance: Floats, rng: np.random.Generator) -> list[Ints]:
    """One pass, in batches of sentences of like length."""
    counts = (importance / importance[importance > 0].mean() + rng.random(len(lengths))).astype(np.int64)
    drawn = np.repeat(np.arange(len(lengths), dtype=np.int32), counts)
    drawn = drawn[np.argsort(lengths[drawn] * rng.uniform(0.85, 1.15, len(drawn)))]
    batches = np.split(drawn, np.flatnonzero(np.diff(np.cumsum(lengths[drawn]) // _BATCH_WORDS)) + 1)
    return [batches[number] for number in rng.permutation(len(batches))]


def _layers(width: int, class_count: int) -> Any:
    from torch import nn

    layers = nn.ModuleDict(
        {
            "projection": nn.Linear(width, _INPUT),
            "tags": nn.Embedding(_TAGS + 1, _INPUT),
            "forwards": nn.LSTM(_INPUT, _STATE, batch_first=True),
            "backwards": nn.LSTM(_INPUT, _STATE, batch_first=True),
            "left": nn.Linear(4 * _STATE, _HIDDEN),
            "right": nn.Linear(4 * _STATE, _HIDDEN),
            "distances": nn.Embedding(2 * _DISTANCES + 1, _HIDDEN),
            "dropout": nn.Dropout(_DROPOUT),
            "output": nn.Linear(2 * _HIDDEN, class_count),
        }
    )
    for name in ("tags", "distances"):
        nn.init.normal_(layers[name].weight, std=0.2)
    return layers


def _forward(network: Any, vectors: Sequence[Vectors], tags: Sequence[Ints], pairs: Pairs) -> Any:
    import torch

    def tensor(array: np.ndarray) -> Any:
        return torch.as_tensor(array, device=network["output"].weight.device)

    lengths = np.array([len(own) for own in tags]) + 2
    count, length = len(lengths), int(lengths.max())
    words = np.zeros((count, length, vectors[0].shape[1]), np.float32)
    classes = np.full((count, length), _TAGS, np.int64)
    for number, (own_vectors, own_tags) in enumerate(zip(vectors, tags, strict=True)):
        words[number, 1 : len(own_tags) + 1] = own_vectors
        classes[number, 1 : len(own_tags) + 1] = own_tags % _TAGS
    dropout = network["dropout"]
    # Dropping whole dimensions of a sentence costs far fewer random numbers than dropping single values.
    mask = dropout(torch.full((count, 1, words.shape[2]), 1 / SCALE, device=tensor(lengths).device))
    inputs = dropout(network["projection"](tensor(words) * mask) + network["tags"](tensor(classes)))
    # Each sentence is reversed by itself, so that padding never reaches a word.
    rows, turned = (
        tensor(np.arange(count)[:, None]),
        tensor((lengths[:, None] - 1 - np.arange(length)) % length),
    )
    backwards = network["backwards"](inputs[rows, turned])[0][rows, turned]
    states = dropout(torch.cat([network["forwards"](inputs)[0], backwards], dim=2))
    gaps = torch.cat([states[:, :-1], states[:, 1:]], dim=2).flatten(0, 1)
    origins = pairs.sentences.astype(np.int64) * (length - 1)
    left = network["left"](gaps).index_select(0, tensor(origins + pairs.left - 1))
    right = network["right"](gaps).index_select(0, tensor(origins + pairs.right))
    distance = np.clip(pairs.right.astype(np.int64) - pairs.left, -_DISTANCES, _DISTANCES) + _DISTANCES
    hidden = torch.relu(left + right + network["distances"](tensor(distance)))
    return network["output"](torch.cat([hidden, left * right], dim=1))
