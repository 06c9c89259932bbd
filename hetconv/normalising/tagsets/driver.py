"""A tag set that a table describes."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import takewhile

from hetconv.normalising.tagsets.space import NEAR_VALUES, Meaning, TagSet, by_priority, nearest_class
from hetconv.normalising.tagsets.table import LEXICAL, Row, parse_table
from hetconv.trees.dependency import Sentence

#: `ahead` looks at this many words, and stops where the clause may end.
_REACH = 6
_BOUNDARIES = frozenset({"PUNCT", "CCONJ", "SCONJ"})


class Driver(TagSet):
    def __init__(self, name: str, table: str) -> None:
        self.name, self.table = name, table
        rows = parse_table(table, name)
        self._by_tag: dict[str, list[Row]] = defaultdict(list)
        self._by_class: dict[str, list[Row]] = defaultdict(list)
        for row in rows:
            self._by_tag[row.tag].append(row)
            self._by_class[row.meaning.upos].append(row)
        self._plain = {row.tag: row.meaning for row in rows if not row.conditions}
        self.inventory = self._inventory = {
            upos: frozenset(feature for row in found for feature in row.meaning.features)
            for upos, found in self._by_class.items()
        }
        self._listed = {value for row in rows for kind in LEXICAL for value in row.conditions.get(kind, ())}
        self._encoded: dict[tuple[Meaning, str, str], str] = {}

    def decode(self, sentence: Sentence) -> list[Meaning | None]:
        tags = self.tags_of(sentence)
        plain = [self._plain.get(tag) for tag in tags]
        meanings = list(plain)
        for at, tag in enumerate(tags):
            if len(rows := self._by_tag.get(tag, ())) > 1:
                word, lemma = sentence.words[at].lower(), sentence.lemmas[at].lower()
                fitting = (
                    row for row in rows if _has_word(row, word, lemma) and _has_context(row, plain, at)
                )
                meanings[at] = next(fitting).meaning
        return meanings

    def encode(self, meaning: Meaning, word: str, lemma: str) -> tuple[Meaning, str | None]:
        word, lemma = (text if text in self._listed else "" for text in (word.lower(), lemma.lower()))
        if (meaning, word, lemma) not in self._encoded:
            self._encoded[meaning, word, lemma] = self._nearest_tag(meaning, word, lemma)
        return meaning, self._encoded[meaning, word, lemma]

    def _nearest_tag(self, meaning: Meaning, word: str, lemma: str) -> str:
        """The priority rule: the class narrows the tags, then each feature narrows what is left if it can."""
        upos = nearest_class(meaning.upos, self._inventory)
        rows = (
            self._by_class[upos] if upos else self._by_class.get("NOUN") or next(iter(self._by_tag.values()))
        )
        rows = [row for row in rows if _has_word(row, word, lemma)] or rows
        rows = [row for row in rows if any(kind in row.conditions for kind in LEXICAL)] or rows
        values = meaning.values
        for name in by_priority(list(values)):
            for value in (values[name], *NEAR_VALUES.get(f"{name}={values[name]}", ()), None):
                if narrowed := [row for row in rows if row.meaning.values.get(name) == value]:
                    rows = narrowed
                    break
        # Of the rest, the tag that claims least beyond what is known.
        return min(rows, key=lambda row: len(row.meaning.features - meaning.features)).tag


def _has_word(row: Row, word: str, lemma: str) -> bool:
    return word in row.conditions.get("word", (word,)) and lemma in row.conditions.get("lemma", (lemma,))


def _has_context(row: Row, meanings: Sequence[Meaning | None], at: int) -> bool:
    following = meanings[at + 1 : at + 1 + _REACH]
    places = {
        "previous": meanings[max(at - 1, 0) : at],
        "next": following[:1],
        "ahead": takewhile(lambda one: one is None or one.upos not in _BOUNDARIES, following),
    }
    return all(
        any(one and (one.upos in wanted or one.features & wanted) for one in places[kind])
        for kind, wanted in row.conditions.items()
        if kind in places
    )
