"""Copula and predicate: "is old"."""

from hetconv.trees.rewrites.auxiliary import is_auxiliary, is_served_verb
from hetconv.trees.rewrites.draft import Draft
from hetconv.trees.rewrites.function_words import ANY_CONTENT, Construction


def _is_predicate(draft: Draft, copula: int, word: int) -> bool:
    if draft.relations[copula].startswith("cop"):
        return True
    return (
        draft.classes[word] in ANY_CONTENT - {"VERB", "AUX", "PART", "SCONJ"}
        and not draft.has(word, "Polarity=Neg")
        and not is_served_verb(draft, copula, word)
    )


PREDICATE_HEADS_COPULA, COPULA_HEADS_PREDICATE = Construction(
    "copula", "predicate", "cop", is_auxiliary, _is_predicate, is_verbal=True
).rewrites()
