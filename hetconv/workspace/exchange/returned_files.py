"""Works out which export a file came from, and so which of its trees were changed.

The file is taken to come from the export that it is most like, or from one that is nearly as like it.
A tree that none of them held is a correction, and one that they disagree about is in doubt.
"""

from collections import Counter
from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from hetconv.evaluate.word_sets import is_graph
from hetconv.formats.brackets.writer import format_tree
from hetconv.formats.losses import CROSSING, EDGES, SECONDARY
from hetconv.trees.crossing import without_crossing, word_sets
from hetconv.trees.phrase import Tree
from hetconv.trees.words import plain_spelling
from hetconv.workspace.exchange.export_records import Export, recorded_exports, unrecorded_exports
from hetconv.workspace.store.packing import unpack_tree
from hetconv.workspace.store.project import Database, single

#: So many trees may be put back to what another export held, without the file being taken for that one.
_COINCIDENCES = 3
_EVERYTHING = (CROSSING, EDGES, SECONDARY)


class Finding(Enum):
    #: As it was exported, and as it would be now.
    UNCHANGED = auto()
    #: As it was exported, but the project's tree has changed since.
    OUTDATED = auto()
    #: An earlier tree of the sentence. Someone may have put it back, or the file may be that old.
    EARLIER = auto()
    CORRECTED = auto()


@dataclass(frozen=True, slots=True)
class Likeness:
    """Which of a sentence's stored trees a file's tree is equal to."""

    runs: frozenset[int]
    #: For each revision that has a tree, whether it is equal.
    revisions: dict[int, bool]
    is_current: bool

    def revision_in(self, export: Export) -> int | None:
        """The revision that the export is known to have held."""
        return None if export.held is None else next(filter(export.may_hold, self.revisions), None)

    def fits(self, export: Export) -> bool:
        if revision := self.revision_in(export):
            return self.revisions[revision]
        equal = (revision for revision, is_equal in self.revisions.items() if is_equal)
        return export.run in self.runs or any(map(export.may_hold, equal))


def likeness(db: Database, key: int, tree: Tree, holds: Collection[str]) -> Likeness:
    query = "SELECT run, tree FROM conversions WHERE run IN (SELECT id FROM runs) AND sentence = ?"
    runs = dict(db.execute(query, (key,)))
    revisions = dict(
        db.execute("SELECT id, tree FROM revisions WHERE sentence = ? AND tree IS NOT NULL", (key,))
    )
    equal = {
        each
        for each in {*runs.values(), *revisions.values()}
        if is_written_as(unpack_tree(each), tree, holds)
    }
    verdict = single(db, "SELECT revision FROM verdicts WHERE sentence = ?", key)
    current = revisions[verdict] if verdict else runs.get(single(db, "SELECT run FROM project"))
    return Likeness(
        frozenset(run for run, packed in runs.items() if packed in equal),
        {revision: packed in equal for revision, packed in revisions.items()},
        current in equal,
    )


def is_written_as(stored: Tree, read: Tree, holds: Collection[str] = _EVERYTHING) -> bool:
    """Only what the file's format `holds` counts, and lemmas only where the file has them."""
    if CROSSING in holds and (is_graph(stored) or is_graph(read)):
        is_alike = _edges(stored, EDGES in holds) == _edges(read, EDGES in holds)
    else:
        is_alike = _phrases_text(without_crossing(stored)) == _phrases_text(read)
    pairs = zip(stored.leaves(), read.leaves(), strict=True)
    lemmas = ((one.attributes.lemma, other.attributes.lemma) for one, other in pairs)
    return is_alike and all(not new or plain_spelling(new) == plain_spelling(old) for old, new in lemmas)


def _edges(tree: Tree, labelled: bool) -> Counter[Hashable]:
    """Each is its two nodes, and with `labelled` its label. Only then do secondary edges count."""
    nodes = list(tree.nodes())
    names = {
        id(node): (plain_spelling(node.label), plain_spelling(node.word or ""), words)
        for node, words in zip(nodes, word_sets(tree), strict=True)
        if node.wrapper is None
    }
    parents = {id(child): names.get(id(node)) for node in nodes for child in node.children}
    anchored = {node.attributes.anchor: names.get(id(node)) for node in nodes if node.attributes.anchor}
    found = Counter[Hashable]()
    for node in nodes:
        if name := names.get(id(node)):
            found[name, parents.get(id(node)), node.attributes.edge * labelled] += 1
            for label, parent in node.attributes.secondary * labelled:
                found[name, anchored.get(parent), SECONDARY, label] += 1
    return found


def _phrases_text(tree: Tree) -> list[str]:
    """As text, which cannot tell the tag "(" from -LRB-, and without the wrapper, which editors change."""
    return [format_tree(phrase) for phrase in ((tree,) if tree.wrapper is None else tree.children)]


def likely_exports(db: Database, trees: Sequence[Likeness]) -> list[Export]:
    """The exports that a file of these trees may have come from, the likeliest first."""

    def with_changes(exports: list[Export]) -> list[tuple[Export, int]]:
        return [(export, sum(not tree.fits(export) for tree in trees)) for export in exports]

    found = with_changes(recorded_exports(db))
    # A record is seldom missing, so that must explain the file clearly better.
    bar = min((changes - _COINCIDENCES for _, changes in found), default=len(trees) + 1)
    found = [each for each in with_changes(unrecorded_exports(db)) if each[1] < bar] + found
    fewest = min((changes for _, changes in found), default=0)
    likely = [(export, changes) for export, changes in found if changes <= fewest + _COINCIDENCES]
    if likely and likely[-1][1] and likely[-1][0].held is not None:
        # Nobody imports a file for no correction: it is rather the later export, with trees put back.
        likely = [(export, changes) for export, changes in likely if changes]
    latest_first = likely[::-1]
    return [export for export, _ in sorted(latest_first, key=lambda pair: pair[1])]


def finding(tree: Likeness, exports: Sequence[Export]) -> Finding:
    fits = [tree.fits(export) for export in exports]
    if not any(fits):
        return Finding.CORRECTED
    if tree.is_current:
        return Finding.UNCHANGED
    is_certain = exports[0].held is not None or not tree.revisions
    return Finding.OUTDATED if all(fits) and is_certain else Finding.EARLIER
