"""The sentences around the one under review, as far as its document goes."""

from hetconv.trees.phrase import Tree
from hetconv.ui.drawing.indented_svg import render_indented
from hetconv.ui.review.editor import Editor, Reply
from hetconv.workspace.corpus.sentences import context
from hetconv.workspace.exchange.originals import within_document
from hetconv.workspace.review.versions import version_of

#: How many sentences the panel lists beyond the one under review, and beyond the one whose tree it shows.
_REACH = 4
_TREE_WIDTH = 380.0


def neighbours(editor: Editor) -> dict[str, str]:
    """The text of the sentence before and of the one after, or "" where the document starts or ends."""
    number = editor.version.number
    numbers = within_document(editor.project, number, range(number - 1, number + 2))
    before, after = (
        " ".join(line.text for line in lines if line.number in numbers)
        for lines in context(editor.project, number)
    )
    return {"before": before, "after": after}


def context_panel(editor: Editor) -> dict[str, object]:
    project, number = editor.project, editor.version.number
    chosen = number - 1 if editor.neighbour is None else editor.neighbour
    wanted = range(min(number, chosen) - _REACH, max(number, chosen) + _REACH + 1)
    numbers = within_document(project, number, wanted)
    before, after = context(project, number, max(number - numbers[0], numbers[-1] - number))
    texts = {line.number: line.text for line in (*before, *after)} | {number: " ".join(editor.tree.words())}
    has_tree = chosen in numbers and chosen != number
    return {
        "entries": [{"number": each, "text": texts[each]} for each in numbers],
        "starts": numbers.start > wanted.start,
        "ends": numbers.stop < wanted.stop,
        "chosen": chosen if has_tree else None,
        "drawing": has_tree and _drawing(version_of(project, chosen, editor.annotator).tree),
    }


def _drawing(own: Tree | None) -> str | None:
    """Only ever of the annotator's own version, since a colleague's may be blind."""
    return None if own is None else render_indented(own, width=_TREE_WIDTH)


def show_neighbour(editor: Editor, number: int) -> Reply:
    editor.neighbour = number
    return Reply()
