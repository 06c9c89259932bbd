"""Fields that outlast a reload. Streamlit forgets a widget as soon as it is not shown."""

from collections.abc import Collection
from dataclasses import dataclass

import streamlit as st

from hetconv.formats.files.source import MemoryFile
from hetconv.ui.shell.access.roles import require_lead
from hetconv.ui.widgets.plain import errors_in_place
from hetconv.ui.widgets.uploading import in_memory
from hetconv.workspace.store import drafts
from hetconv.workspace.store.project import Project


@dataclass(frozen=True)
class Keeper:
    project: Project
    #: The name under which the project keeps the form's fields. Without one, nothing is kept.
    form: str = ""

    def file(self, label: str, help: str) -> MemoryFile | None:
        """An upload field. While it is empty, the file that it last held stands in."""
        key = f"upload_{label.replace(' ', '_')}"

        def keep() -> None:
            self._keep_file(label, st.session_state[key] and in_memory(st.session_state[key]))

        if uploaded := st.file_uploader(label, help=help, key=key, on_change=keep if self.form else None):
            return in_memory(uploaded)
        if kept := self._kept_file(label):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.text(kept.name, width="stretch")
                st.button(
                    "Remove",
                    key=f"remove_{key}",
                    type="tertiary",
                    on_click=self._keep_file,
                    args=(label, None),
                )
        return kept

    def has_file(self, *labels: str) -> bool:
        return any(map(self._kept_file, labels))

    def key(self, label: str, options: Collection[object]) -> str:
        """For a widget that is to start at the option that it last had, or else at the first."""
        key, state = self._choice_field(label), st.session_state
        before = f"{key}, before"
        if key not in state:
            kept = self.chosen(label)
            state[key] = state[before] = kept if kept in options else next(iter(options))
        # Not `on_change`, which misses a change that other options force.
        elif self.form and state[key] != state[before]:
            state[before] = state[key]
            with errors_in_place():
                drafts.keep_choice(self.project, key, state[key])
        return key

    def chosen(self, label: str) -> object:
        """None if nobody has chosen yet."""
        return drafts.kept_choice(self.project, self._choice_field(label)) if self.form else None

    def _choice_field(self, label: str) -> str:
        return f"{self.form}: choice of {label}"

    def _kept_file(self, label: str) -> MemoryFile | None:
        return drafts.kept_file(self.project, f"{self.form}: {label}") if self.form else None

    def _keep_file(self, label: str, file: MemoryFile | None) -> None:
        with errors_in_place():
            require_lead()
            drafts.keep_file(self.project, f"{self.form}: {label}", file)
