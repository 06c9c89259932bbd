"""Shows users' text as text. Streamlit reads Markdown in labels, captions, toasts and alerts."""

import logging
import re
from pathlib import Path
from typing import Literal

import streamlit as st

from hetconv.errors import HetconvError
from hetconv.ui.drawing.svg import escape
from hetconv.ui.site import SITE

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
_WORD_JOINER = "\u2060"
_UNEXPECTED = (
    "Something went wrong. Everything that was saved is safe. "
    "Reload the page; the details are in the terminal where hetconv runs."
)


def literal(text: str) -> str:
    """Markdown that reads as `text`, for a label or toast. Prefer `st.text` or `notice` where they fit."""
    # Links, emoji and arrows are made after escapes are read, so an invisible character breaks them up.
    return _PUNCTUATION.sub(lambda mark: f"{_WORD_JOINER}\\{mark[0]}{_WORD_JOINER}", " ".join(text.split()))


def notice(text: str, kind: Literal["info", "success", "warning", "error"] = "info") -> None:
    role = "alert" if kind == "error" else "status"
    st.html(f'<div class="notice {kind}" role="{role}">{escape(without_paths(text))}</div>')


def heading(text: str, remark: str = "") -> None:
    st.html(f'<h2 class="heading"><bdi>{escape(text)}</bdi> <small>{escape(remark)}</small></h2>')


def remark(text: str) -> None:
    st.html(f'<div class="remark">{escape(text)}</div>')


def without_paths(message: str) -> str:
    """A message that names files, but not where the server keeps them."""
    for folder in (SITE.folder, Path(__file__).parents[2], Path.home()):
        if folder.name:
            message = re.sub(re.escape(str(folder)) + r"[/\\]?", "", message)
    return message


def show_error(error: Exception) -> bool:
    """Stands in for Streamlit's traceback when a page or a callback fails."""
    if not isinstance(error, HetconvError):
        logging.getLogger(__name__).error("A page failed: %r", error)
    notice(str(error) if isinstance(error, HetconvError) else _UNEXPECTED, "error")
    return True
