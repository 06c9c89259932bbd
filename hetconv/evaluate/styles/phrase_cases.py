"""What a phrase tree answers to each question, from its brackets alone.

A phrase tree marks no heads, and none is guessed here. It does show when one word stands above the
other's phrase, as in (PP in (NP town)), which is what an arc from "in" to "town" says too. Two words
side by side, as in (NP the town), are sisters, and that fits an arc in either direction.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from hetconv.evaluate.styles import questions as q
from hetconv.evaluate.styles.questions import SISTERS, Case, Question
from hetconv.evaluate.styles.reading import Reading, place_in
from hetconv.trees.phrase import Tree

_CONTENT = q.NOUNS | {"VERB", "ADJ"}
_GROUPINGS = {"opens": "with-next", "closes": "with-previous", "between": "between"}


@dataclass(eq=False)
class _Phrase:
    end: int
    parent: _Phrase | None
    #: Its own words, without punctuation, and its phrases that have such a word.
    words: list[int] = field(default_factory=list)
    phrases: list[_Phrase] = field(default_factory=list)
    first: int = -1
    last: int = -1
    #: The highest words in it: its own, or else those of its phrases.
    tops: list[int] = field(default_factory=list)


class PhraseCases:
    def __init__(self, tree: Tree, reading: Reading) -> None:
        self._reading = reading
        self._outside = current = _Phrase(len(reading.words) + 1, None)
        self._phrases: list[_Phrase] = []
        self._homes: list[_Phrase] = []
        brackets = tree.brackets()[::-1]
        for word, name in enumerate(reading.names):
            while current.end <= word and current.parent:
                current = current.parent
            while brackets and brackets[-1].start == word:
                current = _Phrase(brackets.pop().end, current)
                self._phrases.append(current)
            self._homes.append(current)
            if name != "PUNCT":
                current.words.append(word)
        for phrase in (*reversed(self._phrases), self._outside):
            edges = phrase.words + [edge for child in phrase.phrases for edge in (child.first, child.last)]
            if edges:
                phrase.first, phrase.last = min(edges), max(edges)
                own = [word for word in phrase.words if reading.names[word] != "CCONJ"]
                phrase.tops = own or [word for child in phrase.phrases for word in child.tops]
                if phrase.parent:
                    phrase.parent.phrases.append(phrase)

    def __iter__(self) -> Iterator[Case]:
        reading = self._reading
        for word in reading.spoken:
            yield from self._pair(word)
            if word + 1 < len(reading.words):
                yield from reading.neighbours(word, self._higher(word, word + 1))
        for phrase in self._phrases:
            if (children := len(phrase.words) + len(phrase.phrases)) > 1:
                edges = (phrase.first, phrase.last)
                yield Case(q.FLATNESS, "flat" if children > 2 else "binary", edges)
                yield from [Case(q.NON_PROJECTIVITY, "nested", edges)] * (children - 1)
        for word in reading.conjunctions():
            home = self._unit_around(word)
            answer = "opens" if word == home.first else "closes" if word == home.last else "between"
            yield Case(q.GROUPING, _GROUPINGS[answer], (word,))
        yield from self._punctuation()

    def _unit_around(self, word: int) -> _Phrase:
        """The lowest phrase that holds another word too."""
        home = self._homes[word]
        while home.parent and (home.first < 0 or home.first == home.last == word):
            home = home.parent
        return home

    def _pair(self, word: int) -> Iterator[Case]:
        for question in self._reading.constructions(word):
            for answer, candidates in self._places(question, word):
                if (partner := self._reading.partner(question, word, candidates)) is not None:
                    yield Case(question, answer, (word, partner))
                    return

    def _places(self, question: Question, word: int) -> Iterator[tuple[str, list[int]]]:
        """Where the partner may be, nearest first, with the answer that it would give there."""
        home = self._homes[word]
        yield SISTERS, [at for at in home.words if question is not q.COPULA or self._is_content(at)]
        if not any(self._is_content(at) for at in home.words if at != word):
            yield "function", [at for child in home.phrases for at in child.tops]
        if home.parent and (question in q.MODIFIERS or home.first == home.last):
            yield "content", home.parent.words

    def _is_content(self, word: int) -> bool:
        return self._reading.names[word] in _CONTENT

    def _higher(self, first: int, second: int) -> str | None:
        """Only a phrase's one and only word can be said to stand above another."""
        one, other = self._homes[first], self._homes[second]
        if one.words == [first] and other.words == [second]:
            if other.parent is one:
                return "first"
            if one.parent is other:
                return "second"
        is_near = one is other or one.parent in (other, other.parent) or other.parent is one
        return SISTERS if is_near else None

    def _punctuation(self) -> Iterator[Case]:
        for mark in self._reading.separators():
            home = self._unit_around(mark)
            place = "outside" if home is self._outside else place_in(mark, home.first, home.last)
            yield Case(q.INNER_PUNCTUATION, place, (mark,))
        if (final := self._reading.final_mark()) is not None:
            home = self._unit_around(final)
            is_top = home.parent is self._outside or home.first == self._reading.spoken[0]
            answer = "outside" if home is self._outside else "top" if is_top else "lower"
            yield Case(q.FINAL_PUNCTUATION, answer, (final,))
