"""Editing a text that the whole team shares. What is typed stays until it is saved or discarded."""

from collections.abc import Callable
from dataclasses import dataclass
from difflib import ndiff

import streamlit as st

from hetconv.errors import FormatError, HetconvError
from hetconv.ui.shell.access.roles import require_lead
from hetconv.ui.shell.session import known_annotator, widget_key
from hetconv.ui.widgets.plain import literal, notice, remark, when
from hetconv.ui.widgets.uploading import in_memory
from hetconv.workspace.rules.texts import EditedMeanwhile, Kind, Text, current_text, file_text, text_history
from hetconv.workspace.store.project import Project

Save = Callable[[Project, Text, str, str], Text]

_LISTED_PROBLEMS = 8
_QUOTED_CHARACTERS = 120
_HEIGHT = 330


@dataclass
class Draft:
    """One tab's copy of the text. It outlives a visit to another page, which a widget's value does not."""

    base: Text
    content: str
    #: How often the box was filled anew from this base, since only a new key resets a widget.
    filled: int = 0
    problem: str = ""
    #: What someone else saved over the same lines.
    rival: Text | None = None

    @property
    def is_changed(self) -> bool:
        return self.content.strip() != self.base.content.strip()

    def fill(self, content: str) -> None:
        self.content, self.problem, self.rival = content, "", None
        self.filled += 1

    def start_from(self, text: Text) -> None:
        self.fill(text.content)
        if text.id != self.base.id:
            # A restarted server then comes to the same key, and the browser gives it what was typed.
            self.base, self.filled = text, 0


def draft_of(project: Project, kind: Kind) -> Draft:
    """With what was typed up to now. An unchanged one follows what others save."""
    latest = current_text(project, kind)
    draft: Draft = st.session_state.setdefault(widget_key(f"{kind}_draft"), Draft(latest, latest.content))
    draft.content = st.session_state.get(_key(kind, draft, "text"), draft.content)
    if not draft.is_changed and draft.base != latest:
        draft.start_from(latest)
    return draft


def _key(kind: Kind, draft: Draft, name: str) -> str:
    return widget_key(f"{kind}_{name}_{draft.base.id}_{draft.filled}")


def text_box(
    project: Project,
    kind: Kind,
    save: Save,
    file_name: str,
    example: str,
    more: Callable[[], None] = lambda: None,
) -> None:
    """`more` adds buttons of its own."""
    draft = draft_of(project, kind)
    key = _key(kind, draft, "text")
    st.text_area(
        f"The {kind}",
        draft.content,
        key=key,
        height=_HEIGHT,
        placeholder=example,
        label_visibility="collapsed",
        # The same click may lead to another page.
        on_change=lambda: setattr(draft, "content", st.session_state.get(key, draft.content)),
    )
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        is_saving = st.button(f"Save the {kind}", f"{kind}_save", type="primary")
        more()
        with st.popover("File", key=_key(kind, draft, "file")), st.container(width=380):
            is_saving |= _upload(kind, draft)
            _offer_text(kind, draft.content, file_name)
            _earlier_versions(project, kind, draft)
        if draft.is_changed:
            st.button(
                "Discard", f"{kind}_discard", type="tertiary", on_click=draft.start_from, args=(draft.base,)
            )
        remark("Not saved." if draft.is_changed else _saved(draft.base) if draft.base.id else "")
    if draft.problem:
        notice(draft.problem, "error")
    if draft.rival:
        changes = ndiff(draft.base.content.splitlines(), draft.rival.content.splitlines())
        st.code("\n".join(line for line in changes if line[0] in "+-"), "diff", wrap_lines=True)
        if st.button("Save mine in place of theirs", f"{kind}_overrule"):
            draft.base, is_saving = draft.rival, True
    if is_saving:
        with st.spinner("Checking…"):
            _save(project, draft, save)
        st.rerun()


def _offer_text(kind: Kind, content: str, file_name: str) -> None:
    if content.strip():
        st.download_button(
            f"Download the {kind}",
            content.encode(errors="replace"),
            file_name,
            on_click="ignore",
            icon=":material/download:",
        )


def _saved(text: Text) -> str:
    return f"Saved {when(text.saved_at)}{f' by {text.author}' if text.author else ''}."


def _upload(kind: Kind, draft: Draft) -> bool:
    """Whether a file has come. It is put in the box, where its errors can be mended."""
    label = (
        "Save or discard your changes to upload a file" if draft.is_changed else "Replace them with a file"
    )
    file = st.file_uploader(
        label, key=_key(kind, draft, "upload"), disabled=draft.is_changed, max_upload_size=4
    )
    if file is None:
        return False
    try:
        content = file_text(in_memory(file))
    except FormatError as error:
        notice(f"{str(error).partition(';')[0].rstrip('.')}. Upload plain text in UTF-8.", "error")
        return False
    if not content.strip():
        notice("This file is empty.", "error")
        return False
    draft.fill(content)
    return True


def _earlier_versions(project: Project, kind: Kind, draft: Draft) -> None:
    earlier = [text for text in text_history(project, kind) if text.id != draft.base.id and text.content]
    if not earlier:
        return
    remark("Put an earlier version in the box:")
    with st.container(gap=None):
        for text in earlier:
            st.button(
                literal(_saved(text)),
                f"{kind}_version_{text.id}",
                type="tertiary",
                disabled=draft.is_changed,
                on_click=draft.fill,
                args=(text.content,),
            )


def _save(project: Project, draft: Draft, save: Save) -> None:
    draft.rival = None
    try:
        require_lead()
        draft.start_from(save(project, draft.base, draft.content, known_annotator()))
    except EditedMeanwhile as error:
        draft.problem, draft.rival = (
            f"{error} These are their changes. Take in what you want of them.",
            error.latest,
        )
    except HetconvError as error:
        show_problem(draft, error)


def show_problem(draft: Draft, error: HetconvError) -> None:
    draft.problem = _by_line(error, draft.content) if isinstance(error, FormatError) else str(error)


def _by_line(error: FormatError, content: str) -> str:
    """The box does not number its lines, so they are quoted."""
    lines = dict(enumerate(content.split("\n"), 1))
    listed = [
        f"Line {one.line}, “{lines[one.line].strip()[:_QUOTED_CHARACTERS]}”: {one.message}"
        if one.line in lines
        else one.message
        for one in error.problems[:_LISTED_PROBLEMS]
    ]
    more = len(error.problems) - len(listed)
    return "\n".join(["Nothing was saved.", *listed, *[f"… and {more:,} more."] * bool(more)])
