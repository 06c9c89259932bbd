"""Learns where each word attaches, given a phrase tree and its head words.

Percolating heads hangs every child on its phrase's head. Real dependency styles do not: a conjunction
hangs on the next conjunct, an extraposed clause on a distant noun. This model chooses again among the
words that are near in the percolated tree.
"""

import numpy as np

from hetconv.learn.features import (
    NONE,
    Table,
    bucket,
    extend_hash,
    feature_keys,
    record_type,
    split_templates,
)
from hetconv.learn.kernels import Floats, Ints, Records, kernel
from hetconv.learn.ranker import Choices, Ranker, best_of_groups, log_probabilities, train_ranker
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.dependents import depths
from hetconv.parsers.core.phrase_nodes import Nodes
from hetconv.parsers.heads.arc_scorer import Arcs, right_arcs
from hetconv.parsers.heads.head_children import HeadWords

#: The longest path, in percolated arcs, from a word to a possible head.
_MAX_STEPS = 3
#: Possible heads other than the percolated one are at most this many words away.
_REACH = 40
_PASSES = 4
_BITS = 20

_ARC = record_type(
    """word head kinship distance sister_distance between alike_between
    top phrase previous next guess head_top head_phrase head_previous head_next
    common word_side head_side"""
)

TEMPLATES = split_templates("""
    # kinship: the way from the word to the head in the percolated tree, with its direction
    kinship; kinship distance; kinship sister_distance; kinship top.label; kinship word.word
    kinship top.label phrase.label; kinship top.category phrase.category sister_distance
    kinship word.tag head.tag; kinship word.tag head.tag distance
    kinship word.tag_start head.tag_start phrase.category
    kinship word.word head.tag; kinship word.tag head.word; kinship word.word head.word
    kinship word.tag head.tag word.tag_end head.tag_end top.category
    kinship top.label head_top.label; kinship top.category head_top.category phrase.category sister_distance
    kinship top.label head.tag; kinship top.category top.word head.tag_start; kinship top.category head.word
    kinship top.label head_side.label common.label
    kinship word_side.label head_side.label common.category distance
    kinship top.category head_top.category head_phrase.category phrase.category
    kinship top.category head_side.category between; kinship top.category head_top.category alike_between
    kinship top.category common.rule sister_distance; kinship top.category phrase.rule
    kinship top.category previous.label next.label; kinship top.category previous.category head_side.category
    kinship top.category next.category head_side.category; kinship word.word previous.category next.category
    kinship top.category head_previous.category head_next.category head_side.category
    kinship top.category head_previous.word head_side.category
    kinship top.category guess.tag head.tag; kinship top.label guess.word
    kinship word.tag head.tag word-1.tag; kinship word.tag head.tag word+1.tag
    kinship word.tag head.tag head-1.tag; kinship word.tag head.tag head+1.tag
    kinship top.rule top.category head_top.category
""")


def train_attachments(
    corpus: Corpus,
    nodes: Nodes,
    table: Table,
    head_words: HeadWords,
    heads: Ints,
    importance: Floats,
    rng: np.random.Generator,
) -> Ranker:
    arcs = _possible_arcs(corpus, nodes, head_words)
    keys = feature_keys(TEMPLATES, arcs.items, table)
    choices = Choices(
        keys, arcs.offsets, right_arcs(arcs, heads), importance[corpus.sentence_of(corpus.rows)]
    )
    return train_ranker(TEMPLATES, [choices] * _PASSES, _BITS, rng)


def attach_words(
    ranker: Ranker,
    corpus: Corpus,
    nodes: Nodes,
    table: Table,
    head_words: HeadWords,
    noise: np.random.Generator | None = None,
) -> Ints:
    """Each word's best head or, with `noise`, one drawn by its probability. The result has no cycle."""
    items, offsets = _possible_arcs(corpus, nodes, head_words)
    scores = log_probabilities(ranker.scores(items, table), offsets)
    if noise is not None:
        scores += noise.gumbel(size=len(scores)).astype(np.float32)
    surest_first = np.argsort(-scores[best_of_groups(scores, offsets)], kind="stable").astype(np.int32)
    heads = np.zeros(corpus.size, np.int32)
    _attach_in_order(items["head"].copy(), scores, offsets, corpus.rows, surest_first, heads)
    return heads


