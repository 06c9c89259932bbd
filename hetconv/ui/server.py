"""Runs the app in this process, so that stopping the command stops the server."""

import socket
import threading
import time
import webbrowser

from streamlit import net_util
from streamlit.web import cli

from hetconv.resources import APP_SCRIPT
from hetconv.ui.address import DEFAULT_HOST, app_url

_POLL_SECONDS = 0.1


def serve(host: str, port: int, *, open_browser: bool) -> None:
    """Serve until interrupted."""
    forbid_address_lookups()
    threading.Thread(target=_announce, args=(host, port, open_browser), daemon=True).start()
    # Flags outrank the user's own Streamlit settings, in files or in the environment.
    flags = [
        f"--server.address={host}",
        f"--server.port={port}",
        *(f"--server.allowedHosts={name}" for name in dict.fromkeys((host, DEFAULT_HOST, "localhost"))),
        "--server.enableCORS=true",
        "--server.enableXsrfProtection=true",
        "--server.baseUrlPath=",
        "--server.headless=true",
        "--browser.gatherUsageStats=false",
        "--logger.hideWelcomeMessage=true",
        "--logger.level=warning",
    ]
    cli.main(["run", str(APP_SCRIPT), *flags], standalone_mode=False)


def forbid_address_lookups() -> None:
    """Streamlit asks an outside service for this computer's address when a foreign page connects.

    It has no setting against that, and a loopback server has no use for the answer.
    """
    for lookup in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, lookup, lambda: None)


def _announce(host: str, port: int, open_browser: bool) -> None:
    while True:
        try:
            socket.create_connection((host, port)).close()
            break
        except OSError:
            time.sleep(_POLL_SECONDS)
    url = app_url(host, port)
    print(f"hetconv is running at {url} (Ctrl+C stops it)", flush=True)
    if open_browser:
        webbrowser.open(url)
