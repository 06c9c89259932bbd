"""Text for LaTeX."""

import re
import unicodedata
from collections.abc import Sequence

_NEEDS_UNICODE = r"% Needs XeLaTeX, \usepackage{fontspec}, and \setmainfont with a font for these letters."
_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "#$%&_{}"}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        # The default font encoding has a straight quotation mark only in its typewriter font.
        '"': r"\texttt{\char34}",
    }
)
#: TeX would join two hyphens into a dash, and !` into ¡. It may make quotation marks of `` and ''.
_LIGATURE = re.compile(r"(?<=-)(?=-)|(?<=[!?])(?=`)")


def escape(text: str) -> str:
    printable = "".join(" " if unicodedata.category(each) in ("Cc", "Cs") else each for each in text)
    return _LIGATURE.sub("{}", printable.translate(_ESCAPES))


def environment(name: str, lines: Sequence[str], options: str = "") -> str:
    needs = [] if all(map(str.isascii, lines)) else [_NEEDS_UNICODE]
    return "\n".join([*needs, rf"\begin{{{name}}}{options}", *lines, rf"\end{{{name}}}", ""])
