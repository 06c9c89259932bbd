"""The row in which the versions to compare are chosen, and what counts as a difference."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import streamlit as st

from hetconv.evaluate.diff.model import Detail, DiffSettings
from hetconv.ui.compare.uploaded import held_versions, upload_version
from hetconv.ui.compare.view import NO_GOLD, View, asked_view, bound, change, keep, last_view, picked
from hetconv.ui.shell.session import widget_key
from hetconv.ui.widgets.plain import notice
from hetconv.workspace.runs.version_sets import DEPENDENCY, PHRASE, VersionSet, standing_runs
from hetconv.workspace.store.project import Project

_UPLOAD = "upload"
_SPECIAL = {_UPLOAD: "Upload a file…", NO_GOLD: "(none)"}
_ROLES = {
    "a": ("Version A", "The earlier version, or the one you trust more."),
    "b": ("Version B", "What it lacks of A is marked as missing."),
    "gold": (
        "Gold",
        "Score both against a third version, to learn which is better and whether that is chance.",
    ),
}
#: For each kind of tree, by their names in the address. The first is the default.
_COUNTS = {
    PHRASE: {
        "categories": ("Categories", DiffSettings(detail=Detail.CATEGORIES)),
        "functions": ("Function tags too", DiffSettings(detail=Detail.FUNCTIONS)),
        "everything": ("Everything", DiffSettings(detail=Detail.EVERYTHING)),
    },
    DEPENDENCY: {
        "all-words": ("All words", DiffSettings()),
        "no-punctuation": ("No punctuation", DiffSettings(punctuation=False)),
    },
}
_ABOUT_DETAIL = (
    "Categories are scored as by EVALB, without punctuation. "
    "Everything adds function tags, tags, empty elements, links and the place of punctuation. "
    "Edge labels and secondary edges are always listed, and scored apart."
)


class Choice(NamedTuple):
    #: A, B, and gold if there is one.
    versions: tuple[VersionSet, ...]
    settings: DiffSettings


def choose_versions(project: Project | None, sets: Sequence[VersionSet]) -> Choice | None:
    """None while a file is still to be uploaded, or a version is lost. No other is ever taken instead."""
    by_key = {one.key: one for one in (*sets, *held_versions())}
    view = _opening_view(by_key)
    keys = {"a": view.a, "b": view.b, "gold": view.gold}
    kind = next((by_key[key].kind for key in keys.values() if key in by_key), None)
    counts = _COUNTS[kind or PHRASE]
    if view.count not in counts and (kind or not view.count):
        view = replace(view, count=next(iter(counts)))
    keep(view)
    *columns, last = st.columns([3, 3, 3, 2])
    uploaded = {}
    for (role, key), column in zip(keys.items(), columns, strict=True):
        with column:
            _version_box(role, keys, by_key)
            if key == _UPLOAD and (stored := upload_version(project, role)):
                uploaded[role] = stored
    last.selectbox(
        "Count",
        counts,
        format_func=lambda name: counts[name][0],
        key=bound("count", view.count if view.count in counts else next(iter(counts))),
        on_change=lambda: change(count=picked("count")),
        help=None if kind == DEPENDENCY else _ABOUT_DETAIL,
    )
    if uploaded:
        change(from_behind=False, sentence="", **uploaded)
        st.rerun()
    if view.gold == NO_GOLD:
        del keys["gold"]
    if not all(key in by_key for key in keys.values()):
        return None
    return Choice(_told_apart([by_key[key] for key in keys.values()]), counts[view.count][1])


def _opening_view(by_key: Mapping[str, VersionSet]) -> View:
    """Coming back from another page finds the same view, unless the runs have changed."""
    runs, last, asked = standing_runs(by_key.values()), last_view(), asked_view()
    known_runs = st.session_state.get(widget_key("compare_runs"))
    st.session_state[widget_key("compare_runs")] = runs
    if runs != known_runs:
        last = _with_runs(last, runs, by_key)
    if asked is None:
        return last
    # A link that names versions means no gold unless it says so.
    gold = asked.gold if asked.a or asked.gold != NO_GOLD else last.gold
    return replace(asked, a=asked.a or last.a, b=asked.b or last.b, gold=gold)


def _with_runs(last: View, runs: Sequence[str], by_key: Mapping[str, VersionSet]) -> View:
    """What the latest run changed, else how good it is. A file that the user brought stays chosen."""
    uploads = {key for key, version in by_key.items() if version.is_uploaded}
    if uploads & {last.a, last.b}:
        return last
    reference = last.gold if last.gold in uploads else "gold" if "gold" in by_key else None
    if len(runs) > 1:
        return View(a=runs[1], b=runs[0], gold=reference or NO_GOLD, count=last.count)
    first = reference or ("reviewed" if "reviewed" in by_key else _UPLOAD)
    return View(a=first, b=runs[0] if runs else _UPLOAD, count=last.count)


def _options(role: str, keys: Mapping[str, str], by_key: Mapping[str, VersionSet]) -> list[str]:
    """The versions that go with those chosen to the left."""
    before = [keys[other] for other in [*_ROLES][: [*_ROLES].index(role)] if keys[other] in by_key]
    fitting = [
        key
        for key, version in by_key.items()
        if key not in before and (not before or version.kind == by_key[before[0]].kind)
    ]
    return [*([NO_GOLD] if role == "gold" else []), *fitting, _UPLOAD]


def _version_box(role: str, keys: Mapping[str, str], by_key: Mapping[str, VersionSet]) -> None:
    options, key = _options(role, keys, by_key), keys[role]
    if key in by_key and key not in options:
        options.insert(-1, key)

    def choose() -> None:
        if picked(role) not in options:
            return
        view = last_view()
        chosen = {"a": view.a, "b": view.b, "gold": view.gold} | {role: picked(role)}
        for other in [*_ROLES][[*_ROLES].index(role) + 1 :]:
            fitting = _options(other, chosen, by_key)
            if chosen[other] in by_key and chosen[other] not in fitting:
                chosen[other] = fitting[0]
        change(from_behind=False, show=View.show, trees="", sentence="", whole="", **chosen)

    label, about = _ROLES[role]
    st.selectbox(
        label,
        options,
        None if key not in options else 0,
        lambda key: _SPECIAL.get(key) or by_key[key].title,
        bound(role, key if key in options else None),
        about,
        choose,
        placeholder="Choose a version",
    )
    if key not in options:
        what = "The uploaded file" if key.startswith(("file:", "upload:")) else f"The version “{key}”"
        notice(f"{what} is no longer here. Upload it, or choose another version.", "warning")


def _told_apart(versions: Sequence[VersionSet]) -> tuple[VersionSet, ...]:
    if len({one.title for one in versions}) == len(versions):
        return tuple(versions)
    names = zip(("A", "B", "Gold"), versions, strict=False)
    return tuple(replace(one, title=f"{name}: {one.title}") for name, one in names)
