"""Puts sentences into the source. One that the project has had before gets its key, and so its reviews."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from hetconv.trees.dependency import DependencyTree, Sentence
from hetconv.workspace.corpus.sentences import last_number
from hetconv.workspace.review.verdicts import choose_all_verdicts
from hetconv.workspace.store.packing import (
    fingerprint,
    pack_sentence,
    unpack_sentence,
    unpack_tree,
    with_arcs,
)
from hetconv.workspace.store.project import Database, single


class NewSentence(NamedTuple):
    fingerprint: bytes
    sent_id: str
    length: int
    text: str
    content: bytes

    @staticmethod
    def of(sentence: Sentence) -> NewSentence:
        assert isinstance(sentence, DependencyTree)
        text = " ".join(sentence.words)
        return NewSentence(
            fingerprint(sentence), sentence.sent_id, len(sentence), text, pack_sentence(sentence)
        )


@dataclass(frozen=True)
class SourceChanges:
    """Counts of sentences. A changed sentence is one that is gone and one that is new."""

    new: int = 0
    unchanged: int = 0
    gone: int = 0
    #: Those of the unchanged that have a review.
    reviews_kept: int = 0


def stored_sentences(db: Database, first: int, count: int) -> list[NewSentence]:
    """A stretch of the source, to be stored again."""
    rows = db.execute(
        "SELECT fingerprint, sent_id, length, text, content FROM sentences "
        "JOIN sentence_contents ON sentence = id WHERE number >= ? ORDER BY number LIMIT ?",
        (first, count),
    )
    return [NewSentence(*row) for row in rows]


def store_source(
    db: Database, sentences: Sequence[NewSentence], replace: bool
) -> tuple[SourceChanges, set[int]]:
    """Returns what changed, and the keys of the sentences that have left the source."""
    before: set[int] = set()
    if replace:
        before = {key for (key,) in db.execute("SELECT id FROM sentences WHERE number IS NOT NULL")}
    known = _known_keys(db, sentences, replace)
    exported = _exported_keys(db, sentences, known) if replace else {}
    known |= exported
    if replace:
        db.execute("UPDATE sentences SET number = NULL")
    last_key = single(db, "SELECT max(id) FROM sentences") or 0
    fresh_keys = iter(range(last_key + 1, last_key + 1 + len(sentences)))
    keys = [known.get(place) or next(fresh_keys) for place in range(len(sentences))]
    first = last_number(db) + 1
    db.executemany(
        "INSERT INTO sentences VALUES (?, ?, ?, ?, ?, ?) "
        "ON CONFLICT (id) DO UPDATE SET number = excluded.number, sent_id = excluded.sent_id",
        ((keys[place], first + place, *new[:-1]) for place, new in enumerate(sentences)),
    )
    db.executemany(
        "INSERT INTO sentence_contents VALUES (?, ?) "
        "ON CONFLICT (sentence) DO UPDATE SET content = excluded.content",
        ((keys[place], new.content) for place, new in enumerate(sentences) if place not in exported),
    )
    choose_all_verdicts(db)
    db.execute(
        "UPDATE runs SET sentences = (SELECT count(*) FROM conversions CROSS JOIN sentences s "
        "ON s.id = sentence WHERE run = runs.id AND number IS NOT NULL)"
    )
    reviewed = {key for (key,) in db.execute("SELECT sentence FROM verdicts")}
    gone, kept = before.difference(keys), len(reviewed.intersection(keys))
    return SourceChanges(len(sentences) - len(known), len(known), len(gone), kept), gone


def _exported_keys(db: Database, sentences: Sequence[NewSentence], known: dict[int, int]) -> dict[int, int]:
    """Of the other places, those that hold a sentence as it is exported, with its tree's words.

    Such a sentence stays as it was imported, since its reviews are stored over those words.
    """
    if len(known) == len(sentences):
        return {}
    taken, waiting = set(known.values()), defaultdict[bytes, list[int]](list)
    for key, content, arcs, tree in db.execute(
        """SELECT s.id, content, arcs, coalesce(r.tree, c.tree) FROM sentences s
        JOIN sentence_contents t ON t.sentence = s.id
        LEFT JOIN verdicts v ON v.sentence = s.id LEFT JOIN revisions r ON r.id = v.revision
        LEFT JOIN conversions c ON c.run = (SELECT run FROM project) AND c.sentence = s.id
        WHERE number IS NOT NULL AND instr(coalesce(r.tree, c.tree), '"source_words"') ORDER BY number DESC"""
    ):
        if key not in taken:
            waiting[fingerprint(with_arcs(unpack_sentence(content), arcs, unpack_tree(tree)))].append(key)
    others = (
        (place, waiting.get(new.fingerprint)) for place, new in enumerate(sentences) if place not in known
    )
    return {place: keys.pop() for place, keys in others if keys}


def _known_keys(db: Database, sentences: Sequence[NewSentence], replace: bool) -> dict[int, int]:
    """The key for each place that has one. Sentences that are alike pair off by their ids, then in order."""
    free = db.execute(
        "SELECT id, fingerprint, sent_id FROM sentences WHERE ? OR number IS NULL "
        "ORDER BY number IS NULL, number, id",
        (replace,),
    ).fetchall()
    # A source that has taken up the annotators' corrections has not changed from what they reviewed.
    corrected = [
        (key, fingerprint(unpack_sentence(content, arcs)), sent_id)
        for key, sent_id, content, arcs in db.execute(
            """SELECT s.id, sent_id, content, arcs
            FROM (SELECT DISTINCT sentence, arcs FROM revisions WHERE arcs IS NOT NULL)
            JOIN sentence_contents USING (sentence) JOIN sentences s ON s.id = sentence
            WHERE ? OR number IS NULL ORDER BY s.id""",
            (replace,),
        )
    ]
    known: dict[int, int] = {}
    taken: set[int] = set()
    for by_id, candidates in product((True, False), (free, corrected)):
        waiting: defaultdict[tuple[bytes, str], list[int]] = defaultdict(list)
        for key, its_fingerprint, sent_id in reversed(candidates):
            waiting[its_fingerprint, sent_id if by_id else ""].append(key)
        for place, new in enumerate(sentences):
            keys = waiting.get((new.fingerprint, new.sent_id if by_id else ""))
            while keys and place not in known:
                if (key := keys.pop()) not in taken:
                    known[place] = key
                    taken.add(key)
    return known
