"""The server's end of the channel to one browser tab: each numbered request is carried out once."""

import logging
import threading
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from hetconv.errors import HetconvError
from hetconv.ui.review.commands import carry_out, go_to
from hetconv.ui.review.editor import Editor, Reply
from hetconv.ui.review.screen import screen
from hetconv.workspace.team.holds import Hold

_FAILED = "Something went wrong, so check the tree. The details are in the terminal where hetconv runs."


class Tab:
    editor: Editor

    def __init__(self) -> None:
        # Streamlit may start a new run of a page while an old one is still going.
        self._lock = threading.Lock()
        self._client, self._sequence, self._reply = "", 0, Reply()
        self.hold = Hold()

    def start(self, editor: Editor, link: str) -> None:
        """Start afresh from the store, at the sentence that the page's address names."""
        with self._lock:
            if hasattr(self, "editor"):
                editor.panel = self.editor.panel
            self.editor = editor
            try:
                go_to(editor, link)
            except HetconvError as error:
                self._reply = Reply(f"{error} This is sentence {editor.version.number}.", "refusal")

    def answer(self, request: Mapping[str, Any] | None) -> dict[str, object]:
        """What to show. A request that was sent again, or that a later one has overtaken, changes nothing."""
        with self._lock:
            if request and (request["client"] != self._client or request["sequence"] > self._sequence):
                self._client, self._sequence = request["client"], request["sequence"]
                try:
                    self._reply = carry_out(self.editor, request)
                except Exception:
                    logging.getLogger(__name__).exception("The command %r failed", request.get("command"))
                    self._reply = Reply(_FAILED, "refusal", halt=True)
            acknowledged = {"client": self._client, "sequence": self._sequence}
            shown = self.editor.amended(screen(self.editor))
            return {**shown, "acknowledged": acknowledged, "reply": asdict(self._reply)}
