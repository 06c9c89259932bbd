"""Real servers on loopback ports, and Chromium to drive them."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from urllib.parse import quote

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from hetconv.workspace import jobs
from hetconv.workspace.store.project import Project

HOST = "127.0.0.1"
START_SECONDS = 60
_COPIES = count(1)
_VIEWPORT = {"width": 1366, "height": 768}
#: The headless shell is Chromium without its windows, and loads a page with half the work.
_BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
#: Without a graphics card, each frame of a spinner or a fade is drawn by the cores that the server needs.
_NO_ANIMATION = """{
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(`*, ::before, ::after {
    animation-duration: 0s !important; transition-duration: 0s !important
  }`);
  document.adoptedStyleSheets.push(sheet);
}"""

expect.set_options(timeout=60_000)


@dataclass
class Server:
    port: int
    process: subprocess.Popen
    log: Path
    projects: Path

    @property
    def url(self):
        return f"http://{HOST}:{self.port}"

    def wait_until_listening(self):
        deadline = time.monotonic() + START_SECONDS
        while self.process.poll() is None and time.monotonic() < deadline:
            with socket.socket() as probe:
                if probe.connect_ex((HOST, self.port)) == 0:
                    return
            time.sleep(0.1)
        pytest.fail(f"The server did not start:\n{self.log.read_text(encoding='utf-8')}")


@pytest.fixture(scope="session")
def run_app(tmp_path_factory):
    """`with run_app(*arguments) as server` runs `hetconv ui`, or with `script=` a page made for a test.

    The server's projects are in the folder `projects=`, or else in an empty one of its own.
    """

    @contextmanager
    def run(*arguments, script=None, port=None, projects=None, password="", lead="", python=sys.executable):
        if port is None:
            with socket.create_server((HOST, 0)) as listener:
                port = listener.getsockname()[1]
        if script is None:
            command = ["hetconv", "ui", "--no-browser", f"--port={port}"]
        else:
            command = ["streamlit", "run", script, f"--server.address={HOST}", f"--server.port={port}"]
            command += ["--server.headless=true", "--browser.gatherUsageStats=false"]
        folder = tmp_path_factory.mktemp("server")
        log = folder / "server.log"
        projects = projects or folder / "projects"
        passwords = {"HETCONV_PASSWORD": password, "HETCONV_LEAD_PASSWORD": lead}
        with log.open("wb") as output:
            process = subprocess.Popen(
                [python, "-m", *command, *map(str, arguments)],
                cwd=folder,
                env=os.environ | {"HETCONV_PROJECTS": str(projects), **passwords},
                stdout=output,
                stderr=output,
            )
        try:
            server = Server(port, process, log, projects)
            server.wait_until_listening()
            yield server
        except Exception:
            # A page only says that something went wrong, and the log is gone after a run of CI.
            print(log.read_text(encoding="utf-8"), file=sys.stderr)
            raise
        finally:
            process.kill()
            process.wait()

    return run


@pytest.fixture(scope="session")
def app(run_app):
    """One `hetconv ui` for all tests. Each works on a project of its own."""
    with run_app() as server:
        yield server


@pytest.fixture
def project(app, converted_sample):
    """A fresh copy of the converted sample, which `app` serves under `project.name`."""
    app.projects.mkdir(exist_ok=True)
    path = app.projects / f"Sample{next(_COPIES)}.hetconv"
    converted_sample.back_up(path)
    copy = Project.open(path)
    yield copy
    if path.exists():
        for job in jobs.list_jobs(copy):
            jobs.cancel(copy, job.id)


@pytest.fixture(scope="session")
def browser():
    path = next(filter(None, map(shutil.which, _BROWSERS)), None)
    if path is None:
        give_up = pytest.fail if os.environ.get("HETCONV_REQUIRE_BROWSER") else pytest.skip
        give_up("Chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=path,
            ignore_default_args=["--hide-scrollbars"],
            args=[
                # No request can leave. Routing them through Playwright would slow every page load.
                f"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE {HOST}",
                # Without a graphics card, Chromium would emulate one.
                "--disable-gpu",
                "--process-per-site",  # See `_lasting_profile`.
                # No page lives long enough to repay optimising its scripts.
                "--js-flags=--no-maglev --no-turbofan --no-flush-bytecode",
            ],
        )


@pytest.fixture(scope="session")
def idle_profiles():
    """Browser profiles that earlier tests have left. With their caches, a page loads for a third less."""
    return []


def _lasting_profile(browser):
    """A blank page of the servers' site keeps alive the process that has compiled their scripts."""
    profile = browser.new_context(viewport=_VIEWPORT)
    blank = profile.new_page()
    blank.route("**", lambda route: route.fulfill(body="", content_type="text/html"))
    blank.goto(f"http://{HOST}/")
    return profile


def _forget_user(profile):
    for page in profile.pages[1:]:
        with suppress(Error):  # A page that did not load has no storage.
            page.evaluate("localStorage.clear()")
        page.close()
    profile.clear_cookies()
    profile.clear_permissions()


@pytest.fixture
def new_page(browser, idle_profiles):
    """Opens pages, each as another user, who has already given the name `annotator=` if there is one.

    A script error or a request to another host fails the test.
    """
    pages, profiles, faults = [], [], []

    def note_foreign(request):
        if request.url.startswith("http") and not request.url.startswith(f"http://{HOST}:"):
            faults.append(f"request to {request.url}")

    def open_page(annotator=None, **options):
        if options:
            page = browser.new_page(**{"viewport": _VIEWPORT, **options})
            pages.append(page)
        else:
            profiles.append(idle_profiles.pop() if idle_profiles else _lasting_profile(browser))
            page = profiles[-1].new_page()
        if annotator:
            cookie = {"name": "hetconv_annotator", "value": quote(annotator), "url": f"http://{HOST}"}
            page.context.add_cookies([cookie])
        page.add_init_script(_NO_ANIMATION)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", note_foreign)
        return page

    yield open_page
    for page in pages:
        page.close()
    for profile in reversed(profiles):
        _forget_user(profile)
        idle_profiles.append(profile)
    assert faults == []


@pytest.fixture
def page(new_page):
    return new_page()
