"""Going on past bad sentences, and keeping them with their reasons."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import PurePath

from hetconv.errors import Excerpt, HetconvError, Problem
from hetconv.formats.entry import Entry


class Skipped:
    """The sentences that were left out. One that has several problems, or is read twice, is there once."""

    def __init__(self, problems: Iterable[Problem] = ()) -> None:
        self._reasons: dict[tuple[str, Excerpt], dict[Problem, None]] = {}
        for problem in problems:
            self.add(problem)

    def add(self, problem: Problem) -> None:
        if problem.sentence is None:
            raise ValueError("only a sentence can be skipped, not a file")
        self._reasons.setdefault((problem.file, problem.sentence), {})[problem] = None

    def __len__(self) -> int:
        return len(self._reasons)

    @property
    def problems(self) -> tuple[Problem, ...]:
        return tuple(problem for reasons in self._reasons.values() for problem in reasons)

    def in_step(self, files: list[list[Entry]], names: Sequence[str]) -> list[list[Entry]]:
        """For files of the same sentences: leave out of all of them what was skipped in any."""
        rows = [self._with_gaps(entries, name) for entries, name in zip(files, names, strict=True)]
        if len(set(map(len, rows))) > 1:
            return files
        whole = [at for at, row in enumerate(zip(*rows, strict=True)) if all(row)]
        if not whole:
            raise HetconvError("No sentence is valid in all of the files.")
        return [[entry for at in whole if (entry := row[at])] for row in rows]

    def _with_gaps(self, entries: list[Entry], name: str) -> list[Entry | None]:
        places: list[tuple[str, int, Entry | None]] = [(one.member or name, one.line, one) for one in entries]
        places += (
            (file, sentence.line, None)
            for file, sentence in self._reasons
            if PurePath(file).is_relative_to(name)
        )
        return [entry for *_, entry in sorted(places, key=lambda place: (PurePath(place[0]).parts, place[1]))]

    def as_text(self) -> str:
        """Each sentence as it stood, after its reasons as comments: once mended, hetconv reads it."""
        return "".join(
            "".join(f"# {' '.join(str(problem).splitlines())}\n" for problem in reasons)
            + f"{sentence.text}\n\n"
            for (_, sentence), reasons in self._reasons.items()
        )


_current: ContextVar[Skipped | None] = ContextVar("skipped", default=None)


@contextmanager
def skipping_invalid(enabled: bool = True) -> Iterator[Skipped]:
    """Every reader that is started in this block leaves out bad sentences, and adds them to the result.

    A problem of a whole file, such as its encoding, is still an error.
    """
    skipped = Skipped()
    token = _current.set(skipped if enabled else None)
    try:
        yield skipped
    finally:
        _current.reset(token)


def current_skipped() -> Skipped | None:
    """Where bad sentences go, or None if they are errors."""
    return _current.get()
