"""What the side panels show. Only the open one is computed."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from itertools import groupby

from hetconv.errors import HetconvError
from hetconv.trees.alignment import letter_places
from hetconv.trees.crossing import Constituent, constituents, word_sets
from hetconv.trees.edits.draft import standing_alone
from hetconv.trees.edits.edges import describe_edges
from hetconv.trees.edits.whole_tree import difference
from hetconv.trees.labels import parse_label
from hetconv.trees.phrase import Tree
from hetconv.trees.scheme import Example
from hetconv.ui.drawing.layout import lay_out
from hetconv.ui.drawing.marks import MarkKind, Marks, bracket_nodes
from hetconv.ui.drawing.svg import render_svg
from hetconv.ui.drawing.text import is_right_to_left
from hetconv.ui.review.context import context_panel
from hetconv.ui.review.editing import as_text, describe_arc, is_spelt_out, words_of
from hetconv.ui.review.editor import Editor
from hetconv.ui.review.vocabulary import examples_of
from hetconv.workspace.review.versions import all_versions, history, project_version
from hetconv.workspace.wording import quoted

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
    """The tree, with the phrases and edges marked that the other lacks."""
    own, marks = difference(other, tree), Marks()
    for node, phrase in zip(bracket_nodes(tree), constituents(tree), strict=True):
        if phrase in own.added:
            marks.mark_node(node, _DIFFERENT)
    for node, (words, edges) in enumerate(zip(word_sets(tree), describe_edges(tree), strict=True)):
        if (words, edges) in own.edges:
            marks.mark_node(node, _DIFFERENT)
    return render_svg(lay_out(tree), marks=marks)


def _line(editor: Editor, phrase: Constituent, tree: Tree) -> Content:
    """The phrase's `tree` may have cut its words otherwise than the one that is shown."""
    words = tree.words()
    ours, theirs = letter_places(editor.tree.words()), letter_places(words)
    spans = (
        range(bisect_right(ours, theirs[at]) - 1, bisect_left(ours, theirs[at + 1])) for at in phrase.words
    )
    shown = sorted({word for span in spans for word in span})
    return {"words": shown, "label": phrase.label, "text": quoted(words, phrase.words)}


def _comparison(editor: Editor, other: Tree, own: Tree | None = None) -> Content:
    own = own or editor.tree
    added, removed, retagged, edges = difference(own, other)
    tags = [f"{leaf.label} {leaf.attributes.lemma}".strip() for leaf in other.leaves()]
    signed = [("−", phrase) for phrase in removed] + [("+", phrase) for phrase in added]
    signed += [("+", Constituent(frozenset([word]), tags[word])) for word in retagged]
    # The narrowest first: wider phrases mostly change because of them, and so do edges.
    signed.sort(key=lambda change: len(change[1].words))
    signed += [("→", edge) for edge in edges]
    changes = [
        {"sign": sign, **_line(editor, phrase, own if sign == "−" else other)}
        for sign, phrase in signed[:_CHANGES_SHOWN]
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
    if focus is None or not focus.words or not focus.words <= set(range(len(editor.version.source))):
        return {"focus": None}
    # The scheme ranks all its labels, and only those that like words really have are worth offering.
    alike = scheme.similar(editor.tree, focus._replace(label=""), 2 * _EXAMPLES)
    attested = {parse_label(example.bracket.label).without_indices for example in alike}
    labels = [label for label in scheme.suggest_labels(editor.tree, focus) if label in attested]
    start, end = min(focus.words), max(focus.words) + 1
    return {
        # As the browser sent it.
        "focus": [start, end, focus.label, *sorted(focus.words) * (len(focus.words) < end - start)],
        "labels": labels[:_SUGGESTED_LABELS],
        "entries": [_example(example) for example in scheme.similar(editor.tree, focus, _EXAMPLES)],
    }


def _example(example: Example) -> Content:
    tree, (start, end, _) = example.tree, example.bracket
    words = tree.words()
    return {
        "number": example.tree_number + 1,
        "before": "… " * (start > _CONTEXT_WORDS) + " ".join(words[:start][-_CONTEXT_WORDS:]),
        # The phrase's own words and those in its gaps, in turn.
        "parts": [
            " ".join(words[at] for at in part)
            for _, part in groupby(range(start, end), example.words.__contains__)
        ],
        "after": " ".join(words[end:][:_CONTEXT_WORDS]) + " …" * (len(words) - end > _CONTEXT_WORDS),
        "rightToLeft": is_right_to_left(words),
        "drawing": _example_drawing(example),
    }


def _example_drawing(example: Example) -> str:
    """The phrase with its daughters. A short one says little by itself, so its parent is drawn."""
    tree, nodes = example.tree, list(example.tree.nodes())
    top = phrase = nodes[example.node]
    if len(example.words) <= _LONGEST_DAUGHTER:
        phrases = nodes if tree.wrapper is None else nodes[1:]
        top = next((node for node in phrases if any(child is phrase for child in node.children)), phrase)
    numbers = {id(node): number for number, node in enumerate(top.nodes())}
    long = [numbers[id(child)] for child in top.children if len(child.words()) > _LONGEST_DAUGHTER]
    marks = Marks()
    marks.mark_node(numbers[id(phrase)], _MATCH)
    return render_svg(lay_out(standing_alone(top), collapsed=long), marks=marks)


def _fixes(editor: Editor) -> Content:
    version = editor.version
    entries = [
        {
            **_line(
                editor, Constituent(words_of(editor, bracket), bracket.label or "Any phrase"), editor.tree
            ),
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
            "words": [word],
            "label": "",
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
    "text": lambda editor: {"text": as_text(editor), "isSpeltOut": is_spelt_out(editor)},
    "history": _history,
    "exported": _exported,
    "context": context_panel,
}
