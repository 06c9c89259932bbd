"""Whether a project's source and target seem to be in one language."""

from functools import lru_cache

from hetconv.formats.languages import SAMPLE_SENTENCES, language_warning
from hetconv.workspace.corpus.sentences import sample_sentences
from hetconv.workspace.corpus.treebanks import Role, StoredFile, list_files, target_trees
from hetconv.workspace.store.project import Project


def project_language_warning(project: Project) -> str | None:
    files = tuple(list_files(project))
    has_both = {Role.SOURCE, Role.TARGET} <= {file.role for file in files}
    return _cached_warning(project, files) if has_both else None


@lru_cache(maxsize=8)
def _cached_warning(project: Project, _files: tuple[StoredFile, ...]) -> str | None:
    source = sample_sentences(project, SAMPLE_SENTENCES)
    return language_warning(source, target_trees(project), ("The source", "the target"))
