"""How far a project has come, and what to do next."""

from dataclasses import dataclass
from enum import StrEnum

from hetconv.workspace.audit.sample import SAMPLE
from hetconv.workspace.corpus.sentences import last_number
from hetconv.workspace.project_kind import ProjectKind, kind_of
from hetconv.workspace.review.status import CORRECTED, OPEN, Status, sql_list
from hetconv.workspace.review.verdicts import count_unsettled
from hetconv.workspace.store.blind import AWAITED
from hetconv.workspace.store.project import Project, single

_IS_TARGET_NEWER = (
    "SELECT edition != target_edition FROM project JOIN runs ON id = run JOIN model_targets USING (model)"
)
_WITHHELD = f"""SELECT count(*) FROM verdicts
    WHERE sentence IN ({AWAITED} UNION {SAMPLE}) AND +status IN {sql_list(CORRECTED)}"""


class Step(StrEnum):
    IMPORT_SOURCE = "import the source"
    IMPORT_TARGET = "import the target"
    CONVERT = "convert"
    REVIEW = "review"
    EXPORT = "export"


@dataclass(frozen=True, kw_only=True)
class Overview:
    kind: ProjectKind
    sentences: int
    target_trees: int
    gold_trees: int
    #: The sentences that the current run has a tree for.
    converted: int
    #: How many sentences have each status, by the project's version.
    statuses: dict[Status, int]
    #: How many corrections the current model has learned from.
    corrections_learned: int
    conflicts: int
    #: Sentences that are disputed, or whose adjudication is outdated.
    unsettled: int = 0
    #: Whether the target has changed since the current model learned from it.
    is_target_newer: bool = False
    #: Corrected trees that no model may learn from yet: a second, blind annotator or the audit needs them.
    withheld: int = 0

    @property
    def corrections(self) -> int:
        """The trees that retraining would learn from."""
        return sum(self.statuses[status] for status in CORRECTED) - self.withheld

    @property
    def open(self) -> int:
        return sum(self.statuses[status] for status in OPEN)

    @property
    def next_step(self) -> Step:
        if not self.sentences:
            return Step.IMPORT_SOURCE
        if self.converted < self.sentences:
            lacks_target = self.kind.needs_target and not self.target_trees
            return Step.IMPORT_TARGET if lacks_target and not self.converted else Step.CONVERT
        if self.is_target_newer and self.statuses[Status.UNREVIEWED]:
            return Step.CONVERT
        return Step.REVIEW if self.open or self.statuses[Status.FLAGGED] else Step.EXPORT


def overview(project: Project) -> Overview:
    kind = kind_of(project)
    with project.reading() as db:
        sentences = last_number(db)
        sizes = dict(db.execute("SELECT role, sum(sentences) FROM files WHERE NOT replaced GROUP BY role"))
        run = db.execute("SELECT sentences, corrections FROM project JOIN runs ON id = run").fetchone()
        # The unseen may be most of a large source, and SQLite counts a whole table much faster than a part.
        statuses: dict[Status, int] = {
            status: single(db, "SELECT count(*) FROM verdicts WHERE status = ?", status)
            for status in Status
            if status != Status.UNSEEN
        }
        reviewed = single(db, "SELECT count(*) FROM verdicts")
        statuses[Status.UNSEEN] = reviewed - sum(statuses.values())
        statuses[Status.UNREVIEWED] = sentences - reviewed
        return Overview(
            kind=kind,
            sentences=sentences,
            target_trees=sizes.get("target", 0),
            gold_trees=sizes.get("gold", 0),
            converted=run["sentences"] if run else 0,
            statuses={status: statuses[status] for status in Status},
            corrections_learned=run["corrections"] if run else 0,
            conflicts=single(db, "SELECT count(*) FROM revisions WHERE conflict = 'open'"),
            withheld=single(db, _WITHHELD),
            unsettled=count_unsettled(db),
            is_target_newer=bool(single(db, _IS_TARGET_NEWER)),
        )
