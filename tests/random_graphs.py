"""Seeded changes to trees with crossing branches, edge labels and secondary edges."""

from dataclasses import replace

from hetconv.trees.attributes import SecondaryEdge
from hetconv.trees.phrase import Tree, canonical


def moved(tree, rng):
    """One node goes to any phrase outside it. No phrase is left without a child."""
    nodes = list(tree.nodes())
    movable = [child for node in nodes if len(node.children) > 1 for child in node.children]
    if not movable:
        return tree
    mover = rng.choice(movable)
    inside = set(map(id, mover.nodes()))
    goal = rng.choice([node for node in nodes if node.children and id(node) not in inside])
    places = {id(leaf): at for at, leaf in enumerate(tree.leaves())}
    placed = mover.fold(lambda node, children: _placed(node, children, places))

    def make(node, children):
        kept = [new for old, new in zip(node.children, children, strict=True) if old is not mover]
        return _placed(node, kept + [placed] * (node is goal), places)

    return canonical(tree.fold(make))


def _placed(node, children, places):
    children = sorted(children, key=lambda child: child.leaves()[0].attributes.place)
    return replace(node, children=tuple(children)).with_attributes(place=places.get(id(node)))


def relinked(tree, rng, share=0.1):
    """That share of the nodes gets another edge label, and as many other secondary edges or none."""
    anchors = [node.attributes.anchor for node in tree.nodes() if node.attributes.anchor]

    def make(node, children):
        new = replace(node, children=children)
        if node is not tree and rng.random() < share:
            new = new.with_attributes(edge=rng.choice(["mod", "obj1", ""]))
        if node is not tree and rng.random() < (0.3 if node.attributes.secondary else share / 10):
            others = [anchor for anchor in anchors if anchor != node.attributes.anchor]
            parents = rng.sample(others, min(len(others), rng.randrange(2)))
            new = new.with_attributes(secondary=tuple(SecondaryEdge("su", each) for each in parents))
        return new

    return canonical(tree.fold(make))


def random_graph(rng, size):
    """Any tree over so many words, of which the commas hang on the virtual root at first."""
    words = [Tree("$,", (), ",") if at % 4 == 2 else Tree("N", (), f"w{at}") for at in range(size)]
    words = [word.with_attributes(place=at) for at, word in enumerate(words)]
    loose, rest = words[2::4], [word for word in words if word.word != ","]
    for anchor in range(1, rng.randint(2, size + 2)):
        rng.shuffle(rest)
        count = rng.randint(1, 3)
        phrase = _placed(Tree(rng.choice(["NP", "VP", "WHADVP"])), rest[:count], {})
        rest[:count] = [phrase.with_attributes(anchor=anchor)]
    tree = relinked(_placed(Tree(""), rest + loose, {}), rng, 0.9)
    return moved(tree, rng)
