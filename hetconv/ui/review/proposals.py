"""After a change to the tree, the finisher proposes again. This keeps its marks, and says what it did."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from hetconv.convert.finish.marks import EDGE, EMPTY, LINK, Mark
from hetconv.trees.constraints import Constraints, category
from hetconv.trees.crossing import has_crossing, head_brackets
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.edge_usage import NO_EDGE
from hetconv.trees.edits.draft import Run, Scattered, Selection
from hetconv.trees.edits.edges import set_edge
from hetconv.trees.indices import dangling
from hetconv.trees.phrase import Bracket, Tree
from hetconv.ui.review.editor import Editor
from hetconv.workspace.review.marks import (
    DECIDED,
    Changes,
    EdgeChanges,
    Key,
    Parts,
    carried,
    changes,
    edge_changes,
    name_of,
)

_CHANGES_TOLD = 2


class Proposal(NamedTuple):
    tree: Tree
    marks: tuple[Mark, ...]
    #: The nodes that the finisher changed or added, and a sentence about them.
    nodes: frozenset[int] = frozenset()
    news: str = ""


def proposed(
    editor: Editor, before: Tree, after: Tree, marks: Sequence[Mark], source: DependencyTree | None = None
) -> Proposal:
    """`marks` has the person's decisions, those of this change too. Give the `source` if it changes."""
    decided = tuple(mark for mark in marks if mark.probability == DECIDED)
    edited, places = Parts(after), {mark[:3] for mark in decided}
    loose = [edited.keys[number] for number in dangling(after)]
    # A link that a person made is theirs to mend, if it has lost its antecedent.
    if any(edited.mark(LINK, key)[:3] in places for key in loose):
        return Proposal(after, tuple(marks))
    # Nor may the finisher take away an empty antecedent of it.
    antecedents = (other for key, other in edited.links.items() if edited.mark(LINK, key)[:3] in places)
    needed = [edited.mark(EMPTY, key) for key in antecedents if key not in edited.labels]
    places |= {mark[:3] for mark in needed}
    answer = editor.refinished(source or editor.version.source, before, after, [*decided, *needed])
    if answer is None or dangling(answer[0]):
        return Proposal(after, tuple(marks))
    tree, new_marks = answer
    # The finisher leaves alone all of one kind at a decided place, where a neighbour may still be in doubt.
    neighbours = (mark for mark in marks if mark.probability != DECIDED and mark[:3] in places)
    kept = (*neighbours, *decided)
    if tree is after:
        return Proposal(after, (*new_marks, *kept))
    new = Parts(tree)
    changed, edges = changes(edited, new), edge_changes(edited, new)
    changed.unlinked.extend(key for key in loose if key in new.numbers and key not in new.links)
    shown = (*changed.relabelled, *changed.added, *changed.moved, *changed.linked, *changed.unlinked)
    nodes = frozenset((*map(new.numbers.__getitem__, shown), *edges.labelled, *edges.shared))
    news = _news(editor, changed, edges, edited, new)
    return Proposal(tree, (*new_marks, *carried(kept, edited, new)), nodes, news)


def redone(
    editor: Editor, before: Tree, parsed: Tree, marks: Sequence[Mark], source: DependencyTree | None = None
) -> Proposal:
    """One of the parser's trees, finished and marked. It gets the edge labels that a person chose."""
    old, new = Parts(before), Parts(parsed)
    twins = old.twins(new)
    for number, mark in old.located(marks):
        if (mark.kind, mark.probability) == (EDGE, DECIDED) and number in twins:
            node = twins[number]
            parsed = set_edge(parsed, Run(node, node), old.nodes[number].attributes.edge or NO_EDGE).tree
    proposal = proposed(editor, before, parsed, carried(marks, old, Parts(parsed)), source)
    return remarked(editor, proposal, source)


def renamed(constraints: Constraints, old: Tree, new: Tree) -> Constraints:
    """For the same phrases with other edge labels, where one with a gap may have another head."""
    if old is new or not has_crossing(new):
        return constraints
    pairs = zip(head_brackets(old), head_brackets(new), strict=True)
    spans = {(*was[:2], category(was)): now[:2] for was, now in pairs}
    required = (
        Bracket(*spans.get((*each[:2], category(each)), each[:2]), each.label)
        for each in constraints.required
    )
    return Constraints(tuple(required), constraints.met_by(new).forbidden)


def remarked(editor: Editor, proposal: Proposal, source: DependencyTree | None = None) -> Proposal:
    """With the marks of a whole new tree: the finisher takes new phrases for a person's, and marks none."""
    again = proposed(editor, proposal.tree, proposal.tree, proposal.marks, source)
    return proposal._replace(marks=again.marks)


def followed(run: Selection, old: Tree, new: Tree) -> Selection:
    """The same nodes once the finisher has been at the tree, or else the phrase around them."""
    if old is new:
        return run
    before, after = Parts(old), Parts(new)

    def twin(number: int) -> int | None:
        key = before.keys.get(number)
        return after.words.get(before.nodes[number].start) if key is None else after.numbers.get(key)

    found = [number for number in map(twin, run) if number is not None]
    if len(found) == len([*run]):
        return Run(*found) if isinstance(run, Run) else Scattered(tuple(found))
    above = (twin(before.nodes.index(node)) for node in before.nodes[run.first].lineage() if node.parent)
    first = next(filter(None, (*found, *above)), 0)
    return Run(first, first)


def described_at(editor: Editor, parts: Parts, number: int) -> str:
    key = parts.keys.get(number)
    return described(editor, parts, key) if key else f"“{parts.nodes[number].word}”"


def described(editor: Editor, parts: Parts, key: Key) -> str:
    """As in NP-SBJ “the man”, or NP *T*."""
    if key[0] < key[1]:
        return f"{name_of(parts[key])} “{editor.quote(parts[key].words(), 4)}”"
    if key in parts.elements:
        return " ".join((*parts.elements[key][:1], name_of(parts[key])))
    return f"{name_of(parts[key])} {name_of(parts[key].children[0])}"


def _news(editor: Editor, changed: Changes, edges: EdgeChanges, old: Parts, new: Parts) -> str:
    words, name = editor.tree.words(), partial(described, editor)

    def placed(parts: Parts, key: Key) -> str:
        return f"{name(parts, key)} {f'after “{words[key[0] - 1]}”' if key[0] else 'at the start'}"

    def shared(number: int) -> str:
        own = described_at(editor, new, number)
        roles = [f"{label} of {new.nodes[at].label}" for at, label in new.secondary.get(number, {}).items()]
        return f"made {own} {' and '.join(roles)} too" if roles else f"removed the secondary edge of {own}"

    told = [
        *(
            f"labelled {described_at(editor, new, number)} {new.nodes[number].attributes.edge or NO_EDGE}"
            for number in edges.labelled
        ),
        *map(shared, edges.shared),
        *(f"made {name(old, key)} {new.labels[key]}" for key in changed.relabelled),
        *(f"removed {placed(old, key)}" for key in changed.removed),
        *(f"added {placed(new, key)}" for key in changed.added),
        *(f"moved {placed(new, key)} to another phrase" for key in changed.moved),
        *(f"linked {name(new, key)} to {name(new, new.links[key])}" for key in changed.linked),
        *(f"unlinked {placed(new, key)}" for key in changed.unlinked),
    ]
    if len(told) > _CHANGES_TOLD + 1:
        told[_CHANGES_TOLD:] = [f"and made {len(told) - _CHANGES_TOLD} more changes"]
    return f"The model also {', '.join(told)}." if told else ""
