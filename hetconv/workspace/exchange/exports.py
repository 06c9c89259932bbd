"""Writes a project's trees and its source, in source order. Pass open files: StringIO for a download."""

import io
import zipfile
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import lru_cache
from typing import IO

from hetconv.errors import HetconvError
from hetconv.formats.conll.columns import CONLLU, CONLLU_PLUS
from hetconv.formats.files.source import extension
from hetconv.formats.files.table import TableWriter
from hetconv.formats.format import DEPENDENCIES, PHRASES, SAME, WriteOptions, Writer
from hetconv.formats.registry import output_format, usual_extension
from hetconv.formats.write import encoded, following, tree_writer
from hetconv.trees.codec import has_attributes
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree
from hetconv.workspace.corpus.treebanks import (
    Role,
    StoredFile,
    file_content,
    list_files,
)
from hetconv.workspace.exchange.export_records import record_export, snapshot
from hetconv.workspace.exchange.originals import document_names, model_of
from hetconv.workspace.project_kind import kind_of, require_dependencies
from hetconv.workspace.review.chances import chances, has_chances
from hetconv.workspace.review.status import BULK_FIX, Status
from hetconv.workspace.review.verdicts import count_unsettled
from hetconv.workspace.rules.violations import OWN_REVISION, violation_test
from hetconv.workspace.store.packing import unpack_sentence, unpack_tree, with_arcs
from hetconv.workspace.store.project import Database, Project, single
from hetconv.workspace.tuning.applied import check_share, read_tuning

_SOURCE_COLUMNS = "(SELECT content FROM sentence_contents WHERE sentence = s.id) AS content, r.arcs"
#: If a format holds all of so many trees, a page does not wait for the rest to be unpacked.
_TRIED_FOR_LOSSES = 300
TABLE_COLUMNS = ("number", "sent_id", "status", "annotator", "doubt", "agreement", "note")


@dataclass(frozen=True, kw_only=True)
class ExportOptions(WriteOptions):
    #: Only trees with one of these. Empty for all, so that the trees line up with the source.
    statuses: tuple[Status, ...] = ()
    #: Of the trees that no person has looked at, keep this share: the likeliest to be finished if the
    #: run finishes its trees, and else those that agree best with the source.
    #: None for the project's share, which is 100 until it is tuned.
    keep_percent: float | None = None
    #: Of those trees, keep only the ones whose agreement is at least this.
    min_agreement: float = 0
    #: This annotator's versions instead of the project's.
    annotator: str = ""
    #: Only the trees that break, or keep, the project's rules: one of `violations.choices`.
    violations: str = ""

    def __post_init__(self) -> None:
        if self.keep_percent is not None:
            check_share(self.keep_percent)


@dataclass(frozen=True)
class ExportReport:
    #: How many trees were written with each status.
    statuses: Counter[Status]
    pruned: int
    #: Sentences that were left out because they are not converted yet.
    without_tree: int
    #: The project's sentences that are disputed, or whose adjudication is outdated. 0 for one annotator.
    unsettled: int = 0
    #: A warning of what the format has no place for, or "".
    losses: str = ""
    #: Trees that the filter on rules left out.
    left_by_rules: int = 0
    #: The status of each tree that was written, by its sentence's number.
    sentences: dict[int, Status] = field(default_factory=dict)

    @property
    def written(self) -> int:
        return self.statuses.total()


def export_trees(
    project: Project,
    output: IO[str] | None,
    options: ExportOptions | None = None,
    table: IO[str] | None = None,
) -> ExportReport:
    """Write the trees, a table with a row for each of those trees, or both. With neither, only count."""
    options = options or ExportOptions()
    trees = tree_writer(PHRASES, output or io.StringIO(), options)
    trees.output.write(trees.header())
    report = _export(project, options, trees, table, (lambda _: trees) if output else None)
    trees.output.write(trees.footer())
    return report


