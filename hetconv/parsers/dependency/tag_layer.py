"""The tags that a dependency parser reads, and a tagger for words that lack them."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from hetconv.learn.features import hash_text
from hetconv.parsers.core.corpus import TAG_COLUMNS, Corpus, describe_tag
from hetconv.parsers.tagging.tag_bridge import TagSet, train_tag_bridge
from hetconv.parsers.tagging.tagger import Hint, Tagger, train_tagger, with_hints
from hetconv.trees.dependency import BLANK, Sentence

FEATURE_COLUMNS = tuple(f"feature{number}" for number in range(4))

#: A word's UPOS, XPOS and FEATS, joined by tabs.
Bundles = list[tuple[str, ...]]
#: For UPOS, XPOS and FEATS, whether some input has the layer's own.
Usable = tuple[bool, ...]

#: A column is the layer's if this share of its values are known.
_KNOWN_SHARE = 0.85
#: A "feature" with more values than this is an identifier.
_MOST_VALUES = 40
#: A column that is filled for fewer words than this is not read.
_RARELY_FILLED = 0.02
_TAGGER_WORDS = 150_000
#: The hints that the tagger learns to work with, besides none.
_HINT_CHOICES = ((True, False, False), (False, True, False), (True, True, False), (True, False, True))


@dataclass(frozen=True, eq=False)
class TagLayer:
    #: The values of each column in training, commonest first. Empty for a column that is not read.
    upos: tuple[str, ...]
    xpos: tuple[str, ...]
    features: tuple[str, ...]
    tagger: Tagger | None = None

    @cached_property
    def _known(self) -> list[dict[str, int]]:
        columns = (self.upos, self.xpos, self.features)
        return [{value: rank for rank, value in enumerate(values)} for values in columns]

    def usable(self, sentences: Sequence[Sentence]) -> Usable:
        return tuple(
            sum(count for value, count in counts.items() if value in known)
            > _KNOWN_SHARE * counts.total() * share
            # Treebanks of one tag set differ in which features they give.
            for counts, known, share in zip(_count_values(sentences), self._known, (1, 1, 0.5), strict=True)
        )

    def needs_tagging(self, usable: Usable) -> bool:
        return any(known and not has for known, has in zip(self._known, usable, strict=True))

    def bundles(self, sentences: Sequence[Sentence], usable: Usable) -> Bundles:
        """Each word's tags in this layer: its own where they are usable, else the tagger's."""
        own = _own_bundles(sentences)
        kept = {bundle: self._kept(bundle, usable) for bundle in set(chain.from_iterable(own))}
        if self.tagger is None or not any(None in cells for cells in kept.values()):
            joined = {bundle: "\t".join(cell or BLANK for cell in cells) for bundle, cells in kept.items()}
            return [tuple(map(joined.__getitem__, bundles)) for bundles in own]
        guesses = self.tagger.tag(with_hints(Corpus.of_words([one.words for one in sentences]), own))
        return [
            tuple(
                "\t".join(cell or guessed for cell, guessed in zip(kept[bundle], _cells(guess), strict=True))
                for bundle, guess in zip(*pair, strict=True)
            )
            for pair in zip(own, guesses, strict=True)
        ]

    def _kept(self, bundle: str, usable: Usable) -> tuple[str | None, ...]:
        """The cells that the parser reads, with None for one that the tagger must fill."""
        upos, xpos, feats = _cells(bundle)
        is_tagged = upos != BLANK or xpos != BLANK
        feats = "|".join(one for one in feats.split("|") if one in self._known[2]) or BLANK
        cells = zip(
            (upos, xpos, feats), (upos != BLANK, xpos != BLANK, is_tagged), self._known, usable, strict=True
        )
        return tuple(
            BLANK if not known else cell if has and is_given else None for cell, is_given, known, has in cells
        )

    def corpus(self, sentences: Sequence[Sentence], bundles: Bundles) -> Corpus:
        corpus = Corpus.of_words([sentence.words for sentence in sentences])
        return corpus.with_described(
            (*TAG_COLUMNS, "feature_bits", *FEATURE_COLUMNS), self._describe, bundles
        )

    def _describe(self, bundle: str) -> list[int]:
        upos, xpos, feats = _cells(bundle)
        _, word_class, inflection = describe_tag(xpos)
        ranks = sorted(self._known[2][one] for one in feats.split("|") if one in self._known[2])
        # The rarest features say most.
        features = [rank + 1 for rank in reversed(ranks)] + [0] * len(FEATURE_COLUMNS)
        return [
            hash_text(xpos if self.xpos else f"{upos}\t{feats}"),
            hash_text(upos) if self.upos else word_class,
            hash_text(feats) if self.features else inflection,
            sum(1 << rank for rank in set(ranks) if rank < 31),
            *features[: len(FEATURE_COLUMNS)],
        ]


def train_tag_layer(treebanks: Sequence[Sequence[Sentence]], rng: np.random.Generator) -> TagLayer:
    """The layer is the first treebank's. The tagger also learns to give it to the others."""
    first = _layer_of(treebanks[0])
    usable = [first.usable(treebank) for treebank in treebanks]
    alike = [
        one
        for treebank, has in zip(treebanks, usable, strict=True)
        if not first.needs_tagging(has)
        for one in treebank
    ]
    layer = _layer_of(alike, like=first)
    if not (layer.upos or layer.xpos or layer.features):
        return layer
    alike = _sample(alike, rng)
    words, answers = [sentence.words for sentence in alike], layer.bundles(alike, (True,) * 3)
    hints = [_masked(bundles, (False,) * 3) for bundles in answers]
    hints += [
        _masked(bundles, _HINT_CHOICES[number % len(_HINT_CHOICES)]) for number, bundles in enumerate(answers)
    ]
    all_words, all_answers = words * 2, answers * 2
    for treebank, has in zip(treebanks, usable, strict=True):
        foreign = _sample(treebank, rng) if not any(has[:2]) and any(_count_values(treebank)[:2]) else []
        if foreign:
            bridge = train_tag_bridge(foreign, None, TagSet.of(words, answers), words, answers, rng)
            foreign_words = [sentence.words for sentence in foreign]
            all_answers += bridge.tags(foreign, Corpus.of_words(foreign_words), None)
            all_words += foreign_words
            hints += _own_bundles(foreign)
    tagger = train_tagger(with_hints(Corpus.of_words(all_words), hints), all_answers, rng)
    return TagLayer(layer.upos, layer.xpos, layer.features, tagger)


