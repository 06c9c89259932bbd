"""How far two annotators agree."""

import streamlit as st

from hetconv.evaluate.brackets import GRAPH_MEASURES
from hetconv.evaluate.finished import MEASURES
from hetconv.ui.widgets.plain import notice
from hetconv.workspace.store.project import Project
from hetconv.workspace.team.agreement import agreement


def show_agreement(project: Project, names: list[str]) -> None:
    if len(names) < 2:
        notice("When a second annotator has reviewed the same sentences, your agreement shows here.")
        return
    left, right, *figures = st.columns([3, 3, 2, 2, 2, 2.4])
    first = left.selectbox("Compare", names)
    second = right.selectbox("With", [name for name in names if name != first])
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
