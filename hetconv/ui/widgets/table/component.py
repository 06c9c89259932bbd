"""Streamlit's own tables either read Markdown or draw on a canvas that has no links."""

from collections.abc import Sequence
from importlib.resources import files

import streamlit as st

Cell = str | int

_mount = st.components.v2.component(
    "hetconv_table",
    css=files(__package__).joinpath("table.css").read_text(encoding="utf-8"),
    js=files(__package__).joinpath("table.js").read_text(encoding="utf-8"),
)


def table(
    header: Sequence[str],
    rows: Sequence[Sequence[Cell]],
    *,
    key: str,
    wide: str,
    numbers: Sequence[str] = (),
    prose: Sequence[str] = (),
    links: Sequence[str] = (),
    wrap: bool = False,
) -> str | None:
    """The `wide` column takes the spare room, `numbers` are set to the right, and `prose` is never cut.

    With one of `links` for each row, this returns the link of a row that was just clicked.
    The browser follows it by itself only to open a new tab, which keeps this tab's session.
    """
    styles = {**dict.fromkeys(numbers, "number"), **dict.fromkeys(prose, "prose"), wide: "wide"}
    data = {
        "header": header,
        "styles": [styles.get(name, "") for name in header],
        "rows": [[f"{cell:,}" if isinstance(cell, int) else cell for cell in row] for row in rows],
        "links": links,
        "wrap": wrap,
    }
    opened = _mount(key=key, data=data, on_opened_change=lambda: None).get("opened")
    return opened if opened in links else None
