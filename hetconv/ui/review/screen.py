"""Everything that the editor shows of a desk, as data for the browser."""

from hetconv.trees.constraints import category
from hetconv.trees.phrase import Bracket, Tree
from hetconv.ui.drawing.marks import MarkKind, Marks, bracket_nodes, review_marks
from hetconv.ui.review.colleagues import colleagues
from hetconv.ui.review.desk import Desk
from hetconv.ui.review.editing import describe_arc
from hetconv.ui.review.panels import panel_content, side_drawing
from hetconv.ui.tree_view.content import view_data
from hetconv.ui.widgets.downloads import offered_downloads
from hetconv.workspace.corpus.sentences import context, count_sentences
from hetconv.workspace.review.versions import Version, all_versions

FIXED = MarkKind("fixed", "✓", "Your fix", "The parser keeps this when it redoes the tree.")
UNUSUAL = MarkKind("unusual", "*", "Not in target", "The target never uses this label or rule.")
_NEW = MarkKind("unusual", "*", "New here", "The project's trees do not have this label or rule yet.")
_FRESH = MarkKind("fresh")


def screen(desk: Desk) -> dict[str, object]:
    version, number = desk.version, desk.version.number
    numbered = list(zip(bracket_nodes(desk.tree), desk.tree.brackets(), strict=True))
    collapsed = [node for node, bracket in numbered if bracket in desk.collapsed]
    view = view_data(desk.tree, version.source, _marks(desk, numbered), collapsed, arcs=desk.has_arcs)
    before, after = (" ".join(line.text for line in lines) for lines in context(desk.project, number))
    others = [other for other in all_versions(desk.project, number) if other.annotator != desk.annotator]
    constraints = version.constraints
    doubt = f" · doubt {version.converted.doubt:.3f}" if version.converted else ""
    return {
        "sentence": number,
        "id": version.source.sent_id,
        "count": count_sentences(desk.project),
        "version": desk.token,
        "status": version.status,
        **colleagues(desk),
        "note": version.note,
        "queue": desk.route.describe(number) + doubt,
        "context": {"before": before, "after": after},
        "view": {**view, "sentence": version.key},
        "heads": version.source.heads if desk.has_arcs else None,
        "scheme": desk.vocabulary.choices,
        "downloads": [*offered_downloads(desk.has_arcs)],
        "possible": {
            "undo": version.can_undo or desk.just_judged is not None,
            "redo": version.can_redo,
            "reopen": desk.can_reopen,
        },
        "counts": {
            "fixes": len(constraints.required) + len(constraints.forbidden) + len(version.corrected_words),
            "history": len(others),
        },
        "panel": panel_content(desk),
        "conflict": desk.conflict
        and {
            "mine": _side(desk.conflict, desk.tree),
            "theirs": _side(version, desk.conflict.tree or desk.tree),
        },
    }


def _confidence(desk: Desk) -> tuple[float, ...] | None:
    version, converted = desk.version, desk.version.converted
    if converted is None:
        return None
    brackets = desk.tree.brackets()
    known = dict(zip(map(_plain, converted.tree.brackets()), converted.confidence, strict=True))
    settled = _settled(desk)
    # Most edits leave only phrases that the converter has judged or the annotator has fixed.
    unjudged = version.source != version.imported or any(
        _plain(each) not in known for each in brackets if each not in settled
    )
    asked = desk.parser.confidence(version.source, desk.tree) if unjudged else None
    found = asked or [known.get(_plain(bracket), 1.0) for bracket in brackets]
    return tuple(1.0 if bracket in settled else each for bracket, each in zip(brackets, found, strict=True))


def _plain(bracket: Bracket) -> Bracket:
    return bracket._replace(label=category(bracket))


def _settled(desk: Desk) -> set[Bracket]:
    required = set(map(_plain, desk.version.constraints.required))
    return {
        each
        for each in desk.tree.brackets()
        if not required.isdisjoint({_plain(each), each._replace(label="")})
    }


def _marks(desk: Desk, numbered: list[tuple[int, Bracket]]) -> Marks:
    version, settled = desk.version, _settled(desk)
    marks = review_marks(desk.tree, version.source, _confidence(desk))
    for node, bracket in numbered:
        if bracket in settled:
            marks.mark_node(node, FIXED, "Your fix: the parser keeps this phrase.")
        if bracket in desk.fresh:
            marks.mark_node(node, _FRESH)
    for node, message in desk.vocabulary.scheme.warnings(desk.tree):
        marks.mark_node(node, UNUSUAL if desk.has_arcs else _NEW, message)
    for word in version.corrected_words:
        marks.mark_arc(word, FIXED, f"Your fix. As imported, {describe_arc(version.imported, word)}.")
    return marks


def _side(version: Version, other: Tree) -> dict[str, str]:
    """One of two versions to choose between."""
    summary = " · ".join(filter(None, (version.status.capitalize(), version.action, version.note)))
    return {"summary": summary, "drawing": side_drawing(version.tree or other, other)}
