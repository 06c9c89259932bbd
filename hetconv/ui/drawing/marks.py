"""Marks that callers attach to the nodes and arcs of a drawing."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from hetconv.trees.conflicts import find_conflicts
from hetconv.trees.crossing import constituents, has_crossing
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.indices import dangling
from hetconv.trees.phrase import Tree

#: A phrase with a lower probability than this is marked as doubtful. On development data, a third of
#: the marked phrases are then wrong, and those are half to three quarters of all wrong phrases.
DOUBTFUL_BELOW = 0.9


@dataclass(frozen=True, slots=True)
class MarkKind:
    """A CSS class, with a one-character badge so that colour is not its only sign, and its legend."""

    css_class: str
    badge: str = ""
    name: str = ""
    meaning: str = ""


@dataclass(frozen=True, slots=True)
class Mark:
    kind: MarkKind
    note: str = ""


@dataclass(frozen=True, slots=True)
class Marks:
    """Marks on nodes, by their number in `Tree.nodes`, and on arcs, by their dependent word from 0."""

    nodes: dict[int, list[Mark]] = field(default_factory=dict)
    arcs: dict[int, list[Mark]] = field(default_factory=dict)
    #: On the curves of links, by their anaphor.
    links: dict[int, list[Mark]] = field(default_factory=dict)
    #: On edge labels, by their node, and on secondary edges, by their child and parent.
    edges: dict[int, list[Mark]] = field(default_factory=dict)
    secondary: dict[tuple[int, int], list[Mark]] = field(default_factory=dict)

    def mark_node(self, number: int, kind: MarkKind, note: str = "") -> None:
        self.nodes.setdefault(number, []).append(Mark(kind, note))

    def mark_arc(self, word: int, kind: MarkKind, note: str = "") -> None:
        self.arcs.setdefault(word, []).append(Mark(kind, note))

    def mark_link(self, anaphor: int, kind: MarkKind) -> None:
        self.links.setdefault(anaphor, []).append(Mark(kind))

    def mark_edge(self, number: int, kind: MarkKind, note: str = "") -> None:
        self.edges.setdefault(number, []).append(Mark(kind, note))

    def mark_secondary(self, child: int, parent: int, kind: MarkKind, note: str = "") -> None:
        self.secondary.setdefault((child, parent), []).append(Mark(kind, note))

    def kinds(self) -> list[MarkKind]:
        marked = (*self.nodes.values(), *self.arcs.values())
        return list(dict.fromkeys(mark.kind for marks in marked for mark in marks))


DOUBTFUL = MarkKind(
    "doubtful", "?", "Doubtful", f"The model gives the phrase a probability below {DOUBTFUL_BELOW:.0%}."
)
CONFLICT = MarkKind(
    "conflict", "!", "Conflict", "In the source, the phrase's words depend on different words outside it."
)
DANGLING = MarkKind("dangling", "∅", "No antecedent", "No phrase has the index of this trace or gap.")


def bracket_nodes(tree: Tree) -> list[int]:
    """The node number of each of `tree.brackets()`."""
    nodes = list(tree.nodes())
    worded: set[int] = set()
    for node in reversed(nodes):
        if node.is_word or any(id(child) in worded for child in node.children):
            worded.add(id(node))
    first = 0 if tree.wrapper is None else 1
    return [at for at in range(first, len(nodes)) if nodes[at].children and id(nodes[at]) in worded]


def review_marks(tree: Tree, source: DependencyTree, confidence: Sequence[float] | None = None) -> Marks:
    """What a reviewer should look at. `confidence` has the probability of each of `tree.brackets()`."""
    marks = Marks()
    numbers = bracket_nodes(tree)
    if confidence is not None:
        for number, probability in zip(numbers, confidence, strict=True):
            if probability < DOUBTFUL_BELOW:
                marks.mark_node(number, DOUBTFUL, f"Doubtful: its probability is {probability:.0%}.")
    brackets = constituents(tree) if has_crossing(tree) else tree.brackets()
    for conflict in find_conflicts(brackets, source):
        links = ", ".join(_describe_link(source, word) for word in conflict.words)
        marks.mark_node(numbers[conflict.bracket], CONFLICT, f"Conflict: in the source, {links}.")
        for word in conflict.words:
            note = (
                f"Conflict: one of several arcs that lead into the same {brackets[conflict.bracket].label}."
            )
            marks.mark_arc(word, CONFLICT, note)
    for number, warning in dangling(tree).items():
        marks.mark_node(number, DANGLING, warning)
    return marks


def _describe_link(source: DependencyTree, word: int) -> str:
    head = source.heads[word]
    place = f"depends on “{source.words[head - 1]}”" if head else "is a root"
    return f"“{source.words[word]}” {place}"
