"""What a comparison of styles gives."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from hetconv.evaluate.styles.classes import Origin
from hetconv.evaluate.styles.questions import Question
from hetconv.trees.any_tree import AnyTree, TreeKind

#: The two answers of a finding about a frequency.
WITH, WITHOUT = "with", "without"


class SearchPattern(NamedTuple):
    text: str
    #: Whether the search must ignore function tags.
    categories_only: bool = True


@dataclass(frozen=True)
class Example:
    #: The sentence's place in its treebank, from 1.
    number: int
    sent_id: str
    tree: AnyTree
    words: tuple[str, ...]
    #: The words that show the convention, from 0.
    marked: tuple[int, ...]
    #: The place in `Tree.nodes()` of the node that shows it, where the words leave that open.
    node: int | None = None
    #: For what one treebank does in the place of the other's structure: finds more phrases like it.
    pattern: SearchPattern | None = None


@dataclass(frozen=True)
class Usage:
    """What one treebank does."""

    #: The number of cases of each answer, and the answers' wordings for this kind of tree.
    counts: Mapping[str, int]
    wordings: Mapping[str, str]
    #: The answer that sets it apart from the other treebank, or its commonest if they are alike.
    answer: str
    examples: tuple[Example, ...]
    #: The commonest tags or strings with that answer, or the narrower differences that a frequency explains.
    items: tuple[str, ...]
    #: For a frequency: finds the structure, if this treebank has it at all.
    pattern: SearchPattern | None = None

    @property
    def cases(self) -> int:
        return sum(self.counts.values())

    @property
    def commonest(self) -> str:
        return max(self.counts, key=self.counts.__getitem__)

    def rate(self, answer: str) -> float:
        return self.counts.get(answer, 0) / self.cases


@dataclass(frozen=True)
class Finding:
    question: Question
    a: Usage
    b: Usage
    #: The share of cases that would have to change for the rates to be the same.
    gap: float
    #: What ranks it: the gap times the root of the cases per word, or for a frequency the log-likelihood.
    strength: float


@dataclass(frozen=True)
class Undecided:
    question: Question
    reason: str


@dataclass(frozen=True)
class Profile:
    name: str
    kind: TreeKind
    sentences: int
    #: What was read, which is a sample of a large treebank.
    sentences_read: int
    words_read: int
    classes: Origin


@dataclass(frozen=True)
class StyleReport:
    a: Profile
    b: Profile
    #: The strongest first.
    differences: tuple[Finding, ...]
    #: The named conventions whose rates are close.
    alike: tuple[Finding, ...]
    undecided: tuple[Undecided, ...]
    #: Between two phrase treebanks: the rules, labels and the like whose rates differ, the surest first.
    frequencies: tuple[Finding, ...] = ()
