"""What every upload field shares: its encoding, its problems, and skipping its bad sentences."""

import re
from collections.abc import Callable, Hashable
from contextlib import suppress
from typing import Generic, NamedTuple, TypeVar

import streamlit as st
from streamlit.typing import UploadedFile

from hetconv.errors import FormatError, HetconvError
from hetconv.formats.files.bundles import SKIPPED_SUFFIX
from hetconv.formats.files.source import MemoryFile
from hetconv.formats.skipping import Skipped, skipping_invalid
from hetconv.ui.widgets.plain import notice
from hetconv.workspace.wording import counted

_T = TypeVar("_T")
_ENCODINGS = {
    "Unicode (UTF-8 or UTF-16)": None,
    "Western European (cp1252)": "cp1252",
    "Latin-1": "latin-1",
    "Central European (cp1250)": "cp1250",
    "Cyrillic (cp1251)": "cp1251",
    "Hebrew (cp1255)": "cp1255",
    "Arabic (cp1256)": "cp1256",
    "Simplified Chinese (gb18030)": "gb18030",
    "Traditional Chinese (big5)": "big5",
    "Japanese (shift_jis)": "shift_jis",
    "Japanese (euc-jp)": "euc-jp",
    "Korean (cp949)": "cp949",
}
_LISTED_PROBLEMS = 5


class Reading(NamedTuple, Generic[_T]):
    content: _T
    #: The sentences that `content` lacks.
    skipped: Skipped


def choose_encoding(key: str, label: str = "Encoding") -> str | None:
    """One of the usual encodings, or any that the user types. None is Unicode."""
    choice = st.selectbox(label, _ENCODINGS, key=key, accept_new_options=True)
    return _ENCODINGS.get(choice or "", choice)


def encoding_of(file: MemoryFile, key: str) -> str | None:
    """Asks only if the file is not plainly in UTF-8, which keeps a form of many files short."""
    with suppress(UnicodeDecodeError):
        if "\0" not in file.content.decode("utf-8"):
            return None
    return choose_encoding(key)


def read_upload(key: str, stamp: Hashable, read: Callable[[], _T]) -> Reading[_T] | None:
    """Shows what is wrong with a field's files, and gives None unless the user skips all of that.

    `read` is called again only when `stamp` changes.
    """
    kept = f"{key}_reading"
    if kept not in st.session_state or st.session_state[kept][0] != stamp:
        with st.spinner("Reading…"):
            st.session_state[kept] = stamp, _attempt(read)
    reading: Reading[_T] | str = st.session_state[kept][1]
    if isinstance(reading, str):
        notice(reading, "error")
        return None
    if not reading.skipped:
        return reading
    # Other files start unticked.
    skip_key = f"{key}_skip_{hash(stamp)}"
    will_skip = st.session_state.get(skip_key, False)
    notice(_first_problems(FormatError(reading.skipped.problems)), "warning" if will_skip else "error")
    offer_skipping(skip_key, reading.skipped)
    return reading if will_skip else None


def _attempt(read: Callable[[], _T]) -> Reading[_T] | str:
    try:
        with skipping_invalid() as skipped:
            return Reading(read(), skipped)
    except HetconvError as error:
        return _first_problems(error)


def _first_problems(error: HetconvError) -> str:
    lines = for_the_page(str(error)).splitlines()
    more = len(lines) - _LISTED_PROBLEMS
    return "\n".join(lines[:_LISTED_PROBLEMS] + [f"… and {more:,} more."] * (more > 0))


def offer_skipping(key: str, bad: Skipped) -> None:
    """What --skip-invalid is on a page. The choice is in the session under `key`."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.checkbox(f"Skip {counted(len(bad), 'bad sentence')}", key=key)
        offer_skipped(f"{key}_download", bad)


def offer_skipped(key: str, skipped: Skipped) -> None:
    st.download_button(
        "Bad sentences, with reasons",
        lambda: skipped.as_text().encode(errors="replace"),
        skipped.problems[0].file.partition("/")[0] + SKIPPED_SUFFIX,
        key=key,
        help="Once they are mended, hetconv reads this file.",
        on_click="ignore",
        icon=":material/download:",
        type="tertiary",
    )


def in_memory(file: UploadedFile) -> MemoryFile:
    # The browser chooses the name, and may put a path in it.
    return MemoryFile(re.split(r"[/\\]", file.name)[-1] or "upload", file.getvalue())


def for_the_page(message: str) -> str:
    """The readers word their advice for the command line."""
    message = message.replace("add --text tokens or --text tagged", "say so under “Read as”")
    return message.replace("with --encoding", "under “Encoding”").replace("--encoding ", "")
