"""The Negra export format, versions 3 and 4 (Brants 1997): a row for each word and each phrase."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import chain

from hetconv.errors import Excerpt, Problem
from hetconv.formats import limits, losses
from hetconv.formats.entry import Dialect, Entry
from hetconv.formats.files.source import refusal
from hetconv.formats.format import PHRASES, Format, Input, Sample, Writer
from hetconv.formats.graphs.nodes import UNFILLED, Fault, Graph, Node, build, filled, flatten, have_own_names
from hetconv.trees.attributes import Header
from hetconv.trees.phrase import Tree

_FIRST_PHRASE = 500
_PHRASE = re.compile(r"#([5-9][0-9]{2}|[1-9][0-9]{3,8})")
_KEYWORD = re.compile(r"#(BOS|EOS|BOT|EOT|FORMAT)(?:[ \t]+(.*)|$)")
_COMMENT = re.compile(r"(?:^|[ \t])%%[ \t]?")
_CELL = re.compile(r"[^ \t]+")
#: A word that would be taken for a phrase, a keyword or a comment is written after a backslash.
_ESCAPED = re.compile(r"\\*(?:%%|#(?:[0-9]{3,}|BOS|EOS|BOT|EOT|FORMAT)$)")
#: What follows a sentence's number.
_FIELDS = ("editor", "date", "origin")
#: The format has only numbers for ids, so any other stands in a comment.
_NAMED = "sent_id = "


@dataclass(frozen=True)
class _ExportDialect(Dialect):
    #: 4 has lemmas. 0 while nothing has told.
    version: int = 4


def _recognise(lines: Sample) -> int:
    marks = (_KEYWORD.match(line) for line in lines)
    return len(lines) + 1 if any(mark and mark[2] and mark[1] in ("BOS", "BOT") for mark in marks) else 0


def _read(file: Input) -> Iterator[Entry | Problem]:
    dialect, held = _ExportDialect("export", version=0), None
    for line, between, rows in _sentences(file):
        for text in between:
            if (mark := _KEYWORD.match(text)) and mark[1] == "FORMAT":
                if (version := _without_comment(mark[2] or "")[0].strip()) not in ("3", "4"):
                    raise refusal(
                        file.name, f"this is export format {version[:9]}, and only 3 and 4 are read"
                    )
                dialect = replace(dialect, version=int(version))
        start = max((at + 1 for at, text in enumerate(between) if not text.startswith("%%")), default=0)
        if dialect.frame is None:
            dialect = replace(dialect, frame=("".join(f"{text}\n" for text in between[:start]), ""))
            between = between[start:]
        comments = [_without_comment(text)[1] for text in between if text.startswith("%%")]
        if held:
            yield held if rows else held._replace(after="".join(f"%% {text}\n" for text in comments))
            held = None
        if not rows:
            return
        if not dialect.version and (cells := [one for row in rows[1:-1] if (one := _cells(row)[0])]):
            dialect = replace(dialect, version=3 if len(cells[0]) % 2 else 4)
        try:
            tree = _parse(rows, line, dialect.version, comments)
        except Fault as fault:
            yield Problem(file.name, fault.line or line, fault.message, Excerpt(line, "\n".join(rows)))
        else:
            held = Entry(tree, line, tree.attributes.header.id, dialect=dialect)


def _sentences(file: Input) -> Iterator[tuple[int, list[str], list[str]]]:
    """Each sentence's first line, the header and comments before it, and its rows. The last has none."""
    between: list[str] = []
    rows: list[str] = []
    first, in_table = 0, False
    for line, text in enumerate(chain.from_iterable(chunk.split("\n")[:-1] for chunk in file.chunks), 1):
        text = text.strip(" \t")
        keyword = mark[1] if text.startswith("#") and (mark := _KEYWORD.match(text)) else ""
        if keyword == "BOS" and rows:
            yield first, between, rows
            between, rows = [], []
        if keyword == "BOS" or rows:
            first, in_table = first if rows else line, False
            rows.append(text)
        elif keyword in ("BOT", "EOT", "FORMAT") or in_table or text.startswith("%%"):
            in_table = keyword == "BOT" or (in_table and keyword != "EOT")
            between.append(text)
        elif text and not text.startswith("# "):
            first, rows = line, [text]
        if rows and (keyword == "EOS" or len(rows) > 2 * limits.MAX_NODES):
            yield first, between, rows
            between, rows = [], []
    if rows:
        yield first, between, rows
    yield 0, [] if rows else between, []


def _without_comment(text: str) -> tuple[str, str]:
    found = _COMMENT.search(text) if "%%" in text else None
    return (text[: found.start()], text[found.end() :]) if found else (text, "")


def _cells(row: str) -> tuple[list[str], str]:
    text, comment = _without_comment(row)
    return _CELL.findall(text), comment


