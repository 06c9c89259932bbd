"""An annotator's place in the queue."""

from dataclasses import replace

from hetconv.ui.widgets.orders import order_names
from hetconv.workspace.review import queue, reviews
from hetconv.workspace.review.queue import Order, QueueFilter
from hetconv.workspace.review.status import DECIDED, OPEN, Status
from hetconv.workspace.review.versions import Version, version_of
from hetconv.workspace.runs.learning import learned_run
from hetconv.workspace.store.project import Project
from hetconv.workspace.team.holds import Hold, held_sentences
from hetconv.workspace.team.serving import Dispenser
from hetconv.workspace.team.shares import count_left, has_assignments, has_colleagues

#: Listing all of a large queue would hold up the page, and nobody reviews more than this in one session.
_NUMBERED_PLACES = 2000


class QueueCursor:
    """Places are those of the moment when it was made, so that they count up as sentences leave the queue."""

    def __init__(self, project: Project, wanted: QueueFilter, annotator: str, hold: Hold) -> None:
        if wanted.assigned_to and not has_assignments(project, annotator):
            wanted = replace(wanted, assigned_to="")  # All was taken back since the filter was set.
        self.project, self.wanted = project, wanted
        self._annotator, self._hold = annotator, hold
        self._dispenser = Dispenser(project, wanted, annotator, hold)
        self._is_used_up = False
        #: What is left of the annotator's assignments, and what it was counted for.
        self._left: tuple[object, int | None] = None, None
        rows = queue.page(project, wanted, limit=_NUMBERED_PLACES)
        self._places = {row.number: place for place, row in enumerate(rows, 1)}
        self._length = len(rows) if len(rows) < _NUMBERED_PLACES else queue.count(project, wanted)
        #: Previous must lead back to a sentence that has just left the queue by being accepted.
        self._came_from: dict[int, int] = {}
        self._learned = learned_run(project)

    def start(self) -> int:
        """The sentence that the annotator left half done, else the first open one, else the first.

        Document order resumes after the sentence that they last worked on.
        """
        last = reviews.last_changed(self.project, self._annotator)
        status = last and version_of(self.project, last, self._annotator).status
        if last and status in (Status.EDITED, Status.REOPENED):
            return last
        number = self._dispenser.serve(None, since=last if self.wanted.order == Order.CORPUS else None)
        self._is_used_up = number is None
        if number is None and last and not self._is_alone():
            return last  # The first is a colleague's.
        return number or next(iter(self._places), 1)

    def in_order(self, order: Order) -> "QueueCursor":
        return QueueCursor(self.project, replace(self.wanted, order=order), self._annotator, self._hold)

    def top(self, number: int) -> int:
        """The first open sentence, for someone who leaves this one. They stay if there is none."""
        return self._dispenser.serve(number, anew=True) or number

    def arrive(self, version: Version) -> None:
        """Hold the sentence that is shown, however the annotator came to it."""
        self._hold.take(self.project, self._annotator, lambda _: version.key)

    def after(self, number: int, is_judged: bool = False) -> int | None:
        """A verdict leads past what is done, unless a filter lists that: own work and audits leave much."""
        went_to = {earlier: later for later, earlier in self._came_from.items()}
        is_reordered = self._is_reordered()
        if is_reordered and number in went_to and self._is_alone():
            return went_to[number]
        only_open = is_judged and not self._is_filtered()
        following = self._dispenser.serve(number, {number, *went_to}, anew=is_reordered, only_open=only_open)
        self._is_used_up = following is None
        if is_reordered and following is not None and number in self._places:
            self._places[following] = min(self._places[number] + 1, self._length)
        return following

    def _is_filtered(self) -> bool:
        """By more than what is left to do."""
        statuses = () if self.wanted.statuses == OPEN else self.wanted.statuses
        return (
            replace(self.wanted, order=QueueFilter.order, assigned_to="", statuses=statuses) != QueueFilter()
        )

    def _is_alone(self) -> bool:
        names = {name for names in held_sentences(self.project).values() for name in names}
        return names <= {self._annotator} and not has_colleagues(self.project, self._annotator)

    def end_message(self) -> str:
        if self.wanted.assigned_to:
            return "This is the end of your work."
        return "This is the end of the queue" + ("." if self._is_alone() else ", but for what others have.")

    def _is_reordered(self) -> bool:
        """Whether a model has come unasked. Going on from one's place in its order would skip trees."""
        is_by_need = self.wanted.order != Order.CORPUS and not self.wanted.annotator
        return is_by_need and learned_run(self.project) not in (None, self._learned)

    def advance(self, number: int, is_judged: bool = False) -> int | None:
        following = self.after(number, is_judged)
        if following is not None:
            self._came_from[following] = number
        return following

    def before(self, number: int) -> int | None:
        return self._came_from.get(number) or queue.previous_sentence(self.project, self.wanted, number)

    def describe(self, version: Version) -> str:
        number, order = version.number, order_names(self.project)[self.wanted.order].lower()
        # Counting takes too long for every edit.
        if self._left[0] != (moment := (number, version.status in DECIDED)):
            self._left = moment, count_left(self.project, self._annotator)
        if (left := self._left[1]) is not None:
            own = f"My work: {left:,} left" if left else "My work is done"
            return f"{own} · {'filtered queue, ' * self._is_filtered()}{order}"
        if self._is_used_up and not self._is_alone():
            return "Others have all that is left"
        name = (
            "queue"
            if replace(self.wanted, statuses=()) == QueueFilter(order=self.wanted.order)
            else "filtered queue"
        )
        if number in self._places:
            # The bar has little room, so it names the queue only when that is news.
            place = f"{self._places[number]:,} of {self._length:,}" + f" in the {name}" * (name != "queue")
        elif self._length > _NUMBERED_PLACES:
            place = f"{name.capitalize()} of {self._length:,}"
        else:
            place = f"Not in the {name} of {self._length:,}"
        return f"{place}, {order}"
