"""Which word heads a clause, and what hangs on its verb."""

from hetconv.trees.rewrites.draft import ROOT, Draft, Rewrite, Role
from hetconv.trees.rewrites.function_words import ANY_CONTENT, Construction, is_content


# Auxiliary and verb: "has gone".
def _is_auxiliary(draft: Draft, word: int) -> bool:
    return draft.classes[word] == "AUX"


def _is_served_verb(draft: Draft, auxiliary: int, word: int) -> bool:
    """A verb that is not finite, or a predicate whose copula comes after the auxiliary."""
    if draft.classes[word] in ("VERB", "AUX"):
        return not draft.has(word, "VerbForm=Fin") and not draft.relations[auxiliary].startswith("cop")
    return any(one > auxiliary and _is_auxiliary(draft, one) for one in draft.children[word])


VERB_HEADS_AUXILIARY, AUXILIARY_HEADS_VERB = Construction(
    "auxiliary", "verb", "aux", _is_auxiliary, _is_served_verb, is_verbal=True
).rewrites()


# Copula and predicate: "is old".
def _is_predicate(draft: Draft, copula: int, word: int) -> bool:
    if draft.relations[copula].startswith("cop"):
        return True
    return (
        draft.classes[word] in ANY_CONTENT - {"VERB", "AUX", "PART", "SCONJ"}
        and not draft.has(word, "Polarity=Neg")
        and not _is_served_verb(draft, copula, word)
    )


PREDICATE_HEADS_COPULA, COPULA_HEADS_PREDICATE = Construction(
    "copula", "predicate", "cop", _is_auxiliary, _is_predicate, is_verbal=True
).rewrites()


# Infinitive marker and verb: "to go".
def _is_marker(draft: Draft, word: int) -> bool:
    return draft.classes[word] == "PART" and not draft.has(word, "Polarity=Neg")


def _is_infinitive(draft: Draft, marker: int, word: int) -> bool:
    """Or it is the predicate of one, as in "to be old"."""
    verbs = (one for one in (word, *draft.children[word]) if one > marker)
    return word > marker and any(draft.has(one, "VerbForm=Inf") for one in verbs)


VERB_HEADS_MARKER, MARKER_HEADS_VERB = Construction(
    "infinitive marker", "verb", "mark", _is_marker, _is_infinitive
).rewrites()


# Subordinator and predicate: "because it rains".
PREDICATE_HEADS_SUBORDINATOR, SUBORDINATOR_HEADS_PREDICATE = Construction(
    "subordinator", "predicate", "mark", lambda draft, word: draft.classes[word] == "SCONJ", is_content
).rewrites()


# An adverb and the adposition's phrase after it: "went out of the house".
def _beside_adverb(draft: Draft, word: int) -> None:
    adverb = draft.heads[word]
    if not ROOT < adverb < word or draft.classes[adverb] != "ADV" or draft.role(word) is Role.CONJUNCT:
        return
    verb = draft.heads[adverb]
    if not ROOT < verb < adverb or draft.classes[verb] != "VERB":
        return
    opens = (one for one in (word, *draft.children[word]) if one <= word)
    if draft.role(word) is not Role.PART_OF_NAME and any(draft.classes[one] == "ADP" for one in opens):
        draft.attach(word, verb)


PHRASE_BESIDE_ADVERB = Rewrite(
    "phrase-beside-adverb",
    "An adposition's phrase after an adverb hangs on the verb, as the adverb does.",
    _beside_adverb,
)


# A clause that is put last, and the pronoun that stands in for it: "it is easy to read".
def _on_predicate(draft: Draft, clause: int) -> None:
    pronoun = draft.heads[clause]
    if pronoun == ROOT or draft.classes[pronoun] != "PRON" or draft.role(clause) is not Role.COMPLEMENT:
        return
    predicate = draft.heads[pronoun]
    opens = (one for one in (clause, *draft.children[clause]) if one <= clause)
    is_clause = any(draft.classes[one] in ("SCONJ", "PART") for one in opens)
    if is_clause and draft.role(pronoun) is Role.SUBJECT and ROOT < predicate < clause and pronoun < clause:
        draft.attach(clause, predicate)


CLAUSE_ON_PREDICATE = Rewrite(
    "extraposed-on-predicate",
    "An extraposed clause hangs on the predicate, and not on the pronoun that stands in for it.",
    _on_predicate,
)
