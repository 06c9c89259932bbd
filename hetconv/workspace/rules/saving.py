"""Changing a project's rules. They are saved only after a trial on its trees, which a slow pattern fails."""

import re
from dataclasses import replace
from itertools import islice

from hetconv.errors import HetconvError
from hetconv.evaluate.rules.checking import Rule
from hetconv.evaluate.rules.proposing import propose_rules
from hetconv.evaluate.rules.rule_file import HEADING, format_rules
from hetconv.formats.files.source import refusal
from hetconv.workspace.corpus.treebanks import Role, require_treebanks, target_trees
from hetconv.workspace.rules.checker import FOR_TREEBANKS, TooSlow
from hetconv.workspace.rules.guarded import GuardedRules
from hetconv.workspace.rules.texts import (
    EditedMeanwhile,
    Kind,
    Text,
    current_text,
    read_text,
    store_text,
    with_others_changes,
)
from hetconv.workspace.rules.violations import find, patterns_key
from hetconv.workspace.store.project import Project
from hetconv.workspace.tree_search.scopes import Scope, read_trees

_TRIAL_TREES = 25


def save_rules(
    project: Project, base: Text, content: str, author: str = "", file_name: str = "rules"
) -> Text:
    """`content` was edited from `base`, and what others have saved since stays.

    An empty one removes the rules. Raises FormatError with the lines of `content`, or EditedMeanwhile.
    """
    _try(project, _read(content, file_name), content, file_name)
    while True:
        latest = current_text(project, Kind.RULES)
        both = with_others_changes(base, content, latest)
        try:
            rules = _read(both, file_name)
        except HetconvError:
            # Two people may each have added a rule of the same name.
            raise EditedMeanwhile(latest) from None
        if rules:
            with project.reading() as db:
                find(project, db, rules)
        with project.writing() as db:
            if read_text(db, Kind.RULES) == latest:
                db.execute("DELETE FROM rule_checks WHERE patterns != ?", (patterns_key(rules),))
                return store_text(db, Kind.RULES, latest, both, author)


def add_rule(project: Project, rule: Rule, author: str = "") -> None:
    rule, latest = replace(rule, name=" ".join(rule.name.split())), current_text(project, Kind.RULES)
    if not rule.name or not rule.message.strip():
        raise HetconvError("Give the rule a name and a message.")
    if any(one.name == rule.name for one in _read(latest.content).rules):
        raise HetconvError(f"There is a rule called “{rule.name}” already.")
    save_rules(project, latest, _extended(latest.content, [rule]), author)


def with_proposals(project: Project, content: str) -> str:
    """The rules of `content`, and after them those that the target keeps and that it lacks."""
    require_treebanks(project, Role.TARGET)
    own = _read(content).rules
    known = {one.name for one in own} | {one.pattern for one in own}
    new = [
        rule for rule in propose_rules(target_trees(project)) if known.isdisjoint((rule.name, rule.pattern))
    ]
    if not new:
        raise HetconvError("The target suggests no further rule.")
    return _extended(content, new)


def _extended(content: str, rules: list[Rule]) -> str:
    return f"{(content if content.strip() else HEADING).rstrip()}\n\n{format_rules(rules)}"


def _read(content: str, file_name: str = "rules") -> GuardedRules:
    try:
        return GuardedRules(FOR_TREEBANKS.ask("read", content, file_name), FOR_TREEBANKS)
    except TooSlow:
        raise refusal(file_name, "a pattern takes too long to read; use fewer nested brackets") from None


def _try(project: Project, rules: GuardedRules, content: str, file_name: str) -> None:
    """A few trees, to name the line of a rule that fails before all of them are waited for."""
    scopes = Scope.CONVERTED, Scope.TARGET
    trees = [stored.packed for scope in scopes for stored in islice(read_trees(project, scope), _TRIAL_TREES)]
    try:
        rules.violations_of_packed(trees)
    except HetconvError:
        for rule in rules.rules:
            try:
                replace(rules, rules=(rule,)).violations_of_packed(trees)
            except HetconvError as error:
                cause = (
                    "the pattern takes too long to match; simplify it"
                    if isinstance(error, TooSlow)
                    else error
                )
                raise refusal(file_name, str(cause), _line_of(rule, content)) from None
        raise


def _line_of(rule: Rule, content: str) -> int:
    start = re.compile(rf"\s*(?i:rule)\s*:\s*{re.escape(rule.name)}\s*")
    return next((at for at, line in enumerate(content.split("\n"), 1) if start.fullmatch(line)), 0)
