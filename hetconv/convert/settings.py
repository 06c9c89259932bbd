"""What a user can choose about a conversion. Commands, pages and jobs all pass these."""

from dataclasses import dataclass, field
from typing import NamedTuple

from hetconv.errors import HetconvError
from hetconv.parsers.settings import check_steps_and_seed
from hetconv.trees.head_tables import parse_head_table


class Defaults(NamedTuple):
    rounds: int
    lambda_: float
    n_best: int


DEFAULTS = {"guided": Defaults(4, 1.0, 50), "nbest": Defaults(10, 0.0, 200), "flat": Defaults(0, 1.0, 50)}
METHODS = tuple(DEFAULTS)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How a converter is trained. None stands for the method's default."""

    method: str = "guided"
    #: How often training learns from its own conversion. For `nbest` it is the limit Q.
    rounds: int | None = None
    #: How agreement reads a tree: "english", "chinese", the text of a head table, or "" to learn it.
    head_table: str = ""
    #: For `nbest`: the training updates of its parser.
    steps: int | None = None
    seed: int = 0
    #: Whether trees get all that the target has: its own words, lemmas, empty elements and links.
    finish: bool = field(default=False, metadata={"since": 2})
    #: The source's tags to keep as they are, and those for the tagger: "all", or names between spaces.
    keep_tags: str = field(default="", metadata={"since": 2})
    retag: str = field(default="", metadata={"since": 2})
    #: A pretrained encoder's name on the Hugging Face hub, or its folder. Empty for none.
    encoder: str = field(default="", metadata={"since": 2})

    def __post_init__(self) -> None:
        if both := sorted(set(self.keep_tags.split()) & set(self.retag.split())):
            raise HetconvError(f"A tag cannot be both kept and retagged: {' '.join(both)}.")
        if self.keep_tags.strip() and "all" in self.retag.split():
            raise HetconvError("No tag can be kept if all are retagged. Name the tags to retag.")
        if self.method not in METHODS:
            raise HetconvError(f"The method must be one of {', '.join(METHODS)}, not {self.method!r}.")
        if self.round_limit < 0:
            raise HetconvError(f"The number of rounds must be 0 or more, not {self.rounds}.")
        if self.encoder and self.method == "flat":
            raise HetconvError("The method flat only looks labels up, so it has no use for an encoder.")
        if self.head_table:
            parse_head_table(self.head_table)
        check_steps_and_seed(self.steps, self.seed)

    @property
    def round_limit(self) -> int:
        return DEFAULTS[self.method].rounds if self.rounds is None else self.rounds


@dataclass(frozen=True, kw_only=True)
class Selection:
    """How one tree is chosen among a sentence's `n_best` candidates. None stands for the method's default.

    The chosen one has the highest `lambda_ * probability + (1 - lambda_) * agreement`.
    """

    lambda_: float | None = None
    n_best: int | None = None

    def __post_init__(self) -> None:
        if self.lambda_ is not None and not 0 <= self.lambda_ <= 1:
            raise HetconvError(f"Lambda must be between 0 and 1, not {self.lambda_}.")
        if self.n_best is not None and self.n_best < 1:
            raise HetconvError(f"The number of candidates must be 1 or more, not {self.n_best}.")

    def for_method(self, method: str) -> tuple[float, int]:
        """Lambda and the number of candidates."""
        default = DEFAULTS[method]
        return default.lambda_ if self.lambda_ is None else self.lambda_, self.n_best or default.n_best
