"""Adds empty elements, links and secondary edges to trees that have their phrases and function tags."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hetconv.convert.finish import empty_elements as gaps
from hetconv.convert.finish.empty_elements import (
    MIN_EXAMPLES,
    NOTHING,
    EmptyElements,
    Habits,
    train_empty_elements,
)
from hetconv.convert.finish.links import Linker, full_table, train_linker
from hetconv.convert.finish.marks import EMPTY, LINK, SECONDARY, SURE, Mark, node_marks
from hetconv.convert.finish.secondary_edges import SecondaryEdges, train_secondary_edges
from hetconv.convert.finish.stripping import (
    Gap,
    Link,
    empties_of,
    flatten,
    links_of,
    with_empties,
    with_links,
    without_indices,
)
from hetconv.learn.features import NONE
from hetconv.learn.kernels import Doubles, Floats
from hetconv.learn.network_training import Recipe
from hetconv.parsers.constituency.phrase_model import PhraseModel
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.flat_tree import FlatTree
from hetconv.parsers.core.tree_table import TreeTable, tree_table
from hetconv.parsers.core.treebank import Treebank
from hetconv.parsers.core.whole_trees import Skeletons, in_parts
from hetconv.trees.crossing import without_crossing
from hetconv.trees.edges import Edges
from hetconv.trees.indices import split_trace
from hetconv.trees.labels import EMPTY_TAG
from hetconv.trees.phrase import Tree

#: A label is a filler if this share of its phrases are the antecedent of an empty element.
_FILLER_SHARE = 0.6
_LISTED = 8

FINISH_HINT = (
    "The target has more than phrases, such as empty elements, split words or secondary edges. "
    "--finish adds them."
)


class Finished(NamedTuple):
    """Each field has one entry for each tree."""

    trees: list[FlatTree]
    marks: list[list[Mark]]
    #: See `calibration.py`.
    empty_costs: Doubles
    link_costs: Doubles
    edges: Sequence[Edges] | None

    @staticmethod
    def of(trees: Sequence[FlatTree], edges: Sequence[Edges] | None = None) -> "Finished":
        """Before any step."""
        return Finished(list(trees), [[] for _ in trees], np.zeros(len(trees)), np.zeros(len(trees)), edges)


@dataclass(frozen=True, eq=False, kw_only=True)
class Finisher:
    """A part is None if the target gave it nothing to learn."""

    empty_elements: EmptyElements | None = None
    linker: Linker | None = None
    secondary_edges: SecondaryEdges | None = field(default=None, metadata={"since": 2})

    def finish(self, table: TreeTable, skeletons: Finished) -> Finished:
        """`table` and `skeletons` are the same trees."""
        return self.link(table, self.add_empties(table, self.add_secondary_edges(table, skeletons)))

    def add_secondary_edges(self, table: TreeTable, finished: Finished) -> Finished:
        if self.secondary_edges is None or finished.edges is None:
            return finished
        skeletons, labels = Skeletons(table.corpus, table.phrases), ("", *self.secondary_edges.labels)
        found = self.secondary_edges.find(skeletons)
        added: list[list[tuple[int, str, int]]] = [[] for _ in finished.trees]
        chances: list[dict[int, float]] = [{} for _ in finished.trees]
        matters = (found.classes != 0) | (found.probabilities < SURE)
        children, parents, classes, probabilities = (column[matters] for column in found)
        columns = skeletons.sentence[children], skeletons.number[children], skeletons.number[parents]
        for sentence, child, parent, label, chance in zip(
            *(column.tolist() for column in (*columns, classes, probabilities)), strict=True
        ):
            added[sentence] += [(child, labels[label], parent)] * bool(label)
            chances[sentence][child] = chances[sentence].get(child, 1) * chance
        for marks, tree, own in zip(finished.marks, finished.trees, chances, strict=True):
            marks += node_marks(SECONDARY, len(tree.words), tree.brackets, own.items())
        return finished._replace(
            edges=[
                edges._replace(secondary=tuple(sorted(own)))
                for edges, own in zip(finished.edges, added, strict=True)
            ],
            link_costs=_costs(table, found.children, found.probabilities),
        )

    def add_empties(self, table: TreeTable, finished: Finished) -> Finished:
        if self.empty_elements is None:
            return finished
        guesses = self.empty_elements.guess(table)
        filled = guesses.classes != NOTHING
        places = gaps.places(table, guesses.gaps.select(filled))
        empties: list[dict[Gap, FlatTree]] = [{} for _ in finished.trees]
        chosen = zip(
            places, guesses.classes[filled].tolist(), guesses.probabilities[filled].tolist(), strict=True
        )
        for (sentence, gap), number, probability in chosen:
            empties[sentence][gap] = held = self.empty_elements.trees[number]
            if probability < SURE:
                place = gap.words_before
                finished.marks[sentence] += [
                    Mark(EMPTY, place, place, word, probability) for word in held.words
                ]
        return finished._replace(
            trees=list(map(with_empties, finished.trees, empties)),
            empty_costs=_costs(table, guesses.gaps.parent, guesses.probabilities),
        )

    def link(self, skeletons: TreeTable, finished: Finished) -> Finished:
        """For trees that have their empty elements, and no indices."""
        if self.linker is None:
            return finished
        table = full_table(skeletons, finished.trees)
        found, signs = self.linker.find(table)
        is_doubtful = (chances := found.probabilities * signs[found.anaphors]) < SURE
        for node, chance in zip(
            found.anaphors[is_doubtful].tolist(), chances[is_doubtful].tolist(), strict=True
        ):
            sentence = table.sentence[node]
            tree, origin = finished.trees[sentence], table.corpus.starts[sentence]
            start, end = table.nodes.start[node] - origin, table.nodes.end[node] - origin
            is_leaf = node < table.corpus.size
            name = (
                tree.words[start]
                if is_leaf
                else table.phrases.names[table.phrases.labels[node - table.first_phrase]]
            )
            start, end = (int(place) - tree.tags[:place].count(EMPTY_TAG) for place in (start, end))
            finished.marks[sentence].append(Mark(LINK, start, end, name, chance))
        nodes = np.flatnonzero(table.nodes.parent != NONE)
        return finished._replace(
            trees=list(map(with_links, finished.trees, self.linker.links(table, found, finished.trees))),
            link_costs=finished.link_costs
            + _costs(table, found.anaphors, found.probabilities)
            + _costs(table, nodes, signs[nodes]),
        )


def _costs(table: TreeTable, nodes: np.ndarray, probabilities: Floats) -> Doubles:
    costs = np.bincount(table.sentence[nodes], -np.log(probabilities), len(table.corpus.starts))
    return costs.astype(np.float64)


def train_finisher(
    views: Sequence[Corpus],
    data: Treebank,
    trees: Sequence[Tree],
    model: PhraseModel,
    recipe: Recipe,
    rng: np.random.Generator,
    jobs: int | None,
) -> Finisher:
    """`data` is the `trees` without their empty elements, and each view gives it dependencies."""
    phrases, importance = data.phrases, data.importance
    unique = model.function_tagger.unique if model.function_tagger else ()
    secondary_edges = None
    if phrases.edges is not None:
        secondary_edges = train_secondary_edges(in_parts(views, phrases, importance), recipe, rng, jobs)
        # Raising every tree takes seconds, and most such schemes have no empty element or index.
        marked = (flatten(_learnable(tree)) for tree in trees if any(map(_is_marked, tree.nodes())))
        if not any(EMPTY_TAG in tree.tags or links_of(tree) for tree in marked):
            return Finisher(secondary_edges=secondary_edges)
        trees = list(map(_learnable, trees))
    full = [flatten(tree) for tree in trees]
    links = [links_of(tree) for tree in full]
    full = [without_indices(tree) for tree in full]
    empties = [
        {gap: without_indices(flatten(held)) for gap, held in empties_of(tree).items()}
        if EMPTY_TAG in flat.tags
        else {}
        for tree, flat in zip(trees, full, strict=True)
    ]
    if not any(links) and not any(empties):
        return Finisher(secondary_edges=secondary_edges)
    tables, habits = [tree_table(view, phrases) for view in views], _habits(full, links, unique)
    return Finisher(
        empty_elements=train_empty_elements(tables, empties, habits, importance, recipe, rng, jobs),
        linker=train_linker([full_table(table, full) for table in tables[:2]], full, links, importance, rng),
        secondary_edges=secondary_edges,
    )


def _is_marked(node: Tree) -> bool:
    return node.label == EMPTY_TAG or (node.word is None and node.label[-1:].isdigit())


def _learnable(tree: Tree) -> Tree:
    """Its skeleton, without the phrases that have only secondary children: no step gives them those."""

    def make(node: Tree, children: tuple[Tree, ...]) -> Tree:
        kept = (child for child in children if not child.attributes.anchor or child.leaves())
        return Tree(node.label, tuple(kept), node.word, node.attributes)

    return without_crossing(tree).fold(make)


def _habits(trees: Sequence[FlatTree], links: Sequence[Sequence[Link]], unique: tuple[str, ...]) -> Habits:
    uses = Counter(label for tree in trees for _, _, label in tree.brackets)
    pointing: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for tree, own in zip(trees, links, strict=True):
        length = len(tree.words)
        for antecedent, anaphor in {link.antecedent: link.anaphor for link in own}.items():
            leaf = anaphor if anaphor < length else tree.brackets[anaphor - length][0]
            if tree.tags[leaf] == EMPTY_TAG:
                pointing[tree.brackets[antecedent - length][2]][tree.words[leaf]] += 1
    fillers = sorted(
        label
        for label, seen in pointing.items()
        if seen.total() >= max(MIN_EXAMPLES, _FILLER_SHARE * uses[label])
    )
    return Habits(
        tuple(fillers), frozenset(pointing[label].most_common(1)[0][0] for label in fillers), unique
    )


def finishing_note(target: Sequence[Tree], finisher: Finisher | None) -> str:
    """What the target has that the trees will lack, or ""."""
    seen = Counter(
        split_trace(node.word or "")[0] for tree in target for node in tree.nodes() if node.label == EMPTY_TAG
    )
    if finisher is None:
        has_more = seen or any(node.attributes.secondary for tree in target for node in tree.nodes())
        return FINISH_HINT if has_more else ""
    contents = finisher.empty_elements.trees if finisher.empty_elements else []
    if lacking := sorted(seen.keys() - {word for tree in contents for word in tree.words}):
        kinds = ", ".join(f"{element} ({seen[element]})" for element in lacking[:_LISTED])
        more = f" and {len(lacking) - _LISTED} more" if len(lacking) > _LISTED else ""
        return (
            f"The target has too few examples to learn these empty elements, so none is added: "
            f"{kinds}{more}. It takes {MIN_EXAMPLES} of one kind, under the same label."
        )
    return ""
