"""Writes converted trees, and the table that says how far to trust each."""

import tempfile
from collections.abc import Iterable, Sequence
from typing import IO

import numpy as np

from hetconv.convert.conversion import Conversion
from hetconv.convert.restyling import Restyled
from hetconv.convert.selection import prune
from hetconv.formats.files.table import TableWriter
from hetconv.formats.format import PHRASES, WriteOptions, Writer
from hetconv.formats.write import tree_writer
from hetconv.trees.dependency import Sentence

REPORT_COLUMNS = ("sent_id", "doubt", "agreement", "rank", "doubt_rank", "kept", "p_finished")
_Row = tuple[str | int, float, float, int, float | None]


def write_conversions(
    conversions: Iterable[Conversion],
    output: IO[str],
    report: IO[str] | None = None,
    keep_percent: float = 100,
    *,
    min_agreement: float = 0,
    finished: bool = False,
    options: WriteOptions | None = None,
) -> tuple[int, int]:
    """Returns how many trees were written, and how many there were. A report or pruning needs agreements.

    Trees that are `finished` are pruned by `p_finished`.
    """
    rows, sizes = [], []
    # Which trees to keep is known only at the end, and they may not fit in memory.
    with (
        tempfile.TemporaryFile("w+", encoding="utf-8", newline="") as waiting,
        tree_writer(PHRASES, output, options) as writer,
    ):
        destination = output if keep_percent == 100 and not min_agreement else waiting
        for number, conversion in enumerate(conversions, 1):
            sizes.append(destination.write(writer.format_result(conversion, conversion.sent_id)))
            figures = conversion.doubt, conversion.agreement or 0.0, conversion.rank, conversion.p_finished
            rows.append((conversion.sent_id or number, *figures))
        doubts, agreements, chances = (np.array([row[column] for row in rows]) for column in (1, 2, 4))
        kept = prune(agreements, doubts, keep_percent, min_agreement, chances if finished else None).tolist()
        if destination is waiting:
            waiting.seek(0)
            for size, is_kept in zip(sizes, kept, strict=True):
                text = waiting.read(size)
                output.write(text if is_kept else "")
    if report is not None:
        _write_report(report, rows, kept)
    return sum(kept), len(rows)


def write_restyled(trees: Iterable[Restyled], writer: Writer[Sentence], report: IO[str]) -> int:
    """Returns the number of trees. Each is its parser's best, and none is pruned."""
    rows = []
    for number, one in enumerate(trees, 1):
        writer.write(one.tree)
        rows.append((one.tree.sent_id or number, one.doubt, one.agreement, 1, None))
    _write_report(report, rows, [True] * len(rows))
    return len(rows)


def _write_report(report: IO[str], rows: Sequence[_Row], kept: Sequence[bool]) -> None:
    doubts = np.array([row[1] for row in rows])
    doubt_ranks = (np.argsort(np.argsort(-doubts, kind="stable")) + 1).tolist()
    TableWriter(report, REPORT_COLUMNS).write_rows(
        (
            sent_id,
            round(doubt, 6),
            round(agreement, 6),
            rank,
            doubt_rank,
            int(is_kept),
            "" if chance is None else round(chance, 6),
        )
        for (sent_id, doubt, agreement, rank, chance), doubt_rank, is_kept in zip(
            rows, doubt_ranks, kept, strict=True
        )
    )
