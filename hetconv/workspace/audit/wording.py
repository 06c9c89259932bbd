"""An estimate in words, for the Overview page and the data statement."""

import math

from hetconv.workspace.audit.estimation import Estimate
from hetconv.workspace.audit.intervals import Interval
from hetconv.workspace.wording import counted


def span(interval: Interval) -> str:
    """Rounded outwards, so that it never claims more than the interval does."""
    low, high = math.floor(round(10 * interval.low, 6)), math.ceil(round(10 * interval.high, 6))
    return f"{low / 10:.1f} to {high / 10:.1f}"


def caveats(found: Estimate) -> list[str]:
    """Why the intervals are wider than the sample's size would make them."""
    reasons = {
        f"{counted(found.passed_over, 'tree')} of the sample, flagged or passed over": found.passed_over,
        f"{counted(found.unmeasured, 'tree')} that came, changed in bulk or lost a review after the draw": (
            found.unmeasured
        ),
    }
    return [f"The intervals are widened for {reason}." for reason, count in reasons.items() if count]
