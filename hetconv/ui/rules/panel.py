"""The team's rules and guidelines, for a lead to edit."""

from functools import partial

import streamlit as st

from hetconv.errors import HetconvError
from hetconv.ui.rules.text_box import Draft, draft_of, show_problem, text_box
from hetconv.ui.widgets.plain import errors_in_place, heading, remark
from hetconv.ui.widgets.table.component import table
from hetconv.workspace.corpus.treebanks import target_edition
from hetconv.workspace.rules.guidelines import guidelines_of, save_guidelines
from hetconv.workspace.rules.stored import rules_of
from hetconv.workspace.rules.texts import Kind, Text
from hetconv.workspace.rules.violations import count_violators
from hetconv.workspace.store.project import Project
from hetconv.workspace.wording import counted

_RULES_EXAMPLE = """\
# For example:
rule: one-subject
pattern: /-SBJ/ $,, /-SBJ/
message: A clause has at most one subject.
level: error"""
_GUIDELINES_EXAMPLE = """\
For example:

## NP: noun phrase
Premodifiers stay **flat**.

## -TMP
Says when, how often or how long."""
_LISTED_NAMES = 40
_ROWS_IN_SIGHT = 6


def rules_panel(project: Project) -> None:
    rules, guidelines = st.columns(2, border=True)
    with rules, st.container(key="rules_panel", gap="xsmall"):
        heading("Rules", "Patterns that no tree may match. Review marks what breaks them.")
        propose = partial(_offer_proposals, project)
        text_box(project, Kind.RULES, _save_rules, f"{project.name}-rules.txt", _RULES_EXAMPLE, propose)
        # The check may be slow, so it comes after the rest of the page.
        violators = st.container(gap="xsmall")
    with guidelines, st.container(key="guidelines_panel", gap="xsmall"):
        heading("Guidelines", "Markdown, with a heading for each label. Review shows them.")
        text_box(
            project, Kind.GUIDELINES, save_guidelines, f"{project.name}-guidelines.md", _GUIDELINES_EXAMPLE
        )
        if names := guidelines_of(project).names:
            remark(f"Headings: {', '.join(names[:_LISTED_NAMES])}{' …' * (len(names) > _LISTED_NAMES)}")
    with violators, errors_in_place():
        _violators(project)


def _save_rules(project: Project, base: Text, content: str, author: str) -> Text:
    from hetconv.workspace.rules.saving import save_rules

    return save_rules(project, base, content, author)


def _offer_proposals(project: Project) -> None:
    help = "Adds rules that the target keeps to the box, for you to edit and save."
    if target_edition(project) and st.button("Propose from the target", help=help):
        with st.spinner("Reading the target…"):
            _propose(project, draft_of(project, Kind.RULES))
        st.rerun()


def _propose(project: Project, draft: Draft) -> None:
    from hetconv.workspace.rules.saving import with_proposals

    try:
        draft.fill(with_proposals(project, draft.content))
    except HetconvError as error:
        show_problem(draft, error)


def _violators(project: Project) -> None:
    if not (rules := rules_of(project)):
        return
    counts = count_violators(project)
    broken = sorted(
        (rule for rule in rules.rules if counts.get(rule.name)), key=lambda rule: -counts[rule.name]
    )
    remark(f"The project's trees break {len(broken) or 'none'} of its {counted(len(rules.rules), 'rule')}.")
    if broken:
        with st.container(height=220 if len(broken) > _ROWS_IN_SIGHT else "content", border=False):
            rows = [(rule.name, rule.level, f"{counts[rule.name]:,}") for rule in broken]
            table(("Rule", "Level", "Trees"), rows, key="violators", wide="Rule", numbers=["Trees"])
