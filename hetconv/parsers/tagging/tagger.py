"""A part-of-speech tagger that can take hints: the same words' tags in another tag set."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np

from hetconv.learn.features import hash_text, make_items, split_templates
from hetconv.learn.kernels import Floats, Records
from hetconv.learn.network import Network, softmax
from hetconv.learn.network_training import Examples, Recipe, train_network
from hetconv.parsers.core.corpus import Corpus
from hetconv.trees.dependency import BLANK

_RECIPE = Recipe(width=64, passes=5, damping=0.1, dropout=0.25, averaged_passes=2)
#: Rarer tags are not predicted. Morphological tag sets have thousands, and each costs time on every word.
_MAX_TAGS = 600
_FEATS = 6

_HINT_COLUMNS = ("hint", "upos", "xpos", *(f"feat{number}" for number in range(_FEATS)))

TEMPLATES = split_templates("""
    at.word; at.prefix; at.suffix1; at.suffix2; at.suffix; at.suffix4; at.shape; at.shape at-1.shape
    at-1.word; at+1.word; at-2.word; at+2.word; at-1.suffix2; at+1.suffix2; at-1.suffix1; at+1.suffix1
    at-1.shape; at+1.shape; at.word at-1.word; at.word at+1.word
    at.hint; at.upos; at.xpos; at-1.hint; at+1.hint; at-1.upos; at+1.upos; at-2.upos; at+2.upos
    at.upos at.word; at.upos at.suffix2; at.upos at.suffix1; at.upos at-1.upos; at.upos at+1.upos; feats*
""")


class Hint(NamedTuple):
    """What another scheme says of a word."""

    upos: str = BLANK
    xpos: str = BLANK
    feats: str = BLANK


def with_hints(corpus: Corpus, hints: Sequence[Sequence[str]]) -> Corpus:
    """Add the columns that a tagger reads. Each hint is a word's `Hint`, joined by tabs."""
    return corpus.with_described(_HINT_COLUMNS, _describe_hint, hints)


@dataclass(frozen=True, eq=False)
class Tagger:
    tags: tuple[str, ...]
    network: Network

    def __post_init__(self) -> None:
        if len(self.tags) != self.network.class_count:
            raise ValueError("the tags do not match their network")

    def tag(self, corpus: Corpus) -> list[tuple[str, ...]]:
        """The tags of each sentence of a corpus that has hints."""
        return self._names(corpus, self.network.logits(_items(corpus), corpus.columns))

    def tag_with_chances(self, corpus: Corpus) -> tuple[list[tuple[str, ...]], list[tuple[float, ...]]]:
        logits = self.network.logits(_items(corpus), corpus.columns)
        return self._names(corpus, logits), corpus.split(softmax(logits).max(axis=1).tolist())

    def _names(self, corpus: Corpus, logits: Floats) -> list[tuple[str, ...]]:
        return corpus.split([self.tags[number] for number in logits.argmax(axis=1).tolist()])


def train_tagger(corpus: Corpus, tags: Sequence[Sequence[str]], rng: np.random.Generator) -> Tagger:
    """Words whose tag is "_" are context only."""
    counts = Counter(chain.from_iterable(tags))
    del counts[BLANK]
    names = tuple(tag for tag, _ in counts.most_common(_MAX_TAGS)) or (BLANK,)
    numbers = {name: number for number, name in enumerate(names)}
    answers = np.array([numbers.get(tag, -1) for tag in chain.from_iterable(tags)], np.int32)
    known = answers >= 0
    examples = Examples(
        _items(corpus)[known], corpus.columns, answers[known], np.ones(known.sum(), np.float32)
    )
    return Tagger(names, train_network(TEMPLATES, [examples], len(names), _RECIPE, rng, jobs=1))


def _items(corpus: Corpus) -> Records:
    feats = np.stack([corpus.columns[name][corpus.rows] for name in _HINT_COLUMNS[-_FEATS:]], axis=1)
    return make_items(at=corpus.rows, feats=feats)


def _describe_hint(text: str) -> list[int]:
    hint = Hint(*text.split("\t")[: len(Hint._fields)])
    feats = [hash_text(feat) for feat in hint.feats.split("|") if feat != BLANK]
    return [hash_text(text), hash_text(hint.upos), hash_text(hint.xpos), *(feats + [0] * _FEATS)[:_FEATS]]
