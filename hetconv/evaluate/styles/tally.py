"""Counts one treebank's answers to one question, and keeps the clearest examples."""

from bisect import insort
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence

from hetconv.evaluate.styles.questions import Question

EXAMPLES = 5
#: A sentence of this length has some context, and can be drawn in half a window.
_BEST_LENGTH = 6
_WIDEST = 40
#: The cost of an example with only rare words, or of a heading or a wide sentence.
_ODDITY = 5


class Tally:
    def __init__(self, common_words: frozenset[str]) -> None:
        self._common_words = common_words
        self.counts = Counter[str]()
        #: A name that recurs a hundred times is one piece of evidence, not a hundred.
        self.distinct: set[Hashable] = set()
        #: For each answer: how unclear the example is, its sentence's index, and its words.
        self.examples: defaultdict[str, list[tuple[int, int, tuple[int, ...]]]] = defaultdict(list)
        #: The tags or strings that gave each answer, where that is what the question is about.
        self.items: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def add(self, answer: str, index: int, sentence: Sequence[str], words: tuple[int, ...]) -> None:
        self.counts[answer] += 1
        self.distinct.add(tuple([sentence[word] for word in words]) if len(words) > 1 else index)
        best = self.examples[answer]
        cost = 2 * abs(len(sentence) - _BEST_LENGTH)
        if len(best) == EXAMPLES and cost >= best[-1][0]:
            return
        cost += max(words) - min(words) + 3 * sum(not any(map(str.isalpha, word)) for word in sentence[:-1])
        cost += _ODDITY * self._common_words.isdisjoint(sentence[word] for word in words)
        cost += _ODDITY * (sentence[-1][-1:].isalnum() or sum(map(len, sentence)) > _WIDEST)
        if all(index != other for _, other, _ in best):
            insort(best, (cost, index, words))
            del best[EXAMPLES:]


Tallies = defaultdict[Question, Tally]
