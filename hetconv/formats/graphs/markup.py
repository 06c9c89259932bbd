"""Streams the sentences out of an XML file, and writes XML. No entity is ever fetched or expanded."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import NamedTuple
from xml.parsers import expat

from hetconv.errors import Excerpt, Problem
from hetconv.formats import limits, losses
from hetconv.formats.entry import Dialect, Entry
from hetconv.formats.files.source import refusal
from hetconv.formats.format import Input, Sample, Writer
from hetconv.formats.graphs.nodes import Fault
from hetconv.trees.phrase import Tree

#: The name under which a tree or a node keeps, as text, the child elements that hetconv has no use for.
OTHER_XML = "(xml)"
HOLDS = (
    *(losses.CROSSING, losses.EDGES, losses.SECONDARY, losses.LEMMAS, losses.MORPHOLOGY),
    *(losses.ATTRIBUTES, losses.SPACES, losses.IDS, losses.COMMENTS, losses.METADATA),
)
COMMENT = "!"

# Taking these out lets several documents follow one another, as after `cat *.xml`.
_PROLOG = re.compile(r"<\?xml\s[^<>]*\?>|<!DOCTYPE\s[^<>\[]*>")
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\n": "&#10;", "\t": "&#9;", "\r": "&#13;"}
)
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_NAME = re.compile(r"[^\W\d][\w.:-]*")
_OUTERMOST = "hetconv-input"


@dataclass(eq=False, slots=True)
class Element:
    """A comment is an element whose tag is COMMENT."""

    tag: str
    attributes: dict[str, str] = field(default_factory=dict)
    line: int = 0
    content: "list[Element | str]" = field(default_factory=list)

    def children(self, *tags: str) -> "list[Element]":
        return [one for one in self.content if isinstance(one, Element) and one.tag in tags]

    def others(self, *known: str) -> tuple[tuple[str, str], ...]:
        """The child elements with other tags, as an attribute."""
        others = (one for one in self.content if isinstance(one, Element) and one.tag not in known)
        return tuple((OTHER_XML, one.markup()) for one in others)

    @property
    def text(self) -> str:
        return "".join(one for one in self.content if isinstance(one, str))

    def markup(self) -> str:
        parts: list[str] = []
        pending: list[Element | str] = [self]
        while pending:
            one = pending.pop()
            if isinstance(one, str):
                parts.append(one)
            elif one.tag == COMMENT:
                parts.append(comment(one.text))
            else:
                parts.append(start_tag(one.tag, one.attributes.items(), is_empty=not one.content))
                pending += [f"</{one.tag}>"] * bool(one.content)
                pending += (_text(part) if isinstance(part, str) else part for part in reversed(one.content))
        return "".join(parts)


class Found(NamedTuple):
    """A sentence's element, with the comments before it among its own."""

    element: Element
    #: The elements around it, the outermost first. Each holds what came before, other than sentences.
    around: tuple[Element, ...]


def has_tag(lines: Sample, *patterns: str) -> bool:
    """Whether the file starts as XML does, and has a tag for each of the patterns."""
    text = "\n".join(line for line in lines if not line.startswith("#"))
    return text.lstrip().startswith("<") and all(re.search(rf"<(?:{one})[\s/>]", text) for one in patterns)


def read_sentences(
    file: Input, tag: str, make: Callable[[Found], Tree], dialect_of: Callable[[Found], Dialect]
) -> Iterator[Entry | Problem]:
    """`make` may raise Fault. The first sentence tells the dialect."""
    dialect = None
    for found in _elements(file, tag):
        dialect, line = dialect or dialect_of(found), found.element.line
        try:
            tree = make(found)
        except Fault as fault:
            yield Problem(file.name, fault.line or line, fault.message, Excerpt(line, found.element.markup()))
        else:
            yield Entry(tree, line, tree.attributes.header.id, dialect=dialect)


