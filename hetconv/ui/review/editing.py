"""The commands that change a tree. Their keyword arguments are the fields that the browser sends."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from hetconv.convert.finish.marks import Mark
from hetconv.errors import FormatError
from hetconv.formats.brackets.writer import format_tree, parse_tree
from hetconv.trees.constraints import Constraints, category
from hetconv.trees.crossing import constituents, has_gap, head_brackets, loose_words
from hetconv.trees.dependency import DependencyTree, find_cycle
from hetconv.trees.edits import empty_elements, phrases as edits
from hetconv.trees.edits.draft import Draft, Edit, EditRefused, Run, Scattered, Selection
from hetconv.trees.edits.spelt_out import read_back, spelt_out
from hetconv.trees.edits.whole_tree import difference, replace_tree
from hetconv.trees.indices import without_indices
from hetconv.trees.phrase import Bracket, Tree
from hetconv.ui.review.editor import Editor, Reply
from hetconv.ui.review.proposals import Proposal, followed, proposed, redone, remarked, renamed
from hetconv.workspace.review.marks import DECIDED, Parts, after_edit, edges_decided, with_decided
from hetconv.workspace.review.versions import all_versions
from hetconv.workspace.wording import counted

#: A selection as the browser sends it: the first and last of some sisters, or a `Scattered` as a dict.
Sent = Sequence[int] | Mapping[str, Sequence[int]]


def selection(run: Sent) -> Selection:
    return Scattered(tuple(run["nodes"])) if isinstance(run, Mapping) else Run(*run)


def wrap(editor: Editor, run: Sent, label: str) -> Reply:
    edit = edits.wrap(editor.tree, selection(run), label, crossing=editor.allows_crossing)
    return apply_edit(editor, edit, f"Wrapped {named(editor, run)} in {label}")


def unwrap(editor: Editor, run: Sent) -> Reply:
    return apply_edit(editor, edits.unwrap(editor.tree, selection(run)), f"Unwrapped {named(editor, run)}")


def move(editor: Editor, run: Sent, target: int) -> Reply:
    edit = edits.move(editor.tree, selection(run), target, crossing=editor.allows_crossing)
    is_root = target == 0 and editor.tree.wrapper is not None
    place = "the virtual root" if is_root else named(editor, (target, target))
    return apply_edit(editor, edit, f"Moved {named(editor, run)} to {place}")


def relabel(editor: Editor, run: Sent, label: str, keep_functions: bool = False) -> Reply:
    edit = edits.relabel(editor.tree, selection(run), label, keep_functions=keep_functions)
    return apply_edit(editor, edit, f"Relabelled {named(editor, run)} as {label}")


def function(editor: Editor, run: Sent, label: str) -> Reply:
    edit = edits.toggle_function(editor.tree, selection(run), label)
    return apply_edit(editor, edit, f"Changed the function tag {label} of {named(editor, run)}")


def retag(editor: Editor, run: Sent, label: str) -> Reply:
    return apply_edit(
        editor, edits.retag(editor.tree, selection(run), label), f"Tagged {named(editor, run)} as {label}"
    )


def add_empty(editor: Editor, run: Sent, element: str, label: str, after: bool) -> Reply:
    edit = empty_elements.add_empty(editor.tree, selection(run), element, label, after=after)
    return apply_edit(editor, edit, f"Added {element} {'after' if after else 'before'} {named(editor, run)}")


def delete_empty(editor: Editor, run: Sent) -> Reply:
    return apply_edit(
        editor, empty_elements.delete_empty(editor.tree, selection(run)), f"Deleted {named(editor, run)}"
    )


def coindex(editor: Editor, one: int, other: int, gapping: bool) -> Reply:
    edit = empty_elements.coindex(
        editor.tree, one, other, gapping=gapping, style=editor.vocabulary.scheme.index_style
    )
    return apply_edit(
        editor, edit, f"Coindexed {named(editor, (one, one))} with {named(editor, (other, other))}"
    )


def remove_index(editor: Editor, run: Sent) -> Reply:
    edit = empty_elements.remove_index(editor.tree, selection(run))
    return apply_edit(editor, edit, f"Removed the index of {named(editor, run)}")


def as_text(editor: Editor) -> str:
    tree = spelt_out(editor.tree, places=editor.allows_crossing) if is_spelt_out(editor) else editor.tree
    return format_tree(tree, pretty=True)


def is_spelt_out(editor: Editor) -> bool:
    """Whether plain brackets would leave something out."""
    return editor.allows_crossing or bool(editor.vocabulary.scheme.edges)


def replace_text(editor: Editor, text: str) -> Reply:
    try:
        written = parse_tree(text)
    except FormatError as error:
        problem = error.problems[0]
        raise EditRefused(f"Line {problem.line or 1}: {problem.message}.") from None
    if is_spelt_out(editor):
        tree = read_back(editor.tree, written, places=editor.allows_crossing)
    else:
        tree = replace_tree(editor.tree, written).tree
    before, after = Parts(editor.tree), Parts(tree)
    # The text is the whole tree as the annotator wants it, so the finisher changes nothing.
    typed = Proposal(tree, edges_decided(after_edit(editor.version.marks, before, after), before, after))
    constraints = editor.version.constraints.after_edit(editor.tree, tree)
    reply = _swap(editor, tree, remarked(editor, typed), "Edited the brackets", constraints)
    return replace(reply, foreseen=True)


def adopt(editor: Editor, index: int) -> Reply:
    offer = editor.alternatives()
    if not 0 <= index < len(offer.alternatives):
        raise EditRefused(f"The parser has only {counted(len(offer.alternatives), 'tree')} here.")
    tree = offer.alternatives[index].tree
    # The choice is a fix like any other, or the next redoing would take it back.
    constraints = offer.constraints.after_edit(offer.tree, tree)
    finished = redone(editor, offer.tree, tree, offer.marks)
    reply = _swap(editor, tree, finished, f"Adopted alternative {index + 1}", constraints)
    editor.offer = offer._replace(adopted=tree)
    return reply


def take_version(editor: Editor, annotator: str) -> Reply:
    for version in all_versions(editor.project, editor.version.number):
        if version.annotator == annotator and version.tree is not None:
            action = f"Took the version of {annotator}"
            taken = Proposal(version.tree, version.marks)
            return _swap(editor, version.tree, taken, action, version.constraints, version.source)
    raise EditRefused(f"{annotator} no longer has a version of this sentence.")


def require(editor: Editor, bracket: Sequence[Any]) -> Reply:
    phrase = _checked(editor, bracket)
    constraints = editor.version.constraints.requiring(phrase)
    reply = _redo(editor, f"Required {_described(editor, phrase)}", constraints)
    phrases = Parts(editor.tree).brackets.items()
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


def apply_edit(editor: Editor, edit: Edit, action: str, decided: Sequence[Mark] = ()) -> Reply:
    """`decided` is what the edit settles beyond what it plainly changes."""
    before, version = editor.tree, editor.version
    marks = with_decided(after_edit(version.marks, Parts(before), Parts(edit.tree)), decided)
    result = proposed(editor, before, edit.tree, marks)
    if edit.tree != before or decided:
        constraints = renamed(version.constraints.after_edit(before, edit.tree), edit.tree, result.tree)
        save_step(editor, action, result.tree, constraints, marks=result.marks)
        editor.proposed = result.nodes
    chosen = followed(edit.selection, edit.tree, result.tree)
    warnings = editor.vocabulary.scheme.warnings(result.tree)
    warning = next((message for node, message in warnings if node in chosen), "")
    message = f"{warning} {result.news}".strip()
    return Reply(message, "warning" if warning else "news", chosen, foreseen=not result.news)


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
    finished = redone(editor, editor.tree, best.tree, editor.version.marks, source)
    return _swap(editor, best.tree, finished, action, constraints, source)


def _swap(
    editor: Editor,
    tree: Tree,
    finished: Proposal,
    action: str,
    constraints: Constraints,
    source: DependencyTree | None = None,
) -> Reply:
    """Put another tree in place of the whole, as it is once `finished`, and say how it differs."""
    added, removed, *_ = difference(without_indices(editor.tree), without_indices(tree))
    constraints = renamed(constraints, tree, finished.tree)
    save_step(editor, action, finished.tree, constraints, source, marks=finished.marks)
    editor.fresh, editor.proposed = added, finished.nodes
    outcome = (
        f"{counted(len(added), 'phrase')} came and {len(removed)} went"
        if added or removed
        else "The phrases stay"
    )
    return Reply(f"{action}. {outcome}. {finished.news}".strip())


def save_step(
    editor: Editor,
    action: str,
    tree: Tree,
    constraints: Constraints,
    source: DependencyTree | None = None,
    *,
    marks: Sequence[Mark] | None = None,
) -> None:
    old = editor.version
    has_decided = any(mark.probability == DECIDED and mark not in old.marks for mark in marks or ())
    if has_decided or (tree, constraints, source or old.source) != (editor.tree, old.constraints, old.source):
        editor.save(action, tree=tree, source=source, constraints=constraints, marks=marks)


def _checked(editor: Editor, bracket: Sequence[Any]) -> Bracket:
    """What the parser calls the selection. The browser lists its words only if they have a gap."""
    start, end, label, *listed = bracket
    if not 0 <= start < end <= len(editor.version.source):
        raise EditRefused("Select some words first.")
    label = label and edits.checked_label(label)
    words, loose = frozenset(listed[0] if listed else range(start, end)), loose_words(editor.tree)
    phrases, brackets = editor.phrases.items(), Parts(editor.tree).brackets
    if alike := {its.label: brackets[number] for number, its in phrases if its.words == words}:
        return (alike.get(label) or next(iter(alike.values())))._replace(label=label)
    if has_gap(words, loose):
        raise EditRefused("The parser cannot be asked for words with a gap between them. Wrap them instead.")
    for number, its in phrases:
        # The parser knows a phrase with a gap by the part with its head.
        if brackets[number][:2] == (start, end) and has_gap(its.words, loose):
            raise EditRefused(
                f"These words are the main part of {its.label} “{editor.quote(its.words)}”. "
                "Select that phrase, move its other words out, or wrap these."
            )
    return Bracket(start, end, label)


def _has_twin(editor: Editor, phrase: Bracket) -> bool:
    """Whether another phrase has the same words, or must have them."""
    others = sum(found[:2] == phrase[:2] for found in head_brackets(editor.tree)) > 1
    return others or phrase.end - phrase.start == len(editor.version.source)


def words_of(editor: Editor, bracket: Bracket) -> frozenset[int]:
    """Those of the phrase that a constraint names, or of its span if the tree has no such phrase."""
    pairs = zip(head_brackets(editor.tree), constituents(editor.tree), strict=True)
    over = {category(named): phrase.words for named, phrase in pairs if named[:2] == bracket[:2]}
    return over.get(category(bracket)) or frozenset(range(bracket.start, bracket.end))


def _described(editor: Editor, phrase: Bracket) -> str:
    return f"{phrase.label or 'a phrase'} over “{editor.quote(words_of(editor, phrase))}”"


def named(editor: Editor, run: Sent) -> str:
    draft, chosen = Draft(editor.tree), selection(run)
    nodes = [draft.node(chosen.first)] if len(set(chosen)) == 1 else draft.selected(chosen)
    label = f"{nodes[0].label} " if len(nodes) == 1 and nodes[0].children else ""
    words = editor.quote(word for node in nodes for word in node.words())
    return f"{label}“{words}”" if words else f"an empty {label.strip() or 'element'}"
