"""What a project keeps about learning in the background: the setting, when it is due, and its runs."""

from hetconv.workspace.overview import Overview
from hetconv.workspace.store.project import Database, Project, single

#: Learning waits for this many new corrections, or for a tenth more if that is more.
_NEW_CORRECTIONS = 20
#: Flat trees are much work, so a project without a target waits for fewer.
_NEW_WITHOUT_TARGET = 10
_OUTDATED = """
    SELECT l.run FROM learned_runs l JOIN runs r ON r.id = l.run
    WHERE r.model IS NOT NULL AND l.run NOT IN (
        SELECT run FROM project UNION SELECT run FROM candidate_sets UNION SELECT run FROM tunings
        UNION SELECT coalesce(earlier_run, 0) FROM tunings
        UNION SELECT coalesce(base, 0) FROM learned_runs)"""


def is_learning(project: Project) -> bool:
    with project.reading() as db:
        return bool(single(db, "SELECT learns FROM project"))


def set_learning(project: Project, wanted: bool) -> None:
    with project.writing() as db:
        db.execute("UPDATE project SET learns = ?", (wanted,))


def corrections_awaited(db: Database, state: Overview) -> int:
    """How many more must come before the next attempt. One that failed or was not adopted counts too."""
    tried = single(db, "SELECT learning_tried FROM project")
    least = _NEW_CORRECTIONS if state.target_trees else _NEW_WITHOUT_TARGET
    step = max(least, tried // 10)
    # Corrections leave with their sentences when the source is replaced.
    if state.corrections < tried - step:
        tried, step = 0, least
    return max(max(tried, state.corrections_learned) + step - state.corrections, 0)


def base_run(db: Database, run: int) -> int:
    """The run whose model this one's was adapted from, or else itself."""
    same_model = "SELECT id FROM runs WHERE model = (SELECT model FROM runs WHERE id = ?)"
    return single(db, f"SELECT base FROM learned_runs WHERE run IN ({same_model})", run) or run


def learned_run(project: Project) -> int | None:
    """The current run, if it came by itself."""
    with project.reading() as db:
        run: int | None = single(db, "SELECT run FROM project JOIN learned_runs USING (run)")
    return run


def retire_learned_runs(project: Project) -> None:
    """A model is tens of megabytes, so those that came by themselves go once nothing rests on them.

    The trees stay that an export held, that a review began from, or that the audit was drawn from.
    """
    with project.writing() as db:
        for (run,) in db.execute(_OUTDATED).fetchall():
            db.execute(
                """DELETE FROM conversions WHERE run = :run AND run NOT IN (SELECT run FROM exports)
                    AND run NOT IN (SELECT run FROM audits WHERE ended_at IS NULL)
                    AND sentence NOT IN (SELECT sentence FROM first_looks WHERE run = :run)""",
                {"run": run},
            )
            db.execute("UPDATE runs SET model = NULL WHERE id = ?", (run,))
        used = "SELECT model FROM runs WHERE model IS NOT NULL"
        db.execute(f"DELETE FROM model_targets WHERE model NOT IN ({used})")
        db.execute(f"DELETE FROM models WHERE id NOT IN ({used})")
