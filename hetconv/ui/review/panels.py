"""What the side panels show. Only the open one is computed."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable

from hetconv.errors import HetconvError
from hetconv.formats.brackets.writer import format_tree
from hetconv.trees.alignment import letter_places
from hetconv.trees.edits.whole_tree import difference
from hetconv.trees.labels import parse_label
from hetconv.trees.phrase import Bracket, Tree
from hetconv.trees.scheme import Example
from hetconv.ui.drawing.layout import lay_out
from hetconv.ui.drawing.marks import MarkKind, Marks, bracket_nodes
from hetconv.ui.drawing.svg import render_svg
from hetconv.ui.drawing.text import is_right_to_left
from hetconv.ui.review.editing import describe_arc
from hetconv.ui.review.editor import Editor, abridged
from hetconv.ui.review.vocabulary import examples_of
from hetconv.workspace.review.versions import all_versions, history, project_version

Content = dict[str, object]

_CHANGES_SHOWN = 4
_EXAMPLES = 5
_SUGGESTED_LABELS = 3
_CONTEXT_WORDS = 6
#: In an example, a daughter with more words than this is drawn as a triangle.
_LONGEST_DAUGHTER = 3
_REVISIONS = 30
_MATCH = MarkKind("match")
_DIFFERENT = MarkKind("different", "≠")


def panel_content(editor: Editor) -> Content | None:
    if editor.panel not in _PANELS:
        return None
    try:
        return {"name": editor.panel, **_PANELS[editor.panel](editor)}
    except HetconvError as error:
        return {"name": editor.panel, "problem": str(error)}


def side_drawing(tree: Tree, other: Tree) -> str:
    """The tree, with the phrases marked that the other lacks."""
    own, marks = difference(other, tree).added, Marks()
    for node, bracket in zip(bracket_nodes(tree), tree.brackets(), strict=True):
        if bracket in own:
            marks.mark_node(node, _DIFFERENT)
    return render_svg(lay_out(tree), marks=marks)


def _line(editor: Editor, bracket: Bracket) -> Content:
    return {**bracket._asdict(), "text": editor.quote(bracket.start, bracket.end)}


def _line_of(editor: Editor, bracket: Bracket, other: Tree) -> Content:
    """The other tree may have cut its words differently."""
    words = other.words()
    ours, theirs = letter_places(editor.tree.words()), letter_places(words)
    start, end = bisect_right(ours, theirs[bracket.start]) - 1, bisect_left(ours, theirs[bracket.end])
    return {
        "start": start,
        "end": end,
        "label": bracket.label,
        "text": abridged(words[bracket.start : bracket.end]),
    }


def _comparison(editor: Editor, other: Tree, own: Tree | None = None) -> Content:
    own = own or editor.tree
    added, removed, retagged = difference(own, other)
    tags = [f"{leaf.label} {leaf.attributes.lemma}".strip() for leaf in other.leaves()]
    signed = [("−", bracket) for bracket in removed] + [("+", bracket) for bracket in added]
    signed += [("+", Bracket(word, word + 1, tags[word])) for word in retagged]
    # The narrowest first: wider phrases mostly change because of them.
    signed.sort(key=lambda change: change[1].end - change[1].start)
    changes = [
        {"sign": sign, **(_line(editor, bracket) if sign == "−" else _line_of(editor, bracket, other))}
        for sign, bracket in signed[:_CHANGES_SHOWN]
    ]
    return {"current": other == own, "changes": changes, "more": len(signed) - len(changes)}


def _alternatives(editor: Editor) -> Content:
    offer = editor.alternatives()
    return {
        "entries": [
            {
                "probability": each.probability,
                "agreement": each.agreement,
                **_comparison(editor, each.tree, offer.adopted),
            }
            for each in offer.alternatives
        ]
    }


def _examples(editor: Editor) -> Content:
    scheme, focus = examples_of(editor.project), editor.focus
    if focus is None or not 0 <= focus.start < focus.end <= len(editor.version.source):
        return {"bracket": None}
    # The scheme ranks all its labels, and only those that like words really have are worth offering.
    alike = scheme.similar(editor.tree, focus._replace(label=""), 2 * _EXAMPLES)
    attested = {parse_label(example.bracket.label).without_indices for example in alike}
    labels = [label for label in scheme.suggest_labels(editor.tree, focus) if label in attested]
    return {
        "bracket": focus,
        "labels": labels[:_SUGGESTED_LABELS],
        "entries": [_example(example) for example in scheme.similar(editor.tree, focus, _EXAMPLES)],
    }


def _example(example: Example) -> Content:
    tree, (start, end, _) = example.tree, example.bracket
    words = tree.words()
    return {
        "number": example.tree_number + 1,
        "before": "… " * (start > _CONTEXT_WORDS) + " ".join(words[:start][-_CONTEXT_WORDS:]),
        "words": " ".join(words[start:end]),
        "after": " ".join(words[end:][:_CONTEXT_WORDS]) + " …" * (len(words) - end > _CONTEXT_WORDS),
        "rightToLeft": is_right_to_left(words),
        "drawing": _example_drawing(tree, example.bracket),
    }


def _example_drawing(tree: Tree, bracket: Bracket) -> str:
    """The phrase with its daughters. A short one says little by itself, so its parent is drawn."""
    nodes = list(tree.nodes())
    top = phrase = nodes[bracket_nodes(tree)[tree.brackets().index(bracket)]]
    if bracket.end - bracket.start <= _LONGEST_DAUGHTER:
        phrases = nodes if tree.wrapper is None else nodes[1:]
        top = next((node for node in phrases if any(child is phrase for child in node.children)), phrase)
    numbers = {id(node): number for number, node in enumerate(top.nodes())}
    long = [numbers[id(child)] for child in top.children if len(child.words()) > _LONGEST_DAUGHTER]
    marks = Marks()
    marks.mark_node(numbers[id(phrase)], _MATCH)
    return render_svg(lay_out(top, collapsed=long), marks=marks)


def _fixes(editor: Editor) -> Content:
    version = editor.version
    entries = [
        {
            **_line(editor, bracket._replace(label=bracket.label or "Any phrase")),
            "kind": kind,
            "command": "drop_fix",
            "fields": {"bracket": bracket},
        }
        for kind, brackets in (
            ("Required", version.constraints.required),
            ("Forbidden", version.constraints.forbidden),
        )
        for bracket in brackets
    ]
    imported = version.uncorrected
    entries += [
        {
            **Bracket(word, word + 1, "")._asdict(),
            "text": describe_arc(version.source, word),
            "kind": "Source",
            "command": "fix_source",
            "fields": {"word": word, "head": imported.heads[word], "relation": imported.relations[word]},
        }
        for word in version.corrected_words
    ]
    return {"entries": entries}


def _history(editor: Editor) -> Content:
    number = editor.version.number
    versions = [
        {
            "annotator": other.annotator,
            "status": other.status,
            "note": other.note,
            **_comparison(editor, other.tree),
        }
        for other in all_versions(editor.project, number)
        if other.annotator != editor.annotator and other.tree is not None
    ]
    revisions = [
        {
            "annotator": revision.author,
            "action": revision.action + " (from an outdated tab)" * revision.is_conflict,
            "time": revision.made_at,
            "note": revision.note if revision.action == "Flagged" else "",
        }
        for revision in history(editor.project, number, _REVISIONS)
    ]
    return {"versions": versions, "revisions": revisions}


def _exported(editor: Editor) -> Content:
    version = project_version(editor.project, editor.version.number)
    tree = version.tree or editor.tree
    return {
        "annotator": version.annotator,
        "arcs": [describe_arc(version.source, word) for word in version.corrected_words],
        "drawing": side_drawing(tree, editor.tree),
        **_comparison(editor, tree),
    }


_PANELS: dict[str, Callable[[Editor], Content]] = {
    "alternatives": _alternatives,
    "examples": _examples,
    "fixes": _fixes,
    "text": lambda editor: {"text": format_tree(editor.tree, pretty=True)},
    "history": _history,
    "exported": _exported,
}
