"""The feature space, and what every tag set can do with it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from hetconv.trees.dependency import BLANK, Sentence
from hetconv.trees.labels import UNIVERSAL_TAGS

#: After the class, the features that matter most come first. Others follow in alphabetical order.
PRIORITY = (
    *("Poss", "PronType", "NumType", "VerbForm", "Mood", "Tense", "Voice", "Degree", "Case"),
    *("Number", "Person", "Reflex", "Definite", "Gender"),
)
#: What stands in for a class that a tag set lacks, best first. X is the last resort of all.
NEAR_CLASSES = {
    "ADJ": ("NOUN",),
    "ADP": ("SCONJ", "PART"),
    "ADV": ("PART", "ADJ"),
    "AUX": ("VERB",),
    "CCONJ": ("SCONJ", "PART"),
    "DET": ("PRON", "ADJ"),
    "INTJ": ("PART", "ADV"),
    "NUM": ("ADJ", "NOUN"),
    "PART": ("ADV",),
    "PRON": ("DET", "NOUN"),
    "PROPN": ("NOUN",),
    "PUNCT": ("SYM",),
    "SCONJ": ("CCONJ", "ADP"),
    "SYM": ("PUNCT",),
}
#: What stands in for a value that a tag set lacks.
NEAR_VALUES = {
    "Gender=Masc": ("Com",),
    "Gender=Fem": ("Com",),
    "Gender=Com": ("Masc", "Fem"),
    "Number=Dual": ("Plur",),
    "Case=Dat": ("Acc",),
    "Degree=Abs": ("Sup",),
    "VerbForm=Sup": ("Part",),
    "VerbForm=Ger": ("Part",),
    "VerbForm=Conv": ("Part",),
    "Tense=Imp": ("Past",),
    "PronType=Rel": ("Int",),
    "PronType=Int": ("Rel",),
    "PronType=Art": ("Dem", "Ind"),
    "PronType=Neg": ("Ind",),
    "PronType=Tot": ("Ind",),
}


class Meaning(NamedTuple):
    """A point of the feature space."""

    upos: str
    #: Each as Name=Value.
    features: frozenset[str] = frozenset()

    @property
    def feats(self) -> str:
        return "|".join(sorted(self.features, key=str.lower)) or BLANK

    @property
    def values(self) -> dict[str, str]:
        return dict(feature.split("=", 1) for feature in self.features)


#: For each class of a tag set, the features that it can express there.
Inventory = Mapping[str, frozenset[str]]


@lru_cache(maxsize=1 << 14)
def meaning_of(upos: str, feats: str) -> Meaning:
    return Meaning(upos, frozenset(feature for feature in feats.split("|") if "=" in feature))


def by_priority(names: Sequence[str]) -> list[str]:
    return sorted(names, key=lambda name: (PRIORITY.index(name) if name in PRIORITY else len(PRIORITY), name))


def nearest_class(upos: str, inventory: Inventory) -> str | None:
    return next((name for name in (upos, *NEAR_CLASSES.get(upos, ()), "X") if name in inventory), None)


class TagSet(ABC):
    """Decoding knows nothing of where the meanings go, and encoding nothing of where they came from."""

    name: str
    #: None if it can express anything.
    inventory: Inventory | None = None

    def tags_of(self, sentence: Sentence) -> tuple[str, ...]:
        """The column that holds this set's tags."""
        return sentence.tags

    @abstractmethod
    def decode(self, sentence: Sentence) -> list[Meaning | None]:
        """Each word's meaning, or None for an unknown tag. No head is read, so no tree leaks into tags."""

    @abstractmethod
    def encode(self, meaning: Meaning, word: str, lemma: str) -> tuple[Meaning, str | None]:
        """What to write as UPOS and FEATS, and as XPOS. None leaves XPOS as it is."""


class Universal(TagSet):
    """UPOS with FEATS, which is the feature space itself."""

    name = "upos"

    def tags_of(self, sentence: Sentence) -> tuple[str, ...]:
        return sentence.upos if set(sentence.upos) != {BLANK} else sentence.xpos

    def decode(self, sentence: Sentence) -> list[Meaning | None]:
        pairs = zip(self.tags_of(sentence), sentence.feats, strict=True)
        return [meaning_of(tag, feats) if tag in UNIVERSAL_TAGS else None for tag, feats in pairs]

    def encode(self, meaning: Meaning, word: str, lemma: str) -> tuple[Meaning, str | None]:
        return meaning, None
