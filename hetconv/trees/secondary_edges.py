"""A tree's secondary edges, by their ends' numbers in `Tree.nodes()`."""

from hetconv.trees.phrase import Tree


def numbered_secondary(tree: Tree) -> list[tuple[int, int, str]]:
    """Each child, secondary parent and label. An edge whose parent is not in this tree is left out."""
    carried = [node.attributes for node in tree.nodes()]
    numbers = {each.anchor: number for number, each in enumerate(carried) if each.anchor}
    return [
        (child, numbers[edge.parent], edge.label)
        for child, each in enumerate(carried)
        for edge in each.secondary
        if edge.parent in numbers
    ]
