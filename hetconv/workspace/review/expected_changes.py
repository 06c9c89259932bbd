"""How many changes a converted tree is expected to need. `conversions.expected_changes` stores it."""

from collections.abc import Iterable

from hetconv.convert.finish.marks import Mark

#: Chosen on development data, where any values near these did as well. The second is for the errors that
#: no step suspects. Adding `p_finished` gained nothing: it tells if a tree is wrong, and not how wrong.
_PER_DOUBTED_DECISION = 2.0
_PER_WORD = 0.02


def expected_changes(length: int, doubt: float, marks: Iterable[Mark]) -> float:
    """Changes are as `compare_finished` counts them."""
    decisions = doubt * length + sum(1 - mark.probability for mark in marks)
    return _PER_DOUBTED_DECISION * decisions + _PER_WORD * length
