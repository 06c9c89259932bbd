"""The parser's features, and what each way of using a second treebank adds to them.

`tag` is a word's finest tag, `tag_start` its word class and `tag_end` its inflection. In the templates for
guides and k-best lists, @ stands for the number of each.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from hetconv.learn.features import MAX_PARTS, split_templates
from hetconv.parsers.heads import arc_scorer, relations

_ARCS = split_templates("""
    word.tag_start head.tag_start; word.tag_start head.tag_start side; word.tag head.tag; word.word head.word
    word.word head.word distance; word.word word.tag head.tag_start side
    word.tag_start head.word head.tag side
    word.tag head.tag_start distance; word.tag_start head.tag distance; word.prefix head.tag_start side
    word.tag_start head.prefix side; word.shape head.shape word.tag_start head.tag_start side
    word.suffix2 head.suffix2 word.tag_start head.tag_start side
    word.tag_start head.tag_start word+1.word side; word.tag_start head.tag_start head+1.word side
    word.word head.tag_start head-1.tag_start side; word.word head.tag_start head+1.tag_start side
    word.word head.tag_start word-1.tag_start side; word.word head.tag_start word+1.tag_start side
    word.tag_start head.word word-1.word side; word.tag_start head.tag_start word-2.word side
    word.tag_start head.tag_start word-1.tag_start distance
    word.tag_start head.tag_start word+1.tag_start distance
    word.tag_start head.tag_start head-1.tag_start distance
    word.tag_start head.tag_start head+1.tag_start distance
    word.tag_start head.tag_start word-1.tag_start word+1.tag_start side
    word.tag_start head.tag_start head-1.tag_start head+1.tag_start side
    word.tag_start head.tag_start head+1.tag_start head+2.tag_start side
    word.tag_start head.tag_start punctuation_between same_tag_between side
    word.word head.tag_start punctuation_between same_tag_between side
    word.tag_start head.tag_start agreement side; word.tag_start head.tag_start word_features* side
    word.tag_start head.tag_start head_features* side
""")

_SIBLINGS = split_templates("""
    head.tag_start inner.tag_start outer.tag_start side; head.tag inner.tag outer.tag side
    head.tag_start inner.tag_start outer.tag_start gap; head.tag inner.tag_start outer.tag_start side
    head.word inner.tag_start outer.tag_start side; head.tag_start inner.word outer.tag_start side
    head.tag_start inner.tag_start outer.word side; inner.tag outer.tag side
    inner.tag_start outer.tag_start gap
    inner.word outer.word side; inner.word outer.tag side; inner.tag outer.word side
    head.tag_start inner.tag_start outer.tag_start outer-1.tag_start side
    head.tag_start inner.tag_start outer.tag_start inner-1.tag_start side
    head.tag_start inner.tag_start outer.tag_start outer+1.tag_start side
    head.tag_start inner.tag_start outer.tag_start inner+1.tag_start side
""")

_GRANDCHILDREN = split_templates("""
    head.tag_start word.tag_start child.tag_start sides; head.tag word.tag child.tag sides
    head.word word.tag_start child.tag_start sides; head.tag_start word.word child.tag_start sides
    head.tag_start word.tag_start child.word sides; head.tag word.tag child.word sides
    head.tag child.tag sides; head.word child.word sides; head.word child.tag_start sides
    head.tag child.word sides; head.tag_start word.word child.word sides; head.suffix child.word sides
    head.tag_start word.tag child.tag_start sides
    head.tag_start word.tag_start child.tag_start child-1.tag_start sides
    head.tag_start word.tag_start child.tag_start head-1.tag_start sides
""")

_RELATIONS = split_templates("""
    word.tag_start; head.tag_start; word.tag_end; head.tag_end; word.tag_start head.tag_start side
    first.tag_start; previous.tag_start side; next.tag_start side; word-1.tag_start; word+1.tag_start
    word.feature0; word.feature1; word.feature2; word.feature3; head.suffix; word.word head.word
    first.word head.word; head_left.tag_end; grand.tag_start head.tag_start
""")

_GUIDE_ARCS = split_templates("""
    path@; path@ side; route@; word.tag_start head.tag_start path@; word.tag_start head.tag_start path@ side
    word.tag_start head.tag_start route@ side; word.guide@_relation path@ side; word.word path@
    head.word path@
    word.guide@_relation head.guide@_relation path@; word.guide@_relation word.tag_start path@
    word.guide@_above_tag word.guide@_relation path@
    word.guide@_above_tag word.tag_start head.tag_start path@
    word.guide@_above_relation word.guide@_above_tag word.tag_start path@
    head.guide@_above_tag head.guide@_relation word.tag_start path@; word.tag_start path@ distance
