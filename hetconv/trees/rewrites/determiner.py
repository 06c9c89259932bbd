"""Determiner and noun: "the old house". An adjective can stand in the noun's place: "the old"."""

from hetconv.trees.rewrites.draft import Draft, Rewrite, Role
from hetconv.trees.rewrites.function_words import Construction, follows_as_nominal


def _is_determiner(draft: Draft, word: int) -> bool:
    return draft.classes[word] == "DET" and not draft.has(word, "Poss=Yes")


NOUN_HEADS_DETERMINER, DETERMINER_HEADS_NOUN = Construction(
    "determiner", "noun", "det", _is_determiner, follows_as_nominal
).rewrites()


def _under_adjective(draft: Draft, word: int) -> None:
    if not _is_determiner(draft, word) or draft.role(word) is Role.FUNCTION:
        return
    adjectives = [
        one
        for one in draft.children[word]
        if draft.classes[one] in ("ADJ", "NUM") and one > word and draft.role(one) is Role.MODIFIER
    ]
    if adjectives and not any(draft.classes[one] in ("NOUN", "PROPN") for one in range(word, adjectives[0])):
        draft.swap(word, adjectives[0], "det", draft.children[word])


ADJECTIVE_HEADS_DETERMINER = Rewrite(
    "adjective-heads-determiner",
    "Where no noun follows, the adjective heads the determiner.",
    _under_adjective,
)
