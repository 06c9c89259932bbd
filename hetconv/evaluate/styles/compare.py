"""Puts the same questions to two treebanks, and ranks those that they answer differently."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass

from hetconv.evaluate.styles import questions as q
from hetconv.evaluate.styles.classes import Classes, classes_of_both
from hetconv.evaluate.styles.dependency_cases import DependencyCases
from hetconv.evaluate.styles.findings import Example, Finding, Profile, StyleReport, Undecided, Usage
from hetconv.evaluate.styles.frequencies import compare_frequencies
from hetconv.evaluate.styles.inventories import tally_inventories
from hetconv.evaluate.styles.phrase_cases import PhraseCases
from hetconv.evaluate.styles.questions import SISTERS, Question, Tallies, Tally
from hetconv.evaluate.styles.reading import Reading
from hetconv.evaluate.styles.tokenisation import tally_tokenisation
from hetconv.evaluate.styles.treebank import Treebank
from hetconv.trees.phrase import Tree

#: The rates' intervals must be apart at this many standard errors. There are hundreds of unnamed pairs.
_NAMED_Z, _UNNAMED_Z = 2.3, 3.3
_FEWEST_NAMED, _FEWEST_UNNAMED = 5, 20
_COMMON_WORDS = 100
#: Crossing arcs are rare everywhere, so their rates are compared by ratio.
_CROSSING_RATIO = 2.5
_LISTED_ITEMS = 8


@dataclass(frozen=True)
class _Side:
    treebank: Treebank
    tally: Tally
    counts: Counter[str]

    def rate(self, answer: str) -> float:
        return self.counts[answer] / self.counts.total()

    def interval(self, answer: str, z: float) -> tuple[float, float]:
        """Wilson's interval, for as many cases as there are distinct ones."""
        rate, n = self.rate(answer), min(len(self.tally.distinct), self.counts.total())
        centre, reach = rate + z * z / (2 * n), z * math.sqrt(rate * (1 - rate) / n + (z / (2 * n)) ** 2)
        return (centre - reach) / (1 + z * z / n), (centre + reach) / (1 + z * z / n)


def compare_styles(first: Treebank, second: Treebank) -> StyleReport:
    treebanks = first, second
    classes = classes_of_both(first.sentences, second.sentences)
    tallies = _tally_trees(first, classes[0]), _tally_trees(second, classes[1])
    tally_inventories(treebanks, tallies)
    tally_tokenisation(treebanks, tallies)
    mixed = first.kind != second.kind
    has_gaps = any(
        one.kind == "phrase" and tally[q.DISPLACEMENT].counts["crossing"]
        for one, tally in zip(treebanks, tallies, strict=True)
    )
    named = _named_questions({first.kind, second.kind}, has_gaps)
    # Unlike a named construction, these are not missed where they do not occur.
    others = [question for question in tallies[0] if question in tallies[1] and _is_optional(question)]

    differences, alike, undecided = [], [], []
    for question in (*named, *others):
        a, b = (_side(bank, tally[question], mixed) for bank, tally in zip(treebanks, tallies, strict=True))
        reason = _obstacle(question, a, b, classes[0].universal)
        if not reason:
            finding = _finding(question, a, b, differs := _differs(question, a, b))
            if differs:
                differences.append(finding)
            elif finding.gap >= question.least_gap and question is not q.NON_PROJECTIVITY:
                reason = "the rates differ, but the cases are too few to be sure"
            elif not question.classes:
                alike.append(finding)
        if reason and question in named:
            undecided.append(Undecided(question, reason))
    ranked = sorted(_without_echoes(differences), key=lambda finding: -finding.strength)
    frequencies: tuple[Finding, ...] = ()
    if first.kind == second.kind == "phrase":
        # Another tag set is one finding, and not one for each tag.
        same_tags = all(finding.question is not q.TAGS for finding in ranked)
        frequencies = compare_frequencies(treebanks, classes, with_tags=same_tags)
    profiles = _profile(first, classes[0]), _profile(second, classes[1])
    return StyleReport(*profiles, tuple(ranked), tuple(alike), tuple(undecided), frequencies)


def _tally_trees(treebank: Treebank, classes: Classes) -> Tallies:
    vocabulary = Counter(word for sentence in treebank.sentences for word in sentence.words)
    common = frozenset(word for word, _ in vocabulary.most_common(_COMMON_WORDS))
    tallies: Tallies = defaultdict(lambda: Tally(common))
    for index, (tree, row) in enumerate(zip(treebank.trees, classes.sentences, strict=True)):
        words = treebank.sentences[index].words
        reading = Reading(words, row, classes.copulas)
        cases = PhraseCases(tree, reading) if isinstance(tree, Tree) else DependencyCases(tree, reading)
        for question, answer, marked, item in cases:
            tallies[question].add(answer, index, words, marked)
            if item:
                tallies[question].items[answer][item] += 1
    return tallies


