"""What a user can choose about a conversion. Commands, pages and jobs all pass these."""

from dataclasses import dataclass

from hetconv.errors import HetconvError

METHODS = ("guided", "flat")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How a converter is trained."""

    method: str = "guided"
    #: How often the converted source is used to read the target's dependencies again.
    rounds: int = 4
    seed: int = 0

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise HetconvError(f"The method must be one of {', '.join(METHODS)}, not {self.method!r}.")
        if self.rounds < 0:
            raise HetconvError(f"The number of rounds must be 0 or more, not {self.rounds}.")
        if self.seed < 0:
            raise HetconvError(f"The seed must be 0 or more, not {self.seed}.")


@dataclass(frozen=True, kw_only=True)
class Selection:
    """How one tree is chosen among a sentence's `n_best` candidates.

    The chosen one has the highest `lambda_ * probability + (1 - lambda_) * agreement`.
    """

    lambda_: float = 1.0
    n_best: int = 50

    def __post_init__(self) -> None:
        if not 0 <= self.lambda_ <= 1:
            raise HetconvError(f"Lambda must be between 0 and 1, not {self.lambda_}.")
        if self.n_best < 1:
            raise HetconvError(f"The number of candidates must be 1 or more, not {self.n_best}.")
