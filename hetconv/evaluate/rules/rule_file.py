"""Reads and writes a rules file, in which each rule is a few lines of `field: value`."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from hetconv.errors import FormatError, Problem
from hetconv.evaluate.rules.checking import ERROR, LEVELS, Rule, RuleSet, compiled
from hetconv.evaluate.tgrep.patterns import PatternError
from hetconv.formats.files.source import Source, read_chunks, source_name
from hetconv.trees.codec import pack_tree
from hetconv.trees.phrase import build_tree

__all__ = ["HEADING", "Rule", "format_rules", "parse_rules", "read_rules"]

HEADING = """\
# Each rule has a tgrep pattern that no node may match, a message, and the level error or warning.
# With "labels: categories", NP in the pattern also stands for NP-SBJ-1. An indented line continues the last.
"""

_FIELDS = "rule", "pattern", "message", "level", "labels"
_WHOLE, _CATEGORIES = "whole", "categories"
_FIELD = re.compile(r"\s*([A-Za-z]+)\s*:(.*)")
#: Some faults of a pattern, such as a macro that is not defined, show only when it is tried.
_TRIAL = [pack_tree(build_tree(["word"], ["NN"], [(0, 1, "NP")], ""))]


class _Value(NamedTuple):
    line: int
    text: str


def read_rules(source: Source, *, encoding: str | None = None) -> RuleSet:
    """Raises FormatError, with every problem of the file."""
    return parse_rules("".join(read_chunks(source, encoding)), source_name(source))


def parse_rules(text: str, file_name: str = "rules") -> RuleSet:
    problems: list[tuple[int, str]] = []
    rules, lines = [], dict[str, int]()
    for fields in _records(text, problems):
        line, name = fields["rule"]
        if name and lines.setdefault(name, line) != line:
            problems.append((line, f"line {lines[name]} has a rule called “{name}” already"))
        problems += _faults(fields)
        given = {field: value.text for field, value in fields.items()}
        level, labels = given.get("level", ERROR).lower(), given.get("labels", _WHOLE).lower()
        message = " ".join(given.get("message", "").split())
        rules.append(Rule(name, given.get("pattern", ""), message, level, labels == _CATEGORIES))
    if problems:
        raise FormatError(Problem(file_name, *problem) for problem in sorted(problems))
    return RuleSet(tuple(rules))


def format_rules(rules: Iterable[Rule]) -> str:
    def lines(rule: Rule) -> Iterator[str]:
        yield f"rule: {' '.join(rule.name.split())}\n"
        yield "pattern: " + "\n    ".join(filter(None, map(str.strip, rule.pattern.splitlines()))) + "\n"
        yield f"labels: {_CATEGORIES}\n" * rule.categories_only
        yield f"message: {' '.join(rule.message.split())}\n"
        yield f"level: {rule.level}\n"

    return "\n".join("".join(lines(rule)) for rule in rules)


def _records(text: str, problems: list[tuple[int, str]]) -> list[dict[str, _Value]]:
    records: list[dict[str, _Value]] = []
    # After a line that was refused, its continuation goes to a record that is thrown away.
    fields, last = dict[str, _Value](), ""
    for number, line in enumerate(re.split(r"\r\n?|\n", text.removeprefix("\ufeff")), 1):
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        found = _FIELD.fullmatch(line)
        field, value = (found[1].lower(), _Value(number, found[2].strip())) if found else ("", _Value(0, ""))
        if field not in _FIELDS and line[0].isspace() and last:
            fields[last] = fields[last]._replace(text=f"{fields[last].text}\n{line.strip()}".strip())
            continue
        if field == "rule":
            records.append({})
        fields, last = {field or "?": value}, field or "?"
        if field not in _FIELDS:
            starts = ", ".join(f"“{name}:”" for name in _FIELDS)
            problems.append((number, f"a line starts with one of {starts}, or is indented to continue one"))
        elif not records:
            problems.append((number, f"“{field}:” comes before the first “rule:”"))
        elif field in records[-1]:
            earlier = records[-1][field].line
            problems.append(
                (number, f"line {earlier} gave this rule its {field}; start another with “rule:”")
            )
        else:
            fields = records[-1]
            fields[field] = value
    return records


def _faults(fields: dict[str, _Value]) -> Iterator[tuple[int, str]]:
    start = fields["rule"]
    if not start.text or "\n" in start.text:
        yield start.line, "a rule needs a name, on one line"
    for field in ("pattern", "message"):
        if not (value := fields.get(field, start._replace(text=""))).text:
            yield value.line, f"the rule “{start.text}” has no {field}"
    for field, options in (("level", LEVELS), ("labels", (_WHOLE, _CATEGORIES))):
        if field in fields and fields[field].text.lower() not in options:
            yield fields[field].line, f"“{field}:” takes {' or '.join(options)}, not “{fields[field].text}”"
    if (pattern := fields.get("pattern")) and pattern.text:
        is_by_category = fields.get("labels", start).text.lower() == _CATEGORIES and "labels" in fields
        try:
            compiled(pattern.text, is_by_category)
            RuleSet((Rule(start.text, pattern.text, "", ERROR, is_by_category),)).violations_of_packed(_TRIAL)
        except PatternError as error:
            yield pattern.line, str(error)