def _named_questions(kinds: set[str], has_gaps: bool) -> list[Question]:
    coordination = [q.GROUPING] if "phrase" in kinds else [q.CONJUNCTION, q.CONJUNCTS]
    crossing = [q.NON_PROJECTIVITY] * (has_gaps or "dependency" in kinds) + [q.DISPLACEMENT] * has_gaps
    punctuation = [q.FINAL_PUNCTUATION, q.INNER_PUNCTUATION]
    return [*q.PARTNERS, *coordination, *punctuation, q.FLATNESS, *crossing, q.TAGS]


def _is_optional(question: Question) -> bool:
    is_surface = question.construction in ("tag-set", "tokenisation")
    return bool(question.classes) or (is_surface and question is not q.TAGS)


def _side(treebank: Treebank, tally: Tally, mixed: bool) -> _Side:
    counts = tally.counts.copy()
    if mixed:
        del counts[SISTERS]
    return _Side(treebank, tally, counts)


def _obstacle(question: Question, a: _Side, b: _Side, universal: bool) -> str:
    """Why the question cannot be answered, or ""."""
    if not universal and (question in q.PARTNERS or question.construction == "coordination"):
        return "neither treebank has UPOS or Penn tags, so pairs are reported under their tags"
    for side in (a, b):
        if side.counts.total() < side.tally.counts.total() / 2:
            return "the phrase trees mostly have the two words as sisters, which makes neither the head"
    fewest = _FEWEST_UNNAMED if question.classes else _FEWEST_NAMED
    if few := [name for name, side in (("A", a), ("B", b)) if side.counts.total() < fewest]:
        return f"too few cases in {' and '.join(few)}"
    return ""


def _differs(question: Question, a: _Side, b: _Side) -> bool:
    if question.construction == "tag-set":
        return max(a.rate("own"), b.rate("own")) >= question.least_gap
    z = _UNNAMED_Z if question.classes else _NAMED_Z
    for answer in ["crossing"] if question is q.NON_PROJECTIVITY else question.answers:
        low, high = (a, b) if a.rate(answer) < b.rate(answer) else (b, a)
        if question is q.NON_PROJECTIVITY and high.rate(answer) < _CROSSING_RATIO * low.rate(answer):
            return False
        margin = high.interval(answer, z)[0] - low.interval(answer, z)[1]
        if high.rate(answer) - low.rate(answer) >= question.least_gap and margin > question.least_gap / 4:
            return True
    return False


def _finding(question: Question, a: _Side, b: _Side, differs: bool) -> Finding:
    if question.construction == "tag-set":
        gap = max(a.rate("own"), b.rate("own"))
    else:
        gap = sum(abs(a.rate(answer) - b.rate(answer)) for answer in question.answers) / 2
    frequency = sum(side.counts.total() / side.treebank.word_count for side in (a, b)) / 2
    usages = _usage(question, a, b, differs), _usage(question, b, a, differs)
    return Finding(question, *usages, gap, gap * math.sqrt(frequency))


def _usage(question: Question, side: _Side, other: _Side, differs: bool) -> Usage:
    if question is q.DISPLACEMENT:
        answer = max(side.counts, key=lambda key: (key != "none", side.counts[key]))
    elif not differs:
        answer = side.counts.most_common(1)[0][0]
    elif side.counts["own"]:
        answer = "own"
    else:
        answer = max(side.counts, key=lambda key: side.rate(key) - other.rate(key))
    treebank = side.treebank
    examples = []
    for _, index, marked in side.tally.examples[answer]:
        sentence = treebank.sentences[index]
        number, tree = treebank.numbers[index], treebank.trees[index]
        examples.append(Example(number, sentence.sent_id, tree, sentence.words, marked))
    wordings = {**question.answers, **(question.phrase_answers if treebank.kind == "phrase" else {})}
    counts = {key: side.counts[key] for key in question.answers if side.counts[key] or other.counts[key]}
    items = tuple(item for item, _ in side.tally.items[answer].most_common(_LISTED_ITEMS))
    return Usage(counts, wordings, answer, tuple(examples), items)


def _without_echoes(differences: list[Finding]) -> list[Finding]:
    """Where a function word becomes the head, its links to all other classes turn with it."""
    found = {finding.question for finding in differences}
    turned = {name for name, questions in q.CONSTRUCTIONS.items() if not found.isdisjoint(questions)}
    return [finding for finding in differences if turned.isdisjoint(finding.question.classes)]


def _profile(treebank: Treebank, classes: Classes) -> Profile:
    read = len(treebank.trees), treebank.word_count
    return Profile(treebank.name, treebank.kind, treebank.size, *read, classes.origin)
