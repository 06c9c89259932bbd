"""Importing trees that were corrected in another editor."""

import streamlit as st

from hetconv.ui.importing.uploads import Outcome, Upload, checked_upload, import_once, last_outcome
from hetconv.ui.shell.session import known_annotator, widget_key
from hetconv.ui.widgets.plain import literal, remark
from hetconv.workspace.corpus.outside import import_version
from hetconv.workspace.store.project import Project
from hetconv.workspace.team.namesakes import namesake
from hetconv.workspace.wording import counted


def corrections_panel(project: Project) -> None:
    key = widget_key("corrected")
    remark(
        "Trees of the source's sentences that someone corrected in another editor. "
        "They are matched by their words and IDs, and stored as that annotator's accepted versions."
    )
    last_outcome(key)
    with checked_upload(key, phrases=True) as upload:
        if not upload:
            return
        typed = st.text_input("Who corrected them?", known_annotator(), width=320)
        annotator = _settled_name(project, typed)
        everything = st.checkbox(
            "They checked every tree, so accept the unchanged ones too",
            help="Otherwise a tree that is just as hetconv exported it is left out, and so not trained on.",
        )
        earlier = st.checkbox(
            "The file is from the latest export, so take trees that were put back to an earlier state too",
            help="Otherwise a tree that may just be from an earlier export is listed, and left out.",
        )
        if st.button("Import as their version", type="primary", disabled=annotator is None):
            import_once(key, upload, lambda: _import(project, upload, annotator or "", everything, earlier))


def _settled_name(project: Project, name: str) -> str | None:
    """None until they have said whether it is another spelling of a known name."""
    known = namesake(project, name)
    if not known:
        return name
    answers = {"Yes, the same person": known, "No, someone else": name}
    question = literal(f"This project has work by “{known}”. Is that “{name}”?")
    return answers.get(st.radio(question, answers, index=None, horizontal=True) or "")


def _import(project: Project, upload: Upload, annotator: str, everything: bool, earlier: bool) -> Outcome:
    report = import_version(
        project,
        upload.files,
        annotator,
        include_unchanged=everything,
        include_earlier=earlier,
        encoding=upload.encoding,
    )
    counts = (
        f"Imported {counted(report.imported, 'tree')} as the version of {annotator}. "
        f"Left out: {report.unchanged:,} unchanged, {len(report.unmatched):,} unmatched."
    )
    remarks = report.remarks
    if report.earlier:
        remarks.append(
            f"Left out as possibly old: {counted(len(report.earlier), 'tree')}. "
            "If they are corrections, import the file again and tick “The file is from the latest export”."
        )
    return Outcome(" ".join([counts, *remarks]), report.unmatched + report.earlier)
