"""Finds the project that a command names: by its name in the projects folder, or by its path."""

from pathlib import Path

from hetconv.errors import HetconvError
from hetconv.workspace.project import SUFFIX, Project


def open_project(name: str, *, create: bool = False) -> Project:
    if name.endswith(SUFFIX):
        return Project.create(name) if create else Project.open(name)
    if Path(name).name != name:
        raise HetconvError(f"{name}: the path of a project ends in {SUFFIX}")
    from hetconv.workspace.folder import ProjectFolder, default_folder

    folder = ProjectFolder(default_folder())
    if not create and name not in folder.names():
        raise HetconvError(f"{folder.path} has no project called {name}. For a file elsewhere, add {SUFFIX}.")
    return folder.create(name) if create else folder.open(name)


def project_exists(name: str) -> bool:
    from hetconv.workspace.folder import ProjectFolder, default_folder

    return Path(name).exists() if name.endswith(SUFFIX) else name in ProjectFolder(default_folder()).names()
