"""What the target treebank shows of its scheme: its labels, edge labels and rules, and examples of each."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hetconv.trees.crossing import Constituent, constituents, has_crossing
from hetconv.trees.edge_usage import EdgeUsage
from hetconv.trees.indices import IndexStyle, split_trace
from hetconv.trees.labels import EMPTY_TAG, parse_label
from hetconv.trees.phrase import Bracket, Tree

_Feature = tuple[str, ...]

#: How much each kind of likeness between two phrases counts.
_WEIGHTS = {
    "words": 4.0,
    "tags": 3.0,
    "rule": 3.0,
    "label": 1.0,
    "category": 2.0,
    "first word": 2.5,
    "last word": 1.5,
    "first tags": 1.5,
    "first child": 1.0,
    "last child": 1.0,
    "last tag": 0.5,
    "word before": 1.0,
    "parent": 1.0,
}
#: The likenesses that do not depend on what the phrase is called.
_UNLABELLED = ("words", "tags", "first word", "last word", "first tags", "last tag")


class SchemeWarning(NamedTuple):
    #: The node's place in `Tree.nodes()`.
    node: int
    message: str


class Example(NamedTuple):
    tree_number: int
    #: From the phrase's first word to its last.
    bracket: Bracket
    tree: Tree
    #: The phrase's place in `Tree.nodes()`, and those of its words in the sentence.
    node: int
    words: Sequence[int]


class _Phrase(NamedTuple):
    number: int
    label: str
    words: Sequence[int]
    parent: str
    #: The categories and tags of the children that hold words.
    children: tuple[str, ...]


class Scheme:
    """Lists are sorted with the commonest first."""

    def __init__(self, target: Sequence[Tree], name: str = "target") -> None:
        """`name` is what warnings call the trees."""
        self._never = f"The {name} never uses"
        self._examples: list[Example] = []
        self._with_feature: defaultdict[_Feature, list[int]] = defaultdict(list)
        self._rules: set[_Feature] = set()
        labels: Counter[str] = Counter()
        tags: Counter[str] = Counter()
        empty_elements: Counter[str] = Counter()
        for number, tree in enumerate(target):
            for node in tree.nodes():
                if node.is_word:
                    tags[node.label] += 1
                elif node.word is not None:
                    empty_elements[split_trace(node.word)[0]] += 1
                elif node is not tree or tree.wrapper is None:
                    labels[parse_label(node.label).without_indices] += 1
            words, its_tags = tree.words(), tree.tags()
            for phrase in _phrases(tree):
                self._rules.add(_rule(phrase))
                for feature in _features(phrase, words, its_tags):
                    self._with_feature[feature].append(len(self._examples))
                bracket = Bracket(phrase.words[0], phrase.words[-1] + 1, phrase.label)
                self._examples.append(Example(number, bracket, tree, phrase.number, phrase.words))
        categories: Counter[str] = Counter()
        self._functions: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for label, count in labels.items():
            parts = parse_label(label)
            categories[parts.category] += count
            self._functions[parts.category].update(dict.fromkeys(parts.functions, count))
        self.labels, self.categories = _commonest_first(labels), _commonest_first(categories)
        self.tags, self.empty_elements = _commonest_first(tags), _commonest_first(empty_elements)
        self.index_style = IndexStyle(target)
        self.edges = EdgeUsage(target)
        self.has_crossing = any(map(has_crossing, target))

    def functions(self, category: str) -> tuple[str, ...]:
        """The function tags that the target puts on this category."""
        return _commonest_first(self._functions.get(category, Counter()))

    def warnings(self, tree: Tree) -> list[SchemeWarning]:
        """The tags, labels, edges and rules that the target never uses: at most one warning per node."""
        rules = {phrase.number: _rule(phrase) for phrase in _phrases(tree)}
        edges, found = self.edges.unattested(tree), []
        for number, node in enumerate(tree.nodes()):
            if number == 0 and tree.wrapper is not None:
                continue
            label = parse_label(node.label)
            if number in edges:
                found.append(SchemeWarning(number, f"{self._never} {edges[number]}."))
            elif node.is_leaf:
                if node.label != EMPTY_TAG and node.label not in self.tags:
                    found.append(SchemeWarning(number, f"{self._never} the tag {node.label}."))
            elif label.category not in self.categories:
                found.append(SchemeWarning(number, f"{self._never} the label {label.category}."))
            elif unknown := [name for name in label.functions if name not in self._functions[label.category]]:
                found.append(SchemeWarning(number, f"{self._never} {label.category}-{unknown[0]}."))
            elif number in rules and rules[number] not in self._rules:
                rule = f"{label.category} → {' '.join(rules[number][1:])}"
                found.append(SchemeWarning(number, f"{self._never} the rule {rule}."))
        return found

    def similar(self, tree: Tree, phrase: Constituent, count: int = 5) -> list[Example]:
        """The target's phrases that are most like this one, each from another sentence and of other words.

        The phrase need not be in the tree: then its words and tags are matched.
        """
        scores = self._likeness(tree, phrase)

        def closeness(number: int) -> tuple[float, int, int]:
            return scores[number], -abs(len(self._examples[number].words) - len(phrase.words)), -number

        found: list[Example] = []
        shown: set[object] = set()
        for number in heapq.nlargest(20 * count, scores, key=closeness):
            example = self._examples[number]
            words = example.tree.words()
            marks = {example.tree_number, (example.bracket.label, *(words[at] for at in example.words))}
            if len(found) < count and shown.isdisjoint(marks):
                shown |= marks
                found.append(example)
        return found

    def suggest_labels(self, tree: Tree, phrase: Constituent) -> tuple[str, ...]:
        """All the target's labels, first those that it gives to words like these."""
        votes: defaultdict[str, float] = defaultdict(float)
        scores = self._likeness(tree, phrase._replace(label=""))
        for number in heapq.nlargest(50, scores, key=scores.__getitem__):
            votes[parse_label(self._examples[number].bracket.label).without_indices] += scores[number] ** 2
        return tuple(sorted(self.labels, key=lambda label: -votes[label]))

    def _likeness(self, tree: Tree, phrase: Constituent) -> dict[int, float]:
        words = sorted(phrase.words)
        own = next(
            (one for one in _phrases(tree) if (one.label, [*one.words]) == (phrase.label, words)), None
        )
        scores: defaultdict[int, float] = defaultdict(float)
        for feature in _features(own or _Phrase(0, phrase.label, words, "", ()), tree.words(), tree.tags()):
            if own or feature[0] in _UNLABELLED:
                weight = _WEIGHTS[feature[0]]
                for number in self._with_feature.get(feature, ()):
                    scores[number] += weight
        return scores


