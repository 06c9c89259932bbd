"""How time and memory grow with ten times the input, and how fast a project of that size turns pages."""

import re
import statistics
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from playwright.sync_api import Page

from benchmarks.browser import press
from benchmarks.harness import Bench, print_table, run_hetconv
from benchmarks.review import review_page
from hetconv.workspace import jobs
from hetconv.workspace.corpus.sentences import count_sentences
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.review import queue
from hetconv.workspace.review.queue import Order, QueueFilter
from hetconv.workspace.review.status import OPEN
from hetconv.workspace.store.folder import ProjectFolder
from hetconv.workspace.store.project import Project

_TASK = "craft"
_TIMES = 10
_TURNS = 30
_HEADER = ["", "sentences", "seconds", "CPU seconds", "peak MB", "growth in seconds", "growth in CPU seconds"]
_FILTERS = {
    "none": QueueFilter(),
    "open, in corpus order": QueueFilter(statuses=OPEN, order=Order.CORPUS),
    "a common word": QueueFilter(text="mice"),
    "a word that no sentence has": QueueFilter(text="zyzzyva"),
    "a common label": QueueFilter(label="VP"),
    "a label that no tree has": QueueFilter(label="ZZ"),
    "a length that no sentence has": QueueFilter(min_length=5000),
}

# From a click to the end of the first frame in which the table has other rows.
_TURN = """
async (button) => {
  const text = (root) => [...root.querySelectorAll("*")]
    .map((each) => (each.shadowRoot ? text(each.shadowRoot) : each.matches("tbody") ? each.textContent : ""))
    .join("");
  const before = text(document), started = performance.now();
  button.click();
  while ([before, ""].includes(text(document))) await new Promise(requestAnimationFrame);
  await new Promise((resolve) => setTimeout(resolve));
  return performance.now() - started;
}
"""


def run(bench: Bench) -> None:
    folder, scratch = bench.data / _TASK, bench.scratch
    if not (folder / "large.conllu").exists():
        return
    large = repeated(folder / "large.conllu", scratch / "large-tenfold.conllu")
    small = repeated(folder / "source.conllu", scratch / "source-tenfold.conllu")
    dependency, phrase = scratch / "dependency.model", scratch / "phrase.model"
    run_hetconv("train", folder / "source.conllu", "-o", dependency)
    run_hetconv("train", folder / "target.mrg", "-o", phrase)
    convert = ("convert", "--model", bench.model(_TASK))
    cases = (
        ("convert", large, convert),
        ("convert --report --keep 80", large, (*convert, "--report", scratch / "report.tsv", "--keep", 80)),
        ("parse, dependency parser", large, ("parse", "--model", dependency)),
        ("parse, phrase parser", small, ("parse", "--model", phrase)),
    )
    print_table(
        "Ten times the input",
        _HEADER,
        (row for name, inputs, command in cases for row in growth(name, inputs, command, scratch)),
    )

    project = converted_project(large[1], folder / "target.mrg", scratch)
    report_pages(project)
    report_filters(project)


def repeated(path: Path, copy: Path) -> tuple[Path, Path]:
    """The file, and one with its sentences ten times over under new ids."""
    text = path.read_text("utf-8").rstrip("\n") + "\n\n"
    with copy.open("w", encoding="utf-8") as output:
        for number in range(_TIMES):
            output.write(text.replace("# sent_id = ", f"# sent_id = {number}-"))
    return path, copy


def growth(
    name: str, inputs: tuple[Path, Path], command: Sequence[object], scratch: Path
) -> Iterator[list[object]]:
    sentences = len(re.findall(r"^1\t", inputs[0].read_text("utf-8"), re.MULTILINE))
    first, second = (run_hetconv(*command, path, "-o", scratch / "output") for path in inputs)
    yield [name, f"{sentences:,}", first.seconds, first.cpu_seconds, f"{first.megabytes:,.0f}", None, None]
    ratios = second.seconds / first.seconds, second.cpu_seconds / first.cpu_seconds
    yield [
        "",
        f"{_TIMES * sentences:,}",
        second.seconds,
        second.cpu_seconds,
        f"{second.megabytes:,.0f}",
        *ratios,
    ]


def converted_project(source: Path, target: Path, scratch: Path) -> Project:
    project = ProjectFolder(scratch / "scale").create(_TASK)
    import_files(project, Role.SOURCE, [source])
    import_files(project, Role.TARGET, [target])
    job = jobs.wait(project, jobs.submit(project, jobs.Convert()).id)
    if job.state != jobs.JobState.DONE:
        sys.exit(job.message)
    return project


def report_pages(project: Project) -> None:
    times: dict[str, list[float]] = {}
    sentences = count_sentences(project)
    with review_page(project) as page:
        # The parser loads once, in the background.
        press(page, "o", "o")
        for number in range(1, sentences, sentences // _TURNS or 1):
            press(page, "/", *str(number), "Enter")
            # Backwards first, so that the page cannot answer from where it has been.
            for name, key in (("Review, previous sentence", "["), ("Review, next sentence", "]")):
                times.setdefault(name, []).append(press(page, key))
        page.goto(page.url.partition("/review")[0] + "/queue")
        page.wait_for_selector("tbody tr", timeout=120_000)
        for name in ("Next page", "Previous page"):
            times[f"Queue, {name.lower()}"] = [_turn(page, name) for _ in range(_TURNS)]
    print_table(
        f"Turning pages in Chromium: {sentences:,} sentences",
        ["until drawn", "median, ms", "90th percentile, ms"],
        (
            [name, f"{statistics.median(each):.0f}", f"{statistics.quantiles(each, n=10)[-1]:.0f}"]
            for name, each in times.items()
        ),
    )


def _turn(page: Page, button: str) -> float:
    return float(page.get_by_role("button", name=button, disabled=False).evaluate(_TURN))


def report_filters(project: Project) -> None:
    """The store's share of the time: a new filter is counted once, and then only paged."""
    rows = []
    for name, wanted in _FILTERS.items():
        started = time.process_time()
        total = queue.count(project, wanted)
        first = queue.page(project, wanted)
        chosen = time.process_time()
        queue.page(project, wanted, after=first[-1].number if first else None)
        costs = chosen - started, time.process_time() - chosen
        rows.append([name, f"{total:,}", *(f"{1000 * cost:.0f}" for cost in costs)])
    print_table(
        "The queue's filters", ["", "sentences", "count and first page, CPU ms", "next page, CPU ms"], rows
    )
