"""The order in which converted sentences are reviewed."""

import json
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import partial
from typing import NamedTuple

from hetconv.formats.files.source import compose_accents
from hetconv.workspace.audit.sample import sample_first, sample_numbers
from hetconv.workspace.review.queue_shortcuts import HAS_TEXT, few_sentences, fold, with_text
from hetconv.workspace.review.status import DECIDED, Status, sql_list
from hetconv.workspace.review.verdicts import IS_UNSETTLED
from hetconv.workspace.rules.violations import queue_condition
from hetconv.workspace.store.project import Database, Project, single
from hetconv.workspace.team.shares import IS_FREE, IS_LEFT, IS_UNDECIDED

#: Up to this many reviews are fetched and sorted. With more, walking the queue finds one sooner.
_FEW_REVIEWS = 3000
#: How much the conversion c needs a review. An index has it. A run's trees all have a `p_finished`, or none.
NEED = "coalesce(-c.p_finished, c.doubt)"


class Order(StrEnum):
    #: The most changes to expect of a minute first: see `priorities`.
    PRIORITY = "priority"
    #: The least likely to be finished first.
    DOUBT = "doubt"
    CORPUS = "corpus"


@dataclass(frozen=True, kw_only=True)
class QueueFilter:
    """Which sentences, in which order. An empty field lets all through."""

    order: Order = Order.PRIORITY
    #: Any of these, such as `status.OPEN`.
    statuses: tuple[Status, ...] = ()
    #: Go by this annotator's versions instead of the project's. Without `statuses`: all that they have.
    annotator: str = ""
    min_length: int | None = None
    max_length: int | None = None
    #: A phrase label: NP finds NP-SBJ too.
    label: str = ""
    #: Part of the sentence in any case, or its whole id.
    text: str = ""
    #: Only the sentences whose tree the current run changed.
    changed: bool = False
    #: Only what is left of this person's assignments.
    assigned_to: str = ""
    #: Only what this person may be served: their own sentences, and those that nobody else has.
    free_for: str = ""
    #: Only the sentences with these numbers.
    among: tuple[int, ...] = ()
    #: By the rules that the tree breaks: one of `violations.choices`.
    violations: str = ""


class QueueRow(NamedTuple):
    number: int
    sent_id: str
    text: str
    length: int
    doubt: float
    agreement: float
    status: Status
    annotator: str
    note: str
    #: Whether it is disputed, or its adjudication is outdated.
    is_unsettled: bool = False
    #: As in `Converted`.
    p_finished: float | None = None
    expected_changes: float | None = None


def page(
    project: Project,
    wanted: QueueFilter,
    *,
    after: int | None = None,
    before: int | None = None,
    limit: int = 50,
) -> list[QueueRow]:
    """The first rows, or those just after or just before a sentence, which need not pass the filter.

    An audit's sample comes before all else, except in corpus order.
    """
    if wanted.order == Order.CORPUS or not (sample := sample_numbers(project)):
        return _page(project, wanted, after, before, limit)
    # A tree that was accepted in bulk is as unreviewed as any to an audit.
    statuses = wanted.statuses + (Status.UNSEEN,) * (Status.UNREVIEWED in wanted.statuses)
    among = tuple({*sample} & {*wanted.among}) if wanted.among else sample
    sampled = replace(wanted, order=Order.CORPUS, statuses=statuses, among=among)
    rows = _page(project, sampled, None, None, len(among))
    others = None if len(among) == len(wanted.among) else partial(_page, project, wanted)
    return sample_first(sample, rows, others, after, before, limit)


def _page(
    project: Project, wanted: QueueFilter, after: int | None, before: int | None, limit: int
) -> list[QueueRow]:
    backwards = before is not None
    with project.reading() as db:
        query, values = _matching(project, db, wanted)
        values |= {"number": before if backwards else after, "limit": limit}
        later, rising, falling = ("<", "DESC", "ASC") if backwards else (">", "ASC", "DESC")
        if wanted.order == Order.CORPUS:
            query += f" AND s.number {later} :number" if values["number"] is not None else ""
            query += f" ORDER BY s.number {rising}"
        else:
            need = NEED if wanted.order == Order.DOUBT else "c.priority"
            place = db.execute(
                f"SELECT {need} AS need, sentence FROM conversions c "
                "WHERE run = :run AND sentence = (SELECT id FROM sentences WHERE number = :number)",
                values,
            ).fetchone()
            if place is not None:
                values |= dict(place)
                query += f" AND :need {later}= {need} AND ({need} != :need OR c.sentence {later} :sentence)"
            query += f" ORDER BY {need} {falling}, c.sentence {rising}"
        columns = f"""s.number, s.sent_id, s.text, s.length, c.doubt, c.agreement,
            coalesce(v.status, 'unreviewed'), coalesce(r.author, ''), coalesce(r.note, ''),
            EXISTS (SELECT 1 FROM standings WHERE sentence = s.id AND {IS_UNSETTLED}), c.p_finished,
            c.expected_changes"""
        rows = [QueueRow(*row) for row in db.execute(f"SELECT {columns} {query} LIMIT :limit", values)]
    rows = [row._replace(status=Status(row.status), is_unsettled=bool(row.is_unsettled)) for row in rows]
    return rows[::-1] if backwards else rows


