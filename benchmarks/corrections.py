"""What the parser gives back to an annotator: fewer edits per sentence, and a better model."""

import time
from collections.abc import Sequence

from benchmarks.harness import Bench, print_table
from hetconv import Converter, DependencyTree, Tree, read_dependencies, read_trees, score_brackets
from hetconv.assist.converter import alternatives
from hetconv.convert.converter import SourceFit
from hetconv.convert.retraining import retrain_converter
from hetconv.trees.constraints import Constraints, category
from hetconv.trees.phrase import Bracket

_CORRECTIONS = 200


def run(bench: Bench) -> None:
    edits, gains = [], []
    for task in bench.tasks:
        source_path, gold_path = bench.scored_files(task)
        source, gold = read_dependencies(source_path), read_trees(gold_path)
        converter = Converter.load(bench.model(task))
        edits.append([task, *_edits_per_sentence(converter, source, gold)])
        gains.append([task, *_retraining(bench, task, converter, source, gold)])
    print_table(
        "Edits per sentence, by a simulated annotator",
        ["", "by hand", "with the parser redoing the rest"],
        edits,
    )
    header = ["", "seconds", "F1 on the other sentences, before", "after"]
    print_table(f"Retraining on the {_CORRECTIONS} most doubtful sentences, corrected", header, gains)


def _edits_per_sentence(
    converter: Converter, source: Sequence[DependencyTree], gold: Sequence[Tree]
) -> list[str]:
    fit = converter.fit(source)
    by_hand = with_parser = 0
    for sentence, conversion, right in zip(source, converter.convert(source), gold, strict=True):
        found, wanted = _phrases(conversion.tree), _phrases(right)
        with_parser += _edits_with_parser(converter, fit, sentence, found, wanted)
        while found != wanted:
            added, removed = _topmost_fix(found, wanted)
            found, by_hand = (found | added) - removed, by_hand + 1
    return [f"{edits / len(source):.2f}" for edits in (by_hand, with_parser)]


def _edits_with_parser(
    converter: Converter, fit: SourceFit, sentence: DependencyTree, found: set[Bracket], wanted: set[Bracket]
) -> int:
    constraints, edits = Constraints(), 0
    tried = set()
    while found != wanted:
        added, removed = _topmost_fix(found, wanted)
        edited, edits = (found | added) - removed, edits + 1
        # A fix can leave phrases that cross it. The new ones come last, so that they displace those.
        constraints = constraints.after_change(sorted(found), [*sorted(edited - added), *added])
        found = edited
        # An annotator stops asking once the tree is right, or when the parser has no other answer.
        if edited != wanted and constraints not in tried:
            tried.add(constraints)
            found = _phrases(alternatives(converter, sentence, fit, constraints=constraints, count=1)[0].tree)
    return edits


def _phrases(tree: Tree) -> set[Bracket]:
    return {bracket._replace(label=category(bracket)) for bracket in tree.brackets()}


def _topmost_fix(found: set[Bracket], wanted: set[Bracket]) -> tuple[set[Bracket], set[Bracket]]:
    """What one edit adds and removes: it wraps, unwraps, relabels or resizes the widest wrong phrase."""
    wrong = max(found ^ wanted, key=lambda bracket: (bracket.end - bracket.start, bracket))
    others = wanted - found if wrong in found else found - wanted
    # A phrase that differs in just one of start, end and label is fixed by the same edit.
    twins = [other for other in others if sum(a != b for a, b in zip(other, wrong, strict=True)) == 1]
    twin = {max(twins, key=lambda bracket: (bracket.end - bracket.start, bracket))} if twins else set()
    return (twin, {wrong}) if wrong in found else ({wrong}, twin)


def _retraining(
    bench: Bench, task: str, converter: Converter, source: Sequence[DependencyTree], gold: Sequence[Tree]
) -> list[object]:
    before = converter.convert(source)
    by_doubt = sorted(range(len(source)), key=lambda number: -before[number].doubt)
    corrected, others = by_doubt[:_CORRECTIONS], by_doubt[_CORRECTIONS:]
    folder = bench.data / task
    training = read_dependencies(folder / "source.conllu"), read_trees(folder / "target.mrg")
    started = time.perf_counter()
    retrained = retrain_converter(
        converter, *training, [(source[number], gold[number]) for number in corrected]
    )
    after = retrained.convert(source)
    seconds = time.perf_counter() - started
    right = [gold[number] for number in others]
    scores = (score_brackets(right, [trees[number].tree for number in others]) for trees in (before, after))
    return [seconds, *(f"{score.f1:.2f}" for score in scores)]
