"""An annotator's edits of edge labels and secondary edges."""

from hetconv.trees.attributes import SecondaryEdge
from hetconv.trees.edge_usage import NO_EDGE
from hetconv.trees.edits.draft import Draft, Edit, EditRefused, Run, Selection
from hetconv.trees.edits.phrases import checked_name
from hetconv.trees.phrase import Tree
from hetconv.trees.secondary_edges import numbered_secondary


def set_edge(tree: Tree, selection: Selection, label: str) -> Edit:
    """Label the edge from each node to its parent. NO_EDGE takes the label away."""
    draft = Draft(tree)
    nodes, label = draft.selected(selection), checked_name(label, "edge label")
    for node in nodes:
        node.annotate(edge="" if label == NO_EDGE else label)
    return draft.finish(nodes)


def add_secondary(tree: Tree, child: int, parent: int, label: str) -> Edit:
    """Give a node a second parent, or another label on the secondary edge that it has to that one."""
    draft = Draft(tree)
    (node,), phrase = draft.selected(Run(child, child)), draft.node(parent)
    label = checked_name(label, "edge label")
    if label == NO_EDGE:
        raise EditRefused("A secondary edge needs a label.")
    if phrase.word is not None or phrase is draft.wrapper:
        raise EditRefused("A secondary edge leads to a phrase.")
    if phrase is node.parent:
        raise EditRefused("That phrase is its parent already. Choose another.")
    if node in phrase.lineage():
        raise EditRefused("A secondary edge cannot lead from a phrase into itself.")
    anchor = phrase.attributes.anchor or 1 + max(each.attributes.anchor for each in draft.nodes)
    phrase.annotate(anchor=anchor)
    others = (edge for edge in node.attributes.secondary if edge.parent != anchor)
    node.annotate(secondary=(*others, SecondaryEdge(label, anchor)))
    return draft.finish([node])


def remove_secondary(tree: Tree, child: int, parent: int | None = None) -> Edit:
    """Remove a node's secondary edge to one phrase, or else all that it has."""
    draft = Draft(tree)
    node, anchor = draft.node(child), None if parent is None else draft.node(parent).attributes.anchor
    kept = tuple(edge for edge in node.attributes.secondary if anchor not in (None, edge.parent))
    if kept == node.attributes.secondary:
        raise EditRefused("It has no such secondary edge.")
    node.annotate(secondary=kept)
    return draft.finish([node])


def describe_edges(tree: Tree) -> list[str]:
    """For each of `tree.nodes()`, as in "su, also obj1 of ppart"."""
    nodes = list(tree.nodes())
    found = [node.attributes.edge or NO_EDGE for node in nodes]
    for child, parent, label in sorted(numbered_secondary(tree)):
        found[child] += f", also {label} of {nodes[parent].label}"
    return found
