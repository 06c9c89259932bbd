"""Puts empty elements, with the wordless phrases above them, into the gaps between a tree's nodes."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hetconv.convert.finish.stripping import TOP, Gap, flatten
from hetconv.learn.features import NONE, make_items, split_templates
from hetconv.learn.kernels import Flags, Floats, Ints, Records
from hetconv.learn.network import RULED_OUT, Network, softmax
from hetconv.learn.network_training import Examples, Recipe, train_network
from hetconv.parsers.core.flat_tree import FlatTree
from hetconv.parsers.core.phrase_nodes import category_hash
from hetconv.parsers.core.tree_table import TreeTable, extended
from hetconv.trees.codec import pack_tree, unpack_tree
from hetconv.trees.labels import parse_label
from hetconv.trees.phrase import build_tree

#: The class of a gap that stays empty.
NOTHING = 0
#: What a gap holds is learned from this many examples or more.
MIN_EXAMPLES = 3

#: F1 is highest when a gap is filled at somewhat less than even odds.
_MAX_NOTHING = 0.58
#: What a filler's having no trace, or several, weighs against its having one.
_NO_TRACE = 0.05
_SEVERAL_TRACES = 0.2
_FILLER_REACH = 10

_FILTER_RECIPE = Recipe(width=32, passes=3, dropout=0.1, damping=0.1)
#: The log-odds of holding anything below which the filter drops a gap.
_FILTER_THRESHOLD = -4.5

#: A few cheap features, enough to see that most gaps stay empty.
_FILTER_TEMPLATES = split_templates("""
    parent.label; parent.functions parent.category; parent.category before.category after.category; edge
    before.label; after.label; before2.category; left.tag; right.tag; before.head_relation
    after.head_relation
    up.label; up2.category; uncle.category; outer.label; outer_uncle.category; last_child; filler_label
""")

_TEMPLATES = split_templates("""
    # the gap in its phrase
    parent.category; parent.label; parent.rule parent.category place; parent.functions parent.category
    before.label; after.label; before.category; after.category; before2.category; after2.category
    parent.category before.category after.category; parent.label before.label; parent.label after.label
    parent.category before.category before2.category; parent.category after.category after2.category
    parent.functions parent.category before.category; parent.functions parent.category after.category
    sisters*.label; sisters*.head_relation; edge parent.category; edge parent.functions parent.category
    parent.rule parent.category place up.category; parent.rule parent.category place parent.head_word
    before.rule before.category; after.rule after.category; after.functions after.category parent.category
    # the words at the gap
    left.suffix; left.prefix; before.head_tag after.word; before.head_suffix after.category
    left.word; left.tag; right.word; right.tag; left.tag right.tag; left-1.tag; left-1.word; right+1.tag
    before.head_word; before.head_tag; before.head_relation; before.head_suffix; before.word
    after.head_word; after.head_tag; after.head_relation; after.last_tag; before.head_word after.category
    before.category after.word; after.first_category after.category; before.last_category before.category
    # the head, and the phrases above
    parent.head_word; parent.head_tag; parent.head_relation; parent.governor_word; parent.governor_tag
    parent.head_relation edge; parent.head_tag parent.category edge; parent.head_word edge
    up.label; up.rule up.category; up.word; up.functions; up.head_word; up2.label; up2.word; up3.category
    up.label parent.category edge; up2.category up.category parent.category edge; uncle.label; uncle.word
    uncle.category parent.category before.category; uncle.head_word before.category; aunt.category
    up_sisters*.label; outer.label; outer_uncle.label; outer_uncle.head_word; outer_uncle.word before.category
    before.tag up.first_category up.word; before.tag parent.category outer.category; parent.head_suffix edge
    before.tag outer_uncle.category outer.category; uncle.last_word parent.category edge
    uncle.head_word parent.category after.category; uncle.head_tag after.first_category
    up.first_category up.last_category parent.label
    # the nearest phrase above that wants a trace
    filler_label; filler.word; filler.tag; filler_path; filler_path filler_label; filler_path edge
    filler_path filler_label edge; filler_label filler_steps; filler_label parent.functions edge
    filler_subjects filler_label; filler_subjects filler_label edge parent.category; filler_host.label
    filler_host.governor_word filler_label; filler_label after.category; filler_label before.category
    filler_label before.head_word; filler_uncle.last_word; filler_host.word; filler_label last_child
    filler_uncle.last_word filler_label
