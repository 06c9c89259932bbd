"""All that we use of Streamlit beyond its documented, stable API.

Any release may change these, so requirements.txt allows only releases that have been checked. To allow
another, run tests/ui/test_streamlit_internals.py and tests/browser with it. The first also fails if other
code imports from inside Streamlit, or names a part of its page that is not listed here.
"""

import importlib
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from streamlit import delta_generator, net_util, runtime
from streamlit.delta_generator import DeltaGenerator as DeltaGenerator  # A container's type.
from streamlit.runtime.pages_manager import PagesManager
from streamlit.runtime.scriptrunner import get_script_run_ctx

#: Options that are experimental or hidden. Streamlit refuses to start with one that it does not know.
UNSTABLE_SETTINGS = {
    "server.enableAgentApi": False,  # It would let programs drive the pages without a browser.
    "logger.hideWelcomeMessage": True,
    "runner.postScriptGC": False,  # Also in .streamlit/config.toml, which says why.
}

#: The test ids, classes and attributes of Streamlit's page that our CSS and JavaScript name.
PAGE_PARTS = {
    "stApp": "the root, whose changes of theme and of connection are watched",
    "data-test-connection-state": "on the root: CONNECTED while the server can be reached",
    "stDialog": "a dialog, which is closed if it is about a lost connection",
    "data-st-user-dialog": "in a dialog that is ours, and not Streamlit's",
    "stHeader": "the top bar, made lower",
    "stTopNav": "the pages' links, kept clear of the annotator's name",
    "stMarkdownContainer": "a button's label, cut short in the top bar",
    "stMainBlockContainer": "the page, given narrower margins",
    "stStatusWidget": "the sign that a page is running, moved clear of the annotator's name",
    "stLayoutWrapper": "around a container, to put that in the top bar",
    "stElementContainer": "around an element, to hide its gap with it",
    "stCaptionContainer": "a caption, made smaller",
}


def start_every_page_from(script: Path) -> None:
    """Streamlit looks for its settings beside the program, and would skip it for a first deep link."""
    sys.argv = [str(script)]
    PagesManager.uses_pages_directory = False


def forbid_address_lookups() -> None:
    """Streamlit asks an outside service for this computer's address when a foreign page connects.

    It has no setting against that, and we have no use for the answer.
    """
    for lookup in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, lookup, lambda: None)


def load_early() -> None:
    """Spares the first page a pattern for all emoji, and a look at every module to see if this is a REPL."""
    importlib.import_module("streamlit.emojis")
    delta_generator._use_warning_has_been_displayed = True


def watch_tab() -> Callable[[], bool]:
    """A function that tells any thread whether the tab that is now being served is still open."""
    context = get_script_run_ctx()
    return partial(runtime.get_instance().is_active_session, context.session_id if context else "")
