"""Between a tree and a list of nodes that name their parents."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from hetconv.formats import limits
from hetconv.trees.attributes import PLAIN, Attributes, Header, SecondaryEdge
from hetconv.trees.crossing import leaf_positions
from hetconv.trees.labels import EMPTY_TAG
from hetconv.trees.phrase import Tree

#: What these formats write for a value that is not filled in.
UNFILLED = "--"
#: The empty element that holds the place of a phrase whose children are all secondary.
_GAP = "*GAP*"


@dataclass(eq=False, slots=True)
class Node:
    label: str = ""
    word: str | None = None
    line: int = 0
    name: str = ""
    edge: str = ""
    lemma: str = ""
    morphology: str = ""
    features: tuple[tuple[str, str], ...] = ()
    #: None only for the root.
    parent: "Node | None" = field(default=None, repr=False)
    secondary: "list[tuple[str, Node]]" = field(default_factory=list, repr=False)


class Graph(NamedTuple):
    #: In the order of the sentence.
    terminals: Sequence[Node]
    #: `flatten` gives children before their parents.
    phrases: Sequence[Node]
    #: The virtual root, which is not among the phrases.
    root: Node

    def children(self) -> dict[Node, list[Node]]:
        found = defaultdict(list)
        for node in (*self.terminals, *self.phrases):
            if node.parent:
                found[node.parent].append(node)
        return found


@dataclass
class Fault(Exception):
    """What spoils one sentence. Without a line, it is the sentence's first."""

    message: str
    line: int = 0


def filled(value: str) -> str:
    return "" if value == UNFILLED else value


def build(graph: Graph, header: Header) -> Tree:
    """Children come in the order of their first words. Raises Fault."""
    terminals, phrases, root = graph
    words = [node for node in terminals if node.label != EMPTY_TAG]
    if not words:
        raise Fault("the sentence has no words")
    if len(words) > limits.MAX_WORDS:
        raise Fault(limits.too_many_words(len(words)))
    if len(terminals) + len(phrases) > limits.MAX_NODES:
        raise Fault(limits.TOO_MANY_NODES)
    children, _ = in_order(graph)
    ordered = [root]
    pending = children[root][::-1]
    while pending:
        ordered.append(node := pending.pop())
        pending += children[node][::-1]
    places = {node: place for place, node in enumerate(words)}
    if [node for node in ordered if node in places] == words:
        places = {}
    parents = {parent for node in ordered for _, parent in node.secondary}
    anchors = {node: number for number, node in enumerate((one for one in ordered if one in parents), 1)}
    done: dict[Node, Tree] = {}
    for node in reversed(ordered):
        below = tuple(done.pop(child) for child in children[node])
        if node.word is None and not below:
            if node not in parents:
                raise Fault(f"the phrase {node.label} ({node.name}) has no children", node.line)
            below = (Tree(EMPTY_TAG, (), _GAP),)
        attributes = Attributes(
            lemma=node.lemma,
            morphology=node.morphology,
            edge=node.edge,
            place=places.get(node),
            secondary=tuple(SecondaryEdge(label, anchors[parent]) for label, parent in node.secondary),
            anchor=anchors.get(node, 0),
            features=node.features,
            name=node.name,
            header=header if node is root else PLAIN.header,
        )
        done[node] = Tree(node.label, below, node.word, attributes)
    return done[root]


def in_order(graph: Graph) -> tuple[dict[Node, list[Node]], dict[Node, tuple[int, int]]]:
    """Each node's children by their first terminals, and its first and last terminal. Raises Fault."""
    children = graph.children()
    depths = {graph.root: 0}
    reached = [graph.root]
    for node in reached:
        depths.update(dict.fromkeys(children[node], depths[node] + 1))
        reached += children[node]
    if lost := [node for node in graph.phrases if node not in depths]:
        raise Fault(f"the parents of {lost[0].label} ({lost[0].name}) form a cycle", lost[0].line)
    if depths[reached[-1]] > limits.MAX_DEPTH:
        raise Fault(limits.TOO_DEEP)
    extents = {node: (at, at) for at, node in enumerate(graph.terminals)}
    for node in reversed(reached):
        if node.word is None:
            children[node].sort(key=extents.__getitem__)
            first = extents[children[node][0]][0] if children[node] else len(graph.terminals)
            extents[node] = first, max((extents[child][1] for child in children[node]), default=-1)
    return children, extents


def flatten(tree: Tree) -> Graph:
    """The inverse of `build`. A tree's wrapper becomes the virtual root."""
    positions = iter(leaf_positions(tree))
    terminals: dict[int, Node] = {}
    made: list[tuple[Node, Attributes]] = []
    root = Node()
    pending: list[tuple[Tree, Node | None]] = [(tree, root if tree.wrapper is None else None)]
    while pending:
        one, parent = pending.pop()
        has = one.attributes
        node = Node(
            one.label, one.word, 0, has.name, has.edge, has.lemma, has.morphology, has.features, parent
        )
        made.append((node, has))
        root = root if parent else node
        if one.word is not None:
            terminals[next(positions)] = node
        elif has.anchor and [(child.label, child.word) for child in one.children] == [(EMPTY_TAG, _GAP)]:
            next(positions)
        else:
            pending += ((child, node) for child in reversed(one.children))
    anchored = {has.anchor: node for node, has in made if has.anchor}
    for node, has in made:
        node.secondary = [(label, anchored[parent]) for label, parent in has.secondary if parent in anchored]
    phrases = [node for node, _ in reversed(made) if node.word is None and node is not root]
    return Graph([terminals[at] for at in sorted(terminals)], phrases, root)


def have_own_names(nodes: Iterable[Node]) -> bool:
    """Whether the names from a file still tell the nodes apart, as they do unless the tree was edited."""
    names = [node.name for node in nodes]
    return all(names) and len(set(names)) == len(names)
