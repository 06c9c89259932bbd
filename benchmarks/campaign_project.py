"""Makes a converted project into a campaign in full swing, with simulated annotators."""

import random
from collections.abc import Sequence

from benchmarks.agreement import with_slips
from benchmarks.review import run_job
from benchmarks.violations import add_rules
from hetconv import Tree
from hetconv.workspace import jobs
from hetconv.workspace.audit.audits import USUAL_SIZE, start_audit
from hetconv.workspace.audit.goal import Goal, Measure, set_goal
from hetconv.workspace.audit.sample import sample_numbers
from hetconv.workspace.corpus.sentences import source_edition
from hetconv.workspace.review import queue, reviews
from hetconv.workspace.review.queue import QueueFilter
from hetconv.workspace.review.versions import version_of
from hetconv.workspace.store.project import Project
from hetconv.workspace.team import assignments, selections

LEAD = "Lead"
ANNOTATORS = "Ada", "Bo", "Cy"
_ASSIGNED = 6000
_TWICE_PERCENT = 20
#: Each annotator's, before and after the retraining.
_EARLY_REVIEWS, _LATER_REVIEWS = 100, 1200
_FLAGGED = 0.02
_SECONDS_A_STEP = 20


def run_campaign(project: Project, gold: Sequence[Tree]) -> None:
    rng = random.Random(0)
    assignments.set_twice(project, _TWICE_PERCENT)
    assignments.assign(project, selections.of_range(source_edition(project), 1, _ASSIGNED), ANNOTATORS)

    def review(name: str, numbers: Sequence[int]) -> None:
        for number in numbers:
            version = version_of(project, number, name)
            version = reviews.save(project, version, "Edited", tree=with_slips(gold[number - 1], rng))
            if rng.random() < _FLAGGED:
                reviews.flag(project, version, "Which attachment?")
            else:
                reviews.accept(project, version)

    def work(count: int) -> None:
        for name in ANNOTATORS:
            own = QueueFilter(assigned_to=name)
            review(name, [row.number for row in queue.page(project.seen_by(name), own, limit=count)])

    work(_EARLY_REVIEWS)
    run_job(project, jobs.Retrain())
    work(_LATER_REVIEWS)
    start_audit(project, USUAL_SIZE, LEAD, seed=0)
    review(LEAD, sample_numbers(project)[: USUAL_SIZE * 2 // 3])
    set_goal(project, Goal(Measure.F1, 98))
    add_rules(project)
    with project.writing() as db:
        # At a person's pace, so that Overview has one to measure.
        db.execute(
            "UPDATE revisions SET made_at = made_at - ? * ((SELECT max(id) FROM revisions) - id)",
            (_SECONDS_A_STEP,),
        )
        # Learning stays on, and is not due yet.
        db.execute("UPDATE project SET learning_tried = (SELECT count(*) FROM verdicts)")
