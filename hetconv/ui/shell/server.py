"""Runs the app in this process, so that stopping the command stops the server."""

import socket
import sys
import threading
import time
import webbrowser
from collections.abc import Collection

import streamlit as st
from starlette.middleware import Middleware

from hetconv.resources import APP_SCRIPT
from hetconv.ui.shell.access.gate import Gate, pass_cookie
from hetconv.ui.shell.access.password import Password
from hetconv.ui.shell.address import DEFAULT_HOST, app_url, is_wildcard
from hetconv.ui.shell.site import SITE
from hetconv.ui.shell.streamlit_internals import (
    UNSTABLE_SETTINGS,
    forbid_address_lookups,
    start_every_page_from,
)
from hetconv.ui.shell.warm_up import warm_up
from hetconv.ui.widgets.plain import show_error

_POLL_SECONDS = 0.1
#: A thread waits this long for a busy one after each row that it reads. At Python's 5 ms, one person's
#: long comparison would make everyone's edits take seconds.
_SWITCH_SECONDS = 0.0001

#: These outrank the user's own Streamlit settings, in files or in the environment.
_SETTINGS = {
    "server.allowedHosts": ["*"],  # The gate checks the host, and not just for sockets.
    "server.enableCORS": True,
    "server.enableXsrfProtection": True,
    "server.enableStaticServing": False,
    "server.baseUrlPath": "",
    "server.headless": True,
    "secrets.files": [],  # We have none, and a home that cannot be read would stop the server.
    "browser.gatherUsageStats": False,
    "client.showErrorDetails": "none",
    "logger.level": "warning",
    **UNSTABLE_SETTINGS,
}


def serve(
    host: str, port: int, *, names: Collection[str], password: Password | None, open_browser: bool
) -> None:
    """Serve until interrupted, to browsers that ask for one of `names` and know the password."""
    forbid_address_lookups()
    sys.setswitchinterval(_SWITCH_SECONDS)
    SITE.password, SITE.pass_cookie = password, pass_cookie(port)
    start_every_page_from(APP_SCRIPT)
    gate = Middleware(Gate, names=names, password=password, port=port)
    app = st.App(APP_SCRIPT, middleware=[gate], on_script_error=show_error)
    threading.Thread(target=_announce, args=(host, port, open_browser), daemon=True).start()
    app.run(config={**_SETTINGS, "server.address": host or "0.0.0.0", "server.port": port})


def _announce(host: str, port: int, open_browser: bool) -> None:
    local = ("::1" if ":" in host else DEFAULT_HOST) if is_wildcard(host) else host
    while True:
        try:
            socket.create_connection((local, port)).close()
            break
        except OSError:
            time.sleep(_POLL_SECONDS)
    warm_up()
    url = app_url(local, port)
    print(f"hetconv is running at {url} (Ctrl+C stops it)", flush=True)
    if is_wildcard(host):
        print(f"Your team can reach it at {app_url(socket.gethostname(), port)}", flush=True)
    if open_browser:
        webbrowser.open(url)
