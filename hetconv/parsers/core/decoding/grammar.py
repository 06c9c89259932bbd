"""A Markov grammar as an automaton: the probability of a phrase's next child, given its last two."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from hetconv.learn.features import NONE
from hetconv.learn.kernels import Floats, Ints
from hetconv.parsers.core.chains import Chain
from hetconv.parsers.core.phrase_nodes import category_hash, link_nodes
from hetconv.parsers.core.treebank import Treebank

#: The symbol that ends a phrase, and the one for all that are too rare to have their own.
CLOSE, OTHER = 0, 1
#: The state in which a sentence starts.
SENTENCE = 0

_OPEN = -1
_MAX_SYMBOLS = 250
#: A history gets a state of its own if its sentences' importance adds up to this many average ones.
_MIN_COUNT = 4

_History = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Grammar:
    #: The hashes of the categories and tags, sorted. The k-th is the symbol k + 2.
    symbols: Ints
    #: For each symbol, the state in which such a phrase starts.
    first_states: Ints
    #: By state and symbol.
    next_states: Ints
    log_probabilities: Floats

    def __post_init__(self) -> None:
        shape = (len(self.next_states), len(self.symbols) + 2)
        shapes = (
            self.next_states.shape,
            self.log_probabilities.shape,
            self.first_states.shape,
            self.symbols.ndim,
        )
        states = np.concatenate([self.first_states.ravel(), self.next_states.ravel()])
        if shapes != (shape, shape, shape[1:], 1) or not 0 <= states.min() <= states.max() < shape[0]:
            raise ValueError("the tables of a grammar do not fit together")

    def symbols_of(self, hashes: Ints) -> Ints:
        return _symbols_of(self.symbols, hashes)

    def chain_table(self, chains: Sequence[Chain]) -> tuple[Ints, Ints, Floats]:
        """For each chain: its top symbol, its bottom phrase's first state, and the score of its own rules."""
        tops, states = np.zeros((2, len(chains)), np.int32)
        scores = np.zeros(len(chains), np.float32)
        symbols = iter(
            self.symbols_of(np.array([category_hash(name) for one in chains for name in one], np.int32))
        )
        for number, chain in enumerate(chains):
            for place in range(len(chain)):
                symbol, state = next(symbols), states[number]
                if place == 0:
                    tops[number] = symbol
                else:
                    scores[number] += self.log_probabilities[state, symbol]
                    scores[number] += self.log_probabilities[self.next_states[state, symbol], CLOSE]
                states[number] = self.first_states[symbol]
        return tops, states, scores


#: Scores nothing. Its two states are those of a sentence and of any phrase.
NO_GRAMMAR = Grammar(
    np.zeros(0, np.int32),
    np.ones(2, np.int32),
    np.array([[0, 0], [1, 1]], np.int32),
    np.zeros((2, 2), np.float32),
)


def train_grammar(treebank: Treebank, weight: float, bonus: float = 0) -> Grammar:
    """Counts, smoothed by Witten-Bell interpolation. The scores are scaled by `weight`.

    Each phrase earns `bonus`, to make up for what its rule costs.
    """
    nodes = link_nodes(treebank.corpus, treebank.phrases)
    hashes, uses = np.unique(nodes.category[nodes.start != NONE], return_counts=True)
    known = np.sort(hashes[np.argsort(-uses, kind="stable")[:_MAX_SYMBOLS]])
    symbol = _symbols_of(known, nodes.category)
    symbol[NONE] = _OPEN

    children = np.flatnonzero(nodes.parent != NONE)
    closed = np.arange(treebank.corpus.size, len(symbol))
    phrase = np.concatenate([nodes.parent[children], closed])
    previous = np.concatenate([nodes.previous[children], nodes.last_child[closed]])
    events = np.concatenate([symbol[children], np.full(len(closed), CLOSE)])
    steps = np.stack([symbol[phrase], symbol[previous], symbol[nodes.previous[previous]], events], axis=1)
    distinct, of_step = np.unique(steps, axis=0, return_inverse=True)
    importance = (
        treebank.importance[treebank.corpus.sentence_of(nodes.start[phrase])] / treebank.importance.mean()
    )
    counts: defaultdict[_History, np.ndarray] = defaultdict(lambda: np.zeros(len(known) + 2))
    for (*history, event), count in zip(distinct.tolist(), np.bincount(of_step, importance), strict=True):
        for length in range(4 - (history[1] == _OPEN)):
            counts[tuple(history[:length])][event] += count

    root = (int(symbol[treebank.corpus.size]), _OPEN)
    kept = {history for history, seen in counts.items() if len(history) < 2 or seen.sum() >= _MIN_COUNT}
    probabilities: dict[_History, np.ndarray] = {}
    for history in sorted(kept | {root}, key=lambda history: (len(history), history)):
        seen, kinds = counts[history], np.count_nonzero(counts[history])
        shorter = probabilities[history[:-1]] if history else 1 / len(seen)
        probabilities[history] = (seen + kinds * shorter) / (seen.sum() + kinds)
    states = {history: number for number, history in enumerate(dict.fromkeys([root, *probabilities]))}

    @cache
    def state_of(history: _History) -> int:
        return next(states[history[:length]] for length in (3, 2, 1, 0) if history[:length] in states)

    every = range(len(known) + 2)
    next_states = [[state_of((*old[:1], new, *old[1:2]) if old else ()) for new in every] for old in states]
    scores = weight * np.log([probabilities[history] for history in states])
    scores[:, CLOSE] += bonus
    return Grammar(
        known,
        np.array([state_of((opened, _OPEN)) for opened in every], np.int32),
        np.array(next_states, np.int32),
        scores.astype(np.float32),
    )


def _symbols_of(known: Ints, hashes: Ints) -> Ints:
    return np.where(np.isin(hashes, known), np.searchsorted(known, hashes) + 2, OTHER).astype(np.int32)
