"""What a user can choose about self-training."""

import math
from dataclasses import dataclass

from hetconv.errors import HetconvError


@dataclass(frozen=True, kw_only=True)
class SelfTraining:
    #: Shorter and longer sentences of the text are left out.
    min_words: int = 3
    max_words: int = 40
    #: How much a sentence of the lightest treebank counts against a parsed one.
    labelled_weight: float = 10.0

    def __post_init__(self) -> None:
        if not 1 <= self.min_words <= self.max_words:
            raise HetconvError(
                f"The length filter must be a range from 1 up, not {self.min_words} to {self.max_words}."
            )
        if not 0 < self.labelled_weight < math.inf:
            raise HetconvError("The weight of the labelled treebanks must be a number above 0.")


CONFIDENCES = ("score", "delta", "random")
_USUAL_PERCENT = 50.0
_SEARCHED_PERCENTS = (10.0, 25.0, 50.0, 75.0)


@dataclass(frozen=True, kw_only=True)
class ConfidentSelfTraining:
    """Which of its own parses a dependency parser learns from."""

    confidence: str = "score"
    #: The shares of the text to try adding. Several need development trees, to choose among them.
    percents: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "percents", tuple(dict.fromkeys(map(float, self.percents))))
        if self.confidence not in CONFIDENCES:
            raise HetconvError(
                f"The confidence must be one of {', '.join(CONFIDENCES)}, not {self.confidence!r}."
            )
        if not all(0 < percent <= 100 for percent in self.percents):
            raise HetconvError("Each share of the text to add must be above 0 and up to 100 percent.")

    def percents_to_try(self, has_development: bool) -> tuple[float, ...]:
        if len(self.percents) > 1 and not has_development:
            raise HetconvError("Choosing among several shares of the text needs development trees.")
        return self.percents or (_SEARCHED_PERCENTS if has_development else (_USUAL_PERCENT,))
