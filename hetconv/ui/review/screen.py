"""Everything that the editor shows, as data for the browser."""

from hetconv.trees.crossing import loose_words
from hetconv.trees.labels import parse_label
from hetconv.trees.phrase import Tree
from hetconv.trees.secondary_edges import numbered_secondary
from hetconv.trees.words import is_punctuation
from hetconv.ui.drawing.marks import MarkKind, Marks, review_marks
from hetconv.ui.review.colleagues import colleagues
from hetconv.ui.review.context import neighbours
from hetconv.ui.review.doubts import draw_doubts, droppable, find_doubts, phrase_confidence, settled_phrases
from hetconv.ui.review.editing import describe_arc
from hetconv.ui.review.editor import Editor
from hetconv.ui.review.panels import panel_content, side_drawing
from hetconv.ui.tree_view.content import view_data
from hetconv.ui.widgets.downloads import offered_downloads
from hetconv.ui.widgets.orders import order_names
from hetconv.workspace.audit.sample import is_sampled
from hetconv.workspace.corpus.sentences import count_sentences
from hetconv.workspace.review.chances import percent
from hetconv.workspace.review.marks import Parts
from hetconv.workspace.review.status import ADJUDICATION
from hetconv.workspace.review.versions import Version, all_versions

FIXED = MarkKind("fixed", "✓", "Your fix", "The parser keeps this when it redoes the tree.")
UNUSUAL = MarkKind("unusual", "*", "Not in target", "The target never uses this label or rule.")
_NEW = MarkKind("unusual", "*", "New here", "The project's trees do not have this label or rule yet.")
_FRESH = MarkKind("fresh")
#: As many as the prompt shows.
_LIKELY_EDGES = 9


def screen(editor: Editor) -> dict[str, object]:
    version, number = editor.version, editor.version.number
    collapsed = [node for node, phrase in editor.phrases.items() if phrase in editor.collapsed]
    parts, confidence = Parts(editor.tree), phrase_confidence(editor)
    doubts, marks = (
        find_doubts(editor, parts, confidence),
        review_marks(editor.tree, version.source, confidence),
    )
    editor.rules.mark(editor.tree, marks)
    draw_doubts(editor, parts, doubts, marks)
    _add_marks(editor, marks)
    view = view_data(
        editor.tree,
        version.source,
        marks,
        collapsed,
        arcs=editor.kind.has_dependencies,
        outline=editor.wants_outline,
        room=editor.room,
    )
    others = [other for other in all_versions(editor.project, number) if other.annotator != editor.annotator]
    constraints = version.constraints
    return {
        "sentence": number,
        "id": version.source.sent_id,
        "count": count_sentences(editor.project),
        "version": editor.token,
        "status": version.status,
        **colleagues(editor),
        "note": version.note,
        "orders": [*order_names(editor.project).values()],
        # The bar has room for only one of the two.
        "queue": editor.cursor.describe(version) + (_audited(editor) or _outlook(editor)),
        "context": neighbours(editor),
        "view": {**view, "sentence": version.key},
        "doubts": [*droppable(parts, doubts).items()],
        "heads": version.source.heads if editor.kind.has_dependencies else None,
        "lemmas": [leaf.attributes.lemma for leaf in editor.tree.leaves()],
        "scheme": editor.vocabulary.choices,
        **_branches(editor),
        "downloads": [*offered_downloads(editor.kind)],
        "possible": {
            "undo": version.can_undo or editor.just_judged is not None,
            "redo": version.can_redo,
            "reopen": editor.can_reopen,
            "flag": editor.annotator != ADJUDICATION,
        },
        "counts": {
            "fixes": len(constraints.required) + len(constraints.forbidden) + len(version.corrected_words),
            "history": len(others),
        },
        "guidelines": editor.rules.guidance(editor.tree),
        "panel": panel_content(editor),
        "conflict": editor.conflict
        and {
            "mine": _side(editor.conflict, editor.tree),
            "theirs": _side(version, editor.conflict.tree or editor.tree),
        },
    }


def _branches(editor: Editor) -> dict[str, object]:
    """What the browser needs for crossing branches and edges, beyond what is drawn."""
    tree, words = editor.tree, editor.tree.words()
    likeliest = editor.vocabulary.scheme.edges.likeliest(tree, _LIKELY_EDGES)
    return {
        "crossing": editor.allows_crossing,
        "hasVirtualRoot": tree.wrapper is not None,
        "loosePunctuation": [word for word in loose_words(tree) if is_punctuation(words[word])],
        "likelyEdges": [*likeliest.items()],
        "secondary": numbered_secondary(tree),
    }


def _outlook(editor: Editor) -> str:
    """What the model thought of its own tree."""
    converted = editor.version.converted
    if converted is None or converted.tree != editor.tree:
        return ""
    if converted.p_finished is None:
        return f" · doubt {converted.doubt:.3f}"
    return f" · {percent(editor.chances.mended(converted.p_finished))} chance finished"


def _audited(editor: Editor) -> str:
    return " · audit sample" * is_sampled(editor.project, editor.version.key)


def _add_marks(editor: Editor, marks: Marks) -> None:
    version, settled = editor.version, settled_phrases(editor)
    for node in editor.proposed:
        marks.mark_node(node, _FRESH)
    for (node, phrase), is_settled in zip(editor.phrases.items(), settled, strict=True):
        if is_settled:
            marks.mark_node(node, FIXED, "Your fix: the parser keeps this phrase.")
        if phrase._replace(label=parse_label(phrase.label).without_indices) in editor.fresh:
            marks.mark_node(node, _FRESH)
    for node, message in editor.vocabulary.scheme.warnings(editor.tree):
        marks.mark_node(node, UNUSUAL if editor.vocabulary.is_the_targets else _NEW, message)
    for word in version.corrected_words:
        marks.mark_arc(word, FIXED, f"Your fix. As imported, {describe_arc(version.uncorrected, word)}.")


def _side(version: Version, other: Tree) -> dict[str, str]:
    """One of two versions to choose between."""
    summary = " · ".join(filter(None, (version.status.capitalize(), version.action, version.note)))
    return {"summary": summary, "drawing": side_drawing(version.tree or other, other)}
