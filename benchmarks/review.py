"""How fast the Review page answers in Chromium, and how well its marks find the wrong phrases."""

import os
import shutil
import socket
import statistics
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from benchmarks.harness import Bench, print_table
from benchmarks.violations import add_rules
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
_HOST = "127.0.0.1"
_ANNOTATOR = "Benchmark"
_SENTENCES = 30
_LONG_WORDS, _LONG_SENTENCES = 60, 10
_BURST_WRAPS = 20
_KEY_GAP_SECONDS = 0.03
_THRESHOLDS = sorted({0.5, 0.7, 0.8, 0.9, 0.95, DOUBTFUL_BELOW})

# From a key going down to the end of the first frame in which nothing waits for the server.
_STOPWATCH = """
addEventListener("keydown", (event) => {
  const editor = event.composedPath().find((each) => each.matches?.(".editor"));
  window.drawn = new Promise((resolve) => {
    const check = () => {
      if (editor.dataset.state !== "saved") return;
      watcher.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - event.timeStamp)));
    };
    const watcher = new MutationObserver(check);
    watcher.observe(editor, { attributeFilter: ["data-state"] });
    setTimeout(check);
  });
}, { capture: true });
"""


def run(bench: Bench) -> None:
    _report_marks(bench)
    folder = bench.data / _TASK
    if (folder / "large.conllu").exists():
        project = ProjectFolder(bench.scratch / "review").create(_TASK)
        import_files(project, Role.SOURCE, [folder / "large.conllu"])
        import_files(project, Role.TARGET, [folder / "target.mrg"])
        job = jobs.wait(project, jobs.submit(project, jobs.Convert.as_usual(project)).id)
        if job.state != jobs.JobState.DONE:
            sys.exit(job.message)
        report_speed(project)
        add_rules(project)
        report_speed(project, ", with rules and guidelines")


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


def report_speed(project: Project, remark: str = "") -> None:
    with review_page(project) as (page, sent):
        # The parser loads once, in the background.
        press(page, "o", "o")
        times: dict[str, list[float]] = {}
        trips_to_select = 0
        lengths = []
        # Spread over the source, since the most doubtful sentences tend to be short.
        for number in range(1, count_sentences(project), count_sentences(project) // _SENTENCES or 1):
            press(page, "/", *str(number), "Enter")
            lengths.append(page.locator(".token").count())
            before = len(sent)
            selecting = [press(page, key) for key in ("Home", "ArrowRight", "ArrowRight", "ArrowUp")]
            trips_to_select += len(sent) - before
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
                times.setdefault(name, []).append(press(page, key))
        applied = _burst(page, project)
        times |= _time_long_sentences(page, project)
    rows = [
        [name, f"{statistics.median(each):.0f}", f"{statistics.quantiles(each, n=10)[-1]:.0f}"]
        for name, each in times.items()
    ]
    words = statistics.mean(lengths)
    title = f"Review page: {count_sentences(project):,} sentences, edits on {words:.0f} words on average"
    print_table(title + remark, ["from key to drawn", "median, ms", "90th percentile, ms"], rows)
    print(f"\nMessages to the server in {len(times['select'])} selections: {trips_to_select}.")
    print(f"Edits applied in order, of {_BURST_WRAPS} typed with keys 30 ms apart: {applied}.")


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


def press(page: Page, *keys: str) -> float:
    """How many milliseconds the last key took."""
    milliseconds = 0.0
    for key in keys:
        page.keyboard.press(key)
        milliseconds = page.evaluate("window.drawn")
    return milliseconds


def _burst(page: Page, project: Project) -> int:
    """Wrap the first word in numbered phrases, and count those that the store has in their place."""
    labels = [f"Z{number}" for number in range(_BURST_WRAPS)]
    started = time.perf_counter()
    for count, key in enumerate(["Home", *(key for label in labels for key in ("w", *label, "Enter"))]):
        time.sleep(max(started + count * _KEY_GAP_SECONDS - time.perf_counter(), 0))
        page.keyboard.press(key)
    page.evaluate("window.drawn")
    tree = version_of(
        project, int(page.locator(".editor").get_attribute("data-sentence") or 0), _ANNOTATOR
    ).tree
    found = [bracket.label for bracket in tree.brackets() if bracket.label.startswith("Z")] if tree else []
    return sum(ours == theirs for ours, theirs in zip(labels, reversed(found), strict=False))


@contextmanager
def review_page(project: Project) -> Iterator[tuple[Page, list[object]]]:
    """The page on a server of its own, and the messages that it has sent."""
    with _server(project.path) as url, sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium-headless-shell") or shutil.which("chromium"),
            args=[f"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE {_HOST}", "--disable-gpu"],
        )
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.context.add_cookies([{"name": "hetconv_annotator", "value": _ANNOTATOR, "url": url}])
        page.add_init_script(_STOPWATCH)
        sent: list[object] = []
        page.on("websocket", lambda channel: channel.on("framesent", lambda frame: sent.append(frame)))
        page.goto(f"{url}/review")
        page.wait_for_selector(".editor[data-version]", timeout=120_000)
        yield page, sent


@contextmanager
def _server(project: Path) -> Iterator[str]:
    with socket.create_server((_HOST, 0)) as listener:
        port = listener.getsockname()[1]
    command = [sys.executable, "-m", "hetconv", "ui", str(project), "--no-browser", f"--port={port}"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, env=os.environ | {"HETCONV_PASSWORD": ""}
    ) as process:
        try:
            # It prints one line, when it is listening.
            if process.stdout is None or not process.stdout.readline():
                sys.exit("The server did not start.")
            yield f"http://{_HOST}:{port}"
        finally:
            process.kill()
