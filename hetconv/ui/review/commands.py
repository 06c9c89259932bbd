"""Carries out the browser's requests, each once. Those that change a tree are in editing.py."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from hetconv.errors import HetconvError
from hetconv.trees.crossing import Constituent
from hetconv.trees.edits.draft import EditRefused
from hetconv.trees.edits.whole_tree import difference
from hetconv.trees.indices import dangling, without_indices
from hetconv.ui.review import doubts, edge_editing, editing, word_editing
from hetconv.ui.review.colleagues import dispute_warning
from hetconv.ui.review.context import show_neighbour
from hetconv.ui.review.editor import Editor, Reply
from hetconv.ui.review.learning import learning_news
from hetconv.ui.widgets.downloads import DOWNLOADS, offered_downloads
from hetconv.ui.widgets.orders import order_names
from hetconv.workspace.corpus.sentences import find_sentence
from hetconv.workspace.jobs import learn_if_due
from hetconv.workspace.review import reviews
from hetconv.workspace.review.queue import Order
from hetconv.workspace.review.versions import Version
from hetconv.workspace.runs.learning import learned_run

_OUT_OF_DATE = "The tree had changed meanwhile, so your last keys were not applied. Please check it."
_GONE = "The source was replaced, and no longer has the sentence that you had open. This is the next one."
_LONGEST_NUMBER = 9


def carry_out(editor: Editor, request: Mapping[str, Any]) -> Reply:
    """The request is what `send` in browser/editor.js makes. A refusal changes nothing."""
    name = request["command"]
    try:
        if request["sentence"] != editor.version.number:
            editor.open(request["sentence"])
        elif not editor.follow_source():
            return Reply(_GONE, "refusal", halt=True)
        editor.panel, editor.wants_outline = request["panel"], request.get("outline")
        editor.room = request.get("room")
        editor.rules.refresh()
        editor.focus = _focus(*request["focus"]) if request["focus"] else None
        if name not in _FOR_ANY_TREE and request["version"] != editor.token:
            return Reply(_OUT_OF_DATE, "refusal", halt=True)
        if name == "accept" and (errors := editor.rules.errors(editor.tree, request.get("despite", ()))):
            return Reply(halt=True, errors=errors)
        before, broken = editor.tree, editor.rules.breaches(editor.tree)
        reply = editor.own_commands.get(name, partial(_COMMANDS[name], editor))(**request["fields"])
    except reviews.StaleSave as stale:
        editor.show(stale.current)
        editor.conflict = stale.conflict
        return Reply("" if stale.conflict else str(stale), "warning", halt=True)
    except HetconvError as error:
        return Reply(str(error), "refusal", halt=not isinstance(error, EditRefused))
    if request["sentence"] == editor.version.number and name not in _FOR_ANY_TREE:
        known = dangling(before).values()
        if lost := [warning for warning in dangling(editor.tree).values() if warning not in known]:
            reply = replace(reply, message=f"{reply.message} {lost[0]}".strip(), tone="warning")
        if breach := editor.rules.news(broken, editor.tree):
            reply = replace(reply, message=f"{breach} {reply.message}".strip(), tone="warning")
    if reply.select:
        editor.focus = editor.phrases.get(reply.select.first)
    return reply


def _focus(start: int, end: int, label: str, words: Sequence[int] = ()) -> Constituent:
    """The browser lists the words only if they have a gap."""
    return Constituent(frozenset(words or range(start, end)), label)


def _next(editor: Editor, is_judged: bool = False) -> Reply:
    if (number := editor.cursor.advance(editor.version.number, is_judged)) is None:
        return Reply(editor.cursor.end_message())
    editor.open(number)
    return Reply()


def _previous(editor: Editor) -> Reply:
    if (number := editor.cursor.before(editor.version.number)) is None:
        return Reply("This is the start of the queue.")
    editor.open(number)
    return Reply()


def go_to(editor: Editor, text: str) -> Reply:
    """Open the sentence with this number or id."""
    text = text.strip()
    is_number = text.isdecimal() and len(text) <= _LONGEST_NUMBER
    number = (
        int(text) if is_number else find_sentence(editor.project, text) if text else editor.version.number
    )
    if number is None:
        raise HetconvError(f"No sentence has the number or id “{text[:60]}”.")
    editor.open(number)
    return Reply()


def _order(editor: Editor, name: str) -> Reply:
    """Document order goes on from the open sentence. The others start at their top."""
    orders = {known: order for order, known in order_names(editor.project).items()}
    if name not in orders:
        raise EditRefused("Choose one of the listed orders.")
    editor.cursor = editor.cursor.in_order(orders[name])
    if orders[name] != Order.CORPUS:
        editor.open(editor.cursor.top(editor.version.number))
    return Reply(f"{name}, from here on.")


def _go_on(editor: Editor, judged: Version) -> Reply:
    editor.show(judged)
    at_end = _next(editor, is_judged=True).message
    if not at_end:
        editor.just_judged = judged.number
    warning = dispute_warning(editor.project, judged)
    parts = f"Sentence {judged.number} is {judged.status}.", warning, at_end or "U takes that back."
    return Reply(" ".join(filter(None, (*parts, _learn(editor)))), "warning" if warning else "news")


def _learn(editor: Editor) -> str:
    """Start learning if it is due, and tell of a model that has come since the last verdict."""
    learn_if_due(editor.project.whole)
    known, editor.learned = editor.learned, learned_run(editor.project)
    return "" if editor.learned in (None, known) else learning_news(editor.project)


def _reopen(editor: Editor) -> Reply:
    if not editor.can_reopen:
        return Reply("This sentence is open already.")
    editor.show(reviews.reopen(editor.project, editor.version))
    return Reply()


def _undo(editor: Editor) -> Reply:
    if editor.just_judged is not None:
        editor.open(editor.just_judged)
    if not editor.version.can_undo:
        return Reply("There is nothing to undo in this sentence.")
    return _travelled(editor, reviews.undo(editor.project, editor.version))


def _redo(editor: Editor) -> Reply:
    if not editor.version.can_redo:
        return Reply("There is nothing to redo in this sentence.")
    return _travelled(editor, reviews.redo(editor.project, editor.version))


def _travelled(editor: Editor, version: Version) -> Reply:
    before = editor.tree
    editor.show(version)
    editor.fresh = difference(without_indices(before), without_indices(editor.tree)).added
    return Reply(version.action, foreseen=True)


def _resolve(editor: Editor, keep_mine: bool) -> Reply:
    if editor.conflict is not None:
        reviews.resolve(editor.project, editor.conflict, use_it=keep_mine)
        editor.open(editor.version.number)
    return Reply("The other version stays in the history.")


def _fold(editor: Editor, nodes: Sequence[int]) -> Reply:
    editor.collapsed = {phrase for number, phrase in editor.phrases.items() if number in nodes}
    return Reply()


def _download(editor: Editor, kind: str) -> Reply:
    if kind not in offered_downloads(editor.kind):
        raise EditRefused("Choose one of the listed files.")
    suffix, make, _ = DOWNLOADS[kind]
    return Reply(
        file={
            "name": f"sentence-{editor.version.number}{suffix}",
            "text": make(editor.tree, editor.version.source),
        }
    )


_FOR_ANY_TREE: dict[str, Callable[..., Reply]] = {
    "look": lambda editor: Reply(),
    "next": _next,
    "previous": _previous,
    "go_to": go_to,
    "show_neighbour": show_neighbour,
    "order": _order,
}
_COMMANDS: dict[str, Callable[..., Reply]] = {
    **_FOR_ANY_TREE,
    "accept": lambda editor: _go_on(editor, reviews.accept(editor.project, editor.version)),
    "flag": lambda editor, note: _go_on(editor, reviews.flag(editor.project, editor.version, note)),
    "reject": lambda editor: _go_on(editor, reviews.reject(editor.project, editor.version)),
    "reopen": _reopen,
    "undo": _undo,
    "redo": _redo,
    "resolve": _resolve,
    "fold": _fold,
    "download": _download,
    "wrap": editing.wrap,
    "unwrap": editing.unwrap,
    "move": editing.move,
    "relabel": editing.relabel,
    "function": editing.function,
    "retag": editing.retag,
    "set_edge": edge_editing.set_edge,
    "add_secondary": edge_editing.add_secondary,
    "remove_secondary": edge_editing.remove_secondary,
    "add_empty": editing.add_empty,
    "delete_empty": editing.delete_empty,
    "coindex": editing.coindex,
    "remove_index": editing.remove_index,
    "keep": doubts.keep,
    "drop": doubts.drop,
    "split_word": word_editing.split_word,
    "join_words": word_editing.join_words,
    "set_lemma": word_editing.set_lemma,
    "replace": editing.replace_text,
    "adopt": editing.adopt,
    "take_version": editing.take_version,
    "require": editing.require,
    "forbid": editing.forbid,
    "reparse": editing.reparse,
    "drop_fix": editing.drop_fix,
    "fix_source": editing.fix_source,
}
