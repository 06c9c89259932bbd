"""Every rewrite, in the order in which they work best."""

from collections.abc import Iterable

from hetconv.errors import HetconvError
from hetconv.trees.rewrites import clauses, coordination, noun_phrases, punctuation, roots
from hetconv.trees.rewrites.draft import Rewrite

#: The rewrites of each convention, which undo each other. Conjuncts are found before function words move,
#: a noun phrase is turned from the inside, and punctuation follows the finished tree.
CONVENTIONS: dict[str, tuple[Rewrite, ...]] = {
    "roots": (roots.SINGLE_ROOT,),
    "conjunction": (
        coordination.UNDER_NEXT,
        coordination.UNDER_EARLIER,
        coordination.HEADS_NEXT,
        coordination.HEADS_ALL,
    ),
    "numeral-noun": (noun_phrases.NOUN_HEADS_NUMERAL, noun_phrases.NUMERAL_HEADS_NOUN),
    "determiner-noun": (noun_phrases.NOUN_HEADS_DETERMINER, noun_phrases.DETERMINER_HEADS_NOUN),
    "determiner-adjective": (noun_phrases.ADJECTIVE_HEADS_DETERMINER,),
    "adjective-noun": (noun_phrases.NOUN_HEADS_ADJECTIVE,),
    "genitive": (noun_phrases.NOUN_HEADS_GENITIVE, noun_phrases.GENITIVE_HEADS_NOUN),
    "names": (noun_phrases.NAME_HEADED_BY_FIRST, noun_phrases.NAME_HEADED_BY_LAST),
    "auxiliary-verb": (clauses.VERB_HEADS_AUXILIARY, clauses.AUXILIARY_HEADS_VERB),
    "infinitive": (clauses.VERB_HEADS_MARKER, clauses.MARKER_HEADS_VERB),
    "copula": (clauses.PREDICATE_HEADS_COPULA, clauses.COPULA_HEADS_PREDICATE),
    "subordinator": (clauses.PREDICATE_HEADS_SUBORDINATOR, clauses.SUBORDINATOR_HEADS_PREDICATE),
    "adposition-noun": (noun_phrases.NOUN_HEADS_ADPOSITION, noun_phrases.ADPOSITION_HEADS_NOUN),
    "adverb-phrase": (clauses.PHRASE_BESIDE_ADVERB,),
    "extraposition": (clauses.CLAUSE_ON_PREDICATE,),
    "conjuncts": (coordination.FAN, coordination.CHAIN),
    "inner": punctuation.COMMAS,
    "paired": (punctuation.ON_ENCLOSED,),
    "final": punctuation.FINAL_MARKS,
}
REWRITES = {rewrite.name: rewrite for choices in CONVENTIONS.values() for rewrite in choices}


def find_rewrites(wanted: Iterable[str]) -> list[Rewrite]:
    try:
        return [REWRITES[name] for name in wanted]
    except KeyError as error:
        message = f"There is no rewrite {error.args[0]!r}. The rewrites are {', '.join(REWRITES)}."
        raise HetconvError(message) from None
