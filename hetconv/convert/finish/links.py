"""Finds the antecedents of empty elements, and of phrases that are coindexed or gapped."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, compress
from typing import NamedTuple

import numpy as np

from hetconv.convert.finish import enhanced
from hetconv.convert.finish.empty_elements import MIN_EXAMPLES
from hetconv.convert.finish.stripping import COINDEX, GAPPING, Link
from hetconv.learn.features import NONE, feature_keys, hash_text, make_items, split_templates
from hetconv.learn.kernels import Flags, Floats, Ints, Records
from hetconv.learn.network import Network, softmax
from hetconv.learn.network_training import Examples, Recipe, train_network
from hetconv.learn.ranker import NO_ANSWER, Choices, Ranker, best_of_groups, log_probabilities, train_ranker
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.flat_tree import FlatTree
from hetconv.parsers.core.phrase_nodes import Phrases
from hetconv.parsers.core.tree_table import TreeTable, extended
from hetconv.trees.labels import EMPTY_TAG

_SIGNS = ("", COINDEX, GAPPING)
#: The log-odds that an enhanced dependency adds. No treebank at hand has both, so it is not tuned.
_ENHANCED_BONUS = 4.0
_PASSES = 6
_BITS = 18
#: In a very long sentence, an antecedent is among this many phrases on either side.
_REACH = 150
_MARKING = Recipe(width=32, passes=8, dropout=0.3, damping=0.1, averaged_passes=4)

_MARK_TEMPLATES = split_templates("""
    node.label; node.category; node.rule node.category; node.functions node.category; node.word; node.tag
    node.head_tag; node.head_relation; node.head_tag node.category; node.width; node.last_tag
    up.label; up.rule up.category; up.functions; up.category node.category; up2.label
    up2.category up.category
    before.label; before.word; after.label; uncle.label; uncle.functions node.functions; uncle.rule
    children*.label; children*.tag_start; sisters*.label; sisters*.word; node.governor_word; node.governor_tag
""")

_TEMPLATES = split_templates("""
    # `kind` is the element with its phrase's category. Without an antecedent, `other` is NONE.
    kind other.category; kind other.label; own.label type other.label; kind other.category side
    kind up_path down_path; type up_path down_path other.label; kind up_steps down_steps side
    kind down_path other.label side; kind up_path side down_steps; kind common.category down_path side
    type common.label up_steps other.function; kind other.label rank; kind other.category rank side down_steps
    kind other.word other.category; kind other.head_relation side; kind other.head_tag other.category
    kind other.width other.is_empty side; kind other.rule other.category; kind other_before.category side
    kind other_up.category other.category other_after.category; kind distance side; kind same_label is_inside
    kind other.is_empty other.word down_steps; kind arc other.category; kind arc other.head_relation
    # control depends on the governing word and on the clause
    kind common.head_word other.function side; kind common.head_tag other.function down_steps side
    kind up.label up2.label has_other; kind up.label up2.category up3.category has_other
    kind up.label other.function down_steps up_steps; kind up2.head_word has_other; kind uncle.word has_other
    kind uncle.category up2.category has_other; kind up.head_tag up2.category has_other
    kind up.head_relation has_other; kind up.head_relation other.function down_steps side
    kind up.governor_word has_other; kind up.governor_word other.function side; kind up.head_word has_other
    kind up2.label up3.category up4.category has_other; kind outer.label has_other
    kind outer.category up.category outer2.category has_other
    kind up.head_word other.word; kind up.word other.word; kind before.word other.word
    kind common.functions other.function side; kind up.label up2.category uncle.tag has_other
    kind up2.label uncle.head_tag has_other; kind uncle.head_word up2.category has_other
    kind other.function up.label up2.category side down_steps; kind up3.head_word has_other
    kind other.function down_steps up2.category up3.category; kind up3.head_tag up2.category has_other
    kind up3.category up2.label up4.functions has_other; kind other.function side down_steps rank
    kind other.function side other.is_empty down_steps; kind outer.functions outer.category has_other
    kind outer2.label outer.label has_other; kind other.function common.functions down_steps up.function
