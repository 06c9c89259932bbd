"""What is doubtful in the shown tree, and the two commands that keep or drop it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from hetconv.convert.finish.marks import EDGE, EMPTY, FUNCTIONS, LINK, SECONDARY, SURE, WORDS, Mark
from hetconv.trees.alignment import aligned
from hetconv.trees.constraints import category
from hetconv.trees.crossing import Constituent, constituents, head_brackets
from hetconv.trees.edge_usage import NO_EDGE
from hetconv.trees.edits import edges, empty_elements, phrases
from hetconv.trees.edits.draft import EditRefused, Run
from hetconv.trees.labels import parse_label
from hetconv.ui.drawing.marks import DOUBTFUL_BELOW, MarkKind, Marks, bracket_nodes
from hetconv.ui.review.editing import apply_edit, save_step
from hetconv.ui.review.editor import Editor, Reply
from hetconv.ui.review.proposals import described, described_at
from hetconv.workspace.review.marks import DECIDED, Parts, for_words, with_decided

#: Beside the kinds of `Mark`: whether there is such a phrase at all.
PHRASE = "phrase"
_BELOW = f"a probability below {SURE:.0%}"
_KINDS = {
    FUNCTIONS: MarkKind("unsure-functions", "f", "Function?", f"Its function tags have {_BELOW}."),
    EMPTY: MarkKind("unsure-empty", "e", "Empty?", f"The empty element has {_BELOW}."),
    LINK: MarkKind("unsure-link", "k", "Link?", f"Its link, or its lack of one, has {_BELOW}."),
    WORDS: MarkKind("unsure-words", "w", "Word?", f"Its split or join, or its lack of one, has {_BELOW}."),
    EDGE: MarkKind("unsure-edge", "d", "Edge?", f"The label of its edge has {_BELOW}."),
    SECONDARY: MarkKind(
        "unsure-secondary", "s", "Secondary?", f"A secondary edge, or its lack, has {_BELOW}."
    ),
}
_DROPPED = {
    PHRASE: "the phrase",
    FUNCTIONS: "its function tags",
    EMPTY: "the element",
    LINK: "the link",
    SECONDARY: "the secondary edge",
}
_INSTEAD = {
    WORDS: "The doubt is where this word ends. | splits it, and _ joins it to the next.",
    EDGE: "The doubt is about the label of its edge. D changes that.",
    SECONDARY: "The doubt is whether a secondary edge is missing. Shift+D adds one.",
}


class Doubt(NamedTuple):
    node: int
    mark: Mark
    #: False if the doubt is whether it lacks something, or is about something that cannot be dropped.
    is_there: bool


def phrase_confidence(editor: Editor) -> tuple[float, ...] | None:
    """The probability of each of `editor.tree.brackets()`."""
    version, converted = editor.version, editor.version.converted
    if converted is None:
        return None
    own, settled = [*map(_plain, constituents(editor.tree))], settled_phrases(editor)
    known = dict(zip(map(_plain, constituents(converted.tree)), converted.confidence, strict=True))
    # Most edits leave only phrases that the converter has judged or the annotator has fixed.
    unjudged = version.source != aligned(version.imported, converted.tree) or any(
        each not in known and not is_settled for each, is_settled in zip(own, settled, strict=True)
    )
    asked = editor.parser.confidence(version.source, editor.tree) if unjudged else None
    found = asked or [known.get(each, 1.0) for each in own]
    return tuple(1.0 if is_settled else each for each, is_settled in zip(found, settled, strict=True))


def settled_phrases(editor: Editor) -> list[bool]:
    """Whether each of `editor.tree.brackets()` is required."""
    required = {(*each[:2], category(each)) for each in editor.version.constraints.required}
    return [
        not required.isdisjoint({(*each[:2], category(each)), (*each[:2], "")})
        for each in head_brackets(editor.tree)
    ]


def _plain(phrase: Constituent) -> Constituent:
    return phrase._replace(label=parse_label(phrase.label).category)


def find_doubts(editor: Editor, parts: Parts, confidence: Sequence[float] | None) -> list[Doubt]:
    """The least likely first."""
    found = []
    for node, mark in parts.located(mark for mark in editor.version.marks if mark.probability != DECIDED):
        has = {
            FUNCTIONS: parse_label(mark.name).functions,
            LINK: parts.keys.get(node) in parts.links,
            EDGE: False,
            SECONDARY: node in parts.secondary,
        }
        found.append(Doubt(node, mark, bool(has.get(mark.kind, True))))
    for node, probability in zip(bracket_nodes(editor.tree), confidence or (), strict=False):
        if probability < DOUBTFUL_BELOW:
            found.append(Doubt(node, parts.mark(PHRASE, parts.keys[node], probability), True))
    return sorted([*found, *_word_doubts(editor, parts)], key=lambda doubt: doubt.mark.probability)


def _word_doubts(editor: Editor, parts: Parts) -> list[Doubt]:
    """The converter's, as long as nobody has kept the word or cut it anew."""
    if (converted := editor.version.converted) is None:
        return []
    decided = {mark[:4] for mark in editor.version.marks if mark.probability == DECIDED}
    marks = for_words(
        (one for one in converted.marks if one.kind == WORDS), converted.tree.words(), editor.tree.words()
    )
    leaves = {(node.start, node.end): number for number, node in enumerate(parts.nodes) if node.word}
    return [
        Doubt(leaves[mark[1:3]], mark, False)
        for mark in marks
        if mark[1:3] in leaves and mark[:4] not in decided
    ]


