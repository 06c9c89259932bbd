"""The current audit's sample, for the queue, which shows it first, and for learning, which leaves it out.

Every run converts the reviewed sentences too. So a sample that no model has learned from measures them all.
"""

from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar

from hetconv.workspace.store.project import Project, single

CURRENT = "(SELECT id FROM audits WHERE ended_at IS NULL)"
#: The rows t of the sample. Without statistics, SQLite would read the whole frame.
SAMPLE_ROWS = f"audit_trees t INDEXED BY audit_samples ON t.audit = {CURRENT} AND t.place > 0"
#: The keys of its sentences.
SAMPLE = f"SELECT t.sentence FROM project CROSS JOIN {SAMPLE_ROWS}"
#: The revision at which an audit let go of the row v of `verdicts`, or 0.
RELEASED = """(SELECT coalesce(max(ended_revision), 0)
    FROM audits a CROSS JOIN audit_trees t ON t.audit = a.id AND t.sentence = v.sentence)"""


class _Numbered(Protocol):
    @property
    def number(self) -> int: ...


_Row = TypeVar("_Row", bound=_Numbered)


def sample_numbers(project: Project) -> tuple[int, ...]:
    """In the order of review. Empty without an audit."""
    query = f"""SELECT number FROM project CROSS JOIN {SAMPLE_ROWS}
        CROSS JOIN sentences s ON s.id = t.sentence WHERE +number IS NOT NULL ORDER BY place"""
    with project.whole.reading() as db:
        return tuple(number for (number,) in db.execute(query))


def is_sampled(project: Project, key: int) -> bool:
    with project.whole.reading() as db:
        return bool(
            single(db, f"SELECT place FROM audit_trees WHERE audit = {CURRENT} AND sentence = ?", key)
        )


def sample_first(
    sample: Sequence[int],
    sampled: Sequence[_Row],
    usual_page: Callable[[int | None, int | None, int], list[_Row]] | None,
    after: int | None,
    before: int | None,
    limit: int,
) -> list[_Row]:
    """A page of the queue in which the `sampled` rows are moved to the front, in the sample's order.

    `usual_page` takes the last three arguments. It is None if only the sample is wanted.
    """
    places = {number: place for place, number in enumerate(sample)}
    front = sorted(sampled, key=lambda row: places[row.number])

    def others(after: int | None, before: int | None) -> list[_Row]:
        rows = usual_page(after, before, limit + len(front)) if usual_page else []
        return [row for row in rows if row.number not in places]

    if before in places:
        return [row for row in front if places[row.number] < places[before]][-limit:]
    if before is not None:
        return (front + others(None, before))[-limit:]
    if after is not None and after not in places:
        return others(after, None)[:limit]
    front_left = [row for row in front if after is None or places[row.number] > places[after]]
    return (front_left if len(front_left) >= limit else front_left + others(None, None))[:limit]
