"""Infinitive marker and verb: "to go"."""

from hetconv.trees.rewrites.draft import Draft
from hetconv.trees.rewrites.function_words import Construction


def _is_marker(draft: Draft, word: int) -> bool:
    return draft.classes[word] == "PART" and not draft.has(word, "Polarity=Neg")


def _is_infinitive(draft: Draft, marker: int, word: int) -> bool:
    """Or it is the predicate of one, as in "to be old"."""
    verbs = (one for one in (word, *draft.children[word]) if one > marker)
    return word > marker and any(draft.has(one, "VerbForm=Inf") for one in verbs)


VERB_HEADS_MARKER, MARKER_HEADS_VERB = Construction(
    "infinitive marker", "verb", "mark", _is_marker, _is_infinitive
).rewrites()
