"""The word sequences that are bracketed in more than one way."""

from functools import partial

import streamlit as st

from hetconv.ui.search.concordance import Browsing, concordance, pager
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
from hetconv.ui.widgets.plain import literal, notice, remark
from hetconv.workspace.store.project import Project
from hetconv.workspace.tree_search.findings import MOST_VARIATIONS, Variant, Variation, VariationQuery
from hetconv.workspace.wording import counted

_KIND = "variations"
_PAGE_ROWS = 20
_MOST_WORDS = 12


def variations_panel(project: Project) -> None:
    state = search_state(_KIND)
    last = state.search.query if state and isinstance(state.search.query, VariationQuery) else None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        query = VariationQuery(
            choose_scope(project, "variations_scope", last.scope if last else None),
            st.checkbox("Compare with the target too", bool(last and last.with_target)),
            st.checkbox(
                "Only between the same two words",
                not last or last.same_context,
                help="Without this there is more to see, but more of it is right as it is.",
            ),
        )
        if st.button("Find inconsistencies", type="primary") or (last and query != last):
            start(_KIND, project, query)
            st.rerun()
    if not has_trees(project, query.scope):
        return
    if state is None:
        remark(
            "This lists the word sequences that are a phrase in one sentence, and another phrase or none in "
            "another. The likeliest errors come first. Press Find inconsistencies to start."
        )
    else:
        follow(state.search, partial(_show_variations, project, state))


def _show_variations(project: Project, state: SearchState, running: bool) -> None:
    search = state.search
    found = search.variations
    if search.error:
        notice(search.error, "error")
    elif not search.finished:
        with st.container(horizontal=True, vertical_alignment="center"):
            show_state(search, running)
    elif not found:
        notice("No sequence is bracketed in two ways. Compare with the target too, or in any context.")
    else:
        listing, detail = st.columns([1, 2])
        with listing:
            _choose_variation(state)
        with detail, st.container(gap="xsmall"):
            _show_variants(project, state, found[state.variation])


def _choose_variation(state: SearchState) -> None:
    found, first = state.search.variations, state.variation - state.variation % _PAGE_ROWS
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        amount = counted(len(found), "sequence")
        remark(f"The first {amount}" if len(found) == MOST_VARIATIONS else amount)
        for name, goal in (("Likelier", first - _PAGE_ROWS), ("Less likely", first + _PAGE_ROWS)):
            st.button(name, on_click=_choose, args=(state, goal), disabled=not 0 <= goal < len(found))
    with st.container(height=480, gap="xxsmall"):
        for at, variation in enumerate(found[first : first + _PAGE_ROWS], first):
            counts = " · ".join(map(_name, variation.variants))
            st.button(
                f"{literal(variation.before)} **{literal(_shortened(variation.words))}** "
                f"{literal(variation.after)}  \n:gray[:small[{literal(counts)}]]",
                f"variation_{at}",
                on_click=_choose,
                args=(state, at),
                type="secondary" if at == state.variation else "tertiary",
                width="stretch",
            )


def _show_variants(project: Project, state: SearchState, variation: Variation) -> None:
    variants = variation.variants
    # The rarest is the likeliest to be wrong.
    chosen = len(variants) - 1 if state.variant is None else state.variant
    matches = variants[chosen].matches
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        for at, variant in enumerate(variants):
            st.button(
                literal(_name(variant)),
                f"variant_{at}",
                on_click=_choose,
                args=(state, state.variation, at),
                type="primary" if at == chosen else "secondary",
            )
        st.space("stretch")
        pager(state.browsing, len(matches), "occurrences")
    name = f"{state.search.id} {state.variation} {chosen}"
    line = concordance(project, matches, state.browsing, key="occurrences", name=name, short=True)
    show_match(line, (), "occurrence", whole=sentence_row(line, "occurrence"))


def _choose(state: SearchState, variation: int, variant: int | None = None) -> None:
    state.variation, state.variant = variation, variant
    state.browsing = Browsing(round=state.browsing.round + 1)


def _name(variant: Variant) -> str:
    return f"{variant.label or 'no phrase'} × {len(variant.matches):,}"


def _shortened(text: str) -> str:
    words = text.split()
    return " ".join(words if len(words) <= _MOST_WORDS else (*words[: _MOST_WORDS - 4], "…", *words[-3:]))
