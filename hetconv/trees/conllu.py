"""What a CoNLL-U sentence holds besides its words' columns: comments, tokens, empty nodes, DEPS and MISC.

Few steps need these, so they stay in `Sentence.raw` until `extras_of` is asked. That keeps reading fast,
and lets a sentence that nobody changed be written byte for byte.
"""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

from hetconv.trees.dependency import BLANK, DependencyTree, Sentence

ID, FORM, LEMMA, UPOS, XPOS, FEATS, HEAD, DEPREL, DEPS, MISC = range(10)
CONLL_WIDTH = 10
#: CoNLL-X files often leave out the last two columns.
CONLL_WIDTHS = (CONLL_WIDTH, 8)

#: A comment line, or the cells of a row.
Line = str | list[str]
#: A word counted from 1 (0 is the root), and which of the empty nodes after it is meant (0 for itself).
NodeId = tuple[int, int]

_Sentence = TypeVar("_Sentence", bound=Sentence)
_SEPARATOR = re.compile(r"[ \t]+")
_BREAK = re.compile(r"[\t\r\n]")
_TOKEN_ROW = re.compile(r"\n([0-9]{1,9})-([0-9]{1,9})[ \t].*")
_EMPTY_ID = re.compile(r"([0-9]{1,9})\.([0-9]{1,9})")
_ARC = re.compile(r"([0-9]{1,9})(?:\.([0-9]{1,9}))?:(.+)")


class EnhancedArc(NamedTuple):
    head: NodeId
    relation: str


class MultiwordToken(NamedTuple):
    """The words `first` to `last`, counted from 1, which the text writes as one."""

    first: int
    last: int
    form: str
    feats: str = BLANK
    misc: tuple[str, ...] = ()


class EmptyNode(NamedTuple):
    id: NodeId
    #: FORM, LEMMA, UPOS, XPOS and FEATS.
    columns: tuple[str, ...]
    deps: tuple[EnhancedArc, ...] = ()
    misc: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Extras:
    comments: tuple[str, ...] = ()
    tokens: tuple[MultiwordToken, ...] = ()
    empty_nodes: tuple[EmptyNode, ...] = ()
    #: These two have an entry for each word.
    deps: tuple[tuple[EnhancedArc, ...], ...]
    misc: tuple[tuple[str, ...], ...]


def extras_of(sentence: Sentence) -> Extras:
    """CoNLL-X's PHEAD and PDEPREL, which stand where DEPS and MISC would, are neither."""
    lines = lines_of(sentence)
    rows = [line for line in lines if isinstance(line, list)]
    words = [row for row in rows if row[ID].isdecimal()]
    return Extras(
        comments=tuple(line for line in lines if isinstance(line, str)),
        tokens=multiword_tokens(sentence) if len(rows) > len(words) else (),
        empty_nodes=tuple(
            EmptyNode((int(found[1]), int(found[2])), tuple(row[FORM:HEAD]), _arcs(row), _items(row[MISC]))
            for row in rows
            if (found := _EMPTY_ID.fullmatch(row[ID]))
        ),
        deps=tuple(map(_arcs, words)),
        misc=tuple(() if row[DEPS].isdecimal() else _items(row[MISC]) for row in words),
    )


def multiword_tokens(sentence: Sentence) -> tuple[MultiwordToken, ...]:
    """`extras_of(sentence).tokens`, without reading the other rows."""
    tokens = []
    for found in _TOKEN_ROW.finditer("\n" + sentence.raw):
        row = split_row(found[0][1:], CONLL_WIDTH) + [BLANK] * CONLL_WIDTH
        if 0 < int(found[1]) < int(found[2]) <= len(sentence):
            tokens.append(
                MultiwordToken(int(found[1]), int(found[2]), row[FORM], row[FEATS], _items(row[MISC]))
            )
    return tuple(tokens)


