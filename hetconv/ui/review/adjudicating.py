"""The editor as a lead uses it on the result of an adjudication. Nobody's own version changes."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from hetconv.trees.edits.draft import EditRefused
from hetconv.ui.review.editor import Editor, Reply
from hetconv.ui.shell.access.roles import require_lead
from hetconv.ui.shell.session import review_url, team_url
from hetconv.ui.widgets.standing import describe
from hetconv.workspace.review.chances import chances
from hetconv.workspace.review.queue import QueueFilter
from hetconv.workspace.review.standing import Standing, standing_of
from hetconv.workspace.review.status import ADJUDICATION, Status
from hetconv.workspace.review.verdicts import Basis
from hetconv.workspace.store.project import Project
from hetconv.workspace.team import adjudication
from hetconv.workspace.team.holds import Hold
from hetconv.workspace.wording import counted

#: The parameter of Review's address that asks for this editor.
ADJUDICATE = "adjudicate"


class AdjudicationEditor(Editor):
    """Its queue is the sentences that are left to settle."""

    #: Everyone's versions as they were shown. Nothing is saved once they have changed.
    seen: Standing

    def __init__(self, project: Project, judge: str, hold: Hold | None = None) -> None:
        self.judge = judge
        first = next(iter(adjudication.unsettled_numbers(project)), 1)
        super().__init__(project, judge, QueueFilter(), first, hold)
        # Unlike a reviewer, a judge sees everyone's versions.
        self.project, self.annotator = project, ADJUDICATION

    def open(self, number: int) -> None:
        require_lead()
        self._see(standing_of(self.project.whole, number))
        self.cursor.arrive(self.version)
        self.conflict, self.collapsed, self.focus = None, set(), None
        self.chances = chances(self.project.whole)

    def save(self, action: str, **changes: Any) -> None:
        self._change(adjudication.edit_result, action=action, **changes)

    @property
    def token(self) -> str:
        """Also after a reconnection, keys count only for the versions that they were typed for."""
        return f"{super().token}-{sum(self.seen.revisions)}"

    @property
    def own_commands(self) -> Mapping[str, Callable[..., Reply]]:
        return {
            "accept": partial(self._settle, reject=False),
            "reject": partial(self._settle, reject=True),
            "flag": _refuse_flag,
            "order": _refuse_order,
            "reopen": self._reopen,
            "undo": partial(self._undo, redo=False),
            "redo": partial(self._undo, redo=True),
            "next": partial(self._step, 1),
            "previous": partial(self._step, -1),
        }

    def amended(self, screen: dict[str, Any]) -> dict[str, Any]:
        number = self.version.number
        state = {Status.UNREVIEWED: "Adjudicating", Status.EDITED: "Adjudicating: edited"}
        text = f"{describe(self.seen)} Your edits change what is exported, and nobody's own version."
        return screen | {
            "link": f"{review_url(number)}&{ADJUDICATE}=yes",
            "statusText": state.get(self.version.status, "Adjudicated"),
            "queue": f"{counted(len(self._unsettled), 'sentence')} to settle",
            "standing": {
                "text": text,
                "differs": False,
                "settle": team_url(number),
                "way": "See all versions",
            },
        }

    def _see(self, standing: Standing) -> None:
        self.show(adjudication.result_of(self.project.whole, standing))
        self.seen = standing
        self._unsettled = adjudication.unsettled_numbers(self.project.whole)

    def _change(self, change: Callable[..., Standing], **details: Any) -> None:
        require_lead()
        try:
            self._see(change(self.project, self.seen, judge=self.judge, **details))
        except adjudication.StaleAdjudication:
            self.open(self.version.number)
            self.panel = "history"
            raise

    def _settle(self, *, reject: bool) -> Reply:
        number, status = self.version.number, Status.REJECTED if reject else Status.ACCEPTED
        if (self.seen.basis, self.version.status) != (Basis.ADJUDICATED, status):
            self._change(adjudication.settle, result=self.version, reject=reject)
        news = f"Sentence {number} is adjudicated{' as rejected' * reject}."
        if not self._unsettled:
            return Reply(f"{news} Nothing is left to settle.")
        self._step(1)
        self.just_judged = number
        return Reply(f"{news} U takes that back.")

    def _step(self, way: int) -> Reply:
        """The sentences to settle form a ring."""
        number = self.version.number
        others = [other for other in adjudication.unsettled_numbers(self.project)[::way] if other != number]
        if not others:
            return Reply("No other sentence is left to settle.")
        self.open(next((other for other in others if way * (other - number) > 0), others[0]))
        return Reply()

    def _reopen(self) -> Reply:
        if not self.can_reopen:
            return Reply("This sentence is open already.")
        self.save("Reopened")
        return Reply()

    def _undo(self, *, redo: bool) -> Reply:
        if self.just_judged is not None and not redo:
            self.open(self.just_judged)
        if not (self.version.can_redo if redo else self.version.can_undo):
            return Reply(f"There is nothing to {'redo' if redo else 'undo'} in this sentence.")
        self._change(adjudication.undo_result, redo=redo)
        return Reply(self.version.action, foreseen=True)


def _refuse_order(name: str) -> Reply:
    raise EditRefused("The sentences to settle are always in document order.")


def _refuse_flag(note: str = "") -> Reply:
    raise EditRefused("An adjudication is accepted or rejected. Until then, it stays among those to settle.")
