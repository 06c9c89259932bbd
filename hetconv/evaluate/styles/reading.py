"""What dependency and phrase trees share: a row of words with classes, and the pairs that it allows."""

from collections.abc import Iterable, Iterator, Sequence

from hetconv.evaluate.styles import questions as q
from hetconv.evaluate.styles.questions import Case, Question
from hetconv.evaluate.styles.words import WordClass
from hetconv.trees.words import plain_spelling

_SEPARATORS = frozenset(",;:，、；：،؛")
_CLAUSE_BREAKS = frozenset({"PUNCT", "CCONJ", "SCONJ", "PART"})
_PHRASE_BREAKS = q.VERBS | {"ADP", "CCONJ", "SCONJ"}
#: These are the partner only where no fuller word is.
_STAND_INS = frozenset({"DET", "NUM", "PRON"})
_PREDICATE_RANKS = {"ADJ": 0, "ADV": 2, "ADP": 3}
_CLITIC = WordClass("PART", True)


class Reading:
    def __init__(
        self, words: Sequence[str], classes: Sequence[WordClass], copulas: frozenset[str] | None
    ) -> None:
        self.words, self.classes, self._copulas = words, classes, copulas
        self.names = [word_class.name for word_class in classes]
        #: The words that are not punctuation.
        self.spoken = [at for at, name in enumerate(self.names) if name != "PUNCT"]

    def constructions(self, word: int) -> Sequence[Question]:
        name = self.names[word]
        if self.classes[word].genitive and name in q.NOUNS:
            return (q.GENITIVE,)
        if name == "AUX" and self._copulas is not None and self._form(word) not in self._copulas:
            return (q.AUXILIARY,)
        return q.CONSTRUCTIONS.get(name, ())

    def _form(self, word: int) -> str:
        return plain_spelling(self.words[word]).lower()

    def clitic(self, word: int) -> int | None:
        """The genitive ending that follows the word, if it is a word of its own."""
        return word + 1 if tuple(self.classes[word + 1 : word + 2]) == (_CLITIC,) else None

    def partner(self, question: Question, word: int, candidates: Iterable[int]) -> int | None:
        """The candidate that best completes the construction."""
        fitting = [other for other in candidates if other != word and self._fits(question, word, other)]
        fitting = [other for other in fitting if self.names[other] not in _STAND_INS] or fitting
        if question is q.COPULA:
            # The subject is as near as the predicate, but is seldom an adjective and seldom comes after.
            ranks = {at: _PREDICATE_RANKS.get(self.names[at], 1) for at in fitting}
            return min(fitting, key=lambda at: (ranks[at], at < word, abs(at - word)), default=None)
        return min(fitting, key=lambda at: (abs(at - word), at < word), default=None)

    def _fits(self, question: Question, word: int, other: int) -> bool:
        if self.names[other] not in q.PARTNERS[question]:
            return False
        between = self.names[min(word, other) + 1 : max(word, other)]
        if question is q.GENITIVE and (
            self.classes[other].genitive or (other < word and self.clitic(word) is not None)
        ):
            return False
        if question in q.MODIFIERS:
            return _PHRASE_BREAKS.isdisjoint(between)
        return question is not q.AUXILIARY or _CLAUSE_BREAKS.isdisjoint(between)

    def conjunctions(self) -> list[int]:
        """Those with a word on both sides."""
        return [at for at in self.spoken[1:-1] if self.names[at] == "CCONJ"]

    def separators(self) -> list[int]:
        inner = range(self.spoken[0] + 1, self.spoken[-1]) if self.spoken else ()
        return [at for at in inner if self.words[at] in _SEPARATORS]

    def final_mark(self) -> int | None:
        return len(self.words) - 1 if len(self.spoken) > 1 and self.names[-1] == "PUNCT" else None

    def neighbours(self, word: int, answer: str | None) -> Iterator[Case]:
        """The case of the word and the next, unless a named construction covers their classes."""
        first, second = self.names[word : word + 2]
        if answer is None or not {"PUNCT", "CCONJ", "X"}.isdisjoint((first, second)):
            return
        for one, other in ((word, second), (word + 1, first)):
            if any(other in q.PARTNERS[question] for question in self.constructions(one)):
                return
        yield Case(q.class_pair(first, second), answer, (word, word + 1))


def place_in(word: int, first: int, last: int) -> str:
    """Where a mark stands in a unit whose first and last words, without punctuation, are given."""
    return "opens" if word < first else "closes" if word > last else "between"
