"""How fast each page opens and an edit shows in Chromium, in the middle of a large campaign."""

import re
import statistics
import sys
from collections.abc import Iterator

from playwright.sync_api import Browser, Page

from benchmarks.browser import (
    Server,
    chromium,
    free_port,
    new_user,
    press,
    seconds_to_show,
    serving,
    sign_in,
)
from benchmarks.campaign_project import ANNOTATORS, LEAD, run_campaign
from benchmarks.harness import Bench, print_table
from benchmarks.review import converted_project, report_edits
from hetconv import read_trees
from hetconv.workspace.corpus.sentences import count_sentences
from hetconv.workspace.store.project import Project

_TASK = "craft"
_TAB = "[role=tab]"
#: Each page, with a part that only its real content has.
_PAGES = {
    "Overview": ".curve polyline",
    "Import": ".st-key-source_panel td",
    "Styles": ".st-key-styles_finding .drawing",
    "Tuning": _TAB,
    "Queue": "td",
    "Review": ".editor[data-version]",
    "Search": _TAB,
    "Compare": ".figures-root td",
    "Team": "td",
    "Export": "[data-testid=stDownloadButton]",
    "Jobs": "[data-testid=stExpander]",
    "Parsers": _TAB,
    "Transfer": _TAB,
}
_FOR_LEADS = "Import", "Transfer"
#: Those that do work when they are opened, by the page or tab that has them.
_FOLDS = {"Team: Agreement": "Two annotators in detail"}
#: The buttons that lead from a page's sample to more.
_ASKED = {"Styles": "Compare more", "Compare": "Compare all"}
_MILLISECONDS_BETWEEN_EDITS = 500


def run(bench: Bench) -> None:
    folder = bench.data / _TASK
    if (folder / "large.conllu").exists():
        project = converted_project(folder, bench.scratch / "campaign")
        run_campaign(project, read_trees(folder / "large.gold.mrg"))
        report_pages(project)
        report_annotating(project)


def report_pages(project: Project) -> None:
    port = free_port()
    with chromium() as browser:
        columns = {
            **_navigate(browser, project, port, LEAD),
            **_load(browser, project, port),
            **_navigate(browser, project, port, ANNOTATORS[0]),
        }
    places = dict.fromkeys(place for times in columns.values() for place in times)
    rows = [
        [place, *(f"{times[place]:.2f}" if place in times else None for times in columns.values())]
        for place in places
    ]
    print_table(f"Seconds to open, with {count_sentences(project):,} sentences", ["", *columns], rows)


def _navigate(browser: Browser, project: Project, port: int, name: str) -> dict[str, dict[str, float]]:
    """Through all pages and tabs by their links, on a fresh server and then again."""
    with serving(project.path, port, has_roles=True) as server, new_user(browser, server, name) as page:
        sign_in(page, server, as_lead=name == LEAD)
        page.goto(f"{server.url}/jobs")
        seconds_to_show(page, _PAGES["Jobs"])
        role = "lead" if name == LEAD else "annotator"
        return {f"{role}, by link, {turn}": dict(_tour(page, name == LEAD)) for turn in ("first", "again")}


def _tour(page: Page, is_lead: bool) -> Iterator[tuple[str, float]]:
    for title, content in _PAGES.items():
        link = page.locator(":is([data-testid=stHeader], [data-testid=stTopNavPopover]) a:not([inert] *)")
        link = link.filter(has_text=title, visible=True)
        if title in _FOR_LEADS and not is_lead:
            continue
        if not link.count():
            page.locator("[data-testid=stTopNavSection]:not([inert], [inert] *)").last.click()
        link.click()
        page.wait_for_function("(title) => document.title.startsWith(title)", arg=title)
        yield title, _checked(page, content)
        tabs = page.locator(f".st-key-sheet {_TAB}")
        for at in range(1, tabs.count()):
            place = f"{title}: {re.sub(r' [(].*', '', tabs.nth(at).inner_text())}"
            tabs.nth(at).click()
            yield place, _checked(page, "[role=tabpanel] [data-testid=stElementContainer]")
            if fold := _FOLDS.get(place):
                page.get_by_text(fold).click()
                yield f"{place}: {fold}", _checked(page, "details [data-testid=stMetric]")
        if tabs.count():
            tabs.first.click()  # Some pages would open at the last tab next time.
            seconds_to_show(page, content)


def _load(browser: Browser, project: Project, port: int) -> dict[str, dict[str, float]]:
    """Each page's address as the first that a fresh server is asked for, and then again."""
    columns: dict[str, dict[str, float]] = {}
    page = None
    for title, content in _PAGES.items():
        with serving(project.path, port, has_roles=True) as server:
            if page is None:
                sign_in(page := new_user(browser, server, LEAD), server, as_lead=True)
            for turn in ("first", "again"):
                page.goto(f"{server.url}/{title.lower().replace('overview', '')}")
                columns.setdefault(f"lead, by address, {turn}", {})[title] = _checked(page, content)
            page.goto("about:blank")
    return columns


def _checked(page: Page, content: str) -> float:
    seconds = seconds_to_show(page, content)
    if errors := page.locator(
        "[data-testid=stDialog], [data-testid=stException], [data-testid=stAlertContentError]"
    ).all_inner_texts():
        sys.exit(f"{page.url}: {errors[0]}")
    return seconds


def report_annotating(project: Project) -> None:
    with serving(project.path, has_roles=True) as server, chromium() as browser:
        sign_in(page := new_user(browser, server, ANNOTATORS[0]), server, as_lead=False)
        page.goto(f"{server.url}/review")
        opening = _checked(page, _PAGES["Review"])
        rows = [
            ["start the server", server.seconds_to_start],
            ["then open Review, in a browser with an empty cache", opening],
            ["then edit at once, while the model loads", press(page, "Home", "n") / 1000],
        ]
        print_table("From nothing", ["", "seconds"], ([name, f"{each:.2f}"] for name, each in rows))
        report_edits(page, project, ANNOTATORS[0], "An annotator of the campaign")
        sign_in(lead := new_user(browser, server, LEAD), server, as_lead=True)
        header = ["the lead asks for", "seconds", "edits meanwhile", "median, ms", "90th percentile, ms"]
        print_table("Long work", header, [_meanwhile(lead, page, server, *each) for each in _ASKED.items()])


def _meanwhile(lead: Page, annotator: Page, server: Server, title: str, button: str) -> list[object]:
    """The annotator edits until the lead has the answer."""
    lead.goto(f"{server.url}/{title.lower()}")
    _checked(lead, _PAGES[title])
    press(annotator, "/", "1", "Enter", "Home", "ArrowRight")
    lead.get_by_role("button", name=button).click()
    spinner = lead.get_by_test_id("stSpinner")
    spinner.wait_for()
    times: list[float] = []
    while spinner.count():
        for key in "nx":
            times.append(press(annotator, key))
            annotator.wait_for_timeout(_MILLISECONDS_BETWEEN_EDITS)
    figures = statistics.median(times), statistics.quantiles(times, n=10, method="inclusive")[-1]
    return [f"{title}: {button}", _checked(lead, _PAGES[title]), len(times), *map(round, figures)]
