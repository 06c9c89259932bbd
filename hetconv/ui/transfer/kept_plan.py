"""The tab's plan, and its copy in the project, from which a reload or another day goes on."""

from itertools import product

import streamlit as st

from hetconv.formats.conll.writer import format_sentence
from hetconv.formats.files.source import MemoryFile, read_chunks
from hetconv.formats.read import read_dependencies
from hetconv.normalising.tagsets.mapping import TAG_SETS, hybrid_tag_set, load_tag_set, recognise_tag_set
from hetconv.normalising.tagsets.space import TagSet
from hetconv.ui.shell.access.roles import require_lead
from hetconv.ui.shell.session import open_project, project_name
from hetconv.ui.transfer.plan import Chosen, Plan
from hetconv.workspace.store import drafts
from hetconv.workspace.store.project import Project

_SIDES = ("neighbour", "sample")
_CHOICES = "transfer: choices"


def current_plan() -> Plan:
    key = f"transfer_plan_{project_name()}"
    if key not in st.session_state:
        # What was chosen before there was a project goes on in the first one.
        begun, project = st.session_state.pop(f"transfer_plan_{None}", Plan()), open_project()
        with st.spinner("Reading…"):
            has_begun = begun.neighbour or begun.sample
            st.session_state[key] = begun if has_begun or project is None else _load(project)
    plan: Plan = st.session_state[key]
    return plan


def keep_plan(plan: Plan) -> None:
    """The project has the plan of the tab that last changed one. A tab that only looks writes nothing."""
    project, state = open_project(), _state(plan)
    if project is None or state == (plan.kept or _state(Plan())):
        return
    require_lead()
    is_overwritten = drafts.kept_choice(project, _CHOICES) != plan.kept.get(_CHOICES)
    for side in _SIDES:
        if is_overwritten or state[side] != plan.kept.get(side):
            drafts.keep_file(project, f"transfer: {side}", _file_of(getattr(plan, side)))
    drafts.keep_choice(project, _CHOICES, state[_CHOICES])
    plan.kept = state


def _state(plan: Plan) -> dict[str, object]:
    choices = {
        # To notice that another tab has chosen others.
        "treebanks": [one and [one.name, len(one.trees)] for one in (plan.neighbour, plan.sample)],
        "tables": {name: "".join(read_chunks(file, None)) for name, file in plan.table_files.items()},
        "tags": [tag_set and tag_set.name for tag_set in (plan.tags_read, plan.tags_written)],
        "ticks": dict(plan.ticks),
    }
    return {side: getattr(plan, side) for side in _SIDES} | {_CHOICES: choices}


def _file_of(chosen: Chosen | None) -> MemoryFile | None:
    """The trees as they were read, so that no question of encoding or skipping is asked again."""
    if chosen is None:
        return None
    return MemoryFile(chosen.name, "".join(map(format_sentence, chosen.trees)).encode(errors="replace"))


def _load(project: Project) -> Plan:
    plan = Plan()
    for side in _SIDES:
        if file := drafts.kept_file(project, f"transfer: {side}"):
            trees = read_dependencies(MemoryFile("kept.conllu", file.content))
            plan.choose(side, Chosen(file.name, None, trees, recognise_tag_set(trees)))
    if choices := drafts.kept_choice(project, _CHOICES):
        for name, text in choices["tables"].items():
            plan.add_table(MemoryFile(name, text.encode()))
        plan.tags_read, plan.tags_written = (_tag_set(plan, name) for name in choices["tags"])
        plan.ticks = choices["ticks"]
    plan.kept = _state(plan)
    return plan


def _tag_set(plan: Plan, name: str | None) -> TagSet | None:
    known = {one: load_tag_set(one) for one in TAG_SETS} | plan.tables
    for first, second in product(known, repeat=2):
        if name == f"{first}+{second}":
            return hybrid_tag_set(known[first], known[second])
    return known.get(name or "")
