"""How many changes a converted tree is expected to need."""

from math import log

_TINY = 1e-300


def expected_changes(length: int, doubt: float, p_finished: float | None) -> float:
    """From the figures that every run stores. Changes are as `compare_finished` counts them."""
    return doubt * length if p_finished is None else -log(max(p_finished, _TINY))
