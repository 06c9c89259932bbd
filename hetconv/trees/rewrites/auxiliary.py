"""Auxiliary and verb: "has gone"."""

from hetconv.trees.rewrites.draft import Draft
from hetconv.trees.rewrites.function_words import Construction


def is_auxiliary(draft: Draft, word: int) -> bool:
    return draft.classes[word] == "AUX"


def is_served_verb(draft: Draft, auxiliary: int, word: int) -> bool:
    """A verb that is not finite, or a predicate whose copula comes after the auxiliary."""
    if draft.classes[word] in ("VERB", "AUX"):
        return not draft.has(word, "VerbForm=Fin") and not draft.relations[auxiliary].startswith("cop")
    return any(one > auxiliary and is_auxiliary(draft, one) for one in draft.children[word])


VERB_HEADS_AUXILIARY, AUXILIARY_HEADS_VERB = Construction(
    "auxiliary", "verb", "aux", is_auxiliary, is_served_verb, is_verbal=True
).rewrites()
