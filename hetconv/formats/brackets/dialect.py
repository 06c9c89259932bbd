"""The ways in which treebanks spell brackets, as data that the reader and the writer both follow."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property, lru_cache

from hetconv.formats.entry import Dialect
from hetconv.formats.format import Sample
from hetconv.trees.attributes import PLAIN, Attributes, Header
from hetconv.trees.labels import EMPTY_TAG
from hetconv.trees.phrase import Tree

#: The tag of a word that has none, unless it is punctuation: that is its own tag, as in the Penn Treebank.
NO_TAG = "_"

_SAMPLE_CHARACTERS = 40_000
_ESCAPE = re.compile("-[LR]RB-")
_ESCAPES = {"(": "-LRB-", ")": "-RRB-"}
_UNSAFE = re.compile(r"[()\s]")
_ITEM = re.compile(r"\S+", re.ASCII)
_INNERMOST = re.compile(r"\(([^()]*)\)")
_PHRASE_LABEL = re.compile(r"\(([^\s()]+)\s*(?=\()")
_LEMMA_NODE = re.compile(r"\([^\s()]+\s+[^\s()][^()]*\((lemma)\s", re.IGNORECASE)
_METADATA_NODE = re.compile(r"^\(\s*\((META)\s*(?:\(ID-CORPUS[^()]*\)\s*)?\((ID[^\s()]*)\s", re.MULTILINE)
_FIELD = re.compile(r"\(([^\s()]+)((?:[^()]|\([^()]*\))*+)\)")
_ID_LINE = re.compile(r"^#[0-9]+ (\S+)(?: .*)?\n(?=\(|\Z)", re.MULTILINE)
_STARRED = re.compile(r"\*[^*\s]+\*(?:-\d+)?")
_EMPTY = re.compile(r"(?:0|\*|\*[^*\s]+\*)(?:-\d+)?")
#: The tags under which 0 and * are words.
_SYMBOL_TAGS = re.compile(r"CD|NUM.*|SYM|Z|PUNCT?", re.IGNORECASE)


class Leaves(Enum):
    PLAIN = auto()  # (NNS dogs)
    SPACED = auto()  # (NNP New York)
    LEMMA_ITEM = auto()  # (NNS dogs dog)
    LEMMA_NODE = auto()  # (NNS dogs (lemma dog))
    BRACKETED = auto()  # (NNS (dogs))


#: What follows the tag. Only ASCII spaces part tokens: other tools leave no-break spaces in words.
_AFTER_TAG = {
    Leaves.PLAIN: r"\s+(?P<word>[^\s()]+)",
    Leaves.SPACED: r"\s+(?P<word>[^\s()][^()]*+)",
    Leaves.LEMMA_ITEM: r"\s+(?P<word>[^\s()]++(?:\s++[^\s()]++)?)",
    Leaves.LEMMA_NODE: r"\s+(?P<word>[^\s()][^()]*+(?:\([^\s()][^()]*+\)\s*+)*+)",
    Leaves.BRACKETED: r"\s*(?P<word>\(\s*+[^\s()][^()]*+\))",
}


@dataclass(frozen=True)
class Brackets(Dialect):
    format: str = "penn"
    leaves: Leaves = Leaves.PLAIN
    #: The label of a lemma node.
    lemma_label: str = "lemma"
    #: Punctuation has no tag: (,)
    untagged_marks: bool = False
    #: A bracket in a word is \( and not -LRB-.
    backslashes: bool = False
    #: The label of a node beside the sentence that holds facts about it, and which of those is its id.
    metadata: tuple[str, str] | None = None
    #: Each tree has an (ID ...) node.
    id_nodes: bool = False
    #: Each tree comes after a line "#NUMBER ID TEXT".
    id_lines: bool = False

    @cached_property
    def is_plain(self) -> bool:
        """Whether any reader of Penn brackets reads it."""
        return self.leaves is Leaves.PLAIN and not (self.untagged_marks or self.metadata or self.backslashes)

    @cached_property
    def tokens(self) -> re.Pattern[str]:
        """A closing bracket, a node without a tag, an opening bracket that may be a whole leaf, or text."""
        special = []
        if self.metadata:
            special.append(rf"\({re.escape(self.metadata[0])}(?:\s*+\((?:[^()]|\([^()]*+\))*+\))++\s*+\)")
        if self.leaves is Leaves.BRACKETED:
            special.append(r"\(\s*+[^\s()][^()]*+\)")
        elif self.untagged_marks:
            special.append(r"\((?u:[^\w\s()]|_)++\s*+\)")
        return re.compile(
            rf"(?P<close>\))|(?P<special>{'|'.join(special) or '(?!)'})"
            rf"|\(\s*(?P<label>[^\s()]*)(?:{_AFTER_TAG[self.leaves]}\s*\))?|(?P<text>[^\s()]+)",
            re.ASCII,
        )

    def read_leaf(self, tag: str, text: str) -> Tree:
        """`text` is what follows the tag."""
        leaf = self._known_leaf(tag, text)
        # A copy, since nodes are told apart by their identity.
        return Tree(leaf.label, leaf.children, leaf.word, leaf.attributes)

    @cached_property
    def _known_leaf(self) -> Callable[[str, str], Tree]:
        return lru_cache(maxsize=1 << 15)(self._new_leaf)

    def _new_leaf(self, tag: str, text: str) -> Tree:
        attributes = PLAIN
        if self.leaves is Leaves.BRACKETED:
            text = text[1:-1]
        elif self.leaves is Leaves.LEMMA_NODE and "(" in text:
            fields = {name: _words(value) for name, value in _FIELD.findall(text)}
            attributes = Attributes(lemma=fields.pop(self.lemma_label, ""), features=tuple(fields.items()))
            text = text.partition("(")[0]
        elif self.leaves is Leaves.LEMMA_ITEM and len(items := _ITEM.findall(text)) == 2:
            text, attributes = items[0], Attributes(lemma=unescape_word(items[1]))
        word = _words(text)
        if attributes is PLAIN and tag != EMPTY_TAG and self._is_empty(tag, word):
            return Tree(tag, (Tree(EMPTY_TAG, (), word),))
        return Tree(tag, (), word, attributes)

    def read_special(self, text: str) -> Tree | Header:
        """A word without a tag, or the metadata."""
        if self.metadata and "(" in text[1:]:
            fields = tuple((name, _words(value)) for name, value in _FIELD.findall(text[1:-1]))
            return Header(dict(fields).get(self.metadata[1], ""), (), fields)
        word = _words(text[1:-1])
        if self._is_empty("", word):
            return Tree(EMPTY_TAG, (), word)
        return Tree(NO_TAG if any(map(str.isalnum, word)) else word, (), word)

    def _is_empty(self, tag: str, word: str) -> bool:
        """These dialects put an empty element straight under its phrase."""
        if self.leaves is Leaves.BRACKETED:
            return bool(_EMPTY.fullmatch(word)) and not _SYMBOL_TAGS.fullmatch(tag)
        return self.leaves is Leaves.LEMMA_ITEM and bool(_STARRED.fullmatch(word))

    def id_in(self, before: str) -> str:
        found = _ID_LINE.findall(before) if self.id_lines else []
        return found[-1] if found else ""

    def spell(self, node: Tree, children: tuple[Tree, ...]) -> Tree:
        """For `Tree.fold`: the tree with each leaf's whole text as its word."""
        tag, word, has = node.label, node.word, node.attributes
        if word is None:
            only = node.children[0]
            if len(children) > 1 or only.label != EMPTY_TAG or not self._is_empty(tag, only.word or ""):
                return Tree(tag, children)
            word, has = only.word or "", PLAIN
        items = [self._escape(word)]
        if self.leaves is Leaves.LEMMA_ITEM and (has.lemma or (node.is_word and self._is_empty(tag, word))):
            items.append(self._escape(has.lemma or word))
        elif self.leaves is Leaves.LEMMA_NODE:
            items += self._fields([*[(self.lemma_label, has.lemma)] * bool(has.lemma), *has.features])
        elif self.leaves is Leaves.BRACKETED:
            if tag in (EMPTY_TAG, NO_TAG) and (tag == EMPTY_TAG) == self._is_empty("", word):
                return Tree("", (), f"({items[0]})")
            items = [f"({items[0]})"]
        if self.untagged_marks and items == [tag] and self.tokens.fullmatch(f"({word})"):
            return Tree("", (), f"({word})")
        return Tree("", (), f"({escape(tag) or NO_TAG} {' '.join(items)})")

    def spell_metadata(self, header: Header, tree_id: str) -> list[Tree]:
        if not self.metadata:
            return []
        label, id_label = self.metadata
        fields = (dict(header.metadata) | {id_label: tree_id}).items()
        return [Tree(label, tuple(Tree("", (), text) for text in self._fields(list(fields), spaces=True)))]

    def _fields(self, fields: list[tuple[str, str]], spaces: bool = False) -> list[str]:
        return [f"({escape(name)} {self._escape(value, spaces) if value else ''})" for name, value in fields]

    def _escape(self, text: str, spaces: bool = False) -> str:
        spaces = spaces or self.leaves not in (Leaves.PLAIN, Leaves.LEMMA_ITEM)
        items = [escape(item) for item in (_ITEM.findall(text) if spaces else [text])]
        text = " ".join(items) or "_"
        text = text.replace("-LRB-", "\\(").replace("-RRB-", "\\)") if self.backslashes else text
        return text + " " * text.endswith("\\")


