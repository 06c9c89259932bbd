"""The glosses that a transferred parser learnt from a parallel text."""

from functools import partial

import streamlit as st

from hetconv.formats.files.source import MemoryFile
from hetconv.transfer.glosses import read_glosses
from hetconv.ui.export.screen import offer_download
from hetconv.ui.widgets.plain import remark
from hetconv.ui.widgets.table.component import table
from hetconv.workspace.jobs.tasks.transfer import GLOSSES
from hetconv.workspace.runs.results import Result, result_file
from hetconv.workspace.store.project import Project

_SHOWN = 100
_HEIGHT = 260


def show_glosses(project: Project, result: Result) -> None:
    key, content = f"glosses_{result.id}", partial(result_file, project, result.id, GLOSSES)
    with st.expander("Glosses", key=key, on_change="rerun", type="compact"):
        if not st.session_state[key]:
            return
        with st.container(horizontal=True, vertical_alignment="bottom"):
            wanted = st.text_input("Find a word or a gloss", key=f"{key}_find").strip().casefold()
            offer_download("Download the glosses", "glosses.tsv", content, key=f"{key}_download")
        glosses = read_glosses(MemoryFile("glosses.tsv", content()))
        rows = [pair for pair in glosses.items() if wanted in "\t".join(pair).casefold()]
        with st.container(height=_HEIGHT, border=False):
            table(("Word", "Gloss"), rows[:_SHOWN], key=f"{key}_table", wide="")
        remark(
            f"{min(len(rows), _SHOWN):,} of {len(rows):,}, the commonest first. "
            "To correct them, edit the download and train again with it as the table of glosses."
        )
