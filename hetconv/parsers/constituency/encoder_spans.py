"""A second opinion on spans and their function tags, from a pretrained encoder that reads no dependencies."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from hetconv.learn.encoder.pair_scorer import Pairs, PairScorer, train_pair_scorer
from hetconv.learn.encoder.pretrained import Encoder
from hetconv.learn.kernels import Flags, Floats, Ints
from hetconv.learn.network import softmax
from hetconv.parsers.core.chains import NO_PHRASE, Chain, chains_by_span
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.phrase_nodes import Phrases
from hetconv.parsers.core.treebank import Treebank
from hetconv.progress import Progress
from hetconv.trees.labels import parse_label

#: Spans that are no phrase are drawn in training, about this many for each word, and count for more.
_NEGATIVES_PER_WORD = 5


@dataclass(frozen=True, eq=False)
class EncoderSpans:
    """Its classes are the `chains`, and then the `runs` of function tags, each with a softmax of its own."""

    scorer: PairScorer
    chains: tuple[Chain, ...]
    runs: tuple[tuple[str, ...], ...]

    def __post_init__(self) -> None:
        if len(self.chains) + len(self.runs) != self.scorer.class_count or not (self.chains and self.runs):
            raise ValueError("the labels do not match the network on the encoder")

    def for_chains(self, corpus: Corpus, starts: Ints, ends: Ints, chains: Sequence[Chain]) -> Floats:
        """Log-probabilities, a row for each span and a column for each of these chains."""
        return _columns(self._logits(corpus, starts, ends)[:, : len(self.chains)], self.chains, chains)

    def for_runs(self, corpus: Corpus, phrases: Phrases, runs: Sequence[tuple[str, ...]]) -> Floats:
        """Likewise. Of several phrases over the same words, it knows only the top one."""
        logits = self._logits(corpus, phrases.starts, phrases.ends)[:, len(self.chains) :]
        found = _columns(logits, self.runs, runs)
        found[~_is_top(phrases)] = 0
        return found

    def _logits(self, corpus: Corpus, starts: Ints, ends: Ints) -> Floats:
        sentences = corpus.sentence_of(starts)
        origins = corpus.starts[sentences]
        pairs = Pairs(sentences, starts - origins + 1, ends - origins)
        return self.scorer.logits(corpus.words, corpus.per_sentence("tag"), pairs)


def _columns(logits: Floats, own: Sequence[object], wanted: Sequence[object]) -> Floats:
    """A class that was first seen in corrections gets no opinion: it is as likely as the best."""
    logs = np.log(softmax(logits))
    logs = np.column_stack([logs, logs[:, 1:].max(axis=1, initial=-60)])
    return np.take(logs, [own.index(name) if name in own else len(own) for name in wanted], axis=1)


def _is_top(phrases: Phrases) -> Flags:
    is_top: Flags = (np.diff(phrases.starts, prepend=0) != 0) | (np.diff(phrases.ends, prepend=0) != 0)
    return is_top


def train_encoder_spans(
    encoder: Encoder, treebank: Treebank, rng: np.random.Generator, jobs: int | None, progress: Progress
) -> EncoderSpans:
    corpus, phrases = treebank.corpus, treebank.phrases
    gold = chains_by_span(phrases)
    chains = ((), *sorted(set(gold.values())))
    functions = [parse_label(name).functions for name in phrases.names]
    runs = tuple(sorted(set(functions)))
    top = np.flatnonzero(_is_top(phrases))
    starts, ends = phrases.starts[top], phrases.ends[top]
    chain_numbers = {chain: number for number, chain in enumerate(chains)}
    right_chains = np.array(
        [chain_numbers[gold[span]] for span in zip(starts.tolist(), ends.tolist(), strict=True)]
    )
    right_runs = np.array([runs.index(run) for run in functions])[phrases.labels[top]]
    bounds = np.searchsorted(starts, np.append(corpus.starts, corpus.size))

    def objective(sentences: Ints) -> tuple[Pairs, Callable[[Floats], Floats]]:
        parts = []
        for place, number in enumerate(sentences.tolist()):
            origin, own = corpus.starts[number], slice(bounds[number], bounds[number + 1])
            length = corpus.ends[number] - origin
            chain_of, run_of = np.full((2, length, length), NO_PHRASE)
            cells = starts[own] - origin, ends[own] - origin - 1
            chain_of[cells], run_of[cells] = right_chains[own], right_runs[own]
            left, right = np.triu_indices(length)
            # The hard ones share an edge with a phrase at both ends.
            is_hard = np.isin(left, cells[0]) & np.isin(right, cells[1])
            share = np.where(is_hard, 1.0, 0.25) * min(1.0, 4 * _NEGATIVES_PER_WORD / length)
            share[chain_of[left, right] != NO_PHRASE] = 1
            kept = rng.random(len(left)) < share
            left, right = left[kept], right[kept]
            parts.append(
                (
                    np.full(len(left), place),
                    left,
                    right,
                    chain_of[left, right],
                    run_of[left, right],
                    1 / share[kept],
                )
            )
        owner, left, right, chain, run, weight = map(np.concatenate, zip(*parts, strict=True))

        def gradient(logits: Floats) -> Floats:
            for_chains, for_runs = softmax(logits[:, : len(chains)]), softmax(logits[:, len(chains) :])
            for_chains[np.arange(len(chain)), chain] -= 1
            for_runs[np.arange(len(run)), run] -= 1
            for_runs[chain == NO_PHRASE] = 0
            errors: Floats = np.hstack([for_chains * weight[:, None].astype(np.float32), for_runs])
            # Subnormal numbers are slow.
            errors[np.abs(errors) < 1e-7] = 0
            return errors

        return Pairs(owner, left.astype(np.int32) + 1, right.astype(np.int32) + 1), gradient

    words, tags, classes = corpus.words, corpus.per_sentence("tag"), len(chains) + len(runs)
    scorer = train_pair_scorer(
        encoder, words, tags, treebank.importance, classes, objective, rng, jobs, progress
    )
    return EncoderSpans(scorer, chains, runs)
