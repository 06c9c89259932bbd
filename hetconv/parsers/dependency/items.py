"""Arcs and pairs of arcs as items, with the fields that the templates name."""

import numpy as np

from hetconv.learn.features import NONE, make_items
from hetconv.learn.kernels import Ints, Records
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.dependency.evidence import Meeting, consensus, paths
from hetconv.parsers.dependency.parts import Parts, grand_pairs, sibling_pairs
from hetconv.parsers.dependency.tag_layer import FEATURE_COLUMNS
from hetconv.parsers.heads.arc_scorer import describe_arcs

_GAP_LEVELS = np.array([0, 1, 2, 3, 4, 4, 5, 5, 5, 5, 6], np.int32)


def arc_items(corpus: Corpus, words: Ints, heads: Ints) -> Records:
    """The fields of the converter's arc scorer, and what guides and k-best lists say."""
    items = describe_arcs(corpus, words, heads)
    fields = paths(corpus, "", heads, words)
    if "kbest0" in corpus.columns:
        is_root = corpus.columns["tag"][heads] == NONE
        meetings = {
            "edge": Meeting(np.where(is_root, NONE, words), 1, heads, 0),
            "root": Meeting(np.where(is_root, words, NONE), 1, heads, 0),
            # Where styles differ, one's arc is often another kinship in the other.
            "reversed": Meeting(words, 0, heads, 1),
            "as_siblings": Meeting(words, 1, np.where(is_root, NONE, heads), 1),
            "as_grandchild": Meeting(words, 2, heads, 0),
            "as_grandparent": Meeting(words, 0, heads, 2),
        }
        for name, meeting in meetings.items():
            fields |= consensus(corpus, name, meeting)
    return _with_fields(items, fields)


def part_items(corpus: Corpus, parts: Parts, order: int) -> list[Records]:
    """The arcs and, for the second order, the sibling pairs and the grandchild pairs."""
    bits = corpus.columns["feature_bits"]
    features = np.stack([corpus.columns[name] for name in FEATURE_COLUMNS], axis=1)
    inflection = {
        "agreement": bits[parts.word] & bits[parts.head],
        "word_features": features[parts.word],
        "head_features": features[parts.head],
    }
    arcs = _with_fields(arc_items(corpus, parts.word, parts.head), inflection)
    return [arcs] if order == 1 else [arcs, _sibling_items(corpus, parts), _grand_items(corpus, parts)]


def _sibling_items(corpus: Corpus, parts: Parts) -> Records:
    fields = sibling_pairs(parts)
    head, inner, outer = fields["head"], fields["inner"], fields["outer"]
    gap = np.abs(np.where(inner == NONE, head, inner) - np.where(outer == NONE, head, outer))
    fields["gap"] = fields["side"] * _GAP_LEVELS.take(gap, mode="clip")
    fields |= paths(corpus, "inner_", head, inner) | paths(corpus, "outer_", head, outer)
    fields |= paths(corpus, "across_", inner, outer)
    return make_items(
        **fields, **consensus(corpus, "sibling", Meeting(inner, 1, head, 0), Meeting(outer, 1, head, 0))
    )


def _grand_items(corpus: Corpus, parts: Parts) -> Records:
    fields = grand_pairs(parts)
    head, word, child = fields["head"], fields["word"], fields["child"]
    fields["sides"] = 2 * fields["side"] + fields["child_side"]
    fields |= paths(corpus, "word_", head, word) | paths(corpus, "child_", head, child)
    return make_items(
        **fields, **consensus(corpus, "grandparent", Meeting(word, 1, head, 0), Meeting(child, 1, word, 0))
    )


def _with_fields(items: Records, fields: dict[str, Ints]) -> Records:
    return (
        make_items(**{name: items[name] for name in items.dtype.names or ()}, **fields) if fields else items
    )
