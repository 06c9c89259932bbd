"""Gives source words the target's tags: their own where those are the target's, else a tagger's."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress, islice
from math import prod
from typing import Literal, TypeVar

import numpy as np

from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.tagging.tagger import Tagger, train_tagger, with_hints
from hetconv.trees.dependency import BLANK, Sentence
from hetconv.trees.labels import EMPTY_TAG

#: The column of the source that holds the target's tags, or None if neither does.
TagColumn = Literal["xpos", "upos"] | None
Tags = Sequence[Sequence[str]]

#: A column is the target's if this share of its tags are in the target's tag set...
_KNOWN_SHARE = 0.85
#: ...and this share of the target's commonest words have a tag there that the target gives them.
_FITTING_SHARE = 0.85
_COMMON_WORDS = 300
#: Misfits that are not counted, so that one rare tag does not decide for a short input.
_SLIPS = 2
#: A tag set of which the target has shown only a few tags may well hold more.
_FEW_WORDS = 500

_BLOCK_SENTENCES = 1000
_SAMPLE_SENTENCES = 100

_Sentence = TypeVar("_Sentence", bound=Sentence)
_Verdict = TypeVar("_Verdict")

TAGGING_NOTE = "The input does not have the treebank's tags, so hetconv tags the words itself."
RETAGGING_NOTE = "The source's tags are not the target's, so hetconv tags the words itself."

# A word tagged as an empty element would vanish from its tree.
_UNUSABLE = frozenset({BLANK, EMPTY_TAG, ""})
_NO_HINT = "\t".join([BLANK] * 3)
BRACKET_TAGS = {"(": "-LRB-", ")": "-RRB-"}


@dataclass(frozen=True, eq=False)
class TagSet:
    """The target's tags, and enough of its use of them to know them again."""

    tags: tuple[str, ...]
    #: "word<tab>tag" for each tag of each common word.
    common_uses: tuple[str, ...]
    word_count: int

    @staticmethod
    def of(words: Tags, tags: Tags) -> "TagSet":
        pairs = [pair for sentence in zip(words, tags, strict=True) for pair in zip(*sentence, strict=True)]
        common = {word for word, _ in Counter(word for word, _ in pairs).most_common(_COMMON_WORDS)}
        uses = {f"{word}\t{tag}" for word, tag in pairs if word in common}
        return TagSet(tuple(sorted({tag for _, tag in pairs})), tuple(sorted(uses)), len(pairs))

    def find_column(self, sentences: Sequence[Sentence]) -> TagColumn:
        columns: tuple[TagColumn, ...] = ("xpos", "upos")
        return next((column for column in columns if self.fits(sentences, str(column))), None)

    def fits(self, sentences: Sequence[Sentence], column: str) -> bool:
        tags, uses = set(self.tags), set(self.common_uses)
        common_words = {use.rpartition("\t")[0] for use in uses}
        pairs = Counter(
            pair for one in sentences for pair in zip(one.words, getattr(one, column), strict=True)
        )
        given = known = common = fitting = 0
        for (word, tag), count in pairs.items():
            if tag != BLANK:
                tag = BRACKET_TAGS.get(tag, tag)
                given += count
                known += count * (tag in tags)
                common += count * (word in common_words)
                fitting += count * (f"{word}\t{tag}" in uses)
        known_share = _KNOWN_SHARE if self.word_count >= _FEW_WORDS else 0.5
        return (
            known > given / 2
            and known + _SLIPS >= known_share * given
            and fitting + _SLIPS >= _FITTING_SHARE * common
        )


