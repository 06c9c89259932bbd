"""An annotator's place in the queue."""

from dataclasses import replace

from hetconv.workspace.review import queue, reviews
from hetconv.workspace.review.queue import Order, QueueFilter
from hetconv.workspace.review.status import OPEN, Status
from hetconv.workspace.review.versions import version_of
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

    def start(self, annotator: str) -> int:
        """The sentence that the annotator left half done, else the first open one, else the first."""
        last = reviews.last_changed(self.project, annotator)
        if last and version_of(self.project, last, annotator).status in (Status.EDITED, Status.REOPENED):
            return last
        still_open = replace(self.wanted, statuses=self.wanted.statuses or OPEN)
        return queue.next_sentence(self.project, still_open) or next(iter(self._places), 1)

    def after(self, number: int) -> int | None:
        return queue.next_sentence(self.project, self.wanted, number)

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
