"""CoNLL-U and its relatives as formats. They share a reader, and differ in their columns."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import takewhile

from hetconv.errors import Problem
from hetconv.formats import losses
from hetconv.formats.conll import conll2009, plus, reader as conll
from hetconv.formats.conll.writer import format_sentence, format_valid, joined, sentence_lines
from hetconv.formats.entry import Dialect, Entry
from hetconv.formats.files.source import refusal
from hetconv.formats.format import DEPENDENCIES, SAME, Format, Input, Sample, UniqueIds, Writer
from hetconv.trees import conllu
from hetconv.trees.dependency import BLANK, Sentence
from hetconv.trees.labels import UNIVERSAL_TAGS

_COLUMNS = (losses.LEMMAS, losses.UPOS, losses.MORPHOLOGY)
_ALL = (*_COLUMNS, losses.IDS, losses.COMMENTS, losses.TOKENS, losses.EMPTY_NODES, losses.DEPS_AND_MISC)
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
    firsts = [line.split()[0] for line in file.sample if not line.startswith("#")]
    if name == "malt" and firsts[:2] == ["1", "2"] and all(map(str.isdecimal, firsts)):
        message = "the first column has numbers, not words; name the columns in a first line such as"
        raise refusal(file.name, f'{message} "# global.columns = ID FORM HEAD DEPREL"')
    found = conll.scan_rows(file.chunks, file.name, width, file.require_heads)
    return found if name == "conll2009" else _in_dialect(found, Dialect(name))


def _column_names(lines: Sample) -> tuple[str, ...]:
    """Empty unless the file names its columns, and they are not those of CoNLL-U."""
    header = plus.HEADER.search("\n".join(takewhile(lambda line: line.startswith("#"), lines)))
    return () if not header or (names := tuple(header[1].split())) == plus.STANDARD else names


def _read_plus(file: Input) -> Iterator[Entry | Problem]:
    names = _column_names(file.sample)
    if "FORM" not in names or len(set(names)) < len(names):
        raise refusal(file.name, "global.columns must name FORM, and no column twice", 1)
    found = conll.scan_rows(file.chunks, file.name, len(names), file.require_heads, names)
    return _in_dialect(found, plus.Columns("conllup", names=names))


def _in_dialect(found: Iterator[Entry | Problem], dialect: Dialect) -> Iterator[Entry | Problem]:
    return (item._replace(dialect=dialect) if isinstance(item, Entry) else item for item in found)


@dataclass
class _ConlluWriter(Writer[Sentence]):
    _ids: UniqueIds = field(default_factory=UniqueIds)
    #: Whether a sentence comes several times, each of which needs an id of its own.
    _has_lists: bool = False

    def text(self, tree: Sentence, tree_id: str = "") -> str:
        return self.format(tree, tree_id)  # Nothing is lost, so nothing need be counted.

    def format(self, tree: Sentence, tree_id: str) -> str:
        # A sentence has its id with it. One from a CoNLL-U file stays as it was, unless more is asked for.
        is_kept = self.dialect and tree.raw and self.options.format != self.of.name and not self._has_lists
        return format_sentence(tree) if is_kept else format_valid(tree, self._ids)

    def comment(self, fields: Mapping[str, object], tree_id: str) -> str:
        self._has_lists = True
        return "".join(f"# {key} = {value}\n" for key, value in fields.items())


class _PlusWriter(_ConlluWriter):
    @property
    def _names(self) -> tuple[str, ...]:
        return self.dialect.names if isinstance(self.dialect, plus.Columns) else plus.STANDARD

    def header(self) -> str:
        return f"# global.columns = {' '.join(self._names)}\n"

    def format(self, tree: Sentence, tree_id: str) -> str:
        lines = (
            line for line in sentence_lines(tree) if not (isinstance(line, str) and plus.HEADER.match(line))
        )
        return joined(
            line if isinstance(line, str) else plus.as_own_columns(line, self._names) for line in lines
        )


class _MaltWriter(Writer[Sentence]):
    #: Every row of a file has as many columns as its first.
    _width = 0

    def format(self, tree: Sentence, tree_id: str) -> str:
        rows = [
            [row[conllu.FORM], tag, *row[conllu.HEAD :]]
            for row, tag in zip(conllu.word_cells(tree), tree.tags, strict=True)
        ]
        self._width = self._width or (4 if any(row[-1] != BLANK for row in rows) else 3)
        return joined(row[: self._width] for row in rows)


class _ConllxWriter(Writer[Sentence]):
    def can_hold(self, name: str) -> bool:
        return self.options.format == SAME or super().can_hold(name)

    def format(self, tree: Sentence, tree_id: str) -> str:
        if self.options.format != SAME:
            return format_sentence(tree, conllx=True)
        # Whatever such a file has in its last two columns stays there.
        rows = (line for line in conllu.lines_of(tree) if isinstance(line, list))
        return joined(
            cells + row[conllu.DEPS :] for cells, row in zip(conllu.word_cells(tree), rows, strict=False)
        )


CONLLU = Format(
    name="conllu",
    title="CoNLL-U",
    kind=DEPENDENCIES,
    recognise=lambda lines: _widths(lines)["conllu"].total(),
    read=lambda file: _read(file, "conllu"),
    writer=_ConlluWriter,
    extensions=(".conllu",),
    holds=_ALL,
)
CONLLU_PLUS = Format(
    name="conllup",
    title="CoNLL-U Plus",
    kind=DEPENDENCIES,
    recognise=lambda lines: (len(lines) + 1) * bool(_column_names(lines)),
    read=_read_plus,
    writer=_PlusWriter,
    extensions=(".conllup",),
    holds=_ALL,
    notes="read by its `global.columns`; in CoNLL-U, its own columns go to MISC",
)
CONLLX = Format(
    name="conllx",
    title="CoNLL-X",
    kind=DEPENDENCIES,
    recognise=lambda lines: _widths(lines)["conllx"].total(),
    read=lambda file: _read(file, "conllx"),
    writer=_ConllxWriter,
    holds=_COLUMNS,
    notes="10 columns, or the first 8; CPOSTAG and POSTAG serve as UPOS and XPOS",
)
CONLL2009 = Format(
    name="conll2009",
    title="CoNLL-2009",
    kind=DEPENDENCIES,
    recognise=lambda lines: _widths(lines)["conll2009"].total(),
    read=lambda file: _read(file, "conll2009"),
    holds=(losses.LEMMAS, losses.MORPHOLOGY),
    notes="POS serves as XPOS; a blank cell is filled from its predicted twin; semantic roles are not read",
)
MALT = Format(
    name="malt",
    title="Malt",
    long_title="Malt columns",
    kind=DEPENDENCIES,
    recognise=lambda lines: _widths(lines)["malt"].total(),
    read=lambda file: _read(file, "malt"),
    writer=_MaltWriter,
    notes="word, tag, head and optionally relation",
)
