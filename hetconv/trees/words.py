"""What treebanks spell differently, and what counts as punctuation in any language."""

import re
import unicodedata

_BRACKET_NAMES = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "(", "-RSB-": ")", "-LCB-": "{", "-RCB-": "}"}
_SQUARE = {"[": "(", "]": ")"}
_QUOTES = dict.fromkeys(("``", "''", "`", "'", "“", "”", "‘", "’", "„", "«", "»"), '"')
_SPELLINGS = _BRACKET_NAMES | _SQUARE | _QUOTES | {"\\/": "/", "\\*": "*"}
_VARIANT = re.compile("|".join(map(re.escape, _SPELLINGS)) + r"|\s")
_ESCAPES = _BRACKET_NAMES | {"-LSB-": "[", "-RSB-": "]", "\\/": "/", "\\*": "*"}
_ESCAPE = re.compile("|".join(map(re.escape, _ESCAPES)))


def unescaped(text: str) -> str:
    """Without the Penn Treebank's escapes, such as -LRB-. Unlike `plain_spelling`, it merges nothing else."""
    return _ESCAPE.sub(lambda found: _ESCAPES[found[0]], text)


def plain_spelling(word: str) -> str:
    """One spelling for the ways in which files write a word's brackets, quotation marks and spaces.

    For comparing words across files, never for output.
    """
    return _VARIANT.sub(lambda found: _SPELLINGS.get(found[0], "_"), unicodedata.normalize("NFC", word))


def is_punctuation(word: str) -> bool:
    """Whether every character is punctuation by Unicode, in the word's plain spelling."""
    return all(unicodedata.category(character)[0] == "P" for character in plain_spelling(word))
