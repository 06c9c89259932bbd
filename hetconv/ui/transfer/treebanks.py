"""The first step: the neighbour's treebank, and a sample in the style to aim at."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial

import streamlit as st

from hetconv.formats.read import read_dependencies
from hetconv.normalising.tagsets.mapping import recognise_tag_set
from hetconv.trees.dependency import DependencyTree
from hetconv.ui.shell.session import open_project, project_name
from hetconv.ui.transfer.plan import Chosen, Plan, title_of
from hetconv.ui.widgets.plain import heading, notice, remark
from hetconv.ui.widgets.uploading import choose_encoding, in_memory, read_upload
from hetconv.workspace.corpus.normalised import list_normalised
from hetconv.workspace.corpus.sentences import StoredSource
from hetconv.workspace.corpus.treebanks import Role, has_treebank, list_files, treebank_name
from hetconv.workspace.corpus.uploads import uploaded_dependencies
from hetconv.workspace.wording import counted

_SIDES = {
    "neighbour": ("The neighbour’s treebank", "Dependency trees of a related language, in any style."),
    "sample": (
        "A sample of your style",
        "A few hundred dependency trees. Without it, you pick the rewrites.",
    ),
}

#: A treebank's name, what identifies its content, and the way to read it.
_Offer = tuple[str, Hashable, Callable[[], Sequence[DependencyTree]]]


def choose_treebanks(plan: Plan) -> None:
    remark(
        "To borrow a related language’s treebank, first bring its tags and conventions into line with yours."
    )
    if open_project() is None:
        notice("There is no project to keep these files in, so a reload drops them. Create one first.")
    stored = _stored_treebanks()
    for (side, (title, advice)), column in zip(_SIDES.items(), st.columns(2), strict=True):
        with column, st.container(border=True, key=f"transfer_{side}_panel", gap="xsmall", height="stretch"):
            heading(title)
            remark(advice)
            if offer := _offer(side, stored):
                _read(plan, side, offer)
            if chosen := getattr(plan, side):
                _describe(plan, side, chosen)


def _stored_treebanks() -> dict[str, _Offer]:
    project = open_project()
    if project is None:
        return {}
    offers: dict[str, _Offer] = {}
    if has_treebank(project, Role.SOURCE):
        files = list_files(project, Role.SOURCE)
        name = treebank_name(project, Role.SOURCE)
        offers["The project’s source"] = name, tuple(files), lambda: list(StoredSource(project))
    for number, (upload, _) in enumerate(reversed(list_normalised(project)), 1):
        read = partial(uploaded_dependencies, project, upload)
        offers[f"Stored {number}: {upload.name}"] = upload.name, upload, read
    return offers


def _offer(side: str, stored: dict[str, _Offer]) -> _Offer | None:
    """What the widgets name. They start empty on each visit, when the earlier choice holds."""
    key = f"transfer_{side}_{st.session_state.get(f'transfer_{side}_round', 0)}"
    row = st.container(horizontal=True)
    if stored:
        hint = "Choose, or upload below"
        if picked := row.selectbox("From the project", stored, None, key=f"{key}_stored", placeholder=hint):
            return stored[picked]
    with row:
        encoding = choose_encoding(f"{key}_encoding")
    uploaded = st.file_uploader("Files", accept_multiple_files=True, key=key, label_visibility="collapsed")
    if not uploaded:
        return None
    files = list(map(in_memory, uploaded))
    return (
        files[0].name,
        (encoding, *(file.file_id for file in uploaded)),
        lambda: [tree for file in files for tree in read_dependencies(file, encoding=encoding)],
    )


def _read(plan: Plan, side: str, offer: _Offer) -> None:
    name, origin, read = offer
    reading, earlier = read_upload(f"transfer_{side}", (project_name(), origin), read), getattr(plan, side)
    if reading is None:
        plan.choose(side, None)
    elif not earlier or earlier.origin != origin:
        with st.spinner("Reading the tags…"):
            plan.choose(side, Chosen(name, origin, reading.content, recognise_tag_set(reading.content)))


def _describe(plan: Plan, side: str, chosen: Chosen) -> None:
    def forget() -> None:
        plan.choose(side, None)
        # Only a new key empties an uploader.
        st.session_state[f"transfer_{side}_round"] = st.session_state.get(f"transfer_{side}_round", 0) + 1

    size = f"{counted(len(chosen.trees), 'sentence')}, {counted(sum(map(len, chosen.trees)), 'word')}"
    tags = title_of(chosen.tag_set) if chosen.tag_set else "none of the built-in sets"
    with st.container(horizontal=True, vertical_alignment="center"):
        notice(f"{chosen.name}: {size}. Tags: {tags}.", "success")
        st.button("Remove", key=f"transfer_{side}_remove", type="tertiary", on_click=forget)
