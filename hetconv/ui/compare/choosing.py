"""The row in which the versions to compare are chosen. The page's address remembers them."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import streamlit as st

from hetconv.evaluate.diff.matching import read_version
from hetconv.evaluate.diff.model import Detail, DiffSettings
from hetconv.ui.plain import notice
from hetconv.ui.session import widget_key
from hetconv.ui.uploading import encoding_of, in_memory, read_upload
from hetconv.workspace.version_sets import DEPENDENCY, VersionSet

_UPLOAD, _NONE = "upload", "none"
_SPECIAL = {_UPLOAD: "Upload a file…", _NONE: "(none)"}
_DETAILS = {
    Detail.CATEGORIES: "Categories",
    Detail.FUNCTIONS: "Function tags too",
    Detail.EVERYTHING: "Everything",
}


class Choice(NamedTuple):
    #: A, B, and gold if there is one.
    versions: tuple[VersionSet, ...]
    settings: DiffSettings


def choose_versions(sets: Sequence[VersionSet]) -> Choice | None:
    """None while a file is still to be uploaded."""
    columns = st.columns([3, 3, 3, 2])
    keys = [one.key for one in sets]
    # Coming back from another page, such as Review, finds the same versions, unless a run is new.
    listed, last = st.session_state.get(widget_key("compare_last"), (None, None))
    first_key, second_key, gold_key = last if listed == _runs(keys) else _defaults(keys)
    if "a" in st.query_params:
        # A link that names versions means no gold unless it says so.
        gold_key = _NONE
    with columns[0]:
        _, first = _choose(
            "a", "Version A", sets, first_key, "The earlier version, or the one you trust more."
        )
    kind = first.kind if first else None
    others = [one for one in sets if kind in (None, one.kind) and one != first]
    with columns[1]:
        _, second = _choose("b", "Version B", others, second_key, "What it lacks of A is marked as missing.")
    with columns[2]:
        key, gold = _choose(
            "gold",
            "Gold",
            [one for one in others if one != second],
            gold_key,
            "Score both against a third version, to learn which is better and whether that is chance.",
        )
    with columns[3]:
        settings = _settings(kind)
    if not first or not second or (key != _NONE and not gold):
        return None
    if _UPLOAD not in (first.key, second.key, key):
        st.session_state[widget_key("compare_last")] = _runs(keys), (first.key, second.key, key)
    versions = [first, second, gold] if gold else [first, second]
    if len({one.title for one in versions}) < len(versions):
        names = ("A", "B", "Gold")
        versions = [
            replace(one, title=f"{name}: {one.title}") for name, one in zip(names, versions, strict=False)
        ]
    return Choice(tuple(versions), settings)


def _runs(keys: Sequence[str]) -> list[str]:
    return [key for key in keys if key.startswith("run:")]


def _defaults(keys: Sequence[str]) -> tuple[str, str, str]:
    """What the latest run changed, else how good it is."""
    runs = _runs(keys)
    if len(runs) > 1:
        return runs[1], runs[0], "gold" if "gold" in keys else _NONE
    reference = next((key for key in ("gold", "reviewed") if key in keys), _UPLOAD)
    return reference, runs[0] if runs else _UPLOAD, _NONE


def _choose(
    name: str, label: str, sets: Sequence[VersionSet], default: str, about: str
) -> tuple[str, VersionSet | None]:
    by_key = {one.key: one for one in sets}
    options = [*([_NONE] if name == "gold" else []), *by_key, _UPLOAD]
    state = widget_key(f"compare_{name}")
    if state not in st.session_state:
        linked = st.query_params.get(name, default)
        if linked not in options and name in st.query_params:
            notice(f"The link's version “{linked}” cannot be chosen here.", "warning")
        st.session_state[state] = linked
    if st.session_state[state] not in options:
        st.session_state[state] = default if default in options and name != "gold" else options[0]
    key = st.selectbox(
        label, options, format_func=lambda key: _SPECIAL.get(key) or by_key[key].title, key=state, help=about
    )
    if st.query_params.get(name) != key:
        st.query_params[name] = key
    return key, _uploaded(name) if key == _UPLOAD else by_key.get(key)


def _uploaded(name: str) -> VersionSet | None:
    with st.container(key=f"{name}_upload", gap="xsmall"):
        upload = st.file_uploader("File", key=f"compare_{name}_file", label_visibility="collapsed")
        if not upload:
            return None
        file = in_memory(upload)
        encoding = encoding_of(file, f"compare_{name}_encoding")
        read = partial(read_version, file, encoding=encoding)
        reading = read_upload(f"compare_{name}", (upload.file_id, encoding), read)
    if reading is None:
        return None
    stamp = hashlib.sha256(file.content).hexdigest(), encoding
    return VersionSet(_UPLOAD, file.name, reading.content.kind, stamp, lambda: reading.content)


def _settings(kind: str | None) -> DiffSettings:
    if kind == DEPENDENCY:
        names = {True: "All words", False: "No punctuation"}
        return DiffSettings(punctuation=st.selectbox("Count", names, format_func=names.__getitem__))
    about = (
        "Categories are scored as by EVALB, without punctuation. "
        "Everything adds indices, tags, empty elements and the place of punctuation."
    )
    return DiffSettings(detail=st.selectbox("Count", _DETAILS, format_func=_DETAILS.__getitem__, help=about))
