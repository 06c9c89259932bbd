"""An annotator's edits of phrases and labels. None can change the words or their order.

Each returns the new tree with what to select in it, or raises EditRefused. Only with `crossing` may an edit
leave a gap in a phrase.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

from hetconv.trees.crossing import has_crossing
from hetconv.trees.edits.draft import Draft, Edit, EditRefused, Node, Selection
from hetconv.trees.labels import EMPTY_TAG, WRAPPER_LABELS, parse_label
from hetconv.trees.phrase import Tree
from hetconv.trees.words import is_punctuation

_LONGEST_NAME = 100
_WOULD_CROSS = "That would change the order of the words or make branches cross, and this scheme's never do."
_UNWRITABLE = re.compile(r"[()\s]")


def checked_name(text: str, kind: str) -> str:
    """A label, tag or empty element that can be written in brackets and read again."""
    name = text.strip()
    if not name:
        raise EditRefused(f"Type the {kind} first.")
    if _UNWRITABLE.search(name) or not name.isprintable():
        raise EditRefused(f"The {kind} cannot hold spaces or round brackets.")
    if len(name) > _LONGEST_NAME:
        raise EditRefused(f"The {kind} cannot be longer than {_LONGEST_NAME} characters.")
    return name


def checked_label(text: str) -> str:
    label = checked_name(text, "label")
    if label == EMPTY_TAG or parse_label(label).category in WRAPPER_LABELS:
        raise EditRefused(
            f"{label} has a meaning of its own in bracket files, so no phrase can be called that."
        )
    return label


def wrap(tree: Tree, selection: Selection, label: str, *, crossing: bool = False) -> Edit:
    """Put a new phrase over the nodes, inside the lowest one that has them all."""
    draft = Draft(tree)
    nodes = draft.selected(selection)
    # Punctuation on the virtual root must not pull the new phrase up there.
    inner = [
        node
        for node in nodes
        if not (node.parent is draft.wrapper and node.word and is_punctuation(node.word))
    ]
    first, *others = inner or nodes
    shared = set(first.lineage()).intersection(*(node.lineage() for node in others))
    holder = next(node for node in first.lineage() if node.parent in shared)
    phrase = put_over(nodes, checked_label(label), holder, None if nodes[1:] else nodes[0])
    for node in nodes:
        draft.prune(node.origin or phrase)
    return _unless_crossing(draft.finish([phrase]), crossing, "Select neighbours.")


def put_over(nodes: Sequence[Node], label: str, before: Node, head: Node | None) -> Node:
    """A new phrase over the nodes, as a sister `before` one. It has the edge label that `head` has."""
    assert before.parent is not None
    phrase = Node(label)
    if head and head.attributes.edge:
        phrase.annotate(edge=head.attributes.edge)
    before.parent.insert(before.place, [phrase])
    phrase.insert(0, nodes)
    return phrase


def dissolve(phrase: Node) -> list[Node]:
    """Leave its children in its place, and return them. Its head takes on its edges."""
    assert phrase.parent is not None
    children, has = [*phrase.children], phrase.attributes
    if (has.edge or has.secondary) and (head := head_of(children)):
        secondary = tuple(dict.fromkeys(head.attributes.secondary + has.secondary))
        head.annotate(edge=has.edge or head.attributes.edge, secondary=secondary)
    phrase.parent.insert(phrase.place, children)
    phrase.detach()
    return children


def head_of(nodes: Sequence[Node]) -> Node | None:
    heads = (node for node in nodes if node.attributes.edge.lower() == "hd")
    return nodes[0] if len(nodes) == 1 else next(heads, None)


def unwrap(tree: Tree, selection: Selection) -> Edit:
    """Remove the selected phrases, and leave their children in their place."""
    draft = Draft(tree)
    nodes = draft.selected(selection)
    if not any(node.children for node in nodes):
        raise EditRefused("Words cannot be removed. Select a phrase.")
    return draft.finish([freed for node in nodes for freed in (dissolve(node) if node.children else [node])])


def move(tree: Tree, selection: Selection, target: int, *, crossing: bool = False) -> Edit:
    """Give the nodes another parent. A phrase that is left with nothing in it goes."""
    draft = Draft(tree)
    nodes, phrase = draft.selected(selection), draft.node(target)
    if phrase.word is not None:
        raise EditRefused("Nothing can go inside a word. Move it to a phrase.")
    if not (moving := [node for node in nodes if node.parent is not phrase]):
        raise EditRefused("It is in that phrase already.")
    if not set(nodes).isdisjoint(phrase.lineage()):
        raise EditRefused("A phrase cannot move into itself.")
    advice = "Move it to a phrase that it touches."
    place = _touching_place(moving, phrase, target < draft.nodes.index(moving[0]))
    if place is None and not crossing:
        raise EditRefused(f"{_WOULD_CROSS} {advice}")
    if place is None:
        place = sum(child.start < moving[0].start for child in phrase.children)
    phrase.insert(place, moving)
    for node in moving:
        draft.prune(node.origin or phrase)
        if phrase is draft.wrapper and node.attributes.edge:
            node.annotate(edge="")
    return _unless_crossing(draft.finish(nodes), crossing, advice)


def _touching_place(nodes: Sequence[Node], phrase: Node, is_earlier: bool) -> int | None:
    """Where the nodes go among the phrase's children, if they are at its edge or at that of a child."""
    start, end = nodes[0].start, nodes[-1].end
    holder = next((node for node in nodes[0].lineage() if node.parent is phrase), None)
    if holder is None and is_earlier:
        return len(phrase.children) if phrase.end == start else None
    if holder is None:
        return 0 if phrase.start == end else None
    if holder.start == start and (holder.end != end or nodes[0].place == 0):
        return holder.place
    return holder.place + 1 if holder.end == end else None


