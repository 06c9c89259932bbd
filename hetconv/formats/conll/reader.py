"""Reads dependency files with one word a line: CoNLL-U, CoNLL-X, CoNLL-2009 and Malt."""

import re
from collections.abc import Iterable, Iterator, Sequence

from hetconv.errors import Excerpt, FormatError, Problem
from hetconv.formats import limits
from hetconv.formats.conll import conll2009, plus, spreadsheet
from hetconv.formats.conll.universal import restore
from hetconv.formats.entry import Entry
from hetconv.trees.conllu import (
    CONLL_WIDTH,
    CONLL_WIDTHS,
    DEPREL,
    FEATS,
    FORM,
    HEAD,
    ID,
    LEMMA,
    UPOS,
    XPOS,
    split_row,
)
from hetconv.trees.dependency import BLANK, DependencyTree, Sentence, find_cycle

#: Word, tag, head and perhaps relation.
MALT_WIDTHS = (3, 4)

#: The ID of a multiword token (1-2) or an empty node (1.1).
NON_WORD_ID = re.compile(r"[0-9]+[-.][0-9]+")
SENT_ID = re.compile(r"^#[ \t]*sent_id\b[ \t]*=?[ \t]*(.*)", re.MULTILINE)

_NUMBER = re.compile(r"[0-9]{1,9}")
_NON_WORD_ROW = re.compile(r"\n(?:0|[1-9][0-9]*)[-.][1-9][0-9]*(?:\t[^\t\n]+){9}(?=\n)")
_TOKEN_ID = re.compile(r"^([0-9]{1,9})-([0-9]{1,9})(?=[ \t])", re.MULTILINE)
_COMMENTS = re.compile(r"(?:#.*\n)*")
_SPACES_ONLY = re.compile(r"\n[^\S\n]+(?=\n)")
_IDS = [str(number) for number in range(1, limits.MAX_WORDS + 1)]
_HEADS = {str(number): number for number in range(limits.MAX_WORDS + 1)}


def scan_rows(
    chunks: Iterable[str], name: str, width: int, require_heads: bool, names: Sequence[str] = ()
) -> Iterator[Entry | Problem]:
    """The sentences of a file whose rows have `width` columns: for CoNLL-2009, at least so many.

    CoNLL-U Plus gives their `names`.
    """
    stray_comments = ""
    for line, block in _blocks(chunks, name):
        if "global.columns" in block and (header := plus.HEADER.search(block)):
            if tuple(header[1].split()) != tuple(names or plus.STANDARD):
                raise FormatError(
                    [Problem(name, line, "the columns change here; split the file at this line")]
                )
            if names and not (block := block[: header.start()] + block[header.end() :]):
                continue
            line += bool(names)
        tree = _read_tidy_block(block) if width == CONLL_WIDTH and not (stray_comments or names) else None
        if tree is not None:
            yield Entry(restore(tree), line, tree.sent_id, spreadsheet.word_warnings(tree, name, line))
        elif all(is_comment(row, CONLL_WIDTH if names else width) for row in block.split("\n")):
            stray_comments += block + "\n"
        else:
            yield from _read_block(stray_comments, block, name, line, width, require_heads, names)
            stray_comments = ""
    if SENT_ID.search(stray_comments):
        message = "the file ends after a sentence's comments, before its words"
        yield Problem(name, line, message, Excerpt(line, stray_comments.rstrip("\n")))


def _blocks(chunks: Iterable[str], name: str) -> Iterator[tuple[int, str]]:
    """The runs of lines between blank lines, each with the number of its first line."""
    line, rest = 0, "\n"
    for chunk in chunks:
        *blocks, rest = _SPACES_ONLY.sub("\n", rest + chunk).split("\n\n")
        for block in blocks:
            if text := block.lstrip("\n"):
                yield line + len(block) - len(text), text
            line += block.count("\n") + 2
        # Put back a line end, so that a first line of only spaces is seen as blank.
        if blocks:
            line, rest = line - 1, "\n" + rest
        if len(rest) > limits.MAX_CHARACTERS:
            message = (
                f"no blank line ends the sentence within {limits.MAX_CHARACTERS:,} characters, the limit"
            )
            raise FormatError([Problem(name, line + 1, message)])
    if text := rest.lstrip("\n"):
        yield line + len(rest) - len(text), text.rstrip("\n")


