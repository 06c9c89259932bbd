"""CoNLL-U, CoNLL-X, CoNLL-2009 and Malt as formats. They share a reader, and differ in their columns."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from functools import lru_cache

from hetconv.errors import Problem
from hetconv.formats.conll import conll2009, reader as conll
from hetconv.formats.conll.writer import format_sentence
from hetconv.formats.entry import Entry
from hetconv.formats.files.source import refusal
from hetconv.formats.format import DEPENDENCIES, Format, Input, Sample, Writer
from hetconv.trees import conllu
from hetconv.trees.dependency import BLANK, Sentence
from hetconv.trees.labels import UNIVERSAL_TAGS

_HEAD = re.compile(r"[0-9]+|_")


@lru_cache(maxsize=1)
def _widths(lines: Sample) -> Mapping[str, Counter[int]]:
    """By the name of a format, how many rows it has of each width. The four formats ask in turn."""
    rows = [conllu.split_row(line) for line in lines]
    widths = defaultdict[str, Counter[int]](Counter)
    for line, cells in zip(lines, rows, strict=True):
        if len(cells) in conll.MALT_WIDTHS and cells[2].isdecimal() and cells[:2] != ["#", "sent_id"]:
            widths["malt"][len(cells)] += 1
        elif conll2009.is_row(cells):
            widths["conll2009"][conll2009.MIN_WIDTH] += 1
        elif _is_row(line, cells):
            widths["conllx"][len(conllu.split_row(line, conllu.CONLL_WIDTH))] += 1
    if _commonest(widths["conllx"]) == conllu.CONLL_WIDTH and _is_conllu(rows):
        widths["conllu"] = widths.pop("conllx")
    return widths


def _is_row(line: str, cells: list[str]) -> bool:
    is_numbered = len(cells) > conllu.HEAD and cells[conllu.ID].isdecimal()
    return is_numbered and bool("\t" in line or _HEAD.fullmatch(cells[conllu.HEAD]))


def _commonest(widths: Counter[int]) -> int:
    # On a tie the wider wins: rows lose columns more often than they gain them.
    return max(widths, key=lambda width: (widths[width], width == conllu.CONLL_WIDTH, width), default=0)


def _is_conllu(rows: list[list[str]]) -> bool:
    if any(row[0].startswith("#") or conll.NON_WORD_ID.fullmatch(row[0]) for row in rows):
        return True
    universal = UNIVERSAL_TAGS | {BLANK}
    full_rows = (row for row in rows if len(row) == conllu.CONLL_WIDTH)
    return all(row[conllu.UPOS] in universal and not row[conllu.DEPS].isdecimal() for row in full_rows)


def _read(file: Input, name: str) -> Iterator[Entry | Problem]:
    width = _commonest(_widths(file.sample)[name])
    if name == "conllx" and width not in conllu.CONLL_WIDTHS:
        message = f"the rows have {width} columns, but CoNLL-U and CoNLL-X have {conllu.CONLL_WIDTH}"
        raise refusal(file.name, message)
    return conll.scan_rows(file.chunks, file.name, width, file.require_heads)


class _ConlluWriter(Writer[Sentence]):
    def format(self, tree: Sentence, tree_id: str) -> str:
        return format_sentence(tree)  # A sentence has its id with it.

    def comment(self, fields: Mapping[str, object], tree_id: str) -> str:
        return "".join(f"# {key} = {value}\n" for key, value in fields.items())


class _ConllxWriter(Writer[Sentence]):
    def format(self, tree: Sentence, tree_id: str) -> str:
        return format_sentence(tree, conllx=True)


CONLLU = Format(
    name="conllu",
    title="CoNLL-U",
    kind=DEPENDENCIES,
    recognise=lambda lines: _widths(lines)["conllu"].total(),
    read=lambda file: _read(file, "conllu"),
    writer=_ConlluWriter,
    extensions=(".conllu",),
    holds=("ids", "lemmas", "morphology", "comments", "multiword tokens", "empty nodes"),
)
CONLLX = Format(
    name="conllx",
    title="CoNLL-X",
    kind=DEPENDENCIES,
    recognise=lambda lines: _widths(lines)["conllx"].total(),
    read=lambda file: _read(file, "conllx"),
    writer=_ConllxWriter,
    holds=("lemmas", "morphology"),
    notes="10 columns, or the first 8; CPOSTAG and POSTAG serve as UPOS and XPOS",
)
CONLL2009 = Format(
    name="conll2009",
    title="CoNLL-2009",
    kind=DEPENDENCIES,
    recognise=lambda lines: _widths(lines)["conll2009"].total(),
    read=lambda file: _read(file, "conll2009"),
    holds=("lemmas", "morphology"),
    notes="POS serves as XPOS; a blank cell is filled from its predicted twin; semantic roles are not read",
)
MALT = Format(
    name="malt",
    title="Malt",
    long_title="Malt columns",
    kind=DEPENDENCIES,
    recognise=lambda lines: _widths(lines)["malt"].total(),
    read=lambda file: _read(file, "malt"),
    notes="word, tag, head and optionally relation",
)
