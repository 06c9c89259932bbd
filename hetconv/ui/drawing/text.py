"""How wide text is and which way it runs, estimated without a font."""

import unicodedata
from collections.abc import Iterable
from functools import lru_cache

# Advance widths in ems, rounded up, for Arial and the fonts that share its metrics.
_WIDTH_CLASSES = {
    0.23: "ijl'‘’",
    0.28: " !,./:;I[\\]ft|",
    0.35: '"()-`r{}“”',
    0.50: "Jcksvxyz*^",
    0.56: "#$?_Labdeghnopqu0123456789",
    0.67: "&ABEFKPSTVXYZ",
    0.78: "CDGHNOQRUw",
    0.89: "%Mm",
    1.02: "@W—…",
}
_WIDTHS = {character: width for width, characters in _WIDTH_CLASSES.items() for character in characters}
_BOLD_FACTOR = 1.06
_ZERO_WIDTH_CATEGORIES = ("Mn", "Me", "Cf")


def _character_width(character: str) -> float:
    if unicodedata.category(character) in _ZERO_WIDTH_CATEGORIES:
        return 0.0
    if unicodedata.east_asian_width(character) in "WF":
        return 1.25 if unicodedata.category(character) == "So" else 1.0
    base = unicodedata.normalize("NFD", character)[0]
    return _WIDTHS.get(base, 0.76 if character.isupper() else 0.6)


@lru_cache(maxsize=1 << 14)
def text_width(text: str, size: float, bold: bool = False) -> float:
    ems = sum(_WIDTHS.get(character) or _character_width(character) for character in text)
    return ems * size * (_BOLD_FACTOR if bold else 1.0)


def is_right_to_left(words: Iterable[str]) -> bool:
    """Whether more words start with a right-to-left letter than with a left-to-right one."""
    balance = 0
    for word in words:
        for direction in map(unicodedata.bidirectional, word):
            if direction in ("L", "R", "AL"):
                balance += -1 if direction == "L" else 1
                break
    return balance > 0
