"""Real servers on loopback ports, and Chromium to drive them."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

HOST = "127.0.0.1"
START_SECONDS = 60

expect.set_options(timeout=20_000)


@dataclass
class Server:
    port: int
    process: subprocess.Popen
    log: Path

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
    """`with run_app(*arguments) as server` runs `hetconv ui`, or with `script=` a page made for a test."""

    @contextmanager
    def run(*arguments, script=None, port=None):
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
        with log.open("wb") as output:
            process = subprocess.Popen(
                [sys.executable, "-m", *command, *arguments], cwd=folder, stdout=output, stderr=output
            )
        try:
            server = Server(port, process, log)
            server.wait_until_listening()
            yield server
        finally:
            process.kill()
            process.wait()

    return run


@pytest.fixture(scope="session")
def app(run_app):
    """One `hetconv ui` for all the tests that change nothing on it."""
    with run_app() as server:
        yield server


@pytest.fixture(scope="session")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        give_up = pytest.fail if os.environ.get("HETCONV_REQUIRE_BROWSER") else pytest.skip
        give_up("Chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, ignore_default_args=["--hide-scrollbars"])


@pytest.fixture
def new_page(browser):
    """Opens pages, each as another user. A script error or a request to another host fails the test."""
    pages, faults = [], []

    def refuse(route):
        faults.append(f"request to {route.request.url}")
        route.abort()

    def open_page(**options):
        page = browser.new_page(**{"viewport": {"width": 1366, "height": 768}, **options})
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.route(lambda url: url.startswith("http") and not url.startswith(f"http://{HOST}:"), refuse)
        pages.append(page)
        return page

    yield open_page
    for page in pages:
        page.close()
    assert faults == []


@pytest.fixture
def page(new_page):
    return new_page()
