"""Adds function tags (-SBJ, -TMP) to the phrases of a tree."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from hetconv.learn.features import NONE, Table, make_items
from hetconv.learn.kernels import Flags, Floats, Ints, Records
from hetconv.learn.network import RULED_OUT, Network, softmax
from hetconv.learn.network_training import Examples, Recipe, train_in_parts
from hetconv.parsers.constituency import span_features
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.decoding.decode import Parses
from hetconv.parsers.core.phrase_nodes import Phrases, link_nodes
from hetconv.parsers.core.sisters import MIN_USES, is_unique, keep_unique
from hetconv.parsers.core.spans import describe_spans
from hetconv.parsers.core.tree_table import TreeTable
from hetconv.parsers.core.treebank import select_trees, training_parts
from hetconv.trees.labels import parse_label

#: A running tag's presence in a sentence has this correlation with its presence in the next.
_MIN_CORRELATION = 0.4
#: A running tag's log-odds are mixed from the phrase's, its sentence's and the neighbouring sentences'.
_RUNNING_SHARES = 0.3, 0.35, 0.35
_NEIGHBOURS = 5
_OWN_WEIGHT, _ADVICE_WEIGHT = 0.5, 0.6
_SAMPLE_WORDS = 12


@dataclass(frozen=True, eq=False)
class FunctionTagger:
    #: The labels seen in training. A category is only ever given function tags that it was seen with.
    labels: tuple[str, ...]
    #: One class per distinct run of function tags in `labels`, in sorted order.
    network: Network
    in_context: bool = field(default=False, metadata={"since": 2})
    #: Tags such as SBJ, which no two sisters share.
    unique: tuple[str, ...] = field(default=(), metadata={"since": 2})
    #: Tags such as that of direct speech, which hold for whole clauses and run on across sentences.
    running: tuple[str, ...] = field(default=(), metadata={"since": 2})

    def __post_init__(self) -> None:
        if len(self.runs) != self.network.class_count:
            raise ValueError("the function tags do not match their network")

    @cached_property
    def runs(self) -> list[tuple[str, ...]]:
        return function_runs(self.labels)

    @cached_property
    def _labels_by_category(self) -> dict[str, list[int]]:
        """For each category and class, the label's number, or -1 if they were never seen together."""
        found: dict[str, list[int]] = {}
        for number, label in enumerate(map(parse_label, self.labels)):
            found.setdefault(label.category, [-1] * len(self.runs))[self.runs.index(label.functions)] = number
        return found

    def tag(
        self, parses: Parses, fixed: Mapping[int, str] | None = None, advice: Floats | None = None
    ) -> Parses:
        """Relabel phrases that are labelled by category. A category that is new keeps its bare label.

        `fixed` has labels that a person chose, by the phrases' numbers. Their sisters give way to them.
        `advice` is another model's log-probabilities of the `runs`.
        """
        classes, phrases = self.network.class_count, parses.phrases
        if classes == 1 and not parse_label(self.labels[0]).functions:
            return parses
        options = [
            self._labels_by_category.get(name) or [len(self.labels) + number] + [-1] * (classes - 1)
            for number, name in enumerate(phrases.names)
        ]
        allowed = np.array(options, np.int32).reshape(-1, classes)[phrases.labels]
        table, items, columns = describe_phrases(parses.corpus, phrases, self.in_context)
        wanted = allowed >= 0
        logits = np.where(wanted, np.float32(0), np.float32(RULED_OUT))
        has_choice = wanted.sum(axis=1) > 1
        logits[has_choice] = self.network.logits(items[has_choice], columns, wanted[has_choice])
        if advice is not None:
            logits = np.where(wanted, _OWN_WEIGHT * logits + _ADVICE_WEIGHT * advice, logits)
        for tag in self.running:
            logits = _smoothed(table, logits, self._holds(tag), wanted)
        probabilities, rows = softmax(logits), np.arange(len(allowed))
        for row, label in (fixed or {}).items():
            if (run := parse_label(label).functions) in self.runs:
                logits[row, self.runs.index(run)] -= RULED_OUT / 2
        if self.unique:
            holds = np.array([self._holds(tag) for tag in self.unique])
            keep_unique(table.nodes.parent[table.phrase_nodes], logits, holds)
        chosen = logits.argmax(axis=1)
        phrases = replace(phrases, labels=allowed[rows, chosen], names=(*self.labels, *phrases.names))
        return parses._replace(
            phrases=phrases,
            function_confidence=probabilities[rows, chosen],
            table=replace(table, phrases=phrases),
        )

    def _holds(self, tag: str) -> Flags:
        """Which classes have the tag."""
        return np.array([tag in run for run in self.runs])


def _smoothed(table: TreeTable, logits: Floats, holds: Flags, allowed: Flags) -> Floats:
    """Pulls each phrase's odds of having a tag towards those of its sentence and its neighbours."""
    rows = np.flatnonzero(allowed[:, holds].any(axis=1) & allowed[:, ~holds].any(axis=1))
    chance = np.clip(softmax(logits[rows])[:, holds].sum(axis=1), 1e-3, 1 - 1e-3)
    # Clauses tell whether this is speech. A category with the tag in few of its labels does not.
    telling = allowed[rows][:, holds].sum(axis=1) * 4 >= allowed[rows][:, ~holds].sum(axis=1)
    rows, odds = rows[telling], np.log(chance / (1 - chance))[telling]
    sentence, count = table.sentence[table.phrase_nodes[rows]], len(table.corpus.starts)
    sizes = np.bincount(sentence, minlength=count)
    means = np.bincount(sentence, odds, count) / np.maximum(sizes, 1)
    window = np.ones(2 * _NEIGHBOURS + 1)
    around = np.convolve(means, window)[_NEIGHBOURS:-_NEIGHBOURS]
    around /= np.maximum(np.convolve(sizes > 0, window)[_NEIGHBOURS:-_NEIGHBOURS], 1)
    mixed = np.dot(_RUNNING_SHARES, [odds, means[sentence], around[sentence]])
    logits[rows] += np.outer(mixed - odds, holds)
    return logits


