"""What a user can choose about a transfer."""

from dataclasses import dataclass, field

from hetconv.errors import HetconvError
from hetconv.parsers.dependency.settings import DependencySettings
from hetconv.parsers.settings import ParserSettings

VIAS = ("plain", "gloss", "delex")
PARSER_KINDS = ("dependency", "phrase")
#: Features that bear on syntax, and that treebanks use alike. Each is a name, or a name with one value.
SHARED_FEATURES = ("VerbForm", "Poss", "Case=Gen", "Definite=Def", "Degree=Cmp")


@dataclass(frozen=True, kw_only=True)
class TransferSettings:
    #: What the parser reads of the new language: its words, their glosses, or their tags alone.
    via: str = "delex"
    #: "dependency" or "phrase". None for the treebank's own kind.
    parser: str | None = None
    #: Applied to the treebank in this order. If there are none, a style sample proposes them.
    rewrites: tuple[str, ...] = ()
    #: The tag sets of the treebank and of the new language: a built-in one's name, or the text of a table.
    #: Empty to recognise them.
    tags: str = ""
    new_tags: str = ""
    #: What the parser reads of FEATS.
    features: tuple[str, ...] = SHARED_FEATURES
    #: The share of the text that self-training adds: a dependency parser's most confident parses.
    add_percent: float = 100
    #: As in DependencySettings.
    passes: int | None = None
    #: As in ParserSettings.
    rerank: bool = False
    steps: int | None = None
    seed: int = 0
    #: A pretrained encoder's name on the Hugging Face hub, or its folder. Empty for none.
    encoder: str = field(default="", metadata={"since": 2})

    def __post_init__(self) -> None:
        object.__setattr__(self, "rewrites", tuple(self.rewrites))
        object.__setattr__(self, "features", tuple(self.features))
        if self.via not in VIAS:
            raise HetconvError(f"A transfer goes via one of {', '.join(VIAS)}, not {self.via!r}.")
        if self.parser not in (None, *PARSER_KINDS):
            raise HetconvError(f"The parser must be {' or '.join(PARSER_KINDS)}, not {self.parser!r}.")
        if not 0 < self.add_percent <= 100:
            raise HetconvError("The share of the text to add must be above 0 and up to 100 percent.")
        # These classes check the rest.
        self.for_dependencies()
        self.for_phrases()

    @property
    def hides_words(self) -> bool:
        """Whether a phrase parser gets tags in the place of words. An encoder must read the words."""
        return self.via == "delex" and not self.encoder

    def check_glosses(self, has_glosses: bool) -> None:
        if self.via == "gloss" and not has_glosses:
            raise HetconvError("A transfer via glosses needs a table of them, or a parallel text.")

    def for_dependencies(self) -> DependencySettings:
        return DependencySettings(
            adapt="concat",
            lexical=self.via != "delex",
            passes=self.passes,
            seed=self.seed,
            encoder=self.encoder,
        )

    def for_phrases(self) -> ParserSettings:
        return ParserSettings(rerank=self.rerank, steps=self.steps, seed=self.seed, encoder=self.encoder)