""")


class Gaps(NamedTuple):
    """A gap is in the node `parent`, before its child `after`, which is NONE at the end."""

    parent: Ints
    after: Ints

    def select(self, which: np.ndarray) -> "Gaps":
        return Gaps(self.parent[which], self.after[which])


class Habits(NamedTuple):
    """What the target nearly always does. See the fields of `EmptyElements`."""

    fillers: tuple[str, ...]
    #: The elements, such as *T*, that point to fillers.
    traces: frozenset[str]
    unique: tuple[str, ...]


class Guesses(NamedTuple):
    gaps: Gaps
    classes: Ints
    probabilities: Floats


@dataclass(frozen=True, eq=False)
class EmptyElements:
    """One classifier for all gaps. A class is a whole sequence of wordless subtrees, without indices."""

    #: Those of the classes after NOTHING, as packed trees.
    contents: tuple[str, ...]
    #: The labels, such as WHNP, that are mostly the antecedent of a trace.
    fillers: tuple[str, ...]
    #: Which classes have a filler's trace.
    traces: Flags
    #: The function tags that no two sisters share.
    unique: tuple[str, ...]
    #: The kinds of gap that ever hold anything, sorted.
    sites: Ints
    gap_filter: Network
    network: Network

    def __post_init__(self) -> None:
        counts = {len(self.trees), len(self.traces), self.network.class_count}
        if len(counts) > 1 or not self.contents or self.gap_filter.class_count != 2:
            raise ValueError("the empty elements do not match their network")

    @cached_property
    def trees(self) -> list[FlatTree]:
        return _trees_by_class(self.contents)

    def guess(self, table: TreeTable) -> Guesses:
        """A second look follows where the first has put a wordless filler above a gap."""
        gaps = _gaps(table)
        gaps = gaps.select(np.isin(_sites(table, gaps), self.sites))
        items = _describe(table, gaps, self.fillers, np.zeros_like(table.head))
        likely = _is_likely(self.gap_filter, items, table)
        gaps, items = gaps.select(likely), items[likely]
        probabilities = self._probabilities(table, gaps.parent, items)
        silent = _silent_fillers(table, gaps, _likeliest(probabilities), self.trees, self.fillers)
        again = np.flatnonzero(np.isin(table.sentence[gaps.parent], table.sentence[silent != 0]))
        if len(again):
            items[again] = _describe(table, gaps.select(again), self.fillers, silent)
            again = again[(items["filler"][again] == NONE) & (items["filler_host"][again] != NONE)]
            probabilities[again] = self._probabilities(table, gaps.parent[again], items[again])
        _give_fillers_traces(items["filler_host"], probabilities, self.traces)
        classes = _likeliest(probabilities)
        chances = probabilities[np.arange(len(classes)), classes]
        for holds in self._unique_tags.values():
            # Of two gaps of one phrase that would both get a subject, the less likely gets nothing.
            rows = np.flatnonzero(holds[classes])
            rows = rows[np.lexsort((-chances[rows], gaps.parent[rows]))]
            classes[rows[1:][np.diff(gaps.parent[rows]) == 0]] = NOTHING
        return Guesses(gaps, classes, chances)

    def _probabilities(self, table: TreeTable, parents: Ints, items: Records) -> Floats:
        logits = self.network.logits(items, table.columns)
        labels = [parse_label(name) for name in table.phrases.names]
        for tag, holds in self._unique_tags.items():
            bearers = table.per_node(np.array([tag in label.functions for label in labels], np.bool_))
            is_taken = np.isin(parents, table.nodes.parent[bearers])
            logits[np.ix_(is_taken, holds)] = RULED_OUT
        return softmax(logits)

    @cached_property
    def _unique_tags(self) -> dict[str, Flags]:
        """For each, the classes that have it on one of their top phrases."""
        tops = [[parse_label(node.label) for node in build_tree(*tree).children] for tree in self.trees]
        holders = {
            tag: np.array([any(tag in label.functions for label in labels) for labels in tops])
            for tag in self.unique
        }
        return {tag: holds for tag, holds in holders.items() if holds.any()}


def _trees_by_class(contents: Sequence[str]) -> list[FlatTree]:
    return [FlatTree((), (), (), ""), *(flatten(unpack_tree(text)) for text in contents)]


def _is_likely(gap_filter: Network, items: Records, table: TreeTable) -> Flags:
    logits = gap_filter.logits(items, table.columns)
    likely: Flags = logits[:, 1] - logits[:, 0] > _FILTER_THRESHOLD
    return likely


def _likeliest(probabilities: Floats) -> Ints:
    """First whether a gap holds anything, so that alike contents do not split the vote."""
    is_filled = probabilities[:, NOTHING] < _MAX_NOTHING
    return np.where(is_filled, probabilities[:, 1:].argmax(axis=1) + 1, NOTHING).astype(np.int32)


def _give_fillers_traces(hosts: Ints, probabilities: Floats, traces: Flags) -> None:
    """Conditions the gaps below each filler on its having a trace, as fillers nearly always do.

    Of independent gaps with odds o(g) of a trace, the weight of none having one is 1, that of only g is o(g),
    and that of several is the rest of the product of 1 + o(g). The first and the last are made less likely.
    """
    rows = np.flatnonzero(hosts != NONE)
    _, host = np.unique(hosts[rows], return_inverse=True)
    chance = np.clip(probabilities[rows][:, traces].sum(axis=1).astype(np.float64), 1e-9, 0.999)
    odds = chance / (1 - chance)
    one = np.bincount(host, odds)[host]
    any_number = np.exp(np.minimum(np.bincount(host, np.log1p(odds)), 100))[host]
    total = _NO_TRACE + one + _SEVERAL_TRACES * (any_number - 1 - one)
    mended = np.minimum(odds * (1 + _SEVERAL_TRACES * (any_number / (1 + odds) - 1)) / total, 0.9999)
    held = probabilities[rows]
    held *= np.where(traces, (mended / chance)[:, None], ((1 - mended) / (1 - chance))[:, None])
    probabilities[rows] = held / held.sum(axis=1, keepdims=True)


def places(table: TreeTable, gaps: Gaps) -> list[tuple[int, Gap]]:
    """Each gap's sentence, and its place there."""
    nodes, sentence = table.nodes, table.sentence[gaps.parent]
    phrase = np.where(gaps.parent < table.first_phrase, TOP, gaps.parent - table.first_phrases[sentence])
    before = _position(nodes.start, nodes.end, gaps) - table.corpus.starts[sentence]
    return list(zip(sentence.tolist(), map(Gap, phrase.tolist(), before.tolist()), strict=True))


