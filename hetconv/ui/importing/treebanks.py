"""Importing the source, the target or gold trees, or a revised version of them."""

import streamlit as st

from hetconv.formats.format import DEPENDENCIES, PHRASES
from hetconv.formats.registry import listed
from hetconv.ui.importing.uploads import Outcome, Upload, checked_upload, import_once, last_outcome
from hetconv.ui.shell.session import widget_key
from hetconv.ui.widgets.plain import heading, notice, remark, when
from hetconv.ui.widgets.statuses import STATUS_NAMES
from hetconv.ui.widgets.table.component import table
from hetconv.workspace.corpus.languages import project_language_warning
from hetconv.workspace.corpus.overlaps import Overlap
from hetconv.workspace.corpus.sentences import unconverted
from hetconv.workspace.corpus.treebanks import Role, StoredFile, import_files, list_files, overlap_with
from hetconv.workspace.review.versions import set_aside
from hetconv.workspace.store.project import Project
from hetconv.workspace.wording import counted

_ABOUT = {
    Role.SOURCE: f"The dependency treebank to convert: {listed(DEPENDENCIES)}, zipped or not.",
    Role.TARGET: f"Trees in your own phrase-structure scheme: {listed(PHRASES)}, zipped or not.",
    Role.GOLD: "Correct phrase trees for some or all of the source's sentences. "
    "Conversions are measured against them, and never trained on them.",
}
_ADD, _REPLACE = "Add to what is there", "Replace it with this revised version"
_UPDATE = "Update just the revised files"
_LISTED = 100


def treebank_panel(project: Project, role: Role) -> None:
    key = widget_key(role)
    stored = list_files(project, role)
    with st.container(gap="xxsmall"):
        heading(
            role.capitalize(), counted(sum(file.sentences for file in stored), "sentence") if stored else ""
        )
        remark(_ABOUT[role])
    if stored:
        rows = [
            (file.name, file.format, file.sentences, file.words, when(file.imported_at)) for file in stored
        ]
        header = ("Imported file", "Format", "Sentences", "Words", "When")
        table(header, rows, key=f"{role}_stored", wide=header[0], numbers=header[2:4])
    last_outcome(key)
    with checked_upload(key, phrases=role != Role.SOURCE) as upload:
        if upload:
            _offer_import(project, role, upload, stored, key)


def _offer_import(project: Project, role: Role, upload: Upload, stored: list[StoredFile], key: str) -> None:
    # A choice and a click hold only for the files that were on screen: a colleague may have imported since.
    offer = f"{key}_{hash((tuple(stored), upload.stamp))}"
    way = (
        _choose_way(role, upload, stored, _overlap(project, role, upload, key, offer), offer)
        if stored
        else _ADD
    )
    label = f"Import {counted(upload.sentences, 'sentence')}"
    if st.button(label, type="primary", key=f"{offer}_import", disabled=way is None):
        import_once(key, upload, lambda: _import(project, role, upload, way))


def _overlap(project: Project, role: Role, upload: Upload, key: str, offer: str) -> Overlap | None:
    kept: dict[str, Overlap | None] = st.session_state.setdefault(f"{key}_overlap", {})
    if offer not in kept:
        with st.spinner("Comparing with what is there…"):
            kept[offer] = overlap_with(project, role, upload.files, upload.encoding)
    return kept[offer]


def _choose_way(
    role: Role, upload: Upload, stored: list[StoredFile], overlap: Overlap | None, key: str
) -> str | None:
    """Starts at the likely way, or at none for an excerpt, which would either double or drop sentences."""
    revised = [file for file in stored if overlap and file.id in overlap.revised]
    names = ", ".join(file.name for file in revised)
    ways = (_ADD, _UPDATE, _REPLACE) if 0 < len(revised) < len(stored) else (_ADD, _REPLACE)
    if overlap:
        kind = "a revision" if overlap.is_whole else "a part"
        notice(f"{overlap.describe(role)} This looks like {kind} of {names}.")
        likely = 1 if overlap.is_whole else None
    else:
        likely = int({file.name for file in stored} <= {file.name for file in upload.files})
    label = "There are gold trees already" if role == Role.GOLD else f"There is a {role} already"
    way = st.radio(label, ways, index=likely, horizontal=True, key=f"{key}_way")
    if way == _ADD and overlap:
        notice(f"{counted(overlap.repeated, 'sentence')} will be there twice.", "warning")
    elif way in (_UPDATE, _REPLACE):
        what = names if way == _UPDATE else f"all of the {role}: {counted(len(stored), 'file')}"
        kept = " Unchanged sentences keep their reviews." if role == Role.SOURCE else ""
        remark(f"The upload takes the place of {what}.{kept}")
        if overlap:
            others = sum(file.sentences for file in stored if file not in revised) if way == _REPLACE else 0
            if lost := overlap.missing + others:
                notice(f"{counted(lost, 'sentence')} not in the upload will leave the {role}.", "warning")
    return way


def _import(project: Project, role: Role, upload: Upload, way: str | None) -> Outcome:
    report = import_files(
        project,
        role,
        upload.files,
        replace=way == _REPLACE,
        revisions="update" if way == _UPDATE else "add",
        encoding=upload.encoding,
    )
    text = f"Imported {counted(report.sentences, 'sentence')}."
    if way != _ADD and role == Role.SOURCE:
        changes = report.changes
        text += (
            f" {changes.unchanged:,} unchanged, {changes.new:,} new or changed;"
            f" {changes.gone:,} of the old ones changed or went."
            f" {counted(changes.reviews_kept, 'review')} kept, {len(report.set_aside):,} set aside."
        )
    return Outcome(text)


def language_notice(project: Project) -> None:
    if warning := project_language_warning(project):
        notice(f"{warning} To go from one language to another, use the Transfer page.", "warning")


def source_changes(project: Project) -> None:
    """What revising the source left to do."""
    if new := unconverted(project, _LISTED):
        heading(
            "New or changed sentences", _limit_remark("These have no tree until you convert again.", len(new))
        )
        rows = [(str(line.number), line.sent_id, line.text) for line in new]
        table(("No.", "Id", "Sentence"), rows, key="unconverted", wide="Sentence", numbers=("No.",))
    if orphans := set_aside(project, _LISTED):
        reason = "Their sentences changed or are gone. A review comes back if its sentence does."
        heading("Reviews set aside", _limit_remark(reason, len(orphans)))
        table(
            ("Id", "Sentence", "Annotator", "Status"),
            [
                (old.imported.sent_id, " ".join(old.imported.words), old.author, STATUS_NAMES[old.status])
                for old in orphans
            ],
            key="set_aside",
            wide="Sentence",
        )


def _limit_remark(text: str, listed: int) -> str:
    return f"{text} The first {_LISTED} are listed." if listed == _LISTED else text