""")


class Found(NamedTuple):
    """The best antecedent of each node that may have one, as nodes of a table."""

    anaphors: Ints
    signs: Ints
    #: NONE for a node that has none.
    antecedents: Ints
    probabilities: Floats


@dataclass(frozen=True, eq=False)
class Linker:
    #: Says which phrases with words point back to another, and by which sign.
    marker: Network | None
    marked_categories: Ints
    ranker: Ranker
    #: Hashes of the kinds of anaphor, each with a category that its antecedent can have.
    pairs: Ints
    #: The elements whose index stands on the phrase above them: (NP-1 (-NONE- *)), not (NP (-NONE- *-1)).
    indexed_above: tuple[str, ...]
    #: The sign on the antecedent of a gapped phrase.
    gapping_sign: str

    def __post_init__(self) -> None:
        if self.gapping_sign not in _SIGNS[1:] or (self.marker and self.marker.class_count != len(_SIGNS)):
            raise ValueError("the signs of indices are unknown")

    def find(self, table: TreeTable) -> tuple[Found, Floats]:
        """`table` is from `full_table`. Also gives, for each node, the probability of its sign."""
        anaphors = np.flatnonzero(_is_element(table)).astype(np.int32)
        signs, sure = np.ones_like(anaphors), np.ones(len(table.head), np.float32)
        if self.marker:
            nodes = _markable(table, self.marked_categories)
            probabilities = softmax(self.marker.logits(_describe_phrases(table, nodes), table.columns))
            chosen, sure[nodes] = probabilities.argmax(axis=1), probabilities.max(axis=1)
            anaphors = np.concatenate([anaphors, nodes[chosen > 0]])
            signs = np.concatenate([signs, chosen[chosen > 0].astype(np.int32)])
        if not len(anaphors):
            return Found(anaphors, signs, anaphors, sure[:0]), sure
        items, offsets = _candidates(table, anaphors, signs, self.pairs)
        scores = self.ranker.scores(items, _columns(table))
        if enhanced.COLUMN in table.corpus.columns:
            scores[enhanced.is_supported(table, items["up"], items["other"])] += _ENHANCED_BONUS
        scores = log_probabilities(scores, offsets)
        best = best_of_groups(scores, offsets)
        return Found(anaphors, signs, items["other"][best], np.exp(scores[best])), sure

    def links(self, table: TreeTable, found: Found, trees: Sequence[FlatTree]) -> list[list[Link]]:
        """For each tree, spelt as the target spells them."""
        links: list[list[Link]] = [[] for _ in trees]
        anaphors, signs, antecedents, _ = (part[found.antecedents != NONE] for part in found)
        numbers, bearers = flat_numbers(table), _bearers(table, anaphors)
        rows = table.sentence[anaphors], numbers[anaphors], numbers[bearers], signs, numbers[antecedents]
        for sentence, anaphor, bearer, sign, antecedent in zip(*(row.tolist() for row in rows), strict=True):
            is_above = anaphor != bearer and trees[sentence].words[anaphor] in self.indexed_above
            other_sign = self.gapping_sign if _SIGNS[sign] == GAPPING else COINDEX
            links[sentence].append(
                Link(bearer if is_above else anaphor, antecedent, _SIGNS[sign], other_sign)
            )
        return links


def full_table(skeletons: TreeTable, trees: Sequence[FlatTree]) -> TreeTable:
    """The trees with their empty elements as words. `skeletons` has the same trees without them."""
    old, corpus = skeletons.corpus, Corpus.of_lengths(np.array([len(tree.words) for tree in trees], np.int32))
    is_empty = np.array([tag == EMPTY_TAG for tree in trees for tag in tree.tags], np.bool_)
    elements = list(compress(chain.from_iterable(tree.words for tree in trees), is_empty.tolist()))
    added = Corpus.of_words([elements]).with_tags([[EMPTY_TAG] * len(elements)])
    old_row, added_row, new_row = (np.zeros(size, np.int32) for size in (corpus.size, corpus.size, old.size))
    old_row[corpus.rows[~is_empty]], added_row[corpus.rows[is_empty]] = old.rows, added.rows
    new_row[old.rows] = corpus.rows[~is_empty]
    columns = {name: old.columns[name][old_row] + column[added_row] for name, column in added.columns.items()}
    head, relation = new_row[old.columns["head"][old_row]], old.columns["relation"][old_row]
    if enhanced.COLUMN in old.columns:
        columns[enhanced.COLUMN] = np.zeros_like(head)
        ways = new_row[old.rows + old.columns[enhanced.COLUMN][old.rows]] - new_row[old.rows]
        columns[enhanced.COLUMN][new_row[old.rows]] = ways
    phrases = Phrases.of_brackets(corpus, (tree.brackets for tree in trees))
    words_before = np.append(0, np.cumsum(old_row != NONE))
    heads = phrases.starts.copy()
    heads[words_before[phrases.ends] > words_before[phrases.starts]] = new_row[skeletons.heads]
    return TreeTable(corpus.with_columns(**columns, head=head, relation=relation), phrases, heads)


def flat_numbers(table: TreeTable) -> Ints:
    """Each node's number in its flat tree: see `Link`."""
    corpus, sentence = table.corpus, table.sentence
    numbers = np.arange(len(sentence))
    as_phrase = numbers - table.first_phrases[sentence] + (corpus.ends - corpus.starts)[sentence]
    return np.where(numbers < corpus.size, numbers - corpus.starts[sentence], as_phrase).astype(np.int32)