def train_empty_elements(
    views: Sequence[TreeTable],
    empties: Sequence[Mapping[Gap, FlatTree]],
    habits: Habits,
    importance: Floats,
    recipe: Recipe,
    rng: np.random.Generator,
    jobs: int | None,
) -> EmptyElements | None:
    """None if nothing is common enough to learn. `empties` has no indices."""
    packed = {
        (sentence, gap): pack_tree(build_tree(*held))
        for sentence, own in enumerate(empties)
        for gap, held in own.items()
    }
    contents = tuple(text for text, count in Counter(packed.values()).most_common() if count >= MIN_EXAMPLES)
    if not contents:
        return None
    numbers = {text: number for number, text in enumerate(contents, 1)}
    trees = _trees_by_class(contents)
    table, fillers = views[0], habits.fillers
    gaps = _gaps(table)
    answers = np.array([numbers.get(packed.get(place, ""), NOTHING) for place in places(table, gaps)])
    kinds = _sites(table, gaps)
    sites = np.unique(kinds[answers != NOTHING])
    likely = np.isin(kinds, sites)
    gaps, answers = gaps.select(likely), answers[likely].astype(np.int32)
    weights = importance[table.sentence[gaps.parent]]
    # The filter runs before any wordless filler is known.
    items = _describe(table, gaps, fillers, np.zeros_like(table.head))
    all_gaps = Examples(items, table.columns, np.minimum(answers, 1), weights)
    gap_filter = train_network(_FILTER_TEMPLATES, [all_gaps], 2, _FILTER_RECIPE, rng, jobs)
    likely = _is_likely(gap_filter, items, table) | (answers != NOTHING)
    gaps, answers, weights = gaps.select(likely), answers[likely], weights[likely]
    silent = _silent_fillers(table, gaps, answers, trees, fillers)
    examples = [
        Examples(_describe(view, gaps, fillers, silent), view.columns, answers, weights) for view in views
    ]
    network = train_network(_TEMPLATES, examples, len(trees), recipe, rng, jobs)
    traces = np.array([not habits.traces.isdisjoint(tree.words) for tree in trees])
    return EmptyElements(contents, fillers, traces, habits.unique, sites, gap_filter, network)


def _gaps(table: TreeTable) -> Gaps:
    parent = table.nodes.parent
    after, closing = np.flatnonzero(parent), np.arange(table.corpus.size, len(parent))
    return Gaps(
        np.concatenate([parent[after], closing]).astype(np.int32),
        np.concatenate([after, np.zeros_like(closing)]).astype(np.int32),
    )


