"""Relabelling, wrapping or unwrapping the matches of a search, and taking that back."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import streamlit as st

from hetconv.errors import HetconvError
from hetconv.evaluate.diff.model import Detail, DiffSettings
from hetconv.evaluate.diff.sentence import Differ
from hetconv.trees.edits.bulk import Action, Change, Reach
from hetconv.trees.edits.draft import Draft, standing_alone
from hetconv.ui.compare.pair import show_differences
from hetconv.ui.search.concordance import Line
from hetconv.ui.search.match_view import excerpt
from hetconv.ui.search.searching import SearchState, search_state, start
from hetconv.ui.shell.access.roles import is_lead, require_lead
from hetconv.ui.shell.session import current_annotator, widget_key
from hetconv.ui.widgets.plain import errors_in_place, literal, notice, remark, when
from hetconv.workspace.review import fixes
from hetconv.workspace.review.fixes import Fix, Outcome, Standing
from hetconv.workspace.store.project import Project
from hetconv.workspace.tree_search.findings import Match, PatternQuery
from hetconv.workspace.tree_search.running import Search
from hetconv.workspace.tree_search.scopes import Scope
from hetconv.workspace.wording import counted

_REPORT = "fix_report"
#: Two trees must fit on the screen.
_PREVIEW_WORDS = 6
_WHY_LOCKED = {
    Standing.SPARED: "spared: someone else's",
    Standing.STALE: "changed since the search",
    Standing.OWN: "left: reviewed by you",
}


class Plan(NamedTuple):
    #: None until a label is given.
    change: Change | None
    #: Why each of some sentences will stay as it is.
    locked: dict[int, str]


def plan_fix(project: Project, state: SearchState) -> Plan | None:
    """The controls of a fix, with what it would do and the button that does it. None if none is asked for."""
    search = state.search
    if not is_lead():
        return None
    if search.query.scope == Scope.TARGET:
        remark("The target stays as it was imported. To change it, correct its file and import that again.")
        return None
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        action = st.segmented_control("Fix", Action, key=f"action_{search.id}", label_visibility="collapsed")
        if action is None:
            remark("all matches, after a preview")
            return None
        label, reach, keep_functions = _ask_details(action)
    change = None
    with st.container(), errors_in_place():
        if label.strip() or action == Action.UNWRAP:
            change = Change(action, label, reach, keep_functions)
    return _offer(project, state, action, change)


def _offer(project: Project, state: SearchState, action: Action, change: Change | None) -> Plan:
    annotator, matches, browsing = current_annotator(), state.search.matches, state.browsing
    edition = annotator, fixes.trees_edition(project)
    if state.standings[0] != edition:
        state.standings = edition, fixes.standings(project, matches, annotator)
    standings = state.standings[1]
    counts = Counter(standings.values())
    with st.container(horizontal=True, vertical_alignment="center"):
        button = st.container(width="content")
        for name, places in (("Tick all", range(0)), ("Tick none", range(len(matches)))):
            st.button(name, type="tertiary", on_click=browsing.untick_only, args=(places,))
        own_too = bool(counts[Standing.OWN]) and st.checkbox("My reviewed trees too", True, key="fix_own")
    reasons = {each: why for each, why in _WHY_LOCKED.items() if each != Standing.OWN or not own_too}
    locked = {number: reasons[each] for number, each in standings.items() if each in reasons}
    ticked = [match for at, match in enumerate(matches) if at not in browsing.unticked]
    trees = Counter(match.number for match in ticked if match.number not in locked)
    own = sum(standings[number] == Standing.OWN for number in trees)
    remark(_forecast(state.search, change, counts, own))
    title = f"{action} {trees.total():,} in {counted(len(trees), 'tree')}"
    # A label that was just typed arrives with the click, so the button must not depend on it.
    is_clicked = button.button(title, f"fix_{state.search.id}_{action}", type="primary", disabled=not trees)
    if is_clicked and not change:
        st.toast("Type a valid label first.")
    elif is_clicked and change:
        query = state.search.query
        assert isinstance(query, PatternQuery)
        with st.spinner("Changing the trees"):
            require_lead()
            outcome = fixes.apply(project, ticked, change, annotator, query.pattern, own_too=own_too)
            st.session_state[widget_key(_REPORT)] = outcome
            start("pattern", project, query)
        st.rerun()
    return Plan(change, locked)


def show_preview(plan: Plan, line: Line, ticked: Sequence[Match], *, whole: bool) -> bool:
    """The line's tree before and after its `ticked` matches are changed. Returns whether they differ."""
    before, chosen = line.tree, line.match
    if before is None or plan.change is None or chosen.number in plan.locked:
        return False
    start, end = chosen.start, chosen.end
    if not whole and chosen.node is not None:
        # What happens inside a phrase that is not itself changed does not depend on the rest of the tree.
        nodes, changing = Draft(before).nodes, {match.node for match in ticked}
        above = set(nodes[chosen.node].lineage())
        phrases = [
            nodes[at] for at in reversed(range(chosen.node)) if nodes[at] in above and at not in changing
        ]
        before, inside = excerpt(before, nodes, phrases, _PREVIEW_WORDS)
        before = standing_alone(before)
        ticked = [
            match._replace(node=match.node - inside.start)
            for match in ticked
            if match.node is not None and match.node in inside
        ]
        start, end = (place - nodes[inside.start].start for place in (start, end))
    after, skipped = fixes.changed_tree(before, plan.change, ticked)
    if skipped:
        remark(_describe_skipped(skipped))
    if after == before:
        return False
    differences = Differ(DiffSettings(detail=Detail.EVERYTHING)).diff(before, after).differences
    distances = [abs(each.start - start) + abs(each.end - end) for each in differences]
    nearest = distances.index(min(distances)) if distances else 0
    show_differences((before, after), ("Now", "After the fix"), differences, "fix_preview", first=nearest)
    return True


