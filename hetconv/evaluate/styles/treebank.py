"""A treebank of either kind, as the style analysis reads it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from hetconv.errors import HetconvError
from hetconv.formats import read
from hetconv.formats.files.source import Source, source_name
from hetconv.trees.any_tree import AnyTree, TreeKind, kind_of, sentence_of
from hetconv.trees.dependency import BLANK, DependencyTree, Sentence

#: A longer treebank is sampled evenly. More sentences move no rate by much.
MOST_SENTENCES = 10_000


@dataclass(frozen=True, eq=False)
class Treebank:
    name: str
    kind: TreeKind
    #: The number of sentences before sampling.
    size: int
    trees: tuple[AnyTree, ...]
    #: Each tree's words and tags, and its place in the whole treebank, from 1.
    sentences: tuple[Sentence, ...]
    numbers: tuple[int, ...]

    @staticmethod
    def of(trees: Sequence[AnyTree], name: str, most: int = MOST_SENTENCES) -> "Treebank":
        sampled = {at + 1: trees[at] for at in sampled_places(len(trees), most)}
        kept = {at: tree for at, tree in sampled.items() if isinstance(tree, DependencyTree) or tree.words()}
        if not kept:
            raise HetconvError(f"{name}: there are no sentences to compare")
        if len(set(map(kind_of, kept.values()))) > 1:
            raise HetconvError(f"{name}: a treebank cannot mix phrase trees and dependency trees")
        chosen = tuple(kept.values())
        kind = kind_of(chosen[0])
        return Treebank(name, kind, len(trees), chosen, tuple(map(sentence_of, chosen)), tuple(kept))

    @property
    def word_count(self) -> int:
        return sum(map(len, self.sentences))


def sampled_places(size: int, most: int) -> list[int]:
    count = min(size, most)
    return [step * size // count for step in range(count)]


def read_sample(*sources: Source, encoding: str | None = None) -> Treebank:
    """The files as one treebank, of whichever kind they hold."""
    trees: list[AnyTree] = []
    for source in sources:
        trees += read.read_treebank(source, encoding=encoding)
    return Treebank.of(trees, ", ".join(map(source_name, sources)))


def count_column(sentences: Sequence[Sentence], column: str) -> Counter[str]:
    """The column's values, or none if it is mostly blank."""
    counts = Counter(value for sentence in sentences for value in getattr(sentence, column, ()))
    blanks = counts.pop(BLANK, 0)
    return counts if counts.total() > blanks else Counter()


def covered_share(counts: Counter[str], known: "Counter[str] | frozenset[str]") -> float:
    return sum(count for value, count in counts.items() if value in known) / (counts.total() or 1)
