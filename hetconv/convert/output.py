"""Writes converted trees, and the table that says how far to trust each."""

import tempfile
from collections.abc import Iterable, Sequence
from typing import IO

import numpy as np

from hetconv.convert.conversion import Conversion
from hetconv.convert.restyling import Restyled
from hetconv.convert.selection import prune
from hetconv.formats.brackets.writer import format_tree
from hetconv.formats.conll.writer import format_sentence
from hetconv.formats.files.table import TableWriter

REPORT_COLUMNS = ("sent_id", "doubt", "agreement", "rank", "doubt_rank", "kept")
_Row = tuple[str | int, float, float, int]


def write_conversions(
    conversions: Iterable[Conversion],
    output: IO[str],
    report: IO[str] | None = None,
    keep_percent: float = 100,
    *,
    min_agreement: float = 0,
    pretty: bool = False,
) -> tuple[int, int]:
    """Returns how many trees were written, and how many there were. A report or pruning needs agreements."""
    rows, sizes = [], []
    # Which trees to keep is known only at the end, and they may not fit in memory.
    with tempfile.TemporaryFile("w+", encoding="utf-8", newline="") as waiting:
        destination = output if keep_percent == 100 and not min_agreement else waiting
        for number, conversion in enumerate(conversions, 1):
            text = format_tree(conversion.tree, pretty=True) + "\n" if pretty else conversion.text
            sizes.append(destination.write(text + "\n"))
            rows.append(
                (conversion.sent_id or number, conversion.doubt, conversion.agreement or 0.0, conversion.rank)
            )
        doubts = np.array([row[1] for row in rows])
        kept = prune(np.array([row[2] for row in rows]), doubts, keep_percent, min_agreement).tolist()
        if destination is waiting:
            waiting.seek(0)
            for size, is_kept in zip(sizes, kept, strict=True):
                text = waiting.read(size)
                output.write(text if is_kept else "")
    if report is not None:
        _write_report(report, rows, kept)
    return sum(kept), len(rows)


def write_restyled(trees: Iterable[Restyled], output: IO[str], report: IO[str]) -> int:
    """Returns the number of trees. Each is its parser's best, and none is pruned."""
    rows = []
    for number, one in enumerate(trees, 1):
        output.write(format_sentence(one.tree))
        rows.append((one.tree.sent_id or number, one.doubt, one.agreement, 1))
    _write_report(report, rows, [True] * len(rows))
    return len(rows)


def _write_report(report: IO[str], rows: Sequence[_Row], kept: Sequence[bool]) -> None:
    doubts = np.array([row[1] for row in rows])
    doubt_ranks = (np.argsort(np.argsort(-doubts, kind="stable")) + 1).tolist()
    TableWriter(report, REPORT_COLUMNS).write_rows(
        (sent_id, round(doubt, 6), round(agreement, 6), rank, doubt_rank, int(is_kept))
        for (sent_id, doubt, agreement, rank), doubt_rank, is_kept in zip(
            rows, doubt_ranks, kept, strict=True
        )
    )
