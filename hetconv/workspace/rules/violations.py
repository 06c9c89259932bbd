"""Which of a project's trees break which rules, for the filters of the queue, exports and bulk accepts.

Neither a run's trees nor revisions ever change, and both are only added to. So what was found in them holds
for as long as the patterns do, and `rule_checks` keeps it. Each reader checks what has come since, within its
own transaction, and so never sees findings that are out of date.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING

from hetconv.errors import HetconvError
from hetconv.workspace.rules.stored import read_rules
from hetconv.workspace.store.faults import Unwritable
from hetconv.workspace.store.packing import to_json
from hetconv.workspace.store.project import Database, Project, single

if TYPE_CHECKING:
    from hetconv.evaluate.rules.checking import RuleSet

#: What a filter can ask for, besides ONE_RULE and a rule's name.
ERRORS, ANY, NO_ERRORS, NONE = CHOICES = "errors", "any", "no-errors", "none"
ONE_RULE = "rule:"

_TREES_AT_ONCE = 500
#: Checking fewer revisions again is quicker than a write to the disk.
_WORTH_KEEPING = 10
#: In place of a run, for the findings in revisions.
_REVISIONS = 0
#: A key and a tree, or in place of the tree the sentence whose conversion in the run `:known` is the same.
_NEW_CONVERSIONS = """
    SELECT c.sentence, iif(c.tree = old.tree, c.sentence, c.tree)
    FROM conversions c INDEXED BY sqlite_autoindex_conversions_1
    LEFT JOIN conversions old ON old.run = :known AND old.sentence = c.sentence
    WHERE c.run = :run"""
#: `main` has the versions that are hidden from a blind reader too, as what is kept must serve everyone.
_NEW_REVISIONS = """
    SELECT r.id, iif(r.tree = old.tree, r.sentence, r.tree) FROM main.revisions r
    CROSS JOIN main.versions v ON v.sentence = r.sentence AND v.annotator = r.annotator AND v.revision = r.id
    LEFT JOIN conversions old ON old.run = :known AND old.sentence = r.sentence
    WHERE r.id > :last AND r.tree IS NOT NULL"""
#: SQL for the revision r if it has a tree of its own, as `Findings.broken` takes it.
OWN_REVISION = "iif(r.tree IS NULL, NULL, r.id)"

#: For each tree that breaks some rule, a bit for each rule that it breaks.
_Broken = dict[int, int]
#: Takes the arguments of `Findings.broken`.
Test = Callable[[int, int | None], bool]


@dataclass(frozen=True)
class Findings:
    rules: RuleSet
    #: By sentence key, for the current run.
    conversions: _Broken
    revisions: _Broken = field(default_factory=dict)

    def broken(self, sentence: int, revision: int | None) -> int:
        """The bits of the rules that a revision's tree breaks, or without one the sentence's conversion."""
        return self.revisions.get(revision, 0) if revision else self.conversions.get(sentence, 0)

    def test(self, choice: str) -> Test:
        bits = sum(
            1 << at
            for at, rule in enumerate(self.rules.rules)
            if choice in (ANY, NONE, ONE_RULE + rule.name)
            or (choice in (ERRORS, NO_ERRORS) and rule.level == "error")
        )
        is_wanted = choice not in (NO_ERRORS, NONE)
        return lambda sentence, revision: bool(self.broken(sentence, revision) & bits) == is_wanted


def choices(rules: RuleSet | None) -> list[str]:
    return [*CHOICES, *(ONE_RULE + rule.name for rule in rules.rules)] if rules else []


def violation_test(project: Project, db: Database, choice: str, *, keep: bool = True) -> Test:
    """Raises HetconvError if the project has no such rules. `keep` is as in `find`."""
    rules = read_rules(db)
    if rules is None:
        raise HetconvError("The project has no rules to filter by.")
    if choice not in choices(rules):
        raise HetconvError(f"The project has no rule called “{choice.removeprefix(ONE_RULE)}”.")
    return find(project, db, rules, keep=keep).test(choice)


def queue_condition(project: Project, db: Database, choice: str) -> str:
    """SQL over the conversion c and the revision r. A browser may remember a rule that has gone since."""
    if not choice or choice not in choices(read_rules(db)):
        return "1"
    db.create_function("passes_rules", 2, violation_test(project, db, choice), deterministic=True)
    return f"passes_rules(c.sentence, {OWN_REVISION})"


def count_violators(project: Project) -> dict[str, int]:
    """For each rule's name, how many of the trees that would be exported break it."""
    with project.reading() as db:
        if (rules := read_rules(db)) is None:
            return {}
        findings = find(project, db, rules)
        trees = db.execute(
            f"""SELECT s.id, {OWN_REVISION} FROM sentences s LEFT JOIN verdicts v ON v.sentence = s.id
            LEFT JOIN revisions r ON r.id = v.revision WHERE s.number IS NOT NULL"""
        )
        broken = [bits for tree in trees if (bits := findings.broken(*tree))]
    return {rule.name: sum(bits >> at & 1 for bits in broken) for at, rule in enumerate(rules.rules)}


