"""Alpino XML, as in the Alpino and Lassy treebanks: nested nodes, each word with its place."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from hetconv.formats.entry import Dialect
from hetconv.formats.format import PHRASES, Format
from hetconv.formats.graphs import markup
from hetconv.formats.graphs.markup import Element, Found, other_markup, start_tag, without
from hetconv.formats.graphs.nodes import (
    UNFILLED,
    Fault,
    Graph,
    Node,
    build,
    filled,
    flatten,
    have_own_names,
    in_order,
)
from hetconv.trees.attributes import Header
from hetconv.trees.phrase import Tree

_TOP = "top"
#: A node to write, the label of the secondary edge if it is only referred to here, and its depth.
_Step = tuple[Node, str | None, int]
_STRUCTURE = ("begin", "end", "id", "index", "rel")


@dataclass(frozen=True)
class _AlpinoDialect(Dialect):
    #: What a word's tag and lemma are called.
    tag: str = "pos"
    lemma: str = "root"
    #: Whether a sentence's id is the sentid of <sentence>, or the id of <alpino_ds>.
    has_sentid: bool = True


def _names(has: dict[str, str]) -> tuple[str, str]:
    return "pt" if "pt" in has and "pos" not in has else "pos", "lemma" if "lemma" in has else "root"


def _walk(sentence: Element) -> Iterator[tuple[Element, Element]]:
    """Each node with its parent, parents first."""
    pending = [(top, sentence) for top in reversed(sentence.children("node"))]
    while pending:
        element, parent = pending.pop()
        yield element, parent
        pending += ((child, element) for child in reversed(element.children("node")))


def _dialect(found: Found) -> Dialect:
    words = (one.attributes for one, _ in _walk(found.element) if "word" in one.attributes)
    opening = "".join(start_tag(one.tag, one.attributes.items()) + "\n" for one in found.around)
    closing = "".join(f"</{one.tag}>\n" for one in reversed(found.around))
    return _AlpinoDialect(
        "alpino", False, (opening, closing), *_names(next(words, {})), "id" not in found.element.attributes
    )


def _node(element: Element) -> Node:
    has, word = element.attributes, element.attributes.get("word")
    tag, lemma = _names(has)
    tag = "cat" if word is None else tag
    if word == "" or (word is not None and element.children("node")):
        raise Fault("a word cannot be empty, or hold other nodes", element.line)
    return Node(
        label=has.get(tag) or UNFILLED,
        word=word,
        line=element.line,
        name=has.get("id", ""),
        edge=filled(has.get("rel", "")),
        lemma=has.get(lemma, ""),
        morphology=has.get("postag", ""),
        features=without(has, *_STRUCTURE, "word", tag, lemma, "postag") + element.others("node"),
    )


def _tree(found: Found) -> Tree:
    sentence, root = found.element, Node()
    nodes, terminals, phrases = {sentence: root}, dict[int, Node](), list[Node]()
    indexed, references = dict[str, Node](), list[tuple[Element, Node]]()
    for element, parent in _walk(sentence):
        has = element.attributes
        if "word" not in has and "cat" not in has and not element.children("node"):
            references.append((element, nodes[parent]))
            continue
        node = nodes[element] = _node(element)
        if parent is sentence and has.get("cat") == _TOP and len(sentence.children("node")) == 1:
            root, node.label, node.edge = node, "", ""
            continue
        node.parent = nodes[parent]
        if "index" in has and indexed.setdefault(has["index"], node) is not node:
            raise Fault(f"two nodes with words have the index {has['index'][:40]}", node.line)
        if node.word is None:
            phrases.append(node)
        elif not (has.get("begin", "").isdecimal() and len(has["begin"]) < 10):
            raise Fault(f"the word {node.word[:40]!r} has no number as its begin", node.line)
        elif terminals.setdefault(int(has["begin"]), node) is not node:
            raise Fault(f"two words begin at {has['begin']}", node.line)
    for element, holder in references:
        if (shared := indexed.get(element.attributes.get("index", ""))) is None:
            raise Fault("the node has no word, and no index of a node that has some", element.line)
        shared.secondary.append((filled(element.attributes.get("rel", "")), holder))
    remarks = [one for group in sentence.children("comments") for one in group.children("comment")]
    names = [one.attributes.get("sentid", "") for one in sentence.children("sentence")]
    header = Header(
        sentence.attributes.get("id") or "".join(names[:1]),
        tuple(one.text for one in (*sentence.children(markup.COMMENT), *remarks)),
        without(sentence.attributes, "id") + sentence.others("node", "sentence", "comments", markup.COMMENT),
    )
    return build(Graph([terminals[at] for at in sorted(terminals)], phrases, root), header)


class _AlpinoWriter(markup.XmlWriter):
    usual_frame = "<alpino>\n", "</alpino>\n"

    def format(self, tree: Tree, tree_id: str) -> str:
        dialect = self.dialect if isinstance(self.dialect, _AlpinoDialect) else _AlpinoDialect("alpino")
        header, graph = tree.attributes.header, flatten(tree)
        named = [("sentid" if dialect.has_sentid else "id", name)] if (name := tree_id or header.id) else []
        words = markup.escape(" ".join(node.word or "" for node in graph.terminals))
        comments = [f"    <comment>{markup.escape(text)}</comment>" for text in header.comments]
        lines = [
            start_tag("alpino_ds", [*header.metadata, *named * (not dialect.has_sentid)]),
            *other_markup(header.metadata),
            *_node_lines(graph, dialect),
            f"  {start_tag('sentence', named * dialect.has_sentid)}{words}</sentence>",
            *(["  <comments>", *comments, "  </comments>"] if comments else []),
            "</alpino_ds>\n",
        ]
        return "\n".join(lines)


def _node_lines(graph: Graph, dialect: _AlpinoDialect) -> Iterator[str]:
    """A secondary edge is an empty node, with the index of the node that it stands for."""
    children, extents = in_order(graph)
    shared: defaultdict[Node, list[tuple[str, Node]]] = defaultdict(list)
    for node in extents:
        for label, parent in node.secondary:
            # A word cannot hold a node, so its phrase does.
            shared[parent if parent.word is None else parent.parent or graph.root].append((label, node))
    # A phrase's extent covers what it shares.
    for node in (*graph.phrases, graph.root):
        spans = [extents[one] for one in (node, *children[node], *(other for _, other in shared[node]))]
        extents[node] = min(first for first, _ in spans), max(last for _, last in spans)
    keeps_names = have_own_names(extents) and all(node.name.isdecimal() for node in extents)
    taken = {node.name for node in extents if keeps_names}
    numbers, indices = (name for name in map(str, count()) if name not in taken), dict[Node, int]()
    pending: list[_Step | str] = [(graph.root, None, 1)]
    while pending:
        if isinstance(step := pending.pop(), str):
            yield step
            continue
        node, reference, depth = step
        first, last = extents[node]
        has = {"begin": str(first), "end": str(last + 1), "rel": reference or node.edge or UNFILLED}
        has["id"] = node.name if keeps_names and reference is None else next(numbers)
        if node.secondary:
            has["index"] = str(indices.setdefault(node, len(indices) + 1))
        indent = "  " * min(depth, 40)
        if reference is not None:
            yield indent + start_tag("node", sorted(has.items()), is_empty=True)
            continue
        if node is graph.root:
            has |= {"cat": _TOP, "rel": _TOP}
        else:
            has |= {"cat": node.label} if node.word is None else {dialect.tag: node.label, "word": node.word}
        has |= {
            key: value for key, value in ((dialect.lemma, node.lemma), ("postag", node.morphology)) if value
        }
        below: list[_Step] = [(child, None, depth + 1) for child in children[node]]
        below += [(other, label or UNFILLED, depth + 1) for label, other in shared[node]]
        inner: list[_Step | str] = [
            *other_markup(node.features),
            *sorted(below, key=lambda one: extents[one[0]]),
        ]
        yield indent + start_tag("node", sorted((dict(node.features) | has).items()), is_empty=not inner)
        pending += [f"{indent}</node>", *reversed(inner)] if inner else []


ALPINO = Format(
    name="alpino",
    title="Alpino XML",
    kind=PHRASES,
    recognise=lambda lines: (len(lines) + 1) * markup.has_tag(lines, "alpino_ds"),
    read=lambda file: markup.read_sentences(file, "alpino_ds", _tree, _dialect),
    writer=_AlpinoWriter,
    extensions=(".xml",),
    holds=markup.HOLDS,
    notes="one tree a file, or many; a `.xml` output is Alpino XML if the input was",
)
