"""How sentences, their corrections and constraints are stored. Trees have `trees.codec`."""

import hashlib
import json
import zlib
from collections.abc import Iterable
from dataclasses import replace

from hetconv.convert.finish.marks import Mark
from hetconv.trees.alignment import aligned, restored
from hetconv.trees.codec import pack_tree as pack_tree, to_json as to_json, unpack_tree as unpack_tree
from hetconv.trees.constraints import Constraints
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.labels import parse_label
from hetconv.trees.phrase import Tree

_COLUMNS = ("words", "lemmas", "upos", "xpos", "feats", "heads", "relations")


def pack_labels(tree: Tree) -> str:
    """What the queue's label filter searches: each phrase's label, its category, and each CATEGORY-TAG."""
    names = set()
    for label in map(parse_label, {node.label for node in tree.nodes() if node.word is None}):
        names |= {label.category, label.without_indices}
        names |= {f"{label.category}-{function}" for function in label.functions}
    return f" {' '.join(sorted(names))} "


def pack_constraints(constraints: Constraints) -> str | None:
    return to_json([constraints.required, constraints.forbidden]) if constraints else None


def pack_marks(marks: Iterable[Mark]) -> str:
    return to_json([(one.kind, one.start, one.end, one.name, round(one.probability, 4)) for one in marks])


def unpack_marks(packed: str | None) -> tuple[Mark, ...]:
    return tuple(Mark(*row) for row in json.loads(packed or "[]"))


def pack_sentence(sentence: DependencyTree) -> bytes:
    parts = [sentence.sent_id, sentence.raw, *(getattr(sentence, column) for column in _COLUMNS)]
    return zlib.compress(to_json(parts).encode(), 1)


def unpack_sentence(packed: bytes, arcs: str | None = None) -> DependencyTree:
    """The imported sentence, or the corrected one if there are `arcs`."""
    sent_id, raw, *columns = json.loads(zlib.decompress(packed))
    named = dict(zip(_COLUMNS, map(tuple, columns), strict=True))
    return with_arcs(DependencyTree(sent_id=sent_id, raw=raw, **named), arcs)


def pack_arcs(corrected: DependencyTree, imported: DependencyTree, tree: Tree | None) -> str | None:
    """`corrected` has the tree's words. Where those are not the imported ones, its own arcs come last."""
    arcs, plain = (corrected.heads, corrected.relations), aligned(imported, tree)
    if arcs == (plain.heads, plain.relations):
        return None
    if tree is None or plain is imported:
        return to_json(arcs)
    over_imported = restored(corrected, imported, tree)
    return to_json((over_imported.heads, over_imported.relations, *arcs))


def with_arcs(imported: DependencyTree, arcs: str | None, tree: Tree | None = None) -> DependencyTree:
    """The corrected sentence, with the words of the tree that `arcs` were stored with, if that is given."""
    sentence = aligned(imported, tree)
    if arcs is None:
        return sentence
    heads, relations = json.loads(arcs)[:2] if sentence is imported else json.loads(arcs)[2:]
    return replace(sentence, heads=tuple(heads), relations=tuple(relations))


def fingerprint(sentence: DependencyTree) -> bytes:
    """The same for two sentences if a review of one holds for the other."""
    parts = sentence.words, sentence.upos, sentence.xpos, sentence.heads, sentence.relations
    return hashlib.sha256(to_json(parts).encode()).digest()[:16]
