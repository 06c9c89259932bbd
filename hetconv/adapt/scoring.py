"""Scores a parser on trees that it was not trained on."""

from collections.abc import Iterable, Sequence

from hetconv.errors import HetconvError
from hetconv.evaluate.brackets import BracketScores, score_brackets
from hetconv.evaluate.parameters import Parameters
from hetconv.parsers.phrase_parser import PhraseParser
from hetconv.progress import Progress
from hetconv.trees.dependency import Sentence
from hetconv.trees.phrase import Tree


def score_parser(
    parser: PhraseParser, gold: Sequence[Tree], parameters: Parameters, jobs: int | None, progress: Progress
) -> BracketScores:
    """The parser is given the gold words and tags."""
    gold = with_words(gold)
    sentences = [Sentence(words=tree.words(), xpos=tree.tags()) for tree in gold]
    return score_brackets(gold, parser.parse(sentences, jobs=jobs, progress=progress), parameters)


def with_words(trees: Iterable[Tree]) -> list[Tree]:
    """Without the trees that hold only empty elements."""
    return [tree for tree in trees if tree.words()]


def check_unseen(
    role: str, scored: Sequence[Tree], training: Iterable[Tree | Sentence], progress: Progress
) -> None:
    """Refuse trees to score that are mostly training data. A few sentences recur in any corpus."""
    seen = {one.words() if isinstance(one, Tree) else one.words for one in training}
    count, total = sum(tree.words() in seen for tree in with_words(scored)), len(with_words(scored))
    if not total:
        raise HetconvError(f"There are no {role} trees.")
    message = f"{count:,} of the {total:,} {role} sentences are also in the data for training or tuning"
    if 2 * count > total:
        raise HetconvError(f"{message}. Give {role} trees of other sentences.")
    if count:
        progress.note(f"{message}.")
