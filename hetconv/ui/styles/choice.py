"""Chooses the two treebanks, and compares them once."""

import json
from collections.abc import Hashable
from functools import partial
from typing import NamedTuple

import streamlit as st

from hetconv.evaluate.styles.findings import StyleReport
from hetconv.evaluate.styles.report import report_data
from hetconv.evaluate.styles.treebank import Treebank, read_sample
from hetconv.ui.shell.access.roles import download_type, is_lead
from hetconv.ui.shell.navigation import page_button
from hetconv.ui.shell.session import open_project
from hetconv.ui.shell.streamlit_internals import DeltaGenerator
from hetconv.ui.widgets.plain import notice, remark
from hetconv.ui.widgets.uploading import choose_encoding, in_memory, read_upload
from hetconv.workspace.apart import run_apart
from hetconv.workspace.corpus.style_samples import Stored, compare_samples, edition_of, size_of
from hetconv.workspace.project_kind import kind_of
from hetconv.workspace.review.fixes import trees_edition
from hetconv.workspace.store.project import Project

_UPLOAD = "Uploaded files"
_TITLES = {
    Stored.SOURCE: "The project’s source",
    Stored.TARGET: "The project’s target",
    Stored.CONVERTED: "The converted source",
    Stored.GOLD: "The gold trees",
}
_USUAL = Stored.SOURCE, Stored.TARGET
_HELP = "Two phrase treebanks, such as the converted source and the target, are also compared rule by rule."
#: More sentences would keep the page from opening at once, so it first compares a sample of each side.
_MOST_AT_ONCE, _FIRST_SAMPLE = 1000, 250
#: Of each of the project's treebanks. More would take longer, and move no rate by much.
_LARGE_SAMPLE = 5000
_KEPT_COMPARISONS = 32


class Comparison(NamedTuple):
    report: StyleReport
    #: Which of the project's treebanks each side is, or None for an upload.
    sides: tuple[Stored | None, Stored | None]
    #: The state of the reviews that it was made from, if it reads any.
    reviews: object
    is_first_look: bool = False


class _Choice(NamedTuple):
    #: Identifies the content.
    key: Hashable
    #: None while an upload has problems.
    treebank: Stored | Treebank | None
    size: int = 0


def chosen_comparison() -> Comparison:
    """Until two sound treebanks are chosen and compared, this says what to do and ends the page."""
    project = open_project()
    sizes = {stored: size for stored in Stored if project and (size := size_of(project, stored))}
    choices = []
    for side, column, usual in zip("AB", st.columns(2), _USUAL, strict=True):
        with column:
            choices.append(_choose(side, project, sizes, usual))
    first, second = choices
    if first is None or second is None:
        _explain_missing(project, all(stored in sizes for stored in _USUAL))
        st.stop()
    if first.treebank is None or second.treebank is None:
        st.stop()
    return _compared(project, first, second)


@st.cache_resource(max_entries=_KEPT_COMPARISONS, show_spinner=False)
def _kept(key: str) -> list[Comparison]:
    """Holds the last comparison of a pair, for every tab and until the server stops."""
    return []


def _compared(project: Project | None, first: _Choice, second: _Choice) -> Comparison:
    a, b = (one.treebank if isinstance(one.treebank, Stored) else None for one in (first, second))
    reviews = trees_edition(project) if project and Stored.CONVERTED in (a, b) else None
    kept = _kept(repr((first.key, second.key)))
    sides = [one.treebank for one in (first, second) if one.treebank is not None]
    is_large = first.size + second.size > _MOST_AT_ONCE
    slot = st.empty()

    def compare(*, is_first_look: bool) -> None:
        work = partial(compare_samples, project, _FIRST_SAMPLE if is_first_look else _LARGE_SAMPLE, *sides)
        with slot, st.spinner("Comparing the treebanks…"):
            report = run_apart(work) if is_large and not is_first_look else work()
            kept[:] = [Comparison(report, (a, b), reviews, is_first_look)]
        slot.empty()

    if not kept:
        compare(is_first_look=bool(is_large and a and b))
    if kept[0].is_first_look:
        why = f"This is a first look, at {_FIRST_SAMPLE} sentences of each. More show rarer differences too."
        is_wanted = _asks(slot, why, "Compare more")
    else:
        why = "The trees have been edited since."
        is_wanted = kept[0].reviews != reviews and _asks(slot, why, "Compare again")
    if is_wanted:
        compare(is_first_look=False)
    return kept[0]


def _asks(slot: DeltaGenerator, why: str, action: str) -> bool:
    with slot.container(horizontal=True, vertical_alignment="center"):
        is_asked = st.button(action)
        remark(why)
    return is_asked


def offer_download(report: StyleReport) -> None:
    st.download_button(
        "Download as JSON",
        lambda: json.dumps(report_data(report), ensure_ascii=False, indent=1),
        file_name="styles.json",
        mime=download_type("application/json"),
        on_click="ignore",
    )


def _choose(side: str, project: Project | None, sizes: dict[Stored, int], usual: Stored) -> _Choice | None:
    offered = {_TITLES[stored]: stored for stored in sizes}
    options = [*offered, _UPLOAD]
    with st.container(key=f"styles_{side}_panel", gap="xsmall"):
        row = st.container(horizontal=True)
        picked = row.selectbox(
            f"Treebank {side}",
            options,
            options.index(_TITLES[usual] if usual in sizes else _UPLOAD),
            key=f"styles_{side}_{'_'.join(sizes)}",
            help=_HELP if side == "A" else None,
            # Someone who follows an example to Review comes back to the same comparison.
            persist_state="session",
        )
        if project and (stored := offered.get(picked)):
            # Each annotator sees other converted trees, since some versions are blind.
            viewer = project.viewer if stored is Stored.CONVERTED else None
            return _Choice((project.path, viewer, stored, edition_of(project, stored)), stored, sizes[stored])
        files = st.file_uploader(
            f"Files of {side}",
            accept_multiple_files=True,
            key=f"styles_{side}_files",
            label_visibility="collapsed",
        )
        with row:
            encoding = choose_encoding(f"styles_{side}_encoding", f"Encoding of {side}")
        if not files:
            return None
        key = encoding, *(file.file_id for file in files)
        reading = read_upload(
            f"styles_{side}", key, lambda: read_sample(*map(in_memory, files), encoding=encoding)
        )
    return _Choice(key, reading.content, len(reading.content.trees)) if reading else _Choice(key, None)


def _explain_missing(project: Project | None, has_both: bool) -> None:
    advice = (
        "This page shows how the conventions of two treebanks differ. "
        "Upload a treebank on each side that has none: dependency or phrase trees, in any tag set."
    )
    if has_both or (project and not kind_of(project).has_dependencies):
        notice(advice)
    elif project:
        notice(f"{advice} Or import the project’s source and target, to compare those.")
        if is_lead():
            page_button("Import treebanks", "Import", primary=False)
    else:
        notice(f"{advice} Or create a project, to compare its source and target.")
        page_button("Go to the overview", "Overview", primary=False)