def _elements(file: Input, tag: str) -> Iterator[Found]:
    parser, ready = expat.ParserCreate(), list[Found]()
    parser.buffer_text = True
    opened, comments = [Element("")], list[Element | str]()
    #: How many elements are open around the current sentence. 0 between sentences.
    outside = count = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal outside, count
        element, count = Element(name, attributes, parser.CurrentLineNumber), count + 1
        if len(opened) > limits.MAX_DEPTH or count > 10 * limits.MAX_NODES:
            raise refusal(file.name, "the elements are too many or too deep for a sentence", element.line)
        if name == "subcorpus" and "external" in attributes:
            message = "this subcorpus is in another file, which is not fetched; name the files themselves"
            raise refusal(file.name, message, element.line)
        if name == tag and not outside:
            outside, count, element.content = len(opened), 0, comments.copy()
            comments.clear()
        else:
            opened[-1].content.append(element)
        opened.append(element)

    def end(_: str) -> None:
        nonlocal outside
        element = opened.pop()
        if len(opened) == outside:
            around = (replace(one, content=[*one.children("head")]) for one in opened[2:])
            ready.append(Found(element, tuple(around)))
            outside = 0
        elif not outside and element.tag != "head" and all(one.tag != "head" for one in opened[:5]):
            opened[-1].content.pop()

    def text(data: str) -> None:
        if outside or any(one.tag == "head" for one in opened[:5]):
            opened[-1].content.append(data)

    def note(data: str) -> None:
        (opened[outside].content if outside else comments).append(Element(COMMENT, content=[data.strip()]))

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.CommentHandler = text, note
    last = f"</{_OUTERMOST}>"
    for chunk in chain([f"<{_OUTERMOST}>"], file.chunks, [last]):
        try:
            parser.Parse(_PROLOG.sub(lambda found: "\n" * found[0].count("\n"), chunk), chunk is last)
        except expat.ExpatError as error:
            yield from ready
            if "<!DOCTYPE" in _PROLOG.sub("", chunk):
                message = "the file declares entities or other markup of its own, which is not read"
            elif chunk is last:
                message = f"the file ends inside <{opened[-1].tag}>"
            else:
                message = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
            raise refusal(file.name, message, error.lineno) from None
        yield from ready
        ready.clear()


def escape(text: str) -> str:
    return _FORBIDDEN.sub("_", text).translate(_ESCAPES)


def _text(text: str) -> str:
    return escape(text).replace("&#10;", "\n").replace("&#9;", "\t")


def comment(text: str) -> str:
    return f"<!-- {re.sub('-(?=-)', '- ', _FORBIDDEN.sub('_', text))} -->"


def start_tag(tag: str, attributes: Iterable[tuple[str, str]], *, is_empty: bool = False) -> str:
    """Of attributes with one name, the first is written."""
    named: dict[str, str] = {}
    for name, value in attributes:
        if name != OTHER_XML:
            named.setdefault(name if _NAME.fullmatch(name) else "_" + re.sub(r"\W", "_", name), value)
    listed = "".join(f' {name}="{escape(value)}"' for name, value in named.items())
    return f"<{tag}{listed}{'/' * is_empty}>"


def other_markup(attributes: Iterable[tuple[str, str]]) -> list[str]:
    return [value for name, value in attributes if name == OTHER_XML]


def without(attributes: Mapping[str, str], *names: str) -> tuple[tuple[str, str], ...]:
    return tuple(item for item in attributes.items() if item[0] not in names)


class XmlWriter(Writer[Tree]):
    #: What stands around the trees, unless the dialect says.
    usual_frame = "", ""

    def header(self) -> str:
        return (
            f'<?xml version="1.0" encoding="{self.options.encoding}"?>\n{(self.frame or self.usual_frame)[0]}'
        )

    def footer(self) -> str:
        return (self.frame or self.usual_frame)[1]

    def comment(self, fields: Mapping[str, object], tree_id: str) -> str:
        return "".join(comment(f"{key} = {value}") + "\n" for key, value in fields.items())