def with_extras(sentence: _Sentence, extras: Extras) -> _Sentence:
    # Rows are sorted by their word, with a token before it and empty nodes after it.
    rows: list[tuple[NodeId, list[str]]] = []
    for token in extras.tokens:
        cells = [f"{token.first}-{token.last}", token.form, *[BLANK] * 3, token.feats, *[BLANK] * 3]
        rows.append(((token.first, -1), [*cells, _cell(token.misc)]))
    for node in extras.empty_nodes:
        cells = [_id(node.id), *node.columns, BLANK, BLANK]
        rows.append((node.id, [*cells, _arcs_cell(node.deps), _cell(node.misc)]))
    for cells, deps, misc in zip(word_cells(sentence), extras.deps, extras.misc, strict=True):
        rows.append(((int(cells[ID]), 0), [*cells, _arcs_cell(deps), _cell(misc)]))
    lines = [*extras.comments, *("\t".join(cells) for _, cells in sorted(rows))]
    return replace(sentence, raw="\n".join(lines) + "\n")


def lines_of(sentence: Sentence) -> list[Line]:
    """The lines of `raw`, with ten cells a row. If they are not of these words, the words' rows are blank."""
    lines: list[Line] = []
    for line in sentence.raw.split("\n"):
        if line.lstrip(" ").startswith("#"):
            lines.append(line.lstrip(" ").rstrip("\t"))
        elif line:
            cells = split_row(line, CONLL_WIDTH)
            if len(cells) not in CONLL_WIDTHS:
                lines = []  # Malt has nothing that the sentence lacks.
                break
            lines.append(cells + [BLANK] * (CONLL_WIDTH - len(cells)))
    count = sum(isinstance(line, list) and line[ID].isdecimal() for line in lines)
    if count == len(sentence):
        return lines
    # With no row at all, the "comments" are Malt rows whose word is "#".
    comments = [line for line in lines if isinstance(line, str) and count]
    return [*comments, *([str(word), *[BLANK] * MISC] for word in range(1, len(sentence) + 1))]


def word_cells(sentence: Sentence) -> list[list[str]]:
    """Each word's cells from ID to DEPREL."""
    heads = relations = (BLANK,) * len(sentence)
    if isinstance(sentence, DependencyTree):
        heads, relations = tuple(map(str, sentence.heads)), sentence.relations
    columns = sentence.words, sentence.lemmas, sentence.upos, sentence.xpos, sentence.feats, heads, relations
    return [
        [str(number), *(_BREAK.sub(" ", value) or BLANK for value in values)]
        for number, values in enumerate(zip(*columns, strict=True), 1)
    ]


def split_row(line: str, width: int | None = None) -> list[str]:
    """A line's cells. Tabs part them, so a word may hold spaces; spaces do if tabs do not give `width`."""
    cells = [cell.strip(" ") for cell in line.rstrip(" \t").split("\t")]
    if len(cells) == width:
        # Some tokenisers make a word of a space.
        if width > FEATS and not cells[FORM]:
            cells[FORM] = line.split("\t")[FORM][:1]
        return [cell or BLANK for cell in cells]
    by_spaces = _SEPARATOR.split(line.strip(" \t"))
    if len(cells) == 1 or len(by_spaces) == width:
        return by_spaces
    # Spreadsheets leave the last cells empty where the format has "_".
    if width and len(cells) < width <= line.count("\t") + 1:
        cells += [BLANK] * (width - len(cells))
    return [cell or BLANK for cell in cells]


def _items(cell: str) -> tuple[str, ...]:
    return () if cell == BLANK else tuple(cell.split("|"))


def _cell(items: tuple[str, ...]) -> str:
    return "|".join(items) or BLANK


def _arcs(row: list[str]) -> tuple[EnhancedArc, ...]:
    arcs = map(_ARC.fullmatch, _items(row[DEPS]))
    return tuple(EnhancedArc((int(arc[1]), int(arc[2] or 0)), arc[3]) for arc in arcs if arc)


def _arcs_cell(arcs: tuple[EnhancedArc, ...]) -> str:
    return _cell(tuple(f"{_id(arc.head)}:{arc.relation}" for arc in arcs))


def _id(node: NodeId) -> str:
    return f"{node[0]}.{node[1]}" if node[1] else str(node[0])