""")
_GUIDE_SIBLINGS = split_templates("""
    head.tag_start inner.tag_start inner_path@; head.tag_start outer.tag_start inner.tag_start inner_path@
    inner_path@ outer_path@ side; inner.tag_start outer.tag_start across_path@; across_route@ side
""")
_GUIDE_GRANDCHILDREN = split_templates("""
    head.tag_start child.tag_start child_path@; head.tag_start word.tag_start child.tag_start child_path@
    word_path@ child_path@ child.tag_start; child_route@ word_path@
""")
_GUIDE_RELATIONS = split_templates("""
    word.guide@_relation; word.guide@_above_relation; word.guide@_above_tag; head.guide@_relation; word.path@
    word.route@; word.guide@_relation word.path@; word.guide@_relation word.tag_start; first.guide@_relation
    word.route@ word.tag_start head.tag_start
""")

#: For each kind of consensus, its fields in arcs.
_ARC_CONSENSUS = {
    "edge": ("edge", "reversed"),
    "sibling": ("as_siblings",),
    "grandparent": ("as_grandchild", "as_grandparent"),
    "root": ("root",),
}
_BROAD_CONTEXTS = split_templates("""
    word.tag_start head.tag_start side; word.tag_start head.tag_start; word.tag_start side
    head.tag_start side
    side; word.tag_start; head.tag_start; word.word; head.word; word.word head.tag_start side
    word.tag_start head.word side
""")
_LEXICAL = re.compile(r"\.(word|prefix|suffix\d?|shape)\b")


class Templates(NamedTuple):
    pruner: tuple[str, ...]
    arcs: tuple[str, ...]
    siblings: tuple[str, ...]
    grandchildren: tuple[str, ...]
    relations: tuple[str, ...]

    def without_words(self) -> "Templates":
        return Templates(*(tuple(one for one in part if not _LEXICAL.search(one)) for part in self))

    def by_style(self) -> "Templates":
        """Each feature twice: shared by all treebanks, and for the sentence's own (Daumé 2007)."""
        rows = ("word", "word", "head", "head", "word")
        return Templates(
            *(part + _conjoined(part, f"{row}.style") for part, row in zip(self, rows, strict=True))
        )

    def with_guides(self, guides: int) -> "Templates":
        added = (_GUIDE_ARCS, _GUIDE_ARCS, _GUIDE_SIBLINGS, _GUIDE_GRANDCHILDREN, _GUIDE_RELATIONS)
        return Templates(*(part + _numbered(more, guides) for part, more in zip(self, added, strict=True)))

    def with_consensus(self, kinds: tuple[str, ...], lists: int) -> "Templates":
        """Each consensus alone, and conjoined with baseline features of the part that it bears on."""

        def added(fields: Sequence[str], contexts: tuple[str, ...]) -> tuple[str, ...]:
            parts = [f"{field}@*" for field in fields]
            return _numbered(
                tuple(one for part in parts for one in (part, *_conjoined(contexts, part))), lists
            )

        in_arcs, plain = [field for kind in kinds for field in _ARC_CONSENSUS[kind]], self.without_words()
        return self._replace(
            pruner=self.pruner + added(in_arcs, _BROAD_CONTEXTS[:1]),
            arcs=self.arcs + added(in_arcs, _BROAD_CONTEXTS + plain.pruner),
            siblings=self.siblings + added(["sibling"] * ("sibling" in kinds), plain.siblings),
            grandchildren=self.grandchildren
            + added(["grandparent"] * ("grandparent" in kinds), plain.grandchildren),
        )


BASELINE = Templates(
    arc_scorer.TEMPLATES,
    arc_scorer.TEMPLATES + _ARCS,
    _SIBLINGS,
    _GRANDCHILDREN,
    relations.WORD_TEMPLATES + _RELATIONS,
)


def _conjoined(templates: tuple[str, ...], part: str) -> tuple[str, ...]:
    return tuple(f"{one} {part}" for one in templates if len(one.split()) < MAX_PARTS)


def _numbered(templates: tuple[str, ...], count: int) -> tuple[str, ...]:
    return tuple(one.replace("@", str(number)) for number in range(count) for one in templates)
