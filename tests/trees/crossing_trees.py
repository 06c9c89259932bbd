"""Random trees whose branches cross, and random changes to them."""

from hetconv.trees.edges import ROOT, Edges, put_together, skeleton_parents, taken_apart
from hetconv.trees.phrase import build_tree


def random_tree(chance, length=8):
    brackets, pending = [], [(0, length)]
    while pending:
        start, end = pending.pop()
        brackets.append((start, end, chance.choice(["S", "NP", "VP"])))
        cut = chance.randint(start, end)
        pending += [part for part in ((cut, end), (start, cut)) if 1 < part[1] - part[0] < end - start]
    skeleton = build_tree([f"w{at}" for at in range(length)], ["T"] * length, brackets, "")
    count = length + len(brackets)
    labels = [chance.choice(["hd", "su", "mod", ""]) for _ in range(count)]
    secondary = [(chance.randrange(length), "su", chance.randrange(length, count))]
    tree = put_together(skeleton, Edges(skeleton_parents(skeleton), labels, secondary))
    for _ in range(3):
        tree = with_a_move(tree, chance)
    return tree


def with_a_move(tree, chance):
    """One node goes to any phrase, or a word to the virtual root. No phrase is left without children."""
    skeleton, edges = taken_apart(tree)
    parents, length = list(edges.parents), len(tree.words())
    node = chance.choice([node for node, parent in enumerate(parents) if parents.count(parent) > 1])
    above = parent = chance.choice([*range(length, len(parents)), *[ROOT] * (node < length)])
    while above not in (ROOT, node):
        above = parents[above]
    if above == ROOT:
        parents[node] = parent
    return put_together(skeleton, edges._replace(parents=parents))
