"""Adds function tags (-SBJ, -TMP) to the phrases of a finished tree."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hetconv.learn.features import NONE, make_items
from hetconv.learn.kernels import Floats, Records
from hetconv.learn.network import Network
from hetconv.learn.network_training import Examples, Recipe, train_network
from hetconv.learn.parallel import map_in_threads
from hetconv.parsers.constituency import span_features
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.phrase_nodes import Phrases, link_nodes
from hetconv.parsers.core.spans import describe_spans
from hetconv.trees.labels import parse_label


@dataclass(frozen=True, eq=False)
class FunctionTagger:
    #: The labels seen in training. A category is only ever given function tags that it was seen with.
    labels: tuple[str, ...]
    #: One class per distinct run of function tags in `labels`, in sorted order.
    network: Network

    def __post_init__(self) -> None:
        if len(_functions(self.labels)) != self.network.class_count:
            raise ValueError("the function tags do not match their network")

    @cached_property
    def _labels_by_category(self) -> dict[str, list[int]]:
        """For each category and class, the label's number, or -1 if they were never seen together."""
        functions = _functions(self.labels)
        found: dict[str, list[int]] = {}
        for number, label in enumerate(map(parse_label, self.labels)):
            found.setdefault(label.category, [-1] * len(functions))[functions.index(label.functions)] = number
        return found

    def tag(self, corpus: Corpus, phrases: Phrases) -> Phrases:
        """Relabel phrases that are labelled by category. A category that is new keeps its bare label."""
        classes = self.network.class_count
        if classes == 1 and not parse_label(self.labels[0]).functions:
            return phrases
        options = [
            self._labels_by_category.get(name) or [len(self.labels) + number] * classes
            for number, name in enumerate(phrases.names)
        ]
        allowed = np.array(options, np.int32).reshape(-1, classes)[phrases.labels]
        logits = self.network.logits(_describe(corpus, phrases), corpus.columns)
        logits[allowed < 0] = -np.inf
        labels = allowed[np.arange(len(allowed)), logits.argmax(axis=1)]
        return replace(phrases, labels=labels, names=(*self.labels, *phrases.names))


def train_function_tagger(
    views: Sequence[Corpus],
    phrases: Phrases,
    importance: Floats,
    recipe: Recipe,
    rng: np.random.Generator,
    jobs: int | None,
) -> FunctionTagger:
    functions = _functions(phrases.names)
    classes = np.array([functions.index(parse_label(name).functions) for name in phrases.names], np.int32)
    weights = importance[views[0].sentence_of(phrases.starts)]

    def examples(corpus: Corpus) -> Examples:
        return Examples(_describe(corpus, phrases), corpus.columns, classes[phrases.labels], weights)

    all_examples = list(map_in_threads(examples, views, jobs))
    network = train_network(span_features.FUNCTION, all_examples, len(functions), recipe, rng, jobs)
    return FunctionTagger(tuple(phrases.names), network)


def _functions(labels: Sequence[str]) -> list[tuple[str, ...]]:
    return sorted({parse_label(label).functions for label in labels})


def _describe(corpus: Corpus, phrases: Phrases) -> Records:
    spans = describe_spans(corpus, phrases.starts, phrases.ends)
    nodes = link_nodes(corpus, phrases)
    own = np.arange(len(nodes.start) - len(spans), len(nodes.start))
    category, parent = nodes.category, nodes.parent[own]
    sentence = corpus.sentence_of(phrases.starts)
    roots = corpus.starts.copy()
    on_root = corpus.rows[corpus.columns["head"][corpus.rows] == NONE]
    np.maximum.at(roots, corpus.sentence_of(on_root), on_root)
    return make_items(
        root=roots[sentence],
        opening=corpus.starts[sentence],
        closing=corpus.ends[sentence] - 1,
        **{name: spans[name] for name in spans.dtype.names or ()},
        category=category[own],
        above=category[parent],
        above2=category[nodes.parent[parent]],
        before=category[nodes.previous[own]],
        after=category[nodes.next[own]],
        first_child=category[nodes.first_child[own]],
        last_child=category[nodes.last_child[own]],
        rule=nodes.rule[own],
        above_rule=nodes.rule[parent],
    )
