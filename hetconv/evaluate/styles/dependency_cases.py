"""What a dependency tree answers to each question. Relation names are only compared, never read."""

from collections.abc import Iterator

from hetconv.evaluate.styles import questions as q
from hetconv.evaluate.styles.questions import Case
from hetconv.evaluate.styles.reading import Reading, place_in
from hetconv.trees.dependency import BLANK, DependencyTree

_ROOT = -1
_GROUPINGS = {"heads-next": "with-next", "under-next": "with-next"}


class DependencyCases:
    def __init__(self, tree: DependencyTree, reading: Reading) -> None:
        self._reading, self._relations = reading, tree.relations
        self._heads = [head - 1 for head in tree.heads]
        # The root's children come last, where _ROOT finds them.
        children: list[list[int]] = [[] for _ in range(len(tree) + 1)]
        for word, head in enumerate(self._heads):
            children[head].append(word)
        self._dependents = [[at for at in row if reading.names[at] != "PUNCT"] for row in children]
        order, pending = [], list(children[_ROOT])
        while pending:
            order.append(pending.pop())
            pending += children[order[-1]]
        self._rank = {word: rank for rank, word in enumerate(order)}
        self._size = [1] * len(tree)
        # The first and last word of each subtree, without punctuation.
        self._first, self._last = list(range(len(tree))), list(range(len(tree)))
        for word in reversed(order):
            if (head := self._heads[word]) != _ROOT:
                self._size[head] += self._size[word]
                if reading.names[word] != "PUNCT" or children[word]:
                    self._first[head] = min(self._first[head], self._first[word])
                    self._last[head] = max(self._last[head], self._last[word])

    def __iter__(self) -> Iterator[Case]:
        reading, heads = self._reading, self._heads
        displaced = Case(q.DISPLACEMENT, "none", (0,))
        for word in reading.spoken:
            yield from self._pair(word)
            if word + 1 < len(heads):
                answer = "first" if heads[word + 1] == word else "second" if heads[word] == word + 1 else None
                yield from reading.neighbours(word, answer)
            if dependents := self._dependents[word]:
                yield Case(q.FLATNESS, "flat" if len(dependents) > 1 else "binary", (word, *dependents))
            if heads[word] != _ROOT:
                yield (arc := Case(q.NON_PROJECTIVITY, self._projectivity(word), (word, heads[word])))
                if arc.answer == "crossing" and displaced.answer == "none":
                    relation = self._relations[word]
                    displaced = Case(q.DISPLACEMENT, "crossing", arc.words, relation * (relation != BLANK))
        yield displaced
        for word in reading.conjunctions():
            yield from self._coordination(word)
        yield from self._punctuation()

    def _pair(self, word: int) -> Iterator[Case]:
        """A function word heads its partner if it has one below it. Its own head may be a noun either way."""
        reading, head, below = self._reading, self._heads[word], self._dependents[word]
        if (clitic := reading.clitic(word)) is not None and head == clitic:
            head, below = self._heads[clitic], self._dependents[clitic]
        above = [] if head == _ROOT else [head]
        for question in reading.constructions(word):
            if question in q.MODIFIERS:
                partner = reading.partner(question, word, below + above)
            elif (partner := reading.partner(question, word, below)) is None:
                # An auxiliary with its own subject or predicate does not serve the verb above it.
                if reading.names[word] == "AUX" and reading.partner(q.COPULA, word, below) is not None:
                    continue
                partner = reading.partner(question, word, above)
            if partner is not None:
                yield Case(question, "content" if partner == head else "function", (word, partner))
                return

    def _projectivity(self, word: int) -> str:
        head = self._heads[word]
        start, end = self._rank[head], self._rank[head] + self._size[head]
        for between in range(min(word, head) + 1, max(word, head)):
            if not start <= self._rank[between] < end and self._reading.names[between] != "PUNCT":
                return "crossing"
        return "nested"

    def _coordination(self, word: int) -> Iterator[Case]:
        head = self._heads[word]
        before = [at for at in self._dependents[word] if at < word]
        after = [at for at in self._dependents[word] if at > word]
        if before and after:
            answer, earlier, later = "heads-all", before[-1], after[0]
        elif head == _ROOT:
            return
        elif head < word:
            following = after or [at for at in self._dependents[head] if at > word]
            if not following:
                return
            answer, earlier, later = "heads-next" if after else "under-earlier", head, following[0]
        elif preceding := [at for at in self._dependents[head] if at < word and self._can_pair(at, head)]:
            answer, earlier, later = "under-last", preceding[-1], head
        elif _ROOT < self._heads[head] < word:
            answer, earlier, later = "under-next", self._heads[head], head
        else:
            return
        yield Case(q.CONJUNCTION, answer, (word, earlier, later))
        yield Case(q.GROUPING, _GROUPINGS.get(answer, "between"), (word, earlier, later))
        if answer not in ("heads-all", "under-last"):
            yield from self._conjuncts(earlier, later)

    def _can_pair(self, word: int, conjunct: int) -> bool:
        """Whether the word may be a conjunct too, and no "both" or "well" that goes before a conjunction."""
        names = self._reading.names
        return names[word] == names[conjunct] or names[word] not in ("INTJ", "CCONJ", "ADV")

    def _conjuncts(self, earlier: int, last: int) -> Iterator[Case]:
        """A third conjunct is known by having the last one's relation."""
        relation = self._relations[last]
        if relation == BLANK:
            return
        middle = [
            at for at in self._dependents[earlier] if earlier < at < last and self._relations[at] == relation
        ]
        if middle:
            yield Case(q.CONJUNCTS, "fan", (earlier, *middle, last))
        elif self._relations[earlier] == relation and _ROOT < self._heads[earlier] < earlier:
            yield Case(q.CONJUNCTS, "chain", (self._heads[earlier], earlier, last))

    def _punctuation(self) -> Iterator[Case]:
        heads = self._heads
        for mark in self._reading.separators():
            if (head := heads[mark]) == _ROOT:
                yield Case(q.INNER_PUNCTUATION, "outside", (mark,))
            else:
                place = place_in(mark, self._first[head], self._last[head])
                yield Case(q.INNER_PUNCTUATION, place, (mark, head))
        if (final := self._reading.final_mark()) is not None:
            if (head := heads[final]) == _ROOT:
                yield Case(q.FINAL_PUNCTUATION, "outside", (final,))
            else:
                yield Case(q.FINAL_PUNCTUATION, "top" if heads[head] == _ROOT else "lower", (final, head))
