"""A simulated annotator, who knows the right tree and reaches it with the editor's own commands.

The order is that of a careful person: words, phrases, function tags, empty elements, links.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise
from typing import Any

from nltk import edit_distance

from hetconv import Tree
from hetconv.evaluate.finished import compare_finished
from hetconv.trees.alignment import letter_places
from hetconv.trees.edits import phrases
from hetconv.trees.edits.draft import Draft, Edit, EditRefused, Node, Run
from hetconv.trees.indices import links, without_indices
from hetconv.trees.labels import parse_label
from hetconv.trees.retokenising import letters
from hetconv.ui.review.commands import carry_out
from hetconv.ui.review.editor import Editor

Command = tuple[str, dict[str, Any]]
Span = tuple[int, int]
Chains = dict[Span, list[Node]]
_MOST_COMMANDS = 120
_EDITS: dict[str, Callable[..., Edit]] = {
    "wrap": phrases.wrap,
    "unwrap": phrases.unwrap,
    "move": phrases.move,
    "relabel": phrases.relabel,
}


def correct(editor: Editor, gold: Tree) -> tuple[list[str], bool]:
    """The commands given for the open sentence, and whether they made it the right tree."""
    given: list[str] = []
    while not (is_right := compare_finished(gold, editor.tree).is_finished) and len(given) < _MOST_COMMANDS:
        command = _next_command(editor.tree, gold)
        if command is None:
            break
        shown = {"sentence": editor.version.number, "version": editor.token, "panel": "", "focus": None}
        carry_out(editor, {**shown, "command": command[0], "fields": command[1]})
        if editor.token == shown["version"]:
            break
        given.append(command[0])
    return given, is_right


def _next_command(tree: Tree, gold: Tree) -> Command | None:
    if letter_places(tree.words()) != letter_places(gold.words()):
        return _mend_words(tree.words(), gold.words())
    own, right = Draft(without_indices(tree)), Draft(without_indices(gold))
    if _distance(_chains(own), _chains(right)):
        return _mend_phrases(tree, own, _chains(right))
    pairs = [*zip(_phrases(own), _phrases(right), strict=True)]
    for node, wanted in pairs:
        if node.label != wanted.label:
            return "relabel", {"run": _run(own, node), "label": wanted.label}
    return _mend_empties(own, [(_top(own), _top(right)), *pairs]) or _mend_links(tree, gold)


def _mend_words(words: Sequence[str], gold: Sequence[str]) -> Command:
    ours, theirs = letter_places(words), letter_places(gold)
    for word, (start, end) in enumerate(pairwise(ours)):
        if cuts := [place - start for place in theirs if start < place < end]:
            text = " ".join(letters(words[word])[a:b] for a, b in pairwise([0, *cuts, end - start]))
            return "split_word", {"word": word, "text": text}
    start, end = next(span for span in pairwise(map(ours.index, theirs)) if span[1] - span[0] > 1)
    return "join_words", {"start": start, "end": end}


def _top(draft: Draft) -> Node:
    return draft.wrapper or draft.top


def _phrases(draft: Draft) -> list[Node]:
    return [
        node for node in draft.nodes if node.children and node.start < node.end and node is not draft.wrapper
    ]


def _chains(draft: Draft) -> Chains:
    found: Chains = defaultdict(list)
    for node in _phrases(draft):
        found[node.start, node.end].append(node)
    return dict(found)


def _categories(chain: Sequence[Node]) -> list[str]:
    return [parse_label(node.label).category for node in chain]


def _distance(ours: Chains, theirs: Chains) -> int:
    pairs = ((_categories(ours.get(span, [])), _categories(theirs.get(span, []))) for span in ours | theirs)
    return sum(edit_distance(one, other) for one, other in pairs if one != other)


def _run(draft: Draft, first: Node, last: Node | None = None) -> Run:
    return Run(draft.nodes.index(first), draft.nodes.index(last or first))


def _runs_over(draft: Draft, start: int, end: int) -> Iterator[Run]:
    """The sisters that have just these words, from the top down."""
    for parent in (draft.top, *draft.nodes):
        inside = [node for node in parent.children if start <= node.start < node.end <= end]
        if inside and (inside[0].start, inside[-1].end) == (start, end):
            yield _run(draft, inside[0], inside[-1])


def _mend_phrases(tree: Tree, own: Draft, wanted: Chains) -> Command | None:
    """A move if one mends several phrases, and else an edit that mends the widest wrong one."""
    found = _chains(own)
    distance = _distance(found, wanted)
    wrong = [
        span
        for span in sorted(found | wanted, key=lambda span: (span[0] - span[1], span))
        if _categories(found.get(span, [])) != _categories(wanted.get(span, []))
    ]

    def gain(command: Command) -> int:
        try:
            return distance - _distance(_chains(Draft(_EDITS[command[0]](tree, **command[1]).tree)), wanted)
        except EditRefused:
            return 0

    best = max(
        _moves(own, [span for span in wrong if span in found], [*wanted.keys() & wrong]),
        key=gain,
        default=None,
    )
    if best and gain(best) > 1:
        return best
    edits = (edit for span in wrong for edit in _edits(own, span, found.get(span, []), wanted.get(span, [])))
    return next((edit for edit in edits if gain(edit) > 0), None)


def _edits(own: Draft, span: Span, found: Sequence[Node], wanted: Sequence[Node]) -> Iterator[Command]:
    for label in (node.label for node in wanted):
        yield from (("relabel", {"run": _run(own, node), "label": label}) for node in found)
        yield from (("wrap", {"run": run, "label": label}) for run in _runs_over(own, *span))
    yield from (("unwrap", {"run": _run(own, node)}) for node in found)


def _moves(own: Draft, wrong: Sequence[Span], missing: Sequence[Span]) -> Iterator[Command]:
    """What lies between the ends of a wrong phrase and a missing one may be attached wrongly."""
    between = {tuple(sorted({*one} ^ {*other})) for one in wrong for other in missing}
    for start, end in sorted(ends for ends in between if len(ends) == 2):
        touching = [node for node in _phrases(own) if {node.start, node.end} & {start, end}]
        for run in islice(_runs_over(own, start, end), 2):
            above = [node for node in own.nodes[run.first].lineage() if node.start < start and end < node.end]
            for target in (*touching, *above[:1]):
                yield "move", {"run": run, "target": own.nodes.index(target)}


def _text(node: Node) -> list[object]:
    return [(inner.label, inner.word, len(inner.children)) for inner in node.nodes()]


def _empties(phrase: Node, place: int) -> list[Node]:
    return [node for node in phrase.children if node.start == node.end == place]


def _mend_empties(own: Draft, pairs: Sequence[tuple[Node, Node]]) -> Command | None:
    gaps = [
        (node, place, _empties(node, place), _empties(right, place))
        for node, right in pairs
        for place in sorted({one.start for one in (*node.children, *right.children) if one.start == one.end})
    ]
    wrong = [gap for gap in gaps if [*map(_text, gap[2])] != [*map(_text, gap[3])]]
    for _, place, found, wanted in wrong:
        for phrase, other_place, there, lacking in wrong:
            is_astray = place == other_place and not wanted and not there and len(lacking) == 1
            if is_astray and _text(found[0]) == _text(lacking[0]) and place in (phrase.start, phrase.end):
                return "move", {"run": _run(own, found[0]), "target": own.nodes.index(phrase)}
    return _mend_gap(own, *wrong[0]) if wrong else None


def _mend_gap(own: Draft, phrase: Node, place: int, found: Sequence[Node], wanted: Sequence[Node]) -> Command:
    """A wordless phrase of several parts is made from left to right, and then wrapped."""
    needed = [_text(inner) for node in wanted for inner in node.nodes()]
    at, pending = 0, [(node, -1) for node in reversed(wanted)]
    while pending:
        goal, first = pending.pop()
        here = found[at] if at < len(found) else None
        if first >= 0:
            return "wrap", {"run": _run(own, found[first], found[at - 1]), "label": goal.label}
        if here and _text(here) == _text(goal):
            at += 1
        elif here and _shape(here) == _shape(goal):
            node, right = next(
                pair
                for pair in zip(here.nodes(), goal.nodes(), strict=True)
                if pair[0].label != pair[1].label
            )
            return "relabel", {"run": _run(own, node), "label": right.label}
        elif here and _text(here) not in needed:
            break
        elif len(_text(goal)) > 2:
            pending += [(goal, at), *((child, -1) for child in reversed(goal.children))]
        else:
            following = here or next((node for node in phrase.children if node.end > place), None)
            fields = {"element": [*goal.nodes()][-1].word, "label": goal.label if goal.children else ""}
            beside = _run(own, following or phrase.children[-1])
            return "add_empty", {"run": beside, **fields, "after": following is None}
    return "delete_empty", {"run": _run(own, found[at])}


def _shape(node: Node) -> list[object]:
    return [(inner.word, len(inner.children)) for inner in node.nodes()]


def _mend_links(tree: Tree, gold: Tree) -> Command | None:
    """For trees that differ only in their indices."""
    shift = (tree.wrapper is not None) - (gold.wrapper is not None)
    found, nodes = {*links(tree)}, [*gold.nodes()]
    wanted = {(anaphor + shift, antecedent + shift) for anaphor, antecedent in links(gold)}
    for anaphor, antecedent in sorted(wanted - found):
        label, other = (parse_label(nodes[number - shift].label) for number in (anaphor, antecedent))
        is_gap = bool(label.gap_index) and label.gap_index in (other.index, other.gap_index)
        return "coindex", {"one": anaphor, "other": antecedent, "gapping": is_gap}
    for anaphor, _ in sorted(found - wanted):
        return "remove_index", {"run": Run(anaphor, anaphor)}
    # Gold trees have a few indices without a partner, which can only be typed.
    for number, (node, right) in enumerate(
        zip([*tree.nodes()][max(shift, 0) :], nodes[max(-shift, 0) :], strict=True), max(shift, 0)
    ):
        own, label = parse_label(node.label), parse_label(right.label)
        if node.children and (bool(own.index), bool(own.gap_index)) < (
            bool(label.index),
            bool(label.gap_index),
        ):
            typed = replace(
                label,
                index=label.index and f"9{label.index}",
                gap_index=label.gap_index and f"9{label.gap_index}",
            )
            return "relabel", {"run": Run(number, number), "label": str(typed)}
    return None
