"""Progress on standard error: bars in a terminal, one line per stage in a log."""

import sys
from types import TracebackType
from typing import Any, Self

from tqdm import tqdm

from hetconv.progress import Progress


class ProgressBars(Progress):
    def __init__(self) -> None:
        self._bar: tqdm[Any] | None = None
        self._notes: set[str] = set()

    def start(self, stage: str, total: int | None = None) -> None:
        self._close()
        if sys.stderr.isatty():
            self._bar = tqdm(desc=stage, total=total, unit="", dynamic_ncols=True, file=sys.stderr)
        else:
            print(f"{stage}...", file=sys.stderr, flush=True)

    def advance(self, steps: int = 1) -> None:
        if self._bar is not None:
            self._bar.update(steps)

    def note(self, message: str) -> None:
        if message not in self._notes:
            self._notes.add(message)
            tqdm.write(message, file=sys.stderr)

    def _close(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        self._close()
