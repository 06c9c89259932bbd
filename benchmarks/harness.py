"""What the suites share: the tasks, timed runs of the real command, and tables."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import psutil

from hetconv import DependencyTree, Tree, read_dependencies, read_trees, score_brackets
from hetconv.resources import SAMPLE_DATA

HERE = Path(__file__).resolve().parents[1]
_USUAL_ORDER = ("wsj", "craft", "gum", "icepahc")
_POLL_SECONDS = 0.01


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    cpu_seconds: float


def run_hetconv(*arguments: object, is_refused: bool = False, checkout: Path | None = None) -> Cost:
    """The wall-clock time, peak resident memory and processor time of the whole process."""
    with tempfile.TemporaryFile() as messages:
        started, peak, used = time.perf_counter(), 0, 0.0
        command = [sys.executable, "-m", "hetconv", *map(str, arguments)]
        process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=messages, cwd=checkout)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)
                used = max(used, sum(process.cpu_times()[:2]))
            time.sleep(_POLL_SECONDS)
        seconds = time.perf_counter() - started
        if bool(process.returncode) != is_refused:
            messages.seek(0)
            sys.exit(messages.read().decode("utf-8", "replace") or "The command was not refused.")
    return Cost(seconds, peak / 1e6, used)


@dataclass
class Bench:
    data: Path
    scratch: Path
    use_dev: bool
    #: The tasks to run, or none for all.
    chosen: Sequence[str] = ()
    #: Another checkout of hetconv, to compare with.
    baseline: Path | None = None
    _training_costs: dict[str, Cost] = field(default_factory=dict)

    @property
    def tasks(self) -> list[str]:
        found = [path.parent.name for path in self.data.glob("*/target.mrg")]
        found = sorted(name for name in found if (self.data / name / "source.conllu").exists())
        found = [name for name in found if name in self.chosen or not self.chosen]
        return [name for name in _USUAL_ORDER if name in found] + [n for n in found if n not in _USUAL_ORDER]

    @property
    def targets(self) -> list[Path]:
        """Those of `tasks`, and of the tasks in the historical corpora's format."""
        historical = sorted(self.data.glob("*/target.psd"))
        chosen = (path for path in historical if path.parent.name in self.chosen or not self.chosen)
        return [*(self.data / task / "target.mrg" for task in self.tasks), *chosen]

    def scored_files(self, task: str) -> tuple[Path, Path]:
        """The dependency trees to convert, and their right phrase trees."""
        part = "dev" if self.use_dev else "source"
        return self.data / task / f"{part}.conllu", self.data / task / f"{part}.gold.mrg"

    def treebanks(self, task: str) -> tuple[list[DependencyTree], list[Tree], list[Tree]]:
        """The source, the target, and the source's right trees."""
        folder = self.data / task
        trees = read_trees(folder / "target.mrg"), read_trees(folder / "source.gold.mrg")
        return read_dependencies(folder / "source.conllu"), *trees

    def print_per_task(self, title: str, rows: Callable[["Bench", str], Iterable[Sequence[object]]]) -> None:
        for task in self.tasks:
            print_table(f"{title}, {task}", ["", "result"], rows(self, task))

    def model(self, task: str) -> Path:
        """The task's converter at default settings, trained on first use."""
        self.training_cost(task)
        return self.scratch / f"{task}.model"

    def training_cost(self, task: str) -> Cost:
        """That of training on the task and converting its source, with compiled kernels cached."""
        if not self._training_costs:
            self.train(SAMPLE_DATA / "source.conllu", SAMPLE_DATA / "target.mrg", "warm-up")
        if task not in self._training_costs:
            folder = self.data / task
            self._training_costs[task] = self.train(folder / "source.conllu", folder / "target.mrg", task)
        return self._training_costs[task]

    def train(self, source: Path, target: Path, name: str, *options: object) -> Cost:
        """Leaves NAME.model in the scratch folder."""
        outputs = ("-o", self.scratch / f"{name}.mrg", "--save-model", self.scratch / f"{name}.model")
        return run_hetconv("convert", source, "--target", target, *outputs, *options)


def f1_text(gold: Sequence[Tree], trees: Sequence[Tree]) -> str:
    return f"{score_brackets(gold, trees).f1:.2f}"


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """In Markdown. Floats get one decimal, and None is left blank."""
    print(f"\n### {title}\n")
    for row in chain([header, ["---"] * len(header)], rows):
        cells = ("" if cell is None else f"{cell:.1f}" if isinstance(cell, float) else cell for cell in row)
        print("|", " | ".join(map(str, cells)), "|", flush=True)
