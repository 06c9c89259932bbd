"""CoNLL-2009, rewritten row by row as the ten columns of CoNLL-U."""

from collections import Counter
from collections.abc import Iterable

from hetconv.trees.dependency import BLANK

ID, FORM, LEMMA, PLEMMA, POS, PPOS, FEAT, PFEAT, HEAD, PHEAD, DEPREL, PDEPREL = range(12)
#: Semantic roles follow, in as many columns as a sentence needs. They are not read.
MIN_WIDTH = 12

_NO_HEAD = (BLANK, "-1")


def is_row(cells: list[str]) -> bool:
    """CoNLL-U with extra columns differs in having a head where this format has features."""
    if len(cells) < MIN_WIDTH or not cells[ID].isdecimal() or cells[FEAT].isdecimal():
        return False
    return all(head.isdecimal() or head in _NO_HEAD for head in cells[HEAD : PHEAD + 1])


def width_of(rows: Iterable[list[str]]) -> int:
    """How many columns a sentence's rows should all have."""
    widths = Counter(len(cells) for cells in rows if len(cells) >= MIN_WIDTH)
    return max(widths, key=widths.__getitem__, default=MIN_WIDTH)


def as_ten_columns(cells: list[str]) -> list[str]:
    """A column that the annotators left blank is taken from its predicted twin."""

    def either(column: int) -> str:
        return cells[column + 1] if cells[column] == BLANK else cells[column]

    head = next((head for head in cells[HEAD : PHEAD + 1] if head not in _NO_HEAD), BLANK)
    tags = BLANK, either(POS)
    return [cells[ID], cells[FORM], either(LEMMA), *tags, either(FEAT), head, either(DEPREL), BLANK, BLANK]
