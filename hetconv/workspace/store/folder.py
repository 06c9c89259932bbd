"""The projects folder. Pages reach projects only by name, and no name leads out of the folder."""

import os
import re
import secrets
import time
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, count
from pathlib import Path

from hetconv.formats.files.output import move_file
from hetconv.resources import SAMPLE_DATA
from hetconv.workspace import jobs
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.overview import overview
from hetconv.workspace.store.project import SUFFIX, Project, ProjectError, name_of

SAMPLE_NAME = "Sample"
CROSSING_SAMPLE_NAME = "German sample"
#: Deleted projects are moved to this folder inside the projects folder.
DELETED = "deleted"

#: Each sample's source, target and gold trees.
_SAMPLE_FILES = {
    SAMPLE_NAME: ("source.conllu", "target.mrg", "source.gold.mrg"),
    CROSSING_SAMPLE_NAME: ("crossing/source.conllu", "crossing/target.export", "crossing/source.gold.export"),
}
_LONGEST_NAME = 50
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com[0-9¹²³]|lpt[0-9¹²³]) *(\..*)?", re.IGNORECASE)


def default_folder() -> Path:
    return Path(os.environ.get("HETCONV_PROJECTS") or Path.home() / "hetconv-projects")


def project_name(text: str) -> str:
    """The name for a new project, which is a plain file name on every system."""
    name = unicodedata.normalize("NFC", text).strip()
    if not name:
        raise ProjectError("Give the project a name.")
    is_plain = all(unicodedata.category(letter)[0] in "LMN" or letter in " -_.()" for letter in name)
    if not is_plain or not name[0].isalnum() or len(name) > _LONGEST_NAME:
        raise ProjectError(
            f"A project's name starts with a letter or digit, and has up to {_LONGEST_NAME} letters, "
            "digits, spaces and the marks - _ . ( )"
        )
    if _WINDOWS_DEVICE.fullmatch(name):
        raise ProjectError(f"Windows reserves the name {name}. Choose another.")
    return name


@dataclass(frozen=True)
class ProjectFolder:
    """The folder is made when its first project is."""

    path: Path

    def names(self) -> list[str]:
        """In alphabetical order. Links do not count, as they may lead anywhere."""
        return sorted(self._files(), key=str.casefold)

    def open(self, name: str) -> Project:
        return Project.open(self._existing(name))

    def create(self, name: str) -> Project:
        return Project.create(self.new_path(name))

    def new_path(self, name: str) -> Path:
        """Where a new project of this name goes. Raises ProjectError if the name is taken or unfit."""
        name = project_name(name)
        if self._spelling(name):
            raise ProjectError(f"There is already a project called {name}.")
        self._make_folder()
        if (self.path / f"{name}{SUFFIX}").is_symlink():
            raise ProjectError(f"The name {name} is taken. Choose another.")
        return self.path / f"{name}{SUFFIX}"

    def name_for(self, file_name: str) -> str:
        """A name for a project from this file, which no project has yet."""
        stem = unicodedata.normalize("NFC", file_name).removesuffix(SUFFIX)
        try:
            stem = project_name(stem[: _LONGEST_NAME - len(" (999)")])
        except ProjectError:
            stem = "Restored"
        names = chain([stem], (f"{stem} ({number})" for number in count(2)))
        return next(name for name in names if not self._spelling(name))

    def delete(self, name: str) -> Path:
        """Stop the project's jobs and move it to the folder of deleted projects. Returns its new path."""
        path = self._existing(name)
        try:
            project = Project.open(path)
            for job in jobs.list_jobs(project):
                jobs.cancel(project, job.id)
        except ProjectError:
            pass  # A damaged project can be deleted too.
        moved = self.path / DELETED / f"{name} {time.strftime('%Y-%m-%d')} {secrets.token_hex(3)}{SUFFIX}"
        try:
            moved.parent.mkdir(exist_ok=True)
            move_file(path, moved)
            # While someone else has the project open, its latest saves are in SQLite's files beside it.
            for ending in ("-wal", "-shm"):
                with suppress(FileNotFoundError):
                    move_file(Path(f"{path}{ending}"), Path(f"{moved}{ending}"))
        except OSError as error:
            raise ProjectError(f"The project {name} cannot be deleted: {error.strerror}.") from None
        return moved

    def open_sample(self, name: str = SAMPLE_NAME) -> Project:
        """A sample project. If it is not converted yet, a job is converting it when this returns."""
        if self._spelling(name) is None:
            self._make_folder()
            try:
                with Project.drafting(self.path / f"{name}{SUFFIX}") as draft:
                    for role, file in zip(
                        (Role.SOURCE, Role.TARGET, Role.GOLD), _SAMPLE_FILES[name], strict=True
                    ):
                        import_files(draft, role, [SAMPLE_DATA / file])
            except ProjectError:
                # Another tab may have been quicker.
                if self._spelling(name) is None:
                    raise
        project = self.open(self._spelling(name) or name)
        if not overview(project).converted:
            jobs.submit(project, jobs.Convert.as_usual(project))
        return project

    def _files(self) -> dict[str, Path]:
        files = self.path.glob(f"[!.]*{SUFFIX}")
        return {name_of(file): file for file in files if file.is_file() and not file.is_symlink()}

    def _spelling(self, name: str) -> str | None:
        """The project that takes up this name. Names that differ in case are one on Windows and macOS."""
        return next((known for known in self.names() if known.casefold() == name.casefold()), None)

    def _existing(self, name: str) -> Path:
        if path := self._files().get(unicodedata.normalize("NFC", name)):
            return path
        raise ProjectError("There is no project of this name. It may have been deleted.")

    def _make_folder(self) -> None:
        try:
            self.path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise ProjectError(
                f"Cannot make the projects folder {self.path.name}: {error.strerror}. "
                "Set HETCONV_PROJECTS to a folder that you can write to."
            ) from None
