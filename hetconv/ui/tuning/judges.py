"""Which right trees a setting is scored on, and what to beware of in that score."""

from typing import NamedTuple

import streamlit as st

from hetconv.ui.shell.session import widget_key
from hetconv.workspace.tuning.candidates import Candidates
from hetconv.workspace.tuning.references import Reference, Reviews
from hetconv.workspace.wording import counted

_GOLD, _REVIEWED = "gold trees", "reviewed trees"


class Judge(NamedTuple):
    name: str
    #: None if the project has no right trees.
    reference: Reference | None
    about: str
    caveats: tuple[str, ...] = ()

    @property
    def is_gold(self) -> bool:
        return self.name == _GOLD

    @property
    def measure(self) -> str:
        return f"F1 on {self.name}" if self.reference else "Mean agreement, %"


def choose_judge(candidates: Candidates, reviews: Reviews) -> Judge:
    found = {name: one for name, one in ((_GOLD, reviews.gold), (_REVIEWED, reviews.reviewed)) if one.size}
    if not found:
        about = (
            "There is no F1 yet: import gold trees for some of the source, or review some sentences. "
            "Agreement alone cannot tell you which lambda is best, since it is always highest at 0."
        )
        return Judge("", None, about)
    with st.container(horizontal=True, vertical_alignment="center"):
        name = next(iter(found))
        if len(found) > 1:
            key = widget_key("judge")
            name = st.radio(
                "Score on",
                found,
                format_func=str.capitalize,
                horizontal=True,
                key=key,
                label_visibility="collapsed",
            )
        reference = found[name]
        can_leave_out = 0 < reference.trained_count < reference.size
        if can_leave_out and st.toggle(
            "Leave out trees that the model was trained on", key=widget_key("held_out")
        ):
            reference = reference.held_out()
    caveats = []
    if reference.trained_count:
        caveats.append(
            f"The model was trained on {reference.trained_count:,} of the "
            f"{counted(reference.size, 'scored sentence')}, where its F1 is too high."
        )
    if name == _REVIEWED:
        doubts = candidates.lists.doubts
        caveats.append(
            "Reviewed trees are a queue-biased sample, not a random one: their mean doubt is "
            f"{doubts[reference.covers].mean():.3f}, against {doubts.mean():.3f} for the whole source. "
            "They also favour the setting that the annotators started from."
        )
    about = (
        f"F1 is on the {name} of {reference.size:,} of {counted(len(candidates.keys), 'sentence')}. "
        "Once you choose a setting by them, they are no longer a fair test of it."
    )
    return Judge(name, reference, about, tuple(caveats))