PENN_DIALECT = Brackets()


def escape(text: str) -> str:
    return _UNSAFE.sub(lambda found: _ESCAPES.get(found[0], "_"), text)


def unescape_word(word: str) -> str:
    return _ESCAPE.sub(lambda escape: "(" if escape[0] == "-LRB-" else ")", word)


def _words(text: str) -> str:
    return unescape_word(" ".join(_ITEM.findall(text)))


def find_dialect(lines: Sample) -> Brackets:
    """One odd leaf is a mistake, which must be reported. Only a habit makes a dialect."""
    whole = "\n".join(lines)[:_SAMPLE_CHARACTERS] + "\n"
    text = re.sub(r"(?m)^(?:#|%|;|//|<|\*x\*).*", "", whole)
    lemma_node, metadata = _LEMMA_NODE.search(text), _METADATA_NODE.search(text)
    groups = [_ITEM.findall(group) for group in _INNERMOST.findall(text)]
    bare = [items[0] for items in groups if len(items) == 1]
    tagged = [items for items in groups if len(items) > 1]
    long = [items for items in tagged if len(items) > 2]
    pairs = [items for items in long if len(items) == 3]
    marks = sum(not any(map(str.isalnum, word)) for word in bare)
    if lemma_node and len(_LEMMA_NODE.findall(text)) > len(tagged) / 4:
        leaves = Leaves.LEMMA_NODE
    elif len(bare) - marks > max(len(tagged), 1):
        leaves = Leaves.BRACKETED
    elif len(pairs) > max(0.8 * len(tagged), 1) and _start_alike(pairs):
        leaves = Leaves.LEMMA_ITEM
    elif _are_words(long, len(tagged), text):
        leaves = Leaves.SPACED
    else:
        leaves = Leaves.PLAIN
    tagged_marks = sum(not any(map(str.isalnum, items[1])) for items in tagged)
    return Brackets(
        indented=bool(re.search(r"(?m)^[ \t]+\(", text)),
        leaves=leaves,
        lemma_label=lemma_node[1] if lemma_node else Brackets.lemma_label,
        untagged_marks=leaves is not Leaves.BRACKETED and marks > max(tagged_marks, 1),
        # Where a backslash is a word, one stands before a closing bracket, but never before an opening one.
        backslashes=bool(re.search(r"\s\\\(", text)) or (leaves is Leaves.LEMMA_NODE and "RB-" not in text),
        metadata=(metadata[1], metadata[2]) if metadata and metadata[2] != "ID" else None,
        id_lines=len(_ID_LINE.findall(whole)) > len(re.findall(r"(?m)^\(", text)) / 2,
    )


def _start_alike(leaves: list[list[str]]) -> bool:
    """As words and their lemmas do, and the two words of a phrase without tags do not."""
    return sum(word[0].casefold() == lemma[0].casefold() for _, word, lemma in leaves) >= len(leaves) / 2


def _are_words(long: list[list[str]], leaves: int, text: str) -> bool:
    """Whether the leaves of several tokens are words, and neither slips nor phrases whose words lack tags."""
    phrases = set(_PHRASE_LABEL.findall(text))
    is_habit = len(long) >= 5 and leaves / 50 < len(long) < leaves / 2
    return is_habit and not any(items[0] in phrases or items[0][1:] == "P" for items in long)
