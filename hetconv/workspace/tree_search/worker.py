"""The process of one search. It reads its task from standard input, and writes `News` to standard output."""

import faulthandler
import os
import pickle
import sys
import threading
import time
from collections.abc import Iterator

from hetconv.errors import HetconvError
from hetconv.workspace.jobs.processes import lower_priority
from hetconv.workspace.store.project import Project
from hetconv.workspace.tree_search.findings import Match, News, PatternQuery, VariationQuery
from hetconv.workspace.tree_search.scopes import read_trees

#: All matches are kept in the server's memory.
MOST_MATCHES = 500_000
_SECONDS_BETWEEN_NEWS = 0.1
_SECONDS_OF_SILENCE = 60


def main() -> None:
    project, query = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    lower_priority()
    output, sys.stdout = sys.stdout.buffer, sys.stderr
    steps = _match(project, query) if isinstance(query, PatternQuery) else _compare(project, query)
    try:
        for news in steps:
            pickle.dump(news, output)
            output.flush()
    except HetconvError as error:
        pickle.dump(News(0, error=str(error)), output)
        output.flush()


def _end_with_the_server() -> None:
    """The server sends a byte now and then, and its end of the pipe closes however it ends."""
    while True:
        # A regular expression can keep this thread from ever running again. This timer needs no thread of
        # Python's.
        faulthandler.dump_traceback_later(_SECONDS_OF_SILENCE, exit=True)
        if not os.read(sys.stdin.fileno(), 1024):
            os._exit(1)


def _match(project: Project, query: PatternQuery) -> Iterator[News]:
    from hetconv.evaluate.tgrep.patterns import Pattern

    pattern = Pattern(query.pattern, query.categories_only)
    matches: list[Match] = []
    searched = total = 0
    due = 0.0
    for searched, (stored, found) in enumerate(pattern.search(read_trees(project, query.scope)), 1):
        if found:
            digest = stored.digest
            matches += [Match._make((query.scope, stored.number, digest, *each)) for each in found]
            total += len(found)
        # The first matches go at once, in case the next tree never ends.
        if time.monotonic() > due or total > MOST_MATCHES or 0 < total == len(found):
            yield News(searched, tuple(matches))
            matches, due = [], time.monotonic() + _SECONDS_BETWEEN_NEWS
        if total > MOST_MATCHES:
            raise HetconvError(f"The search stopped after {MOST_MATCHES:,} matches. Narrow the pattern.")
    yield News(searched, tuple(matches), finished=True)


def _compare(project: Project, query: VariationQuery) -> Iterator[News]:
    from hetconv.workspace.tree_search.variations import VariationFinder

    finder, searched = VariationFinder(), 0
    for scope in query.scopes:
        for stored in read_trees(project, scope):
            finder.add(scope, stored)
            searched += 1
            if searched % 500 == 0:
                yield News(searched)
    yield News(searched)
    yield News(searched, variations=tuple(finder.variations(query.same_context)), finished=True)


if __name__ == "__main__":
    main()
