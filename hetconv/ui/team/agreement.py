"""How far the annotators agree: all of them, each pair, and on which labels."""

from collections.abc import Callable
from itertools import islice

import streamlit as st

from hetconv.evaluate.brackets import GRAPH_MEASURES
from hetconv.evaluate.finished import MEASURES
from hetconv.ui.shell.access.roles import is_lead
from hetconv.ui.widgets.plain import heading, notice, remark
from hetconv.ui.widgets.table.component import table
from hetconv.workspace.store.project import Project
from hetconv.workspace.team.agreement import agreement
from hetconv.workspace.team.reliability import TeamAgreement, team_agreement
from hetconv.workspace.wording import counted

_LISTED_CONFUSIONS = 8
_ABOUT_ALPHA = (
    "Agreement on labelled phrases, beyond what chance would give: 1 is perfect, and 0 is chance. "
    "Annotators who start from the same converted tree agree more than they would from nothing."
)


def show_agreement(project: Project, names: list[str], see: Callable[[str, list[int]], None]) -> None:
    """`see` is a callback that leads to some sentences, and is told what they differ in."""
    if len(names) < 2:
        notice("When a second annotator has reviewed the same sentences, your agreement shows here.")
        return
    with st.spinner("Comparing everyone's trees…"):
        found = team_agreement(project)
    if found.sentences:
        figures, confusions = st.columns([3, 2], gap="large")
        with figures:
            _overall(found)
            _matrix(found)
        with confusions, st.container(gap="xsmall"):
            _confusions(found, see)
    else:
        notice("No sentence has been accepted or edited by two people yet.")
    # Scoring thousands of trees in full takes seconds, so it waits to be asked for.
    fold = st.expander("Two annotators in detail", key="agreement_in_detail", on_change="rerun")
    if fold.open:
        with fold:
            _in_detail(project, names)


def _figure(alpha: float | None) -> str:
    return "–" if alpha is None else f"{alpha:.3f}"


def _overall(found: TeamAgreement) -> None:
    with st.container(horizontal=True, gap="large"):
        st.metric("Krippendorff's alpha", _figure(found.alpha), help=_ABOUT_ALPHA, width="content")
        st.metric("Sentences with two or more trees", f"{found.sentences:,}", width="content")


def _matrix(found: TeamAgreement) -> None:
    def cell(one: str, other: str) -> str:
        pair = found.pairs.get((min(one, other), max(one, other)))
        return f"{_figure(pair.alpha)} ({pair.sentences:,})" if pair else "" if one == other else "–"

    names = found.annotators
    rows = [(one, *(cell(one, other) for other in names), "") for one in names]
    with st.container(gap="xsmall"):
        heading("By pairs", "Alpha, and how many sentences the two have in common.")
        # An empty last column takes the spare room.
        table((" ", *names, ""), rows, key="agreement_matrix", wide="", numbers=names)


def _confusions(found: TeamAgreement, see: Callable[[str, list[int]], None]) -> None:
    heading("Labels that differ most")
    if not found.confusions:
        remark("Everyone has the same phrases and tags.")
    for at, (confusion, numbers) in enumerate(islice(found.confusions.items(), _LISTED_CONFUSIONS)):
        title = f"{'the tag ' * confusion.is_tag}{confusion.label} or {confusion.other or 'no phrase'}"
        with st.container(horizontal=True, vertical_alignment="center", key=f"confusion_{at}"):
            st.text(title, width="stretch")
            amount = counted(len(numbers), "sentence")
            if is_lead():
                st.button(amount, f"see_confusion_{at}", on_click=see, args=(title, numbers))
            else:
                st.text(amount)


def _in_detail(project: Project, names: list[str]) -> None:
    left, right, *figures = st.columns([3, 3, 2, 2, 2, 2.4])
    first = left.selectbox("Compare", names)
    second = right.selectbox("With", [name for name in names if name != first])
    with st.spinner("Scoring…"):
        found = agreement(project, first, second)
    if not found.sentences:
        notice(
            "These two have no sentence in common yet. To review what the other has done, "
            "choose their name under “Annotator” on the Queue page."
        )
        return
    figures[0].metric(
        "Sentences", f"{found.sentences:,}", help="Those that both have accepted, edited or rejected."
    )
    figures[1].metric(
        "Identical",
        f"{found.identical:.1f}%",
        help="Both have the same tree and the same corrections of the source, or both rejected it.",
    )
    figures[2].metric("Bracket F1", f"{found.f1:.1f}", help="Over those that neither rejected.")
    figures[3].metric("With function tags", f"{found.f1_with_functions:.1f}")
    apart, *figures = st.columns([6, 2, 2, 2, 2.4])
    with apart, st.container(horizontal=True, gap="medium"):
        for name, counts in found.graph.items():
            st.metric(f"{GRAPH_MEASURES[name]} F1", f"{counts.f1:.1f}", width="content")
    figures[0].metric(
        "Changes",
        f"{found.whole.changes:.2f}",
        help="Per sentence, from one's tree to the other's: words, phrases, edges, empty elements and links.",
    )
    for column, name in zip(figures[1:], ("words", "links", "empties"), strict=True):
        f1 = found.whole.f1(name)
        column.metric(f"{MEASURES[name]} F1", "–" if f1 is None else f"{f1:.1f}")
