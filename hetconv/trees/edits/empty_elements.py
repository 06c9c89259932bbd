"""An annotator's edits of empty elements, and of the indices that tie them to phrases."""

from dataclasses import replace
from itertools import count, takewhile

from hetconv.trees.edits.draft import Draft, Edit, EditRefused, Node, Selection
from hetconv.trees.edits.phrases import checked_label, checked_name
from hetconv.trees.indices import SILENT_OPERATOR, IndexStyle, links, split_trace
from hetconv.trees.labels import EMPTY_TAG, parse_label
from hetconv.trees.phrase import Tree

_PENN = IndexStyle()


def add_empty(tree: Tree, run: Selection, element: str, label: str = "", *, after: bool = False) -> Edit:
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


def delete_empty(tree: Tree, run: Selection) -> Edit:
    """Delete nodes that hold no word, and the index of an antecedent whose last trace they were.

    A trace whose antecedent goes keeps its index, so that it shows as dangling until someone sees to it.
    """
    draft = Draft(tree)
    parent, nodes = draft.sisters(run)
    if any(node.start < node.end for node in nodes):
        raise EditRefused("Words cannot be deleted. Select an empty element.")
    gone, above = [inner for node in nodes for inner in node.nodes()], list(parent.lineage())
    for node in nodes:
        node.detach()
    survivor = draft.prune(parent)
    gone += takewhile(lambda node: node is not survivor, above)
    antecedents = {_coindex(node) for link in links(tree) if (node := draft.nodes[link.antecedent]) in gone}
    indices = {index for node in gone for index in _indices(node)} - antecedents
    _drop_unpaired(draft, indices)
    return draft.finish([survivor.children[0] if survivor is draft.wrapper else survivor])


def coindex(tree: Tree, one: int, other: int, *, gapping: bool = False, style: IndexStyle = _PENN) -> Edit:
    """Give two nodes one index. With `gapping`, the first takes it as =1 and not as -1.

    A trace or a gap leaves the antecedent that it had. Two phrases with words join each other's partners.
    """
    draft = Draft(tree)
    selected = anaphor = _indexable(draft, one)
    antecedent = _indexable(draft, other)
    if _phrase_of(anaphor) is _phrase_of(antecedent):
        raise EditRefused("Choose another node to coindex it with.")
    if gapping and not anaphor.children:
        raise EditRefused("Only a phrase can have a gapping index.")
    if not gapping and _emptiness(antecedent) > _emptiness(anaphor):
        anaphor, antecedent = antecedent, anaphor
    antecedent, trace = _phrase_of(antecedent), _trace_in(anaphor)
    if not antecedent.children:
        raise EditRefused("One of the two must be a phrase.")
    used = {index for node in draft.nodes for index in _indices(node)}
    fresh = next(str(number) for number in count(1) if str(number) not in used)
    replaced = _indices(anaphor) | _indices(antecedent)
    if gapping:
        label = parse_label(antecedent.label)
        index = (label.gap_index if style.gaps_alike else label.index) or fresh
        antecedent.label = str(
            replace(label, gap_index=index) if style.gaps_alike else replace(label, index=index)
        )
        anaphor.label = str(replace(parse_label(anaphor.label), gap_index=index))
    elif trace is None:
        index = _coindex(antecedent) or _coindex(anaphor) or fresh
        _set_coindex(antecedent, index)
        _set_coindex(anaphor, index)
    else:
        index = _coindex(antecedent) or fresh
        bearer = _phrase_of(trace) if style.is_above(split_trace(trace.word or "")[0]) else trace
        replaced |= _indices(bearer) | _indices(trace)
        # What points to the trace's own phrase goes along with it.
        followers = [
            draft.nodes[link.anaphor] for link in links(tree) if draft.nodes[link.antecedent] is bearer
        ]
        _set_coindex(trace, "")
        for node in (antecedent, bearer, *map(_bearer, followers)):
            _set_coindex(node, index)
    _drop_unpaired(draft, replaced - {index})
    return draft.finish([selected])


def remove_index(tree: Tree, run: Selection) -> Edit:
    """Take the indices off the run, and off any node that is then alone with one."""
    draft = Draft(tree)
    _, nodes = draft.sisters(run)
    bearers = {*nodes, *(_bearer(_indexable(draft, draft.nodes.index(node))) for node in nodes)}
    indices = {index for node in bearers for index in _indices(node)}
    if not indices:
        raise EditRefused("It has no index.")
    for node in bearers:
        _clear(node, indices)
    _drop_unpaired(draft, indices)
    return draft.finish(nodes)


def _indexable(draft: Draft, number: int) -> Node:
    node = draft.node(number)
    if node is draft.wrapper or not (node.children or node.is_empty_element):
        raise EditRefused("Only phrases and empty elements have indices.")
    return node


def _phrase_of(node: Node) -> Node:
    """The phrase that holds only this empty element, or else the node itself."""
    is_alone = node.is_empty_element and node.parent is not None and len(node.parent.children) == 1
    return node.parent if is_alone and node.parent else node


def _trace_in(node: Node) -> Node | None:
    """The node if it is an empty element, or the trace that is all that it holds."""
    only = node.children[0] if len(node.children) == 1 else node
    return only if only.is_empty_element and (only is node or only.word != SILENT_OPERATOR) else None


def _emptiness(node: Node) -> tuple[bool, bool, int]:
    """The emptier of two nodes is the anaphor: a trace, and of two the one in no phrase, or the lower."""
    if _trace_in(node) is None:
        return False, False, 0
    return True, not _phrase_of(node).children, sum(1 for _ in _phrase_of(node).lineage())


def _bearer(node: Node) -> Node:
    """Where a node's index stands, which for a trace may be on itself or on its phrase."""
    trace = _trace_in(node)
    if trace is None or _coindex(node):
        return node
    return trace if _coindex(trace) else _phrase_of(trace)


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
