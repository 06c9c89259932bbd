"""Finds the project that a command names: by its name in the projects folder, or by its path."""

from pathlib import Path
from typing import TYPE_CHECKING

from hetconv.errors import HetconvError
from hetconv.workspace.store.project import SUFFIX, Project

if TYPE_CHECKING:
    from hetconv.workspace.store.folder import ProjectFolder


def open_project(name: str, *, create: bool = False) -> Project:
    if create:
        return Project.create(new_project_path(name))
    if name.endswith(SUFFIX):
        return Project.open(name)
    folder = _folder_for(name)
    if name not in folder.names():
        raise HetconvError(f"{folder.path} has no project called {name}. For a file elsewhere, add {SUFFIX}.")
    return folder.open(name)


def new_project_path(name: str) -> Path:
    return Path(name) if name.endswith(SUFFIX) else _folder_for(name).new_path(name)


def project_exists(name: str) -> bool:
    return Path(name).exists() if name.endswith(SUFFIX) else name in _folder_for(name).names()


def _folder_for(name: str) -> "ProjectFolder":
    from hetconv.workspace.store.folder import ProjectFolder, default_folder

    if Path(name).name != name:
        raise HetconvError(f"{name}: the path of a project ends in {SUFFIX}")
    return ProjectFolder(default_folder())