def _sent_id(comments: str) -> str:
    found = SENT_ID.search(comments)
    return found[1].strip() if found else ""


def _read_tidy_block(block: str) -> DependencyTree | None:
    """The fast path: ten full cells a row and a valid tree. Anything else gives None."""
    comments = _COMMENTS.match(block)
    body_start = comments.end() if comments else 0
    body = block[body_start:]
    cells = body.replace("\n", "\t").split("\t")
    length = body.count("\n") + 1
    if cells[::CONLL_WIDTH] != _IDS[:length]:
        body = _NON_WORD_ROW.sub("", f"\n{body}\n")[1:-1]
        cells = body.replace("\n", "\t").split("\t")
        length = body.count("\n") + 1
        if cells[::CONLL_WIDTH] != _IDS[:length] or _token_faults(block, 0, length):
            return None
    if len(cells) != length * CONLL_WIDTH or not all(cells):
        return None
    if " " in body and (" \t" in body or "\t " in body):
        return None
    try:
        return DependencyTree(
            words=tuple(cells[FORM::CONLL_WIDTH]),
            lemmas=tuple(cells[LEMMA::CONLL_WIDTH]),
            upos=tuple(cells[UPOS::CONLL_WIDTH]),
            xpos=tuple(cells[XPOS::CONLL_WIDTH]),
            feats=tuple(cells[FEATS::CONLL_WIDTH]),
            heads=tuple(map(_HEADS.__getitem__, cells[HEAD::CONLL_WIDTH])),
            relations=tuple(cells[DEPREL::CONLL_WIDTH]),
            sent_id=_sent_id(block[:body_start]),
            raw=block + "\n",
        )
    except (KeyError, ValueError):
        return None


def is_comment(line: str, width: int) -> bool:
    if not line.lstrip(" ").startswith("#"):
        return False
    if width not in MALT_WIDTHS:
        return True
    # In Malt files the word comes first, and may be "#".
    cells = split_row(line, width)
    return "\t" not in line and not (len(cells) == width and cells[1] != "=" and _NUMBER.fullmatch(cells[2]))


