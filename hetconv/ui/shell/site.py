"""What `hetconv ui` was asked to serve. Pages reach projects only through this, and only by name."""

from dataclasses import dataclass, field
from pathlib import Path

from hetconv.errors import HetconvError
from hetconv.ui.shell.access.password import Password
from hetconv.workspace.store.folder import ProjectFolder, default_folder
from hetconv.workspace.store.project import SUFFIX, Project


@dataclass
class Site:
    folder: Path = field(default_factory=lambda: default_folder().expanduser().resolve())
    #: A project that was named on the command line. Its neighbours in the folder are then out of reach.
    only: Project | None = None
    password: Password | None = None
    #: The name of the cookie that holds a browser's pass.
    pass_cookie: str = ""

    @property
    def has_password(self) -> bool:
        return self.password is not None

    def serve(self, place: str | None) -> None:
        """Serve a project's file, a folder, or a project of the usual folder by its name."""
        self.folder, self.only = Site().folder, None
        if place is None:
            return
        path = Path(place).expanduser().resolve()
        if path.is_dir():
            self.folder = path
        elif path.exists():
            self.folder, self.only = path.parent, Project.open(path)
        elif place in self.names():
            self.only = self.open(place)
        else:
            raise HetconvError(
                f"{place}: there is no such folder or {SUFFIX} file. "
                "Run `hetconv ui` by itself to create a project in the browser."
            )

    @property
    def projects(self) -> ProjectFolder:
        if self.only:
            raise HetconvError("This server was started for one project, and cannot create or delete any.")
        return ProjectFolder(self.folder)

    def names(self) -> list[str]:
        return [self.only.name] if self.only else self.projects.names()

    def last_changed(self) -> Project | None:
        """It is not opened, which would upgrade an old one."""
        if self.only:
            return self.only
        paths = self.folder.glob(f"*{SUFFIX}")
        path = max(paths, key=lambda path: path.stat().st_mtime, default=None)
        return Project(path.resolve()) if path else None

    def open(self, name: str) -> Project:
        if self.only and name == self.only.name:
            return Project.open(self.only.path)
        return self.projects.open(name)


SITE = Site()
