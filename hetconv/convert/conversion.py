"""The result of converting one sentence, and the one place where it is made."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import repeat

from hetconv.learn.kernels import Doubles, Ints
from hetconv.parsers.constituency.phrase_model import PhraseModel
from hetconv.parsers.core.decoding.decode import ParseLists
from hetconv.parsers.core.flat_tree import FoundTree, flat_trees
from hetconv.parsers.heads.dependency_style import DependencyStyle
from hetconv.trees.dependency import Sentence


@dataclass(frozen=True)
class Conversion(FoundTree):
    #: The expected number of wrong decisions about spans, per word. Review the highest first.
    doubt: float
    #: The share of words that keep their head when the tree is read back as dependencies, if asked for.
    agreement: float | None
    #: The tree's place in the parser's list of candidates, from 1.
    rank: int
    #: The probability of each of `tree.brackets()`.
    confidence: tuple[float, ...]


def finish(
    model: PhraseModel,
    sentences: Sequence[Sentence],
    tags: Sequence[Sequence[str]],
    lists: ParseLists,
    places: Ints,
    *,
    agreements: Doubles | None = None,
    style: DependencyStyle | None = None,
) -> list[Conversion]:
    """The candidates at these places of the sentences' lists, with their function tags.

    Their source agreement is taken from `agreements`, or measured by `style`, or else left out.
    """
    parses = model.with_functions(lists.parses.select(places))
    if style is not None:
        agreements = style.source_agreement(parses.corpus, parses.phrases)
    owners, ranks, doubts = lists.sentences()[places].tolist(), lists.ranks()[places], lists.doubts.tolist()
    words = (sentences[owner].words for owner in owners)
    trees = flat_trees(parses, words, (tags[owner] for owner in owners), model.wrapper)
    shares = repeat(None) if agreements is None else agreements.tolist()
    return [
        Conversion(tree, sentences[owner].sent_id, doubts[owner], agreement, rank, confidence)
        for owner, (tree, confidence), agreement, rank in zip(
            owners, trees, shares, ranks.tolist(), strict=False
        )
    ]
