"""Every set of trees in a project that can be compared with another.

A key names a set in a link: "run:3", "reviewed", "project", "annotator:Ada", "adjudicated", "gold", "target",
"result:7.mrg", "file:2", and for dependency trees "source", "arcs" and "arcs:Ada".
"""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from hetconv.evaluate.diff.matching import Item, Treebank, read_version
from hetconv.formats.files.source import MemoryFile
from hetconv.formats.skipping import skipping_invalid
from hetconv.workspace.corpus.treebanks import Role, has_treebank, list_files, phrase_trees
from hetconv.workspace.corpus.uploads import Upload, store_upload, uploaded_file
from hetconv.workspace.review.status import ADJUDICATION, BULK_FIX, CORRECTED, sql_list
from hetconv.workspace.runs import list_runs
from hetconv.workspace.runs.results import BEFORE, BRACKETS, CONLLU, EXPORT, list_results, result_file
from hetconv.workspace.store.packing import unpack_sentence, unpack_tree
from hetconv.workspace.store.project import Project, insert, single
from hetconv.workspace.wording import counted

PHRASE, DEPENDENCY = "phrase", "dependency"
_RESULT_KINDS = {BRACKETS: PHRASE, EXPORT: PHRASE, CONLLU: DEPENDENCY, BEFORE: DEPENDENCY}
_VOUCHED = f"v.status IN {sql_list(CORRECTED)}"
_REVIEWS = "JOIN {table} v ON v.sentence = s.id JOIN revisions r ON r.id = v.revision"


@dataclass(frozen=True)
class SourceTrees:
    """Reads a tree for some of the source's sentences, by joins to the row s of `sentences`."""

    project: Project
    kind: str
    #: SQL for a packed phrase tree, or for the corrections of a dependency tree.
    column: str
    joins: str = ""
    values: tuple[object, ...] = ()

    def __call__(self, numbers: Sequence[int] | None = None) -> Treebank:
        content = "(SELECT content FROM sentence_contents WHERE sentence = s.id)"
        columns = f"{content if self.kind == DEPENDENCY else 'NULL'}, {self.column}, number, sent_id"
        rows = self._rows(columns, numbers)
        items = [
            Item(unpack_sentence(content, own) if self.kind == DEPENDENCY else unpack_tree(own), *name)
            for content, own, *name in rows
            if content or own
        ]
        return Treebank("", items, in_source=True)

    def texts(self) -> dict[int, str]:
        """The words of its sentences, by their numbers. This is quick, as it reads no tree."""
        return dict(self._rows("number, text", None))

    def _rows(self, columns: str, numbers: Sequence[int] | None) -> list[Any]:
        among = "IS NOT NULL" if numbers is None else "IN (SELECT value FROM json_each(?))"
        query = f"SELECT {columns} FROM sentences s {self.joins} WHERE number {among} ORDER BY number"
        values = self.values if numbers is None else (*self.values, json.dumps(numbers))
        with self.project.reading() as db:
            return db.execute(query, values).fetchall()


@dataclass(frozen=True)
class VersionSet:
    key: str
    title: str
    kind: str
    #: Changes whenever its trees may have, so equal sets have the same trees.
    stamp: object
    read: Callable[[], Treebank] = field(compare=False)
    #: Whether people made its trees from the converter's.
    is_reviewed: bool = False
    is_uploaded: bool = False
    #: Whether it is a run that was taken back.
    is_undone: bool = False

    def load(self) -> Treebank:
        return replace(self.read(), title=self.title)


def list_version_sets(project: Project) -> list[VersionSet]:
    """Runs first, the latest at the top. Only sets that have trees are listed."""
    with project.reading() as db:
        edition, current = db.execute("SELECT source_edition, run FROM project").fetchone()
    runs = []
    for run in list_runs(project):
        state = ", in use" if run.is_current else ", undone" * run.is_undone
        title = f"Run {run.id}: {run.title} ({run.method}{state})"
        trees = _trees(project, "tree", "JOIN conversions ON sentence = s.id AND run = ?", run.id)
        if run.sentences:
            stamp = edition, run.finished_at, run.selection, run.sentences
            runs.append(VersionSet(f"run:{run.id}", title, PHRASE, stamp, trees, is_undone=run.is_undone))
    found = [*runs, *_reviews(project, edition, current), *_files(project, edition), *_results(project)]
    found += _uploads(project)
    # A copy of a project has the same editions, and goes its own way from there.
    return [replace(one, stamp=(project, one.stamp)) for one in found]


def standing_runs(sets: Iterable[VersionSet]) -> list[str]:
    """The keys of the runs that were not undone, the latest first."""
    return [one.key for one in sets if one.key.startswith("run:") and not one.is_undone]


def store_version(project: Project, file: MemoryFile, encoding: str | None, kind: str, skipped: int) -> str:
    """List a file of trees, without its `skipped` bad sentences, until it is deleted. Returns its key."""
    upload = Upload.of(file, encoding)
    store_upload(project, file)
    row = {"checksum": upload.checksum, "name": upload.name, "encoding": encoding}
    with project.writing() as db:
        same = "checksum = :checksum AND name = :name AND encoding IS :encoding"
        known = db.execute(f"SELECT id FROM compared_files WHERE {same}", row).fetchone()
        return (
            f"file:{known[0] if known else insert(db, 'compared_files', **row, kind=kind, skipped=skipped)}"
        )


