"""Moves through a treebank's sentences. The page's address always names the one that shows."""

from collections.abc import Sequence

import streamlit as st

_CORPUS_ORDER = "Corpus order"
_DOUBT_ORDER = "Most doubtful first"


def _linked_number(count: int) -> int:
    text = st.query_params.get("sentence", "")
    return int(text) if text.isdecimal() and len(text) < 10 and 1 <= int(text) <= count else 1


def choose_sentence(doubts: Sequence[float]) -> int:
    """Show the controls, and return the chosen sentence's index."""
    state = st.session_state
    count = len(doubts)
    state.setdefault("sentence", _linked_number(count))

    def queue() -> list[int]:
        numbers = range(1, count + 1)
        return (
            sorted(numbers, key=lambda n: -doubts[n - 1])
            if state.get("order") == _DOUBT_ORDER
            else [*numbers]
        )

    def step(by: int) -> None:
        # From the sentence as it is by now, so that quick clicks add up.
        numbers = queue()
        state.sentence = numbers[min(max(numbers.index(state.sentence) + by, 0), count - 1)]

    place = queue().index(state.sentence)
    st.button("Previous", icon=":material/chevron_left:", on_click=step, args=(-1,), disabled=place == 0)
    st.number_input("Sentence", 1, count, key="sentence", label_visibility="collapsed", width=70)
    st.markdown(f"of {count}", width="content")
    st.button(
        "Next",
        icon=":material/chevron_right:",
        icon_position="right",
        on_click=step,
        args=(1,),
        disabled=place == count - 1,
    )
    st.segmented_control(
        "Order",
        (_CORPUS_ORDER, _DOUBT_ORDER),
        default=_CORPUS_ORDER,
        required=True,
        key="order",
        on_change=step,
        args=(-count,),
        label_visibility="collapsed",
    )
    st.query_params["sentence"] = str(state.sentence)
    return int(state.sentence) - 1