def find(project: Project, db: Database, rules: RuleSet, *, keep: bool = True) -> Findings:
    """For all that `db` sees. To `keep` the findings takes a write, so `db` must not be writing itself."""
    patterns, run = patterns_key(rules), single(db, "SELECT run FROM project")
    conversions = check_run(project, db, rules, run, keep=keep) if run else {}
    last, revisions = _kept(db, patterns, _REVISIONS) or (0, {})
    latest = single(db, "SELECT coalesce(max(id), 0) FROM main.revisions")
    revisions |= _checked(rules, db.execute(_NEW_REVISIONS, {"known": run, "last": last}), conversions)
    if keep and latest - last >= _WORTH_KEEPING:
        _keep(project, patterns, _REVISIONS, latest, revisions)
    return Findings(rules, conversions, revisions)


def check_run(project: Project, db: Database, rules: RuleSet, run: int, *, keep: bool = True) -> _Broken:
    """The run must have all its trees. Those that the last checked run has too are not matched again."""
    patterns = patterns_key(rules)
    if kept := _kept(db, patterns, run):
        return kept[1]
    known = single(db, "SELECT max(run) FROM rule_checks WHERE patterns = ? AND run", patterns)
    _, earlier = _kept(db, patterns, known) or (0, {})
    broken = _checked(rules, db.execute(_NEW_CONVERSIONS, {"known": known, "run": run}), earlier)
    if keep:
        _keep(project, patterns, run, 0, broken)
    return broken


def patterns_key(rules: RuleSet) -> str:
    """A rule's name, message and level may change without another check."""
    patterns = [(rule.pattern, rule.categories_only) for rule in rules.rules]
    return hashlib.sha256(to_json(patterns).encode()).hexdigest()


def _checked(rules: RuleSet, rows: Iterable[tuple[int, int | str]], known: _Broken) -> _Broken:
    bits, waiting = {rule.name: 1 << at for at, rule in enumerate(rules.rules)}, iter(rows)
    broken: _Broken = {}
    while batch := list(islice(waiting, _TREES_AT_ONCE)):
        broken |= {key: known[same] for key, same in batch if isinstance(same, int) and same in known}
        new = {key: tree for key, tree in batch if isinstance(tree, str)}
        for key, found in zip(new, rules.violations_of_packed([*new.values()]), strict=True):
            if found:
                broken[key] = sum({bits[violation.rule.name] for violation in found})
    return broken


def _kept(db: Database, patterns: str, run: int | None) -> tuple[int, _Broken] | None:
    query = "SELECT last_revision, broken FROM rule_checks WHERE patterns = ? AND run = ?"
    row = db.execute(query, (patterns, run)).fetchone()
    return row and (row[0], dict(zip(*json.loads(row[1]), strict=True)))


def _keep(project: Project, patterns: str, run: int, last_revision: int, broken: _Broken) -> None:
    """Each row is whole and true, so it does not matter which of two readers writes last."""
    with suppress(Unwritable), project.writing() as db:
        row = patterns, run, last_revision, to_json([[*broken], [*broken.values()]])
        db.execute("INSERT OR REPLACE INTO rule_checks VALUES (?, ?, ?, ?)", row)
        db.execute(
            """DELETE FROM rule_checks WHERE run AND run != (SELECT run FROM project)
            AND run < (SELECT max(run) FROM rule_checks)"""
        )
