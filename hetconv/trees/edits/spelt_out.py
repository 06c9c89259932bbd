"""A tree whose labels and words spell out its edges and places, so that it can be edited as brackets.

    (smain (noun/su>su#1 0=zij) (verb/hd 1=wil) (inf/vc#1 (verb/hd 2=slapen)))

After a label come `/` and its edge, `#` and a number if secondary edges lead to it, and for each secondary
edge of its own `>`, the label and that number. Where branches may cross, a word comes after its place.
"""

import re
from collections import defaultdict
from dataclasses import replace
from urllib.parse import unquote

from hetconv.trees.attributes import PLAIN, Attributes, SecondaryEdge
from hetconv.trees.crossing import word_sets
from hetconv.trees.edge_usage import NO_EDGE
from hetconv.trees.edits.draft import Draft, EditRefused
from hetconv.trees.edits.whole_tree import in_place_of
from hetconv.trees.labels import parse_label
from hetconv.trees.phrase import Tree, canonical
from hetconv.trees.words import plain_spelling

_LABEL = re.compile(r"([^/#>]*)(?:/([^/#>]+))?(?:#([1-9][0-9]{0,8}))?((?:>[^/#>]+#[1-9][0-9]{0,8})*)")
_SECONDARY = re.compile(r">([^#]+)#([0-9]+)")
_PLACED = re.compile(r"([0-9]{1,9})=(.+)", re.DOTALL)
_SIGN = re.compile(r"[/#>%()\s]")


def spelt_out(tree: Tree, *, places: bool) -> Tree:
    words = word_sets(tree)

    def make(node: Tree, children: tuple[Tree, ...]) -> Tree:
        has, own = node.attributes, words.pop()
        label = _escaped(node.label) + f"/{_escaped(has.edge)}" * bool(has.edge)
        label += f"#{has.anchor}" * bool(has.anchor)
        label += "".join(f">{_escaped(name)}#{anchor}" for name, anchor in has.secondary)
        return Tree(label, children, f"{min(own)}={node.word}" if places and node.is_word else node.word)

    return canonical(tree).fold(make)


def read_back(tree: Tree, written: Tree, *, places: bool) -> Tree:
    """The tree that `written` spells out, with the lemmas and the like of `tree`. Raises EditRefused."""
    new = written.fold(_read_label)
    _check_anchors(new)
    # Text without any places will do for a tree that does not cross.
    if places and [*map(plain_spelling, new.words())] != [*map(plain_spelling, tree.words())]:
        new = _with_places(new, len(tree.words()))
    draft = Draft(in_place_of(tree, new).tree)
    old: defaultdict[object, list[Attributes]] = defaultdict(list)
    for was in reversed(Draft(tree).nodes):
        old[was.is_word or parse_label(was.label).category, *was.words()].append(was.attributes)
    for node in draft.nodes:
        typed, twins = node.attributes, old[node.is_word or parse_label(node.label).category, *node.words()]
        node.attributes = twins.pop() if twins else PLAIN
        node.annotate(edge=typed.edge, anchor=typed.anchor, secondary=typed.secondary, place=typed.place)
    draft.header = tree.attributes.header
    return draft.finish(draft.top.children).tree


def _escaped(name: str) -> str:
    return _SIGN.sub(lambda sign: "".join(f"%{byte:02X}" for byte in sign[0].encode()), name)


def _read_label(node: Tree, children: tuple[Tree, ...]) -> Tree:
    if not (found := _LABEL.fullmatch(node.label)) or (node.is_leaf and not found[1]):
        raise EditRefused(
            f"“{node.label[:60]}” cannot be read. Write it as NP, NP/SB, VP/OC#1 or NP/SB>SB#1."
        )
    label, edge, anchor, secondary = found.groups("")
    edges = (SecondaryEdge(unquote(name), int(parent)) for name, parent in _SECONDARY.findall(secondary))
    attributes = Attributes(
        edge="" if edge == NO_EDGE else unquote(edge),
        anchor=int(anchor or 0),
        secondary=tuple(dict.fromkeys(edges)),
    )
    return Tree(unquote(label), children, node.word, attributes)


def _check_anchors(tree: Tree) -> None:
    anchors = [node.attributes.anchor for node in tree.nodes()]
    for node in tree.nodes():
        for label, anchor in node.attributes.secondary:
            if anchors.count(anchor) != 1:
                raise EditRefused(f"Exactly one phrase must have #{anchor}, for the secondary edge {label}.")
            if any(inner.attributes.anchor == anchor for inner in node.nodes()):
                raise EditRefused(f"The secondary edge {label} leads from {node.label} into itself.")


def _with_places(tree: Tree, count: int) -> Tree:
    leaves, unused = [], set(range(count))
    for leaf in tree.leaves():
        if not (found := _PLACED.fullmatch(leaf.word or "")):
            raise EditRefused(f"“{leaf.word}” needs its place in the sentence, as in 0={leaf.word}.")
        if (place := int(found[1])) not in unused:
            raise EditRefused(f"“{leaf.word}”: the places are 0 to {count - 1}, and each is used once.")
        unused.remove(place)
        leaves.append(replace(leaf, word=found[2]).with_attributes(place=place))
    if unused:
        raise EditRefused(f"The text lacks the word at place {min(unused)}. The words must stay as they are.")
    return tree.with_leaves(leaves)
