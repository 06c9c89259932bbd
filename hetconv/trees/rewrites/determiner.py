"""Determiner and noun: "the old house"."""

from hetconv.trees.rewrites.draft import Draft
from hetconv.trees.rewrites.function_words import Construction, follows_as_nominal


def _is_determiner(draft: Draft, word: int) -> bool:
    return draft.classes[word] == "DET" and not draft.has(word, "Poss=Yes")


NOUN_HEADS_DETERMINER, DETERMINER_HEADS_NOUN = Construction(
    "determiner", "noun", "det", _is_determiner, follows_as_nominal
).rewrites()