def export_documents(
    project: Project, output: IO[bytes], options: ExportOptions, table: IO[str] | None = None
) -> ExportReport:
    """Like `export_trees`, as a zip archive with a file for each document of the source."""
    names, suffix = document_names(project), tree_extension(project, options)
    counter = tree_writer(PHRASES, io.StringIO(), options)
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive, ExitStack() as document:

        @lru_cache(maxsize=1)
        def start(name: str) -> Writer[Tree]:
            document.close()
            member = document.enter_context(archive.open(name + suffix, "w", force_zip64=True))
            trees = tree_writer(PHRASES, document.enter_context(encoded(member, options.encoding)), options)
            trees.losses = counter.losses
            trees.output.write(trees.header())
            document.callback(lambda: trees.output.write(trees.footer()))
            return trees

        return _export(project, options, counter, table, lambda number: start(names[number - 1]))


def check_encoding(project: Project, options: ExportOptions) -> None:
    """Raises HetconvError if some tree cannot be written in the options' encoding. No export is recorded."""
    with encoded(io.BytesIO(), options.encoding) as output:
        trees = tree_writer(PHRASES, output, options)
        _export(project, options, trees, None, lambda _: trees, is_recorded=False)


def like_target(project: Project, options: ExportOptions) -> ExportOptions:
    """The options with the target's dialect, and its format and layout if they name it or its extension."""
    model = model_of(project, Role.TARGET)
    return following(options, *model, always=True) if model else options


def tree_extension(project: Project, options: WriteOptions) -> str:
    model = model_of(project, Role.TARGET) if options.format == SAME else None
    own = extension(model[0].member or model[1]) if model else ""
    return own or usual_extension(output_format(PHRASES, options))


def _export(
    project: Project,
    options: ExportOptions,
    counter: Writer[Tree],
    table: IO[str] | None,
    writer_for: Callable[[int], Writer[Tree]] | None,
    is_recorded: bool = True,
) -> ExportReport:
    """`writer_for` takes a sentence's number. Without it, `counter` only counts what would be lost."""
    mended = chances(project).mended if table and has_chances(project) else None
    writer = TableWriter(table, (*TABLE_COLUMNS, *["p_finished"] * bool(mended))) if table else None
    written, without_tree, left_by_rules = dict[int, Status](), 0, 0
    unmeasured = "" if kind_of(project).has_dependencies else "agreement"
    with project.reading() as db:
        pruned = _pruned(db, options)
        unsettled = 0 if options.annotator else count_unsettled(db)
        passes = violation_test(project, db, options.violations) if options.violations else None
        held = []
        columns = f"""number, sent_id, r.id, r.author, doubt, agreement, p_finished, r.note,
            coalesce(r.tree, c.tree) AS tree, s.id AS key, {OWN_REVISION} AS own"""
        for row in db.execute(_query(columns, options.annotator), {"annotator": options.annotator}):
            status = Status(row["status"])
            if row["id"]:
                held.append(row["id"])
            if row["number"] in pruned or (options.statuses and status not in options.statuses):
                continue
            if row["tree"] is None:
                without_tree += 1
                continue
            if passes and not passes(row["key"], row["own"]):
                left_by_rules += 1
                continue
            written[row["number"]] = status
            name = row["sent_id"] or str(row["number"])
            if writer_for:
                writer_for(row["number"]).write(unpack_tree(row["tree"]), name)
            elif has_attributes(row["tree"]) and (counter.losses or len(written) <= _TRIED_FOR_LOSSES):
                counter.fit(unpack_tree(row["tree"]))
            if writer:
                scores = (
                    None if row[score] is None or score == unmeasured else round(row[score], 6)
                    for score in ("doubt", "agreement")
                )
                cells = [row["number"], name, status, row["author"], *scores, row["note"]]
                if mended:
                    cells.append(None if row["p_finished"] is None else round(mended(row["p_finished"]), 6))
                writer.write_row(cells)
        record = snapshot(db, held) if writer_for and is_recorded and written else None
    if record:
        record_export(project, record)
    statuses, losses = Counter(written.values()), counter.warning()
    return ExportReport(statuses, len(pruned), without_tree, unsettled, losses, left_by_rules, written)


def training_trees(project: Project, keep_percent: float = 100) -> list[Tree]:
    """The project's version of each converted sentence, unless it is rejected or pruned."""
    with project.reading() as db:
        pruned = _pruned(db, ExportOptions(keep_percent=keep_percent))
        return [
            unpack_tree(row["tree"])
            for row in db.execute(_query("number, coalesce(r.tree, c.tree) AS tree", ""))
            if row["tree"] and row["status"] != Status.REJECTED and row["number"] not in pruned
        ]


