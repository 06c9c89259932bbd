"""Loads, before a server says that it is running, what its first visitor would have to wait for."""

import importlib
from contextlib import suppress

from hetconv.ui.shell.site import SITE
from hetconv.ui.shell.streamlit_internals import load_early
from hetconv.workspace.audit.outcomes import outcomes_in
from hetconv.workspace.audit.sample import sample_numbers
from hetconv.workspace.review.pace import measured_pace
from hetconv.workspace.rules.checker import FOR_EDITS
from hetconv.workspace.rules.stored import rules_of
from hetconv.workspace.rules.texts import Kind, read_text
from hetconv.workspace.store.project import Project

#: What the pages import that takes longest. None declares a component, as only a page's thread may.
_MODULES = (
    "hetconv.ui.review.tab",
    "hetconv.workspace.corpus.style_samples",
    "hetconv.workspace.runs.models",
)


def warm_up() -> None:
    """For the project that was last worked on. It is only read, so an old one keeps its format."""
    # A page meets the same error, and can show it.
    with suppress(Exception):
        if project := SITE.last_changed():
            project.examine()
            _prepare(project)


def _prepare(project: Project) -> None:
    with project.reading() as db:
        if read_text(db, Kind.RULES).content:
            FOR_EDITS.start()
    load_early()
    for module in _MODULES:
        importlib.import_module(module)
    from hetconv.ui.review.vocabulary import vocabulary

    vocabulary(project)
    rules_of(project)
    if sample_numbers(project):
        # For Overview's estimate. These remember the trees that they have compared.
        with project.reading() as db:
            outcomes_in(db)
            measured_pace(db)
