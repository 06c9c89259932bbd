"""Every rewrite, in the order in which they work best."""

from collections.abc import Iterable

from hetconv.errors import HetconvError
from hetconv.trees.rewrites import (
    adjective,
    adposition,
    adverb,
    auxiliary,
    conjunction,
    conjuncts,
    copula,
    determiner,
    extraposition,
    genitive,
    infinitive,
    names,
    numeral,
    paired_marks,
    punctuation,
    roots,
    subordinator,
)
from hetconv.trees.rewrites.draft import Rewrite

#: The rewrites of each convention, which undo each other. Conjuncts are found before function words move,
#: a noun phrase is turned from the inside, and punctuation follows the finished tree.
CONVENTIONS: dict[str, tuple[Rewrite, ...]] = {
    "roots": (roots.SINGLE_ROOT,),
    "conjunction": (
        conjunction.UNDER_NEXT,
        conjunction.UNDER_EARLIER,
        conjunction.HEADS_NEXT,
        conjunction.HEADS_ALL,
    ),
    "numeral-noun": (numeral.NOUN_HEADS_NUMERAL, numeral.NUMERAL_HEADS_NOUN),
    "determiner-noun": (determiner.NOUN_HEADS_DETERMINER, determiner.DETERMINER_HEADS_NOUN),
    "determiner-adjective": (determiner.ADJECTIVE_HEADS_DETERMINER,),
    "adjective-noun": (adjective.NOUN_HEADS_ADJECTIVE,),
    "genitive": (genitive.NOUN_HEADS_GENITIVE, genitive.GENITIVE_HEADS_NOUN),
    "names": (names.FIRST, names.LAST),
    "auxiliary-verb": (auxiliary.VERB_HEADS_AUXILIARY, auxiliary.AUXILIARY_HEADS_VERB),
    "infinitive": (infinitive.VERB_HEADS_MARKER, infinitive.MARKER_HEADS_VERB),
    "copula": (copula.PREDICATE_HEADS_COPULA, copula.COPULA_HEADS_PREDICATE),
    "subordinator": (subordinator.PREDICATE_HEADS_SUBORDINATOR, subordinator.SUBORDINATOR_HEADS_PREDICATE),
    "adposition-noun": (adposition.NOUN_HEADS_ADPOSITION, adposition.ADPOSITION_HEADS_NOUN),
    "adverb-phrase": (adverb.PHRASE_BESIDE_ADVERB,),
    "extraposition": (extraposition.CLAUSE_ON_PREDICATE,),
    "conjuncts": (conjuncts.FAN, conjuncts.CHAIN),
    "inner": punctuation.COMMAS,
    "paired": (paired_marks.ON_ENCLOSED,),
    "final": punctuation.FINAL_MARKS,
}
REWRITES = {rewrite.name: rewrite for choices in CONVENTIONS.values() for rewrite in choices}


def find_rewrites(wanted: Iterable[str]) -> list[Rewrite]:
    try:
        return [REWRITES[name] for name in wanted]
    except KeyError as error:
        message = f"There is no rewrite {error.args[0]!r}. The rewrites are {', '.join(REWRITES)}."
        raise HetconvError(message) from None
