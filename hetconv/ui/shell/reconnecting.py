"""Sees a page through an outage of its server.

Streamlit's dialog about it would cover the page, take the keys, and advise a command that is not ours. It is
closed, and page.css shows a line in the top bar.

When the server is back, the whole page is run again. Streamlit does so only if the last run was a fragment's.
Otherwise a restarted server does not know the page's fragments, and ignores every click in them.
"""

import streamlit as st

_SCRIPT = """
export default function ({ setTriggerValue }) {
  const app = document.querySelector(".stApp");
  const isConnected = () => app.dataset.testConnectionState === "CONNECTED";
  const watcher = new MutationObserver((changes) => {
    if (isConnected()) delete document.body.dataset.outage;
    // Triggers of one moment go in one message. With the editor's waiting keys, that would name its fragment.
    if (isConnected() && changes.some(({ target }) => target === app))
      setTimeout(() => setTriggerValue("reconnected", true), 100);
    // Once Streamlit has given up, its dialog is all that says so.
    if (isConnected() || app.dataset.testConnectionState === "DISCONNECTED_FOREVER") return;
    for (const dialog of document.querySelectorAll(".stDialog:not(:has([data-st-user-dialog]))")) {
      document.body.dataset.outage = "";
      dialog.querySelector("button[aria-label=Close]")?.click();
    }
  });
  window.hetconvReconnection?.disconnect();
  window.hetconvReconnection = watcher;
  watcher.observe(app, { attributeFilter: ["data-test-connection-state"] });
  watcher.observe(document.body, { childList: true });
}
"""

_mount = st.components.v2.component("hetconv_reconnection", js=_SCRIPT)


def rerun_on_reconnection() -> None:
    """Call this outside any fragment."""
    _mount(key="reconnection", on_reconnected_change=lambda: None)
