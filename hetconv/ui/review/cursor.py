"""An annotator's place in the queue."""

from dataclasses import replace

from hetconv.workspace.review import queue, reviews
from hetconv.workspace.review.queue import Order, QueueFilter
from hetconv.workspace.review.status import OPEN, Status
from hetconv.workspace.review.versions import version_of
from hetconv.workspace.runs.learning import learned_run
from hetconv.workspace.store.project import Project

#: Listing all of a large queue would hold up the page, and nobody reviews more than this in one session.
_NUMBERED_PLACES = 2000
_ORDERS = {Order.DOUBT: "most doubtful first", Order.CORPUS: "corpus order"}


class QueueCursor:
    """Places are those of the moment when it was made, so that they count up as sentences leave the queue."""

    def __init__(self, project: Project, wanted: QueueFilter) -> None:
        self.project, self.wanted = project, wanted
        rows = queue.page(project, wanted, limit=_NUMBERED_PLACES)
        self._places = {row.number: place for place, row in enumerate(rows, 1)}
        self._length = len(rows) if len(rows) < _NUMBERED_PLACES else queue.count(project, wanted)
        #: Previous must lead back to a sentence that has just left the queue by being accepted.
        self._came_from: dict[int, int] = {}
        self._learned = learned_run(project)

    def start(self, annotator: str) -> int:
        """The sentence that the annotator left half done, else the first open one, else the first."""
        last = reviews.last_changed(self.project, annotator)
        if last and version_of(self.project, last, annotator).status in (Status.EDITED, Status.REOPENED):
            return last
        still_open = replace(self.wanted, statuses=self.wanted.statuses or OPEN)
        return queue.next_sentence(self.project, still_open) or next(iter(self._places), 1)

    def after(self, number: int) -> int | None:
        if self._is_reordered():
            return self._first_unvisited(number)
        return queue.next_sentence(self.project, self.wanted, number)

    def _is_reordered(self) -> bool:
        """Whether a model has come unasked. Going on from one's place in its order would skip trees."""
        is_by_need = self.wanted.order == Order.DOUBT and not self.wanted.annotator
        return is_by_need and learned_run(self.project) not in (None, self._learned)

    def _first_unvisited(self, number: int) -> int | None:
        went_to = {earlier: later for later, earlier in self._came_from.items()}
        if number in went_to:
            return went_to[number]
        still_open, visited = replace(self.wanted, statuses=self.wanted.statuses or OPEN), {number, *went_to}
        rows = queue.page(self.project, still_open, limit=len(visited) + 1)
        following = next((row.number for row in rows if row.number not in visited), None)
        if following is not None and number in self._places:
            self._places[following] = min(self._places[number] + 1, self._length)
        return following

    def advance(self, number: int) -> int | None:
        following = self.after(number)
        if following is not None:
            self._came_from[following] = number
        return following

    def before(self, number: int) -> int | None:
        return self._came_from.get(number) or queue.previous_sentence(self.project, self.wanted, number)

    def describe(self, number: int) -> str:
        name = (
            "queue"
            if replace(self.wanted, order=Order.DOUBT, statuses=()) == QueueFilter()
            else "filtered queue"
        )
        if number in self._places:
            place = f"{self._places[number]:,} of {self._length:,} in the {name}"
        elif self._length > _NUMBERED_PLACES:
            place = f"Not among the first {_NUMBERED_PLACES:,} of {self._length:,} in the {name}"
        else:
            place = f"Not in the {name} of {self._length:,}"
        return f"{place}, {_ORDERS[self.wanted.order]}"
