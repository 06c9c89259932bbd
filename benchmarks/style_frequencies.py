"""Differences between phrase treebanks: few between halves of one, and all that are planted in a half."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from benchmarks.harness import Bench, print_table
from hetconv import read_trees
from hetconv.evaluate.styles.classes import classes_of_both
from hetconv.evaluate.styles.frequencies import compare_frequencies
from hetconv.evaluate.styles.structure_names import question_about
from hetconv.evaluate.styles.structures import Kind, Structure, StructureIndex
from hetconv.evaluate.styles.treebank import Treebank
from hetconv.trees.indices import split_trace
from hetconv.trees.labels import EMPTY_TAG, parse_label
from hetconv.trees.phrase import Tree

_PLANTED = (Kind.RULE, Kind.LABEL, Kind.FUNCTION, Kind.EMPTY, Kind.EDGE)
#: The shares of the trees that a structure is taken out of.
_SHARES = (1.0, 0.7)
#: Of each kind, the structure whose count in the half is nearest to this is planted, if it has the fewest.
_CASES, _FEWEST_CASES = 150, 30


def run(bench: Bench) -> None:
    paths = [
        path
        for path in sorted(bench.data.glob("*/target.*"))
        if path.parent.name in (bench.chosen or [path.parent.name])
    ]
    columns = ["target", "contiguous halves", "interleaved", "planted"]
    columns += [f"found in {share:.0%} of trees" for share in _SHARES]
    print_table("Rules, labels, function tags, empty elements and edge labels", columns, map(_row, paths))


def _row(path: Path) -> list[object]:
    trees = read_trees(path)
    middle, even, odd = len(trees) // 2, trees[::2], trees[1::2]
    planted = list(_to_plant(even))
    found = []
    for share in _SHARES:
        changed, rng = even, random.Random(0)
        for structure in planted:
            changed = [without(structure, tree) if rng.random() < share else tree for tree in changed]
        titles = _titles(changed, odd)
        found.append(sum(not titles.isdisjoint(_names(structure)) for structure in planted))
    halves = _titles(trees[:middle], trees[middle:]), _titles(even, odd)
    return [path.parent.name, *map(len, halves), len(planted), *found]


def _titles(first: Sequence[Tree], second: Sequence[Tree]) -> set[str]:
    a, b = Treebank.of(first, "A"), Treebank.of(second, "B")
    findings = compare_frequencies((a, b), classes_of_both(a.sentences, b.sentences), with_tags=True)
    return {finding.question.title for finding in findings}


def _names(structure: Structure) -> set[str]:
    """A function tag that only one category has may be reported with it or without."""
    same = [one for one in structure.broader if one.parts == structure.parts]
    return {question_about(one).title for one in (structure, *same)}


def _to_plant(trees: Sequence[Tree]) -> Iterator[Structure]:
    bank = Treebank.of(trees, "A")
    index = StructureIndex(bank, classes_of_both(bank.sentences, bank.sentences)[0], with_edges=True)
    counts = {one: n for one in index.places if one.category and (n := index.count(one)) >= _FEWEST_CASES}
    used: set[str] = set()
    for kind in _PLANTED:
        # Taking out a label would take the other planted structures of its category with it.
        fitting = [
            one for one in counts if one.kind is kind and not (kind is Kind.LABEL and one.category in used)
        ]
        if fitting:
            chosen = min(fitting, key=lambda one: (abs(counts[one] - _CASES), one))
            used |= {chosen.category, *chosen.parts}
            yield chosen


def without(structure: Structure, tree: Tree) -> Tree:
    """As annotators of another habit would have left it: flatter, or with less on its nodes."""
    kind, category, parts = structure

    def name(node: Tree) -> str:
        return node.label if node.is_leaf else parse_label(node.label).category

    def make(node: Tree, children: tuple[tuple[Tree, ...], ...]) -> tuple[Tree, ...]:
        new = replace(node, children=tuple(child for some in children for child in some))
        if node.children and not new.children:
            return ()
        if node is tree or name(node) != category:
            return (new,)
        if kind is Kind.EDGE and (node.attributes.edge,) == parts:
            return (new.with_attributes(edge=""),)
        if node.is_leaf:
            return (new,)
        if kind is Kind.FUNCTION:
            label = parse_label(node.label)
            kept = tuple(tag for tag in label.functions if tag not in parts)
            return (replace(new, label=str(replace(label, functions=kept))),)
        if kind is Kind.EMPTY and not new.words():
            elements = [
                split_trace(child.word or "")[0] for child in new.children if child.label == EMPTY_TAG
            ]
            return () if parts[0] in elements else (new,)
        spoken = (child for child in new.children if any(map(str.isalnum, "".join(child.words()))))
        is_flattened = kind is Kind.LABEL or (kind is Kind.RULE and tuple(map(name, spoken)) == parts)
        return new.children if is_flattened else (new,)

    return tree.fold(make)[0]
