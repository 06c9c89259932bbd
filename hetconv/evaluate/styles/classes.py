"""Gives every word of a treebank its class, whatever the tag set."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import chain

from hetconv.evaluate.styles.borrowing import Labelled, by_likeness, by_shared_tags
from hetconv.evaluate.styles.treebank import count_column, covered_share
from hetconv.evaluate.styles.words import (
    COPULAS,
    GENITIVE_CLITIC,
    PENN_TAGS,
    Token,
    WordClass,
    penn_class,
    tokens,
)
from hetconv.trees.any_tree import sentence_of
from hetconv.trees.dependency import BLANK, DependencyTree, Sentence
from hetconv.trees.labels import UNIVERSAL_TAGS
from hetconv.trees.phrase import Tree

#: A column is taken to be of a tag set if this share of its tags are in it.
_SAME_TAGS = 0.9
#: An auxiliary is a copula too if this share of its uses have no verb.
_COPULAR_SHARE = 0.3
#: What earlier universal tag sets called some classes.
_OLD_NAMES = {"CONJ": "CCONJ", "PRT": "PART", ".": "PUNCT"}
_UNIVERSAL = UNIVERSAL_TAGS | frozenset(_OLD_NAMES)
_BY_SHAPE = {"punctuation": "PUNCT", "digits": "NUM"}


class Origin(StrEnum):
    UPOS = "upos"
    PENN = "penn"
    SHARED_TAGS = "shared-tags"
    ALIGNED = "aligned"
    OWN_TAGS = "own-tags"


@dataclass(frozen=True, eq=False)
class Classes:
    #: For each sentence, the class of each word.
    sentences: tuple[tuple[WordClass, ...], ...]
    origin: Origin
    #: Whether the classes are UPOS tags. If not, they are the tags of one of the treebanks.
    universal: bool
    #: Where auxiliaries were told from verbs by their forms alone: those forms that can be copulas.
    copulas: frozenset[str] | None = None


def word_classes(treebank: Sequence[Tree | Sentence], reference: Sequence[Tree | Sentence] = ()) -> Classes:
    """Each word's class, and whether it is a genitive.

    A treebank without UPOS borrows its classes from `reference`, which may have other tags, other
    sentences and a related language. Its own heads decide no class, so rewriting its trees changes none.
    """
    return _borrow(_Tagged(treebank), _Tagged(reference))


def classes_of_both(first: Sequence[Sentence], second: Sequence[Sentence]) -> tuple[Classes, Classes]:
    """Classes with the same names in both treebanks."""
    one, other = _Tagged(first), _Tagged(second)
    if one.classes.universal or other.classes.universal:
        return _borrow(one, other), _borrow(other, one)
    # The larger tag set maps to the smaller more surely than the other way round.
    if len(one.coarse) <= len(other.coarse):
        return one.classes, _borrow(other, one)
    return _borrow(one, other), other.classes


class _Tagged:
    """A treebank's words, and the classes that its own tags give them."""

    def __init__(self, treebank: Sequence[Tree | Sentence]) -> None:
        self.sentences = [sentence_of(tree) for tree in treebank]
        self.rows = [tuple(tokens(sentence)) for sentence in self.sentences]
        self.tags = count_column(self.sentences, "tags")
        self.coarse = Counter(token.coarse for row in self.rows for token in row)
        is_penn = covered_share(self.tags, PENN_TAGS) >= _SAME_TAGS
        # UPOS that was made from Penn tags by a table has no auxiliaries.
        if covered_share(self.coarse, _UNIVERSAL) >= _SAME_TAGS and ("AUX" in self.coarse or not is_penn):
            origin, classify = Origin.UPOS, _universal_class
        elif is_penn:
            origin, classify = Origin.PENN, penn_class
        else:
            origin, classify = Origin.OWN_TAGS, _tag_as_class
        found = tuple(_with_clitics(row, list(map(classify, row))) for row in self.rows)
        copulas = COPULAS if origin is Origin.PENN else None
        self.classes = Classes(found, origin, origin is not Origin.OWN_TAGS, copulas)


def _borrow(treebank: _Tagged, reference: _Tagged) -> Classes:
    own, theirs = treebank.classes, reference.classes
    same_tags = covered_share(treebank.tags, reference.tags) >= _SAME_TAGS
    if own.origin is Origin.UPOS or not reference.rows:
        return own
    if not theirs.universal and covered_share(treebank.coarse, reference.coarse) >= _SAME_TAGS:
        return own
    if own.universal and not (same_tags and theirs.origin is Origin.UPOS):
        return own
    known: Labelled = Counter(zip(chain(*reference.rows), chain(*theirs.sentences), strict=True))
    wanted = Counter(chain(*treebank.rows))
    marks_case = any(token.is_genitive for token in wanted)
    if marks_case or GENITIVE_CLITIC in reference.tags:
        known = _without_genitives(known)
    found = (by_shared_tags if same_tags else by_likeness)(wanted, known)
    if marks_case:
        found = {token: WordClass(found[token].name, token.is_genitive) for token in found}
    borrowed = tuple(_with_clitics(row, [found[token] for token in row]) for row in treebank.rows)
    origin = Origin.SHARED_TAGS if same_tags else Origin.ALIGNED
    return Classes(borrowed, origin, theirs.universal, theirs.copulas or _copulas(reference))


def _universal_class(token: Token) -> WordClass:
    return WordClass(_OLD_NAMES.get(token.coarse, token.coarse), token.is_genitive)


def _tag_as_class(token: Token) -> WordClass:
    untagged = "X" if token.coarse == BLANK else token.coarse
    return WordClass(_BY_SHAPE.get(token.shape, untagged), token.is_genitive)


def _with_clitics(row: Sequence[Token], classes: list[WordClass]) -> tuple[WordClass, ...]:
    """A genitive ending that is a word of its own is a genitive particle, and so marks the word before."""
    for at in range(1, len(row)):
        if row[at].fine == GENITIVE_CLITIC:
            classes[at - 1 : at + 1] = WordClass(classes[at - 1].name, True), WordClass("PART", True)
    return tuple(classes)


def _without_genitives(known: Labelled) -> Labelled:
    plain: Labelled = Counter()
    for (token, word_class), count in known.items():
        plain[token, WordClass(word_class.name)] += count
    return plain


def _copulas(treebank: _Tagged) -> frozenset[str] | None:
    uses, verbless = Counter[str](), Counter[str]()
    for tree, row, classes in zip(treebank.sentences, treebank.rows, treebank.classes.sentences, strict=True):
        if not isinstance(tree, DependencyTree):
            return None
        verbs = {at + 1 for at, word_class in enumerate(classes) if word_class.name == "VERB"}
        heads_of_verbs = {tree.heads[verb - 1] for verb in verbs}
        for at, token in enumerate(row):
            if classes[at].name == "AUX":
                uses[token.form] += 1
                verbless[token.form] += tree.heads[at] not in verbs and at + 1 not in heads_of_verbs
    return frozenset(form for form, count in verbless.items() if count >= _COPULAR_SHARE * uses[form])
