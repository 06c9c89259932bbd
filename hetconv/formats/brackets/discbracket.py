"""disco-dop's brackets for trees whose branches cross: each word has its place, as in (VB 0=Wake)."""

import re
from collections.abc import Iterator

from hetconv.errors import Excerpt, Problem
from hetconv.formats import losses
from hetconv.formats.brackets.dialect import escape
from hetconv.formats.brackets.reader import scan_groups
from hetconv.formats.brackets.writer import format_tree
from hetconv.formats.entry import Dialect, Entry
from hetconv.formats.format import PHRASES, Format, Input, Sample, Writer
from hetconv.trees.attributes import PLAIN, Attributes, Header
from hetconv.trees.crossing import leaf_positions
from hetconv.trees.phrase import Tree

_LEAF = re.compile(r"\([^\s()]+\s+([^\s()]+)\s*\)")
_PLACED = re.compile(r"([0-9]{1,9})=(.+)")
#: After a tab comes a comment or, in the older form whose leaves are only places, the sentence.
_TAIL = re.compile(r"(\(.*?\))\t+(?![\t ]*\([^\s()]+ [(0-9])(\S.*)")
_PLACE = re.compile(r"(?<= )[0-9]{1,9}(?=\))")
_ESCAPES = {"#LRB#": "(", "#RRB#": ")"}
_DIALECT = Dialect("discbracket")


def _recognise(lines: Sample) -> int:
    leaves = [leaf for line in lines[:100] for leaf in _LEAF.findall(_split(line)[0])]
    is_placed = sum(bool(_PLACED.match(leaf)) for leaf in leaves) >= len(leaves) / 2
    return (len(lines) + 1) * (is_placed and any(leaf.startswith("0=") for leaf in leaves))


def _split(line: str) -> tuple[str, str]:
    """The brackets, with the words in them, and the comment."""
    found = _TAIL.fullmatch(line.strip()) if "\t" in line else None
    if not found:
        return line, ""
    if not all(leaf.isdecimal() for leaf in _LEAF.findall(found[1])):
        return found[1], found[2]
    sentence, _, comment = found[2].partition("\t")
    words = {str(place): f"{place}={escape(word)}" for place, word in enumerate(sentence.split(" "))}
    return _PLACE.sub(lambda place: words.get(place[0], place[0]), found[1]), comment


def _read(file: Input) -> Iterator[Entry | Problem]:
    comments: dict[int, str] = {}

    def chunks() -> Iterator[str]:
        first = 1
        for chunk in file.chunks:
            lines = list(map(_split, chunk.split("\n")))
            comments.update((line, comment) for line, (_, comment) in enumerate(lines, first) if comment)
            first += len(lines) - 1
            yield "\n".join(text for text, _ in lines)

    for item in scan_groups(chunks(), file.name):
        if isinstance(item, Problem) or not isinstance(item.content, Tree):
            yield item
        elif isinstance(tree := _placed(item.content), str):
            yield Problem(file.name, item.line, tree, Excerpt(item.line, format_tree(item.content)))
        else:
            header = Header(comments=(comments.pop(item.line),) if item.line in comments else ())
            yield item._replace(content=tree.with_header(header), dialect=_DIALECT)


def _placed(tree: Tree) -> Tree | str:
    """The tree with the places taken out of its words, or what is wrong."""
    leaves: list[tuple[int, str, bool]] = []
    for node in tree.nodes():
        if node.word is not None:
            if not (found := _PLACED.fullmatch(node.word)):
                return f"the word {node.word[:40]!r} has no place; write it as in (VB 0=Wake)"
            leaves.append(
                (int(found[1]), re.sub("#[LR]RB#", lambda m: _ESCAPES[m[0]], found[2]), node.is_word)
            )
    if sorted(place for place, _, _ in leaves) != list(range(len(leaves))):
        return f"the words' places are not 0 to {len(leaves) - 1}, each once"
    in_tree = [place for place, _, is_word in leaves if is_word]
    places = {} if in_tree == sorted(in_tree) else {place: at for at, place in enumerate(sorted(in_tree))}

    def make(node: Tree, children: tuple[Tree, ...]) -> Tree:
        if node.word is None:
            return Tree(node.label, children)
        place, word, _ = leaves.pop()
        return Tree(node.label, (), word, Attributes(place=places[place]) if place in places else PLAIN)

    return tree.fold(make)


def format_placed(tree: Tree) -> str:
    """The tree on one line, each word with its place."""
    positions = leaf_positions(tree)
    placed = tree.fold(
        lambda node, children: Tree(
            node.label, children, None if node.word is None else f"{positions.pop()}={node.word or '_'}"
        )
    )
    # disco-dop needs a label on the root.
    return format_tree(Tree(placed.label or "ROOT", placed.children, placed.word))


class _DiscbracketWriter(Writer[Tree]):
    def format(self, tree: Tree, tree_id: str) -> str:
        comment = " ".join(" ".join(tree.attributes.header.comments).split())
        return format_placed(tree) + f"\t{comment}" * bool(comment) + "\n"


DISCBRACKET = Format(
    name="discbracket",
    title="discbracket",
    kind=PHRASES,
    recognise=_recognise,
    read=_read,
    writer=_DiscbracketWriter,
    extensions=(".discbracket",),
    holds=(losses.CROSSING, losses.COMMENTS),
    notes="also the older form, with the sentence after a tab",
)
