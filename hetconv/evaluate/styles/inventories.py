"""Compares the sets of tags, relations, phrase labels and edge labels."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from hetconv.evaluate.styles import questions as q
from hetconv.evaluate.styles.questions import Tallies
from hetconv.evaluate.styles.treebank import Treebank, count_column, covered_share
from hetconv.evaluate.word_sets import is_graph
from hetconv.trees.crossing import constituents, has_crossing, word_sets
from hetconv.trees.dependency import BLANK
from hetconv.trees.labels import parse_label
from hetconv.trees.phrase import Tree

_PHRASES, _EDGES = "phrases", "edges"


class _Use(NamedTuple):
    label: str
    sentence: int
    words: tuple[int, ...]


def tally_inventories(treebanks: tuple[Treebank, Treebank], tallies: tuple[Tallies, Tallies]) -> None:
    for question, columns in (
        (q.TAGS, _tag_columns(*treebanks)),
        (q.RELATIONS, ("relations", "relations")),
        (q.PHRASE_LABELS, (_PHRASES, _PHRASES)),
        (q.EDGE_LABELS, (_EDGES, _EDGES)),
    ):
        uses = [list(_uses(*pair)) for pair in zip(treebanks, columns, strict=True)]
        counts = [Counter(use.label for use in side) for side in uses]
        if not all(counts):
            continue
        for treebank, side, own, other, tally in zip(
            treebanks, uses, counts, counts[::-1], tallies, strict=True
        ):
            # A label that is rare here may be missing there by chance.
            least = 5 * own.total() / other.total()
            for label, index, words in side:
                answer = "own" if label not in other and own[label] >= least else "shared"
                tally[question].add(answer, index, treebank.sentences[index].words, words)
                tally[question].items[answer][label] += 1


def _tag_columns(first: Treebank, second: Treebank) -> tuple[str, str]:
    """The finest tags of both. But if one has a single kind of tag, the other's kind that is most like it."""
    ones, others = (
        {column: counts for column in ("xpos", "upos") if (counts := count_column(bank.sentences, column))}
        for bank in (first, second)
    )
    if len(ones) == len(others) or not ones or not others:
        return "tags", "tags"
    pairs = [(one, other) for one in ones for other in others]
    return max(pairs, key=lambda pair: round(covered_share(ones[pair[0]], others[pair[1]]), 1))


def _uses(treebank: Treebank, column: str) -> Iterator[_Use]:
    for index, (tree, sentence) in enumerate(zip(treebank.trees, treebank.sentences, strict=True)):
        if column == _PHRASES and isinstance(tree, Tree) and has_crossing(tree):
            for words, label in constituents(tree):
                yield _Use(parse_label(label).category, index, (min(words), max(words)))
        elif column == _PHRASES and isinstance(tree, Tree):
            for start, end, label in tree.brackets():
                yield _Use(parse_label(label).category, index, (start, end - 1))
        elif column == _EDGES and isinstance(tree, Tree) and is_graph(tree):
            for node, words in zip(tree.nodes(), word_sets(tree), strict=True):
                if words and node.attributes.edge:
                    yield _Use(node.attributes.edge, index, (min(words), max(words)))
        for word, label in enumerate(getattr(sentence, column, ())):
            if label != BLANK:
                yield _Use(label, index, (word,))
