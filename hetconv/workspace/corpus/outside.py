"""Phrase trees from other files, matched to the source: an annotator's corrections, and gold trees."""

from collections import defaultdict
from collections.abc import Sequence

from hetconv.errors import FormatError, Problem
from hetconv.formats.files.source import Source
from hetconv.trees.edits.whole_tree import with_words
from hetconv.trees.phrase import Tree
from hetconv.trees.words import plain_spelling
from hetconv.workspace.corpus.sentences import imported
from hetconv.workspace.corpus.treebanks import CheckedFile, Role, phrase_trees
from hetconv.workspace.exchange.corrected_trees import FileTree, VersionReport, store_corrections
from hetconv.workspace.review.status import annotator_name
from hetconv.workspace.store.project import Database, Project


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
    include_earlier: bool = False,
    encoding: str | None = None,
) -> VersionReport:
    """Store trees as the annotator's accepted versions, each as a step that they can undo.

    A tree that is just as hetconv exported it shows no sign that anyone read it. It is left out, and so
    not trained on, unless `include_unchanged`. One that may just be from an earlier export is listed and
    left out, unless `include_earlier`. A file with a problem raises FormatError and changes nothing.
    """
    annotator = annotator_name(annotator)
    files = [CheckedFile(source, encoding, phrases=True) for source in sources]
    entries = [(entry.member or file.file.name, entry) for file in files for entry in file.entries()]
    if problems := [problem for file in files for problem in file.problems]:
        raise FormatError(problems)
    unmatched, trees = [], []
    with project.reading() as db:
        matcher = _Matcher(db)
        for name, entry in entries:
            assert isinstance(entry.content, Tree)
            try:
                key = matcher.key_for(entry.content, entry.id)
            except _NoMatch as reason:
                unmatched.append(Problem(name, entry.line, str(reason)))
                continue
            trees.append(FileTree(key, with_words(entry.content, imported(db, key).words), name, entry.line))
    return store_corrections(
        project,
        trees,
        annotator,
        unmatched,
        include_unchanged=include_unchanged,
        include_earlier=include_earlier,
    )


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
            found[numbers[key]] = with_words(tree, imported(db, key).words)
    return found
