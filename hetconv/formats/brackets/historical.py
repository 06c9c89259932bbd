"""The dialect of the Penn historical corpora (.psd), rewritten as ordinary Penn trees."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import chain, islice, takewhile

from hetconv.errors import Problem
from hetconv.formats.brackets.dialect import Brackets
from hetconv.formats.entry import Entry
from hetconv.trees.attributes import AFTER_TREE, BEFORE_TREE, PLAIN, Aside, Attributes, Header
from hetconv.trees.labels import EMPTY_TAG
from hetconv.trees.phrase import Tree

_EMPTY_SUBJECT_OR_TRACE = re.compile(r"\*(?:con|exp|pro|arb)\*|\*(?:T|ICH)\*-\d+")
#: With backslashes in front, it is a word that would otherwise be taken for one.
_EMPTY_ELEMENT = re.compile(r"\\*(?:[0*](?:-\d+)?|\*[^*]+\*(?:-.+)?)")
#: The label of an empty element that shares its phrase with other nodes, as Penn's *U* does.
BARE_EMPTY = "EMPTY"
#: Nodes about the text, such as page numbers and editors' comments.
_NOT_TEXT = frozenset({"CODE", "CODING", "METADATA", "VERSION"})
#: A file has lemmas if this share of its words have an inner hyphen. A few are always without.
_LEMMA_SHARE = 0.7
#: The dialect is decided on this many trees, so that a file can be streamed.
_SAMPLE = 1000


class WatchedText:
    """Passes a file's text on, and notes whether it has named -NONE- so far, be it in a comment."""

    def __init__(self, chunks: Iterable[str]) -> None:
        self._chunks = chunks
        self.has_empty_tag = False

    def __iter__(self) -> Iterator[str]:
        for chunk in self._chunks:
            self.has_empty_tag = self.has_empty_tag or EMPTY_TAG in chunk
            yield chunk


def adapt_if_historical(found: Iterator[Entry | Problem], text: WatchedText) -> Iterator[Entry | Problem]:
    """One dialect holds for the whole file, since (CD 0) and (SYM *) are words in other treebanks."""
    start = list(islice(found, _SAMPLE))
    trees = _trees(start)
    has_own_empties = _shows_own_empties(trees, text)
    found = chain(start, found)
    if not (has_own_empties or any(map(_id_of, trees))):
        yield from found
        return
    yield from _with_skipped_trees(_rewritten(found, text, has_own_empties, _has_lemmas(trees)))


def looks_empty(tag: str, text: str) -> bool:
    return bool(_EMPTY_ELEMENT.fullmatch(text)) and not (text[0] == "0" and tag.startswith("NUM"))


def is_aside(node: Tree) -> bool:
    # LB, a line break, is also a Chinese Treebank tag.
    is_break = node.label == "LB" and node.word is not None and not node.word.isalnum()
    return is_break or node.label.partition("-")[0] in _NOT_TEXT


def _rewritten(
    found: Iterator[Entry | Problem], text: WatchedText, has_own_empties: bool | None, has_lemmas: bool
) -> Iterator[Entry | Problem | str]:
    """A tree of only a page number or a comment is no sentence, and comes as its brackets."""
    while (item := next(found, None)) is not None:
        if isinstance(item, Problem) or not isinstance(item.content, Tree):
            yield item
            continue
        tree, tree_id = item.content, _id_of(item.content)
        if tree_id:
            tree = Tree(tree.label, tuple(child for child in tree.children if child.label != "ID"))
        if has_own_empties is None and any(map(_is_empty, _leaves([tree]))):
            has_own_empties, found = _look_ahead(tree, found, text)
        sentence = _rewrite(tree, bool(has_own_empties), has_lemmas)
        if sentence is None or not sentence.words():
            yield f"{item.before}{_brackets(item.content)}\n{item.after}".rstrip("\n")
        else:
            dialect = _dialect(
                bool(item.dialect and item.dialect.indented), has_own_empties is not False or has_lemmas
            )
            yield item._replace(
                content=sentence.with_header(Header(tree_id)), id=tree_id or item.id, dialect=dialect
            )


@cache
def _dialect(indented: bool, is_historical: bool) -> Brackets:
    return Brackets("psd" if is_historical else "penn", indented, id_nodes=True)


def _with_skipped_trees(found: Iterator[Entry | Problem | str]) -> Iterator[Entry | Problem]:
    """What is no sentence stays with the sentence before it, or else with the first."""
    held: list[Entry | Problem] = []
    asides: list[Aside] = []
    for item in chain(found, [None]):
        if isinstance(item, str):
            asides.append(Aside(AFTER_TREE if held else BEFORE_TREE, item))
            continue
        if isinstance(item, Problem) and not held:
            yield item
            continue
        if held and not isinstance(item, Problem):
            if asides and isinstance(first := held[0], Entry) and isinstance(tree := first.content, Tree):
                held[0] = first._replace(
                    content=tree.with_attributes(asides=(*tree.attributes.asides, *asides))
                )
            yield from held
            held, asides = [], []
        held += [item] if item else []


