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
from hetconv.ui.review.editor import Editor, Reply
from hetconv.workspace.review import reviews
from hetconv.workspace.review.status import Status
from hetconv.workspace.review.versions import all_versions
from hetconv.workspace.wording import counted


def wrap(editor: Editor, run: Sequence[int], label: str) -> Reply:
    return _apply(
        editor, edits.wrap(editor.tree, Run(*run), label), f"Wrapped {_named(editor, run)} in {label}"
    )


def unwrap(editor: Editor, run: Sequence[int]) -> Reply:
    return _apply(editor, edits.unwrap(editor.tree, Run(*run)), f"Unwrapped {_named(editor, run)}")


def move(editor: Editor, run: Sequence[int], target: int) -> Reply:
    edit = edits.move(editor.tree, Run(*run), target)
    return _apply(editor, edit, f"Moved {_named(editor, run)} to {_named(editor, (target, target))}")


def relabel(editor: Editor, run: Sequence[int], label: str, keep_functions: bool = False) -> Reply:
    edit = edits.relabel(editor.tree, Run(*run), label, keep_functions=keep_functions)
    return _apply(editor, edit, f"Relabelled {_named(editor, run)} as {label}")


def function(editor: Editor, run: Sequence[int], label: str) -> Reply:
    edit = edits.toggle_function(editor.tree, Run(*run), label)
    return _apply(editor, edit, f"Changed the function tag {label} of {_named(editor, run)}")


def retag(editor: Editor, run: Sequence[int], label: str) -> Reply:
    return _apply(
        editor, edits.retag(editor.tree, Run(*run), label), f"Tagged {_named(editor, run)} as {label}"
    )


def add_empty(editor: Editor, run: Sequence[int], element: str, label: str, after: bool) -> Reply:
    edit = empty_elements.add_empty(editor.tree, Run(*run), element, label, after=after)
    return _apply(editor, edit, f"Added {element} {'after' if after else 'before'} {_named(editor, run)}")


def delete_empty(editor: Editor, run: Sequence[int]) -> Reply:
    return _apply(
        editor, empty_elements.delete_empty(editor.tree, Run(*run)), f"Deleted {_named(editor, run)}"
    )


def coindex(editor: Editor, one: int, other: int, gapping: bool) -> Reply:
    edit = empty_elements.coindex(
        editor.tree, one, other, gapping=gapping, style=editor.vocabulary.scheme.index_style
    )
    return _apply(
        editor, edit, f"Coindexed {_named(editor, (one, one))} with {_named(editor, (other, other))}"
    )


def remove_index(editor: Editor, run: Sequence[int]) -> Reply:
    edit = empty_elements.remove_index(editor.tree, Run(*run))
    return _apply(editor, edit, f"Removed the index of {_named(editor, run)}")


def replace_text(editor: Editor, text: str) -> Reply:
    try:
        tree = replace_tree(editor.tree, parse_tree(text)).tree
    except FormatError as error:
        problem = error.problems[0]
        raise EditRefused(f"Line {problem.line or 1}: {problem.message}.") from None
    reply = _swap(
        editor, tree, "Edited the brackets", editor.version.constraints.after_edit(editor.tree, tree)
    )
    return replace(reply, foreseen=True)


def adopt(editor: Editor, index: int) -> Reply:
    offer = editor.alternatives()
    if not 0 <= index < len(offer.alternatives):
        raise EditRefused(f"The parser has only {counted(len(offer.alternatives), 'tree')} here.")
    tree = offer.alternatives[index].tree
    # The choice is a fix like any other, or the next redoing would take it back.
    reply = _swap(
        editor, tree, f"Adopted alternative {index + 1}", offer.constraints.after_edit(offer.tree, tree)
    )
    editor.offer = offer
    return reply


def take_version(editor: Editor, annotator: str) -> Reply:
    for version in all_versions(editor.project, editor.version.number):
        if version.annotator == annotator and version.tree is not None:
            action = f"Took the version of {annotator}"
            return _swap(editor, version.tree, action, version.constraints, version.source)
    raise EditRefused(f"{annotator} no longer has a version of this sentence.")


def require(editor: Editor, bracket: Sequence[Any]) -> Reply:
    phrase = _checked(editor, bracket)
    constraints = editor.version.constraints.requiring(phrase)
    reply = _redo(editor, f"Required {_described(editor, phrase)}", constraints)
    phrases = zip(bracket_nodes(editor.tree), editor.tree.brackets(), strict=True)
    over = {found.label: Run(number, number) for number, found in phrases if found[:2] == phrase[:2]}
    return replace(reply, select=over.get(phrase.label) or next(iter(over.values()), None))