@kernel
def _attach_in_order(
    options: Ints, scores: Floats, offsets: Ints, words: Ints, order: Ints, heads: Ints
) -> None:
    """Give each word in turn its best head that is not below it. The root is always an option."""
    for group in order:
        word, best, best_score = words[group], NONE, -np.inf
        for item in range(offsets[group], offsets[group + 1]):
            if scores[item] > best_score:
                above = options[item]
                while above != NONE and above != word:
                    above = heads[above]
                if above == NONE:
                    best, best_score = options[item], scores[item]
        heads[word] = best


def _possible_arcs(corpus: Corpus, nodes: Nodes, head_words: HeadWords) -> Arcs:
    sentences = corpus.sentence_of(corpus.rows)
    bounds = corpus.starts[sentences], corpus.ends[sentences]
    offsets = np.zeros(len(corpus.rows) + 1, np.int32)
    near = _near_words(corpus.rows, *bounds, head_words.head, depths(head_words.head), offsets)
    items = np.zeros(len(near), _ARC)
    items["word"] = np.repeat(corpus.rows, np.diff(offsets))
    items["head"], items["kinship"] = near.T
    _describe_arcs(nodes, depths(nodes.parent), head_words, items)
    return Arcs(items, offsets)


@kernel
def _near_words(words: Ints, starts: Ints, ends: Ints, heads: Ints, depth: Ints, offsets: Ints) -> Ints:
    """Rows of (possible head, kinship) for each word in turn, the root first. Fills `offsets`."""
    capacity = 0
    for group in range(len(words)):
        capacity += min(ends[group] - starts[group], 2 * _REACH + 2)
    near = np.empty((capacity, 2), np.int32)
    count = 0
    for group, word in enumerate(words):
        near[count, 0], near[count, 1] = NONE, -min(depth[word], _MAX_STEPS)
        count += 1
        for other in range(starts[group], ends[group]):
            if other == word or (abs(other - word) > _REACH and other != heads[word]):
                continue
            from_word, from_other, up, down = word, other, 0, 0
            while from_word != from_other and up + down <= _MAX_STEPS:
                if depth[from_word] >= depth[from_other]:
                    from_word, up = heads[from_word], up + 1
                else:
                    from_other, down = heads[from_other], down + 1
            if up + down <= _MAX_STEPS and (up > 0 or down == 1):
                near[count, 0], near[count, 1] = other, 2 * (up * (_MAX_STEPS + 1) + down) + (other > word)
                count += 1
        offsets[group + 1] = count
    return near[:count]


@kernel
def _describe_arcs(nodes: Nodes, depth: Ints, head_words: HeadWords, items: Records) -> None:
    for number in range(len(items)):
        arc = items[number]
        word, head = arc["word"], arc["head"]
        top = head_words.top[word]
        arc["top"], arc["phrase"], arc["guess"] = top, nodes.parent[top], head_words.head[word]
        arc["previous"], arc["next"] = nodes.previous[top], nodes.next[top]
        if head == NONE:
            continue
        arc["distance"] = bucket(abs(head - word))
        arc["head_top"], arc["head_phrase"] = head_words.top[head], nodes.parent[head_words.top[head]]
        # The lowest phrase over both words, and its children that hold each of them.
        word_side, head_side = word, head
        while nodes.parent[word_side] != nodes.parent[head_side]:
            if depth[word_side] >= depth[head_side]:
                word_side = nodes.parent[word_side]
            else:
                head_side = nodes.parent[head_side]
        common = nodes.parent[word_side]
        arc["common"], arc["word_side"], arc["head_side"] = common, word_side, head_side
        arc["head_previous"], arc["head_next"] = nodes.previous[head_side], nodes.next[head_side]
        arc["sister_distance"] = min(abs(nodes.place[head_side] - nodes.place[word_side]), 4)
        towards_head = nodes.next if nodes.place[head_side] > nodes.place[word_side] else nodes.previous
        sister = towards_head[word_side]
        while sister != head_side:
            arc["between"] = extend_hash(arc["between"], nodes.category[sister])
            arc["alike_between"] |= nodes.category[sister] == nodes.category[head_side]
            sister = towards_head[sister]
