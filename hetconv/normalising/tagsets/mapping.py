"""Finds tag sets by name or by a treebank's tags, and maps sentences from one to another."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Generic, TypeVar

from hetconv.errors import HetconvError
from hetconv.formats.files.source import Source, read_chunks, source_name
from hetconv.normalising.tagsets.driver import Driver
from hetconv.normalising.tagsets.hybrid import Hybrid
from hetconv.normalising.tagsets.parole import Parole
from hetconv.normalising.tagsets.space import TagSet, Universal
from hetconv.trees.dependency import Sentence
from hetconv.trees.phrase import Tree

#: The built-in tag sets and their titles.
TAG_SETS = {
    "upos": "UPOS with FEATS",
    "penn": "Penn Treebank",
    "parole": "Danish Parole",
    "suc": "Swedish SUC",
    "mamba": "Swedish Mamba",
}
#: A tag set fits a treebank if it knows this share of the tags, in a sample of this many sentences.
_FITTING_SHARE, _SAMPLE = 0.9, 500

_S = TypeVar("_S", bound=Sentence)


@dataclass(frozen=True)
class MappedTags(Generic[_S]):
    sentences: list[_S]
    #: How often each unknown tag occurs, commonest first. Such a word has the class X, and its tag as XPOS.
    unknown: Mapping[str, int]


def load_tag_set(source: TagSet | Source, *, encoding: str | None = None) -> TagSet:
    """A built-in tag set by its name, a table's file, or the hybrid of two of those, as in "parole+suc"."""
    if isinstance(source, TagSet):
        return source
    if isinstance(source, str):
        if source in TAG_SETS:
            return _built_in(source)
        if not Path(source).is_file():
            first, _, second = source.partition("+")
            if first and second:
                return hybrid_tag_set(*(load_tag_set(one, encoding=encoding) for one in (first, second)))
            raise HetconvError(f"{source}: no such table; the built-in tag sets are {', '.join(TAG_SETS)}")
    return Driver(source_name(source), "".join(read_chunks(source, encoding)))


@cache
def _built_in(name: str) -> TagSet:
    if name == Universal.name:
        return Universal()
    table = files("hetconv.normalising.tagsets") / "drivers" / f"{name}.txt"
    return (Parole if name == "parole" else Driver)(name, table.read_text(encoding="utf-8"))


def hybrid_tag_set(first: TagSet, second: TagSet) -> TagSet:
    """What both tag sets can express."""
    return Hybrid(f"{first.name}+{second.name}", first.inventory, second.inventory)


def recognise_tag_set(sentences: Sequence[Sentence], others: Iterable[TagSet] = ()) -> TagSet | None:
    """The first of `others` and the built-in tag sets that knows nearly all the tags. UPOS precedes XPOS."""
    sample = sentences[:: len(sentences) // _SAMPLE + 1]
    for tag_set in (*others, *map(_built_in, TAG_SETS)):
        known = [meaning is not None for sentence in sample for meaning in tag_set.decode(sentence)]
        if known and sum(known) >= _FITTING_SHARE * len(known):
            return tag_set
    return None


def map_tags(sentences: Iterable[_S], source: TagSet | Source, target: TagSet | Source) -> MappedTags[_S]:
    """The sentences with the target's tags as XPOS, and what the source's tags mean as UPOS and FEATS.

    The target "upos" leaves XPOS alone, and a hybrid reduces all three columns.
    """
    reader, writer = load_tag_set(source), load_tag_set(target)
    mapped, unknown = [], Counter[str]()
    for sentence in sentences:
        columns = []
        tags = reader.tags_of(sentence)
        for at, meaning in enumerate(reader.decode(sentence)):
            if meaning is None:
                unknown[tags[at]] += 1
                columns.append(("X", tags[at], sentence.feats[at]))
            else:
                written, tag = writer.encode(meaning, sentence.words[at], sentence.lemmas[at])
                columns.append((written.upos, tag or sentence.xpos[at], written.feats))
        upos, xpos, feats = zip(*columns, strict=True)
        mapped.append(replace(sentence, upos=upos, xpos=xpos, feats=feats))
    return MappedTags(mapped, dict(unknown.most_common()))


def retagged(tree: Tree, tags: Sequence[str]) -> Tree:
    """The phrase tree with these tags on its words. Empty elements stay as they are."""
    return tree.with_leaves(replace(leaf, label=tag) for leaf, tag in zip(tree.leaves(), tags, strict=True))
