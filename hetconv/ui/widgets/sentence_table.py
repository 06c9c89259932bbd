"""Tables whose rows open their sentence on the Review page."""

from collections.abc import Sequence

from hetconv.ui.shell.navigation import go_to
from hetconv.ui.shell.session import review_url
from hetconv.ui.widgets.table.component import Cell, table


def sentence_table(
    header: Sequence[str],
    rows: Sequence[tuple[int, *tuple[Cell, ...]]],
    *,
    key: str,
    numbers: Sequence[str] = (),
) -> None:
    """Each row starts with its sentence's number, which `header` leaves out. One column is "Sentence"."""
    links = {review_url(row[0]): row[0] for row in rows}
    opened = table(
        ("No.", *header),
        [(str(number), *cells) for number, *cells in rows],
        key=key,
        wide="Sentence",
        numbers=("No.", *numbers),
        prose=("Note",),
        links=[review_url(row[0]) for row in rows],
    )
    if opened:
        go_to("Review", sentence=links[opened])
