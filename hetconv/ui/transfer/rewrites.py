"""The third step: the rewrites to tick, each with its evidence and its changes as diffs."""

from itertools import islice, takewhile

import streamlit as st

from hetconv.normalising.normalise import Preview, preview_rewrite
from hetconv.trees.rewrites.catalogue import REWRITES
from hetconv.ui.compare.pair import show_pair
from hetconv.ui.transfer.plan import Plan
from hetconv.ui.widgets.plain import heading, notice, remark

_STYLE = "<style>.st-key-transfer_rewrites button { min-height: 1.6rem; padding-block: 0; }</style>"
_EXAMPLES = 30
_LIST_HEIGHT = 610
_SHOWN, _TURN = "transfer_previewed", "transfer_example"


def choose_rewrites(plan: Plan) -> None:
    proposed, ticked = plan.proposals(), plan.rewrites()
    shown = st.session_state.get(_SHOWN) or next(iter((*ticked, *REWRITES)))
    st.html(_STYLE)
    listing, detail = st.columns([1.15, 3])
    with listing, st.container(height=_LIST_HEIGHT, border=False, key="transfer_rewrites", gap="xxsmall"):
        if proposed:
            heading("Proposed", f"{len(proposed)}, applied in this order")
        elif plan.sample:
            notice("No rewrite would bring the treebank closer to the sample.")
        else:
            notice("Add a sample under “Treebanks” to have rewrites proposed, or tick them yourself.")
        for name in proposed:
            _entry(plan, name, name in ticked, name == shown)
        heading("Other rewrites" if proposed else "Rewrites")
        for name in REWRITES:
            if name not in proposed:
                _entry(plan, name, name in ticked, name == shown)
    with detail, st.container(key="transfer_preview", gap="xsmall"):
        _preview(plan, shown)


def _entry(plan: Plan, name: str, is_ticked: bool, is_shown: bool) -> None:
    key = f"transfer_tick_{name}"

    def show() -> None:
        st.session_state[_SHOWN], st.session_state[_TURN] = name, 0

    def tick() -> None:
        plan.tick(name, st.session_state[key])
        show()

    st.session_state[key] = is_ticked
    with st.container(horizontal=True, vertical_alignment="center", key=f"transfer_entry_{name}", wrap=False):
        st.checkbox(f"**{name}**" if is_shown else name, key=key, on_change=tick, width="stretch")
        st.button("Show", key=f"transfer_show_{name}", type="tertiary", on_click=show, disabled=is_shown)


def _preview(plan: Plan, name: str) -> None:
    ticked = plan.rewrites()
    earlier = tuple(one for one in takewhile(name.__ne__, REWRITES) if one in ticked)

    def find() -> list[Preview]:
        found = preview_rewrite(plan.trees, name, after=earlier, tag_set=plan.tags_read, like=plan.like)
        return list(islice(found, _EXAMPLES))

    heading(REWRITES[name].description, name)
    proposal = plan.proposals().get(name)
    notice(proposal.reason if proposal else "This rewrite is not proposed.")
    examples = plan.once("Finding examples…", (name, earlier), find)
    if not examples:
        notice(
            "It changes no tree of this treebank"
            + ", after the ticked rewrites before it" * bool(earlier)
            + "."
        )
        return
    turn = st.session_state.get(_TURN, 0) % len(examples)
    place, before, after = examples[turn]
    with st.container(horizontal=True, vertical_alignment="center"):
        remark(f"Example {turn + 1} of {len(examples)}: sentence {before.sent_id or f'{place + 1:,}'}")
        for label, step in (("Previous example", -1), ("Next example", 1)):
            st.button(label, on_click=_turn_to, args=(turn + step,), disabled=len(examples) < 2)
    show_pair(before, after, ("Before", "After"), key="transfer_pair")


def _turn_to(turn: int) -> None:
    st.session_state[_TURN] = turn
