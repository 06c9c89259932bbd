"""Stores trees that were corrected in another editor. Like a tab, a file may have missed later work."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from hetconv.errors import Problem
from hetconv.evaluate.word_sets import is_graph
from hetconv.formats.losses import CROSSING, EDGES
from hetconv.trees.crossing import has_crossing
from hetconv.trees.edits.carry_over import carry_attributes
from hetconv.trees.phrase import Tree, canonical
from hetconv.workspace.exchange.export_records import Export
from hetconv.workspace.exchange.returned_files import (
    Finding,
    Likeness,
    finding,
    is_written_as,
    likely_exports,
    likeness,
)
from hetconv.workspace.review.reviews import add_steps, keep_conflict, pack_state
from hetconv.workspace.review.standing import version_claim
from hetconv.workspace.review.status import ADJUDICATION, IMPORTED, Status
from hetconv.workspace.review.verdicts import IS_PERSONAL, IS_UNSETTLED, give_lead
from hetconv.workspace.review.versions import Version, current_version, read_revisions, verdict_version
from hetconv.workspace.store.packing import unpack_tree
from hetconv.workspace.store.project import Database, Project, single
from hetconv.workspace.wording import counted

_FLATTENED = (
    "the tree of sentence {} has crossing branches, which this format cannot hold; "
    "correct it in Review, or in Negra export, TIGER-XML or Alpino XML"
)


class FileTree(NamedTuple):
    """A tree with the key of its sentence, and where it was read."""

    key: int
    tree: Tree
    file: str
    line: int
    #: What the file's format has a place for.
    holds: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class VersionReport:
    imported: int
    #: Trees that were left out because they are as they were exported, or the annotator has accepted them.
    unchanged: int
    #: Trees that fit no sentence or would flatten its tree, each with its file, line and the reason.
    unmatched: tuple[Problem, ...]
    #: Trees that were left out because they are earlier ones, and may or may not be corrections.
    earlier: tuple[Problem, ...]
    #: Of the unchanged trees, those that the project has moved on from.
    outdated: int
    #: Of the imported trees, those that replace the annotator's own work, and those that others differ from.
    replaced: int
    unsettled: int
    #: Trees that were kept as stale saves, since the annotator has changed the sentence since the export.
    conflicts: int

    @property
    def remarks(self) -> list[str]:
        """What the annotator should know beyond the counts."""
        texts = {
            "Replaced the annotator's own version, which Undo in Review brings back: {}.": self.replaced,
            "Not the same as someone else's version, so to be settled on the Team page: {}.": self.unsettled,
            "Also changed in the browser since. Both are kept, to choose in Review: {}.": self.conflicts,
            "Unchanged since the export, so the project keeps its newer tree: {}.": self.outdated,
        }
        return [text.format(counted(count, "tree")) for text, count in texts.items() if count]


class _Step(NamedTuple):
    #: The annotator's revision, and the project's, when the step was worked out.
    own: int
    standing: int
    state: Mapping[str, Any]
    replaces: bool
    is_stale: bool
    #: Whether it was surely made from someone else's version, which is still the project's.
    leads: bool


def store_corrections(
    project: Project,
    trees: Sequence[FileTree],
    annotator: str,
    unmatched: Sequence[Problem],
    *,
    include_unchanged: bool,
    include_earlier: bool,
) -> VersionReport:
    steps, earlier, left = {}, [], Counter[Finding]()
    refused = list(unmatched)
    with project.reading() as db:
        likenesses = [likeness(db, each.key, each.tree, each.holds) for each in trees]
        exports = likely_exports(db, likenesses)
        export = exports[0] if exports else None
        for each, like in zip(trees, likenesses, strict=True):
            found = finding(like, exports)
            if found != Finding.UNCHANGED or include_unchanged:
                own = current_version(db, each.key, annotator)
                found = _for_annotator(db, found, like, own, export)
                insists = found == Finding.EARLIER and include_earlier
                wanted = found == Finding.CORRECTED or insists or include_unchanged
                if wanted and not _has_accepted(own, like):
                    if step := _step(db, each, like, own, exports):
                        steps[each.key] = step._replace(is_stale=False) if insists else step
                    else:
                        refused.append(Problem(each.file, each.line, _FLATTENED.format(own.number)))
                    continue
                if found == Finding.EARLIER:
                    reason = (
                        f"an earlier tree of sentence {own.number}: it was put back, or the file is that old"
                    )
                    earlier.append(Problem(each.file, each.line, reason))
            left[found] += 1
    with project.writing() as db:
        taken = _apply(db, annotator, steps)
        unsettled = {key for (key,) in db.execute(f"SELECT sentence FROM standings WHERE {IS_UNSETTLED}")}
    return VersionReport(
        imported=len(taken),
        unchanged=left.total() - len(earlier),
        unmatched=tuple(refused),
        earlier=tuple(earlier),
        outdated=left[Finding.OUTDATED],
        replaced=sum(step.replaces for step in taken.values()),
        unsettled=len(unsettled.intersection(taken)),
        conflicts=len(steps) - len(taken),
    )


def _has_accepted(own: Version, like: Likeness) -> bool:
    return own.status == Status.ACCEPTED and like.revisions[own.revision]


def _origin(db: Database, own: Version) -> int:
    """The revision that made the annotator's version, whatever was undone since. 0 if they have none."""
    query = f"SELECT origin FROM versions v WHERE sentence = ? AND annotator = ? AND {IS_PERSONAL}"
    return single(db, query, own.key, own.annotator) or 0


