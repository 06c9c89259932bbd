"""The parts of a phrase label such as NP-SBJ-1 or PP-LOC=2."""

import re
from dataclasses import dataclass
from functools import lru_cache

#: Labels of a root that only wraps the sentence's phrases.
WRAPPER_LABELS = frozenset({"", "TOP", "ROOT", "S1"})

#: The tag of a leaf that is an empty element (a trace, a null subject) and not a word.
EMPTY_TAG = "-NONE-"

#: The part-of-speech tags of Universal Dependencies.
UNIVERSAL_TAGS = frozenset(
    {"ADJ", "ADV", "INTJ", "NOUN", "PROPN", "VERB", "PUNCT", "SYM", "X"}
    | {"ADP", "AUX", "CCONJ", "DET", "NUM", "PART", "PRON", "SCONJ"}
)

_SUFFIX = re.compile(r"([-=])([^-=]+)")


@dataclass(frozen=True, slots=True)
class Label:
    """A category with its function tags, its coindex (`-1`) and its gapping index (`=2`)."""

    category: str
    functions: tuple[str, ...] = ()
    index: str = ""
    gap_index: str = ""

    def __str__(self) -> str:
        gap_index = f"={self.gap_index}" if self.gap_index else ""
        index = f"-{self.index}" if self.index else ""
        return self.without_indices + gap_index + index

    @property
    def without_indices(self) -> str:
        return "-".join((self.category, *self.functions))


@lru_cache(maxsize=1 << 14)
def parse_label(text: str) -> Label:
    """Split a phrase label. One that starts with a separator, like -LRB-, is all category."""
    first_suffix = _SUFFIX.search(text)
    if first_suffix is None or text[0] in "-=":
        return Label(text)
    functions, index, gap_index = [], "", ""
    for separator, part in _SUFFIX.findall(text):
        if not part.isdigit():
            functions.append(part)
        elif separator == "=":
            gap_index = part
        else:
            index = part
    return Label(text[: first_suffix.start()], tuple(functions), index, gap_index)