def _shows_own_empties(trees: Sequence[Tree], text: WatchedText) -> bool | None:
    """None if nothing tells yet."""
    if text.has_empty_tag:
        return False
    return any(_EMPTY_SUBJECT_OR_TRACE.fullmatch(leaf.word or "") for leaf in _leaves(trees)) or None


def _look_ahead(
    tree: Tree, found: Iterator[Entry | Problem], text: WatchedText
) -> tuple[bool, Iterator[Entry | Problem]]:
    """Whether the tree's 0 or * is an empty element, which only the file's end may tell; and `found` anew."""
    held: list[Entry | Problem] = []
    shown = _shows_own_empties([tree], text)
    while shown is None and (item := next(found, None)) is not None:
        held.append(item)
        shown = _shows_own_empties(_trees([item]), text)
    return not text.has_empty_tag, chain(held, found)


def _trees(items: Iterable[Entry | Problem]) -> list[Tree]:
    return [item.content for item in items if isinstance(item, Entry) and isinstance(item.content, Tree)]


def _leaves(trees: Sequence[Tree]) -> Iterator[Tree]:
    return (node for tree in trees for node in tree.nodes() if node.word is not None)


def _id_of(tree: Tree) -> str:
    if tree.wrapper is None:
        return ""
    return next((child.word for child in tree.children if child.label == "ID" and child.word), "")


def _is_empty(leaf: Tree) -> bool:
    return looks_empty(leaf.label, leaf.word or "")


def _has_lemmas(trees: Sequence[Tree]) -> bool:
    plain = filter(None, (_rewrite(tree, True, False) for tree in trees))
    words = [leaf.word or "" for tree in plain for leaf in tree.leaves() if leaf.label != "ID"]
    return sum("-" in word[1:-1] for word in words) > _LEMMA_SHARE * len(words)


@lru_cache(maxsize=1 << 16)
def _word_and_lemma(leaf: str) -> tuple[str, Attributes]:
    """Both halves of word-lemma may hold hyphens. Cut where they start alike, else near the middle."""

    def likelihood(cut: int) -> tuple[int, int]:
        word, lemma = leaf[:cut].casefold(), leaf[cut + 1 :].casefold()
        shared = list(takewhile(bool, map(str.__eq__, word, lemma)))
        return len(shared), -abs(word.count("-") - lemma.count("-"))

    cut = max((cut for cut in range(len(leaf) - 2, 0, -1) if leaf[cut] == "-"), key=likelihood, default=0)
    return (leaf[:cut], Attributes(lemma=leaf[cut + 1 :])) if cut else (leaf, PLAIN)


def _brackets(tree: Tree) -> str:
    def make(node: Tree, children: tuple[str, ...]) -> str:
        word = (node.word or "").replace("(", "-LRB-").replace(")", "-RRB-")
        return f"({node.label} {word or ' '.join(children)})"

    return tree.fold(make)


def _rewrite(tree: Tree, has_own_empties: bool, has_lemmas: bool) -> Tree | None:
    """None if all of it is asides. It is `Tree.fold` written out, since it is most of the time of reading."""
    done: list[Tree | None] = []
    for node in reversed(list(tree.nodes())):
        if node.word is not None:
            leaf = _leaf(node.label, node.word, has_own_empties, has_lemmas)
            done.append(leaf and Tree(leaf.label, leaf.children, leaf.word, leaf.attributes))
            continue
        children = done[: -len(node.children) - 1 : -1]
        del done[-len(children) :]
        kept, asides = tuple(filter(None, children)), list[Aside]()
        if len(kept) < len(children):
            for at, (child, was) in enumerate(zip(children, node.children, strict=True)):
                if child is None:
                    asides.append(Aside(at - len(asides), _brackets(was)))
        attributes = Attributes(asides=tuple(asides)) if asides else PLAIN
        done.append(Tree(node.label, kept, None, attributes) if kept and not is_aside(node) else None)
    return done[0]


@lru_cache(maxsize=1 << 16)
def _leaf(tag: str, text: str, has_own_empties: bool, has_lemmas: bool) -> Tree | None:
    """Most leaves recur. A tree needs a copy, since nodes are told apart by their identity."""
    if is_aside(leaf := Tree(tag, (), text)):
        return None
    if tag == EMPTY_TAG:
        return leaf
    if has_own_empties and _is_empty(leaf):
        if text[0] != "\\":
            empty = Tree(EMPTY_TAG, (), text)
            return empty if tag == BARE_EMPTY else Tree(tag, (empty,))
        text = text[1:]
    return Tree(tag, (), *(_word_and_lemma(text) if has_lemmas else (text, PLAIN)))
