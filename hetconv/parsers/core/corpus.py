"""Sentences as one table of hashed columns, which is how kernels and feature templates see them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain, count
from typing import TypeVar

import numpy as np

from hetconv.learn.features import NONE, hash_text
from hetconv.learn.kernels import Doubles, Flags, Floats, Ints
from hetconv.trees.words import is_punctuation, plain_spelling

#: Empty rows between sentences, so that a template may look this far past an edge.
PADDING = 2

WORD_COLUMNS = ("word", "prefix", "suffix1", "suffix2", "suffix", "suffix4", "shape", "is_punctuation")
TAG_COLUMNS = ("tag", "tag_start", "tag_end")

_Sentence = TypeVar("_Sentence")


@dataclass(frozen=True, eq=False)
class Corpus:
    """Sentence s is the rows `starts[s]` to `ends[s] - 1`. Rows outside sentences are 0 in every column."""

    starts: Ints
    ends: Ints
    #: The row of every word, in order.
    rows: Ints
    columns: dict[str, Ints]
    #: Each sentence's words as text, for a pretrained encoder.
    words: Sequence[Sequence[str]] = ()

    @staticmethod
    def of_words(sentences: Sequence[Sequence[str]]) -> Corpus:
        corpus = Corpus.of_lengths(np.array([len(words) for words in sentences], np.int32))
        return replace(corpus, words=sentences).with_described(WORD_COLUMNS, _describe_word, sentences)

    @staticmethod
    def of_lengths(lengths: Ints) -> Corpus:
        ends = np.cumsum(lengths + PADDING, dtype=np.int32) + 1
        rows = np.arange(lengths.sum()) + np.repeat(ends - np.cumsum(lengths), lengths)
        return Corpus(ends - lengths, ends, rows.astype(np.int32), {})

    @staticmethod
    def joined(first: Corpus, second: Corpus) -> Corpus:
        """The sentences of both, with the columns that both have."""
        lengths = np.concatenate([part.ends - part.starts for part in (first, second)])
        shift = first.size - second.starts[0]
        columns = {}
        for name in filter(first.columns.__contains__, second.columns):
            column = second.columns[name]
            if name == "head":
                column = np.where(column == NONE, NONE, column + shift)
            columns[name] = np.concatenate([first.columns[name], column[second.starts[0] :]])
        return replace(Corpus.of_lengths(lengths), columns=columns, words=[*first.words, *second.words])

    def select(self, sentences: Ints) -> Corpus:
        """These sentences, in this order and perhaps repeated."""
        lengths = (self.ends - self.starts)[sentences]
        chosen = Corpus.of_lengths(lengths)
        shift = chosen.spread(np.repeat(self.starts[sentences] - chosen.starts, lengths))
        old_rows = chosen.spread(chosen.rows) + shift
        columns = {name: column[old_rows] for name, column in self.columns.items()}
        if "head" in columns:  # the one column whose values are rows
            columns["head"] = np.where(columns["head"] == NONE, NONE, columns["head"] - shift)
        words = [self.words[number] for number in sentences.tolist()] if self.words else ()
        return replace(chosen, columns=columns, words=words)

    @property
    def size(self) -> int:
        """The number of rows, padding included."""
        return int(self.ends[-1]) + PADDING

    def spread(self, per_word: Ints) -> Ints:
        """A column from one value per word."""
        column = np.zeros((self.size, *per_word.shape[1:]), np.int32)
        column[self.rows] = per_word
        return column

    def sentence_of(self, rows: Ints) -> Ints:
        sentences = np.arange(len(self.starts), dtype=np.int32)
        return self.spread(np.repeat(sentences, self.ends - self.starts))[rows]

    def is_sentence(self, starts: Ints, ends: Ints) -> Flags:
        """Which spans cover a whole sentence."""
        sentences = self.sentence_of(starts)
        whole: Flags = (starts == self.starts[sentences]) & (ends == self.ends[sentences])
        return whole

    def mean_per_word(self, rows: Ints, values: Floats | Flags) -> Doubles:
        """For each sentence, the sum of the values at its `rows`, over its length."""
        sums = np.bincount(self.sentence_of(rows), values, len(self.starts))
        return sums / (self.ends - self.starts).astype(np.float64)

    def split(self, per_word: list[_Sentence]) -> list[tuple[_Sentence, ...]]:
        """One tuple per sentence, from one value per word."""
        ends = np.cumsum(self.ends - self.starts).tolist()
        return [tuple(per_word[start:end]) for start, end in zip([0, *ends], ends, strict=False)]

    def per_sentence(self, column: str) -> list[Ints]:
        return [self.columns[column][start:end] for start, end in zip(self.starts, self.ends, strict=True)]

    def with_columns(self, **columns: Ints) -> Corpus:
        return replace(self, columns=self.columns | columns)

    def with_described(
        self, names: Sequence[str], describe: Callable[[str], Sequence[int]], texts: Iterable[Iterable[str]]
    ) -> Corpus:
        """Add the columns `names`: what `describe` says of each word's text, asked once per distinct text."""
        per_word = list(chain.from_iterable(texts))
        numbers = dict(zip(dict.fromkeys(per_word), count(1), strict=False))
        values = chain([0] * len(names), chain.from_iterable(map(describe, numbers)))
        described = np.fromiter(values, np.int32).reshape(-1, len(names))
        column = self.spread(np.fromiter(map(numbers.__getitem__, per_word), np.int32, len(per_word)))
        return self.with_columns(**{name: described[:, place][column] for place, name in enumerate(names)})

    def with_tags(self, tags: Iterable[Iterable[str]]) -> Corpus:
        return self.with_described(TAG_COLUMNS, describe_tag, tags)

    def hashed(self, texts: Iterable[Iterable[str]]) -> Ints:
        """A column from one text per word."""
        return self.spread(np.fromiter(map(hash_text, chain.from_iterable(texts)), np.int32, len(self.rows)))

    def head_rows(self, heads: Iterable[Iterable[int]]) -> Ints:
        """The column of each word's head's row, NONE for the root, from heads numbered as in CoNLL."""
        numbers = np.fromiter(chain.from_iterable(heads), np.int32, len(self.rows))
        before_sentence = np.repeat(self.starts - 1, self.ends - self.starts)
        return self.spread(np.where(numbers == 0, NONE, numbers + before_sentence))

    def head_numbers(self, head_rows: Ints) -> list[tuple[int, ...]]:
        """The inverse of `head_rows`."""
        before_sentence = np.repeat(self.starts - 1, self.ends - self.starts)
        heads = head_rows[self.rows]
        return self.split(np.where(heads == NONE, 0, heads - before_sentence).tolist())