def show_report(project: Project) -> None:
    """What the tab's last fix did, with the way back."""
    outcome: Outcome | None = st.session_state.get(widget_key(_REPORT))
    if outcome is None:
        return
    parts = [f"Changed {counted(outcome.changed, 'tree')}."]
    parts += _describe_left(outcome.spared, outcome.stale)
    parts += [_describe_skipped(outcome.skipped)] if outcome.skipped else []
    with st.container(horizontal=True, vertical_alignment="center"):
        notice(" ".join(parts), "success" if outcome.changed else "warning")
        if outcome.fix is not None:
            st.button("Undo", "undo_last_fix", on_click=_undo, args=(project, outcome.fix, outcome.changed))
        st.button("Dismiss", type="tertiary", on_click=_dismiss)


def history_panel(project: Project) -> None:
    made = fixes.list_fixes(project)
    if not made:
        advice = " Search by a pattern, then choose Relabel, Wrap or Unwrap." * is_lead()
        notice(f"No bulk fix has been made.{advice}")
        return
    current_annotator()
    remark(
        "A fixed tree waits in the queue as “fixed in bulk”. It is not trained on until someone accepts or "
        "edits it, and no conversion replaces it. Undoing a fix spares the trees that were worked on since."
    )
    for fix in made:
        _history_row(project, fix)


def _history_row(project: Project, fix: Fix) -> None:
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        details = " · ".join((counted(fix.sentences, "tree"), fix.author, when(fix.made_at)))
        st.text(f"{fix.change}:  {fix.pattern}\n{details}", width="stretch")
        if not is_lead() and not fix.undone:
            return
        st.button(
            "Undone" if fix.undone else "Undo",
            f"undo_fix_{fix.id}",
            on_click=_undo,
            args=(project, fix.id, fix.sentences),
            disabled=fix.undone,
        )


def _ask_details(action: Action) -> tuple[str, Reach, bool]:
    label, reach, keep_functions = "", Reach.MATCH, True
    if action != Action.UNWRAP:
        label = st.text_input(
            "New label", key="fix_label", placeholder="New label", label_visibility="collapsed", width=105
        )
    if action == Action.WRAP:
        reach = st.selectbox("Over", Reach, 0, str, "fix_reach", label_visibility="collapsed", width=240)
    if action == Action.RELABEL:
        keep_functions = st.checkbox("Keep function tags", True, key="fix_functions")
    return label, reach, keep_functions


def _forecast(search: Search, change: Change | None, counts: Counter[Standing], own: int) -> str:
    parts = ["Choose a match to preview its tree." if change else "Type the label. Enter shows a preview."]
    if not search.finished:
        parts.append("The search was stopped, so only the matches found so far will change.")
    parts += _describe_left(counts[Standing.SPARED], counts[Standing.STALE])
    if own:
        parts.append(
            f"You have reviewed {own:,} of the trees. Those accepted or edited return to the queue, "
            "and are not trained on until you accept them again."
        )
    return " ".join(parts)


def _describe_left(spared: int, stale: int) -> list[str]:
    reasons = (
        (spared, "Spared", "that someone else has worked on"),
        (stale, "Left", "changed since the search"),
    )
    return [f"{verb}: {counted(count, 'tree')} {why}." for count, verb, why in reasons if count]


def _describe_skipped(skipped: Counter[str]) -> str:
    return (
        "Matches left as they are: "
        + "; ".join(f"{count:,}, as {why}" for why, count in skipped.items())
        + "."
    )


def _undo(project: Project, fix: int, sentences: int) -> None:
    try:
        require_lead()
        restored = fixes.undo(project, fix, current_annotator())
    except HetconvError as error:
        st.toast(literal(str(error)), duration="long")
        return
    kept = f" {counted(sentences - restored, 'tree')} worked on since stayed." if restored < sentences else ""
    st.toast(f"Put {counted(restored, 'tree')} back.{kept}", duration="long")
    _dismiss()
    if state := search_state("pattern"):
        start("pattern", project, state.search.query)


def _dismiss() -> None:
    st.session_state.pop(widget_key(_REPORT), None)
