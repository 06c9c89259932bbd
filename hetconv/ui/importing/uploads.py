"""Takes uploaded files, and shows what they hold before anything is imported."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import streamlit as st
from streamlit.typing import UploadedFile

from hetconv.errors import Problem
from hetconv.formats.files.source import MemoryFile
from hetconv.formats.read import wrong_kind
from hetconv.formats.scan import Summary, summarise
from hetconv.formats.skipping import Skipped, skipping_invalid
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree
from hetconv.ui.shell.access.roles import require_lead
from hetconv.ui.tree_view.component import tree_view
from hetconv.ui.widgets.plain import errors_in_place, notice, remark
from hetconv.ui.widgets.table.component import Cell, table
from hetconv.ui.widgets.uploading import (
    choose_encoding,
    for_the_page,
    in_memory,
    offer_skipped,
    offer_skipping,
)
from hetconv.workspace.wording import counted

_LISTED_PROBLEMS = 1000
_PREVIEW_HEIGHT = 300


@dataclass(frozen=True)
class Upload:
    files: tuple[MemoryFile, ...]
    encoding: str | None
    sentences: int
    skip_invalid: bool
    #: Changes when the files or their encoding do.
    stamp: Hashable


@dataclass(frozen=True)
class Outcome:
    text: str
    left_out: Sequence[Problem] = ()


@dataclass
class _Record:
    """What a session knows about one uploader."""

    round: int = 0
    summaries: dict[tuple[str, str | None], Summary] = field(default_factory=dict)
    outcome: Outcome | None = None
    skipped: Skipped = field(default_factory=Skipped)


def _record(key: str) -> _Record:
    record: _Record = st.session_state.setdefault(f"{key}_record", _Record())
    return record


@contextmanager
def checked_upload(key: str, *, phrases: bool) -> Iterator[Upload | None]:
    """Gives the files once there are some and no problem is left. The block goes above their preview."""
    record = _record(key)
    # Only a new key empties an uploader.
    round_key = f"{key}_{record.round}"
    uploaded = st.file_uploader(
        "Files", accept_multiple_files=True, key=round_key, label_visibility="collapsed"
    )
    if not uploaded:
        record.summaries = {}
        yield None
        return
    findings = st.container()
    with st.container(horizontal=True):
        encoding = choose_encoding(f"{round_key}_encoding")
        summaries = _summaries(record, uploaded, encoding)
        previews = {
            f"{one.member or s.name}, line {one.line}": one.content for s in summaries for one in s.preview
        }
        place = st.selectbox("Preview", previews, key=f"{key}_place", disabled=not previews)
    if place in previews:
        _draw(key, place, previews[place])
    with findings:
        is_sound = _report(key, round_key, summaries, phrases)
        sentences = sum(summary.sentences for summary in summaries)
        skip_invalid = any(summary.problems for summary in summaries)
        files, stamp = tuple(map(in_memory, uploaded)), tuple(record.summaries)
        yield Upload(files, encoding, sentences, skip_invalid, stamp) if is_sound else None


def import_once(key: str, upload: Upload, work: Callable[[], Outcome]) -> None:
    """Do the import and empty the uploader. `last_outcome` then tells what happened."""
    record = _record(key)
    with errors_in_place(), st.spinner("Importing…"):
        require_lead()
        # A second click stops this run at its next use of Streamlit, so the result is noted without any.
        with skipping_invalid(upload.skip_invalid) as skipped:
            record.outcome = work()
        record.skipped = skipped
        record.round += 1
        st.rerun()


def last_outcome(key: str) -> None:
    record = _record(key)
    if outcome := record.outcome:
        skipped = f" Skipped {counted(len(record.skipped), 'bad sentence')}." if record.skipped else ""
        notice(outcome.text + skipped, "warning" if outcome.left_out or skipped else "success")
        _problem_table(
            f"{key}_left_out", "Why it was left out", [*record.skipped.problems, *outcome.left_out]
        )
        if skipped:
            offer_skipped(f"{key}_skipped", record.skipped)


def _report(key: str, round_key: str, summaries: list[Summary], phrases: bool) -> bool:
    """Whether the files can be imported."""
    header = ("Uploaded file", "Format", "Sentences", "Words", "Problems")
    rows: list[tuple[Cell, ...]] = [
        (s.name, s.format.title if s.format else "unknown", s.sentences, s.words, len(s.problems))
        for s in summaries
    ]
    table(header, rows, key=f"{key}_counts", wide=header[0], numbers=header[2:])
    misplaced = [problem for s in summaries if (problem := wrong_kind(s.name, s.format, phrases=phrases))]
    for problem in misplaced:
        found, home = ("dependency", "Source") if phrases else ("phrase", "Target")
        cause = problem.message.replace("this file", problem.file, 1).replace("; are", ". Are")
        notice(f"{cause} A treebank of {found} trees goes under “{home}”.", "error")
    problems = [problem for summary in summaries for problem in summary.problems]
    warnings = [warning for summary in summaries for warning in summary.warnings]
    can_skip = not misplaced and all(s.sentences for s in summaries) and all(one.sentence for one in problems)
    will_skip = bool(problems) and can_skip and st.session_state.get(f"{round_key}_skip", False)
    if problems:
        if will_skip:
            notice(f"{counted(len(problems), 'problem')}. The other sentences can be imported.", "warning")
        else:
            notice(f"{counted(len(problems), 'problem')} to put right before you can import.", "error")
        _problem_table(f"{key}_problems", "Problem", problems)
        if can_skip:
            offer_skipping(f"{round_key}_skip", Skipped(problems))
    if warnings and not misplaced and (will_skip or not problems):
        notice(f"{counted(len(warnings), 'warning')}. The files can be imported as they are.", "warning")
        _problem_table(f"{key}_warnings", "Warning", warnings)
    return not misplaced and (will_skip or not problems)


def _summaries(record: _Record, files: list[UploadedFile], encoding: str | None) -> list[Summary]:
    """Each file is read once for an encoding, however often the page runs."""
    with st.spinner("Reading…"):
        record.summaries = {
            (file.file_id, encoding): record.summaries.get((file.file_id, encoding))
            or summarise(in_memory(file), encoding=encoding)
            for file in files
        }
    return list(record.summaries.values())


def _problem_table(key: str, title: str, problems: Sequence[Problem]) -> None:
    if not problems:
        return
    rows = [
        (item.file, str(item.line or ""), for_the_page(item.message)) for item in problems[:_LISTED_PROBLEMS]
    ]
    with st.container(height=260 if len(rows) > 5 else "content", border=False):
        table(("File", "Line", title), rows, key=key, wide=title, numbers=("Line",), wrap=True)
    if len(problems) > len(rows):
        remark(f"These are the first {len(rows):,} of {len(problems):,}.")


def _draw(key: str, place: str, tree: object) -> None:
    tree_view(
        tree if isinstance(tree, Tree) else None,
        tree if isinstance(tree, DependencyTree) else None,
        key=f"{key}_preview",
        sentence=place,
        height=_PREVIEW_HEIGHT,
    )