def _unless_crossing(edit: Edit, is_allowed: bool, advice: str) -> Edit:
    if not is_allowed and has_crossing(edit.tree):
        raise EditRefused(f"{_WOULD_CROSS} {advice}")
    return edit


def relabel(tree: Tree, selection: Selection, label: str, *, keep_functions: bool = False) -> Edit:
    """Rename the selected phrases. Each keeps its indices unless the label brings its own."""
    draft = Draft(tree)
    nodes = _phrases(draft, selection)
    label = checked_label(label)
    for node in nodes:
        node.label = renamed(node.label, label, keep_functions)
    return draft.finish(nodes)


def renamed(label: str, wanted: str, keep_functions: bool) -> str:
    old, new = parse_label(label), parse_label(wanted)
    functions = new.functions or (old.functions if keep_functions else ())
    indexed = new if new.index or new.gap_index else old
    return str(replace(indexed, category=new.category, functions=functions))


def toggle_function(tree: Tree, selection: Selection, function: str) -> Edit:
    """Add a function tag to the selected phrases, or take it away if they all have it."""
    draft = Draft(tree)
    nodes = _phrases(draft, selection)
    name = checked_name(function.strip().lstrip("-"), "function tag")
    if parse_label(f"X-{name}").functions != (name,):
        raise EditRefused("Give one function tag, such as SBJ. For an index, use Coindex.")
    labels = [parse_label(node.label) for node in nodes]
    remove = all(name in label.functions for label in labels)
    for node, label in zip(nodes, labels, strict=True):
        others = tuple(each for each in label.functions if each != name)
        node.label = str(replace(label, functions=others if remove else (*others, name)))
    return draft.finish(nodes)


def retag(tree: Tree, selection: Selection, tag: str) -> Edit:
    """Change the tag of the selected words."""
    draft = Draft(tree)
    nodes = draft.selected(selection)
    # Treebanks write the tag of a bracket in this way.
    tag = checked_name({"(": "-LRB-", ")": "-RRB-"}.get(tag, tag), "tag")
    if tag == EMPTY_TAG:
        raise EditRefused("A word cannot become an empty element.")
    if any(node.children or node.is_empty_element for node in nodes):
        raise EditRefused("Only words have tags. Select words alone, or phrases alone.")
    for node in nodes:
        node.label = tag
    return draft.finish(nodes)


def _phrases(draft: Draft, selection: Selection) -> list[Node]:
    nodes = draft.selected(selection)
    if not all(node.children for node in nodes):
        raise EditRefused("This is for phrases. Select a phrase, or wrap the words in one.")
    return nodes
