"""Cuts raw text into words, in any language that puts spaces between them."""

import re
import sys
import unicodedata
from collections.abc import Sequence
from functools import cache

from hetconv.trees.dependency import BLANK, Sentence

#: A text is raw if this share of its sentences have a word with a comma or a final mark stuck to it.
_RAW_SHARE = 0.3
_STUCK_MARK = re.compile(r"\w(?:,(?: |$)|[.?!।]\W?$)")


def tokenise(line: str) -> list[str]:
    """Marks become words, except inside words, numbers, addresses and abbreviations such as "t.ex."."""
    return _token().findall(line)


@cache
def _token() -> re.Pattern[str]:
    # \w leaves out combining marks and joiners, which are parts of words in most scripts of Asia.
    marks = "".join(one for one in map(chr, range(sys.maxunicode)) if unicodedata.category(one)[0] == "M")
    letters = rf"[\w{marks}\u200c\u200d]+"
    return re.compile(
        rf"""(?:https?://|www\.)\S*[\w/]
        | (?:[^\W\d_]{{1,3}}\.){{2,}}(?=\s+\S)
        | {letters}(?:(?:[-'’.:@]|(?<=\d),(?=\d)){letters})*
        | \.+ | -+ | \S""",
        re.VERBOSE,
    )


def tokenised(sentences: Sequence[Sentence]) -> list[Sentence]:
    """One file's sentences, cut anew if they are raw text that was only split at spaces."""
    lines = [" ".join(one.words) for one in sentences]
    is_text = all(not one.raw and set(one.tags) == {BLANK} for one in sentences)
    if not is_text or sum(bool(_STUCK_MARK.search(line)) for line in lines) < _RAW_SHARE * len(lines):
        return list(sentences)
    return list(map(cut_anew, sentences))


def cut_anew(sentence: Sentence) -> Sentence:
    return Sentence(words=tuple(tokenise(" ".join(sentence.words))))