def _for_annotator(
    db: Database, found: Finding, like: Likeness, own: Version, export: Export | None
) -> Finding:
    """Allow for what the annotator has done since the export, such as importing this file."""
    if _has_accepted(own, like):
        return Finding.UNCHANGED
    if export is None or _origin(db, own) <= export.last_revision or like.revisions[own.revision]:
        return found
    if found == Finding.OUTDATED and own.action == IMPORTED:
        return Finding.EARLIER
    query = "SELECT id FROM revisions WHERE sentence = ? AND annotator = ? AND id > ? AND tree IS NOT NULL"
    since = db.execute(query, (own.key, own.annotator, export.last_revision))
    moved_on = found == Finding.CORRECTED and any(like.revisions[revision] for (revision,) in since)
    return Finding.EARLIER if moved_on else found


def _step(
    db: Database, read: FileTree, like: Likeness, own: Version, exports: Sequence[Export]
) -> _Step | None:
    """None if the file's tree would close a gap that its format could not show."""
    export = exports[0] if exports else None
    may_have_seen = [_held_version(db, like, each) for each in exports]
    held = may_have_seen[0] if exports else None
    origin, standing = _origin(db, own), verdict_version(db, own.key)
    # Without work of their own, the annotator goes on from the exported version, with its source and fixes.
    start = held if held and not origin else own
    before = held.tree if held else _converted_tree(db, own.key, export) or own.tree
    replaces = bool(origin) and not (own.tree and is_written_as(own.tree, read.tree, read.holds))
    tree = _merged(read, [known for known in (start.tree, before) if known])
    if tree is None:
        return None
    constraints = start.constraints
    if before and start.tree:
        constraints = constraints.for_words(start.tree.words(), before.words()).after_edit(before, tree)
    is_overridden = own.status in (Status.FLAGGED, Status.REJECTED) or (
        replaces and before is not None and not (own.tree and is_written_as(own.tree, before))
    )
    is_since = export is not None and origin > export.last_revision and own.action != IMPORTED
    leads = (
        held is not None
        and standing.annotator not in ("", own.annotator, ADJUDICATION)
        and all(each and version_claim(each) == version_claim(standing) for each in may_have_seen)
        and start.source == standing.source
    )
    state = pack_state(own, Status.ACCEPTED, tree, start.source_for(tree), constraints)
    return _Step(own.revision, standing.revision, state, replaces, is_since and is_overridden, leads)


def _merged(read: FileTree, known: Sequence[Tree]) -> Tree | None:
    """The file's tree, with what its format has no place for taken from the project's trees, best first."""
    if not known:
        return read.tree
    for each in known:
        if is_graph(each) and is_written_as(each, read.tree, read.holds):
            return each
    if CROSSING not in read.holds and any(map(has_crossing, known)):
        return None
    tree = _wrapped_like(read.tree, known[0])
    carried = carry_attributes(known[0], tree)
    if EDGES not in read.holds:
        return carried
    given = [node.attributes for node in tree.nodes()]

    def with_edges(node: Tree, children: tuple[Tree, ...]) -> Tree:
        has = given.pop()
        # Without the file's names, the tree is stored just as the same correction in Review would be.
        return replace(node, children=children).with_attributes(
            edge=has.edge, secondary=has.secondary, anchor=has.anchor, name=""
        )

    return canonical(carried.fold(with_edges))


def _held_version(db: Database, like: Likeness, export: Export) -> Version | None:
    revision = like.revision_in(export)
    return read_revisions(db, "id = ?", revision)[0] if revision else None


def _converted_tree(db: Database, key: int, export: Export | None) -> Tree | None:
    if export is None or export.held is None:
        return None
    packed = single(db, "SELECT tree FROM conversions WHERE run = ? AND sentence = ?", export.run, key)
    return unpack_tree(packed) if packed else None


def _apply(db: Database, annotator: str, steps: Mapping[int, _Step]) -> dict[int, _Step]:
    """Gives the steps that were taken. People may have saved while the steps were worked out."""
    taken, leading = {}, []
    for key, step in steps.items():
        own = single(db, "SELECT revision FROM versions WHERE sentence = ? AND annotator = ?", key, annotator)
        if step.is_stale or (own or 0) != step.own:
            keep_conflict(db, key, annotator, IMPORTED, step.state)
            continue
        taken[key] = step
        if (
            step.leads
            and single(db, "SELECT revision FROM verdicts WHERE sentence = ?", key) == step.standing
        ):
            leading.append(key)
    add_steps(db, annotator, IMPORTED, {key: step.state for key, step in taken.items()})
    give_lead(db, annotator, leading)
    return taken


def _wrapped_like(tree: Tree, model: Tree) -> Tree:
    """Editors add and drop the outer brackets, which is no correction."""
    phrases = (tree,) if tree.wrapper is None else tree.children
    if model.wrapper is not None:
        return Tree(model.wrapper, phrases)
    return phrases[0] if len(phrases) == 1 else tree
