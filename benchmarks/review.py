"""How fast the Review page answers in Chromium, and how well its marks find the wrong phrases."""

import statistics
import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page

from benchmarks.browser import chromium, new_user, open_review, press, serving
from benchmarks.harness import Bench, print_table
from hetconv import Converter, read_dependencies, read_trees
from hetconv.trees.constraints import category
from hetconv.ui.drawing.marks import DOUBTFUL_BELOW
from hetconv.workspace import jobs
from hetconv.workspace.corpus.sentences import count_sentences
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.review.versions import version_of
from hetconv.workspace.store.folder import ProjectFolder
from hetconv.workspace.store.project import Project

_TASK = "craft"
_ANNOTATOR = "Benchmark"
_SENTENCES = 30
_LONG_WORDS, _LONG_SENTENCES = 60, 10
_BURST_WRAPS = 20
_KEY_GAP_SECONDS = 0.03
_THRESHOLDS = sorted({0.5, 0.7, 0.8, 0.9, 0.95, DOUBTFUL_BELOW})


def run(bench: Bench) -> None:
    _report_marks(bench)
    folder = bench.data / _TASK
    if (folder / "large.conllu").exists():
        report_speed(converted_project(folder, bench.scratch / "review"))


def converted_project(task: Path, projects: Path) -> Project:
    project = ProjectFolder(projects).create(task.name)
    import_files(project, Role.SOURCE, [task / "large.conllu"])
    import_files(project, Role.TARGET, [task / "target.mrg"])
    run_job(project, jobs.Convert.as_usual(project))
    return project


def run_job(project: Project, task: jobs.Task) -> None:
    job = jobs.wait(project, jobs.submit(project, task).id)
    if job.state != jobs.JobState.DONE:
        sys.exit(job.message)


def _report_marks(bench: Bench) -> None:
    rows = []
    for task in bench.tasks:
        source, gold = bench.scored_files(task)
        conversions = Converter.load(bench.model(task)).convert(read_dependencies(source))
        judged = []
        for conversion, tree in zip(conversions, read_trees(gold), strict=True):
            right = Counter((*bracket[:2], category(bracket)) for bracket in tree.brackets())
            for bracket, confidence in zip(conversion.tree.brackets(), conversion.confidence, strict=True):
                right[key := (*bracket[:2], category(bracket))] -= 1
                judged.append((confidence, right[key] < 0))
        errors = sum(wrong for _, wrong in judged)
        for threshold in _THRESHOLDS:
            marked = [wrong for confidence, wrong in judged if confidence < threshold]
            shares = len(marked) / len(judged), sum(marked) / (len(marked) or 1), sum(marked) / (errors or 1)
            rows.append([task, f"{threshold:.2f}", *(100 * share for share in shares)])
    header = ["task", "doubtful below", "% of phrases marked", "% of marked wrong", "% of wrong marked"]
    print_table(f"Doubtful phrases (the page marks below {DOUBTFUL_BELOW})", header, rows)


def report_speed(project: Project) -> None:
    with review_page(project) as page:
        report_edits(page, project, _ANNOTATOR, "Review page")


def report_edits(page: Page, project: Project, annotator: str, title: str) -> None:
    # The parser loads once, in the background.
    press(page, "o", "o")
    times: dict[str, list[float]] = {}
    trips_to_select = 0
    lengths = []
    # Spread over the source, since the most doubtful sentences tend to be short.
    for number in range(1, count_sentences(project), count_sentences(project) // _SENTENCES or 1):
        press(page, "/", *str(number), "Enter")
        lengths.append(page.locator(".token").count())
        before = page.evaluate("window.messagesSent")
        selecting = [press(page, key) for key in ("Home", "ArrowRight", "ArrowRight", "ArrowUp")]
        trips_to_select += page.evaluate("window.messagesSent") - before
        times.setdefault("select", []).extend(selecting)
        for name, preparation, key in (
            ("wrap", (), "n"),
            ("unwrap", (), "x"),
            ("undo", (), "u"),
            ("require and redo the tree", ("End", "ArrowLeft", "ArrowLeft", "Shift+ArrowLeft"), "r"),
            ("open the alternatives", (), "o"),
            ("accept and go on", ("o",), "Enter"),
            ("next sentence", (), "]"),
        ):
            press(page, *preparation)
            before_key = _shown(page)
            milliseconds = press(page, key)
            if page.locator(".accept-question").is_visible():
                milliseconds = press(page, "y")
            # A key that was refused would be quick.
            if _shown(page) != before_key:
                times.setdefault(name, []).append(milliseconds)
    applied = _burst(page, project, annotator)
    times |= _time_long_sentences(page, project)
    rows = [
        [name, len(each), f"{statistics.median(each):.0f}", f"{statistics.quantiles(each, n=10)[-1]:.0f}"]
        for name, each in times.items()
    ]
    words = statistics.mean(lengths)
    title += f": {count_sentences(project):,} sentences, edits on {words:.0f} words on average"
    print_table(title, ["from key to drawn", "times", "median, ms", "90th percentile, ms"], rows)
    print(f"\nMessages to the server in {len(times['select'])} selections: {trips_to_select}.")
    print(f"Edits applied in order, of {_BURST_WRAPS} typed with keys 30 ms apart: {applied}.")


def _shown(page: Page) -> object:
    return page.locator(".editor").evaluate("(root) => [root.dataset.version, root.editor.panels.name]")


def _time_long_sentences(page: Page, project: Project) -> dict[str, list[float]]:
    with project.reading() as db:
        query = (
            "SELECT number FROM sentences WHERE number IS NOT NULL ORDER BY abs(length - ?), number LIMIT ?"
        )
        numbers = [number for (number,) in db.execute(query, (_LONG_WORDS, _LONG_SENTENCES))]
    times: dict[str, list[float]] = {}
    for view in ("drawing", "outline"):
        own = times[f"wrap or unwrap, {_LONG_WORDS} words, in the {view}"] = []
        for number in numbers:
            press(page, "/", *str(number), "Enter", "Home", "ArrowRight")
            own += press(page, "n"), press(page, "x")
        press(page, "Shift+O")
    return times


def _burst(page: Page, project: Project, annotator: str) -> int:
    """Wrap the first leaf in numbered phrases, and count those that the store has in their place."""
    labels = [f"Z{number}" for number in range(_BURST_WRAPS)]
    started = time.perf_counter()
    for count, key in enumerate(["Home", *(key for label in labels for key in ("w", *label, "Enter"))]):
        time.sleep(max(started + count * _KEY_GAP_SECONDS - time.perf_counter(), 0))
        page.keyboard.press(key)
    page.evaluate("window.drawn")
    tree = version_of(
        project, int(page.locator(".editor").get_attribute("data-sentence") or 0), annotator
    ).tree
    found = [node.label for node in tree.nodes() if node.label.startswith("Z")] if tree else []
    return sum(ours == theirs for ours, theirs in zip(labels, reversed(found), strict=False))


@contextmanager
def review_page(project: Project) -> Iterator[Page]:
    """The page on a server of its own."""
    with serving(project.path) as server, chromium() as browser:
        open_review(page := new_user(browser, server, _ANNOTATOR), server)
        yield page