def _parse(rows: list[str], first_line: int, version: int, comments: list[str]) -> Tree:
    (keyword, *fields), remark = _cells(rows[0])
    if keyword != "#BOS" or not fields:
        raise Fault("a sentence must start with #BOS and its number")
    if not rows[-1].startswith("#EOS"):
        raise Fault("the sentence has no #EOS")
    graph = Graph(terminals := list[Node](), phrases := list[Node](), Node())
    by_number, edges = {"0": graph.root}, []
    for line, row in enumerate(rows[1:-1], first_line + 1):
        cells, comment = _cells(row)
        if not cells:
            comments += [comment] * bool(row)
            continue
        if len(cells) < version + 2 or len(cells) % 2 != version % 2:
            expected = f"{version + 2} columns, and 2 more for each secondary edge"
            raise Fault(f"export format {version} has {expected}, but the row has {len(cells)}", line)
        is_phrase = _PHRASE.fullmatch(cells[0])
        cells = [cell[1:] if cell[0] == "\\" and _ESCAPED.match(cell) else cell for cell in cells]
        lemma = filled(cells.pop(1)) if version == 4 else ""
        word, label, morphology, *arcs = cells
        features = ((losses.COMMENT, comment),) if comment else ()
        node = Node(label, None, line, "", filled(arcs[0]), lemma, filled(morphology), features)
        if is_phrase:
            node.name = is_phrase[1]
            if by_number.setdefault(node.name, node) is not node:
                raise Fault(f"two phrases have the number {node.name}", line)
            phrases.append(node)
        else:
            node.word = word
            terminals.append(node)
        edges.append((node, arcs))
    for node, arcs in edges:
        if unknown := [parent for parent in arcs[1::2] if parent not in by_number]:
            raise Fault(f"the parent {unknown[0][:40]!r} is no phrase of the sentence", node.line)
        node.parent = by_number[arcs[1]]
        node.secondary = [(filled(arcs[at]), by_number[arcs[at + 1]]) for at in range(2, len(arcs), 2)]
    name = next((text.removeprefix(_NAMED) for text in comments if text.startswith(_NAMED)), fields[0])
    metadata = (*zip(_FIELDS, fields[1:], strict=False), *[(losses.COMMENT, remark)] * bool(remark))
    return build(graph, Header(name, tuple(text for text in comments if text != _NAMED + name), metadata))


class _ExportWriter(Writer[Tree]):
    _count = 0

    @property
    def _version(self) -> int:
        return self.dialect.version if isinstance(self.dialect, _ExportDialect) else 4

    def can_hold(self, name: str) -> bool:
        return super().can_hold(name) and (name != losses.LEMMAS or self._version == 4)

    def header(self) -> str:
        return super().header() or f"#FORMAT {self._version}\n"

    def comment(self, fields: Mapping[str, object], tree_id: str) -> str:
        return "".join(f"%% {key} = {value}\n" for key, value in fields.items())

    def format(self, tree: Tree, tree_id: str) -> str:
        self._count += 1
        header, graph = tree.attributes.header, flatten(tree)
        name, metadata = tree_id or header.id, dict(header.metadata)
        number = name if name.isascii() and name.isdecimal() else str(self._count)
        fields = [
            _cell(metadata.pop(field))
            for field in _FIELDS
            if _FIELDS[0] in dict(header.metadata) and field in metadata
        ]
        remark = _remark(metadata.pop(losses.COMMENT, ""))
        comments = [
            *header.comments,
            *(f"{key} = {value}" for key, value in header.metadata if key in metadata),
            *[_NAMED + name] * (name not in ("", number)),
        ]
        lines = [f"%% {line}" for comment in comments for line in comment.split("\n")]
        lines.append(" ".join(["#BOS", number, *fields]) + remark)
        numbers = _numbers(graph)
        for node in (*graph.terminals, *sorted(graph.phrases, key=numbers.__getitem__)):
            word = f"#{numbers[node]}" if node.word is None else _cell(node.word)
            cells = [
                word,
                *[_cell(node.lemma)] * (self._version == 4),
                _cell(node.label),
                _cell(node.morphology),
            ]
            for label, parent in [(node.edge, node.parent or graph.root), *node.secondary]:
                cells += _cell(label), str(numbers[parent])
            lines.append("\t".join(cells) + _remark(dict(node.features).get(losses.COMMENT, "")))
        return "\n".join([*lines, f"#EOS {number}\n"])


def _numbers(graph: Graph) -> dict[Node, int]:
    phrases = graph.phrases
    if have_own_names(phrases) and all(_PHRASE.fullmatch(f"#{node.name}") for node in phrases):
        return {graph.root: 0} | {node: int(node.name) for node in phrases}
    return {graph.root: 0} | {node: number for number, node in enumerate(phrases, _FIRST_PHRASE)}


def _cell(text: str) -> str:
    text = re.sub(r"\s", "_", text) or UNFILLED
    return "\\" + text if _ESCAPED.match(text) else text


def _remark(text: str) -> str:
    return f" %% {' '.join(text.splitlines())}" if text else ""


EXPORT = Format(
    name="export",
    title="Negra export",
    kind=PHRASES,
    recognise=_recognise,
    read=_read,
    writer=_ExportWriter,
    extensions=(".export",),
    holds=(
        *(losses.CROSSING, losses.EDGES, losses.SECONDARY, losses.LEMMAS, losses.MORPHOLOGY),
        *(losses.IDS, losses.COMMENTS, losses.METADATA),
    ),
    notes="versions 3 and 4; 4 is written unless the input was 3",
)
