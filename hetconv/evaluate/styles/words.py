"""A word as annotated, and the class that it is given."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from hetconv.trees.dependency import BLANK, Sentence
from hetconv.trees.words import is_punctuation, plain_spelling


class WordClass(NamedTuple):
    """`name` is a UPOS tag wherever one can be found, and else a tag of the treebank's own."""

    name: str
    genitive: bool = False


class Token(NamedTuple):
    """A word without its context. The form is in lower case; a missing tag is filled from the other."""

    form: str
    shape: str
    coarse: str
    fine: str
    #: Names in lower case, and values cut short, so that `tense=present` meets `Tense=Pres`.
    features: frozenset[tuple[str, str]]

    @property
    def is_genitive(self) -> bool:
        return ("case", "gen") in self.features


def tokens(sentence: Sentence) -> Iterator[Token]:
    for at, (word, coarse, fine, feats) in enumerate(
        zip(sentence.words, sentence.upos, sentence.tags, sentence.feats, strict=True)
    ):
        form, shape = _spelling(word)
        if shape == "capital" and not at:
            shape = "letters"
        yield Token(form, shape, fine if coarse == BLANK else coarse, fine, _features(feats))


@lru_cache(maxsize=1 << 16)
def _spelling(word: str) -> tuple[str, str]:
    form = plain_spelling(word).lower()
    if is_punctuation(word):
        return form, "punctuation"
    if any(map(str.isdigit, word)) and not any(map(str.isalpha, word)):
        return form, "digits"
    return form, "capital" if word[0].isupper() else "letters"


@lru_cache(maxsize=1 << 12)
def _features(feats: str) -> frozenset[tuple[str, str]]:
    pairs = (feature.lower().partition("=") for feature in feats.split("|"))
    # A number with several digits is an id or an offset, and no feature.
    return frozenset(
        (name, value[:3]) for name, _, value in pairs if value and not (value.isdigit() and len(value) > 1)
    )
