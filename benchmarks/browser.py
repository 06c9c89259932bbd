"""A server of its own for a project, and Chromium with stopwatches for keys and for pages."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

_HOST = "127.0.0.1"
_STOPWATCHES = Path(__file__).with_name("stopwatches.js")
_PASSWORDS = {"HETCONV_PASSWORD": "for the team", "HETCONV_LEAD_PASSWORD": "for the lead"}


@dataclass(frozen=True)
class Server:
    url: str
    process: subprocess.Popen[bytes]
    seconds_to_start: float


def free_port() -> int:
    with socket.create_server((_HOST, 0)) as listener:
        return int(listener.getsockname()[1])


@contextmanager
def serving(project: Path, port: int = 0, *, has_roles: bool = False) -> Iterator[Server]:
    """Servers that follow each other on one port share a browser's cache and its sign-in."""
    port = port or free_port()
    command = [sys.executable, "-m", "hetconv", "ui", str(project), "--no-browser", f"--port={port}"]
    passwords = _PASSWORDS if has_roles else dict.fromkeys(_PASSWORDS, "")
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=os.environ | passwords) as process:
        try:
            # It prints one line, when it is listening.
            if process.stdout is None or not process.stdout.readline():
                sys.exit("The server did not start.")
            yield Server(f"http://{_HOST}:{port}", process, time.perf_counter() - started)
        finally:
            process.kill()


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=shutil.which("chromium-headless-shell") or shutil.which("chromium"),
            args=[f"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE {_HOST}", "--disable-gpu"],
        )


def new_user(browser: Browser, server: Server, name: str) -> Page:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.context.add_cookies([{"name": "hetconv_annotator", "value": name, "url": server.url}])
    page.add_init_script(path=_STOPWATCHES)
    page.set_default_timeout(30_000)
    return page


def sign_in(page: Page, server: Server, *, as_lead: bool) -> None:
    """This opens no page, so the server stays fresh."""
    password = _PASSWORDS["HETCONV_LEAD_PASSWORD" if as_lead else "HETCONV_PASSWORD"]
    page.request.post(
        server.url, form={"password": password}, headers={"Origin": server.url}, max_redirects=0
    )


def open_review(page: Page, server: Server) -> None:
    page.goto(f"{server.url}/review")
    page.wait_for_selector(".editor[data-version]")


def press(page: Page, *keys: str) -> float:
    """How many milliseconds the last key took."""
    milliseconds = 0.0
    for key in keys:
        page.keyboard.press(key)
        milliseconds = page.evaluate("window.drawn")
    return milliseconds


def seconds_to_show(page: Page, content: str) -> float:
    """From the last click, or else from the start of loading, until the page has this and stops changing."""
    page.locator(content).filter(visible=True).first.wait_for()
    return float(page.evaluate("window.settled()")) / 1000
