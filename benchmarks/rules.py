"""How proposed rules hold on trees that they were not made from, and what they do to a conversion."""

import time

from benchmarks.harness import Bench, f1_text, print_table
from hetconv import Settings, Tree, read_dependencies, read_trees, train_converter
from hetconv.evaluate.finished import score_finished
from hetconv.evaluate.rules.checking import ERROR, RuleSet
from hetconv.evaluate.rules.proposing import propose_rules


def run(bench: Bench) -> None:
    proposed, converted = [], []
    for path in sorted(bench.data.glob("*/target.*")):
        if (task := path.parent.name) not in bench.chosen and bench.chosen:
            continue
        scored_path, gold_path = bench.scored_files(task)
        target, gold = read_trees(path), read_trees(gold_path.with_suffix(path.suffix))
        rules = RuleSet(tuple(propose_rules(target)))
        errors = sum(rule.level == ERROR for rule in rules.rules)
        counts = errors, len(rules.rules) - errors, _breaking(rules, target)[0]
        proposed.append([task, *counts, *_breaking(rules, gold)])

        scored = read_dependencies(scored_path)
        source = read_dependencies(path.with_name("source.conllu"))
        converter = train_converter(source, target, Settings(finish=True))
        for name, given in (("without", None), ("with", rules)):
            started = time.process_time()
            trees = [one.tree for one in converter.convert(scored, rules=given, jobs=1)]
            speed = round(len(trees) / (time.process_time() - started))
            scores = f1_text(gold, trees), score_finished(gold, trees).finished
            converted.append([task, name, *_breaking(rules, trees), *scores, speed])
    header = ["", "errors", "warnings", "target trees with an error, %", "gold trees, %", "with either, %"]
    print_table("Proposed rules", header, proposed)
    header = [
        "",
        "rules",
        "trees with an error, %",
        "with either, %",
        "F1",
        "finished, %",
        "trees a CPU second",
    ]
    print_table("Conversion with them", header, converted)


def _breaking(rules: RuleSet, trees: list[Tree]) -> list[str]:
    found = rules.gravities(trees)
    counts = sum(errors > 0 for errors, _ in found), sum(map(any, found))
    return [f"{100 * count / len(trees):.2f}" for count in counts]
