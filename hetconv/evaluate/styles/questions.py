"""The questions that are put to every tree, and their possible answers."""

from bisect import insort
from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

#: The answer of a phrase tree that has both words side by side, and so makes neither the head.
SISTERS = "sisters"


@dataclass(frozen=True, eq=False)
class Question:
    """One convention. A construction may have several aspects."""

    construction: str
    aspect: str
    title: str
    #: What is counted, in the plural.
    unit: str
    #: Each answer's key and wording.
    answers: Mapping[str, str]
    #: Other wordings for phrase trees, which have no arcs.
    phrase_answers: Mapping[str, str] = field(default_factory=dict)
    #: Rates that are closer than this can come from genre alone.
    least_gap: float = 0.35
    #: For a pair of classes that has no name: the first word's class and the second's.
    classes: tuple[str, ...] = ()


class Case(NamedTuple):
    """One answer in one sentence, with the words (from 0) that it is about."""

    question: Question
    answer: str
    words: tuple[int, ...]
    #: What the case is an instance of, where the commonest are listed.
    item: str = ""


def _heads(one: str, other: str, keys: tuple[str, str]) -> tuple[dict[str, str], dict[str, str]]:
    orders = dict(zip(keys, ((one, other), (other, one)), strict=True))
    return (
        {key: f"the {head} heads the {under}" for key, (head, under) in orders.items()}
        | {SISTERS: f"the {one} and the {other} are sisters"},
        {key: f"the {head} stands above the {under}’s phrase" for key, (head, under) in orders.items()},
    )


def _pair(construction: str, function: str, content: str) -> Question:
    title = f"{function.capitalize()} and {content}"
    return Question(construction, "head", title, "pairs", *_heads(function, content, ("function", "content")))


@cache
def class_pair(first: str, second: str) -> Question:
    names = (f"first {first}", f"second {second}") if first == second else (first, second)
    return Question(
        f"{first}-{second}",
        "head",
        f"{first} before {second}",
        "linked neighbours",
        *_heads(*names, ("first", "second")),
        least_gap=0.5,
        classes=(first, second),
    )


DETERMINER = _pair("determiner-noun", "determiner", "noun")
ADPOSITION = _pair("adposition-noun", "adposition", "noun")
AUXILIARY = _pair("auxiliary-verb", "auxiliary", "verb")
COPULA = _pair("copula", "copula", "predicate")
SUBORDINATOR = _pair("subordinator", "subordinator", "predicate")
NUMERAL = _pair("numeral-noun", "numeral", "noun")
GENITIVE = _pair("genitive", "genitive", "possessed noun")

CONJUNCTION = Question(
    "coordination",
    "conjunction",
    "Coordination: the conjunction",
    "conjunctions",
    {
        "heads-all": "the conjunction heads the conjuncts",
        "heads-next": "the conjunction hangs on an earlier conjunct and heads the next",
        "under-next": "the conjunction hangs on the next conjunct, and that on an earlier one",
        "under-earlier": "the conjunction hangs on an earlier conjunct",
        "under-last": "the last conjunct heads the conjunction and the other conjuncts",
    },
)
CONJUNCTS = Question(
    "coordination",
    "conjuncts",
    "Coordination: three or more conjuncts",
    "coordinations",
    {"chain": "each conjunct hangs on the one before", "fan": "all conjuncts hang on the first"},
)
GROUPING = Question(
    "coordination",
    "grouping",
    "Coordination: grouping",
    "conjunctions",
    {
        "with-next": "the conjunction forms a unit with the next conjunct",
        "with-previous": "the conjunction forms a unit with the conjunct before",
        "between": "the conjunction stands between the conjuncts, in a unit with neither",
    },
)
FINAL_PUNCTUATION = Question(
    "punctuation",
    "final",
    "Punctuation at the end of a sentence",
    "marks",
    {
        "top": "the mark hangs on the root word",
        "lower": "the mark hangs on a lower word",
        "outside": "the mark is a root of its own",
    },
    {
        "top": "the mark is in the top phrase",
        "lower": "the mark is in a lower phrase",
        "outside": "the mark is outside every phrase",
    },
)
INNER_PUNCTUATION = Question(
    "punctuation",
    "inner",
    "Commas and the like",
    "marks",
    {
        "opens": "the mark belongs to the unit that follows",
        "closes": "the mark belongs to the unit before",
        "between": "the mark stands between units, attached above them",
        "outside": "the mark is attached to nothing",
    },
    least_gap=0.3,
)
FLATNESS = Question(
    "flatness",
    "branching",
    "Flatness",
    "branching units",
    {"flat": "a head has two or more dependents", "binary": "a head has one dependent"},
    {"flat": "a phrase has three or more children", "binary": "a phrase has two children"},
    least_gap=0.12,
)
NON_PROJECTIVITY = Question(
    "non-projectivity",
    "arcs",
    "Non-projectivity",
    "attachments",
    {"crossing": "an arc spans a word from outside its head’s subtree", "nested": "an arc is projective"},
    {"crossing": "a phrase has a gap", "nested": "a phrase is continuous"},
    least_gap=0.002,
)
DISPLACEMENT = Question(
    "non-projectivity",
    "treatment",
    "Displaced words: gaps, traces or neither",
    "sentences",
    {
        "crossing": "an arc crosses to a displaced word",
        "trace": "an empty element marks a displaced phrase",
        "none": "every word is attached where it stands",
    },
    {
        "crossing": "a phrase has a gap",
        "trace": "a trace links a displaced phrase to its place",
    },
    least_gap=0.1,
)


