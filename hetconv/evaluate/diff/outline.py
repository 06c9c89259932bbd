"""A phrase tree as the spans that a diff compares."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from hetconv.evaluate.alignment import Edges, words_over
from hetconv.trees.labels import parse_label
from hetconv.trees.phrase import Tree

Span = tuple[int, int]


def node_spans(tree: Tree) -> list[tuple[Tree, int, int]]:
    """Each of `tree.nodes()` with its first word and the word after its last."""
    nodes = list(tree.nodes())
    sizes: dict[int, int] = {}
    for node in reversed(nodes):
        sizes[id(node)] = (
            sum([sizes[id(child)] for child in node.children]) if node.children else node.is_word
        )
    found, position = [], 0
    for node in nodes:
        found.append((node, position, position + sizes[id(node)]))
        position += node.is_word
    return found


@dataclass(eq=False, slots=True)
class Phrase:
    """`start` and `end` count only the scored pieces, and `words` is the span over the left tree's words."""

    side: int
    number: int
    label: str
    start: int
    end: int
    words: Span
    parent: "Phrase | None" = None
    children: list["Phrase"] = field(default_factory=list)

    @property
    def span(self) -> Span:
        return self.start, self.end

    @property
    def category(self) -> str:
        return parse_label(self.label).category

    def crosses(self, other: "Phrase") -> bool:
        return (
            self.start < other.start < self.end < other.end or other.start < self.start < other.end < self.end
        )


class Outline:
    """The phrases that count, parents first. `position` has the number of scored pieces before each word."""

    def __init__(
        self,
        side: int,
        tree: Tree,
        edges: Sequence[Edges],
        position: Sequence[int],
        scored_label: Callable[[str], str | None],
    ) -> None:
        own_spans = self.nodes = node_spans(tree)
        if edges[side] != edges[0]:
            own = edges[side]
            self.nodes = [
                (node, *words_over(edges[0], own[start], own[end])) for node, start, end in own_spans
            ]
        self.phrases: list[Phrase] = []
        self.by_span: defaultdict[Span, list[Phrase]] = defaultdict(list)
        ancestors: list[Phrase] = []
        for number, (node, start, end) in enumerate(own_spans):
            if node.is_leaf or position[start] == position[end] or (not number and tree.wrapper is not None):
                continue
            if (label := scored_label(node.label)) is None:
                continue
            phrase = Phrase(side, number, label, position[start], position[end], self.nodes[number][1:])
            while ancestors and ancestors[-1].end <= phrase.start:
                ancestors.pop()
            if ancestors:
                phrase.parent = ancestors[-1]
                ancestors[-1].children.append(phrase)
            ancestors.append(phrase)
            self.phrases.append(phrase)
            self.by_span[phrase.span].append(phrase)

    def around(self, start: int, end: int) -> Phrase | None:
        """The lowest phrase that holds these words and more."""
        for phrase in reversed(self.phrases):
            if phrase.start <= start and end <= phrase.end and phrase.span != (start, end):
                return phrase
        return None

    def parts(self, start: int, end: int) -> list[Phrase | int] | None:
        """The largest phrases and the bare words that make up a span. None if it cuts into a phrase."""
        starting: dict[int, Phrase] = {}
        for phrase in self.phrases:
            if phrase.start < start < phrase.end < end:
                return None
            if start <= phrase.start and phrase.end <= end:
                starting.setdefault(phrase.start, phrase)
        found: list[Phrase | int] = []
        while start < end:
            part = starting.get(start)
            found.append(part or start)
            start = part.end if part else start + 1
        return found
