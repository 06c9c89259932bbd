"""Rough word classes: from UPOS, or else from how tag sets usually name them."""

import re
from functools import lru_cache

from hetconv.trees.labels import UNIVERSAL_TAGS
from hetconv.trees.words import is_punctuation

_PENN_TAGS = {
    "ADJ": "JJ JJR JJS AFX",
    "ADP": "IN",
    "ADV": "RB RBR RBS WRB RP",
    "AUX": "MD",
    "CCONJ": "CC",
    "DET": "DT PDT",
    "INTJ": "UH",
    "NOUN": "NN NNS",
    "NUM": "CD",
    "PART": "TO POS",
    "PRON": "PRP PRP$ WP WP$ WDT EX",
    "PROPN": "NNP NNPS",
    "PUNCT": ". , : `` '' ( ) -LRB- -RRB- HYPH NFP",
    "SYM": "SYM $ #",
    "VERB": "VB VBD VBG VBN VBP VBZ",
}
PENN_CLASSES = {tag: name for name, tags in _PENN_TAGS.items() for tag in tags.split()}
_USUAL_TAGS = {
    "CCONJ": r"CC|CONJ|CCONJ|KON|J\^|\+\+",
    "ADP": r"IN|TO|P|ADP|APPR\w*|APPO|PREP\w*|SP|LC",
    "VERB": r"V\w*|MD\w*|(BE|DO|HV|RD)\w*",
    "ADV": r"RB\w*|WRB|W?ADV\w*|AD|RG",
    "ADJ": r"JJ\w*|ADJ\w*|AN",
    "DET": r"DT|PDT|WDT|D|ART|DET|PRP\$",
    "NUM": r"CD|NUM|CARD",
    "PRON": r"PRP|WP|PN|W?PRO\w*|PPER",
    "NOUN": r"N(?!EG)\w*",
}
#: For tag sets that are not known. Words that are something else in another language are left out.
_CONJUNCTIONS = frozenset({"and", "or", "und", "oder", "og", "och", "eller", "et", "и", "или", "和", "或"})


def word_class(word: str, tag: str, upos: str = "") -> str:
    """A universal tag, or "" if nothing tells."""
    if upos in UNIVERSAL_TAGS:
        return upos
    if found := _class_of_tag(tag):
        return found
    return "CCONJ" if word.lower() in _CONJUNCTIONS else "PUNCT" if is_punctuation(word) else ""


@lru_cache(maxsize=1 << 12)
def _class_of_tag(tag: str) -> str:
    if tag in UNIVERSAL_TAGS:
        return tag
    stem = tag.upper().partition("-")[0]
    return next((name for name, tags in _USUAL_TAGS.items() if re.fullmatch(tags, stem)), "")
