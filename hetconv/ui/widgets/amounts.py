"""A number field that starts at the project's value."""

import streamlit as st


def choose_amount(label: str, least: float, most: float, value: float, step: float, help: str) -> float:
    """The range widens to hold `value`, which a search may have found outside it."""
    least, most = min(least, value), max(most, value)
    return st.number_input(label, float(least), float(most), float(value), float(step), "%g", help=help)