def filled_tags(sentence: Sentence, bundles: Sequence[str]) -> tuple[tuple[str, ...], ...]:
    """The sentence's own UPOS, XPOS and FEATS, with the layer's where a word has none."""
    upos, xpos, feats = sentence.upos, sentence.xpos, sentence.feats
    if BLANK in sentence.tags:
        cells = [
            _cells(bundle) if tag == BLANK else own
            for tag, bundle, own in zip(
                sentence.tags, bundles, zip(upos, xpos, feats, strict=True), strict=True
            )
        ]
        upos, xpos, guessed = zip(*cells, strict=True)
        feats = tuple(guess if own == BLANK else own for own, guess in zip(feats, guessed, strict=True))
    return upos, xpos, feats


def _layer_of(sentences: Sequence[Sentence], like: TagLayer | None = None) -> TagLayer:
    """With `like`, only the columns that it reads."""
    counts = _count_values(sentences)
    values: defaultdict[str, int] = defaultdict(int)
    for feature in counts[2]:
        values[feature.rpartition("=")[0]] += "=" in feature
    counts[2] = Counter(
        {one: count for one, count in counts[2].items() if values[one.rpartition("=")[0]] <= _MOST_VALUES}
    )
    least = _RARELY_FILLED * sum(map(len, sentences))
    is_read = (
        [column.total() > least for column in counts]
        if like is None
        else [like.upos, like.xpos, like.features]
    )
    upos, xpos, features = (
        tuple(value for value, _ in column.most_common()) if wanted else ()
        for column, wanted in zip(counts, is_read, strict=True)
    )
    return TagLayer(upos, xpos, features)


def _count_values(sentences: Sequence[Sentence]) -> list[Counter[str]]:
    upos, xpos, feats = (
        Counter(chain.from_iterable(getattr(one, name) for one in sentences)) for name in Hint._fields
    )
    features: Counter[str] = Counter()
    for cell, count in feats.items():
        features.update(dict.fromkeys(cell.split("|"), count))
    for counts in (upos, xpos, features):
        del counts[BLANK]
    return [upos, xpos, features]


def _own_bundles(sentences: Sequence[Sentence]) -> Bundles:
    return [tuple(map("\t".join, zip(one.upos, one.xpos, one.feats, strict=True))) for one in sentences]


def _cells(bundle: str) -> tuple[str, ...]:
    return Hint(*bundle.split("\t")[: len(Hint._fields)])


def _masked(bundles: Sequence[str], shown: Usable) -> tuple[str, ...]:
    def cells(bundle: str) -> Iterator[str]:
        return (cell if is_shown else BLANK for cell, is_shown in zip(_cells(bundle), shown, strict=True))

    masked = {bundle: "\t".join(cells(bundle)) for bundle in set(bundles)}
    return tuple(map(masked.__getitem__, bundles))


def _sample(sentences: Sequence[Sentence], rng: np.random.Generator) -> list[Sentence]:
    share = _TAGGER_WORDS / sum(map(len, sentences))
    return [
        sentence for sentence, draw in zip(sentences, rng.random(len(sentences)), strict=True) if draw < share
    ]
