"""Reads the table that makes a tag set's driver. docs/studies/normalising.md describes the format."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from hetconv.errors import FormatError, Problem
from hetconv.normalising.tagsets.space import Meaning, meaning_of
from hetconv.trees.dependency import BLANK
from hetconv.trees.labels import UNIVERSAL_TAGS

LEXICAL = ("word", "lemma")
CONTEXTUAL = ("previous", "next", "ahead")
_FEATURE = re.compile(r"[A-Z][A-Za-z0-9]*(\[[a-z0-9]+\])?=[A-Z0-9][A-Za-z0-9]*")
_CLASSES = ", ".join(sorted(UNIVERSAL_TAGS))


@dataclass(frozen=True)
class Row:
    tag: str
    meaning: Meaning
    #: For each kind of condition, the values of which one must be found.
    conditions: Mapping[str, frozenset[str]]


def parse_table(text: str, file: str) -> list[Row]:
    """The rows in their order. FormatError lists every faulty line."""
    rows: list[Row] = []
    problems = []
    first_lines: dict[str, int] = {}
    plain_lines: dict[str, int] = {}
    for number, line in enumerate(text.split("\n"), 1):
        cells = line.split()
        # "#" is also a Penn tag.
        if not cells or (cells[0].startswith("#") and not (cells[1:] and cells[1] in UNIVERSAL_TAGS)):
            continue
        try:
            row = _row(cells)
            if row.tag in plain_lines:
                raise ValueError(
                    f"line {plain_lines[row.tag]} already takes every {row.tag}; "
                    "lines with conditions come before the one without"
                )
        except ValueError as error:
            problems.append(Problem(file, number, str(error)))
            continue
        rows.append(row)
        first_lines.setdefault(row.tag, number)
        if not row.conditions:
            plain_lines[row.tag] = number
    if not problems:
        problems = [
            Problem(file, number, f"{tag} also needs a line without conditions, for its other words")
            for tag, number in first_lines.items()
            if tag not in plain_lines
        ]
    if problems or not rows:
        raise FormatError(problems or [Problem(file, 0, "the table has no tags")])
    return rows


def _row(cells: list[str]) -> Row:
    if len(cells) < 2:
        raise ValueError(f"{cells[0]} has no class; a line is TAG CLASS [FEATURES [CONDITIONS]]")
    tag, upos, feats, *conditions = cells if len(cells) > 2 else (*cells, BLANK)
    if upos not in UNIVERSAL_TAGS:
        raise ValueError(f"{upos} is not a class; the classes are {_CLASSES}")
    features = [] if feats == BLANK else feats.split("|")
    for feature in features:
        if not _FEATURE.fullmatch(feature):
            raise ValueError(f"{feature!r} is not a feature such as Number=Sing; write _ for no features")
    if len({feature.partition("=")[0] for feature in features}) < len(features):
        raise ValueError(f"{feats} gives one feature twice")
    found = dict(map(_condition, conditions))
    if len(found) < len(conditions):
        raise ValueError("a kind of condition is given twice; join its values with |")
    return Row(tag, meaning_of(upos, feats), found)


def _condition(text: str) -> tuple[str, frozenset[str]]:
    kind, _, values = text.partition("=")
    if kind not in LEXICAL + CONTEXTUAL or not values:
        kinds = ", ".join(f"{kind}=" for kind in LEXICAL + CONTEXTUAL)
        raise ValueError(f"{text!r} is not a condition; write one of {kinds} with values joined by |")
    if kind in LEXICAL:
        return kind, frozenset(values.lower().split("|"))
    for value in values.split("|"):
        if value not in UNIVERSAL_TAGS and not _FEATURE.fullmatch(value):
            raise ValueError(f"{value!r} in {kind}= is neither a class nor a feature")
    return kind, frozenset(values.split("|"))
