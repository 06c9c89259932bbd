"""What a user can choose about training a dependency parser."""

from dataclasses import dataclass, field, replace

from hetconv.errors import HetconvError
from hetconv.parsers.settings import check_steps_and_seed, checked_weights

ADAPT_METHODS = ("concat", "shared", "guided", "combined", "joint")
SUPPORT_METHOD = "combined"
#: These train a parser on each treebank alone, so no sentence competes with one of another treebank.
UNWEIGHTED_METHODS = ("guided", "joint")
CONSENSUS_KINDS = ("edge", "sibling", "grandparent", "root")


@dataclass(frozen=True, kw_only=True)
class DependencySettings:
    #: 1 scores arcs alone. 2 also scores pairs of siblings, and grandchildren.
    order: int = 2
    #: How the treebanks after the first are used. None for `combined`, which suits those in other styles.
    adapt: str | None = None
    #: What the parsers of `joint` tell each other.
    consensus: tuple[str, ...] = CONSENSUS_KINDS
    #: One per treebank: how much each of its sentences counts. Empty for equal weights.
    weights: tuple[float, ...] = ()
    #: False for a parser that reads tags, features and where the punctuation is, and no words.
    lexical: bool = True
    #: Passes over the trees. None for a number that falls as the treebanks grow.
    passes: int | None = None
    seed: int = 0
    #: A pretrained encoder's name on the Hugging Face hub, or its folder. Empty for none.
    encoder: str = field(default="", metadata={"since": 2})

    def __post_init__(self) -> None:
        object.__setattr__(self, "weights", checked_weights(self.weights))
        object.__setattr__(self, "consensus", tuple(self.consensus))
        if self.order not in (1, 2):
            raise HetconvError(f"The order of a dependency parser must be 1 or 2, not {self.order}.")
        if self.adapt not in (None, *ADAPT_METHODS):
            raise HetconvError(f"The method must be one of {', '.join(ADAPT_METHODS)}, not {self.adapt!r}.")
        if not self.consensus or not set(self.consensus) <= set(CONSENSUS_KINDS):
            raise HetconvError(f"The consensus must be one or more of {', '.join(CONSENSUS_KINDS)}.")
        if self.passes is not None and self.passes < 1:
            raise HetconvError(f"The number of passes must be 1 or more, not {self.passes}.")
        check_steps_and_seed(None, self.seed)

    def for_count(self, treebanks: int) -> "DependencySettings":
        """With the method named, as a model stores it."""
        return replace(self, adapt=self.adapt or (SUPPORT_METHOD if treebanks > 1 else "concat"))

    def check_count(self, treebanks: int) -> None:
        """Raise HetconvError unless these settings suit so many treebanks."""
        if self.weights and len(self.weights) != treebanks:
            raise HetconvError(f"There are {treebanks} treebanks but {len(self.weights)} weights.")
        if self.adapt in UNWEIGHTED_METHODS and len(set(self.weights)) > 1:
            raise HetconvError(
                f"The method {self.adapt} trains on each treebank apart, so weights would change nothing. "
                "Leave them out, or use concat, shared or combined."
            )
        if self.adapt not in (None, "concat") and treebanks < 2:
            raise HetconvError(f"The method {self.adapt} needs a supporting treebank.")
