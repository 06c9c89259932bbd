"""Which word heads a noun phrase."""

from hetconv.trees.rewrites.draft import Draft, Rewrite, Role
from hetconv.trees.rewrites.function_words import Construction, follows_as_nominal, is_content

# Adposition and noun: "in town". A clause or an adverb can stand in the noun's place.
NOUN_HEADS_ADPOSITION, ADPOSITION_HEADS_NOUN = Construction(
    "adposition", "noun", "case", lambda draft, word: draft.classes[word] == "ADP", is_content
).rewrites()


# Determiner and noun: "the old house". An adjective can stand in the noun's place: "the old".
def _is_determiner(draft: Draft, word: int) -> bool:
    return draft.classes[word] == "DET" and not draft.has(word, "Poss=Yes")


NOUN_HEADS_DETERMINER, DETERMINER_HEADS_NOUN = Construction(
    "determiner", "noun", "det", _is_determiner, follows_as_nominal
).rewrites()


def _under_adjective(draft: Draft, word: int) -> None:
    if not _is_determiner(draft, word) or draft.role(word) is Role.FUNCTION:
        return
    adjectives = [
        one
        for one in draft.children[word]
        if draft.classes[one] in ("ADJ", "NUM") and one > word and draft.role(one) is Role.MODIFIER
    ]
    if adjectives and not any(draft.classes[one] in ("NOUN", "PROPN") for one in range(word, adjectives[0])):
        draft.swap(word, adjectives[0], "det", draft.children[word])


ADJECTIVE_HEADS_DETERMINER = Rewrite(
    "adjective-heads-determiner",
    "Where no noun follows, the adjective heads the determiner.",
    _under_adjective,
)


# Adjectives that head their noun, as quantifiers do in styles where determiners do: "many roads".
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


# Numeral and noun: "about 100 years".
def _is_counted(draft: Draft, numeral: int, word: int) -> bool:
    is_nominal = draft.classes[word] in ("NOUN", "PROPN", "SYM", "X") or (
        draft.classes[word] == "ADJ" and draft.role(word) is Role.COMPLEMENT
    )
    return word > numeral and is_nominal


def _qualifies_number(draft: Draft, numeral: int, word: int) -> bool:
    return word < numeral and draft.classes[word] in ("ADV", "NUM")


NOUN_HEADS_NUMERAL, NUMERAL_HEADS_NOUN = Construction(
    "numeral",
    "noun",
    "nummod",
    lambda draft, word: draft.classes[word] == "NUM",
    _is_counted,
    _qualifies_number,
).rewrites()


# A genitive or possessive and the noun that follows it: "the king's new road", "her road".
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


# Names of several words: "Ada King Lovelace".
def _parts(draft: Draft, word: int) -> list[int]:
    """The word, and the proper nouns under it that stand in one row with it."""
    if draft.classes[word] != "PROPN":
        return [word]
    below = {
        child
        for child in draft.children[word]
        if draft.classes[child] == "PROPN" and draft.role(child) in (Role.PART_OF_NAME, Role.UNKNOWN)
    }
    first = last = word
    while first - 1 in below and not draft.has(first - 1, "Case=Gen"):
        first -= 1
    while last + 1 in below and not draft.has(last, "Case=Gen"):
        last += 1
    return list(range(first, last + 1))


def _headed_by(end: int, description: str) -> Rewrite:
    def step(draft: Draft, word: int) -> None:
        if (head := _parts(draft, word)[end]) != word:
            draft.swap(word, head, "flat", draft.children[word])

    return Rewrite(f"name-headed-by-{'last' if end else 'first'}", description, step)


NAME_HEADED_BY_FIRST = _headed_by(0, "The first word of a name heads the others.")
NAME_HEADED_BY_LAST = _headed_by(-1, "The last word of a name heads the others.")
