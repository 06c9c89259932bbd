"""What a user can choose about searches and experiments."""

from dataclasses import dataclass
from typing import NamedTuple

from hetconv.convert.settings import Selection, Settings
from hetconv.errors import HetconvError
from hetconv.parsers.settings import ParserSettings

SEARCH_KINDS = ("weight", "lambda", "pruning")
SEARCH_METHODS = ("guided", "nbest")

#: The grids of Niu, Wang and Wu (2009), sections 4.1 and 4.2.
WEIGHTS = (1.0, 2.0, 5.0, 10.0, 20.0, 50.0)
LAMBDAS = tuple(tenths / 10 for tenths in range(11))
KEEP_PERCENTS = tuple(map(float, range(100, 0, -10)))
PRUNING_WEIGHT = 10.0

#: The fields of ExperimentData that each of the paper's tables needs, beside the source and the target.
EXPERIMENT_NEEDS = {
    "table2": ("source_gold",),
    "table3": ("large_source", "large_gold"),
    "table4": (),
    "table5": ("test",),
    "table6": ("test",),
    "table7": ("test", "self_train"),
}
EXPERIMENTS = tuple(EXPERIMENT_NEEDS)


class Point(NamedTuple):
    """One way to add the converted source to the target."""

    #: How much a target tree counts against a converted one.
    weight: float
    lambda_: float
    keep_percent: float


class Round(NamedTuple):
    """What one round of the retraining loop gave."""

    number: int
    #: The mean agreement of its conversion, and that conversion's F1 if there are right trees.
    agreement: float
    f1: float | None
    #: For `nbest`: the development score of a parser trained with its conversion.
    parser_f1: float | None

    @property
    def merit(self) -> float:
        """What rounds are compared by, in percent: the first of these that was measured."""
        return next(score for score in (self.parser_f1, self.f1, 100 * self.agreement) if score is not None)


@dataclass(frozen=True, kw_only=True)
class Search:
    """Every combination of the three grids is tried. An empty grid stands for the paper's, by `kind`."""

    kind: str = "weight"
    weights: tuple[float, ...] = ()
    lambdas: tuple[float, ...] = ()
    keep_percents: tuple[float, ...] = ()
    #: These four are the converter's. None stands for the method's default.
    method: str = "guided"
    rounds: int | None = None
    head_table: str = ""
    n_best: int | None = None
    #: The training updates of a parser.
    steps: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        for name, value, choices in (
            ("kind", self.kind, SEARCH_KINDS),
            ("method", self.method, SEARCH_METHODS),
        ):
            if value not in choices:
                raise HetconvError(f"A search's {name} must be one of {', '.join(choices)}, not {value!r}.")
        for name in ("weights", "lambdas", "keep_percents"):
            object.__setattr__(self, name, tuple(dict.fromkeys(map(float, getattr(self, name)))))
        if not all(0 < percent <= 100 for percent in self.keep_percents):
            raise HetconvError("Each share of trees to keep must be above 0 and up to 100 percent.")
        # These classes check the rest.
        ParserSettings(weights=self.weights)
        self.converter_settings()
        for lambda_ in (None, *self.lambdas):
            Selection(lambda_=lambda_, n_best=self.n_best)

    def converter_settings(self) -> Settings:
        steps = self.steps if self.method == "nbest" else None
        return Settings(
            method=self.method, rounds=self.rounds, head_table=self.head_table, steps=steps, seed=self.seed
        )

    def points(self) -> list[Point]:
        usual_lambda, _ = Selection().for_method(self.method)
        return [
            Point(weight, lambda_, percent)
            for lambda_ in self.lambdas or (LAMBDAS if self.kind == "lambda" else (usual_lambda,))
            for weight in self.weights or ((PRUNING_WEIGHT,) if self.kind == "pruning" else WEIGHTS)
            for percent in self.keep_percents or (KEEP_PERCENTS if self.kind == "pruning" else (100.0,))
        ]
