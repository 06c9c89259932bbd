"""Formats that hetconv knows and does not read. Some look enough like brackets or columns to be misread."""

import re
from typing import NamedTuple

from hetconv.formats.format import Sample

_TO_BRACKETS = "export it as Penn brackets or TIGER-XML with its own tools"
_TO_CONLLU = "export it as CoNLL-U with its own tools, or use its Universal Dependencies release"


class _Unread(NamedTuple):
    title: str
    #: What the start of such a line looks like.
    line: str
    advice: str
    #: The least share of a file's first lines that look so. For XML, one line is enough.
    share: float = 0.0


UNREAD = (
    _Unread("CGELBank's format", r"\s+:[A-Z][\w-]* \((?:\w+ / )?[A-Z]", _TO_BRACKETS, 0.3),
    _Unread(
        "the Sinica Treebank's format",
        r"(?:#\S+ ?\S* )?\w+\(\w+:[^\s|]*(?:\||\))",
        "rewrite it as Penn brackets, as nltk's SinicaTreebankCorpusReader can",
        0.5,
    ),
    _Unread("CCGbank's AUTO format", r"\(<[TL] \S+ \S+ ", "rewrite it as Penn brackets", 0.3),
    _Unread("AMR's PENMAN notation", r"\s+:(?:ARG\d|op\d|mod|name)\S* ", "it has graphs, not trees", 0.2),
    _Unread(
        "CoNLL-2012 (OntoNotes) columns",
        r"\S+\s+\d+\s+\d+\s+\S+\s+\S+\s+(?:\([A-Z]+)*\*\)*(?:\s|$)",
        "use the corpus's .parse files",
        0.5,
    ),
    _Unread("Stanford typed dependencies", r"[\w:]+\(\S+-\d+'*, \S+-\d+'*\)", _TO_CONLLU, 0.5),
    _Unread("VISL's árvores deitadas", r"=+[^\s:=]+:\S", "use the corpus's Penn or TIGER-XML release", 0.3),
    _Unread("Shakti Standard Format", r"\d+\t\(\(\t\w", _TO_CONLLU, 0.1),
    _Unread("Prague Markup Language", r".*xmlns=.http://ufal\.mff\.cuni\.cz/pdt/pml", _TO_CONLLU),
    _Unread("FoLiA XML", r".*<FoLiA\s", _TO_CONLLU),
    _Unread("PROIEL XML", r".*<proiel\s", _TO_CONLLU),
    _Unread("the Perseus treebanks' XML", r"\s*<word id=\S+ form=.* head=", _TO_CONLLU),
    _Unread("WebLicht's TCF", r".*<(?:\w+:)?D-Spin\s", _TO_BRACKETS),
    _Unread("TüBa's ExportXML", r".*<exml-doc[\s>]", "use the corpus's export or TIGER-XML release"),
    _Unread("the French Treebank's XML", r"\s*<SENT\s.*\bnb=", "use the corpus's Penn or TIGER-XML release"),
    _Unread("TEI XML", r".*<(?:TEI|teiCorpus)[\s>]", _TO_BRACKETS),
)


def unread_format(lines: Sample) -> str:
    """What to tell the user, or "" if it is none of these."""
    is_markup = lines[0].startswith("<")
    for title, line, advice, share in UNREAD:
        if share or is_markup:
            matches = re.compile(line).match
            if sum(bool(matches(text, 0, 1000)) for text in lines) > share * len(lines):
                return f"this is in {title}, which hetconv does not read; {advice}"
    return ""
