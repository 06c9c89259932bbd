"""Converts the sample once per server, in a thread, so that reloading a tab does not restart it."""

from __future__ import annotations

import logging
import threading
from typing import TYPE_CHECKING

import streamlit as st

from hetconv.errors import HetconvError
from hetconv.formats.read import read_dependencies, read_trees
from hetconv.progress import Progress
from hetconv.resources import SAMPLE_DATA
from hetconv.trees.dependency import DependencyTree

if TYPE_CHECKING:
    from hetconv.convert.conversion import Conversion

_REFRESH_SECONDS = 0.3


class _SampleRun(Progress):
    """The thread writes these fields and the pages read them."""

    def __init__(self) -> None:
        self.stage, self.done, self.total = "Reading the sample", 0, 0
        self.notes: list[str] = []
        self.result: list[tuple[DependencyTree, Conversion]] = []
        self.failure = ""

    def start(self, stage: str, total: int | None = None) -> None:
        self.stage, self.done, self.total = stage, 0, total or 0

    def advance(self, steps: int = 1) -> None:
        self.done += steps

    def note(self, message: str) -> None:
        self.notes.append(message)

    def convert(self) -> None:
        try:
            # Importing numba takes a while, and by now the page can show progress.
            from hetconv.convert.training import train_converter

            source = read_dependencies(SAMPLE_DATA / "source.conllu")
            converter = train_converter(source, read_trees(SAMPLE_DATA / "target.mrg"), progress=self)
            conversions = converter.convert(source, agreement=True, progress=self)
            self.result = list(zip(source, conversions, strict=True))
        except Exception as error:
            if not isinstance(error, HetconvError | OSError):
                logging.getLogger(__name__).exception("Converting the sample failed")
            self.failure = str(error) or type(error).__name__


@st.cache_resource(show_spinner=False)
def _sample_run() -> _SampleRun:
    run = _SampleRun()
    threading.Thread(target=run.convert, daemon=True).start()
    return run


@st.fragment(run_every=_REFRESH_SECONDS)
def _show_progress(run: _SampleRun) -> None:
    if run.result or run.failure:
        st.rerun()
    st.progress(min(run.done / (run.total or 1), 1.0), text=run.stage)
    for note in run.notes:
        st.text(note)


def converted_sample() -> list[tuple[DependencyTree, Conversion]]:
    """Each sentence with its conversion. Until they are ready, this shows progress and ends the page."""
    run = _sample_run()
    if not run.result:
        with st.columns([1, 2, 1])[1]:
            st.space("large")
            st.header("Converting the sample", anchor=False)
            if run.failure:
                st.error("The sample could not be converted.")
                st.text(run.failure)
                st.button("Try again", on_click=_sample_run.clear)
            else:
                st.write(
                    "hetconv learns the scheme of the target treebank, and then converts the source to it."
                )
                _show_progress(run)
        st.stop()
    return run.result
