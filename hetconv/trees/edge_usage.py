"""Which labels a treebank puts on which edges."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from hetconv.trees.labels import parse_label
from hetconv.trees.phrase import Tree

#: How an edge without a label is written.
NO_EDGE = "--"

_Context = tuple[str, ...]


class EdgeUsage:
    """It is false if the treebank labels no edges."""

    def __init__(self, trees: Sequence[Tree]) -> None:
        self._counts: defaultdict[_Context, Counter[str]] = defaultdict(Counter)
        self._secondary: defaultdict[str, Counter[str]] = defaultdict(Counter)
        if any(node.attributes.edge or node.attributes.secondary for tree in trees for node in tree.nodes()):
            for tree in trees:
                self._count(tree)
        #: The commonest first.
        self.labels = tuple(label for label, _ in self._counts[()].most_common())
        self.secondary_labels = tuple(label for label, _ in self._secondary[""].most_common())

    def __bool__(self) -> bool:
        return bool(self.labels)

    def _count(self, tree: Tree) -> None:
        anchored = {node.attributes.anchor: _name(node) for node in tree.nodes()}
        for _, parent, node in _edges(tree):
            for context in _contexts(parent, node):
                self._counts[context][node.attributes.edge or NO_EDGE] += 1
            for label, anchor in node.attributes.secondary:
                for category in {anchored.get(anchor, ""), ""}:
                    self._secondary[category][label] += 1

    def likeliest(self, tree: Tree, count: int) -> dict[int, list[str]]:
        """The best labels for the edge above each node, by its place in `Tree.nodes()`."""
        found = {}
        for number, parent, node in _edges(tree) if self else ():
            shares = dict.fromkeys(self.labels, 0.0)
            for context in _contexts(parent, node):
                # Witten-Bell: a narrower context counts for more, the more often it was seen.
                if seen := self._counts.get(context):
                    total = seen.total() + len(seen)
                    shares = {name: (seen[name] + len(seen) * was) / total for name, was in shares.items()}
            found[number] = sorted(shares, key=shares.__getitem__, reverse=True)[:count]
        return found

    def secondary_under(self, category: str) -> list[str]:
        """The labels of secondary edges, first those that lead to such a phrase."""
        seen = self._secondary.get(category, Counter())
        return sorted(self.secondary_labels, key=lambda label: -seen[label])

    def unattested(self, tree: Tree) -> dict[int, str]:
        """For each node with edges that the treebank never has, what they are."""
        found = {}
        for number, parent, node in _edges(tree) if self else ():
            label = node.attributes.edge or NO_EDGE
            seen, place = self._counts.get((_name(parent),)), _name(parent)
            if label != NO_EDGE and label not in self.labels:
                found[number] = f"the edge label {label}"
            elif seen and label not in seen:
                what = "an edge without a label" if label == NO_EDGE else f"the edge label {label}"
                found[number] = f"{what} in {place}" if place else f"{what} under the virtual root"
            elif new := _unknown((edge.label for edge in node.attributes.secondary), self.secondary_labels):
                found[number] = f"{new} on a secondary edge"
        return found


def _unknown(labels: Iterable[str], known: Sequence[str]) -> str:
    return next((label for label in labels if label not in known), "")


def _name(node: Tree) -> str:
    return (
        node.label if node.is_leaf else "" if node.wrapper is not None else parse_label(node.label).category
    )


def _edges(tree: Tree) -> Iterator[tuple[int, Tree, Tree]]:
    """Each node but the root, after its place in `Tree.nodes()` and its parent."""
    parents = [tree] * len(tree.children)
    for number, node in enumerate(tree.nodes()):
        if number:
            yield number, parents.pop(), node
            parents += [node] * len(node.children)


def _contexts(parent: Tree, node: Tree) -> tuple[_Context, ...]:
    """From the widest to the narrowest."""
    above, own = _name(parent), _name(node)
    side = "first" if node is parent.children[0] else "last" if node is parent.children[-1] else "inner"
    first = node
    while first.children:
        first = first.children[0]
    return (), (above,), (above, own), (above, own, side), (above, own, side, (first.word or "").lower())
