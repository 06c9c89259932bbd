"""What a user can choose about training a phrase parser."""

import math
from dataclasses import dataclass, field

from hetconv.errors import HetconvError


@dataclass(frozen=True, kw_only=True)
class ParserSettings:
    #: One per treebank: how much each of its sentences counts. Empty for equal weights.
    weights: tuple[float, ...] = ()
    rerank: bool = False
    #: Training updates. None for a number that grows with the square root of the number of words.
    steps: int | None = None
    seed: int = 0
    #: A pretrained encoder's name on the Hugging Face hub, or its folder. Empty for none.
    encoder: str = field(default="", metadata={"since": 2})

    def __post_init__(self) -> None:
        object.__setattr__(self, "weights", checked_weights(self.weights))
        check_steps_and_seed(self.steps, self.seed)


def checked_weights(weights: tuple[float, ...]) -> tuple[float, ...]:
    if not all(0 < float(weight) < math.inf for weight in weights):
        raise HetconvError("Each corpus weight must be a number above 0.")
    return tuple(map(float, weights))


def check_steps_and_seed(steps: int | None, seed: int) -> None:
    if steps is not None and steps < 1:
        raise HetconvError(f"The number of steps must be 1 or more, not {steps}.")
    if seed < 0:
        raise HetconvError(f"The seed must be 0 or more, not {seed}.")