def in_batches(
    sentences: Iterable[_Sentence], cost: Callable[[_Sentence], int], budget: int
) -> Iterator[list[_Sentence]]:
    """Runs of sentences that each cost about `budget`."""
    batch: list[_Sentence] = []
    spent = 0
    for sentence in sentences:
        batch.append(sentence)
        spent += cost(sentence)
        if spent >= budget:
            yield batch
            batch, spent = [], 0
    if batch:
        yield batch


_RUN = re.compile(r"(.)\1+")
_DIGIT = re.compile(r"\d")


def _character_class(character: str) -> str:
    if character.isalpha():
        return "A" if character.isupper() else "a"
    return "0" if character.isdigit() else character


@lru_cache(maxsize=1 << 16)
def _describe_word(word: str) -> tuple[int, ...]:
    plain = plain_spelling(word)
    shape = _RUN.sub(r"\1", "".join(map(_character_class, plain)))
    text = _DIGIT.sub("0", plain.lower())
    parts = (text, text[:3], text[-1:], text[-2:], text[-3:], text[-4:], shape[:5])
    return (*map(hash_text, parts), is_punctuation(word))


@lru_cache(maxsize=1 << 12)
def describe_tag(tag: str) -> tuple[int, ...]:
    """Fine tag sets tend to put the word class first and the inflection last: NNS, VBD, ADJ-N, Ncfsn."""
    word_class = re.split(r"(?<=\w)[-+|.:]", tag)[0][:2]
    return hash_text(tag), hash_text(word_class), hash_text(tag[-1:])
