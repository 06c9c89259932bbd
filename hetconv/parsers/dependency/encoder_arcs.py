"""A second opinion on arcs, from a pretrained encoder."""

from collections.abc import Callable, Sequence

import numpy as np

from hetconv.learn.encoder.pair_scorer import Pairs, PairScorer, train_pair_scorer
from hetconv.learn.encoder.pretrained import Encoder
from hetconv.learn.kernels import Floats, Ints
from hetconv.learn.ranker import log_probabilities
from hetconv.parsers.core.corpus import Corpus
from hetconv.progress import Progress

#: In training, a word's right head competes with the root and the words within this reach.
_REACH = 30


def arc_scores(scorer: PairScorer, corpus: Corpus, words: Ints, heads: Ints) -> Floats:
    """For arcs between these rows. A root's row is the one before its sentence, and its own arc scores 0."""
    scores, is_real = np.zeros(len(words), np.float32), corpus.spread(np.ones_like(corpus.rows))[words] == 1
    sentences = corpus.sentence_of(words[is_real])
    roots = corpus.starts[sentences] - 1
    pairs = Pairs(sentences, words[is_real] - roots, heads[is_real] - roots)
    scores[is_real] = scorer.logits(corpus.words, corpus.per_sentence("tag"), pairs)[:, 0]
    return scores


def train_encoder_arcs(
    encoder: Encoder,
    corpus: Corpus,
    heads: Sequence[Sequence[int]],
    rng: np.random.Generator,
    jobs: int | None,
    progress: Progress,
) -> PairScorer:
    """A softmax over each word's heads, which are numbered as in CoNLL."""

    def objective(sentences: Ints) -> tuple[Pairs, Callable[[Floats], Floats]]:
        parts = []
        for place, number in enumerate(sentences.tolist()):
            right = np.array(heads[number])[:, None]
            words, others = np.arange(1, len(right) + 1)[:, None], np.arange(len(right) + 1)
            is_rival = ((np.abs(words - others) <= _REACH) | (others == 0)) & (words != others)
            rows, columns = np.nonzero(is_rival | (others == right))
            parts.append((np.full(len(rows), place), rows + 1, columns, columns == right[rows, 0]))
        owner, word, head, is_right = map(np.concatenate, zip(*parts, strict=True))
        offsets = np.append(np.flatnonzero(head == 0), len(head)).astype(np.int32)

        def gradient(logits: Floats) -> Floats:
            chances = np.exp(np.maximum(log_probabilities(logits[:, 0], offsets), -15))
            errors: Floats = (chances - is_right).astype(np.float32)[:, None]
            return errors

        return Pairs(owner, word, head), gradient

    importance, tags = np.ones(len(heads), np.float32), corpus.per_sentence("tag")
    return train_pair_scorer(encoder, corpus.words, tags, importance, 1, objective, rng, jobs, progress)
