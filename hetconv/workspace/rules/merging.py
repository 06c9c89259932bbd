"""A three-way merge of texts, by lines."""

from difflib import SequenceMatcher
from typing import NamedTuple


class _Change(NamedTuple):
    start: int
    end: int
    lines: tuple[str, ...]


def merged(base: str, mine: str, theirs: str) -> str | None:
    """The text with both people's changes to `base`, or None if they changed the same lines differently."""
    if theirs in (base, mine):
        return mine
    old = base.splitlines(keepends=True)
    lines, done = list[str](), 0
    for start, end, new in sorted({*_changes(old, theirs), *_changes(old, mine)}):
        if start < done:
            return None
        lines += (*old[done:start], *new)
        done = end
    return "".join(lines + old[done:])


def _changes(old: list[str], text: str) -> list[_Change]:
    new = text.splitlines(keepends=True)
    steps = SequenceMatcher(None, old, new).get_opcodes()
    return [_Change(start, end, tuple(new[a:b])) for step, start, end, a, b in steps if step != "equal"]
