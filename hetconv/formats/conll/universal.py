"""Makes CoNLL-U that the validator of Universal Dependencies accepts at level 2, and loses nothing by it."""

import re
from dataclasses import replace
from typing import TypeVar

from hetconv.trees.conllu import DEPREL, FEATS, FORM, HEAD, ID, MISC, UPOS, XPOS, Line, extras_of
from hetconv.trees.dependency import BLANK, Sentence
from hetconv.trees.labels import UNIVERSAL_TAGS
from hetconv.trees.word_classes import PENN_CLASSES, word_class

#: The names in MISC of what CoNLL-U does not allow in a column.
MOVED = {UPOS: "CPos=", FEATS: "Feats="}

_Sentence = TypeVar("_Sentence", bound=Sentence)
_VALUE = "[A-Z0-9][A-Za-z0-9]*"
_FEATURE = re.compile(rf"[A-Z][A-Za-z0-9]*(?:\[[a-z0-9]+\])?={_VALUE}(?:,{_VALUE})*")
_TEXT = re.compile(r"#\s*text\s*=")


def move_to_misc(row: list[str], column: int, instead: str = BLANK) -> None:
    others = [item for item in row[MISC].split("|") if item != BLANK and not item.startswith(MOVED[column])]
    row[MISC] = "|".join([*others, MOVED[column] + row[column].replace("|", ",")])
    row[column] = instead


def restore(sentence: _Sentence) -> _Sentence:
    """With the tags and features that were moved to MISC, so that models and tag sets see them as before."""
    if not any(name in sentence.raw for name in MOVED.values()):
        return sentence
    upos, feats = list(sentence.upos), list(sentence.feats)
    for word, items in enumerate(extras_of(sentence).misc):
        for item in items:
            name, _, value = item.partition("=")
            if f"{name}=" == MOVED[UPOS] and value:
                upos[word] = value
            elif f"{name}=" == MOVED[FEATS] and value and feats[word] == BLANK:
                feats[word] = re.sub(",(?=[^,=]+=)" if "=" in value else ",", "|", value)
    return replace(sentence, upos=tuple(upos), feats=tuple(feats))


def complete(lines: list[Line]) -> list[Line]:
    """With a text, universal tags, features in their form, and a relation for each arc."""
    rows = [line for line in lines if isinstance(line, list)]
    for row in (row for row in rows if row[ID].isdecimal()):
        if row[UPOS] not in UNIVERSAL_TAGS:
            tag = row[XPOS] if row[UPOS] == BLANK else row[UPOS]
            guess = PENN_CLASSES.get(row[XPOS]) or word_class(row[FORM], tag) or "X"
            if row[UPOS] != BLANK:
                move_to_misc(row, UPOS)
            row[UPOS] = guess
        features = row[FEATS].split("|")
        if all(map(_FEATURE.fullmatch, features)):
            row[FEATS] = "|".join(sorted(features, key=str.lower))
        elif row[FEATS] != BLANK:
            move_to_misc(row, FEATS)
        if row[DEPREL] == BLANK and row[HEAD] != BLANK:
            row[DEPREL] = "root" if row[HEAD] == "0" else "dep"
    comments = [line for line in lines if isinstance(line, str)]
    return lines if any(map(_TEXT.match, comments)) else [*comments, f"# text = {_text(rows)}", *rows]


def _text(rows: list[list[str]]) -> str:
    text, covered = "", 0
    for row in rows:
        last = row[ID].rpartition("-")[2]
        if last.isdecimal() and int(last) > covered:
            text += row[FORM] + " " * ("SpaceAfter=No" not in row[MISC].split("|"))
            covered = int(last)
    return text.strip()