def file_title(name: str, skipped: int) -> str:
    return f"{name} ({counted(skipped, 'bad sentence')} skipped)" if skipped else name


def result_key(result: int, suffix: str) -> str:
    return f"result:{result}{suffix}"


def _reviews(project: Project, edition: str, current: int | None) -> Iterator[VersionSet]:
    with project.reading() as db:
        latest = single(db, "SELECT max(id) FROM revisions")
        people = db.execute(
            f"""SELECT v.annotator, max(v.revision), sum({_VOUCHED}), count(r.arcs) FROM sentences s
            {_REVIEWS.format(table="versions")} WHERE s.number IS NOT NULL GROUP BY v.annotator"""
        ).fetchall()
        has_verdicts = single(db, f"SELECT EXISTS (SELECT 1 FROM verdicts v WHERE {_VOUCHED})")
    reviewed = partial(VersionSet, is_reviewed=True)
    verdicts, versions = (_REVIEWS.format(table=table) for table in ("verdicts", "versions"))
    if has_verdicts:
        trees = _trees(project, "r.tree", f"{verdicts} AND {_VOUCHED}")
        yield reviewed("reviewed", "Reviewed trees", PHRASE, (edition, latest), trees)
    if people and current:
        joins = f"""{verdicts.replace("JOIN", "LEFT JOIN")}
            LEFT JOIN conversions c ON c.sentence = s.id AND c.run = ?"""
        trees = _trees(project, "coalesce(r.tree, c.tree)", joins, current)
        yield reviewed("project", "Reviewed, else converted", PHRASE, (edition, latest, current), trees)
    for name, revision, vouched, arcs in people:
        is_judge = name == ADJUDICATION
        if vouched:
            key, title = (
                ("adjudicated", "Adjudicated") if is_judge else (f"annotator:{name}", f"Annotator {name}")
            )
            trees = _trees(project, "r.tree", f"{versions} AND {_VOUCHED} AND v.annotator = ?", name)
            yield reviewed(key, title, PHRASE, (edition, revision), trees)
        if arcs and name not in (ADJUDICATION, BULK_FIX):
            source = _source(project, "r.arcs", f"{versions} AND v.annotator = ?", name)
            yield VersionSet(
                f"arcs:{name}", f"Source as {name} has it", DEPENDENCY, (edition, revision), source
            )
    if any(arcs for *_, arcs in people):
        source = _source(project, "r.arcs", verdicts.replace("JOIN", "LEFT JOIN"))
        yield VersionSet("arcs", "Source with corrections", DEPENDENCY, (edition, latest), source)


def _files(project: Project, edition: str) -> Iterator[VersionSet]:
    for role in (Role.GOLD, Role.TARGET):
        if files := tuple(list_files(project, role)):
            yield VersionSet(role.value, role.capitalize(), PHRASE, files, partial(_imported, project, role))
    if has_treebank(project, Role.SOURCE):
        yield VersionSet("source", "Source as imported", DEPENDENCY, edition, _source(project, "NULL", ""))


def _results(project: Project) -> Iterator[VersionSet]:
    for result in list_results(project):
        for suffix in result.suffixes:
            if kind := _RESULT_KINDS.get(suffix):
                title = f"Result {result.id}: {result.title} ({suffix})"
                if suffix == BEFORE:
                    title = f"Result {result.id}, before its conversion"
                trees = partial(_result, project, result.id, suffix)
                yield VersionSet(result_key(result.id, suffix), title, kind, result.made_at, trees)


def _uploads(project: Project) -> Iterator[VersionSet]:
    with project.reading() as db:
        rows = db.execute("SELECT * FROM compared_files ORDER BY id DESC").fetchall()
    for row in rows:
        upload = Upload(name=row["name"], checksum=row["checksum"], encoding=row["encoding"])
        title = f"File {row['id']}: {file_title(upload.name, row['skipped'])}"
        trees = partial(_uploaded, project, replace(upload, skip_invalid=bool(row["skipped"])))
        yield VersionSet(f"file:{row['id']}", title, row["kind"], upload, trees, is_uploaded=True)


def _trees(project: Project, tree: str, joins: str, *values: object) -> SourceTrees:
    return SourceTrees(project, PHRASE, tree, joins, values)


def _source(project: Project, arcs: str, joins: str, *values: object) -> SourceTrees:
    return SourceTrees(project, DEPENDENCY, arcs, joins, values)


def _imported(project: Project, role: Role) -> Treebank:
    return Treebank("", [Item(tree, number) for number, tree in enumerate(phrase_trees(project, role), 1)])


def _uploaded(project: Project, upload: Upload) -> Treebank:
    with skipping_invalid(upload.skip_invalid):
        return read_version(uploaded_file(project, upload), encoding=upload.encoding)


def _result(project: Project, result: int, suffix: str) -> Treebank:
    return read_version(MemoryFile(f"Result {result}", result_file(project, result, suffix)))
