"""Phrase trees from other files, matched to the source: an annotator's corrections, and gold trees."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from hetconv.errors import FormatError, Problem
from hetconv.formats.files.source import Source
from hetconv.formats.registry import FORMATS
from hetconv.trees.edits.whole_tree import spelt_like
from hetconv.trees.phrase import Tree
from hetconv.trees.retokenising import align, without_marks
from hetconv.trees.words import plain_spelling
from hetconv.workspace.corpus.sentences import imported
from hetconv.workspace.corpus.treebanks import CheckedFile, Role, phrase_trees
from hetconv.workspace.exchange.corrected_trees import FileTree, VersionReport, store_corrections
from hetconv.workspace.review.status import annotator_name
from hetconv.workspace.store.project import Database, Project


class _NoMatch(Exception):
    """The message says why."""


class _Sentence(NamedTuple):
    number: int
    key: int
    name: str
    #: Their number, and their plain spelling.
    words: str


class _Matcher:
    """Finds each tree's sentence by its words, or else its letters. Then the ID decides, then the order."""

    def __init__(self, db: Database) -> None:
        self._db = db
        self._by_letters: defaultdict[str, list[_Sentence]] = defaultdict(list)
        self._by_name: dict[str, _Sentence] = {}
        self._taken: set[int] = set()
        self._last = 0
        for key, number, sent_id, length, text in db.execute(
            "SELECT id, number, sent_id, length, text FROM sentences WHERE number IS NOT NULL ORDER BY number"
        ):
            sentence = _Sentence(
                number, key, plain_spelling(sent_id or str(number)), f"{length} {plain_spelling(text)}"
            )
            self._by_letters[without_marks(text)].append(sentence)
            self._by_name.setdefault(sentence.name, sentence)

    def key_for(self, tree: Tree, tree_id: str = "") -> int:
        words, name = tree.words(), plain_spelling(tree_id)
        text, by_name = " ".join(words), self._by_name.get(name)
        # A joined multiword token may have other letters than its words.
        found = self._by_letters.get(without_marks(text), [by_name] if by_name else [])
        alike = [sentence for sentence in found if sentence.words == f"{len(words)} {plain_spelling(text)}"]
        if not alike or (by_name in found and by_name not in alike):
            alike += [
                one
                for one in found
                if one not in alike and align(imported(self._db, one.key), words) is not None
            ]
        if not alike and by_name:
            raise _NoMatch(f"the ID {tree_id} is that of sentence {by_name.number}, but the words differ")
        if not alike:
            raise _NoMatch(f"no source sentence has these words: {text[:80]}")
        named = [sentence for sentence in alike if sentence.name == name]
        free = [(number, key) for number, key, *_ in named or alike if key not in self._taken]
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
            tree = spelt_like(entry.content, imported(db, key).words)
            holds = next(
                (one.holds for one in FORMATS if entry.dialect and one.name == entry.dialect.format), ()
            )
            trees.append(FileTree(key, tree, name, entry.line, holds))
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
            words = imported(db, key).words
            found[numbers[key]] = tree if tree.words() == words else spelt_like(tree, words)
    return found
