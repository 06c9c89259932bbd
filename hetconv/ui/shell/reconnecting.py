"""Runs the whole page again when the browser finds its server again.

Streamlit does so only if the last run was a fragment's. Otherwise a restarted server does not know the
page's fragments, and ignores every click in them.
"""

import streamlit as st

_SCRIPT = """
export default function ({ setTriggerValue }) {
  const app = document.querySelector(".stApp");
  const watcher = new MutationObserver(() => {
    if (app.dataset.testConnectionState === "CONNECTED") setTriggerValue("reconnected", true);
  });
  window.hetconvReconnection?.disconnect();
  window.hetconvReconnection = watcher;
  watcher.observe(app, { attributeFilter: ["data-test-connection-state"] });
}
"""

_mount = st.components.v2.component("hetconv_reconnection", js=_SCRIPT)


def rerun_on_reconnection() -> None:
    """Call this outside any fragment."""
    _mount(key="reconnection", on_reconnected_change=lambda: None)
