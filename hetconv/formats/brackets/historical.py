"""The dialect of the Penn historical corpora (.psd), rewritten as ordinary Penn trees."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, takewhile

from hetconv.errors import Problem
from hetconv.formats.entry import Entry
from hetconv.trees.labels import EMPTY_TAG
from hetconv.trees.phrase import Tree

_EMPTY_SUBJECT_OR_TRACE = re.compile(r"\*(?:con|exp|pro|arb)\*|\*(?:T|ICH)\*-\d+")
_EMPTY_ELEMENT = re.compile(r"(?:0|\*|\*[^*]+\*)(?:-\d+)?")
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
    has_lemmas = _has_lemmas(trees)
    while (item := next(found, None)) is not None:
        if isinstance(item, Problem) or not isinstance(item.content, Tree):
            yield item
            continue
        tree, tree_id = item.content, _id_of(item.content)
        if tree_id:
            tree = Tree(tree.label, tuple(child for child in tree.children if child.label != "ID"))
        if has_own_empties is None and any(map(_is_empty, _leaves([tree]))):
            has_own_empties, found = _look_ahead(tree, found, text)
        tree = _rewrite(tree, bool(has_own_empties), has_lemmas)
        # A tree of only a page number or a comment is no sentence.
        if tree.words():
            yield Entry(tree, item.line, tree_id or item.id)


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
    is_zero_numeral = leaf.word == "0" and leaf.label.startswith("NUM")
    return bool(_EMPTY_ELEMENT.fullmatch(leaf.word or "")) and not is_zero_numeral


def _has_lemmas(trees: Sequence[Tree]) -> bool:
    hyphenated = [
        "-" in node.word[1:-1]
        for tree in trees
        for node in tree.nodes()
        if node.word and node.label != "ID" and node.label not in _NOT_TEXT and not _is_empty(node)
    ]
    return sum(hyphenated) > _LEMMA_SHARE * len(hyphenated)


def _without_lemma(leaf: str) -> str:
    """Both halves of word-lemma may hold hyphens. Cut where they start alike, else near the middle."""

    def likelihood(cut: int) -> tuple[int, int]:
        word, lemma = leaf[:cut].casefold(), leaf[cut + 1 :].casefold()
        shared = list(takewhile(bool, map(str.__eq__, word, lemma)))
        return len(shared), -abs(word.count("-") - lemma.count("-"))

    cuts = [cut for cut in range(len(leaf) - 2, 0, -1) if leaf[cut] == "-"]
    return leaf[: max(cuts, key=likelihood)] if cuts else leaf


def _rewrite(tree: Tree, has_own_empties: bool, has_lemmas: bool) -> Tree:
    nodes = list(tree.nodes())
    not_text = {id(inner) for node in nodes if node.label in _NOT_TEXT for inner in node.nodes()}
    done: list[Tree] = []
    # Backwards, each node finds its finished children on the top of the stack, first child first.
    for node in reversed(nodes):
        if node.word is None:
            done.append(Tree(node.label, tuple(done.pop() for _ in node.children)))
        elif node.label == EMPTY_TAG:
            done.append(node)
        elif id(node) in not_text or (has_own_empties and _is_empty(node)):
            done.append(Tree(node.label, (Tree(EMPTY_TAG, (), node.word),)))
        else:
            done.append(Tree(node.label, (), _without_lemma(node.word)) if has_lemmas else node)
    return done[0]
