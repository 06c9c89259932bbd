"""Learning curves: how good a parser or a converter is, by the size of the target."""

from collections.abc import Sequence

from hetconv.convert.scoring import check_source_gold, check_unseen, score_converter, score_parser, with_words
from hetconv.convert.settings import Selection, Settings
from hetconv.convert.training import train_converter, without_finish_hint
from hetconv.errors import HetconvError
from hetconv.evaluate.brackets import BracketScores
from hetconv.evaluate.parameters import COLLINS, Parameters
from hetconv.evaluate.tables import Row, Table, score_table, sentence_counts
from hetconv.parsers.constituency.training import train_parser
from hetconv.parsers.settings import ParserSettings
from hetconv.progress import SILENT, Progress
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree

#: The default sizes are the whole target, and this many halvings of it.
_HALVINGS = 4


def learning_curve(
    target: Sequence[Tree],
    gold: Sequence[Tree],
    settings: ParserSettings | Settings,
    *,
    source: Sequence[DependencyTree] = (),
    selection: Selection | None = None,
    sizes: Sequence[int] = (),
    parameters: Parameters = COLLINS,
    jobs: int | None = None,
    progress: Progress = SILENT,
) -> Table:
    """Train on the target's first trees, for each of `sizes`, and test each size against the one before.

    With a parser's settings, `gold` is parsed. With a converter's, it holds the right trees of `source`.
    """
    target, selection = with_words(target), selection or Selection()
    sizes = sorted(set(sizes)) or halvings(len(target))
    check_sizes(sizes, len(target), "target")
    if isinstance(settings, Settings):
        check_source_gold(source, gold, target, progress)
    else:
        check_unseen("test", gold, target, progress)

    def score(part: Sequence[Tree]) -> BracketScores:
        if isinstance(settings, ParserSettings):
            parser = train_parser([part], settings, jobs=jobs, progress=progress)
            return score_parser(parser, gold, parameters, jobs, progress)
        converter = train_converter(
            source, part, settings, selection=selection, jobs=jobs, progress=without_finish_hint(progress)
        )
        return score_converter(converter, source, gold, selection, parameters, jobs, progress)

    rows: list[Row] = []
    for size in sizes:
        name, scores = f"first {size:,}", score(target[:size])
        progress.note(f"Trained on the {name} of the target's trees, F1 is {scores.f1:.2f}.")
        words = sum(len(tree.words()) for tree in target[:size])
        rows.append(Row(name, sentence_counts(scores), rows[-1] if rows else None, (size, words)))
    system = f"{settings.method} converter" if isinstance(settings, Settings) else "parser"
    note = f"{len(rows[0].sentences):,} test sentences."
    return score_table(f"Learning curve of the {system}", rows, settings.seed, ("Trees", "Words"), note)


def check_sizes(sizes: Sequence[int], trees: int, whose: str) -> None:
    if not 1 <= min(sizes) <= max(sizes) <= trees:
        raise HetconvError(f"Each size must be between 1 and {trees:,}, the {whose}'s number of trees.")


def halvings(size: int) -> list[int]:
    """The usual sizes of a curve, the smallest first."""
    return sorted({max(size >> times, 1) for times in range(_HALVINGS + 1)})
