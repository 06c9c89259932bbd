"""A word as annotated, and the class that it is given: by its UPOS, or by a Penn tag in its place."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from hetconv.trees.dependency import BLANK, Sentence
from hetconv.trees.word_classes import PENN_CLASSES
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


PENN_TAGS = frozenset(PENN_CLASSES)
#: The tag of a genitive ending that is a word of its own.
GENITIVE_CLITIC = "POS"
#: The tag of a hyphen that was split from its word.
HYPHEN = "HYPH"

# Penn's verb tags and IN each cover two classes, which only the words tell apart.
COPULAS = frozenset({"be", "am", "is", "are", "was", "were", "been", "being", '"s', '"re', '"m'})
_AUXILIARIES = COPULAS | {"have", "has", "had", "having", '"ve', '"d', "do", "does", "did"}
_SUBORDINATORS = frozenset({"that", "if", "whether", "because", "although", "though", "while", "unless"})


def penn_class(token: Token) -> WordClass:
    name = PENN_CLASSES.get(token.fine, "X")
    if name == "VERB" and token.form in _AUXILIARIES:
        return WordClass("AUX")
    if name == "ADP" and token.form in _SUBORDINATORS:
        return WordClass("SCONJ")
    return WordClass(name, token.is_genitive)
