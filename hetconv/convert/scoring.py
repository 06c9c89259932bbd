"""Scores parsers and converters on trees that they were not trained on."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from hetconv.convert.converter import Converter
from hetconv.convert.settings import Selection
from hetconv.errors import HetconvError
from hetconv.evaluate.alignment import AlignmentError, check_alignment
from hetconv.evaluate.brackets import BracketScores, score_brackets
from hetconv.evaluate.dependencies import DependencyScores, score_dependencies
from hetconv.evaluate.parameters import Parameters
from hetconv.parsers.constituency.parser import PhraseParser
from hetconv.parsers.dependency.parser import DependencyParser
from hetconv.progress import Progress
from hetconv.trees.dependency import DependencyTree, Sentence
from hetconv.trees.phrase import Tree

_Tree = TypeVar("_Tree")


def hold_out(trees: Sequence[_Tree]) -> tuple[Sequence[_Tree], Sequence[_Tree]]:
    """The first nine tenths, for training, and the last, for development.

    They are not shuffled: sentences of one document are alike, and would make the score too high.
    """
    cut = len(trees) - len(trees) // 10
    return trees[:cut], trees[cut:]


def score_parser(
    parser: PhraseParser, gold: Sequence[Tree], parameters: Parameters, jobs: int | None, progress: Progress
) -> BracketScores:
    """The parser is given the gold words and tags."""
    gold = with_words(gold)
    sentences = [Sentence(words=tree.words(), xpos=tree.tags()) for tree in gold]
    return score_brackets(gold, parser.parse(sentences, jobs=jobs, progress=progress), parameters)


def score_dependency_parser(
    parser: DependencyParser,
    gold: Sequence[DependencyTree],
    jobs: int | None,
    progress: Progress,
    punctuation: bool = True,
) -> DependencyScores:
    return score_dependencies(gold, parser.parse(gold, jobs=jobs, progress=progress), punctuation=punctuation)


def score_converter(
    converter: Converter,
    source: Sequence[DependencyTree],
    gold: Sequence[Tree],
    selection: Selection,
    parameters: Parameters,
    jobs: int | None,
    progress: Progress,
) -> BracketScores:
    conversions = converter.stream(source, selection, jobs=jobs, progress=progress)
    return score_brackets(gold, (conversion.tree for conversion in conversions), parameters)


def check_source_gold(
    source: Sequence[DependencyTree], gold: Sequence[Tree], target: Sequence[Tree], progress: Progress
) -> None:
    """Fail before training if a conversion of `source` could not be scored against `gold`, or not fairly."""
    try:
        check_alignment(
            [tree.words() for tree in gold], [sentence.words for sentence in source], by_letters=True
        )
    except AlignmentError as error:
        raise HetconvError(
            f"The source and its gold trees differ at sentence {error.index + 1}: {error.cause}"
        ) from None
    check_unseen("gold", gold, target, progress)


def with_words(trees: Iterable[Tree]) -> list[Tree]:
    """Without the trees that hold only empty elements."""
    return [tree for tree in trees if tree.words()]


def check_unseen(
    role: str, scored: Iterable[Tree | Sentence], training: Iterable[Tree | Sentence], progress: Progress
) -> None:
    """Refuse trees to score that are mostly training data. A few sentences recur in any corpus."""
    seen, sentences = set(map(_words, training)), list(filter(None, map(_words, scored)))
    count, total = sum(words in seen for words in sentences), len(sentences)
    if not total:
        raise HetconvError(f"There are no {role} trees.")
    message = f"{count:,} of the {total:,} {role} sentences are also in the data for training or tuning"
    if 2 * count > total:
        raise HetconvError(f"{message}. Give {role} trees of other sentences.")
    if count:
        progress.warn(f"{message}.")


def _words(one: Tree | Sentence) -> tuple[str, ...]:
    return one.words() if isinstance(one, Tree) else one.words
