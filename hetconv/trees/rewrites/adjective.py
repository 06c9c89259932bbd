"""Adjectives that head their noun, as quantifiers do in styles where determiners do: "many roads"."""

from hetconv.trees.rewrites.draft import Draft, Role
from hetconv.trees.rewrites.function_words import Construction


def _is_attribute(draft: Draft, word: int) -> bool:
    """In "is worth a fortune" the noun is the complement of a predicate."""
    return draft.classes[word] == "ADJ" and all(draft.relations[one] != "cop" for one in draft.children[word])


def _is_described(draft: Draft, adjective: int, word: int) -> bool:
    if word < adjective or draft.classes[word] not in ("NOUN", "PROPN", "NUM", "ADJ"):
        return False
    between = set(draft.classes[adjective + 1 : word])
    if draft.classes[word] == "ADJ" and draft.role(word) is not Role.COMPLEMENT:
        return False
    return between <= {"ADJ", "ADV", "NUM", "PUNCT", "CCONJ"} or (
        draft.role(adjective) is not Role.PREDICATE and not between & {"ADP", "SCONJ", "VERB", "AUX"}
    )


def _is_degree(draft: Draft, adjective: int, word: int) -> bool:
    return word < adjective and draft.classes[word] == "ADV"


NOUN_HEADS_ADJECTIVE, _ = Construction(
    "adjective", "noun", "amod", _is_attribute, _is_described, _is_degree
).rewrites()
