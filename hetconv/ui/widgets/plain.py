"""Shows users' text as text. Streamlit reads Markdown in labels, captions, toasts and alerts."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import Literal

import streamlit as st

from hetconv.errors import HetconvError
from hetconv.ui.drawing.svg import escape
from hetconv.ui.shell.site import SITE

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


def run_script(script: str) -> None:
    """Takes no room on the page. It may run again at any time. Users' text in it must be quoted."""
    st.html(f'<i class="script-only"></i><script>{script}</script>', unsafe_allow_javascript=True)


def without_paths(message: str) -> str:
    """A message that names files, but not where the server keeps them."""
    for folder in (SITE.folder, Path(__file__).parents[3], Path.home()):
        if folder.name:
            message = re.sub(re.escape(str(folder)) + r"[/\\]?", "", message)
    return message


def show_error(error: Exception) -> bool:
    """Stands in for Streamlit's traceback when a page or a callback fails."""
    if not isinstance(error, HetconvError):
        logging.getLogger(__name__).error("A page failed: %r", error)
    notice(str(error) if isinstance(error, HetconvError) else _UNEXPECTED, "error")
    return True


@contextmanager
def errors_in_place() -> Iterator[None]:
    """Show a user's error here, and go on with the rest of the page."""
    try:
        yield
    except HetconvError as error:
        notice(str(error), "error")


def when(seconds: float) -> str:
    """In the browser's time zone, which may not be the server's."""
    zone = timezone(timedelta(minutes=-(st.context.timezone_offset or 0)))
    return datetime.fromtimestamp(seconds, zone).strftime("%Y-%m-%d %H:%M")


def duration(seconds: float) -> str:
    # A clock that was set back makes a difference of times negative.
    minutes, rest = divmod(max(round(seconds), 0), 60)
    if minutes >= 60:
        return f"{minutes // 60} h {minutes % 60} min"
    return f"{minutes} min {rest} s" if minutes else f"{rest} s"
