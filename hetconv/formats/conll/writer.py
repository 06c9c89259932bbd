"""Writes CoNLL-U and CoNLL-X. What a sentence had in its file, and has not changed, stays as it was."""

import os
import re
from collections.abc import Iterable

from hetconv.formats.conll import reader as conll
from hetconv.formats.files.output import atomic_output
from hetconv.trees.dependency import BLANK, DependencyTree, Sentence

_BREAK = re.compile(r"[\t\r\n]")
_NAMED_FEATURES = re.compile(r"_|[^|=]+=[^|]+(?:\|[^|=]+=[^|]+)*")

#: A comment line, or the cells of a row.
_Line = str | list[str]


def format_sentence(sentence: Sentence, *, conllx: bool = False) -> str:
    """The sentence's lines, with the blank line after them.

    Comments, multiword tokens, empty nodes, DEPS and MISC come from `raw`. CoNLL-X has no place for them.
    """
    lines = _original_lines(sentence)
    rows = [line for line in lines if isinstance(line, list) and line[conll.ID].isdecimal()]
    if len(rows) != len(sentence):
        # The words are new or were cut anew, so nothing that refers to their numbers still holds.
        rows = [[BLANK] * conll.CONLL_WIDTH for _ in sentence.words]
        lines = [*(line for line in lines if isinstance(line, str)), *rows]
    _fill(rows, sentence)
    if conllx:
        lines = [_as_conllx(row) for row in rows]
    else:
        for row in rows:
            _make_conllu(row)
        lines = _with_id(lines, _BREAK.sub(" ", sentence.sent_id))
    return "".join((line if isinstance(line, str) else "\t".join(line)) + "\n" for line in lines) + "\n"


def write_dependencies(
    sentences: Iterable[Sentence], path: str | os.PathLike[str], *, conllx: bool = False
) -> None:
    """Write all the sentences or, after an error, nothing. The path "-" is standard output."""
    with atomic_output(path) as output:
        for sentence in sentences:
            output.write(format_sentence(sentence, conllx=conllx))


def _original_lines(sentence: Sentence) -> list[_Line]:
    lines: list[_Line] = []
    for line in sentence.raw.split("\n"):
        if conll.is_comment(line, conll.CONLL_WIDTH):
            lines.append(line.lstrip(" ").rstrip("\t"))
        elif line:
            cells = conll.split_row(line, conll.CONLL_WIDTH)
            if len(cells) not in conll.CONLL_WIDTHS:
                return []  # Malt has nothing that the sentence lacks.
            lines.append(cells + [BLANK] * (conll.CONLL_WIDTH - len(cells)))
    # With no row at all, the "comments" are Malt rows whose word is "#".
    return lines if any(isinstance(line, list) for line in lines) else []


def _fill(rows: list[list[str]], sentence: Sentence) -> None:
    heads = relations = (BLANK,) * len(sentence)
    if isinstance(sentence, DependencyTree):
        heads, relations = tuple(map(str, sentence.heads)), sentence.relations
    columns = (
        sentence.words,
        sentence.lemmas,
        sentence.upos,
        sentence.xpos,
        sentence.feats,
        heads,
        relations,
    )
    for number, (row, values) in enumerate(zip(rows, zip(*columns, strict=True), strict=True), 1):
        row[: conll.DEPS] = [str(number), *(_BREAK.sub(" ", value) or BLANK for value in values)]


def _has_projective_columns(row: list[str]) -> bool:
    """CoNLL-X ends with PHEAD and PDEPREL, where CoNLL-U has DEPS and MISC."""
    return row[conll.DEPS].isdecimal()


def _as_conllx(row: list[str]) -> list[str]:
    return row if _has_projective_columns(row) else [*row[: conll.DEPS], BLANK, BLANK]


def _make_conllu(row: list[str]) -> None:
    """Move what CoNLL-U does not allow in FEATS and DEPS to MISC."""
    moved = []
    if not _NAMED_FEATURES.fullmatch(row[conll.FEATS]):
        moved.append(f"Feats={row[conll.FEATS].replace('|', ',')}")
        row[conll.FEATS] = BLANK
    if _has_projective_columns(row):
        moved += [f"PHead={row[conll.DEPS]}", f"PDeprel={row[conll.MISC]}"]
        row[conll.DEPS] = row[conll.MISC] = BLANK
    elif row[conll.DEPS] != BLANK and not all(":" in arc for arc in row[conll.DEPS].split("|")):
        moved.append(f"Deps={row[conll.DEPS].replace('|', ',')}")
        row[conll.DEPS] = BLANK
    if moved:
        row[conll.MISC] = "|".join(moved if row[conll.MISC] == BLANK else [row[conll.MISC], *moved])


def _with_id(lines: list[_Line], sent_id: str) -> list[_Line]:
    if not sent_id:
        return lines
    comment = f"# sent_id = {sent_id}"
    for index, line in enumerate(lines):
        if isinstance(line, str) and (found := conll.SENT_ID.match(line)):
            return lines if found[1].strip() == sent_id else [*lines[:index], comment, *lines[index + 1 :]]
    return [comment, *lines]
