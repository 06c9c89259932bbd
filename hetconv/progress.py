"""How long-running work tells a terminal, a page or a job what it is doing."""


class Progress:
    """Receives progress and ignores it. Subclasses show or store it."""

    def start(self, stage: str, total: int | None = None) -> None:
        """A stage of `total` steps begins, and the previous one is over."""

    def advance(self, steps: int = 1) -> None:
        """Some steps of the current stage are done."""

    def note(self, message: str) -> None:
        """Something that the user should know, as a full sentence. May come from any thread."""

    def warn(self, message: str) -> None:
        """A note that the result is worse, or less to be trusted, than it looks."""
        self.note(message)


SILENT = Progress()


class Omitting(Progress):
    """Passes on all but one note."""

    def __init__(self, message: str, progress: Progress) -> None:
        self._omitted, self._progress = message, progress

    def start(self, stage: str, total: int | None = None) -> None:
        self._progress.start(stage, total)

    def advance(self, steps: int = 1) -> None:
        self._progress.advance(steps)

    def note(self, message: str) -> None:
        if message != self._omitted:
            self._progress.note(message)

    def warn(self, message: str) -> None:
        self._progress.warn(message)