def train_linker(
    views: Sequence[TreeTable],
    trees: Sequence[FlatTree],
    links: Sequence[Sequence[Link]],
    importance: Floats,
    rng: np.random.Generator,
) -> Linker | None:
    """None if the trees have too few links to learn from. `views` are from `full_table`."""
    if sum(map(len, links)) < MIN_EXAMPLES:
        return None
    table = views[0]
    nodes, is_wordless = table.nodes, _is_wordless(table)
    antecedent, sign = np.zeros((2, len(nodes.start)), np.int32)
    spellings: Counter[tuple[str, bool]] = Counter()
    for tree, own, start, first in zip(trees, links, table.corpus.starts, table.first_phrases, strict=False):
        length = len(tree.words)
        for link in own:
            node = start + link.anaphor if link.anaphor < length else first + link.anaphor - length
            if is_wordless[node]:
                node = nodes.start[node]
                spellings[tree.words[node - start], link.anaphor >= length] += 1
            antecedent[node], sign[node] = first + link.antecedent - length, _SIGNS.index(link.anaphor_sign)
    sign[is_wordless] = 0
    categories, counts = np.unique(nodes.category[sign > 0], return_counts=True)
    categories = categories[counts >= MIN_EXAMPLES]
    markable, marker = _markable(table, categories), None
    if len(markable):
        weights = importance[table.sentence[markable]]
        marks = [
            Examples(_describe_phrases(view, markable), view.columns, sign[markable], weights)
            for view in views
        ]
        marker = train_network(_MARK_TEMPLATES, marks, len(_SIGNS), _MARKING, rng, jobs=1)

    anaphors = np.flatnonzero(_is_element(table) | (sign > 0)).astype(np.int32)
    signs = np.maximum(sign[anaphors], 1)
    pairs = extended(_kinds(table, anaphors, signs), nodes.category[antecedent[anaphors]])
    pairs = np.unique(pairs[antecedent[anaphors] != NONE])

    def choices(view: TreeTable) -> Choices:
        items, offsets = _candidates(view, anaphors, signs, pairs)
        right = np.flatnonzero(items["other"] == np.repeat(antecedent[anaphors], np.diff(offsets)))
        answers = np.full(len(anaphors), NO_ANSWER, np.int32)
        answers[np.searchsorted(offsets, right, side="right") - 1] = right
        keys = feature_keys(_TEMPLATES, items, _columns(view))
        return Choices(keys, offsets, answers, importance[table.sentence[anaphors]])

    batches = [choices(view) for view in views]
    ranker = train_ranker(_TEMPLATES, (batches[turn % len(views)] for turn in range(_PASSES)), _BITS, rng)
    above = sorted(
        word for word, is_above in spellings if is_above and spellings[word, True] > spellings[word, False]
    )
    gapped = Counter(link.antecedent_sign for link in chain(*links) if link.anaphor_sign == GAPPING)
    gapping_sign = GAPPING if gapped[GAPPING] > gapped[COINDEX] else COINDEX
    return Linker(marker, categories, ranker, pairs, tuple(above), gapping_sign)


def _is_element(table: TreeTable) -> Flags:
    is_element: Flags = table.nodes.category == hash_text(EMPTY_TAG)
    return is_element


def _is_wordless(table: TreeTable) -> Flags:
    """A wordless phrase is headed by its first element."""
    return _is_element(table)[table.head]


def _columns(table: TreeTable) -> dict[str, Ints]:
    return table.columns | {"is_empty": _is_wordless(table).astype(np.int32)}


def _markable(table: TreeTable, categories: Ints) -> Ints:
    is_markable = np.isin(table.nodes.category, categories) & ~_is_wordless(table)
    return np.flatnonzero(is_markable).astype(np.int32)


def _bearers(table: TreeTable, anaphors: Ints) -> Ints:
    """An element's phrase if that is wordless, and else the node itself."""
    parent = table.nodes.parent[anaphors]
    return np.where(_is_wordless(table)[parent], parent, anaphors)


def _types(table: TreeTable, anaphors: Ints, signs: Ints) -> Ints:
    return np.where(anaphors < table.corpus.size, table.columns["word"][anaphors], signs)


def _kinds(table: TreeTable, anaphors: Ints, signs: Ints) -> Ints:
    category = table.nodes.category[_bearers(table, anaphors)]
    return extended(extended(_types(table, anaphors, signs), 1), category)


