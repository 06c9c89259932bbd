"""What the studies of dependency parsers and of transfer read, and what a user can choose about them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from hetconv.errors import HetconvError
from hetconv.parsers.dependency.settings import ADAPT_METHODS, DependencySettings
from hetconv.self_training.settings import CONFIDENCES, ConfidentSelfTraining
from hetconv.trees.dependency import DependencyTree, Sentence


class StudyKind(NamedTuple):
    paper: str
    subject: str
    #: The names of its tables, in the order in which they are made.
    tables: tuple[str, ...]
    #: Whether it compares ways to use other treebanks, rather than ways to use a text.
    has_support: bool


_JOHANSSON, _YU = "Johansson (2013)", "Yu, Elkaref and Bohnet (2015)"
STUDIES = {
    "adapt": StudyKind(_JOHANSSON, "the ways to use a treebank of another style", ("adapt",), True),
    "adapt-curve": StudyKind(
        _JOHANSSON, "error reduction by the size of the primary treebank", ("adapt-curve",), True
    ),
    "joint": StudyKind(
        "Zhou and Zhao (2013)",
        "what each kind of consensus adds to joint inference",
        ("joint-ablation", "joint-changes"),
        True,
    ),
    "confidence": StudyKind(_YU, "accuracy by the parser's confidence", ("confidence",), False),
    "self-training": StudyKind(
        _YU,
        "self-training on the most confident parses",
        ("confidence", "self-training-amounts", "self-training"),
        False,
    ),
}
#: The lines of Johansson's figures.
_CURVE_METHODS = ("shared", "guided", "combined")
TRANSFER_TABLES = ("table2", "table3", "figure3")


@dataclass(frozen=True, kw_only=True)
class DependencyStudy:
    name: str = "adapt"
    #: For every parser. A study with supporting treebanks sets the method itself, and `joint` the order too.
    parser: DependencySettings = field(default_factory=DependencySettings)
    #: For `adapt` and `adapt-curve`: what is compared with the baseline. Empty for the usual methods.
    methods: tuple[str, ...] = ()
    #: For `adapt` and `joint`: how many of the primary treebank's first trees are used. None for all.
    size: int | None = None
    #: The same for `adapt-curve`. Empty for all the trees, and four halvings.
    sizes: tuple[int, ...] = ()
    #: For `joint`.
    orders: tuple[int, ...] = (1, 2)
    #: Whether these three score punctuation. The other two always do.
    punctuation: bool = True
    #: For `self-training`: the measures to compare, and the shares of the text to try with each.
    confidences: tuple[str, ...] = CONFIDENCES
    percents: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        if self.name not in STUDIES:
            raise HetconvError(f"The study must be one of {', '.join(STUDIES)}, not {self.name!r}.")
        for name in ("methods", "sizes", "orders", "confidences", "percents"):
            object.__setattr__(self, name, tuple(dict.fromkeys(getattr(self, name))))
        if any(size is not None and size < 1 for size in (self.size, *self.sizes)):
            raise HetconvError("A number of trees must be 1 or more.")
        if not self.orders or not self.confidences:
            raise HetconvError("A study needs at least one order and one measure of confidence.")
        # These classes check the rest.
        for method in self.methods:
            DependencySettings(adapt=method)
        for order in self.orders:
            DependencySettings(order=order)
        for confidence in self.confidences:
            ConfidentSelfTraining(confidence=confidence, percents=self.percents)

    def compared_methods(self) -> tuple[str, ...]:
        return self.methods or (_CURVE_METHODS if self.name == "adapt-curve" else ADAPT_METHODS)

    def check_files(self, treebanks: int, tests: int, has_development: bool, has_text: bool) -> None:
        """Raise HetconvError unless these are the files that the study needs."""
        if STUDIES[self.name].has_support:
            if treebanks < 2:
                raise HetconvError("This study needs two or more treebanks.")
            if not 1 <= tests <= treebanks:
                raise HetconvError(
                    "This study needs test trees for the first treebank, and takes at most one file for each."
                )
        elif not treebanks or not has_development:
            raise HetconvError("This study needs a treebank, and development trees of the new domain.")
        elif tests > 1:
            raise HetconvError("This study takes one file of test trees.")
        elif self.name == "self-training" and not (tests and has_text):
            raise HetconvError("This study needs a text to learn from, and test trees.")


@dataclass(frozen=True, kw_only=True, repr=False)
class DependencyData:
    treebanks: Sequence[Sequence[DependencyTree]]
    #: Only ever scored: trees in the style of the first treebank, then of the second, and so on.
    #: Each treebank that has some takes a turn as the primary one.
    tests: Sequence[Sequence[DependencyTree]] = ()
    #: One for each treebank, or none.
    names: Sequence[str] = ()
    #: Trees and unlabelled sentences of the domain that self-training adapts to.
    development: Sequence[DependencyTree] = ()
    text: Sequence[Sentence] = ()

    def distinct_names(self) -> list[str]:
        """Tables and plots tell treebanks apart by these."""
        names = list(self.names) or ["Treebank"] * len(self.treebanks)
        if len(names) != len(self.treebanks):
            raise HetconvError(f"There are {len(self.treebanks)} treebanks but {len(names)} names.")
        return [name if names.count(name) == 1 else f"{name} {place}" for place, name in enumerate(names, 1)]


def transfer_lacks(*, has_text: bool, has_curve: bool) -> dict[str, str]:
    """For each of TRANSFER_TABLES, the data that it needs and does not have."""
    text, curve = "a text to self-train on, in the new language", "trees for the curve, in the new language"
    return {"table2": "", "table3": "" if has_text else text, "figure3": "" if has_curve else curve}
