"""What a spreadsheet does to columns when it saves them as text."""

import re
from collections.abc import Sequence

from hetconv.errors import Problem
from hetconv.trees.dependency import Sentence

_QUOTED_CELL = re.compile(r'(?<![^\t\n])"((?:[^"\t\n]|"")*+)"(?![^\t\n])')
_CSV_START = re.compile(r'"?[0-9]+"?([,;])')
_FEWEST_COLUMNS = 8
_ERROR = r"#(?:NAME\?|REF!|VALUE!|DIV/0!|N/A|NUM!|NULL!)|Err:5[0-9]{2}"
_MONTH = "(?:Jan|Feb|M[aä]r|Mrz|Apr|Ma[yi]|Jun|Jul|Aug|Sep|O[ck]t|Nov|De[cz])"
_DATE = rf"[0-9]{{1,2}}(?:-|\. ?){_MONTH}(?:-[0-9]+)?|{_MONTH}-[0-9]{{2}}"
_NUMERIC_DATE = r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}"
_MADE_WORD = re.compile(rf"\t(?=[#0-9A-S])(?:({_ERROR})|({_DATE})|{_NUMERIC_DATE})(?=\t)")
_MADE_ID = re.compile(rf"{_DATE}|{_NUMERIC_DATE}|0[0-9][-/.][0-9]+|[0-9]+/[0-9]+|[34][0-9]{{4}}")
_TEXT = re.compile(r"^# *text *=(.*)", re.MULTILINE)
_AS_TEXT = "open the original with its columns set to Text"


def is_csv(lines: Sequence[str]) -> bool:
    """Whether these are CoNLL rows that were saved with commas or semicolons between their cells."""
    starts = ((line, _CSV_START.match(line)) for line in lines if "\t" not in line)
    rows = sum(line.count(start[1]) + 1 >= _FEWEST_COLUMNS for line, start in starts if start)
    return rows > len(lines) / 3


def is_quoted(start: str) -> bool:
    """Whether every quotation mark is in a quoted cell, and some cell is quoted as no word would be."""
    if '"' not in start or "\t" not in start or '"' in _QUOTED_CELL.sub("", start):
        return False
    return any(
        cell in ('""', "1") or "," in cell or cell.startswith("# ") for cell in _QUOTED_CELL.findall(start)
    )


def unquote(text: str) -> str:
    return _QUOTED_CELL.sub(lambda cell: cell[1].replace('""', '"'), text)


def row_fault(cells: Sequence[str], *, is_first: bool) -> str:
    """What a spreadsheet, or the person at it, did to a row. `is_first` is for a file's first line."""
    if _MADE_ID.fullmatch(cells[0]):
        return f"{cells[0]!r} looks like a date that a spreadsheet made of a range such as 1-2; {_AS_TEXT}"
    if is_first and not cells[0][:1].isdigit():
        return "this looks like a title or a header row; delete it, or put # in front of it"
    return ""


def word_warnings(sentence: Sentence, name: str, line: int) -> tuple[Problem, ...]:
    """A date may be a true word. The sentence's text tells, and without one only its form does."""
    warnings = []
    for found in _MADE_WORD.finditer("\t" + "\t".join(sentence.words) + "\t"):
        word, text = found[0][1:], _TEXT.search(sentence.raw)
        if word not in text[1] if text else found.lastindex:
            what = "an error value" if found[1] else "a date"
            warnings.append(
                Problem(
                    name, line, f"{word!r} looks like {what} that a spreadsheet made of a word; {_AS_TEXT}"
                )
            )
    return tuple(warnings)