def _sites(table: TreeTable, gaps: Gaps) -> Ints:
    """A gap's kind, as a hash of its phrase's category and that of the node before it."""
    category = table.nodes.category
    return extended(extended(category[gaps.parent], 1), category[_before(table, gaps)])


def _before(table: TreeTable, gaps: Gaps) -> Ints:
    nodes = table.nodes
    return np.where(gaps.after == NONE, nodes.last_child[gaps.parent], nodes.previous[gaps.after])


def _position(starts: Ints, ends: Ints, gaps: Gaps) -> Ints:
    """The row of the word after each gap."""
    return np.where(gaps.after == NONE, ends[gaps.parent], starts[gaps.after])


def _silent_fillers(
    table: TreeTable, gaps: Gaps, classes: np.ndarray, trees: Sequence[FlatTree], fillers: Sequence[str]
) -> Ints:
    """For each node, the hashed label of a wordless filler among its children, or 0."""
    labels = [next((label for _, _, label in tree.brackets if label in fillers), "") for tree in trees]
    hashes = np.array([category_hash(label) if label else 0 for label in labels], np.int32)[classes]
    found = np.zeros_like(table.head)
    found[gaps.parent[hashes != 0]] = hashes[hashes != 0]
    return found


def _describe(table: TreeTable, gaps: Gaps, fillers: Sequence[str], silent: Ints) -> Records:
    nodes, (parent, after) = table.nodes, gaps
    before, up = _before(table, gaps), nodes.parent[parent]
    right = _position(nodes.start, nodes.end, gaps)
    outer = table.top_of_run(parent)
    return make_items(
        parent=parent,
        before=before,
        after=after,
        before2=nodes.previous[before],
        after2=nodes.next[after],
        place=np.where(after == NONE, -1, nodes.place[after]),
        edge=(before == NONE) + 2 * (after == NONE) + 4 * (nodes.previous[before] == NONE),
        left=right - 1,
        right=right,
        up=up,
        up2=nodes.parent[up],
        up3=nodes.parent[nodes.parent[up]],
        uncle=nodes.previous[parent],
        aunt=nodes.next[parent],
        outer=nodes.parent[outer],
        outer_uncle=nodes.previous[outer],
        sisters=table.children[parent],
        up_sisters=table.children[up][:, :5],
        last_child=nodes.category[nodes.last_child[parent]],
        **_nearest_filler(table, parent, right, fillers, silent),
    )


def _nearest_filler(
    table: TreeTable, parent: Ints, position: Ints, fillers: Sequence[str], silent: Ints
) -> dict[str, Ints]:
    """Climbs from each gap to the first phrase, its host, that has a filler to the left of the gap."""
    nodes, functions = table.nodes, table.columns["functions"]
    spoken = np.flatnonzero(table.per_node(np.array([name in fillers for name in table.phrases.names], bool)))
    filler_of = np.zeros_like(silent)
    filler_of[nodes.parent[spoken[::-1]]] = spoken[::-1]
    filler, host, label, path, steps, subjects = np.zeros((6, len(parent)), np.int32)
    climbing, node, below = np.arange(len(parent)), parent, np.zeros_like(parent)
    for step in range(_FILLER_REACH):
        is_spoken = (filler_of[node] != NONE) & (nodes.end[filler_of[node]] <= position[climbing])
        is_host = is_spoken | ((silent[node] != 0) & (step > 0))
        found, at = climbing[is_host], node[is_host]
        host[found], steps[found] = at, step + 1
        filler[found] = np.where(is_spoken[is_host], filler_of[at], NONE)
        label[found] = np.where(is_spoken[is_host], nodes.label[filler_of[at]], silent[at])
        path[climbing] = np.where(
            nodes.category[node] == below, path[climbing], extended(path[climbing], nodes.category[node])
        )
        subjects[climbing] = np.where(is_host, subjects[climbing], functions[node])
        goes_on = ~is_host & (nodes.parent[node] != NONE)
        climbing, below, node = climbing[goes_on], nodes.category[node[goes_on]], nodes.parent[node[goes_on]]
    return {
        "filler": filler,
        "filler_host": host,
        "filler_uncle": nodes.previous[host],
        "filler_label": label,
        "filler_path": np.where(host == NONE, 0, path),
        "filler_steps": steps,
        "filler_subjects": np.where(host == NONE, 0, subjects),
    }
