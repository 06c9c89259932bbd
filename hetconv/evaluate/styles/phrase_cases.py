"""What a phrase tree answers to each question, from its phrases alone.

A phrase tree marks no heads, and none is guessed here. It does show when one word stands above the
other's phrase, as in (PP in (NP town)), which is what an arc from "in" to "town" says too. Two words
side by side, as in (NP the town), are sisters, and that fits an arc in either direction.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from hetconv.evaluate.styles import questions as q
from hetconv.evaluate.styles.questions import SISTERS, Case, Question
from hetconv.evaluate.styles.reading import Reading, place_in
from hetconv.trees.indices import split_trace
from hetconv.trees.labels import parse_label
from hetconv.trees.phrase import Tree

_CONTENT = q.NOUNS | {"VERB", "ADJ"}
#: The Penn traces of fronting, extraposition and right node raising.
_MOVEMENT = frozenset({"*T*", "*ICH*", "*EXP*", "*RNR*"})
_GROUPINGS = {"opens": "with-next", "closes": "with-previous", "between": "between"}


@dataclass(eq=False)
class _Phrase:
    node: Tree
    parent: _Phrase | None
    #: Its own words, without punctuation, and its phrases that have such a word.
    words: list[int] = field(default_factory=list)
    phrases: list[_Phrase] = field(default_factory=list)
    first: int = -1
    last: int = -1
    #: All the words below it, in order and without punctuation.
    below: list[int] = field(default_factory=list)
    #: The highest words in it: its own, or else those of its phrases.
    tops: list[int] = field(default_factory=list)


class PhraseCases:
    def __init__(self, tree: Tree, reading: Reading) -> None:
        self._reading = reading
        self._ranks = {word: rank for rank, word in enumerate(reading.spoken)}
        self._outside = _Phrase(tree, None)
        self._phrases: list[_Phrase] = []
        self._homes = [self._outside] * len(reading.words)
        self._leaves = tree.leaves()
        #: The type of each trace of a displaced phrase, and the word before it.
        self._traces: list[tuple[str, int]] = []
        pending = [
            (top, self._outside) for top in (tree.children[::-1] if tree.wrapper is not None else [tree])
        ]
        word = -1
        while pending:
            node, home = pending.pop()
            if node.word is None:
                self._phrases.append(phrase := _Phrase(node, home))
                pending += [(child, phrase) for child in reversed(node.children)]
            elif node.is_word:
                word = word + 1 if node.attributes.place is None else node.attributes.place
                self._homes[word] = home
                if reading.names[word] != "PUNCT":
                    home.words.append(word)
            elif (element := split_trace(node.word)[0]) in _MOVEMENT:
                self._traces.append((element, max(word, 0)))
        for phrase in (*reversed(self._phrases), self._outside):
            phrase.below = sorted(phrase.words + [word for child in phrase.phrases for word in child.below])
            if phrase.below:
                phrase.first, phrase.last = phrase.below[0], phrase.below[-1]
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
                gaps = self._gaps(phrase)[: children - 1]
                yield from (Case(q.NON_PROJECTIVITY, "crossing", gap) for gap in gaps)
                yield from [Case(q.NON_PROJECTIVITY, "nested", edges)] * (children - 1 - len(gaps))
        yield self._displacement()
        for word in reading.conjunctions():
            home = self._unit_around(word)
            answer = "opens" if word == home.first else "closes" if word == home.last else "between"
            yield Case(q.GROUPING, _GROUPINGS[answer], (word,))
        yield from self._punctuation()

    def _gaps(self, phrase: _Phrase) -> list[tuple[int, int]]:
        """The phrase's words on both sides of each."""
        ranks = self._ranks
        if not phrase.below or ranks[phrase.last] - ranks[phrase.first] < len(phrase.below):
            return []
        return [(left, right) for left, right in pairwise(phrase.below) if ranks[right] > ranks[left] + 1]

    def _displacement(self) -> Case:
        """Of the phrases with a gap, a lowest one shows what is displaced: the others only inherit it."""
        for phrase in reversed(self._phrases):
            if gaps := self._gaps(phrase):
                return Case(q.DISPLACEMENT, "crossing", gaps[0], self._displaced(phrase, gaps[0][0]))
        for element, word in self._traces:
            return Case(q.DISPLACEMENT, "trace", (word,), element)
        return Case(q.DISPLACEMENT, "none", (0,))

    def _displaced(self, phrase: _Phrase, last_before: int) -> str:
        """Names the child across the gap from the head, or else the first one after the gap."""
        children = [(word, self._leaves[word]) for word in phrase.words]
        children += [(child.first, child.node) for child in phrase.phrases]
        children.sort(key=lambda child: child[0])
        after = [node for first, node in children if first > last_before]
        is_fronted = any(node.attributes.edge.lower() == "hd" for node in after)
        node = children[0][1] if is_fronted or not after else after[0]
        name = node.attributes.edge or parse_label(node.label).category
        return f"{name} {'before' if is_fronted else 'after'} its {parse_label(phrase.node.label).category}"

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