def _commonest_first(counts: Counter[str]) -> tuple[str, ...]:
    return tuple(name for name, _ in counts.most_common())


def _name(node: Tree) -> str:
    return node.label if node.is_leaf else parse_label(node.label).category


def _phrases(tree: Tree) -> Iterator[_Phrase]:
    """The phrases of `tree.brackets()`, with their surroundings."""
    nodes = list(tree.nodes())
    with_words: set[int] = set()
    for node in reversed(nodes):
        if node.is_word or any(id(child) in with_words for child in node.children):
            with_words.add(id(node))
    parents = {id(child): _name(node) for node in nodes for child in node.children}
    phrases = (
        (number, node)
        for number, node in enumerate(nodes)
        if node.children and id(node) in with_words and (number or tree.wrapper is None)
    )
    # Ranges, as a large target has millions of words in its phrases.
    places: list[Sequence[int]] = (
        [sorted(each.words) for each in constituents(tree)]
        if has_crossing(tree)
        else [range(start, end) for start, end, _ in tree.brackets()]
    )
    for (number, node), words in zip(phrases, places, strict=True):
        children = tuple(_name(child) for child in node.children if id(child) in with_words)
        yield _Phrase(number, node.label, words, parents.get(id(node), ""), children)


def _rule(phrase: _Phrase) -> _Feature:
    return parse_label(phrase.label).category, *phrase.children


def _features(phrase: _Phrase, words: Sequence[str], tags: Sequence[str]) -> list[_Feature]:
    start, end, parts = phrase.words[0], phrase.words[-1] + 1, parse_label(phrase.label)
    own_tags = [tags[at] for at in phrase.words]
    return [
        ("words", *(words[at].lower() for at in phrase.words)),
        ("tags", *own_tags),
        ("rule", *phrase.children),
        ("label", parts.without_indices),
        ("category", parts.category),
        ("first word", words[start].lower()),
        ("last word", words[end - 1].lower()),
        ("first tags", *own_tags[:2]),
        ("first child", parts.category, *phrase.children[:1]),
        ("last child", parts.category, *phrase.children[-1:]),
        ("last tag", tags[end - 1]),
        ("word before", words[start - 1].lower() if start else ""),
        ("parent", phrase.parent, parts.category),
    ]
