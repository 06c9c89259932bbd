"""Chooses the files of a folder or archive that make up its treebank."""

import re
from collections import defaultdict
from collections.abc import Callable
from pathlib import PureWindowsPath
from typing import NamedTuple

from hetconv.errors import FormatError, Problem
from hetconv.formats.files.bundles import Bundle
from hetconv.formats.files.source import Member, extension, refusal
from hetconv.formats.format import Format
from hetconv.formats.registry import EMPTY_FILE, unknown_format
from hetconv.formats.text import TEXT

_DOCUMENTATION = re.compile(
    r"(?:read_?me|licen[cs]e|copying|changelog|contributing|citation)(?:[-_.][a-z]{2,3}(?:[-_][a-z]{2})?)?(?:\.(?:txt|md|rst|html|cff))?",
    re.I,
)
_LISTED = 5


class Choice(NamedTuple):
    format: Format
    #: With those that are named like the treebank's files but cannot be read: they give their problems.
    members: tuple[Member, ...]
    #: What was passed over.
    warnings: tuple[Problem, ...]


def choose_members(bundle: Bundle, look_at: Callable[[Member], Format | Problem]) -> Choice:
    """Releases come with notes, statistics and raw text, which must not stop them from being read."""
    found = [(one, look_at(one)) for one in bundle.members if not _DOCUMENTATION.fullmatch(_path(one).name)]
    formats = [(member, seen) for member, seen in found if isinstance(seen, Format)]
    formats = [(member, seen) for member, seen in formats if seen is not TEXT] or formats
    if not formats:
        reasons = [seen for _, seen in found if isinstance(seen, Problem)][:_LISTED]
        raise FormatError([Problem(bundle.name, 0, "there is no treebank file in it"), *reasons])
    first, file_format = formats[0]
    for member, other in formats:
        if other.kind != file_format.kind:
            message = (
                f"it has both {file_format.kind} ({first.name}) and {other.kind} ({member.name}); "
                "put each treebank in a folder or archive of its own"
            )
            raise refusal(bundle.name, message)

    suffixes = {extension(member.name) for member, _ in formats}
    members = []
    passed_over: dict[str, list[Problem]] = defaultdict(list)
    for member, seen in found:
        is_empty = isinstance(seen, Problem) and seen.message == EMPTY_FILE
        is_raw_text = seen is TEXT and file_format is not TEXT
        if extension(member.name) in suffixes and not is_empty and not is_raw_text:
            members.append(member)
        else:
            reason = seen if isinstance(seen, Problem) else Problem(member.name, 0, unknown_format())
            passed_over[extension(member.name)].append(reason)
    return Choice(file_format, tuple(members), tuple(map(_warning, passed_over.values())))


def _path(member: Member) -> PureWindowsPath:
    return PureWindowsPath(member.name)  # It takes either kind of slash.


def _warning(reasons: list[Problem]) -> Problem:
    others = f", with {len(reasons) - 1:,} more of its kind" if len(reasons) > 1 else ""
    return Problem(reasons[0].file, 0, f"passed over{others}: {reasons[0].message}")
