"""A team's guidelines: Markdown with a heading for each label, and the sections that apply to a node."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from html import escape
from itertools import pairwise
from typing import NamedTuple

from markdown_it import MarkdownIt
from markdown_it.token import Token

from hetconv.errors import HetconvError
from hetconv.trees.labels import EMPTY_TAG, parse_label
from hetconv.trees.phrase import Tree
from hetconv.workspace.rules.texts import Kind, Text, current_text, store_text
from hetconv.workspace.store.project import Project

#: What follows this in a heading explains the names, as in "NP: noun phrase".
_GLOSS = re.compile(r"(?<=\S)(?::\s|\s+[-–—:]\s|\s+\(\w)")
_MARKUP = re.compile(r"`|\*\*(?=\w)|(?<=\w)\*\*|\\(?=\W)")


class Section(NamedTuple):
    title: str
    #: Up to the next heading. It is safe to put in a page.
    html: str
    level: int

    @property
    def names(self) -> list[str]:
        listed = re.split(r"(?<=\S),\s+|\s+/\s+", _GLOSS.split(self.title)[0])
        return [name for name in listed if name and " " not in name]


class Guidelines:
    def __init__(self, text: str) -> None:
        self.sections = [*_sections(text)]
        self._named: dict[str, list[int]] = {}
        for at, section in enumerate(self.sections):
            for name in section.names:
                self._named.setdefault(name, []).append(at)

    def __bool__(self) -> bool:
        return bool(self._named)

    @property
    def names(self) -> list[str]:
        return [*self._named]

    def about(self, node: Tree) -> list[int]:
        """The places of the node's sections, the most specific first, each with its subsections."""
        own = (at for name in _names(node) for at in self._named.get(name, ()))
        return [*dict.fromkeys(each for at in own for each in self._with_subsections(at))]

    def _with_subsections(self, at: int) -> range:
        later = range(at + 1, len(self.sections))
        level = self.sections[at].level
        return range(at, next((end for end in later if self.sections[end].level <= level), later.stop))


def _names(node: Tree) -> list[str]:
    if node.label == EMPTY_TAG:
        names = [parse_label(node.word or "").without_indices, node.label]
    else:
        label = parse_label(node.label)
        names = [label.without_indices, *(f"{label.category}-{tag}" for tag in label.functions)]
        names += [label.category, *(name for tag in label.functions for name in (f"-{tag}", tag))]
    edge = node.attributes.edge
    return [*names, f"{{{edge}}}", edge] if edge else names


def _markdown() -> MarkdownIt:
    """HTML stays text. An image would make each browser call its host, so its description stands in."""
    markdown = MarkdownIt("commonmark", {"html": False}).enable(["table", "strikethrough"])
    markdown.add_render_rule("image", lambda _, tokens, at, *__: escape(f"[{tokens[at].content or 'image'}]"))
    return markdown


def _sections(text: str) -> Iterator[Section]:
    markdown = _markdown()
    tokens = markdown.parse(text)
    _open_links_apart(tokens)
    starts = [at for at, token in enumerate(tokens) if token.type == "heading_open" and not token.level]
    for start, end in pairwise([*starts, len(tokens)]):
        opening, title, _closing, *body = tokens[start:end]
        html = markdown.renderer.render(body, markdown.options, {})
        yield Section(_MARKUP.sub("", title.content), html, int(opening.tag[1:]))


def _open_links_apart(tokens: Sequence[Token]) -> None:
    for link in (child for token in tokens for child in token.children or () if child.type == "link_open"):
        link.attrs |= {"target": "_blank", "rel": "noopener noreferrer"}


parse_guidelines = lru_cache(maxsize=4)(Guidelines)


def guidelines_of(project: Project) -> Guidelines:
    return parse_guidelines(current_text(project, Kind.GUIDELINES).content)


def save_guidelines(project: Project, base: Text, content: str, author: str = "") -> Text:
    """`content` was edited from `base`. An empty one removes the guidelines."""
    if content.strip() and not parse_guidelines(content):
        raise HetconvError(
            "No heading names a label, so none of this would show. "
            "Start each part with a line such as “## NP” or “## NP: noun phrases”."
        )
    with project.writing() as db:
        return store_text(db, Kind.GUIDELINES, base, content, author)
