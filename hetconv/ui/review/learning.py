"""The editor's side of learning in the background: keeping the tree that is shown, and telling the news."""

from pathlib import Path

from hetconv.workspace.review.alike import count_offered
from hetconv.workspace.review.status import Status
from hetconv.workspace.review.versions import Version
from hetconv.workspace.runs.learning import learned_run
from hetconv.workspace.store.project import Project
from hetconv.workspace.wording import counted

#: What each annotator opened last. It is not in the session, which a reload ends.
_opened: dict[tuple[Path, str], Version] = {}


def as_on_screen(project: Project, version: Version) -> Version:
    """The version that is opened, but with the tree that is shown if the model has changed that unasked."""
    last = _opened.get((project.path, version.annotator))
    if last and _place(last) == _place(version) and version.status == Status.UNREVIEWED:
        has_changed = last.converted and version.converted and last.converted.run < version.converted.run
        if has_changed and learned_run(project):
            return last
    _opened[project.path, version.annotator] = version
    return version


def learning_news(project: Project) -> str:
    """For the first verdict after a new model has come."""
    offered = count_offered(project)
    offer = f" {counted(offered, 'tree')} changed like yours: confirm on the Queue page." if offered else ""
    return f"The model has learned from the reviews.{offer}"


def _place(version: Version) -> tuple[object, ...]:
    return version.key, version.number, version.revision, version.status, version.imported