def _describe_phrases(table: TreeTable, node: Ints) -> Records:
    nodes, up = table.nodes, table.nodes.parent[node]
    return make_items(
        node=node,
        up=up,
        up2=nodes.parent[up],
        before=nodes.previous[node],
        after=nodes.next[node],
        uncle=nodes.previous[up],
        children=table.children[node],
        sisters=table.children[up],
    )


def _candidates(table: TreeTable, anaphors: Ints, signs: Ints, pairs: Ints) -> tuple[Records, Ints]:
    """A group for each anaphor: no antecedent, and then each phrase of a category that it can have."""
    nodes, bearers, kinds = table.nodes, _bearers(table, anaphors), _kinds(table, anaphors, signs)
    bounds, sentence = np.array(table.phrases.offsets(table.corpus)), table.sentence[anaphors]
    here = np.searchsorted(table.phrases.starts, nodes.start[anaphors])
    first, end = np.maximum(bounds[sentence], here - _REACH), np.minimum(bounds[sentence + 1], here + _REACH)
    sizes = end - first + 1
    group = np.repeat(np.arange(len(anaphors)), sizes)
    place = np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    other = np.where(place == 0, NONE, table.first_phrase + first[group] + place - 1).astype(np.int32)
    is_possible = np.isin(extended(kinds[group], nodes.category[other]), pairs) & (other != bearers[group])
    kept = is_possible | (other == NONE)
    group, other = group[kept], other[kept]
    offsets = np.searchsorted(group, np.arange(len(anaphors) + 1)).astype(np.int32)

    own, has_other = bearers[group], other != NONE
    up = nodes.parent[own]
    up2, outer = nodes.parent[up], nodes.parent[table.top_of_run(up)]
    path = _paths(table, own, np.where(has_other, other, own))
    distance = (
        np.where(nodes.start[other] < nodes.start[own], nodes.end[other], nodes.start[other])
        - nodes.start[own]
    )
    heads, word, other_word = table.corpus.columns["head"], table.head[up], table.head[other]
    # A candidate's rank among those of its label, from the nearest in the tree.
    order = np.lexsort(
        (np.abs(distance), path["up_steps"] + 2 * path["down_steps"], nodes.label[other], group)
    )
    is_first = np.diff(extended(group[order].astype(np.int32), nodes.label[other[order]]), prepend=0) != 0
    rank = np.zeros(len(order), np.int32)
    rank[order] = np.arange(len(order)) - np.maximum.accumulate(np.where(is_first, np.arange(len(order)), 0))
    items = make_items(
        kind=kinds[group],
        type=_types(table, anaphors, signs)[group],
        own=own,
        before=nodes.previous[own],
        up=up,
        up2=up2,
        up3=nodes.parent[up2],
        up4=nodes.parent[nodes.parent[up2]],
        outer=outer,
        outer2=nodes.parent[outer],
        uncle=nodes.previous[up],
        other=other,
        other_up=nodes.parent[other],
        other_before=nodes.previous[other],
        other_after=nodes.next[other],
        has_other=has_other,
        side=np.where(nodes.start[other] < nodes.start[own], 1, 2) * has_other,
        distance=np.log2(np.abs(distance) + 1).astype(np.int32) * has_other,
        rank=np.minimum(rank, 3),
        same_label=(nodes.label[other] == nodes.label[own]) + 2 * has_other,
        is_inside=path["common"] == other,
        arc=has_other
        * (
            1
            + (heads[other_word] == word)
            + 2 * (heads[word] == other_word)
            + 4 * (heads[word] == heads[other_word])
        ),
        **{name: values * has_other for name, values in path.items()},
    )
    return items, offsets


def _paths(table: TreeTable, one: Ints, other: Ints) -> dict[str, Ints]:
    """The lowest common ancestors, and the ways to them. A run of one category is one step."""
    nodes, depth = table.nodes, table.depth
    ends, paths, steps = (
        np.stack([one, other]),
        np.zeros((2, len(one)), np.int32),
        np.zeros((2, len(one)), np.int32),
    )
    apart = np.flatnonzero(one != other)
    while len(apart):
        side = (depth[ends[1, apart]] > depth[ends[0, apart]]).astype(np.intp)
        node = ends[side, apart]
        ends[side, apart] = parent = nodes.parent[node]
        is_new = (nodes.category[parent] != nodes.category[node]) | (steps[side, apart] == 0)
        at = side[is_new], apart[is_new]
        paths[at] = extended(paths[at], nodes.category[parent[is_new]])
        steps[at] += 1
        apart = apart[ends[0, apart] != ends[1, apart]]
    return {
        "common": ends[0],
        "up_path": paths[0],
        "down_path": paths[1],
        "up_steps": np.minimum(steps[0], 8),
        "down_steps": np.minimum(steps[1], 4),
    }
