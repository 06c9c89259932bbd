"""The commands that change a tree. Their keyword arguments are the fields that the browser sends."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from hetconv.errors import FormatError
from hetconv.formats.brackets.writer import parse_tree
from hetconv.trees.constraints import Constraints
from hetconv.trees.dependency import DependencyTree, find_cycle
from hetconv.trees.edits import empty_elements, phrases as edits
from hetconv.trees.edits.draft import Draft, Edit, EditRefused, Run
from hetconv.trees.edits.whole_tree import difference, replace_tree
from hetconv.trees.phrase import Bracket, Tree
from hetconv.ui.drawing.marks import bracket_nodes
from hetconv.ui.review.desk import Desk, Reply
from hetconv.workspace.review import reviews
from hetconv.workspace.review.status import Status
from hetconv.workspace.review.versions import all_versions
from hetconv.workspace.wording import counted


def wrap(desk: Desk, run: Sequence[int], label: str) -> Reply:
    return _apply(desk, edits.wrap(desk.tree, Run(*run), label), f"Wrapped {_named(desk, run)} in {label}")


def unwrap(desk: Desk, run: Sequence[int]) -> Reply:
    return _apply(desk, edits.unwrap(desk.tree, Run(*run)), f"Unwrapped {_named(desk, run)}")


def move(desk: Desk, run: Sequence[int], target: int) -> Reply:
    edit = edits.move(desk.tree, Run(*run), target)
    return _apply(desk, edit, f"Moved {_named(desk, run)} to {_named(desk, (target, target))}")


def relabel(desk: Desk, run: Sequence[int], label: str, keep_functions: bool = False) -> Reply:
    edit = edits.relabel(desk.tree, Run(*run), label, keep_functions=keep_functions)
    return _apply(desk, edit, f"Relabelled {_named(desk, run)} as {label}")


def function(desk: Desk, run: Sequence[int], label: str) -> Reply:
    edit = edits.toggle_function(desk.tree, Run(*run), label)
    return _apply(desk, edit, f"Changed the function tag {label} of {_named(desk, run)}")


def retag(desk: Desk, run: Sequence[int], label: str) -> Reply:
    return _apply(desk, edits.retag(desk.tree, Run(*run), label), f"Tagged {_named(desk, run)} as {label}")


def add_empty(desk: Desk, run: Sequence[int], element: str, label: str, after: bool) -> Reply:
    edit = empty_elements.add_empty(desk.tree, Run(*run), element, label, after=after)
    return _apply(desk, edit, f"Added {element} {'after' if after else 'before'} {_named(desk, run)}")


def delete_empty(desk: Desk, run: Sequence[int]) -> Reply:
    return _apply(desk, empty_elements.delete_empty(desk.tree, Run(*run)), f"Deleted {_named(desk, run)}")


def coindex(desk: Desk, one: int, other: int, gapping: bool) -> Reply:
    edit = empty_elements.coindex(desk.tree, one, other, gapping=gapping)
    return _apply(desk, edit, f"Coindexed {_named(desk, (one, one))} with {_named(desk, (other, other))}")


def remove_index(desk: Desk, run: Sequence[int]) -> Reply:
    edit = empty_elements.remove_index(desk.tree, Run(*run))
    return _apply(desk, edit, f"Removed the index of {_named(desk, run)}")


def replace_text(desk: Desk, text: str) -> Reply:
    try:
        tree = replace_tree(desk.tree, parse_tree(text)).tree
    except FormatError as error:
        problem = error.problems[0]
        raise EditRefused(f"Line {problem.line or 1}: {problem.message}.") from None
    reply = _swap(desk, tree, "Edited the brackets", desk.version.constraints.after_edit(desk.tree, tree))
    return replace(reply, foreseen=True)


def adopt(desk: Desk, index: int) -> Reply:
    offer = desk.alternatives()
    if not 0 <= index < len(offer.alternatives):
        raise EditRefused(f"The parser has only {counted(len(offer.alternatives), 'tree')} here.")
    tree = offer.alternatives[index].tree
    # The choice is a fix like any other, or the next redoing would take it back.
    reply = _swap(
        desk, tree, f"Adopted alternative {index + 1}", offer.constraints.after_edit(offer.tree, tree)
    )
    desk.offer = offer
    return reply


def take_version(desk: Desk, annotator: str) -> Reply:
    for version in all_versions(desk.project, desk.version.number):
        if version.annotator == annotator and version.tree is not None:
            action = f"Took the version of {annotator}"
            return _swap(desk, version.tree, action, version.constraints, version.source)
    raise EditRefused(f"{annotator} no longer has a version of this sentence.")


def require(desk: Desk, bracket: Sequence[Any]) -> Reply:
    phrase = _checked(desk, bracket)
    constraints = desk.version.constraints.requiring(phrase)
    reply = _redo(desk, f"Required {_described(desk, phrase)}", constraints)
    phrases = zip(bracket_nodes(desk.tree), desk.tree.brackets(), strict=True)
    over = {found.label: Run(number, number) for number, found in phrases if found[:2] == phrase[:2]}
    return replace(reply, select=over.get(phrase.label) or next(iter(over.values()), None))


def forbid(desk: Desk, bracket: Sequence[Any]) -> Reply:
    phrase = _checked(desk, bracket)
    # Unlabelled, or the parser would only give the same phrase another name.
    constraints = desk.version.constraints.forbidding(
        phrase if _has_twin(desk, phrase) else phrase._replace(label="")
    )
    return _redo(desk, f"Forbade {_described(desk, phrase)}", constraints)


def reparse(desk: Desk) -> Reply:
    return _redo(desk, "Redid the tree", desk.version.constraints)


def drop_fix(desk: Desk, bracket: Sequence[Any]) -> Reply:
    phrase = Bracket(*bracket)
    action = f"Dropped the fix on {_described(desk, phrase)}"
    _save(desk, action, desk.tree, desk.version.constraints.without(phrase))
    return Reply(f"{action}. The tree stays until you have it redone.")


def fix_source(desk: Desk, word: int, head: int | None = None, relation: str | None = None) -> Reply:
    """`word` counts from 0, and `head` as in CoNLL."""
    source = desk.version.source
    if not desk.has_arcs:
        raise EditRefused("These sentences have no dependency trees.")
    if not 0 <= word < len(source) or not 0 <= (head or 0) <= len(source):
        raise EditRefused("There is no such word.")
    heads, relations = [*source.heads], [*source.relations]
    heads[word] = heads[word] if head is None else head
    relations[word] = relations[word] if relation is None else edits.checked_name(relation, "relation")
    if find_cycle(heads):
        raise EditRefused(
            f"“{source.words[heads[word] - 1]}” itself depends on “{source.words[word]}”. Change that first."
        )
    source = replace(source, heads=tuple(heads), relations=tuple(relations))
    if source == desk.version.source:
        return Reply("The source has that already.")
    return _redo(desk, f"Changed the source: {describe_arc(source, word)}", desk.version.constraints, source)


def describe_arc(source: DependencyTree, word: int) -> str:
    head = source.heads[word]
    place = f"depends on “{source.words[head - 1]}”" if head else "is a root"
    return f"“{source.words[word]}” {place} ({source.relations[word]})"


def _apply(desk: Desk, edit: Edit, action: str) -> Reply:
    _save(desk, action, edit.tree, desk.version.constraints.after_edit(desk.tree, edit.tree))
    warnings = desk.vocabulary.scheme.warnings(edit.tree)
    warning = next((message for node, message in warnings if node in edit.selection), "")
    return Reply(warning, "warning", edit.selection, foreseen=True)


def _redo(desk: Desk, action: str, constraints: Constraints, source: DependencyTree | None = None) -> Reply:
    (best,) = desk.parser.trees(
        source or desk.version.source, desk.tree, constraints, 1, keep_functions=source is None
    )
    if constraints.met_by(best.tree) != constraints:
        raise EditRefused(
            "The parser has no tree that meets this and your other fixes. Edit the tree itself."
        )
    return _swap(desk, best.tree, action, constraints, source)


def _swap(
    desk: Desk, tree: Tree, action: str, constraints: Constraints, source: DependencyTree | None = None
) -> Reply:
    """Put another tree in place of the whole, and say how it differs."""
    added, removed, _ = difference(desk.tree, tree)
    _save(desk, action, tree, constraints, source)
    desk.fresh = added
    outcome = (
        f"{counted(len(added), 'phrase')} came and {len(removed)} went"
        if added or removed
        else "The phrases stay"
    )
    return Reply(f"{action}. {outcome}.")


def _save(
    desk: Desk, action: str, tree: Tree, constraints: Constraints, source: DependencyTree | None = None
) -> None:
    old = desk.version
    if (tree, constraints, source or old.source) != (desk.tree, old.constraints, old.source):
        # A flag is a question, and an edit does not answer it.
        status = Status.FLAGGED if old.status == Status.FLAGGED else Status.EDITED
        desk.show(
            reviews.save(
                desk.project, old, action, tree=tree, source=source, constraints=constraints, status=status
            )
        )


def _checked(desk: Desk, bracket: Sequence[Any]) -> Bracket:
    start, end, label = bracket
    if not 0 <= start < end <= len(desk.version.source):
        raise EditRefused("Select some words first.")
    return Bracket(start, end, label and edits.checked_label(label))


def _has_twin(desk: Desk, phrase: Bracket) -> bool:
    """Whether another phrase has the same words, or must have them."""
    others = sum(found[:2] == phrase[:2] for found in desk.tree.brackets()) > 1
    return others or phrase.end - phrase.start == len(desk.version.source)


def _described(desk: Desk, phrase: Bracket) -> str:
    return f"{phrase.label or 'a phrase'} over “{desk.quote(phrase.start, phrase.end)}”"


def _named(desk: Desk, run: Sequence[int]) -> str:
    draft = Draft(desk.tree)
    first, last = draft.node(min(run)), draft.node(max(run))
    label = f"{first.label} " if first is last and first.children else ""
    words = desk.quote(first.start, last.end)
    return f"{label}“{words}”" if words else f"an empty {label.strip() or 'element'}"