def _inventory(aspect: str, title: str, unit: str, thing: str) -> Question:
    answers = {"own": f"the other treebank never has the {thing}", "shared": f"both have the {thing}"}
    return Question("tag-set", aspect, title, unit, answers, least_gap=0.05)


TAGS = _inventory("tags", "Part-of-speech tags", "words", "tag")
RELATIONS = _inventory("relations", "Relation labels", "words", "relation")
PHRASE_LABELS = _inventory("phrases", "Phrase labels", "phrases", "label")
EDGE_LABELS = _inventory("edges", "Edge labels", "edges", "label")


def _splitting(aspect: str, what: str) -> Question:
    answers = {"whole": "it is one word", "split": "it is split into several words"}
    return Question("tokenisation", aspect, f"Tokenisation: {what}", "strings", answers, least_gap=0.5)


HYPHENS = _splitting("hyphens", "hyphenated words")
APOSTROPHES = _splitting("apostrophes", "words with an apostrophe")
MULTIWORDS = _splitting("multiwords", "fixed expressions")
OTHER_SPLITS = _splitting("other", "other strings")

NOUNS = frozenset({"NOUN", "PROPN"})
VERBS = frozenset({"VERB", "AUX"})
_NOMINALS = NOUNS | {"PRON", "NUM", "DET", "SYM"}
_PREDICATES = _NOMINALS | {"ADJ", "ADV", "ADP"}

#: The classes that the function word of each construction pairs with.
PARTNERS = {
    DETERMINER: NOUNS,
    NUMERAL: NOUNS,
    GENITIVE: NOUNS,
    ADPOSITION: _NOMINALS,
    AUXILIARY: VERBS,
    COPULA: _PREDICATES,
    SUBORDINATOR: VERBS | NOUNS | {"ADJ"},
}
#: The constructions of each class of function word. The first that fits a word is its own.
CONSTRUCTIONS = {
    "DET": (DETERMINER,),
    "NUM": (NUMERAL,),
    "ADP": (ADPOSITION,),
    "AUX": (AUXILIARY, COPULA),
    "SCONJ": (SUBORDINATOR,),
    "CCONJ": (),
}
#: These lie within one noun phrase, where the nearest noun is the partner.
MODIFIERS = frozenset({DETERMINER, NUMERAL, GENITIVE})


EXAMPLES = 5
#: A sentence of this length has some context, and can be drawn in half a window.
_BEST_LENGTH = 6
_WIDEST = 40
#: The cost of an example with only rare words, or of a heading or a wide sentence.
_ODDITY = 5


class Tally:
    """Counts one treebank's answers to one question, and keeps the clearest examples."""

    def __init__(self, common_words: frozenset[str]) -> None:
        self._common_words = common_words
        self.counts = Counter[str]()
        #: A name that recurs a hundred times is one piece of evidence, not a hundred.
        self.distinct: set[Hashable] = set()
        #: For each answer: how unclear the example is, its sentence's index, and its words.
        self.examples: defaultdict[str, list[tuple[int, int, tuple[int, ...]]]] = defaultdict(list)
        #: The tags or strings that gave each answer, where that is what the question is about.
        self.items: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def add(self, answer: str, index: int, sentence: Sequence[str], words: tuple[int, ...]) -> None:
        self.counts[answer] += 1
        self.distinct.add(tuple([sentence[word] for word in words]) if len(words) > 1 else index)
        best = self.examples[answer]
        cost = 2 * abs(len(sentence) - _BEST_LENGTH)
        if len(best) == EXAMPLES and cost >= best[-1][0]:
            return
        cost += max(words) - min(words) + 3 * sum(not any(map(str.isalpha, word)) for word in sentence[:-1])
        cost += _ODDITY * self._common_words.isdisjoint(sentence[word] for word in words)
        cost += _ODDITY * (sentence[-1][-1:].isalnum() or sum(map(len, sentence)) > _WIDEST)
        if all(index != other for _, other, _ in best):
            insort(best, (cost, index, words))
            del best[EXAMPLES:]


Tallies = defaultdict[Question, Tally]
