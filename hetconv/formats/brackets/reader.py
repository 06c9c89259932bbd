"""Reads Penn brackets, a batch of trees at a time."""

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice

from hetconv.errors import Excerpt, Problem
from hetconv.formats import limits
from hetconv.formats.brackets.dialect import PENN_DIALECT, Brackets, find_dialect, unescape_word
from hetconv.formats.brackets.historical import WatchedText, adapt_if_historical
from hetconv.formats.brackets.layout import Group, group_lines
from hetconv.formats.entry import Entry
from hetconv.formats.format import Input
from hetconv.trees.attributes import Header
from hetconv.trees.phrase import Tree

#: A word takes at least "(T w)".
_SHORTEST_LEAF = 5
_BATCH = 1000


def read_brackets(file: Input) -> Iterator[Entry | Problem]:
    """In whichever dialect the file's first lines are."""
    return scan_brackets(file.chunks, file.name, find_dialect(file.sample))


def scan_brackets(
    chunks: Iterable[str], name: str, dialect: Brackets = PENN_DIALECT
) -> Iterator[Entry | Problem]:
    """The trees and problems of a file that comes in pieces of whole lines."""
    if not dialect.is_plain:
        escaped = (chunk.replace("\\(", "-LRB-").replace("\\)", "-RRB-") for chunk in chunks)
        return scan_groups(escaped if dialect.backslashes else chunks, name, dialect)
    text = WatchedText(chunks)
    return adapt_if_historical(scan_groups(text, name, dialect), text)


def scan_typed_tree(text: str, name: str) -> Iterator[Entry | Problem]:
    """Like `scan_brackets`, for text that is meant as one tree, however it is laid out."""
    watched = WatchedText([text])
    return adapt_if_historical(
        (item for whole in watched for item in _parse(Group(1, "", whole), name)), watched
    )


def parse_brackets(text: str) -> list[Tree]:
    """The well-formed trees of a text, with no dialect's meaning given to any node."""
    entries = (item for item in _parse(Group(1, "", text), "") if isinstance(item, Entry))
    return [entry.content for entry in entries if isinstance(entry.content, Tree)]


@contextmanager
def collector_paused() -> Iterator[None]:
    """Trees hold no cycles, and searching them for some again and again doubles the time to read them."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def scan_groups(
    chunks: Iterable[str], name: str, dialect: Brackets = PENN_DIALECT
) -> Iterator[Entry | Problem]:
    groups = group_lines(chunks)
    while batch := list(islice(groups, _BATCH)):
        items = (item for group in batch for item in _parse(group, name, dialect))
        while True:
            with collector_paused():
                found = list(islice(items, _BATCH))
            if not found:
                break
            yield from found


def _parse(group: Group, name: str, dialect: Brackets = PENN_DIALECT) -> Iterator[Entry | Problem]:
    """The trees in a group of lines. The first fault ends the group."""
    first_line, tree_id, text, before, after = group
    tree_id, header, is_plain = dialect.id_in(before) or tree_id, None, dialect.is_plain
    found: list[Entry | Problem] = []
    ancestors: list[tuple[str, list[Tree]]] = []
    children: list[Tree] = []
    line, tree_start, label = first_line, 0, ""
    # Where the last whole tree ended: a fault spoils all that follows.
    done = given = nodes = 0

    def spoilt(at_line: int, message: str, end: int | None = None) -> Problem:
        return Problem(name, at_line, message, Excerpt(line, text[done:end].strip()))

    for token in dialect.tokens.finditer(text):
        close, special, opened, word, stray = token.groups()
        if opened is not None:
            if not ancestors:
                line += text.count("\n", tree_start, token.start())
                tree_start = token.start()
                nodes = 0
            nodes += 1
            if nodes > limits.MAX_NODES:
                yield from (*found, spoilt(line, limits.TOO_MANY_NODES))
                return
            if word is None:
                ancestors.append((label, children))
                label, children = opened, []
                if len(ancestors) > limits.MAX_DEPTH:
                    yield from (*found, spoilt(line, limits.TOO_DEEP))
                    return
                continue
            if is_plain:
                node = Tree(opened, (), unescape_word(word) if "RB-" in word else word)
            else:
                node = dialect.read_leaf(opened, word)
        elif special and ancestors:
            if isinstance(read := dialect.read_special(special), Header):
                header = read
                continue
            node, nodes = read, nodes + 1
        elif close and children:
            node = Tree(label, tuple(children))
            label, children = ancestors.pop()
        elif stray and stray.isspace():
            continue
        else:
            if not ancestors and text.count(")") > text.count("("):
                # The brackets that were taken for whole trees are parts of the faulty one.
                first = found[0].line if found else line if given else first_line
                yield Problem(name, first, _imbalance(text), Excerpt(first, text[given:].strip()))
                return
            if ancestors and not text[token.end() :].strip() and text.count("(") > text.count(")"):
                break
            here = line + text.count("\n", tree_start, token.start())
            yield from (*found, spoilt(here, _fault(stray or special, label if ancestors else None)))
            return
        if ancestors:
            children.append(node)
            continue
        if fault := _word_fault(node, token.end() - tree_start):
            found.append(spoilt(line, fault, token.end()))
        else:
            own_id = header.id if header else "" if done else tree_id
            node = node.with_header(header) if header else node
            is_last = bool(after) and not text[token.end() :].strip()
            found.append(Entry(node, line, own_id, (), "", dialect, "" if done else before, after * is_last))
        header = None
        done = token.end()
        if len(found) == _BATCH:
            # A line with so many trees is a whole treebank, and not the parts of one faulty tree.
            yield from found
            found, given = [], done
    if ancestors:
        found.append(spoilt(line, _imbalance(text)))
    yield from found


def _word_fault(tree: Tree, characters: int) -> str | None:
    if not any(node.is_word for node in tree.nodes()):
        return "the tree has only empty elements and no words"
    if characters > _SHORTEST_LEAF * limits.MAX_WORDS and (words := len(tree.words())) > limits.MAX_WORDS:
        return limits.too_many_words(words)
    return None


def _imbalance(text: str) -> str:
    missing = text.count("(") - text.count(")")
    brackets = f"{abs(missing)} closing bracket{'' if abs(missing) == 1 else 's'}"
    return (
        f"the tree is not closed: {brackets} missing" if missing > 0 else f"the tree has {brackets} too many"
    )


def _fault(stray: str | None, label: str | None) -> str:
    """What is wrong with stray text, or a closing bracket, inside the phrase `label` or outside any."""
    if stray is not None and label is None:
        return f"the text {stray[:40]!r} is outside any tree"
    if stray is not None:
        return (
            f"{stray[:40]!r} is out of place in ({label} ...): write each word as (TAG word), "
            "and a bracket in a word as -LRB- or -RRB-"
        )
    if label is None:
        return "a closing bracket has no opening one"
    if label:
        return f"({label}) is empty: a phrase needs children, and a word needs a tag"
    return "empty brackets, as a parser writes for a sentence that it failed on"
