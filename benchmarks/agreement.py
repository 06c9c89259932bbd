"""How long agreement takes, with thousands of sentences that several people have annotated."""

import random
import time
from collections.abc import Callable
from dataclasses import replace

from benchmarks.harness import Bench, print_table
from hetconv import Tree, read_trees
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.review.reviews import add_steps, pack_state
from hetconv.workspace.review.status import Status
from hetconv.workspace.review.versions import version_of
from hetconv.workspace.store.project import Project
from hetconv.workspace.team.agreement import agreement
from hetconv.workspace.team.reliability import team_agreement

_TASK = "craft"
_SENTENCES = 5000
#: Each sentence goes to one of these groups, in turn.
_GROUPS = ("AB", "BC", "AC", "AB", "ABC")
#: A simulated annotator has the gold tree, with this share of its phrases relabelled.
_SLIPS = 0.02


def run(bench: Bench) -> None:
    folder = bench.data / _TASK
    if not (folder / "large.conllu").exists():
        return
    project = Project.create(bench.scratch / "agreement.hetconv")
    import_files(project, Role.SOURCE, [folder / "large.conllu"])
    annotate(project, read_trees(folder / "large.gold.mrg")[:_SENTENCES])
    rows = [
        ["alpha, matrix and labels, first after a restart", _seconds(lambda: team_agreement(project))],
        ["the same, later", _seconds(lambda: team_agreement(project))],
        [
            f"two annotators in detail, {team_agreement(project).pairs['A', 'B'].sentences:,} sentences",
            _seconds(lambda: agreement(project, "A", "B")),
        ],
        ["the same, later", _seconds(lambda: agreement(project, "A", "B"))],
    ]
    print_table(f"Agreement on {_SENTENCES:,} sentences, {_TASK}", ["", "CPU seconds"], rows)


def annotate(project: Project, gold: list[Tree]) -> None:
    rng = random.Random(0)
    states: dict[str, dict[int, dict[str, object]]] = {}
    for number, tree in enumerate(gold, 1):
        base = version_of(project, number, "")
        for name in _GROUPS[number % len(_GROUPS)]:
            states.setdefault(name, {})[base.key] = pack_state(base, Status.ACCEPTED, with_slips(tree, rng))
    with project.writing() as db:
        for name, own in states.items():
            add_steps(db, name, "Accepted", own)


def with_slips(gold: Tree, rng: random.Random) -> Tree:
    def slip(node: Tree, children: tuple[Tree, ...]) -> Tree:
        is_wrong = children and node.wrapper is None and rng.random() < _SLIPS
        label = rng.choice(("NP", "VP", "PP", "ADJP")) if is_wrong else node.label
        return replace(node, label=label, children=children)

    return gold.fold(slip)


def _seconds(work: Callable[[], object]) -> str:
    started = time.process_time()
    work()
    return f"{time.process_time() - started:.2f}"
