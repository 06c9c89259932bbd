"""Files that are uploaded on the Compare page. Each becomes a version like any other."""

import hashlib
from functools import partial

import streamlit as st

from hetconv.errors import HetconvError
from hetconv.evaluate.diff.matching import Treebank, read_version
from hetconv.formats.files.source import MemoryFile
from hetconv.ui.shell.access.roles import is_lead, require_lead
from hetconv.ui.widgets.plain import literal, remark
from hetconv.ui.widgets.uploading import Reading, encoding_of, in_memory, read_upload
from hetconv.workspace.runs.version_sets import VersionSet, file_title, store_version
from hetconv.workspace.store.project import Project

_HELD = "compare_held"


def held_versions() -> list[VersionSet]:
    """The files that no project could take, and an annotator's. They last until the page is reloaded."""
    return [*st.session_state.get(_HELD, {}).values()]


def upload_version(project: Project | None, name: str) -> str | None:
    """The field for a file. Once that is read, the key of its version."""
    project = project if is_lead() else None
    with st.container(key=f"{name}_upload", gap="xsmall"):
        upload = st.file_uploader("File", key=f"compare_{name}_file", label_visibility="collapsed")
        if not upload:
            if project:
                remark("The project keeps it until you delete it on the Jobs page.")
            return None
        file = in_memory(upload)
        encoding = encoding_of(file, f"compare_{name}_encoding")
        read = partial(read_version, file, encoding=encoding)
        reading = read_upload(f"compare_{name}", (upload.file_id, encoding), read)
    if reading is None:
        return None
    if project:
        try:
            require_lead()
            return store_version(project, file, encoding, reading.content.kind, len(reading.skipped))
        except HetconvError as error:
            st.toast(literal(f"{file.name} could not be stored, so a reload will drop it. {error}"))
    return _hold(file, encoding, reading)


def _hold(file: MemoryFile, encoding: str | None, reading: Reading[Treebank]) -> str:
    checksum = hashlib.sha256(file.content).hexdigest()
    key, title = f"upload:{checksum[:12]}", file_title(file.name, len(reading.skipped))
    trees = reading.content
    version = VersionSet(key, title, trees.kind, (checksum, encoding), lambda: trees, is_uploaded=True)
    st.session_state.setdefault(_HELD, {})[key] = version
    return key
