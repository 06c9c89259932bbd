"""After a change to the tree, the finisher proposes again. This keeps its marks, and says what it did."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from hetconv.convert.finish.marks import EMPTY, LINK, Mark
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.edits.draft import Run
from hetconv.trees.indices import dangling
from hetconv.trees.phrase import Tree
from hetconv.ui.review.editor import Editor
from hetconv.workspace.review.marks import DECIDED, Changes, Key, Parts, changes, name_of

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
    if any((LINK, *key[:2]) in places for key in loose):
        return Proposal(after, tuple(marks))
    # Nor may the finisher take away an empty antecedent of it.
    antecedents = (other for key, other in edited.links.items() if (LINK, *key[:2]) in places)
    needed = [edited.mark(EMPTY, key) for key in antecedents if key not in edited.labels]
    places |= {mark[:3] for mark in needed}
    answer = editor.refinished(source or editor.version.source, before, after, [*decided, *needed])
    if answer is None or dangling(answer[0]):
        return Proposal(after, tuple(marks))
    tree, new_marks = answer
    # The finisher leaves alone all of one kind at a decided place, where a neighbour may still be in doubt.
    neighbours = (mark for mark in marks if mark.probability != DECIDED and mark[:3] in places)
    marks = (*new_marks, *neighbours, *decided)
    if tree is after:
        return Proposal(after, marks)
    new = Parts(tree)
    changed = changes(edited, new)
    changed.unlinked.extend(key for key in loose if key in new.numbers and key not in new.links)
    shown = (*changed.relabelled, *changed.added, *changed.moved, *changed.linked, *changed.unlinked)
    return Proposal(
        tree, marks, frozenset(map(new.numbers.__getitem__, shown)), _news(editor, changed, edited, new)
    )


def remarked(editor: Editor, proposal: Proposal, source: DependencyTree | None = None) -> Proposal:
    """With the marks of a whole new tree: the finisher takes new phrases for a person's, and marks none."""
    again = proposed(editor, proposal.tree, proposal.tree, proposal.marks, source)
    return proposal._replace(marks=again.marks)


def followed(run: Run, old: Tree, new: Tree) -> Run:
    """The same nodes once the finisher has been at the tree, or else the phrase around them."""
    if old is new:
        return run
    before, after = Parts(old), Parts(new)
    words = {
        node.start: number for number, node in enumerate(after.nodes) if node.word and node.start < node.end
    }

    def twin(number: int) -> int | None:
        key = before.keys.get(number)
        return words.get(before.nodes[number].start) if key is None else after.numbers.get(key)

    first, last = map(twin, run)
    if first is None or last is None:
        above = (twin(before.nodes.index(node)) for node in before.nodes[run.first].lineage() if node.parent)
        first = last = next(filter(None, (first, last, *above)), 0)
    return Run(first, last)


def described(editor: Editor, parts: Parts, key: Key) -> str:
    """As in NP-SBJ “the man”, or NP *T*."""
    if key[0] < key[1]:
        return f"{name_of(parts[key])} “{editor.quote(key[0], key[1], 4)}”"
    if key in parts.elements:
        return " ".join((*parts.elements[key][:1], name_of(parts[key])))
    return f"{name_of(parts[key])} {name_of(parts[key].children[0])}"


def _news(editor: Editor, changed: Changes, old: Parts, new: Parts) -> str:
    words, name = editor.tree.words(), partial(described, editor)

    def placed(parts: Parts, key: Key) -> str:
        return f"{name(parts, key)} {f'after “{words[key[0] - 1]}”' if key[0] else 'at the start'}"

    told = [
        *(f"made {name(old, key)} {new.labels[key]}" for key in changed.relabelled),
        *(f"removed {placed(old, key)}" for key in changed.removed),
        *(f"added {placed(new, key)}" for key in changed.added),
        *(f"moved {placed(new, key)} to another phrase" for key in changed.moved),
        *(f"linked {name(new, key)} to {name(new, new.links[key])}" for key in changed.linked),
        *(f"unlinked {placed(new, key)}" for key in changed.unlinked),
    ]
    if len(told) > _CHANGES_TOLD + 1:
        told[_CHANGES_TOLD:] = [f"and made {len(told) - _CHANGES_TOLD} more changes"]
    return f"The finisher also {', '.join(told)}." if told else ""