def forbid(editor: Editor, bracket: Sequence[Any]) -> Reply:
    phrase = _checked(editor, bracket)
    # Unlabelled, or the parser would only give the same phrase another name.
    constraints = editor.version.constraints.forbidding(
        phrase if _has_twin(editor, phrase) else phrase._replace(label="")
    )
    return _redo(editor, f"Forbade {_described(editor, phrase)}", constraints)


def reparse(editor: Editor) -> Reply:
    return _redo(editor, "Redid the tree", editor.version.constraints)


def drop_fix(editor: Editor, bracket: Sequence[Any]) -> Reply:
    phrase = Bracket(*bracket)
    action = f"Dropped the fix on {_described(editor, phrase)}"
    save_step(editor, action, editor.tree, editor.version.constraints.without(phrase))
    return Reply(f"{action}. The tree stays until you have it redone.")


def fix_source(editor: Editor, word: int, head: int | None = None, relation: str | None = None) -> Reply:
    """`word` counts from 0, and `head` as in CoNLL."""
    source = editor.version.source
    if not editor.kind.has_dependencies:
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
    if source == editor.version.source:
        return Reply("The source has that already.")
    return _redo(
        editor, f"Changed the source: {describe_arc(source, word)}", editor.version.constraints, source
    )


def describe_arc(source: DependencyTree, word: int) -> str:
    head = source.heads[word]
    place = f"depends on “{source.words[head - 1]}”" if head else "is a root"
    return f"“{source.words[word]}” {place} ({source.relations[word]})"


def _apply(editor: Editor, edit: Edit, action: str) -> Reply:
    save_step(editor, action, edit.tree, editor.version.constraints.after_edit(editor.tree, edit.tree))
    warnings = editor.vocabulary.scheme.warnings(edit.tree)
    warning = next((message for node, message in warnings if node in edit.selection), "")
    return Reply(warning, "warning", edit.selection, foreseen=True)


def _redo(
    editor: Editor, action: str, constraints: Constraints, source: DependencyTree | None = None
) -> Reply:
    (best,) = editor.parser.trees(
        source or editor.version.source, editor.tree, constraints, 1, keep_functions=source is None
    )
    if constraints.met_by(best.tree) != constraints:
        raise EditRefused(
            "The parser has no tree that meets this and your other fixes. Edit the tree itself."
        )
    return _swap(editor, best.tree, action, constraints, source)


def _swap(
    editor: Editor, tree: Tree, action: str, constraints: Constraints, source: DependencyTree | None = None
) -> Reply:
    """Put another tree in place of the whole, and say how it differs."""
    added, removed, _ = difference(editor.tree, tree)
    save_step(editor, action, tree, constraints, source)
    editor.fresh = added
    outcome = (
        f"{counted(len(added), 'phrase')} came and {len(removed)} went"
        if added or removed
        else "The phrases stay"
    )
    return Reply(f"{action}. {outcome}.")


def save_step(
    editor: Editor, action: str, tree: Tree, constraints: Constraints, source: DependencyTree | None = None
) -> None:
    old = editor.version
    if (tree, constraints, source or old.source) != (editor.tree, old.constraints, old.source):
        # A flag is a question, and an edit does not answer it.
        status = Status.FLAGGED if old.status == Status.FLAGGED else Status.EDITED
        editor.show(
            reviews.save(
                editor.project, old, action, tree=tree, source=source, constraints=constraints, status=status
            )
        )


def _checked(editor: Editor, bracket: Sequence[Any]) -> Bracket:
    start, end, label = bracket
    if not 0 <= start < end <= len(editor.version.source):
        raise EditRefused("Select some words first.")
    return Bracket(start, end, label and edits.checked_label(label))


def _has_twin(editor: Editor, phrase: Bracket) -> bool:
    """Whether another phrase has the same words, or must have them."""
    others = sum(found[:2] == phrase[:2] for found in editor.tree.brackets()) > 1
    return others or phrase.end - phrase.start == len(editor.version.source)


def _described(editor: Editor, phrase: Bracket) -> str:
    return f"{phrase.label or 'a phrase'} over “{editor.quote(phrase.start, phrase.end)}”"


def _named(editor: Editor, run: Sequence[int]) -> str:
    draft = Draft(editor.tree)
    first, last = draft.node(min(run)), draft.node(max(run))
    label = f"{first.label} " if first is last and first.children else ""
    words = editor.quote(first.start, last.end)
    return f"{label}“{words}”" if words else f"an empty {label.strip() or 'element'}"