def source_file_name(project: Project) -> str:
    """A name for what `export_source` writes."""
    files = _source_files(project)
    return files[0].name if len(files) == 1 else f"{project.name}-source.zip"


def export_source(project: Project, output: IO[bytes]) -> None:
    """The imported source, byte for byte. Several files come as a zip archive: their encodings may differ."""
    files = _source_files(project)
    if len(files) == 1:
        output.write(file_content(project, files[0]))
        return
    has_twins = len({file.name.casefold() for file in files}) < len(files)
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, file in enumerate(files, 1):
            archive.writestr(f"{number}-{file.name}" if has_twins else file.name, file_content(project, file))


def export_corrected_source(project: Project, output: IO[str], annotator: str = "") -> int:
    """The source as CoNLL-U, with the trees' words. Returns how many sentences have corrected arcs."""
    require_dependencies(project)
    corrected, options = 0, corrected_source_options(project)
    with project.reading() as db, tree_writer(DEPENDENCIES, output, options) as writer:
        columns = f"{_SOURCE_COLUMNS}, coalesce(r.tree, c.tree) AS tree"
        for row in db.execute(_query(columns, annotator), {"annotator": annotator}):
            tree = unpack_tree(row["tree"]) if row["tree"] else None
            writer.write(with_arcs(unpack_sentence(row["content"]), row["arcs"], tree))
            corrected += row["arcs"] is not None
    return corrected


def corrected_source_options(project: Project) -> WriteOptions:
    """A source in CoNLL-U stays as it was, with its own columns if it has some. Any other is made valid."""
    model = model_of(project, Role.SOURCE)
    dialect = model[0].dialect if model else None
    is_kept = dialect and dialect.format in (CONLLU.name, CONLLU_PLUS.name)
    return WriteOptions(format=SAME, dialect=dialect) if is_kept else WriteOptions()


def corrected_source(project: Project) -> list[DependencyTree]:
    """With the words as they were imported."""
    with project.reading() as db:
        return [
            unpack_sentence(row["content"], row["arcs"]) for row in db.execute(_query(_SOURCE_COLUMNS, ""))
        ]


def _source_files(project: Project) -> list[StoredFile]:
    if files := list_files(project, Role.SOURCE):
        return files
    raise HetconvError("The project has no source yet.")


def _query(columns: str, annotator: str) -> str:
    owner = f"""coalesce((SELECT annotator FROM versions
        WHERE sentence = s.id AND annotator = :annotator AND status != 'unreviewed'), '{BULK_FIX}')"""
    versions = f"versions v ON v.annotator = {owner} AND" if annotator else "verdicts v ON"
    return f"""SELECT {columns}, coalesce(v.status, 'unreviewed') AS status FROM sentences s
        LEFT JOIN {versions} v.sentence = s.id AND v.status != 'unreviewed'
        LEFT JOIN revisions r ON r.id = v.revision
        LEFT JOIN conversions c ON c.run = (SELECT run FROM project) AND c.sentence = s.id
        WHERE s.number IS NOT NULL ORDER BY s.number"""


def _pruned(db: Database, options: ExportOptions) -> set[int]:
    """The numbers of the sentences that pruning drops."""
    keep_percent = options.keep_percent or read_tuning(db).keep_percent
    if keep_percent == 100 and not options.min_agreement:
        return set()
    import numpy as np

    from hetconv.convert.selection import prune

    unseen = {Status.UNREVIEWED, Status.UNSEEN, Status.FIXED}.intersection(options.statuses or Status)
    query = _query("number, agreement, doubt, p_finished, r.annotator", options.annotator)
    found = db.execute(query, {"annotator": options.annotator})
    rows = [row for row in found if row["status"] in unseen and row["doubt"] is not None]
    # A tree that was reviewed before it was fixed in bulk holds a person's work.
    rows = [row for row in rows if row["status"] != Status.FIXED or row["annotator"] == BULK_FIX]
    agreements, doubts, own = (
        np.array([row[score] for row in rows], np.float64) for score in ("agreement", "doubt", "p_finished")
    )
    finishes = single(db, "SELECT json_extract(settings, '$.finish') FROM project JOIN runs ON id = run")
    kept = prune(agreements, doubts, keep_percent, options.min_agreement, own if finishes else None)
    return {row["number"] for row, is_kept in zip(rows, kept, strict=True) if not is_kept}
