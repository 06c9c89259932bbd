"""What the model gives back to an annotator: fewer edits per sentence, and a better model."""

import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from benchmarks.annotator import correct
from benchmarks.harness import Bench, f1_text, print_table
from hetconv import Converter, DependencyTree, Selection, Tree, read_dependencies, read_trees
from hetconv.convert.conversion import Conversion
from hetconv.convert.retraining import adapt_converter, retrain_converter
from hetconv.evaluate.finished import compare_finished
from hetconv.progress import SILENT
from hetconv.ui.review.editor import Editor
from hetconv.workspace.corpus.sentences import StoredSource
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.jobs import Convert
from hetconv.workspace.jobs.tasks.new_run import write_run
from hetconv.workspace.review.queue import QueueFilter
from hetconv.workspace.runs.models import ConverterModel
from hetconv.workspace.store.project import Project

_CORRECTIONS = 200
#: The annotator corrects this many sentences, spread evenly over the file.
_SENTENCES = 200
_Order = Callable[[Conversion], float]
_ORDERS: dict[str, _Order] = {
    "by doubt": lambda one: -one.doubt,
    "by p_finished": lambda one: one.p_finished or 0,
}
_KINDS = {
    "words": ("split_word", "join_words"),
    "phrases": ("wrap", "unwrap", "move"),
    "labels": ("relabel",),
    "empties": ("add_empty", "delete_empty"),
    "links": ("coindex", "remove_index"),
}


def run(bench: Bench) -> None:
    print_table(
        "Commands per sentence to reach the whole gold tree, by a simulated annotator",
        ["", "", "all", *_KINDS, "% of trees with none", "trees not reached (changes left)"],
        (row for target in bench.targets for row in _edits_per_sentence(bench, target)),
    )
    gains = []
    for task in bench.tasks:
        source_path, gold_path = bench.scored_files(task)
        source, gold = read_dependencies(source_path), read_trees(gold_path)
        converter = Converter.load(bench.model(task))
        for name, order in _ORDERS.items():
            gains.append([f"{task}, {name}", *_retraining(bench, task, converter, source, gold, order)])
    header = ["", "F1 on the other sentences", "adapted", "seconds to learn", "retrained", "seconds to learn"]
    print_table(f"Retraining on the {_CORRECTIONS} most doubtful sentences, corrected", header, gains)


class _Unaided(Editor):
    """The finisher proposes nothing after an edit."""

    def refinished(self, *_: object) -> None:
        return None


def _edits_per_sentence(bench: Bench, target: Path) -> Iterator[list[object]]:
    task = target.parent.name
    source, gold = bench.scored_files(task)
    plain, finished = (_project(bench, source, target, way) for way in ("--no-finish", "--finish"))
    editors = {
        "without --finish": Editor(plain, "Ada", QueueFilter()),
        "finished, no proposals after edits": _Unaided(finished, "Ada", QueueFilter()),
        "finished, with proposals": Editor(finished, "Bo", QueueFilter()),
    }
    for name, editor in editors.items():
        yield [task, name, *_correct_all(editor, read_trees(gold.with_suffix(target.suffix)))]


def _project(bench: Bench, source: Path, target: Path, option: str) -> Project:
    name = f"{target.parent.name}{option}"
    bench.train(target.with_name("source.conllu"), target, name, option)
    project, model = Project.create(bench.scratch / f"{name}.hetconv"), bench.scratch / f"{name}.model"
    import_files(project, Role.SOURCE, [source])
    import_files(project, Role.TARGET, [target])
    converter = ConverterModel.load(model.read_bytes())
    finish = write_run(project, Convert(), StoredSource(project), converter, Selection(), 0, SILENT)
    with project.writing() as db:
        finish(db)
    return project


def _correct_all(editor: Editor, gold: Sequence[Tree]) -> list[object]:
    given, untouched, missed, left = Counter[str](), 0, 0, 0
    places = sorted({step * len(gold) // _SENTENCES for step in range(_SENTENCES)})
    for place in places:
        editor.open(place + 1)
        right = gold[place]
        commands, is_right = correct(editor, right)
        given.update(commands)
        untouched += is_right and not commands
        missed += not is_right
        left += compare_finished(right, editor.tree).changes
    kinds = (sum(given[name] for name in names) for names in _KINDS.values())
    shares = (f"{count / len(places):.2f}" for count in (given.total(), *kinds))
    return [*shares, 100 * untouched / len(places), f"{missed} ({left})"]


def _retraining(
    bench: Bench,
    task: str,
    converter: Converter,
    source: Sequence[DependencyTree],
    gold: Sequence[Tree],
    order: _Order,
) -> list[object]:
    before = converter.convert(source)
    by_doubt = sorted(range(len(source)), key=lambda number: order(before[number]))
    corrected, others = by_doubt[:_CORRECTIONS], by_doubt[_CORRECTIONS:]
    folder = bench.data / task
    training = read_dependencies(folder / "source.conllu"), read_trees(folder / "target.mrg")
    pairs = [(source[number], gold[number]) for number in corrected]
    rest, right = [source[number] for number in others], [gold[number] for number in others]
    row: list[object] = [f1_text(right, [before[number].tree for number in others])]
    for learn in (partial(adapt_converter, converter), partial(retrain_converter, converter, *training)):
        started = time.perf_counter()
        learned = learn(pairs)
        seconds = time.perf_counter() - started
        row += f1_text(right, [one.tree for one in learned.convert(rest)]), seconds
    return row