@dataclass(frozen=True, eq=False)
class TagBridge:
    tag_set: TagSet
    tagger: Tagger

    def tags(self, sentences: Sequence[Sentence], corpus: Corpus, column: TagColumn) -> list[tuple[str, ...]]:
        """The tags in `column`, with the tagger's wherever there is none. `corpus` holds the same words."""
        return self.tags_with_chances(sentences, corpus, column)[0]

    def tags_with_chances(
        self, sentences: Sequence[Sentence], corpus: Corpus, column: TagColumn
    ) -> tuple[list[tuple[str, ...]], list[float]]:
        """And for each sentence, the probability that all of the tagger's are right."""
        own = _own_tags(sentences, column)
        if all(map(_UNUSABLE.isdisjoint, own)):
            return own, [1.0] * len(own)
        predicted, chances = self.tagger.tag_with_chances(with_hints(corpus, _hints(sentences, column)))
        tags = [
            tuple(guess if tag in _UNUSABLE else tag for tag, guess in zip(*pair, strict=True))
            for pair in zip(own, predicted, strict=True)
        ]
        return tags, [
            prod(compress(each, map(_UNUSABLE.__contains__, its)))
            for each, its in zip(chances, own, strict=True)
        ]


def judged_blocks(
    sentences: Iterator[_Sentence], judge: Callable[[Sequence[_Sentence]], _Verdict]
) -> Iterator[tuple[list[_Sentence], _Verdict]]:
    """Blocks of sentences, each judged afresh: an input may be several treebanks joined together."""
    verdicts: list[_Verdict] = []
    while block := list(islice(sentences, _BLOCK_SENTENCES)):
        # A short last block says too little, and goes with the one before.
        if not verdicts or len(block) >= _SAMPLE_SENTENCES:
            verdicts = [judge(block[:: len(block) // _SAMPLE_SENTENCES or 1])]
        yield block, verdicts[0]


def train_tag_bridge(
    source: Sequence[Sentence],
    column: TagColumn,
    tag_set: TagSet,
    words: Tags,
    tags: Tags,
    rng: np.random.Generator,
) -> TagBridge:
    """`words` and `tags` are the target's. The tagger learns to work both with hints and without."""
    source_words, source_hints = [sentence.words for sentence in source], _hints(source, column)
    no_hints = [[_NO_HINT] * len(sentence) for sentence in words]

    def train(hinted_words: Tags, hints: Tags, hinted_tags: Tags) -> Tagger:
        corpus = with_hints(Corpus.of_words([*hinted_words, *words]), [*hints, *no_hints])
        return train_tagger(corpus, [*hinted_tags, *tags], rng)

    if column is not None:
        return TagBridge(tag_set, train(source_words, source_hints, _own_tags(source, column)))

    # No word has tags of both kinds. So guess the source's kind for the target, learn from those pairs
    # to tag the source, and guess again from the pairs that this gives.
    source_corpus, target_corpus = Corpus.of_words(source_words), Corpus.of_words(words)
    source_side: Tags = [[_NO_HINT] * len(sentence) for sentence in source]
    target_side: Tags = no_hints
    for _ in range(2):
        backwards = train_tagger(with_hints(source_corpus, source_side), source_hints, rng)
        tagger = train(words, backwards.tag(with_hints(target_corpus, target_side)), tags)
        source_side, target_side = tagger.tag(with_hints(source_corpus, source_hints)), tags
    return TagBridge(tag_set, tagger)


def _own_tags(sentences: Sequence[Sentence], column: TagColumn) -> list[tuple[str, ...]]:
    if column is None:
        return [(BLANK,) * len(sentence) for sentence in sentences]
    columns: list[tuple[str, ...]] = [getattr(sentence, column) for sentence in sentences]
    return [
        tags if BRACKET_TAGS.keys().isdisjoint(tags) else tuple(BRACKET_TAGS.get(tag, tag) for tag in tags)
        for tags in columns
    ]


def _hints(sentences: Sequence[Sentence], column: TagColumn) -> list[list[str]]:
    """What the source says of each word, apart from the column that holds the answer."""
    hints = []
    for sentence in sentences:
        blank = (BLANK,) * len(sentence)
        upos, xpos = (
            blank if column == "upos" else sentence.upos,
            blank if column == "xpos" else sentence.xpos,
        )
        hints.append(list(map("\t".join, zip(upos, xpos, sentence.feats, strict=True))))
    return hints
