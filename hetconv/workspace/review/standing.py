"""Where a sentence stands: which version is exported, why, and what else people hold."""

from dataclasses import dataclass

from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree
from hetconv.workspace.audit.sample import RELEASED, SAMPLE
from hetconv.workspace.corpus.sentences import key_of
from hetconv.workspace.review.status import ADJUDICATION, CORRECTED, sql_list
from hetconv.workspace.review.verdicts import IS_PERSONAL, Basis, Claim, claim
from hetconv.workspace.review.versions import Version, read_revisions, verdict_version
from hetconv.workspace.store.blind import AWAITED
from hetconv.workspace.store.packing import pack_arcs, pack_tree, unpack_sentence, unpack_tree
from hetconv.workspace.store.project import Database, Project, single


@dataclass(frozen=True)
class Standing:
    #: The project's version, which is exported and trained on.
    exported: Version
    basis: Basis
    #: People's own versions, by name. Bulk accepts are not among them.
    versions: tuple[Version, ...]
    adjudication: Version | None

    @property
    def sides(self) -> list[list[Version]]:
        """The versions and the adjudication, grouped by what they say. The exported one comes first."""
        found: dict[Claim, list[Version]] = {version_claim(self.exported): []}
        for version in filter(None, (self.adjudication, *self.versions)):
            found.setdefault(version_claim(version), []).append(version)
        return [side for side in found.values() if side]

    @property
    def revisions(self) -> frozenset[int]:
        """Names all that a judge has before them."""
        return frozenset(version.revision for version in (self.adjudication, *self.versions) if version)


def version_claim(version: Version) -> Claim:
    tree = pack_tree(version.tree) if version.tree else None
    return claim(version.status, tree, pack_arcs(version.source, version.imported, version.tree))


def standing_of(project: Project, number: int) -> Standing:
    with project.reading() as db:
        return read_standing(db, key_of(db, number))


def read_standing(db: Database, key: int) -> Standing:
    personal = f"id IN (SELECT revision FROM versions v WHERE sentence = ? AND {IS_PERSONAL})"
    found = {version.annotator: version for version in read_revisions(db, personal, key)}
    adjudication = found.pop(ADJUDICATION, None)
    shared = single(db, "SELECT basis FROM standings WHERE sentence = ?", key)
    basis = Basis(shared or (Basis.ONE_PERSON if found else Basis.CONVERTED))
    return Standing(
        verdict_version(db, key), basis, tuple(found[name] for name in sorted(found)), adjudication
    )


def corrections(project: Project, *, in_turn: bool = False) -> list[tuple[DependencyTree, Tree]]:
    """What retraining learns from: the project's versions that a person accepted or edited.

    They come in the source's order, or `in_turn` as they were made. A sentence that is annotated twice
    comes only with its second decision, or the model would show the second person the first one's tree.
    The audit's sample comes only when the audit ends.
    """
    last = "SELECT max(revision) FROM twice JOIN versions USING (sentence) WHERE sentence = v.sentence"
    order = f"max(coalesce(({last}), v.revision), {RELEASED}), v.revision" if in_turn else "v.sentence"
    with project.reading() as db:
        rows = db.execute(
            f"""SELECT content, arcs, tree FROM verdicts v JOIN revisions r ON r.id = v.revision
            JOIN sentence_contents c ON c.sentence = v.sentence
            WHERE v.status IN {sql_list(CORRECTED)} AND v.sentence NOT IN ({AWAITED} UNION {SAMPLE})
            ORDER BY {order}"""
        )
        return [(unpack_sentence(content, arcs), unpack_tree(tree)) for content, arcs, tree in rows]