def draw_doubts(editor: Editor, parts: Parts, doubts: Sequence[Doubt], marks: Marks) -> None:
    """Those about phrases are among the `review_marks`."""
    for node, mark, is_there in doubts:
        if mark.kind == PHRASE:
            continue
        if mark.kind == WORDS:
            note = f"The probability that it is split or joined rightly is {mark.probability:.0%}."
        elif mark.kind == EDGE:
            label = parts.nodes[node].attributes.edge or NO_EDGE
            note = f"Doubtful edge label {label}: the probability is {mark.probability:.0%}."
            marks.mark_edge(node, _KINDS[EDGE], note)
        elif not is_there:
            lacking = {LINK: "a link", SECONDARY: "a secondary edge"}.get(mark.kind, "a function tag")
            note = f"It may lack {lacking}: the probability of that is {1 - mark.probability:.0%}."
        elif mark.kind == SECONDARY:
            note = f"Doubtful secondary edge: the probability is {mark.probability:.0%}."
            for parent in parts.secondary[node]:
                marks.mark_secondary(node, parent, _KINDS[SECONDARY], note)
        else:
            what = f"function tags in {mark.name}" if mark.kind == FUNCTIONS else f"empty element {mark.name}"
            if mark.kind == LINK:
                what = f"link to {described(editor, parts, parts.links[parts.keys[node]])}"
                marks.mark_link(node, _KINDS[LINK])
            note = f"Doubtful {what}: the probability is {mark.probability:.0%}."
        marks.mark_node(node, _KINDS[mark.kind], note)


def droppable(parts: Parts, doubts: Sequence[Doubt]) -> dict[int, str]:
    """For each node at which Keep does something, what Drop would take away, or ""."""
    nodes = {above for doubt in doubts for above in _selecting(parts, doubt.node)}
    return {
        node: next((_DROPPED[each.mark.kind] for each in _at(parts, doubts, node) if each.is_there), "")
        for node in nodes
    }


def keep(editor: Editor, node: int) -> Reply:
    """All that is doubtful about the node is right as it stands."""
    parts, doubts = _selected(editor, node)
    constraints, marks = editor.version.constraints, [doubt.mark for doubt in doubts]
    for doubt in doubts:
        # No redoing may take away the phrase that is kept, nor its antecedent.
        if (own := parts.keys.get(doubt.node)) is None:
            continue
        for key in (own, parts.links.get(own) if doubt.mark.kind == LINK else None):
            if key in parts.labels:
                constraints = constraints.requiring(parts.brackets[parts.numbers[key]])
    decided = with_decided(editor.version.marks, (mark for mark in marks if mark.kind != PHRASE))
    action = f"Kept {described_at(editor, parts, doubts[0].node)}"
    save_step(editor, action, editor.tree, constraints, marks=decided)
    return Reply(f"{action}.", select=Run(node, node), foreseen=True)


def drop(editor: Editor, node: int) -> Reply:
    """Take away the least likely thing about the node."""
    parts, doubts = _selected(editor, node)
    doubt = next((doubt for doubt in doubts if doubt.is_there), None)
    if doubts[0].mark.kind == WORDS or (doubt is None and doubts[0].mark.kind in _INSTEAD):
        raise EditRefused(_INSTEAD[doubts[0].mark.kind])
    if doubt is None:
        raise EditRefused("The doubt is whether something is missing. F adds a function tag, and K a link.")
    tree, run, kind = editor.tree, Run(doubt.node, doubt.node), doubt.mark.kind
    if kind == FUNCTIONS:
        edit = phrases.relabel(tree, run, parse_label(doubt.mark.name).category)
    elif kind == SECONDARY:
        edit = edges.remove_secondary(tree, doubt.node)
    else:
        remove = {PHRASE: phrases.unwrap, EMPTY: empty_elements.delete_empty}
        edit = remove.get(kind, empty_elements.remove_index)(tree, run)
    part = {
        FUNCTIONS: "the function tags of ",
        LINK: "the link of ",
        SECONDARY: "the secondary edge of ",
    }.get(kind, "")
    action = f"Dropped {part}{described_at(editor, parts, doubt.node)}"
    reply = apply_edit(editor, edit, action, [doubt.mark] if kind == SECONDARY else [])
    return replace(reply, message=f"{action}. {reply.message}".strip())


def _selected(editor: Editor, node: int) -> tuple[Parts, list[Doubt]]:
    parts = Parts(editor.tree)
    if doubts := _at(parts, find_doubts(editor, parts, phrase_confidence(editor)), node):
        return parts, doubts
    raise EditRefused("Nothing here is doubtful. Space goes to the next mark.")


def _at(parts: Parts, doubts: Sequence[Doubt], node: int) -> list[Doubt]:
    return [doubt for doubt in doubts if node in _selecting(parts, doubt.node)]


def _selecting(parts: Parts, node: int) -> tuple[int, ...]:
    """An empty element may be selected by the phrase that holds only it."""
    own = parts.nodes[node]
    is_alone = own.is_empty_element and own.parent and len(own.parent.children) == 1
    return (node, node - 1) if is_alone else (node,)
