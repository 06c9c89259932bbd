"""Conversion, search, candidates and a large target, beside another checkout given by `--baseline`.

Each runs in a process of its own, which finds hetconv in its working folder.
"""

import json
import statistics
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.harness import HERE, Bench, f1_text, print_table, run_hetconv
from hetconv import read_trees

_TASK = "craft"
_PATTERNS = (
    r"/^NP\b/ < PP",
    "/^NP/ !<< DT",
    "NP $. (PP <<, of)",
    "as . well",
    'i@"the" .. /^VB/',
)
_TURNS = 3
# These use only what every release has under the same name.
_CONVERT = """
import json, sys, time, hetconv
converter, rates = hetconv.Converter.load(sys.argv[1]), []
for _ in range(4):
    started = time.process_time()
    texts = [one.text for one in converter.stream(hetconv.read_dependencies(sys.argv[2]), jobs=1)]
    rates.append(len(texts) / (time.process_time() - started))
print(json.dumps(rates[1:]))
"""
_SEARCH = """
import hashlib, json, sys, time
from hetconv.workspace.tree_search import worker
project, results = worker.Project.open(sys.argv[1]), []
next(worker._match(project, worker.PatternQuery("Target", "NP")))  # Loads the matcher.
for pattern in sys.argv[2:]:
    started = time.process_time()
    news = list(worker._match(project, worker.PatternQuery("Target", pattern)))
    speed = news[-1].searched / (time.process_time() - started)
    matches = [(match.number, *match[3:]) for each in news for match in each.matches]
    results.append((speed, len(matches), hashlib.sha256(repr(matches).encode()).hexdigest()))
print(json.dumps(results))
"""
_STORE = """
import json, sys, time
from hetconv import read_dependencies
from hetconv.progress import SILENT
from hetconv.workspace import jobs
from hetconv.workspace.runs import load_model
from hetconv.workspace.tree_search.worker import Project
project = Project.open(sys.argv[1])
# This loads the kernels.
list(load_model(project).converter.shortlists(read_dependencies("sample_data/source.conllu")[:5], 50))
started = time.process_time()
finish = jobs.StoreCandidates(cores=1).run(project, SILENT)
with project.writing() as db:
    finish(db)
print(json.dumps(time.process_time() - started))
"""


def run(bench: Bench) -> None:
    for part in (conversion, search, candidates, training):
        part(bench)


def conversion(bench: Bench) -> None:
    """The checkouts convert in turns, so that both meet the same noise."""
    folder, rows = bench.data.resolve() / _TASK, {}
    source, output = folder / "source.conllu", ("-o", bench.scratch / "timed.mrg", "--jobs", 1)
    for name, checkout in _checkouts(bench):
        sample = checkout / "sample_data"
        run_hetconv(
            "convert", sample / "source.conllu", "--target", sample / "target.mrg", *output, checkout=checkout
        )
        saving = "--target", folder / "target.mrg", "--save-model", bench.scratch / f"{name}.model"
        rows[name] = [run_hetconv("convert", source, *saving, *output, checkout=checkout).cpu_seconds]
    for _ in range(_TURNS):
        for name, checkout in _checkouts(bench):
            rows[name] += _python(checkout, _CONVERT, bench.scratch / f"{name}.model", source)
    header = ["", "CPU seconds to train and convert", "sentences a CPU second, saved model"]
    figures = [[name, seconds, round(statistics.median(rates))] for name, (seconds, *rates) in rows.items()]
    print_table(f"Conversion of {_TASK} without --finish", header, figures)


def search(bench: Bench) -> None:
    results = []
    for name, checkout in _checkouts(bench):
        project = _project(bench, f"search-{name}", checkout, target="large.gold.mrg")
        results.append(_python(checkout, _SEARCH, project, *_PATTERNS))
    rows = [
        [f"`{pattern}`", new[1], new[1:] == old[1:], round(old[0]), round(new[0]), new[0] / old[0]]
        for pattern, old, new in zip(_PATTERNS, *results, strict=True)
    ]
    header = ["pattern", "matches", "the same", "baseline, trees/s", "now", "times"]
    print_table(f"Search in {_TASK}'s large.gold.mrg", header, rows)


def candidates(bench: Bench) -> None:
    rows = []
    for name, checkout in _checkouts(bench):
        project = _project(bench, f"tuning-{name}", checkout, source="source.conllu", target="target.mrg")
        run_hetconv("project", "convert", project, "--jobs", 1, checkout=checkout)
        rows.append([name, _python(checkout, _STORE, project)])
    print_table(f"Storing the candidates of {_TASK}'s source", ["", "CPU seconds"], rows)


def training(bench: Bench) -> None:
    folder, rows = bench.data.resolve() / _TASK, []
    for name, checkout in _checkouts(bench):
        output = bench.scratch / f"large-{name}.mrg"
        files = (folder / "source.conllu", "--target", folder / "large.gold.mrg", "-o", output, "--jobs", 2)
        cost = run_hetconv("convert", *files, checkout=checkout)
        f1 = f1_text(read_trees(folder / "source.gold.mrg"), read_trees(output))
        rows.append([name, cost.seconds, cost.cpu_seconds, cost.megabytes, f1])
    print_table(
        f"Training on {_TASK}'s large.gold.mrg", ["", "seconds", "CPU seconds", "peak MB", "F1"], rows
    )


def _checkouts(bench: Bench) -> Iterator[tuple[str, Path]]:
    if bench.baseline is None:
        sys.exit("This suite needs --baseline FOLDER, such as one made by git worktree add.")
    yield "baseline", bench.baseline
    yield "now", HERE


def _project(bench: Bench, name: str, checkout: Path, **files: str) -> Path:
    project = bench.scratch / f"{name}.hetconv"
    run_hetconv("project", "create", project, checkout=checkout)
    for role, file in files.items():
        path = bench.data.resolve() / _TASK / file
        run_hetconv("project", "import", project, f"--{role}", path, checkout=checkout)
    return project


def _python(checkout: Path, code: str, *arguments: object) -> Any:
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return json.loads(subprocess.run(command, cwd=checkout, stdout=subprocess.PIPE, check=True).stdout)
