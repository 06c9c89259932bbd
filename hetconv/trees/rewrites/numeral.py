"""Numeral and noun: "about 100 years"."""

from hetconv.trees.rewrites.draft import Draft, Role
from hetconv.trees.rewrites.function_words import Construction


def _is_counted(draft: Draft, numeral: int, word: int) -> bool:
    is_nominal = draft.classes[word] in ("NOUN", "PROPN", "SYM", "X") or (
        draft.classes[word] == "ADJ" and draft.role(word) is Role.COMPLEMENT
    )
    return word > numeral and is_nominal


def _qualifies_number(draft: Draft, numeral: int, word: int) -> bool:
    return word < numeral and draft.classes[word] in ("ADV", "NUM")


NOUN_HEADS_NUMERAL, NUMERAL_HEADS_NOUN = Construction(
    "numeral",
    "noun",
    "nummod",
    lambda draft, word: draft.classes[word] == "NUM",
    _is_counted,
    _qualifies_number,
).rewrites()
