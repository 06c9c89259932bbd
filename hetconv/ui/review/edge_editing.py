"""The commands that label an edge, and add or remove a secondary one. The finisher leaves those alone."""

from hetconv.convert.finish.marks import EDGE, SECONDARY
from hetconv.trees.edits import edges
from hetconv.trees.edits.draft import Draft, Edit
from hetconv.ui.review.editing import Sent, apply_edit, named, selection
from hetconv.ui.review.editor import Editor, Reply
from hetconv.workspace.review.marks import Parts


def set_edge(editor: Editor, run: Sent, label: str) -> Reply:
    edit = edges.set_edge(editor.tree, selection(run), label)
    return _apply(editor, edit, EDGE, f"Labelled the edge of {named(editor, run)} {label.strip()}")


def add_secondary(editor: Editor, child: int, parent: int, label: str) -> Reply:
    edit = edges.add_secondary(editor.tree, child, parent, label)
    own, other = named(editor, (child, child)), named(editor, (parent, parent))
    return _apply(editor, edit, SECONDARY, f"Added a secondary edge {label.strip()} from {own} to {other}")


def remove_secondary(editor: Editor, child: int, parent: int) -> Reply:
    edit = edges.remove_secondary(editor.tree, child, parent)
    own, other = named(editor, (child, child)), named(editor, (parent, parent))
    return _apply(editor, edit, SECONDARY, f"Removed the secondary edge from {own} to {other}")


def _apply(editor: Editor, edit: Edit, kind: str, action: str) -> Reply:
    parts, draft = Parts(edit.tree), Draft(edit.tree)
    numbers = map(draft.nodes.index, draft.selected(edit.selection))
    return apply_edit(editor, edit, action, [parts.mark_at(kind, number) for number in numbers])
