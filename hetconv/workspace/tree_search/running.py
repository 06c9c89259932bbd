"""A search that fills in while it runs. It has a process of its own, since only a process can be stopped."""

import pickle
import secrets
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import IO

from hetconv.workspace.corpus.sentences import source_edition
from hetconv.workspace.piped_process import start_with_pipes
from hetconv.workspace.store.project import Project
from hetconv.workspace.tree_search.findings import Match, News, PatternQuery, Query, Variation
from hetconv.workspace.tree_search.scopes import count_trees

_SECONDS_BETWEEN_CHECKS = 0.5
_BROKE_OFF = "The search broke off. The details are in the terminal where hetconv runs."


class Search:
    """It starts at once, and ends by itself when `is_wanted` says no or this process goes."""

    def __init__(self, project: Project, query: Query, is_wanted: Callable[[], bool] = lambda: True) -> None:
        self.id, self.query = secrets.token_hex(4), query
        scopes = (query.scope,) if isinstance(query, PatternQuery) else query.scopes
        self.total = sum(count_trees(project, scope) for scope in scopes)
        #: The matches have the sentences' numbers in this edition of the source.
        self.edition = source_edition(project)
        self.searched = 0
        #: In corpus order. They are only ever added to.
        self.matches: list[Match] = []
        self.variations: list[Variation] = []
        #: Whether all trees were searched.
        self.finished = False
        self.error = ""
        self._stopped = False
        self.process = start_with_pipes(f"{__package__}.worker")
        task = pickle.dumps((project, query))
        self._listener = threading.Thread(target=self._listen, args=(self.process.stdout,), daemon=True)
        self._listener.start()
        threading.Thread(target=self._watch, args=(self.process.stdin, task, is_wanted), daemon=True).start()

    @property
    def running(self) -> bool:
        return self._listener.is_alive()

    def wait(self, seconds: float | None = None) -> None:
        self._listener.join(seconds)

    def stop(self) -> None:
        """What was found so far stays."""
        self._stopped = True
        self.process.kill()
        self.wait()

    def _listen(self, pipe: IO[bytes]) -> None:
        # A process that is killed may leave half a message.
        with pipe, suppress(EOFError, pickle.UnpicklingError):
            while not (self.finished or self.error):
                news: News = pickle.load(pipe)
                self.matches += news.matches
                self.variations += news.variations
                self.searched = max(self.searched, news.searched)
                self.finished, self.error = news.finished, news.error
        self.process.kill()
        self.process.wait()
        if not (self.finished or self.error or self._stopped):
            self.error = _BROKE_OFF

    def _watch(self, pipe: IO[bytes], message: bytes, is_wanted: Callable[[], bool]) -> None:
        """Sends the task, and then signs of life."""
        with suppress(OSError), pipe:
            while self.running and is_wanted():
                pipe.write(message)
                pipe.flush()
                message = b"."
                self.wait(_SECONDS_BETWEEN_CHECKS)
            self.stop()
