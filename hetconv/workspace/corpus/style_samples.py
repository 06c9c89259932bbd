"""A project's treebanks, as the style analysis reads them."""

from collections.abc import Hashable
from dataclasses import replace
from enum import StrEnum

from hetconv.evaluate.styles.treebank import Treebank, sampled_places
from hetconv.workspace.corpus.sentences import StoredSource
from hetconv.workspace.corpus.treebanks import Role, has_treebank, list_files, phrase_trees, treebank_name
from hetconv.workspace.review.status import Status
from hetconv.workspace.store.project import Project, single
from hetconv.workspace.tree_search.scopes import Scope, count_trees, read_trees

#: Fewer than the command reads, since the server that compares them also serves the annotators.
_MOST_SENTENCES = 5_000


class Stored(StrEnum):
    SOURCE = "source"
    TARGET = "target"
    #: The project's version of each source sentence, with reviews and fixes.
    CONVERTED = "converted"
    GOLD = "gold"


def size_of(project: Project, stored: Stored) -> int:
    """In sentences, and 0 if the project has no such treebank."""
    if stored is Stored.CONVERTED:
        return count_trees(project, Scope.CONVERTED)
    role = Role(stored.value)
    return sum(file.sentences for file in list_files(project, role)) if has_treebank(project, role) else 0


def edition_of(project: Project, stored: Stored) -> Hashable:
    """Changes with an import or a conversion, but not with a review."""
    if stored is not Stored.CONVERTED:
        return tuple(list_files(project, Role(stored.value)))
    with project.reading() as db:
        return str(single(db, "SELECT run || ' ' || source_edition FROM project"))


def read_stored(project: Project, stored: Stored) -> Treebank:
    if stored is not Stored.CONVERTED:
        role = Role(stored.value)
        trees = StoredSource(project) if role is Role.SOURCE else phrase_trees(project, role)
        return Treebank.of(trees, treebank_name(project, role), _MOST_SENTENCES)
    rows = [row for row in read_trees(project, Scope.CONVERTED) if row.status != Status.REJECTED]
    chosen = [rows[at] for at in sampled_places(len(rows), _MOST_SENTENCES)]
    sample = Treebank.of([row.tree for row in chosen], "converted source")
    return replace(sample, size=len(rows), numbers=tuple(chosen[at - 1].number for at in sample.numbers))
