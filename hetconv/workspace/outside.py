"""Phrase trees from other files, matched to the source: an annotator's corrections, and gold trees."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from hetconv.errors import FormatError, Problem
from hetconv.formats.brackets import format_tree
from hetconv.formats.source import Source
from hetconv.trees.phrase import Tree
from hetconv.trees.words import plain_spelling
from hetconv.workspace.packing import unpack_tree
from hetconv.workspace.project import Database, Project
from hetconv.workspace.reviews import add_steps, pack_state
from hetconv.workspace.sentences import imported
from hetconv.workspace.status import Status, annotator_name
from hetconv.workspace.treebanks import CheckedFile, Role, phrase_trees
from hetconv.workspace.versions import Version, current_version


@dataclass(frozen=True)
class VersionReport:
    imported: int
    #: Trees that were left out because the project already had them.
    unchanged: int
    #: Trees that fit no sentence, each with its file, line and the reason.
    unmatched: tuple[Problem, ...]


class _NoMatch(Exception):
    """The message says why."""


class _Matcher:
    """Finds each tree's sentence by its words. Where several fit, the ID decides, then the order."""

    def __init__(self, db: Database) -> None:
        self._by_words: defaultdict[str, list[tuple[int, int, str]]] = defaultdict(list)
        self._numbers: dict[str, int] = {}
        self._taken: set[int] = set()
        self._last = 0
        for key, number, sent_id, length, text in db.execute(
            "SELECT id, number, sent_id, length, text FROM sentences WHERE number IS NOT NULL ORDER BY number"
        ):
            name = plain_spelling(sent_id or str(number))
            self._by_words[f"{length} {plain_spelling(text)}"].append((number, key, name))
            self._numbers.setdefault(name, number)

    def key_for(self, tree: Tree, tree_id: str = "") -> int:
        words, name = tree.words(), plain_spelling(tree_id)
        alike = self._by_words.get(f"{len(words)} {plain_spelling(' '.join(words))}", [])
        if not alike and name in self._numbers:
            raise _NoMatch(
                f"the ID {tree_id} is that of sentence {self._numbers[name]}, but the words differ"
            )
        if not alike:
            raise _NoMatch(f"no source sentence has these words: {' '.join(words)[:80]}")
        named = [sentence for sentence in alike if sentence[2] == name]
        free = [(number, key) for number, key, _ in named or alike if key not in self._taken]
        if not free:
            raise _NoMatch(f"an earlier tree was already matched to sentence {(named or alike)[0][0]}")
        self._last, key = next((place for place in free if place[0] > self._last), free[0])
        self._taken.add(key)
        return key


def import_version(
    project: Project,
    sources: Sequence[Source],
    annotator: str,
    *,
    include_unchanged: bool = False,
    encoding: str | None = None,
) -> VersionReport:
    """Store trees as the annotator's accepted versions, each as a step that they can undo.

    A tree that is just as hetconv exported it shows no sign that anyone read it. It is left out, and so
    not trained on, unless `include_unchanged`. A file with a problem raises FormatError and changes nothing.
    """
    annotator = annotator_name(annotator)
    files = [CheckedFile(source, encoding, phrases=True) for source in sources]
    entries = [(entry.member or file.file.name, entry) for file in files for entry in file.entries()]
    if problems := [problem for file in files for problem in file.problems]:
        raise FormatError(problems)
    unmatched, states = [], {}
    with project.reading() as db:
        matcher = _Matcher(db)
        for name, entry in entries:
            assert isinstance(entry.content, Tree)
            try:
                base = current_version(db, matcher.key_for(entry.content, entry.id), annotator)
            except _NoMatch as reason:
                unmatched.append(Problem(name, entry.line, str(reason)))
                continue
            tree = _with_words(entry.content, base.imported.words)
            tree = _wrapped_like(tree, base.tree) if base.tree else tree
            if _is_news(db, base, tree, include_unchanged):
                states[base.key] = pack_state(
                    base, Status.ACCEPTED, tree, constraints=base.constraints.met_by(tree)
                )
    with project.writing() as db:
        add_steps(db, annotator, "Imported from another editor", states)
    return VersionReport(len(states), len(entries) - len(states) - len(unmatched), tuple(unmatched))


def gold_trees(project: Project) -> dict[int, Tree]:
    """The gold trees that match a source sentence, by its number and with its spelling."""
    trees, found = phrase_trees(project, Role.GOLD), {}
    with project.reading() as db:
        matcher = _Matcher(db)
        numbers = dict(db.execute("SELECT id, number FROM sentences"))
        for tree in trees:
            try:
                key = matcher.key_for(tree)
            except _NoMatch:
                continue
            found[numbers[key]] = _with_words(tree, imported(db, key).words)
    return found


def _is_news(db: Database, base: Version, tree: Tree, include_unchanged: bool) -> bool:
    # As text, since brackets cannot tell the tag "(" from -LRB-.
    text = format_tree(tree)
    if base.tree and text == format_tree(base.tree):
        return include_unchanged and base.status != Status.ACCEPTED
    if include_unchanged:
        return True
    # The file may have been exported before a retraining, or before later work in the browser.
    earlier = db.execute(
        "SELECT tree FROM conversions WHERE run IN (SELECT id FROM runs) AND sentence = :key "
        "UNION SELECT tree FROM revisions WHERE sentence = :key AND tree IS NOT NULL",
        {"key": base.key},
    )
    return all(text != format_tree(unpack_tree(packed)) for (packed,) in earlier)


def _wrapped_like(tree: Tree, model: Tree) -> Tree:
    """Editors add and drop the outer brackets, which is no correction."""
    phrases = (tree,) if tree.wrapper is None else tree.children
    if model.wrapper is not None:
        return Tree(model.wrapper, phrases)
    return phrases[0] if len(phrases) == 1 else tree


def _with_words(tree: Tree, words: Sequence[str]) -> Tree:
    """The tree with the source's own spelling of quotation marks, brackets and spaces."""
    remaining, done = list(words), list[Tree]()
    for node in reversed(list(tree.nodes())):
        word = remaining.pop() if node.is_word else node.word
        done.append(Tree(node.label, tuple([done.pop() for _ in node.children]), word))
    return done[0]
