"""A project's rules, ready for use. The matcher is slow to import, so a project without rules never does."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING

from hetconv.workspace.rules.checker import FOR_EDITS
from hetconv.workspace.rules.texts import Kind, read_text
from hetconv.workspace.store.project import Database, Project

if TYPE_CHECKING:
    from hetconv.evaluate.rules.checking import RuleSet


def rules_of(project: Project) -> RuleSet | None:
    """For a server or a command: matching them raises TooSlow in place of hanging."""
    with project.reading() as db:
        return read_rules(db)


def read_rules(db: Database) -> RuleSet | None:
    return guarded_rules(read_text(db, Kind.RULES).content)


@lru_cache(maxsize=8)
def guarded_rules(text: str) -> RuleSet | None:
    if not text:
        return None
    FOR_EDITS.start()
    from hetconv.workspace.rules.guarded import GuardedRules

    return GuardedRules(FOR_EDITS.ask("read", text, "rules")) or None


def rules_for_job(project: Project) -> RuleSet | None:
    """Matched in the job's own process, which can be cancelled."""
    with project.reading() as db:
        text = read_text(db, Kind.RULES).content
    if not text:
        return None
    from hetconv.evaluate.rules.rule_file import parse_rules

    return parse_rules(text) or None