def _read_block(
    earlier_comments: str,
    block: str,
    name: str,
    first_line: int,
    width: int,
    require_heads: bool,
    names: Sequence[str],
) -> Iterator[Entry | Problem]:
    """The careful path: one entry, or every problem of the sentence."""
    rows: list[list[str]] = []
    lines: list[int] = []
    faults: list[tuple[int, str]] = []
    next_id, is_2009 = 1, width == conll2009.MIN_WIDTH and not names
    is_malt = width in MALT_WIDTHS and not names
    as_conllu = block.split("\n")
    if is_2009:
        width = conll2009.width_of(split_row(text) for text in as_conllu if not is_comment(text, width))
    for line, text in enumerate(block.split("\n"), first_line):
        if is_comment(text, width if is_malt else CONLL_WIDTH):
            continue
        cells = split_row(text, width)
        is_whole = len(cells) == width
        if is_whole and names:
            cells = plus.as_ten_columns(cells, names, next_id)
            as_conllu[line - first_line] = "\t".join(cells)
        if not is_malt and (cause := spreadsheet.row_fault(cells, is_first=line == 1)):
            faults.append((line, cause))
            continue
        is_word = is_malt or not NON_WORD_ID.fullmatch(cells[ID])
        if not is_whole:
            faults.append((line, f"expected {width} columns but found {len(cells)}"))
        elif is_2009:
            cells = conll2009.as_ten_columns(cells)
            as_conllu[line - first_line] = "\t".join(cells)
        elif is_malt:
            word, tag, head, relation, *_ = *cells, BLANK
            cells = [str(next_id), word, BLANK, BLANK, tag, BLANK, head, relation]
        if is_whole and is_word and cells[ID] != str(next_id):
            hint = "; is a blank line missing before it?" if cells[ID] == "1" else ""
            faults.append((line, f"expected word number {next_id} but found {cells[ID]!r}{hint}"))
        if is_word:
            numbered = not is_malt and _NUMBER.fullmatch(cells[ID])
            next_id = int(cells[ID]) + 1 if numbered else next_id + 1
            rows.append(cells if len(cells) >= min(CONLL_WIDTHS) else [])
            lines.append(line)
    if not rows and not faults:
        faults.append((first_line, "the sentence has no words"))
    excerpt = Excerpt(first_line, earlier_comments + block)
    if len(rows) > limits.MAX_WORDS:
        message = f"{limits.too_many_words(len(rows))}; are the blank lines between sentences missing?"
        yield Problem(name, first_line, message, excerpt)
        return

    if not faults and not is_malt:
        faults += _token_faults("\n".join(as_conllu), first_line, len(rows))
    has_heads = require_heads or all(row[HEAD] != BLANK for row in rows if row)
    if has_heads:
        faults += _head_faults(rows, lines, {line for line, _ in faults})
    if faults:
        yield from (Problem(name, line, message, excerpt) for line, message in sorted(faults))
        return

    raw = earlier_comments + "\n".join(as_conllu) + "\n"
    _, words, lemmas, upos, xpos, feats, heads, relations, *_ = zip(*rows, strict=True)
    columns = {"words": words, "lemmas": lemmas, "upos": upos, "xpos": xpos, "feats": feats}
    sent_id = _sent_id(raw)
    if has_heads:
        # Some tools mark a root as its own head, and published treebanks have such words.
        loops = [word for word, head in enumerate(heads, 1) if int(head) == word]
        numbers = tuple(0 if int(head) == word else int(head) for word, head in enumerate(heads, 1))
        warnings = tuple(
            Problem(name, lines[word - 1], f"word {word} is its own head; it is read as a root")
            for word in loops
        )
        tree = DependencyTree(**columns, heads=numbers, relations=relations, sent_id=sent_id, raw=raw)
        yield Entry(
            restore(tree), first_line, sent_id, warnings + spreadsheet.word_warnings(tree, name, first_line)
        )
    else:
        sentence = restore(Sentence(**columns, sent_id=sent_id, raw=raw))
        yield Entry(sentence, first_line, sent_id, spreadsheet.word_warnings(sentence, name, first_line))


def _token_faults(block: str, first_line: int, words: int) -> list[tuple[int, str]]:
    faults = []
    for token in _TOKEN_ID.finditer(block):
        if not 0 < int(token[1]) < int(token[2]) <= words:
            cause = (
                f"goes past the last word, {words}"
                if int(token[2]) > words
                else "must run forwards, over two words or more"
            )
            faults.append(
                (first_line + block.count("\n", 0, token.start()), f"the multiword token {token[0]} {cause}")
            )
    return faults


def _head_faults(rows: Sequence[list[str]], lines: Sequence[int], faulty: set[int]) -> list[tuple[int, str]]:
    if rows and not faulty and all(row[HEAD] == BLANK for row in rows):
        return [(lines[0], "the sentence has no heads: it has not been parsed")]
    faults = []
    heads = [0] * len(rows)
    for index, (row, line) in enumerate(zip(rows, lines, strict=True)):
        if line in faulty:
            continue
        if row[HEAD] == BLANK:
            faults.append((line, f"the word {row[FORM]!r} has no head"))
        elif not _NUMBER.fullmatch(row[HEAD]):
            faults.append((line, f"the head {row[HEAD]!r} is not a word number"))
        elif faulty:
            continue  # With rows lost or misnumbered, what a head points at is unknown.
        elif int(row[HEAD]) > len(rows):
            faults.append((line, f"head {row[HEAD]} is past the sentence's last word, {len(rows)}"))
        elif int(row[HEAD]) != index + 1:
            heads[index] = int(row[HEAD])
    while cycle := find_cycle(heads):
        message = f"the heads of words {', '.join(map(str, cycle))} form a cycle"
        faults.append((lines[cycle[0] - 1], message))
        heads[cycle[0] - 1] = 0
    return faults
