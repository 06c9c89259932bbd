"""Matches as lines with their context, a page at a time. One is chosen, and any may be unticked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

import streamlit as st

from hetconv.trees.crossing import loose_words, word_sets
from hetconv.trees.phrase import Tree
from hetconv.ui.drawing.text import is_right_to_left
from hetconv.ui.shell.navigation import go_to
from hetconv.ui.shell.session import review_url
from hetconv.ui.tree_view.content import read_assets
from hetconv.ui.widgets.statuses import STATUS_NAMES
from hetconv.workspace.review.status import Status
from hetconv.workspace.store.project import Project
from hetconv.workspace.tree_search.findings import Match
from hetconv.workspace.tree_search.scopes import Scope, read_tree

PAGE_ROWS = 50
_CONTEXT_WORDS = 25
_MATCH_WORDS = 8

_mount = st.components.v2.component(
    "hetconv_concordance",
    css=read_assets(__package__, "concordance.css"),
    js=read_assets(__package__, "concordance.js"),
)


@dataclass
class Browsing:
    """Where someone is in a list of matches, which are named by their places in it."""

    chosen: int = 0
    unticked: set[int] = field(default_factory=set)
    #: Goes up when the server changes what the browser's list holds.
    round: int = 0

    @property
    def first(self) -> int:
        return self.chosen - self.chosen % PAGE_ROWS

    def go(self, chosen: int) -> None:
        self.chosen = chosen

    def untick_only(self, places: range) -> None:
        self.unticked = set(places)
        self.round += 1


class Line(NamedTuple):
    match: Match
    #: None if it is no longer the tree that was searched.
    tree: Tree | None
    words: tuple[str, ...]
    note: str


def pager(browsing: Browsing, total: int, key: str) -> None:
    first = browsing.first
    if total > PAGE_ROWS:
        st.caption(f"{first + 1:,} to {min(first + PAGE_ROWS, total):,}", width="content")
        for name, goal in (("Previous", first - PAGE_ROWS), ("Next", first + PAGE_ROWS)):
            is_there = 0 <= goal < total
            st.button(name, f"{key}_{name}", on_click=browsing.go, args=(goal,), disabled=not is_there)


def concordance(
    project: Project,
    matches: Sequence[Match],
    browsing: Browsing,
    *,
    key: str,
    name: str,
    short: bool = False,
    locked: Mapping[int, str] | None = None,
) -> Line:
    """Returns the chosen line. `name` changes with the list.

    With `locked`, which says for some sentences why they cannot be changed, the other lines have tick boxes.
    """
    first = browsing.first
    lines = _lines(project, matches[first : first + PAGE_ROWS])
    reasons = [(locked or {}).get(line.match.number, "") for line in lines]
    marks = [(at, reason) for at, reason in enumerate(reasons) if reason]
    token = f"{name} {first} {browsing.round} {locked is None} {marks}"
    rows = [
        {"id": at, "ticked": at not in browsing.unticked, **_row(line, reason)}
        for at, (line, reason) in enumerate(zip(lines, reasons, strict=True), first)
    ]

    def take_picks() -> None:
        picks = st.session_state[key].get("picks")
        if picks and picks["token"] == token:
            browsing.chosen = picks["chosen"]
            for at, is_ticked in picks["ticks"]:
                (browsing.unticked.discard if is_ticked else browsing.unticked.add)(at)

    data = {"token": token, "rows": rows, "chosen": browsing.chosen, "tickable": locked is not None}
    data["short"] = short
    opened = _mount(key=key, data=data, on_picks_change=take_picks, on_opened_change=lambda: None).get(
        "opened"
    )
    if isinstance(opened, int) and 0 <= opened < len(matches):
        browsing.chosen = opened
        go_to("Review", sentence=matches[opened].number)
    return lines[browsing.chosen - first]


def _lines(project: Project, matches: Sequence[Match]) -> list[Line]:
    with project.reading() as db:
        stored = {place: read_tree(db, *place) for place in {match[:2] for match in matches}}
    lines = []
    for match in matches:
        now = stored[match[:2]]
        if now is None or now.digest != match.digest:
            lines.append(Line(match, None, now.tree.words() if now else (), "changed since the search"))
        else:
            status = STATUS_NAMES[now.status] if now.status else "target"
            tree = now.tree
            lines.append(Line(match, tree, tree.words(), " · ".join(filter(None, (status, now.author)))))
    return lines


def _shortened(words: Sequence[str]) -> str:
    return " ".join(words if len(words) <= _MATCH_WORDS else (*words[: _MATCH_WORDS - 4], "…", *words[-3:]))


def _row(line: Line, why_locked: str) -> dict[str, object]:
    match, words = line.match, line.words
    parts, label = [words[match.start : match.end]], ""
    if line.tree is not None and match.node is not None:
        node = [*line.tree.nodes()][match.node]
        label = ":".join(filter(None, (node.label, node.attributes.edge)))
        own = word_sets(line.tree)[match.node] | loose_words(line.tree)
        runs = groupby(range(match.start, match.end), own.__contains__)
        parts = [tuple(words[at] for at in run) for _, run in runs]
        parts = parts or [tuple(each.word for each in node.nodes() if each.word)]
    return {
        "number": str(match.number),
        "link": "" if match.scope == Scope.TARGET else review_url(match.number),
        "label": label,
        "before": " ".join(words[: match.start][-_CONTEXT_WORDS:]),
        # The match's words, and in turn those in each of its gaps.
        "parts": list(map(_shortened, parts)),
        "after": " ".join(words[match.end :][:_CONTEXT_WORDS]),
        "note": why_locked or line.note.removeprefix(STATUS_NAMES[Status.UNREVIEWED]),
        "locked": bool(why_locked),
        "rightToLeft": is_right_to_left(words),
    }
