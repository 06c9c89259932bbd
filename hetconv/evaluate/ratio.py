"""The one rule for shares of nothing."""


def percent(part: int, whole: int) -> float:
    """`part` in percent of `whole`, and 0 if there is no whole, as in EVALB."""
    return 100 * part / whole if whole else 0.0
