"""Carries out the browser's requests, each once. Those that change a tree are in editing.py."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from hetconv.errors import HetconvError
from hetconv.trees.edits.draft import EditRefused
from hetconv.trees.edits.whole_tree import difference
from hetconv.trees.indices import dangling
from hetconv.trees.phrase import Bracket
from hetconv.ui.drawing.marks import bracket_nodes
from hetconv.ui.review import editing
from hetconv.ui.review.colleagues import dispute_warning
from hetconv.ui.review.desk import Desk, Reply
from hetconv.ui.widgets.downloads import DOWNLOADS, offered_downloads
from hetconv.workspace.corpus.sentences import find_sentence
from hetconv.workspace.review import reviews
from hetconv.workspace.review.versions import Version

_OUT_OF_DATE = "The tree had changed meanwhile, so your last keys were not applied. Please check it."
_LONGEST_NUMBER = 9


def carry_out(desk: Desk, request: Mapping[str, Any]) -> Reply:
    """The request is what `send` in browser/editor.js makes. A refusal changes nothing."""
    name = request["command"]
    try:
        if request["sentence"] != desk.version.number:
            desk.open(request["sentence"])
        desk.panel = request["panel"]
        desk.focus = Bracket(*request["focus"]) if request["focus"] else None
        if name not in _FOR_ANY_TREE and request["version"] != desk.token:
            return Reply(_OUT_OF_DATE, "refusal", halt=True)
        before = desk.tree
        reply = _COMMANDS[name](desk, **request["fields"])
    except reviews.StaleSave as stale:
        desk.show(stale.current)
        desk.conflict = stale.conflict
        return Reply("" if stale.conflict else str(stale), "warning", halt=True)
    except HetconvError as error:
        return Reply(str(error), "refusal", halt=not isinstance(error, EditRefused))
    if request["sentence"] == desk.version.number and name not in _FOR_ANY_TREE:
        known = dangling(before).values()
        if lost := [warning for warning in dangling(desk.tree).values() if warning not in known]:
            reply = replace(reply, message=f"{reply.message} {lost[0]}".strip(), tone="warning")
    if reply.select:
        desk.focus = dict(zip(bracket_nodes(desk.tree), desk.tree.brackets(), strict=True)).get(
            reply.select.first
        )
    return reply


def _next(desk: Desk) -> Reply:
    if (number := desk.route.advance(desk.version.number)) is None:
        return Reply("This is the end of the queue.")
    desk.open(number)
    return Reply()


def _previous(desk: Desk) -> Reply:
    if (number := desk.route.before(desk.version.number)) is None:
        return Reply("This is the start of the queue.")
    desk.open(number)
    return Reply()


def go_to(desk: Desk, text: str) -> Reply:
    """Open the sentence with this number or id."""
    text = text.strip()
    is_number = text.isdecimal() and len(text) <= _LONGEST_NUMBER
    number = int(text) if is_number else find_sentence(desk.project, text) if text else desk.version.number
    if number is None:
        raise HetconvError(f"No sentence has the number or id “{text[:60]}”.")
    desk.open(number)
    return Reply()


def _go_on(desk: Desk, judged: Version) -> Reply:
    desk.show(judged)
    at_end = _next(desk).message
    if not at_end:
        desk.just_judged = judged.number
    warning = dispute_warning(desk.project, judged)
    parts = f"Sentence {judged.number} is {judged.status}.", warning, at_end or "U takes that back."
    return Reply(" ".join(filter(None, parts)), "warning" if warning else "news")


def _reopen(desk: Desk) -> Reply:
    if not desk.can_reopen:
        return Reply("This sentence is open already.")
    desk.show(reviews.reopen(desk.project, desk.version))
    return Reply()


def _undo(desk: Desk) -> Reply:
    if desk.just_judged is not None:
        desk.open(desk.just_judged)
    if not desk.version.can_undo:
        return Reply("There is nothing to undo in this sentence.")
    return _travelled(desk, reviews.undo(desk.project, desk.version))


def _redo(desk: Desk) -> Reply:
    if not desk.version.can_redo:
        return Reply("There is nothing to redo in this sentence.")
    return _travelled(desk, reviews.redo(desk.project, desk.version))


def _travelled(desk: Desk, version: Version) -> Reply:
    before = desk.tree
    desk.show(version)
    desk.fresh = difference(before, desk.tree).added
    return Reply(version.action, foreseen=True)


def _resolve(desk: Desk, keep_mine: bool) -> Reply:
    if desk.conflict is not None:
        reviews.resolve(desk.project, desk.conflict, use_it=keep_mine)
        desk.open(desk.version.number)
    return Reply("The other version stays in the history.")


def _fold(desk: Desk, nodes: Sequence[int]) -> Reply:
    phrases = zip(bracket_nodes(desk.tree), desk.tree.brackets(), strict=True)
    desk.collapsed = {bracket for number, bracket in phrases if number in nodes}
    return Reply()


def _download(desk: Desk, kind: str) -> Reply:
    if kind not in offered_downloads(desk.has_arcs):
        raise EditRefused("Choose one of the listed files.")
    suffix, make, _ = DOWNLOADS[kind]
    return Reply(
        file={"name": f"sentence-{desk.version.number}{suffix}", "text": make(desk.tree, desk.version.source)}
    )


_FOR_ANY_TREE: dict[str, Callable[..., Reply]] = {
    "look": lambda desk: Reply(),
    "next": _next,
    "previous": _previous,
    "go_to": go_to,
}
_COMMANDS: dict[str, Callable[..., Reply]] = {
    **_FOR_ANY_TREE,
    "accept": lambda desk: _go_on(desk, reviews.accept(desk.project, desk.version)),
    "flag": lambda desk, note: _go_on(desk, reviews.flag(desk.project, desk.version, note)),
    "reject": lambda desk: _go_on(desk, reviews.reject(desk.project, desk.version)),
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
    "add_empty": editing.add_empty,
    "delete_empty": editing.delete_empty,
    "coindex": editing.coindex,
    "remove_index": editing.remove_index,
    "replace": editing.replace_text,
    "adopt": editing.adopt,
    "take_version": editing.take_version,
    "require": editing.require,
    "forbid": editing.forbid,
    "reparse": editing.reparse,
    "drop_fix": editing.drop_fix,
    "fix_source": editing.fix_source,
}
