"""CoNLL-U Plus names its columns in its first line. Its own travel in MISC, so that edits keep them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from hetconv.formats.entry import Dialect
from hetconv.trees.conllu import ID, MISC
from hetconv.trees.dependency import BLANK

STANDARD = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
HEADER = re.compile(r"^#[^\S\n]*global\.columns[^\S\n]*=(.*)\n?", re.MULTILINE)


@dataclass(frozen=True)
class Columns(Dialect):
    names: tuple[str, ...] = STANDARD


def as_ten_columns(cells: Sequence[str], names: Sequence[str], next_id: int) -> list[str]:
    named = dict(zip(names, cells, strict=True))
    row = [named.pop(name, BLANK) for name in STANDARD]
    row[ID] = row[ID] if "ID" in names else str(next_id)
    own = [f"{name}={_escaped(value)}" for name, value in named.items() if value != BLANK]
    row[MISC] = "|".join([row[MISC]] * (row[MISC] != BLANK) + own) or BLANK
    return row


def as_own_columns(row: Sequence[str], names: Sequence[str]) -> list[str]:
    named, misc = dict(zip(STANDARD, row, strict=True)), []
    for item in row[MISC].split("|"):
        name, _, value = item.partition("=")
        if name in names and name not in STANDARD:
            named[name] = re.sub(r"\\([p\\])", lambda found: "|" if found[1] == "p" else "\\", value)
        else:
            misc.append(item)
    named["MISC"] = "|".join(misc) or BLANK
    return [named.get(name, BLANK) for name in names]


def _escaped(value: str) -> str:
    return value.replace("\\", "\\\\").replace("|", "\\p")
