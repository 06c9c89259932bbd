"""The Team page's first tab: who has done what and has what left, and sharing the work out."""

from functools import partial

import streamlit as st

from hetconv.errors import HetconvError
from hetconv.ui.shell.access.roles import has_roles, is_lead, require_lead
from hetconv.ui.shell.navigation import page_button
from hetconv.ui.shell.session import known_annotator
from hetconv.ui.team.annotators import progress_table
from hetconv.ui.team.assigning import assign_controls, known_people, once, round_key, tell_news
from hetconv.ui.widgets.plain import notice, remark
from hetconv.ui.widgets.table.component import table
from hetconv.workspace.corpus.sentences import count_sentences, source_edition
from hetconv.workspace.store.project import Project
from hetconv.workspace.team import assignments, selections
from hetconv.workspace.team.agreement import annotators
from hetconv.workspace.team.assignments import Work
from hetconv.workspace.wording import counted

_RANGE, _DOCUMENTS = "A range", "Documents"


def show_sharing(project: Project) -> None:
    tell_news()
    # Counts give no version away, and everyone should see the same.
    work, reviewed = assignments.list_work(project), annotators(project.whole)
    if work or reviewed:
        progress_table(reviewed, work)
    else:
        notice("Nobody has reviewed a tree yet. Each annotator's progress will show here.")
        page_button("Review trees", "Review")
    if work:
        remark(f"{counted(assignments.count_unassigned(project), 'sentence')} open and not assigned.")
    if is_lead():
        with st.expander("Assign sentences", key="assigning"):
            _assign(project)
    if movable := [part for part in work if is_lead() or part.annotator == known_annotator()]:
        with st.expander("Hand over or take back", key="handing_over"):
            _hand_over(project, movable)
    if is_lead():
        with st.expander("Annotate a share twice, blind", key="twice"):
            _twice(project)


def _assign(project: Project) -> None:
    edition, last = source_edition(project), count_sentences(project)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if st.radio("Which", (_RANGE, _DOCUMENTS), horizontal=True, key="assign_which") == _RANGE:
            keys = f"assign_from_{edition}", f"assign_to_{edition}"
            st.number_input("From sentence", 1, last, 1, key=keys[0], width=160)
            st.number_input("To sentence", 1, last, last, key=keys[1], width=160)

            def select() -> assignments.Selection:
                # A number that was just typed arrives with the click.
                return selections.of_range(edition, *(st.session_state[key] for key in keys))
        else:
            documents, key = selections.documents(project), round_key(f"assign_documents_{edition}")
            st.multiselect(
                "Documents",
                documents,
                format_func=lambda name: f"{name} ({len(documents[name]):,})",
                key=key,
                placeholder="All",
            )

            def select() -> assignments.Selection:
                chosen = st.session_state[key] or documents
                return selections.of_documents(edition, {name: documents[name] for name in chosen})

    assign_controls(project, select, "assign_people")
    remark("To assign a search, use Assign beside the matches on the Search page, or the Queue's filters.")


def _hand_over(project: Project, work: list[Work]) -> None:
    if is_lead():
        header = ("Annotator", "Assignment", "Assigned", "Done", "Left", "Not started")
        rows = [(*part[:4], part.left, part.not_started) for part in work]
        table(header, rows, key="assignments", wide="Assignment", numbers=header[2:])
    givers = [*dict.fromkeys(part.annotator for part in work if part.not_started)]
    if not givers:
        remark("All of this work has been started, so it stays where it is.")
        return
    key = round_key("hand_over")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        # Nobody is chosen at first, or a slow double click would go on to take back all of their work.
        giver = st.selectbox("From", givers, None, key=f"{key}_from", placeholder="Choose a name")
        # An annotator could tell the blind sentences by the assignment that they came from.
        titles = [part.title for part in work if part.annotator == giver and part.not_started and is_lead()]
        title = ""
        if len(titles) > 1:
            title = st.selectbox("Assignment", ["", *titles], 0, lambda text: text or "(All)", f"{key}_title")
        st.number_input("How many", 1, value=None, key=f"{key}_most", placeholder="All", width=140)
        takers = [name for name in known_people(project) if name != giver]
        hint = "Choose or type a name"
        st.selectbox("Hand over to", takers, None, key=f"{key}_to", placeholder=hint, accept_new_options=True)
        for label, is_taken_back in (("Hand over", False), ("Take back", True)):
            action = partial(_move, project, giver or "", title, key, is_taken_back)
            st.button(label, f"once_{key}_{label}", on_click=once(action), disabled=not giver)
    remark("Sentences that are started or open in a tab stay. What is taken back is left for anyone.")


def _move(project: Project, giver: str, title: str, key: str, is_taken_back: bool) -> str:
    if giver != known_annotator():
        require_lead()
    taker, most = (st.session_state.get(f"{key}_{field}") for field in ("to", "most"))
    if is_taken_back:
        taker = ""
    elif not taker:
        raise HetconvError("Choose whom to hand the work over to.")
    moved = assignments.hand_over(project, giver, taker, title, most)
    if not moved:
        raise HetconvError(f"Nothing was moved: {giver} has started the rest, or has it open.")
    sentences = counted(moved, "sentence")
    return f"Handed {sentences} from {giver} to {taker}." if taker else f"Took {sentences} back from {giver}."


def _twice(project: Project) -> None:
    twice, key = assignments.read_twice(project), round_key("twice")
    remark(
        "This share of the sentences that nobody has started goes to two people. "
        "Neither sees the other's work before deciding, and the Agreement tab compares them. "
        "Assigned sentences then count in the work of both."
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.number_input("Percent", 0.0, 100.0, float(twice.percent), 5.0, "%g", key, width=160)
        st.button("Set the share", f"{key}_set", on_click=once(partial(_set_twice, project, key)))
    if twice.sentences:
        remark(
            f"{counted(twice.sentences, 'sentence')} drawn, {twice.sentences - twice.awaited:,} done twice."
        )
        if not has_roles():
            remark("Without a lead's password, only Review and “my work” are blind. Other pages show all.")


def _set_twice(project: Project, key: str) -> str:
    require_lead()
    assignments.set_twice(project, st.session_state[key])
    return f"{counted(assignments.read_twice(project).awaited, 'sentence')} to be annotated twice."
