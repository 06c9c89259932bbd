"""TIGER-XML (Mengel and Lezius 2000): each sentence lists its terminals, and its phrases with their edges."""

import re
from dataclasses import dataclass, field

from hetconv.formats.entry import Dialect
from hetconv.formats.format import PHRASES, Format, UniqueIds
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

_VIRTUAL_ROOT = "VROOT"
#: The name in a tree's metadata of each subcorpus that holds it.
_SUBCORPUS = "subcorpus"
_FIRST_PHRASE = 500


@dataclass(frozen=True)
class _TigerDialect(Dialect):
    #: Whether a VROOT holds what is otherwise unattached, such as punctuation.
    has_virtual_root: bool = True
    #: Which of lemma and morph a word has even if they are unfilled.
    columns: tuple[str, ...] = ("lemma", "morph")
    #: What a word and its tag are called.
    word: str = "word"
    tag: str = "pos"


def _nodes(sentence: Element, group: str, tag: str) -> list[Element]:
    return [
        one
        for graph in sentence.children("graph")
        for nodes in graph.children(group)
        for one in nodes.children(tag)
    ]


def _names(terminal: Element | None) -> tuple[str, str]:
    """The format leaves the names of features to each corpus."""
    has = terminal.attributes if terminal else {}
    word = next((name for name in ("word", "form") if name in has), "word")
    return word, next((name for name in ("pos", "postag", "pt", "tag") if name in has), "pos")


def _dialect(found: Found) -> Dialect:
    first = next(iter(_nodes(found.element, "terminals", "t")), None)
    corpus = next((one for one in found.around if one.tag == "corpus"), Element("corpus", {"id": "corpus"}))
    opening = [
        start_tag("corpus", corpus.attributes.items()),
        *(head.markup() for head in corpus.children("head")),
    ]
    phrases = _nodes(found.element, "nonterminals", "nt")
    return _TigerDialect(
        "tiger",
        False,
        ("\n".join([*opening, "<body>\n"]), _TigerWriter.usual_frame[1]),
        not phrases or any(one.attributes.get("cat") == _VIRTUAL_ROOT for one in phrases),
        tuple(name for name in _TigerDialect.columns if first and name in first.attributes),
        *_names(first),
    )


def _node(element: Element) -> Node:
    has = element.attributes
    word, tag = _names(element) if element.tag == "t" else ("", "cat")
    if not has.get("id") or (word and not has.get(word)):
        raise Fault(f"<{element.tag}> has no {word if has.get('id') else 'id'}", element.line)
    return Node(
        label=has.get(tag) or UNFILLED,
        word=has.get(word),
        line=element.line,
        name=has["id"],
        lemma=filled(has.get("lemma", "")),
        morphology=filled(has.get("morph", "")),
        features=without(has, "id", word, tag, "lemma", "morph") + element.others("edge", "secedge"),
    )


def _tree(found: Found) -> Tree:
    sentence = found.element
    elements = _nodes(sentence, "terminals", "t") + _nodes(sentence, "nonterminals", "nt")
    nodes = list(map(_node, elements))
    by_name = {node.name: node for node in nodes}
    for element, node in zip(elements, nodes, strict=True):
        if by_name[node.name] is not node:
            raise Fault(f"two nodes have the id {node.name[:40]!r}", node.line)
        for edge in element.children("edge", "secedge"):
            name, label = edge.attributes.get("idref", ""), filled(edge.attributes.get("label", ""))
            if (other := by_name.get(name)) is None:
                raise Fault(f"the edge leads to {name[:40]!r}, which is no node of the sentence", edge.line)
            if edge.tag == "secedge":
                node.secondary.append((label, other))
            elif other.parent or node.word is not None:
                cause = f"{name[:40]!r} has two parents" if other.parent else "a word cannot have an edge"
                raise Fault(cause, edge.line)
            else:
                other.parent, other.edge = node, label
    root = next((one for one in nodes if one.label == _VIRTUAL_ROOT and not (one.parent or one.word)), Node())
    root.label = ""
    for node in nodes:
        node.parent = node.parent or (None if node is root else root)
    phrases = [node for node in nodes if node.word is None and node is not root]
    subcorpora = [
        (_SUBCORPUS, one.attributes.get("name", "")) for one in found.around if one.tag == _SUBCORPUS
    ]
    header = Header(
        sentence.attributes.get("id", ""),
        tuple(one.text for one in sentence.children(markup.COMMENT)),
        (*subcorpora, *without(sentence.attributes, "id"), *sentence.others("graph", markup.COMMENT)),
    )
    return build(Graph([node for node in nodes if node.word is not None], phrases, root), header)