def next_sentence(project: Project, wanted: QueueFilter, after: int | None = None) -> int | None:
    """The number of the sentence after this one, or of the first. None at the end."""
    return next((row.number for row in page(project, wanted, after=after, limit=1)), None)


def previous_sentence(project: Project, wanted: QueueFilter, before: int) -> int | None:
    return next((row.number for row in page(project, wanted, before=before, limit=1)), None)


def count(project: Project, wanted: QueueFilter) -> int:
    """How many sentences pass. This may read them all, so it is not for every click."""
    with project.reading() as db:
        query, values = _matching(project, db, wanted, in_order=False)
        return int(db.execute(f"SELECT count(*) {query}", values).fetchone()[0])


def numbers(project: Project, wanted: QueueFilter) -> list[int]:
    """Of all the sentences that pass, in the source's order."""
    with project.reading() as db:
        query, values = _matching(project, db, wanted, in_order=False)
        return sorted(number for (number,) in db.execute(f"SELECT s.number {query}", values))


def _matching(
    project: Project, db: Database, wanted: QueueFilter, in_order: bool = True
) -> tuple[str, dict[str, object]]:
    """FROM and WHERE, over sentences s, conversions c, the versions v that count and their revisions r."""
    text = compose_accents(" ".join(wanted.text.split()))
    values: dict[str, object] = {
        "run": single(db, "SELECT run FROM project"),
        "annotator": wanted.annotator,
        "person": wanted.assigned_to or wanted.free_for,
        "min_length": wanted.min_length,
        "max_length": wanted.max_length,
        "label": f" {wanted.label.strip()} ",
        "text": text,
        "folded": fold(text),
    }
    if text and not in_order:
        values["with_text"] = json.dumps(with_text(project, db, text))
    statuses = wanted.statuses
    if wanted.annotator and not statuses:
        statuses = tuple(status for status in Status if status != Status.UNREVIEWED)
    db.create_function("fold", 1, fold, deterministic=True)
    conditions = {
        "c.run = :run AND c.sentence = s.id AND +s.number IS NOT NULL": True,
        f"coalesce(v.status, 'unreviewed') IN {sql_list(statuses)}": statuses,
        "s.length >= :min_length": wanted.min_length,
        "s.length <= :max_length": wanted.max_length,
        HAS_TEXT: text and in_order,
        # To count, it is quicker to look up those with the text than to fold every sentence.
        "s.id IN (SELECT value FROM json_each(:with_text))": text and not in_order,
        "instr(coalesce(r.labels, c.labels), :label)": wanted.label.strip(),
        "c.changed": wanted.changed,
        f"s.number IN ({', '.join(str(int(number)) for number in wanted.among)})": wanted.among,
        IS_LEFT: wanted.assigned_to,
        IS_FREE: wanted.free_for and not wanted.assigned_to,
        IS_UNDECIDED: wanted.free_for and statuses and not {*statuses} & {*DECIDED},
        queue_condition(project, db, wanted.violations): wanted.violations,
    }
    where = " AND ".join(condition for condition, applies in conditions.items() if applies)

    # CROSS JOIN fixes the order of the loops, which SQLite has no statistics to choose.
    reviews, owned = ("versions v", "v.annotator = :annotator") if wanted.annotator else ("verdicts v", "1")
    chosen = f"{owned} AND v.status IN {sql_list(statuses)}"
    counting = f"SELECT count(*) FROM (SELECT 1 FROM {reviews} WHERE {chosen} LIMIT {_FEW_REVIEWS})"
    lengths = wanted.min_length, wanted.max_length
    only_reviewed = statuses and Status.UNREVIEWED not in statuses
    if only_reviewed and db.execute(counting, values).fetchone()[0] < _FEW_REVIEWS:
        tables = f"{reviews} CROSS JOIN sentences s CROSS JOIN conversions c"
        where += f" AND {chosen} AND s.id = v.sentence"
    elif (keys := few_sentences(project, db, text, wanted.label.strip(), lengths)) is not None:
        # The keys are numbers from the database. NOT INDEXED still lets SQLite look them up.
        tables = f"sentences s NOT INDEXED LEFT JOIN {reviews} ON v.sentence = s.id AND {owned}"
        tables += " CROSS JOIN conversions c"
        where += f" AND s.id IN ({', '.join(map(str, keys))})"
    elif in_order and wanted.order != Order.CORPUS:
        tables = (
            f"conversions c LEFT JOIN {reviews} ON v.sentence = c.sentence AND {owned} CROSS JOIN sentences s"
        )
    else:
        tables = f"sentences s LEFT JOIN {reviews} ON v.sentence = s.id AND {owned} CROSS JOIN conversions c"
    revisions = "LEFT JOIN revisions r ON r.id = v.revision AND v.status != 'unreviewed'"
    return f"FROM {tables} {revisions} WHERE {where}", values
