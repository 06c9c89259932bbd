"""Writes CoNLL-U and CoNLL-X. What a sentence had in its file, and has not changed, stays as it was."""

import os
import re
from collections.abc import Iterable
from dataclasses import replace

from hetconv.formats.conll.reader import SENT_ID
from hetconv.formats.conll.universal import MOVED, complete, move_to_misc
from hetconv.formats.files.output import atomic_output
from hetconv.formats.format import UniqueIds
from hetconv.trees.conllu import DEPS, FEATS, ID, MISC, Line, lines_of, word_cells
from hetconv.trees.dependency import BLANK, Sentence

_BREAK = re.compile(r"[\t\r\n]")
_NAMED_FEATURES = re.compile(r"_|[^|=]+=[^|]+(?:\|[^|=]+=[^|]+)*")


def format_sentence(sentence: Sentence, *, conllx: bool = False) -> str:
    """The sentence's lines, with the blank line after them.

    Comments, multiword tokens, empty nodes, DEPS and MISC come from `raw`. CoNLL-X has no place for them.
    """
    return joined(sentence_lines(sentence, conllx=conllx))


def format_valid(sentence: Sentence, ids: UniqueIds) -> str:
    """Like `format_sentence`, with all that Universal Dependencies requires."""
    return joined(complete(sentence_lines(replace(sentence, sent_id=ids.of(sentence.sent_id)))))


def sentence_lines(sentence: Sentence, *, conllx: bool = False) -> list[Line]:
    lines = lines_of(sentence)
    rows = [line for line in lines if isinstance(line, list) and line[ID].isdecimal()]
    for row, cells in zip(rows, word_cells(sentence), strict=True):
        was, row[:DEPS] = row.copy(), cells
        if not conllx:
            _make_conllu(row, was)
    return [_as_conllx(row) for row in rows] if conllx else _with_id(lines, _BREAK.sub(" ", sentence.sent_id))


def joined(lines: Iterable[Line]) -> str:
    return "".join((line if isinstance(line, str) else "\t".join(line)) + "\n" for line in lines) + "\n"


def write_dependencies(
    sentences: Iterable[Sentence], path: str | os.PathLike[str], *, conllx: bool = False
) -> None:
    """Write all the sentences or, after an error, nothing. The path "-" is standard output."""
    with atomic_output(path) as output:
        for sentence in sentences:
            output.write(format_sentence(sentence, conllx=conllx))


def _has_projective_columns(row: list[str]) -> bool:
    """CoNLL-X ends with PHEAD and PDEPREL, where CoNLL-U has DEPS and MISC."""
    return row[DEPS].isdecimal()


def _as_conllx(row: list[str]) -> list[str]:
    return row if _has_projective_columns(row) else [*row[:DEPS], BLANK, BLANK]


def _make_conllu(row: list[str], was: list[str]) -> None:
    """Move what CoNLL-U does not allow in FEATS and DEPS to MISC."""
    if _has_projective_columns(row):
        moved = [f"PHead={row[DEPS]}", f"PDeprel={row[MISC]}"]
        row[DEPS] = row[MISC] = BLANK
    elif row[DEPS] != BLANK and not all(":" in arc for arc in row[DEPS].split("|")):
        moved = [f"Deps={row[DEPS].replace('|', ',')}"]
        row[DEPS] = BLANK
    else:
        moved = []
    if not _NAMED_FEATURES.fullmatch(row[FEATS]):
        move_to_misc(row, FEATS)
    if moved:
        row[MISC] = "|".join(moved if row[MISC] == BLANK else [row[MISC], *moved])
    # What `restore` took from MISC goes back there. If it has changed since, the old value must go.
    for column, name in MOVED.items():
        if name in was[MISC] and row[column] != was[column]:
            old = next((item for item in was[MISC].split("|") if item.startswith(name)), None)
            if old == name + row[column].replace("|", ","):
                row[column] = was[column]
            else:
                row[MISC] = "|".join(item for item in row[MISC].split("|") if item != old) or BLANK


def _with_id(lines: list[Line], sent_id: str) -> list[Line]:
    if not sent_id:
        return lines
    comment = f"# sent_id = {sent_id}"
    for index, line in enumerate(lines):
        if isinstance(line, str) and (found := SENT_ID.match(line)):
            return lines if found[1].strip() == sent_id else [*lines[:index], comment, *lines[index + 1 :]]
    return [comment, *lines]
