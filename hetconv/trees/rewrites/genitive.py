"""A genitive or possessive and the noun that follows it: "the king's new road", "her road"."""

from hetconv.trees.rewrites.draft import Draft, Role
from hetconv.trees.rewrites.function_words import Construction, follows_as_nominal


def _is_possessor(draft: Draft, word: int) -> bool:
    if draft.has(word, "Poss=Yes"):
        return True
    # An adjective or a determiner in the genitive only agrees with the possessor.
    return draft.has(word, "Case=Gen") and draft.classes[word] in ("NOUN", "PROPN", "PRON")


def _describes_possessor(draft: Draft, possessor: int, word: int) -> bool:
    if word > possessor:
        return draft.role(word) is Role.CONJUNCT and _is_possessor(draft, word)
    return draft.classes[word] in ("DET", "ADJ", "NUM", "NOUN", "PROPN") or _is_possessor(draft, word)


NOUN_HEADS_GENITIVE, GENITIVE_HEADS_NOUN = Construction(
    "genitive", "noun", "nmod:poss", _is_possessor, follows_as_nominal, _describes_possessor
).rewrites()
