"""The ways of choosing sentences to assign."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from hetconv.errors import HetconvError
from hetconv.workspace.corpus.sentences import source_edition
from hetconv.workspace.exchange.originals import document_names
from hetconv.workspace.store.project import Project
from hetconv.workspace.team.assignments import Selection

_DOCUMENTS_NAMED = 3


def of_range(edition: str, first: int, last: int) -> Selection:
    if first > last:
        raise HetconvError(f"The range starts at {first:,}, which is after its end at {last:,}.")
    return Selection(f"Sentences {first:,} to {last:,}", edition, [range(first, last + 1)])


def of_documents(edition: str, chosen: Mapping[str, Sequence[int]]) -> Selection:
    more = len(chosen) - _DOCUMENTS_NAMED
    title = ", ".join([*chosen][:_DOCUMENTS_NAMED]) + f" and {more:,} more" * (more > 0)
    return Selection(title, edition, [*chosen.values()])


def of_search(edition: str, title: str, numbers: Iterable[int]) -> Selection:
    return Selection(title, edition, [sorted(set(numbers))])


def documents(project: Project) -> dict[str, list[int]]:
    """The numbers of each document's sentences. The first call reads the whole source."""
    return _documents(project.whole, source_edition(project))


@lru_cache(maxsize=2)
def _documents(project: Project, _edition: str) -> dict[str, list[int]]:
    found: dict[str, list[int]] = {}
    for number, name in enumerate(document_names(project), 1):
        found.setdefault(name, []).append(number)
    return found
