"""Searching by a tgrep pattern."""

from bisect import bisect_left, bisect_right
from functools import lru_cache, partial
from itertools import islice
from operator import attrgetter

import streamlit as st

from hetconv.ui.rules.from_search import offer_rule
from hetconv.ui.search import fixing
from hetconv.ui.search.concordance import concordance, pager
from hetconv.ui.search.match_view import sentence_row, show_match
from hetconv.ui.search.searching import (
    SearchState,
    choose_scope,
    follow,
    has_trees,
    search_state,
    show_state,
    start,
)
from hetconv.ui.shell.navigation import go_to
from hetconv.ui.team.assigning import assign_button
from hetconv.ui.widgets.plain import literal, notice, remark
from hetconv.ui.widgets.table.component import table
from hetconv.workspace.corpus.treebanks import target_edition
from hetconv.workspace.review.fixes import trees_edition
from hetconv.workspace.store.project import Project
from hetconv.workspace.team.assignments import Selection
from hetconv.workspace.team.selections import of_search
from hetconv.workspace.tree_search.examples import Example, examples
from hetconv.workspace.tree_search.findings import Match, PatternQuery
from hetconv.workspace.tree_search.scopes import Scope, read_trees

_KIND = "pattern"
_EXAMPLE_TREES = 300
_LONGEST_PATTERN = 2000
_SYNTAX = (
    ("A < B", "A is the parent of B. The first node is the one that matches. With > it is the child."),
    ("A << B", "A is anywhere above B. With >> it is below."),
    ("A <1 B", "B is the first child of A. With <-1 it is the last, and with <: the only one."),
    ("A $ B", "B is a sister of A. With $. it is the next sister."),
    ("A . B", "B comes just after A. With .. it comes anywhere after it."),
    ("A < B !< C", "All relations hold of A, and ! denies one."),
    ("A < (B < C)", "Round brackets give B relations of its own."),
    ("A|B", "Either of two nodes, and * is any. Labels, tags and words are all nodes."),
    ("/^NP/", "A regular expression."),
    ('"PRP$"', 'A name with punctuation in it. i@"the" is a word in any case.'),
    ("A{SB}", "A has the edge label SB. {OA|DA} is either, {!SB} any other, and {~SB} a secondary edge."),
    ("A{gap}", "A is a phrase with a gap. Conditions add up, as in *{OC}{gap}."),
)


def pattern_panel(project: Project) -> None:
    state = search_state(_KIND)
    query = _ask(project, state)
    if not has_trees(project, query.scope):
        return
    if state is None:
        remark("Type a tgrep pattern and press Enter, or start from one of these.")
        _offer_examples(project, query)
    else:
        follow(state.search, partial(_show_matches, project, state))


def open_search(project: Project, query: PatternQuery) -> None:
    """Leave another page for this search. This does not return."""
    start(_KIND, project, query)
    st.session_state["last_search_tab"] = None
    go_to("Search")


def _ask(project: Project, state: SearchState | None) -> PatternQuery:
    last = state.search.query if state and isinstance(state.search.query, PatternQuery) else None
    # New keys make the controls start again from the last search.
    key = f"pattern_{state.search.id if state else ''}"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        scope = choose_scope(project, f"{key}_scope", last.scope if last else None)
        with st.form("pattern", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
            text = st.text_input("Pattern", last.pattern if last else "", key=key)[:_LONGEST_PATTERN]
            submitted = st.form_submit_button("Search", type="primary")
        categories_only = st.checkbox(
            "Ignore function tags",
            bool(last and last.categories_only),
            key=f"{key}_categories",
            help="NP then finds NP-SBJ and NP-1 too.",
        )
        query = PatternQuery(scope, text.strip(), categories_only)
        if state:
            with st.popover("Examples", key=f"{key}_examples"), st.container(width=760):
                _offer_examples(project, query)
        if last:
            offer_rule(project, last, key)
    if query.pattern and (submitted or (last and query != last)):
        start(_KIND, project, query)
        st.rerun()
    return query


def _offer_examples(project: Project, query: PatternQuery) -> None:
    edition = target_edition(project), trees_edition(project)
    with st.container(horizontal=True, gap="xsmall"):
        for at, example in enumerate(_examples(project, query.scope, edition)):
            arguments = _KIND, project, PatternQuery(query.scope, example.pattern)
            st.button(literal(example.meaning), f"example_{at}", on_click=start, args=arguments)
    table(("Pattern", "Meaning"), _SYNTAX, key="syntax", wide="Meaning", wrap=True)


@lru_cache(maxsize=8)
def _examples(project: Project, scope: Scope, _edition: object) -> list[Example]:
    return examples(stored.tree for stored in islice(read_trees(project, scope), _EXAMPLE_TREES))


def _show_matches(project: Project, state: SearchState, running: bool) -> None:
    search, browsing = state.search, state.browsing
    matches = search.matches[:]
    if search.error:
        notice(search.error, "error")
        if not matches:
            return
    listing, detail = st.columns([9, 11])
    with listing, st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        show_state(search, running, f"{len(matches):,} match{'' if len(matches) == 1 else 'es'}")
        pager(browsing, len(matches), "matches")
        if matches and not running and search.query.scope == Scope.CONVERTED:
            assign_button(project, partial(_select, state), "assign_matches")
    if not matches:
        if search.finished:
            notice(
                "Nothing matches. A name must be the whole label, in the same case: NP does not find NP-SBJ "
                "unless function tags are ignored. Loosen the pattern, or try an example."
            )
        return
    with listing:
        # The list keeps its place among the elements, and so its focus, as the controls come and go.
        with st.container(gap="xsmall"):
            plan = None if running else fixing.plan_fix(project, state)
        locked = plan.locked if plan else None
        line = concordance(project, matches, browsing, key="matches", name=search.id, locked=locked)
    neighbours = _same_tree(matches, browsing.chosen)
    with detail, st.container(gap="xxsmall"):
        whole = sentence_row(line, "match")
        ticked = [matches[at] for at in neighbours if at not in browsing.unticked]
        if not (plan and fixing.show_preview(plan, line, ticked, whole=whole)):
            show_match(line, [matches[at] for at in neighbours], "match", whole=whole)


def _select(state: SearchState) -> Selection:
    search = state.search
    assert isinstance(search.query, PatternQuery)
    return of_search(search.edition, f"Search {search.query.pattern}", (one.number for one in search.matches))


def _same_tree(matches: list[Match], at: int) -> range:
    """The places of the matches in the same tree as this one."""
    number, key = matches[at].number, attrgetter("number")
    return range(bisect_left(matches, number, key=key), bisect_right(matches, number, key=key))
