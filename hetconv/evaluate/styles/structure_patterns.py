"""The tgrep pattern by which the Search page finds a structure."""

import re
from collections import Counter

from hetconv.evaluate.styles.findings import SearchPattern
from hetconv.evaluate.styles.structures import Kind, Structure, StructureIndex
from hetconv.evaluate.tgrep.names import quoted
from hetconv.trees.labels import EMPTY_TAG

#: A rule stands for its variants with punctuation and empty elements. A pattern names the commonest.
_MOST_VARIANTS = 8


def pattern_of(index: StructureIndex, structure: Structure) -> SearchPattern:
    kind, category, parts = structure
    node = quoted(category) if category else "*"
    if kind is Kind.RULE:
        variants = Counter(_children(index, number) for number in index.places[structure])
        common = [variant for variant, _ in variants.most_common(_MOST_VARIANTS)]
        return SearchPattern(f"{node} {common[0]}" if len(common) == 1 else f"{node} [{' | '.join(common)}]")
    if kind is Kind.FUNCTION:
        start = f"^{_escaped(category)}(?=[-=])" if category else "^[^-=]"
        name = _escaped(parts[0]) if parts else r"\d*[^-=\d][^-=]*"
        # Tags and words may have hyphens too, but have no grandchildren.
        return SearchPattern(f"/{start}.*-{name}([-=]|$)/ < (* < *) !<: {EMPTY_TAG}", categories_only=False)
    if kind is Kind.EMPTY:
        element = rf"{EMPTY_TAG} < /^{_escaped(parts[0])}(-\d+)?$/" if parts else EMPTY_TAG
        return SearchPattern(f"{node} < ({element})" if category else element)
    if kind in (Kind.EDGE, Kind.SECONDARY):
        return SearchPattern(f"{node}{{{'~' * (kind is Kind.SECONDARY)}{parts[0] if parts else '*'}}}")
    has_empties = kind is Kind.LABEL and category in index.empty_categories
    return SearchPattern(f"{node} !<: {EMPTY_TAG}" if has_empties else f"{node} < *")


def pattern_like(index: StructureIndex, number: int) -> SearchPattern:
    """Finds the phrases with this one's category and children."""
    return SearchPattern(f"{quoted(index.category(number))} {_children(index, number)}")


def _children(index: StructureIndex, number: int) -> str:
    children = [_child(index, child) for child in index.children(number)]
    if len(children) == 1:
        return f"<: {children[0]}"
    return " ".join(f"<{at} {child}" for at, child in enumerate(children, 1)) + f" !<{len(children) + 1} *"


def _child(index: StructureIndex, number: int) -> str:
    category = index.category(number)
    if category not in index.empty_categories:
        return quoted(category)
    return f"({quoted(category)} {'!<:' if index.has_words(number) else '<<'} {EMPTY_TAG})"


def _escaped(text: str) -> str:
    return re.escape(text).replace("/", r"\/")
