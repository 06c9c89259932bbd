"""The names by which a pattern knows nodes."""

from __future__ import annotations

import re
from functools import lru_cache

from hetconv.trees.labels import parse_label
from hetconv.trees.words import unescaped

_DOUBLE_QUOTES = ("``", "''", "“", "”", "„", "«", "»")
#: These tags are exported as -LRB- and -RRB-.
_BRACKET_TAGS = ("(", ")")


class _Spelt(str):
    """A word or tag that a pattern may spell in other ways. Regular expressions see the plain one."""

    others: tuple[str, ...]
    __hash__ = str.__hash__

    @classmethod
    def of(cls, plain: str, *others: str) -> _Spelt:
        name = cls(plain)
        name.others = others
        return name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, str) and (other in self.others or str.__eq__(self, unescaped(other)))

    # nltk applies these two for i@.
    def __str__(self) -> str:
        return self

    def lower(self) -> _Spelt:
        return _Spelt.of(str.lower(self), *map(str.lower, self.others))


@lru_cache(maxsize=1 << 16)
def word_name(word: str) -> str:
    plain = unescaped(word)
    if word in _DOUBLE_QUOTES:
        return _Spelt.of(word, '"')
    return word if set(plain).isdisjoint("()[]{}/*") else _Spelt.of(plain, word)


def label_name(label: str, category_only: bool) -> str:
    if category_only:
        return parse_label(label).category
    return _Spelt.of(label) if label in _BRACKET_TAGS else label


def quoted(name: str) -> str:
    """As a pattern spells this very name."""
    return name if re.fullmatch(r"\w[\w-]*", name) else '"' + re.sub(r'(["\\])', r"\\\1", name) + '"'
