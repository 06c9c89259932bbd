"""How many of the listed inconsistencies are errors."""

from collections.abc import Sequence

from benchmarks.harness import Bench, print_table
from hetconv import Converter, Tree, read_dependencies, read_trees
from hetconv.trees.constraints import category
from hetconv.workspace.store.packing import pack_tree
from hetconv.workspace.tree_search.findings import Variation
from hetconv.workspace.tree_search.scopes import Scope, StoredTree
from hetconv.workspace.tree_search.variations import VariationFinder

_FIRST = 20


def run(bench: Bench) -> None:
    rows = []
    for task in bench.tasks:
        source, gold_file = bench.scored_files(task)
        conversions = Converter.load(bench.model(task)).convert(read_dependencies(source))
        trees = [StoredTree(at, pack_tree(each.tree), None, "") for at, each in enumerate(conversions)]
        finder, gold = VariationFinder(), read_trees(gold_file)
        for stored in trees:
            finder.add(Scope.CONVERTED, stored)
        wrong = [_has_error(variation, gold) for variation in finder.variations(same_context=True)]
        shares = (f"{sum(part)} of {len(part)}" for part in (wrong[:_FIRST], wrong[_FIRST:]))
        rows.append([task, *shares])
    header = ["task", f"errors in the first {_FIRST} variations", "in the rest"]
    print_table("Search in converted trees", header, rows)


def _has_error(variation: Variation, gold: Sequence[Tree]) -> bool:
    """Whether any occurrence is bracketed otherwise in its gold tree."""
    for variant in variation.variants:
        for match in variant.matches:
            phrases = (each for each in gold[match.number].brackets() if each[:2] == (match.start, match.end))
            if variant.label != " › ".join(map(category, phrases)):
                return True
    return False
