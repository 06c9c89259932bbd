"""Attachment scores of dependency trees."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from hetconv.evaluate.alignment import aligned_edges, check_alignment, partners
from hetconv.evaluate.ratio import percent
from hetconv.trees.dependency import BLANK, DependencyTree
from hetconv.trees.labels import UNIVERSAL_TAGS
from hetconv.trees.words import is_punctuation


class AttachmentCounts(NamedTuple):
    """The scored words of one sentence."""

    words: int
    right_heads: int
    right_heads_and_relations: int
    #: Words whose gold head is another word, and how many of them got it.
    dependents: int
    right_dependents: int


@dataclass(frozen=True, slots=True)
class DependencyScores:
    """Totals over any selection of sentences, in percent."""

    sentences: tuple[AttachmentCounts, ...]
    #: Whether gold has relations.
    labelled: bool

    @property
    def words(self) -> int:
        return sum(sentence.words for sentence in self.sentences)

    @property
    def uas(self) -> float:
        return percent(sum(sentence.right_heads for sentence in self.sentences), self.words)

    @property
    def las(self) -> float | None:
        """None if gold has no relations."""
        right = sum(sentence.right_heads_and_relations for sentence in self.sentences)
        return percent(right, self.words) if self.labelled else None

    @property
    def da(self) -> float:
        """Dependency accuracy: UAS over the words that are not roots in gold."""
        right = sum(sentence.right_dependents for sentence in self.sentences)
        return percent(right, sum(sentence.dependents for sentence in self.sentences))

    @property
    def complete_match(self) -> float:
        """The share of sentences in which every scored word has the right head."""
        complete = sum(sentence.right_heads == sentence.words for sentence in self.sentences)
        return percent(complete, len(self.sentences))


def score_dependencies(
    gold: Iterable[DependencyTree],
    test: Iterable[DependencyTree],
    *,
    punctuation: bool = True,
    subtypes: bool = True,
) -> DependencyScores:
    """Compare two treebanks of the same sentences. Raises AlignmentError if they are not.

    Without `subtypes`, nsubj:pass is nsubj. A gold word that test splits differently is wrong, and so are
    its dependents.
    """
    gold, test = list(gold), list(test)
    check_alignment([tree.words for tree in gold], [tree.words for tree in test], by_letters=True)
    return DependencyScores(
        tuple(_compare(*pair, punctuation, subtypes) for pair in zip(gold, test, strict=True)),
        labelled=any(relation != BLANK for tree in gold for relation in tree.relations),
    )


def counts_as_punctuation(word: str, upos: str) -> bool:
    return upos == "PUNCT" if upos in UNIVERSAL_TAGS else is_punctuation(word)


def _compare(
    gold: DependencyTree, test: DependencyTree, punctuation: bool, subtypes: bool
) -> AttachmentCounts:
    scored = [
        i for i in range(len(gold)) if punctuation or not counts_as_punctuation(gold.words[i], gold.upos[i])
    ]
    same = partners(*aligned_edges(gold.words, test.words))
    numbers = [0, *(None if word is None else word + 1 for word in same)]
    right = {
        i: word
        for i in scored
        if (word := same[i]) is not None and numbers[gold.heads[i]] == test.heads[word]
    }
    ours, theirs = (
        tree.relations if subtypes else [relation.partition(":")[0] for relation in tree.relations]
        for tree in (gold, test)
    )
    return AttachmentCounts(
        words=len(scored),
        right_heads=len(right),
        right_heads_and_relations=sum(ours[i] == theirs[word] for i, word in right.items()),
        dependents=sum(gold.heads[i] != 0 for i in scored),
        right_dependents=sum(gold.heads[i] != 0 for i in right),
    )
