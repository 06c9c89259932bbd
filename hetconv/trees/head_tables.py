"""Head tables: rules that say which child heads each kind of phrase.

A line gives a category and then searches, separated by semicolons and tried in turn:

    NP    right NN NNS ; left NP ; right

A search goes from the `left` or the `right`, and takes the first child with any of its labels or tags.
With `left-first` or `right-first`, it looks for each of them in turn. A search with none takes any child.
The category `*` stands for all that have no line. Lines that start with `# ` are comments.
Commas or bars may part the labels, and a label in lower case stands for that label in capitals too.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from hetconv.errors import FormatError, Problem
from hetconv.trees.labels import parse_label
from hetconv.trees.phrase import Tree

ANY = "*"
#: A comma or a bar after a label parts it from the next. Elsewhere it is a tag, or part of one such as $,
_LISTED = re.compile(r"(?:(?<=\w)|(?<=\w\$))[,|]|(?<=\S)\|(?=\S)")

# The priorities are those of Yamada and Matsumoto (2003).
_ENGLISH = """
NP      right POS NN NNP NNPS NNS ; right-first NX NML JJR CD JJ JJS RB QP NP ; right
NML     right POS NN NNP NNPS NNS ; right-first NX NML JJR CD JJ JJS RB QP NP ; right
NX      right POS NN NNP NNPS NNS ; right-first NX JJR CD JJ JJS RB QP NP ; right
ADJP    right-first NNS QP NN $ ADVP JJ VBN VBG ADJP JJR NP JJS DT FW RBR RBS SBAR RB ; right
ADVP    left-first RB RBR RBS FW ADVP TO CD JJR JJ IN NP JJS NN ; left
CONJP   left-first CC RB IN ; left
FRAG    left
INTJ    right
LST     left-first LS : ; left
NAC     right NN NNS NNP NNPS ; right-first NP NAC EX $ CD QP PRP VBG JJ JJS JJR ADJP FW ; right
PP      left-first IN TO VBG VBN RP FW ; left
PRN     right
PRT     left RP ; left
QP      right-first $ IN NNS NN JJ RB DT CD QP JJR JJS ; right
RRC     left-first VP NP ADVP ADJP PP ; left
S       right-first TO IN VP S SBAR ADJP UCP NP ; right
SBAR    right-first WHNP WHPP WHADVP WHADJP IN DT S SQ SINV SBAR FRAG ; right
SBARQ   right-first SQ S SINV SBARQ FRAG ; right
SINV    right-first VBZ VBD VBP VB MD VP S SINV ADJP NP ; right
SQ      right-first VBZ VBD VBP VB MD VP SQ ; right
UCP     left
VP      left-first VBD VBN MD VBZ VB VBG VBP VP ADJP NN NNS NP ; left
WHADJP  right-first CC WRB JJ ADJP ; right
WHADVP  left-first CC WRB ; left
WHNP    right-first WDT WP WP$ WHADJP WHPP WHNP ; right
WHPP    left-first IN TO FW ; left
*       right
"""

# For the Penn Chinese Treebank, whose phrases are head-final except for verbs and prepositions.
_CHINESE = """
ADJP    right ADJP JJ ; right AD NN CS ; right
ADVP    right ADVP AD ; right
CLP     right CLP M ; right
CP      right DEC SP ; left ADVP CS ; right CP IP ; right
DNP     right DNP DEG ; right DEC ; right
DP      left DP DT ; left
DVP     right DVP DEV ; right
FRAG    right VV NR NN ; right
INTJ    right INTJ IJ ; right
IP      right IP VP ; right VV ; right
LCP     right LCP LC ; right
LST     left LST CD OD ; left
NP      right NP NN NT NR QP ; right
PP      left PP P ; left
PRN     right NP IP VP NT NR NN ; right
QP      right QP CLP CD OD ; right
VCD     right VCD VV VA VC VE ; right
VCP     right VCP VV VA VC VE ; right
VNV     right VNV VV VA VC VE ; right
VP      left VP VA VC VE VV BA LB VCD VSB VRD VNV VCP ; left
VPT     right VNV VV VA VC VE ; right
VRD     right VRD VV VA VC VE ; right
VSB     right VSB VV VA VC VE ; right
WHNP    right WHNP NP NN NT NR QP ; right
WHPP    left WHPP PP P ; left
*       right
"""

BUILT_IN = {"english": _ENGLISH, "chinese": _CHINESE}


class Search(NamedTuple):
    from_right: bool
    #: Empty for any child.
    categories: frozenset[str]


@dataclass(frozen=True)
class HeadTable:
    searches: Mapping[str, tuple[Search, ...]]

    def preference(self, phrase: str, child: str) -> tuple[int, bool]:
        """The number of the first search that takes such a child, and whether it runs from the right."""
        searches = self.searches.get(phrase) or self.searches.get(ANY) or (Search(False, frozenset()),)
        for number, search in enumerate(searches):
            if not search.categories or child in search.categories:
                return number, search.from_right
        return len(searches), searches[-1].from_right


def parse_head_table(text: str, name: str = "head table") -> HeadTable:
    """`text` is a table, or the name of a built-in one. Raises FormatError with every bad line."""
    searches: dict[str, tuple[Search, ...]] = {}
    problems = []
    for number, line in enumerate(BUILT_IN.get(text, text).split("\n"), 1):
        category, *rules = line.split(maxsplit=1) or ["#"]
        if category == "#":
            continue
        try:
            if category in searches:
                raise ValueError(f"{category} already has a line")
            searches[category] = _parse_searches("".join(rules))
        except ValueError as error:
            problems.append(Problem(name, number, str(error)))
    if problems or not searches:
        raise FormatError(problems or [Problem(name, 0, "the head table has no rules")])
    return HeadTable({name.upper(): row for name, row in searches.items() if name.islower()} | searches)


def unused_labels(text: str, trees: Iterable[Tree]) -> str:
    """A warning of what a user's table names and the trees never have, or ""."""
    if not text or text in BUILT_IN:
        return ""
    searches = parse_head_table(text).searches
    named = {*searches, *(name for row in searches.values() for one in row for name in one.categories)}
    labels = {node.label for tree in trees for node in tree.nodes()}
    labels |= {parse_label(label).category for label in labels}
    twins = {name.lower() for name in named if name.lower() in named}
    used = {label.lower() for label in labels}
    unused = sorted(name for name in named - {ANY} if name not in labels and name.lower() not in twins)
    unused += sorted(name for name in twins - used - {ANY} if name in text)
    return f"Warning: the head table names {' '.join(unused)}, which the trees never use." if unused else ""


def _parse_searches(text: str) -> tuple[Search, ...]:
    searches = []
    for direction, *categories in filter(None, map(str.split, _LISTED.sub(" ", text).split(";"))):
        # Penn2Malt's tables write l and r.
        side, _, order = {"l": "left", "r": "right"}.get(direction.lower(), direction.lower()).partition("-")
        if side not in ("left", "right") or order not in ("", "first"):
            raise ValueError(
                f"a search starts with left, right, left-first or right-first, not {direction!r}"
            )
        groups = [[category] for category in categories] if order and categories else [categories]
        searches += [
            Search(side == "right", frozenset([*group, *map(str.upper, filter(str.islower, group))]))
            for group in groups
        ]
    if not searches:
        raise ValueError("a category needs at least one search, as in: NP right NN NNS ; right")
    return tuple(searches)