@dataclass
class _TigerWriter(markup.XmlWriter):
    usual_frame = '<corpus id="corpus">\n<body>\n', "</body>\n</corpus>\n"
    _count: int = 0
    _ids: UniqueIds = field(default_factory=UniqueIds)
    _subcorpora: list[str] = field(default_factory=list)

    def footer(self) -> str:
        return self._move_to([]) + super().footer()

    def _move_to(self, subcorpora: list[str]) -> str:
        left, self._subcorpora = self._subcorpora, subcorpora
        shared = max(size for size in range(len(left) + 1) if left[:size] == subcorpora[:size])
        entered = (start_tag(_SUBCORPUS, [("name", name)]) + "\n" for name in subcorpora[shared:])
        return f"</{_SUBCORPUS}>\n" * (len(left) - shared) + "".join(entered)

    def format(self, tree: Tree, tree_id: str) -> str:
        dialect = self.dialect if isinstance(self.dialect, _TigerDialect) else _TigerDialect("tiger")
        header, graph = tree.attributes.header, flatten(tree)
        self._count += 1
        name = self._ids.of(wanted := tree_id or header.id or f"s{self._count}")
        children, extents = in_order(graph)
        tops = [node for node in children[graph.root] if node.word is None]
        needs_root = graph.root.name or any(node.edge for node in children[graph.root])
        needs_root = needs_root or any(graph.root is one for node in extents for _, one in node.secondary)
        phrases = [*graph.phrases, *[graph.root] * bool(dialect.has_virtual_root or needs_root)]
        root = (
            graph.root
            if graph.root in phrases
            else max(tops or graph.terminals[:1], key=lambda top: extents[top][1] - extents[top][0])
        )
        nodes = [*graph.terminals, *phrases]
        # An id must be the only one in its file, which the numbers of the export format are not.
        if have_own_names(nodes) and name == wanted and not any(node.name.isdecimal() for node in nodes):
            ids = {node: node.name for node in nodes}
        else:
            numbered = (*enumerate(graph.terminals, 1), *enumerate(phrases, max(_FIRST_PHRASE, len(nodes))))
            stem = re.sub(r"[^\w.-]", "_", name if name[0].isalpha() else f"s{name}")
            ids = {node: f"{stem}_{number}" for number, node in numbered}

        def element(node: Node) -> str:
            is_word = node.word is not None
            columns = dialect.columns if is_word else ()
            values = {"lemma": node.lemma, "morph": node.morphology}
            attributes = [
                ("id", ids[node]),
                *(
                    [(dialect.word, node.word), (dialect.tag, node.label)]
                    if node.word is not None
                    else [("cat", _VIRTUAL_ROOT if node is graph.root else node.label)]
                ),
                *((key, value or UNFILLED) for key, value in values.items() if value or key in columns),
                *node.features,
            ]
            edges = [("edge", child.edge, child) for child in children[node]]
            edges += [("secedge", label, parent) for label, parent in node.secondary]
            inner = [
                start_tag(tag, [("label", label or UNFILLED), ("idref", ids[other])], is_empty=True)
                for tag, label, other in edges
            ] + other_markup(node.features)
            tag = "t" if is_word else "nt"
            opening = "      " + start_tag(tag, attributes, is_empty=not inner)
            return "\n        ".join([opening, *inner]) + f"\n      </{tag}>" * bool(inner)

        metadata = [item for item in header.metadata if item[0] != _SUBCORPUS]
        lines = [
            start_tag("s", [("id", name), *metadata]),
            *(f"  {markup.comment(text)}" for text in header.comments),
            "  " + start_tag("graph", [("root", ids[root])]),
            *("    <terminals>", *map(element, graph.terminals), "    </terminals>"),
            *("    <nonterminals>", *map(element, phrases), "    </nonterminals>"),
            "  </graph>",
            *other_markup(metadata),
            "</s>\n",
        ]
        return self._move_to([value for key, value in header.metadata if key == _SUBCORPUS]) + "\n".join(
            lines
        )


TIGER = Format(
    name="tiger",
    title="TIGER-XML",
    kind=PHRASES,
    recognise=lambda lines: (
        (len(lines) + 1)
        * (markup.has_tag(lines, "terminals") or markup.has_tag(lines, "corpus", "annotation|subcorpus"))
    ),
    read=lambda file: markup.read_sentences(file, "s", _tree, _dialect),
    writer=_TigerWriter,
    extensions=(".xml",),
    holds=markup.HOLDS,
    notes="the header and subcorpora are kept",
)
