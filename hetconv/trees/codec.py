"""The one flat form of a phrase tree, for projects and for other processes.

Brackets would not do: a word may hold spaces and brackets. There are two versions, both JSON:

1. A list with each node in turn: its label, then its word or its number of children.
2. `{"version": 2, "nodes": that list, "attributes": [[the node's number, {name: value}], ...]}`.

A tree without attributes is always written in version 1, and alike trees as the same text, so that
stored trees can be compared without decoding them. Stored names are spelt out here, and never change.
"""

import json
from typing import Any

from hetconv.errors import HetconvError
from hetconv.trees.attributes import PLAIN, Aside, Attributes, Header, SecondaryEdge
from hetconv.trees.phrase import Tree, canonical

VERSION = 2

to_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


def pack_tree(tree: Tree) -> str:
    parts: list[str | int] = []
    is_plain = True
    for node in tree.nodes():
        parts += node.label, len(node.children) if node.word is None else node.word
        if node.attributes is not PLAIN:
            is_plain = False
    named = () if is_plain else (_named(node.attributes) for node in canonical(tree).nodes())
    attributes = [(number, values) for number, values in enumerate(named) if values]
    return to_json({"version": VERSION, "nodes": parts, "attributes": attributes} if attributes else parts)


def unpack_tree(text: str) -> Tree:
    stored = json.loads(text)
    if isinstance(stored, list):
        stored = {"version": 1, "nodes": stored, "attributes": ()}
    if stored["version"] > VERSION:
        raise HetconvError("This tree was stored by a newer hetconv: upgrade hetconv to read it.")
    parts = stored["nodes"]
    carried = [PLAIN] * (len(parts) // 2)
    for number, values in stored["attributes"]:
        carried[number] = _attributes(values)
    done: list[Tree] = []
    for label, content, attributes in zip(parts[-2::-2], parts[::-2], reversed(carried), strict=True):
        if isinstance(content, str):
            done.append(Tree(label, (), content, attributes))
        else:
            done.append(Tree(label, tuple([done.pop() for _ in range(content)]), None, attributes))
    return done[0]


def has_attributes(text: str) -> bool:
    """Of a packed tree, without unpacking it."""
    return text.startswith("{")


def _named(attributes: Attributes) -> dict[str, object]:
    values = {
        "lemma": attributes.lemma,
        "morphology": attributes.morphology,
        "edge": attributes.edge,
        "place": attributes.place,
        "secondary": [(edge.label, edge.parent) for edge in attributes.secondary],
        "anchor": attributes.anchor or None,
        "features": attributes.features,
        "name": attributes.name,
        "source_words": attributes.source_words,
        "asides": attributes.asides,
        "id": attributes.header.id,
        "comments": attributes.header.comments,
        "metadata": attributes.header.metadata,
    }
    return {name: value for name, value in values.items() if value or isinstance(value, int)}


def _attributes(values: dict[str, Any]) -> Attributes:
    return Attributes(
        lemma=values.get("lemma", ""),
        morphology=values.get("morphology", ""),
        edge=values.get("edge", ""),
        place=values.get("place"),
        secondary=tuple(SecondaryEdge(label, parent) for label, parent in values.get("secondary", ())),
        anchor=values.get("anchor", 0),
        features=tuple((name, value) for name, value in values.get("features", ())),
        name=values.get("name", ""),
        source_words=tuple(values.get("source_words", ())),
        asides=tuple(Aside(place, brackets) for place, brackets in values.get("asides", ())),
        header=Header(
            id=values.get("id", ""),
            comments=tuple(values.get("comments", ())),
            metadata=tuple((name, value) for name, value in values.get("metadata", ())),
        ),
    )
