"""Unreviewed trees that a new model has changed as someone corrected another, to confirm together."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from hetconv.errors import HetconvError
from hetconv.trees.edits.draft import Draft, Node
from hetconv.trees.labels import parse_label
from hetconv.trees.phrase import Tree
from hetconv.workspace.review.fixes import record_fix
from hetconv.workspace.review.queue import NEED
from hetconv.workspace.review.status import BULK_FIX, CORRECTED, Status, annotator_name, sql_list
from hetconv.workspace.store.blind import AWAITED
from hetconv.workspace.store.packing import unpack_tree
from hetconv.workspace.store.project import Database, Project, single
from hetconv.workspace.wording import quoted

#: Of a large source, the most doubtful of the changed trees are compared.
_MOST_TREES = 5000
_DAUGHTERS_NAMED = 3
_WORDS_QUOTED = 12
_UNTOUCHED = "NOT EXISTS (SELECT 1 FROM verdicts WHERE sentence = c.sentence)"
_CORRECTED = f"""
    SELECT v.sentence, c.tree, r.tree FROM verdicts v JOIN revisions r ON r.id = v.revision
        JOIN conversions c ON c.run = ? AND c.sentence = v.sentence
    WHERE v.status IN {sql_list(CORRECTED)} AND r.tree != c.tree AND v.sentence NOT IN ({AWAITED})
    ORDER BY v.revision"""
_CHANGED = f"""
    SELECT c.sentence, old.tree, c.tree FROM conversions c
        JOIN conversions old ON old.run = ? AND old.sentence = c.sentence
    WHERE c.run = ? AND c.tree != old.tree AND {_UNTOUCHED} ORDER BY {NEED} DESC LIMIT {_MOST_TREES}"""
_OFFERED = f"""
    FROM like_changes o JOIN project p ON p.run = o.run
        JOIN conversions c ON c.run = o.run AND c.sentence = o.sentence JOIN sentences s ON s.id = o.sentence
    WHERE s.number IS NOT NULL AND {_UNTOUCHED}"""


class LikeChange(NamedTuple):
    """A row of `like_changes`. `example` is the key of the sentence that was corrected in this way."""

    change: str
    sentence: int
    words: str
    example: int


class Changed(NamedTuple):
    number: int
    text: str
    #: Those of the phrase that changed.
    words: str


@dataclass(frozen=True)
class Offer:
    run: int
    change: str
    #: The number of the corrected sentence, or None if that has left the source.
    example: int | None
    trees: tuple[Changed, ...]


def changes_between(before: Tree, after: Tree) -> dict[str, str]:
    """Each change of a phrase or an edge label, in terms that fit other sentences too, with its words."""
    words = after.words()
    if before.words() != words:
        return {}
    old, new = _phrases(before), _phrases(after)
    gone, come = _only_in(old, new), _only_in(new, old)
    found = []
    for node in come:
        if twin := next((one for one in gone if one.words() == node.words()), None):
            gone.remove(twin)
            found.append((f"Relabel {_label(twin)} as {_label(node)}{_place(node)}", node))
        else:
            found.append((f"Add {_label(node)} over {_daughters(node)}{_place(node)}", node))
    found += [(f"Remove {_label(node)} over {_daughters(node)}{_place(node)}", node) for node in gone]
    found += _edge_changes(before, after)
    return {change: quoted(words, node.words(), _WORDS_QUOTED) for change, node in found}


def _edge_changes(before: Tree, after: Tree) -> Iterator[tuple[str, Node]]:
    """Of the nodes that are in the same kind of phrase as they were."""

    def labelled(tree: Tree) -> dict[object, Node]:
        nodes = (node for node in Draft(tree).nodes if node.attributes.edge and node.start < node.end)
        return {(*node.words(), _category(node), _place(node)): node for node in nodes}

    old = labelled(before)
    for key, node in labelled(after).items():
        if (was := old.get(key, node).attributes.edge) != (now := node.attributes.edge):
            yield f"Relabel the edge {was} of {_category(node)} as {now}{_place(node)}", node


def find_like_changes(project: Project, earlier: int, run: int) -> list[LikeChange]:
    """What `run` and some correction have both done to the trees of the `earlier` run."""
    with project.reading() as db:
        corrected = db.execute(_CORRECTED, (earlier,)).fetchall()
        changed = db.execute(_CHANGED, (earlier, run)).fetchall()
    examples = {
        change: key for key, *trees in corrected for change in changes_between(*map(unpack_tree, trees))
    }
    return [
        LikeChange(change, key, words, examples[change])
        for key, *trees in changed
        for change, words in changes_between(*map(unpack_tree, trees)).items()
        if change in examples
    ]


def store_like_changes(db: Database, run: int, found: Iterable[LikeChange]) -> None:
    db.execute("DELETE FROM like_changes")
    db.executemany("INSERT INTO like_changes VALUES (?, ?, ?, ?, ?)", ((run, *one) for one in found))


def count_offered(project: Project) -> int:
    """Sentences, in all offers together."""
    with project.reading() as db:
        return int(single(db, f"SELECT count(DISTINCT o.sentence) {_OFFERED}"))


def list_offers(project: Project) -> list[Offer]:
    """The largest first."""
    example = "(SELECT number FROM sentences WHERE id = o.example)"
    groups: dict[tuple[int, str, int | None], list[Changed]] = {}
    with project.reading() as db:
        query = f"SELECT o.run, o.change, {example}, s.number, s.text, o.words {_OFFERED} ORDER BY s.number"
        for run, change, number, *tree in db.execute(query):
            groups.setdefault((run, change, number), []).append(Changed(*tree))
    offers = (Offer(*group, tuple(trees)) for group, trees in groups.items())
    return sorted(offers, key=lambda offer: (-len(offer.trees), offer.change))


def confirm(project: Project, offer: Offer, numbers: Iterable[int], annotator: str) -> tuple[int, int]:
    """Keep these of the offer's trees as a bulk fix, but for any worked on since. Gives it and its size."""
    name, wanted = annotator_name(annotator), set(numbers)
    with project.writing() as db:
        if single(db, "SELECT run FROM project") != offer.run:
            raise HetconvError("The model has changed since these trees were listed. Look at them once more.")
        query = f"SELECT s.id, s.number, c.labels, c.tree {_OFFERED} AND o.change = ?"
        states = {
            key: {"status": Status.FIXED, "labels": labels, "tree": tree}
            for key, number, labels, tree in db.execute(query, (offer.change,))
            if number in wanted
        }
        if not states:
            raise HetconvError("These trees have been confirmed or worked on already.")
        why = f"as in sentence {offer.example}" if offer.example else "as in a correction"
        return record_fix(db, name, offer.change, why, {BULK_FIX: states}), len(states)


def _phrases(tree: Tree) -> list[Node]:
    draft = Draft(tree)
    return [
        node for node in draft.nodes if node.children and node.start < node.end and node is not draft.wrapper
    ]


def _only_in(nodes: list[Node], others: list[Node]) -> list[Node]:
    left, found = Counter((*node.words(), _label(node)) for node in others), []
    for node in nodes:
        left[key := (*node.words(), _label(node))] -= 1
        if left[key] < 0:
            found.append(node)
    return found


def _label(node: Node) -> str:
    return parse_label(node.label).without_indices


def _category(node: Node) -> str:
    return parse_label(node.label).category if node.children else node.label


def _place(node: Node) -> str:
    return f" in {_category(node.parent)}" if node.parent and node.parent.label else ""


def _daughters(node: Node) -> str:
    names = [_category(child) for child in node.children if child.start < child.end]
    return " ".join(names if len(names) <= _DAUGHTERS_NAMED else (names[0], "…", names[-1]))
