"""An annotator's edits of phrases and labels. None can change the words or their order.

Each returns the new tree with what to select in it, or raises EditRefused.
"""

import re
from dataclasses import replace

from hetconv.trees.edits.draft import Draft, Edit, EditRefused, Node, Run
from hetconv.trees.labels import EMPTY_TAG, WRAPPER_LABELS, parse_label
from hetconv.trees.phrase import Tree

_LONGEST_NAME = 100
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


def wrap(tree: Tree, run: Run, label: str) -> Edit:
    """Put a new phrase over the run."""
    draft = Draft(tree)
    parent, nodes = draft.sisters(run)
    phrase = Node(checked_label(label))
    parent.insert(nodes[0].place, [phrase])
    phrase.insert(0, nodes)
    return draft.finish([phrase])


def unwrap(tree: Tree, run: Run) -> Edit:
    """Remove the run's phrases, and leave their children in their place."""
    draft = Draft(tree)
    parent, nodes = draft.sisters(run)
    if not any(node.children for node in nodes):
        raise EditRefused("Words cannot be removed. Select a phrase.")
    freed = []
    for node in nodes:
        children = [*node.children]
        freed += children or [node]
        if children:
            parent.insert(node.place, children)
            node.detach()
    return draft.finish(freed)


def move(tree: Tree, run: Run, target: int) -> Edit:
    """Give the run another parent. A phrase that is left with nothing in it goes."""
    draft = Draft(tree)
    parent, nodes = draft.sisters(run)
    phrase = draft.node(target)
    if phrase.word is not None:
        raise EditRefused("Nothing can go inside a word. Move it to a phrase.")
    if phrase is parent:
        raise EditRefused("It is in that phrase already.")
    if not set(nodes).isdisjoint(phrase.lineage()):
        raise EditRefused("A phrase cannot move into itself.")
    start, end = nodes[0].start, nodes[-1].end
    holder = next((node for node in parent.lineage() if node.parent is phrase), None)
    if holder is not None and (holder.start == start or holder.end == end):
        at_start = holder.start == start and (holder.end != end or nodes[0].place == 0)
        place = holder.place if at_start else holder.place + 1
    elif holder is None and target < min(run) and phrase.end == start:
        place = len(phrase.children)
    elif holder is None and target > max(run) and phrase.start == end:
        place = 0
    else:
        raise EditRefused("That would change the order of the words. Move it to a phrase that it touches.")
    phrase.insert(place, nodes)
    draft.prune(parent)
    return draft.finish(nodes)


def relabel(tree: Tree, run: Run, label: str, *, keep_functions: bool = False) -> Edit:
    """Rename the run's phrases. Each keeps its indices unless the label brings its own."""
    draft = Draft(tree)
    nodes = _phrases(draft, run)
    label = checked_label(label)
    for node in nodes:
        node.label = renamed(node.label, label, keep_functions)
    return draft.finish(nodes)


def renamed(label: str, wanted: str, keep_functions: bool) -> str:
    old, new = parse_label(label), parse_label(wanted)
    functions = new.functions or (old.functions if keep_functions else ())
    indexed = new if new.index or new.gap_index else old
    return str(replace(indexed, category=new.category, functions=functions))


def toggle_function(tree: Tree, run: Run, function: str) -> Edit:
    """Add a function tag to the run's phrases, or take it away if they all have it."""
    draft = Draft(tree)
    nodes = _phrases(draft, run)
    name = checked_name(function.strip().lstrip("-"), "function tag")
    if parse_label(f"X-{name}").functions != (name,):
        raise EditRefused("Give one function tag, such as SBJ. For an index, use Coindex.")
    labels = [parse_label(node.label) for node in nodes]
    remove = all(name in label.functions for label in labels)
    for node, label in zip(nodes, labels, strict=True):
        others = tuple(each for each in label.functions if each != name)
        node.label = str(replace(label, functions=others if remove else (*others, name)))
    return draft.finish(nodes)


def retag(tree: Tree, run: Run, tag: str) -> Edit:
    """Change the tag of the run's words."""
    draft = Draft(tree)
    _, nodes = draft.sisters(run)
    # Treebanks write the tag of a bracket in this way.
    tag = checked_name({"(": "-LRB-", ")": "-RRB-"}.get(tag, tag), "tag")
    if tag == EMPTY_TAG:
        raise EditRefused("A word cannot become an empty element.")
    if any(node.children or node.is_empty_element for node in nodes):
        raise EditRefused("Only words have tags. Select words alone, or phrases alone.")
    for node in nodes:
        node.label = tag
    return draft.finish(nodes)


def _phrases(draft: Draft, run: Run) -> list[Node]:
    _, nodes = draft.sisters(run)
    if not all(node.children for node in nodes):
        raise EditRefused("This is for phrases. Select a phrase, or wrap the words in one.")
    return nodes
