"""An annotator's edits of empty elements, and of the indices that tie them to phrases."""

from dataclasses import replace
from itertools import count

from hetconv.trees.edits.draft import Draft, Edit, EditRefused, Node, Run
from hetconv.trees.edits.phrases import checked_label, checked_name
from hetconv.trees.indices import split_trace
from hetconv.trees.labels import EMPTY_TAG, parse_label
from hetconv.trees.phrase import Tree


def add_empty(tree: Tree, run: Run, element: str, label: str = "", *, after: bool = False) -> Edit:
    """Put an empty element such as *T* beside the run, in a phrase of its own if there is a label."""
    draft = Draft(tree)
    parent, nodes = draft.sisters(run)
    new = Node(EMPTY_TAG, checked_name(element, "empty element"))
    if label:
        leaf, new = new, Node(checked_label(label))
        new.insert(0, [leaf])
    if parent is draft.top or (parent is draft.wrapper and len(parent.children) == 1 and nodes[0].children):
        # The top phrase has no sisters, so the element goes just inside it.
        nodes[0].insert(len(nodes[0].children) if after else 0, [new])
    else:
        parent.insert(nodes[-1].place + 1 if after else nodes[0].place, [new])
    return draft.finish([new])


def delete_empty(tree: Tree, run: Run) -> Edit:
    """Delete nodes that hold no word, and the index of an antecedent whose last trace they were.

    A trace whose antecedent goes keeps its index, so that it shows as dangling until someone sees to it.
    """
    draft = Draft(tree)
    parent, nodes = draft.sisters(run)
    if nodes[0].start != nodes[-1].end:
        raise EditRefused("Words cannot be deleted. Select an empty element.")
    gone = [inner for node in nodes for inner in node.nodes()]
    antecedents = {_coindex(node) for node in gone if node.word is None}
    indices = {index for node in gone for index in _indices(node)} - antecedents
    for node in nodes:
        node.detach()
    survivor = draft.prune(parent)
    _drop_unpaired(draft, indices)
    return draft.finish([survivor.children[0] if survivor is draft.wrapper else survivor])


def coindex(tree: Tree, one: int, other: int, *, gapping: bool = False) -> Edit:
    """Give two nodes one index. With `gapping`, the first takes it as =1 and not as -1."""
    draft = Draft(tree)
    selected, partner = draft.node(one), draft.node(other)
    first, second = _bearer(draft, selected), _bearer(draft, partner)
    if first is second:
        raise EditRefused("Choose another node to coindex it with.")
    if gapping and not selected.children:
        raise EditRefused("Only a phrase can have a gapping index.")
    used = {index for node in draft.nodes for index in _indices(node)}
    fresh = next(str(number) for number in count(1) if str(number) not in used)
    # An index that is there already ties further nodes together, and a phrase's outranks a trace's.
    own = [] if gapping else [first]
    holders = sorted((second, *own), key=lambda node: node.is_empty_element)
    index = next(filter(None, map(_coindex, holders)), fresh)
    replaced = {*_indices(first), *_indices(second), *_indices(selected)} - {index}
    _set_coindex(second, index)
    if gapping:
        selected.label = str(replace(parse_label(selected.label), gap_index=index))
    else:
        _set_coindex(first, index)
    _drop_unpaired(draft, replaced)
    return draft.finish([selected])


def remove_index(tree: Tree, run: Run) -> Edit:
    """Take the indices off the run, and off any node that is then alone with one."""
    draft = Draft(tree)
    _, nodes = draft.sisters(run)
    bearers = {*nodes, *(_bearer(draft, node) for node in nodes)}
    indices = {index for node in bearers for index in _indices(node)}
    if not indices:
        raise EditRefused("It has no index.")
    for node in bearers:
        _clear(node, indices)
    _drop_unpaired(draft, indices)
    return draft.finish(nodes)


def _bearer(draft: Draft, node: Node) -> Node:
    """Where a node's index is written. As in (NP (-NONE- *T*-1)), that of a bare trace is on the trace."""
    if node is draft.wrapper or not (node.children or node.is_empty_element):
        raise EditRefused("Only phrases and empty elements have indices.")
    only = node.children[0] if len(node.children) == 1 else node
    # A silent operator, as in (WHNP-1 (-NONE- 0)), is an antecedent and not a trace.
    is_trace = only.is_empty_element and only.word != "0" and not _coindex(node)
    return only if is_trace else node


def _coindex(node: Node) -> str:
    if node.word is None:
        return parse_label(node.label).index
    return split_trace(node.word)[1] if node.is_empty_element else ""


def _indices(node: Node) -> set[str]:
    return {_coindex(node), parse_label(node.label).gap_index if node.word is None else ""} - {""}


def _set_coindex(node: Node, index: str) -> None:
    if node.word is None:
        node.label = str(replace(parse_label(node.label), index=index))
    else:
        node.word = split_trace(node.word)[0] + (f"-{index}" if index else "")


def _clear(node: Node, indices: set[str]) -> None:
    if _coindex(node) in indices:
        _set_coindex(node, "")
    if node.word is None and (label := parse_label(node.label)).gap_index in indices:
        node.label = str(replace(label, gap_index=""))


def _drop_unpaired(draft: Draft, indices: set[str]) -> None:
    for index in indices:
        holders = [node for node in draft.top.nodes() if index in _indices(node)]
        if len(holders) == 1:
            _clear(holders[0], {index})