def train_function_tagger(
    views: Sequence[Corpus],
    phrases: Phrases,
    importance: Floats,
    recipe: Recipe,
    rng: np.random.Generator,
    jobs: int | None,
    *,
    in_context: bool = False,
) -> FunctionTagger:
    """`in_context` sees more of the tree and keeps the tags consistent, at twice the cost."""
    runs = function_runs(phrases.names)
    classes = np.array([runs.index(parse_label(name).functions) for name in phrases.names], np.int32)
    in_context = in_context and len(runs) > 1
    parts = training_parts(views[0])

    def examples(view: int, part: int) -> Examples:
        corpus, own = select_trees(views[view], phrases, parts[part])
        _, items, columns = describe_phrases(corpus, own, in_context)
        weights = importance[parts[part]][corpus.sentence_of(own.starts)]
        return Examples(items, columns, classes[own.labels], weights)

    templates = span_features.FUNCTION_IN_CONTEXT if in_context else span_features.FUNCTION
    network = train_in_parts(templates, examples, len(views), len(parts), len(runs), recipe, rng, jobs)
    tagger = FunctionTagger(tuple(phrases.names), network)
    if not in_context:
        return tagger
    unique, running, sentences = [], [], views[0].sentence_of(phrases.starts)
    nodes = link_nodes(views[0], phrases)
    # Phrases are the last of the nodes.
    parents, categories = nodes.parent[-len(sentences) :], nodes.category[-len(sentences) :]
    for tag in sorted({tag for run in runs for tag in run}):
        uses = np.flatnonzero(np.array([tag in run for run in runs])[classes[phrases.labels]])
        if len(uses) < MIN_USES:
            continue
        if _runs_on(sentences[uses], len(importance)):
            running.append(tag)
        elif is_unique(parents[uses]):
            # A tag such as that of IP-SUB is a kind of phrase, which has no bare label to fall back on.
            bare = np.isin(nodes.label, categories[uses])
            unique += [tag] * bool(bare.sum() >= len(uses) / 4)
    return replace(tagger, in_context=True, unique=tuple(unique), running=tuple(running))


def _runs_on(uses: Ints, sentence_count: int) -> bool:
    """`uses` are the sentences of the phrases that have a tag."""
    has_it = np.bincount(uses, minlength=sentence_count) > 0
    if not MIN_USES <= has_it.sum() <= min(len(uses), sentence_count) / 2:
        return False
    return bool(np.corrcoef(has_it[1:], has_it[:-1])[0, 1] >= _MIN_CORRELATION)


def function_runs(labels: Sequence[str]) -> list[tuple[str, ...]]:
    return sorted({parse_label(label).functions for label in labels})


def describe_phrases(corpus: Corpus, phrases: Phrases, in_context: bool) -> tuple[TreeTable, Records, Table]:
    spans = describe_spans(corpus, phrases.starts, phrases.ends)
    table = TreeTable(corpus, phrases, spans["head"].copy())
    nodes, own = table.nodes, table.phrase_nodes
    category, parent = nodes.category, nodes.parent[own]
    sentence = corpus.sentence_of(phrases.starts)
    roots = corpus.starts.copy()
    on_root = corpus.rows[corpus.columns["head"][corpus.rows] == NONE]
    np.maximum.at(roots, corpus.sentence_of(on_root), on_root)
    items = make_items(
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
        **(_context(table, sentence) if in_context else {}),
    )
    return table, items, table.columns if in_context else corpus.columns


def _context(table: TreeTable, sentence: Ints) -> dict[str, Ints]:
    corpus, nodes, own = table.corpus, table.nodes, table.phrase_nodes
    up, second = nodes.parent[own], nodes.next[nodes.first_child[own]]
    steps = np.arange(_SAMPLE_WORDS) * np.maximum(corpus.ends - corpus.starts, _SAMPLE_WORDS)[:, None]
    sample = corpus.starts[:, None] + steps // _SAMPLE_WORDS
    return {
        "up": up,
        "up3": nodes.parent[nodes.parent[up]],
        "previous": nodes.previous[own],
        "previous2": nodes.previous[nodes.previous[own]],
        "next": nodes.next[own],
        "next2": nodes.next[nodes.next[own]],
        "place": np.minimum(nodes.place[own], 4),
        "second": second,
        "second_head": table.head[second],
        "second_start": np.maximum(nodes.end[nodes.first_child[second]] - 1, NONE),
        "eldest": nodes.first_child[up],
        "uncle": nodes.previous[up],
        "children": table.children[own, :5],
        "sisters": table.children[up],
        # Words from all over the sentence.
        "sample": np.where(sample < corpus.ends[:, None], sample, NONE)[sentence],
    }
