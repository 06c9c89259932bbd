"""Chooses each person's next sentence, so that no two get the same."""

from collections.abc import Collection
from dataclasses import replace

from hetconv.workspace.audit.sample import sample_numbers
from hetconv.workspace.corpus.sentences import key_of
from hetconv.workspace.review import queue
from hetconv.workspace.review.queue import Order, QueueFilter
from hetconv.workspace.review.status import DECIDED, OPEN, Status, sql_list
from hetconv.workspace.store.project import Project, single
from hetconv.workspace.team.holds import Held, Hold
from hetconv.workspace.team.shares import has_assignments, has_colleagues


def stages(project: Project, wanted: QueueFilter, person: str) -> list[QueueFilter]:
    """The parts of the queue that a person is served from. Each is used up before the next."""
    asks_for_reviews = wanted.annotator or (wanted.statuses and Status.UNREVIEWED not in wanted.statuses)
    if asks_for_reviews:
        return [wanted]
    has_own = not wanted.assigned_to and has_assignments(project, person)
    own = [replace(wanted, assigned_to=person)] if has_own else []
    free, sample = replace(wanted, free_for=person), sample_numbers(project)
    # The audit is a stage too, so that it reaches a tab that is deep in the queue or in its own work.
    audit = [replace(free, among=sample)] if sample and wanted.order != Order.CORPUS else []
    return [*audit, *own, free]


def is_sample_left_for(project: Project, person: str) -> bool:
    """Whether Review would serve the person any of the audit's sample."""
    wanted = QueueFilter(statuses=OPEN, free_for=person, among=sample_numbers(project))
    return bool(wanted.among and queue.page(project.seen_by(person), wanted, limit=1))


def still_open(wanted: QueueFilter) -> QueueFilter:
    return replace(wanted, statuses=wanted.statuses or OPEN)


def at_work(project: Project, held: Held) -> dict[int, list[str]]:
    """Who has each sentence open and has yet to decide it, by its number."""
    query = f"""SELECT number FROM sentences WHERE id = ? AND NOT EXISTS (
        SELECT 1 FROM versions WHERE sentence = id AND annotator = ? AND status IN {sql_list(DECIDED)})"""
    people: dict[int, list[str]] = {}
    with project.whole.reading() as db:
        for key, names in held.items():
            for name in names:
                if number := single(db, query, key, name):
                    people.setdefault(number, []).append(name)
    return people


class Dispenser:
    """Serves one tab. Choosing a sentence and holding it are one step."""

    def __init__(self, project: Project, wanted: QueueFilter, person: str, hold: Hold) -> None:
        self._project, self._wanted, self._person, self._hold = project, wanted, person, hold
        #: The stage of the last sentence that was served.
        self._stage: QueueFilter | None = None
        #: Sentences that were stepped over because a colleague had them open. They may come free.
        self._passed: set[int] = set()
        #: For those that were served late: the place in the queue to go on from.
        self._resume: dict[int, int] = {}

    def serve(
        self,
        after: int | None,
        visited: Collection[int] = (),
        *,
        anew: bool = False,
        since: int | None = None,
        only_open: bool = False,
    ) -> int | None:
        """The number of the sentence after this one, or of the first open one. None if there is none.

        `anew` starts from the top, without the `visited`. The first open one is sought after `since`, and
        then from the top. `only_open` steps over decided sentences that the filter lets through.
        """
        served = None

        def choose(held: Held) -> int | None:
            nonlocal served
            served = self._choose(held, after, visited, anew, since, only_open)
            with self._project.whole.reading() as db:
                return served and key_of(db, served)

        self._hold.take(self._project, self._person, choose)
        return served

    def _choose(
        self,
        held: Held,
        after: int | None,
        visited: Collection[int],
        anew: bool,
        since: int | None,
        only_open: bool,
    ) -> int | None:
        people = at_work(self._project, held)
        own = tuple(number for number, names in people.items() if {*names} == {self._person})
        taken = people.keys() - own
        is_team = bool(taken) or has_colleagues(self._project, self._person)
        parts = stages(self._project, self._wanted, self._person)
        if after is None and is_team and own:
            # A reload, or a second tab.
            rows = queue.page(self._project, replace(still_open(parts[-1]), among=own), limit=len(own))
            if rows:
                return max((row.number for row in rows), key=own.index)
        for stage in parts:
            goes_on = after is not None and not anew and self._stage in (None, stage)
            ahead = still_open(stage) if only_open else stage
            number = self._go_on(ahead, after, taken) if after and goes_on else None
            if since is not None:
                number = self._first(still_open(stage), since, taken, visited)
            # In a team, sentences come free behind one's place too.
            if number is None and (is_team or not goes_on):
                number = self._first(still_open(stage), None, taken, visited)
            if number is not None:
                self._stage = stage
                self._passed.discard(number)
                return number
        return None

    def _go_on(self, stage: QueueFilter, after: int, taken: set[int]) -> int | None:
        place = self._resume.get(after, after)
        if freed := self._passed - taken - {after}:
            behind = replace(still_open(stage), among=tuple(freed))
            numbers = [row.number for row in queue.page(self._project, behind, limit=len(freed))]
            self._passed -= freed.difference(numbers)
            if numbers:
                self._resume[numbers[0]] = place
                return numbers[0]
        return self._first(stage, place, taken, (after,))

    def _first(
        self, stage: QueueFilter, after: int | None, taken: set[int], left_out: Collection[int]
    ) -> int | None:
        for row in queue.page(self._project, stage, after=after, limit=len(taken) + len(left_out) + 1):
            if row.number in taken:
                self._passed.add(row.number)
            elif row.number not in left_out:
                return row.number
        return None
