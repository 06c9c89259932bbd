"""The commands that split a word, join words and mend a lemma. The source's arcs follow the words."""

from hetconv.trees.edits import words
from hetconv.trees.edits.draft import Edit, EditRefused
from hetconv.trees.retokenising import topmost
from hetconv.ui.review.editing import save_step
from hetconv.ui.review.editor import Editor, Reply


def split_word(editor: Editor, word: int, text: str) -> Reply:
    edit = words.split(editor.tree, word, text, editor.version.imported, editor.vocabulary.spelling)
    parts = edit.tree.words()[word : word + len(text.split())]
    return _apply(editor, edit, f"Split “{editor.quote([word])}” into “{' '.join(parts)}”")


def join_words(editor: Editor, start: int, end: int) -> Reply:
    """A single word is joined to the next, or the last part of a split word to the one before."""
    origin = dict(enumerate(leaf.attributes.source_words for leaf in editor.tree.leaves())).get
    if end == start + 1 and origin(start) and origin(start - 1) == origin(start) != origin(end):
        start -= 1
    end, version = max(end, start + 2), editor.version
    if not 0 <= start < end <= len(version.source):
        raise EditRefused("No word follows this one. Select the words to join.")
    top = topmost(version.source, start, end)
    edit = words.join(editor.tree, start, end, top, version.imported, editor.vocabulary.spelling)
    return _apply(
        editor, edit, f"Joined “{editor.quote(range(start, end))}” into “{edit.tree.words()[start]}”"
    )


def set_lemma(editor: Editor, word: int, lemma: str) -> Reply:
    edit = words.set_lemma(editor.tree, word, lemma)
    name = f"the lemma “{lemma.strip()}”" if lemma.strip() else "no lemma"
    return _apply(editor, edit, f"Gave “{editor.quote([word])}” {name}")


def _apply(editor: Editor, edit: Edit, action: str) -> Reply:
    constraints = editor.version.constraints.for_words(editor.tree.words(), edit.tree.words())
    save_step(editor, action, edit.tree, constraints.met_by(edit.tree))
    return Reply(f"{action}.", select=edit.selection, foreseen=True)
