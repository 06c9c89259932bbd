"""A phrase treebank as the learners see it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hetconv.learn.kernels import Floats, Ints
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.phrase_nodes import Phrases
from hetconv.trees.edges import has_edges
from hetconv.trees.phrase import Tree

#: The features of more words than this would fill the memory, so they are learned from a part at a time.
MOST_WORDS_AT_ONCE = 100_000
_PART_WORDS = 12_000


@dataclass(frozen=True, eq=False)
class Treebank:
    corpus: Corpus
    phrases: Phrases
    #: How much each sentence counts.
    importance: Floats
    #: The commonest label of the node around each tree, or None if most have none.
    wrapper: str | None
    #: Whether one phrase must cover each whole sentence.
    needs_top_phrase: bool

    def select(self, sentences: Ints) -> "Treebank":
        corpus, phrases = select_trees(self.corpus, self.phrases, sentences)
        return replace(self, corpus=corpus, phrases=phrases, importance=self.importance[sentences])


def select_trees(corpus: Corpus, phrases: Phrases, sentences: Ints) -> tuple[Corpus, Phrases]:
    offsets = np.searchsorted(phrases.starts, np.append(corpus.starts, corpus.size))
    counts = np.diff(offsets)[sentences]
    kept = np.arange(counts.sum()) + np.repeat(offsets[sentences] - (np.cumsum(counts) - counts), counts)
    chosen = corpus.select(sentences)
    shifts = np.repeat(chosen.starts - corpus.starts[sentences], counts)
    starts, ends = phrases.starts[kept] + shifts, phrases.ends[kept] + shifts
    edges = phrases.edges and [phrases.edges[number] for number in sentences.tolist()]
    return chosen, Phrases(starts, ends, phrases.labels[kept], phrases.names, edges)


def training_parts(corpus: Corpus) -> list[Ints]:
    """The sentences of each part. They are dealt out in turn, so that each part has some of every text."""
    words, sentences = len(corpus.rows), np.arange(len(corpus.starts), dtype=np.int32)
    count = 1 if words <= MOST_WORDS_AT_ONCE else min(words // _PART_WORDS, len(sentences))
    return [sentences[first::count] for first in range(count)]


def encode_trees(trees: Sequence[Tree]) -> Treebank:
    corpus = Corpus.of_words([tree.words() for tree in trees]).with_tags(tree.tags() for tree in trees)
    phrases = Phrases.of_trees(corpus, trees, has_edges(trees))
    wrapper = Counter(tree.wrapper for tree in trees).most_common(1)[0][0]
    with_top_phrase = np.unique(phrases.starts[corpus.is_sentence(phrases.starts, phrases.ends)])
    needs_top_phrase = wrapper is None or len(with_top_phrase) == len(trees)
    return Treebank(corpus, phrases, np.ones(len(trees), np.float32), wrapper, needs_top_phrase)
