"""The clitics that a treebank writes as words of their own, such as n't and l', and cutting them off."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache

_ENCLITIC, _PROCLITIC = re.compile(r"[^\W\d_]?'[^\W\d_]{1,3}"), re.compile(r"[^\W\d_]{1,6}'")


def find_clitics(sentences: Iterable[Sequence[str]]) -> tuple[str, ...]:
    """Short words with an apostrophe that stand alone more often than they are part of a longer word."""
    counts = Counter(_plain(word) for words in sentences for word in words if "'" in word or "’" in word)
    found = []
    for word, count in counts.items():
        has_it = (
            str.endswith
            if _ENCLITIC.fullmatch(word)
            else str.startswith
            if _PROCLITIC.fullmatch(word)
            else None
        )
        if has_it and count > sum(
            number for other, number in counts.items() if other != word and has_it(other, word)
        ):
            found.append(word)
    return tuple(sorted(found))


def split_clitics(words: Sequence[str], clitics: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(part for word in words for part in _parts(word, clitics))


@lru_cache(maxsize=1 << 14)
def _parts(word: str, clitics: tuple[str, ...]) -> tuple[str, ...]:
    before: list[str] = []
    after: list[str] = []
    while (plain := _plain(word)) not in clitics:
        fitting = (one for one in clitics if (plain.startswith if one.endswith("'") else plain.endswith)(one))
        if not (clitic := max(fitting, key=len, default="")) or len(clitic) >= len(word):
            break
        if clitic.endswith("'"):
            before, word = [*before, word[: len(clitic)]], word[len(clitic) :]
        else:
            after, word = [word[-len(clitic) :], *after], word[: -len(clitic)]
    return (*before, word, *after)


def _plain(word: str) -> str:
    return word.lower().replace("’", "'")
