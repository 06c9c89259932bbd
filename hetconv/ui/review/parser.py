"""The project's parser. It takes seconds to load, so it loads while the annotator reads the first tree."""

import threading
import time
from collections.abc import Collection
from concurrent.futures import Future, wait
from functools import lru_cache, partial
from typing import TYPE_CHECKING

from hetconv.convert.finish.marks import Mark
from hetconv.trees.constraints import Constraints
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree
from hetconv.workspace.rules.checker import TooSlow
from hetconv.workspace.rules.stored import rules_of
from hetconv.workspace.runs import list_runs, load_model
from hetconv.workspace.store.project import Project

if TYPE_CHECKING:
    from hetconv.assist.converter import Alternative

#: One for each digit key.
ALTERNATIVES = 9
#: If loading takes longer, edits are saved without proposals meanwhile.
_PATIENCE_SECONDS = 10


class Parser:
    def __init__(self, project: Project, run: int) -> None:
        self._project, self._run = project, run
        self._finishes = any(one.id == run and one.settings.finish for one in list_runs(project))
        self._given_up_at = 0.0
        self._warmed: Future[None] = Future()
        self._starting = threading.Lock()

    def load(self) -> None:
        """Only starts to. It takes the processor from the page, so that is drawn first."""
        with self._starting:
            if not self._given_up_at:
                self._given_up_at = time.monotonic() + _PATIENCE_SECONDS
                threading.Thread(target=self._warm_up, daemon=True).start()

    def _warm_up(self) -> None:
        try:
            load_model(self._project, self._run).warm_up()
            self._warmed.set_result(None)
        except Exception as error:
            # Whoever needs the parser meets the same error, and can show it.
            self._warmed.set_exception(error)

    def trees(
        self,
        source: DependencyTree,
        current: Tree,
        constraints: Constraints,
        count: int = ALTERNATIVES,
        *,
        keep_functions: bool = True,
    ) -> list["Alternative"]:
        """The best trees within the constraints, by the team's rules. This waits for the parser to load."""
        self.load()
        self._warmed.exception()
        model = load_model(self._project, self._run)
        ask = partial(model.alternatives, source, current, constraints, count, keep_functions)
        try:
            return ask(rules_of(self._project))
        except TooSlow:
            return ask(None)

    def confidence(self, source: DependencyTree, tree: Tree) -> tuple[float, ...] | None:
        """The probability of each of `tree.brackets()`, or None while the parser is not there to ask."""
        if not self._warmed.done() or self._warmed.exception():
            return None
        return load_model(self._project, self._run).confidence(source, tree)

    def refinished(
        self,
        source: DependencyTree,
        before: Tree,
        after: Tree,
        decided: Collection[Mark],
        earlier: DependencyTree,
    ) -> tuple[Tree, tuple[Mark, ...]] | None:
        """None if the model neither finishes trees nor labels edges, or is not there to ask."""
        if not self._finishes and not any(node.attributes.edge for node in before.nodes()):
            return None
        self.load()
        if not wait([self._warmed], self._given_up_at - time.monotonic()).done or self._warmed.exception():
            return None
        return load_model(self._project, self._run).refinished(source, before, after, decided, earlier)


@lru_cache(maxsize=4)
def parser_of(project: Project, run: int) -> Parser:
    return Parser(project, run)
