"""The two generative models: the Markov grammar and the reranker's tree model."""

from dataclasses import replace

import numpy as np
import pytest

from hetconv.formats.brackets.writer import parse_tree
from hetconv.learn.features import feature_keys
from hetconv.parsers.constituency import tree_model
from hetconv.parsers.core.chains import chains_by_span
from hetconv.parsers.core.decoding import decode as decoding
from hetconv.parsers.core.decoding.decode import decode
from hetconv.parsers.core.decoding.grammar import CLOSE, NO_GRAMMAR, OTHER, SENTENCE, train_grammar
from hetconv.parsers.core.decoding.hypergraph import best_derivations
from hetconv.parsers.core.decoding.scored_spans import ScoredSpans
from hetconv.parsers.core.phrase_nodes import category_hash
from hetconv.parsers.core.treebank import encode_trees
from hetconv.trees.labels import parse_label
from hetconv.trees.phrase import build_tree


def encode(*texts):
    return encode_trees([parse_tree(text) for text in texts])


def grammar_score(grammar, tree):
    """By walking the tree, with no chart."""
    tags = iter(
        grammar.symbols_of(encode_trees([tree]).corpus.columns["tag"][encode_trees([tree]).corpus.rows])
    )

    def walk(node, state):
        total = 0.0
        for child in node.children:
            if child.is_leaf:
                symbol = next(tags)
            else:
                (symbol,) = grammar.symbols_of(np.array([category_hash(parse_label(child.label).category)]))
                total += walk(child, grammar.first_states[symbol])
            total += grammar.log_probabilities[state, symbol]
            state = grammar.next_states[state, symbol]
        return total + grammar.log_probabilities[state, CLOSE]

    return walk(tree, SENTENCE)


@pytest.mark.parametrize(("size", "weight"), [(1, 1), (270, 1), (30, 0.4)])
def test_each_row_of_a_grammar_is_a_distribution_that_rules_nothing_out(sample, size, weight):
    probabilities = np.exp(
        train_grammar(encode_trees(sample.target[:size]), weight).log_probabilities / weight
    )
    np.testing.assert_allclose(probabilities.sum(axis=1), 1, atol=1e-5)
    assert probabilities.min() > 0


def test_a_grammar_with_more_categories_than_symbols_is_still_one():
    treebank = encode(*(f"( (X{number} (T{number} a)) )" for number in range(200)))
    grammar = train_grammar(treebank, 1)
    assert OTHER in grammar.symbols_of(treebank.corpus.columns["tag"][treebank.corpus.rows])
    np.testing.assert_allclose(np.exp(grammar.log_probabilities).sum(axis=1), 1, atol=1e-5)


@pytest.mark.parametrize("favoured", [0, 1])
def test_a_grammar_remembers_two_children_and_follows_importance(favoured):
    texts = ["( (S (A a) (B b) (C c)) )", "( (S (A a) (B b) (D d)) )", "( (S (D d) (B b) (A a)) )"]
    importance = np.repeat(np.float32([5 if number == favoured else 1 for number in range(3)]), 20)
    grammar = train_grammar(replace(encode(*np.repeat(texts, 20).tolist()), importance=importance), 1)
    scores = [grammar_score(grammar, parse_tree(text)) for text in texts]
    assert np.exp(scores[favoured] - scores[1 - favoured]) == pytest.approx(5, rel=0.1)
    assert grammar_score(grammar, parse_tree("( (S (A a) (B b) (A a)) )")) < min(scores) - 2


def test_a_list_adds_to_each_tree_its_score_under_the_grammar_with_unary_chains(sample):
    treebank = encode_trees(sample.target)
    grammar = train_grammar(treebank, 1)
    chains = [(), ("NP",), ("S", "VP"), ("SBAR", "S", "VP"), ("NEW",)]
    assert set(chains[1:4]) <= set(chains_by_span(treebank.phrases).values())
    words, tags = ("to", "go"), ("TO", "VB")
    corpus = encode_trees([build_tree(words, tags, [])]).corpus
    starts, ends = np.int32([[0, 0, 1], [1, 2, 2]]) + corpus.starts[0]
    spans = ScoredSpans(starts, ends, np.random.default_rng(0).normal(size=(3, 5)).astype(np.float32))

    def scores(grammar):
        lists = decode(corpus, spans, chains, 200, grammar)
        return dict(
            zip(map(tuple, lists.parses.phrases.brackets(lists.parses.corpus)), lists.scores, strict=True)
        )

    with_grammar, without = scores(grammar), scores(NO_GRAMMAR)
    assert len(with_grammar) == len(without) == 5**3
    for brackets, score in with_grammar.items():
        expected = grammar_score(grammar, build_tree(words, tags, brackets))
        assert score - without[brackets] == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("max_edges", [0, decoding._MAX_EDGES])
def test_an_unsure_labeller_gets_a_bounded_chart_that_keeps_its_likely_phrases(
    sample, monkeypatch, max_edges
):
    treebank, sizes = encode_trees(sample.target), []
    chains = [(), *dict.fromkeys(chains_by_span(treebank.phrases).values())]
    corpus = encode_trees([build_tree(["a"] * 30, ["NN"] * 30, [])]).corpus
    starts, ends = np.int32(np.triu_indices(31, 1))
    logits = np.random.default_rng(0).random((len(starts), len(chains)), np.float32)
    logits[:, 0] = 5
    logits[(starts == 7) & (ends == 19), 3] = 100

    def search(chart, *others):
        sizes.append(len(chart.edges))
        return best_derivations(chart, *others)

    monkeypatch.setattr(decoding, "best_derivations", search)
    monkeypatch.setattr(decoding, "_MAX_EDGES", max_edges)
    spans = ScoredSpans(starts + corpus.starts[0], ends + corpus.starts[0], logits)
    parses = decode(corpus, spans, chains, 1, train_grammar(treebank, 0.4)).parses
    assert (7, 19, chains[3][0]) in parses.phrases.brackets(parses.corpus)[0]
    assert sizes[0] < max_edges + 10_000


def test_the_tree_model_does_not_see_the_future(sample):
    def contexts(words, tags, brackets, cut):
        """The features of the steps up to the one that follows word `cut`."""
        treebank = encode_trees([build_tree(words, tags, brackets)])
        steps, table, *_ = tree_model._steps(treebank.corpus, treebank.phrases)
        keys = feature_keys(tree_model.TEMPLATES, steps, table).reshape(len(steps), -1)
        at = steps["at"] - treebank.corpus.starts[0]
        # Nodes are numbered with the words first.
        return sorted(keys[(at < cut) | (steps["previous"] == treebank.corpus.starts[0] + cut - 1)].tolist())

    for tree in sample.target[:15]:
        words, tags, brackets = tree.words(), tree.tags(), tree.brackets()
        for cut in range(1, len(words)):
            # The same beginning, and then one odd word for all the rest.
            begun = [(start, min(end, cut + 1), label) for start, end, label in brackets if start < cut]
            changed = contexts((*words[:cut], "Z9"), (*tags[:cut], "ODD"), begun, cut)
            assert len(changed) > cut
            assert changed == contexts(words, tags, brackets, cut)


def test_the_tree_model_prefers_real_trees_and_scores_each_on_its_own(sample):
    model = tree_model.train_tree_model(encode_trees(sample.target[:100]), np.random.default_rng(0))

    def scores(trees):
        treebank = encode_trees(trees)
        return model.log_probabilities(treebank.corpus, treebank.phrases)

    real, swap = sample.gold[:30], {"NP": "VP", "VP": "NP"}
    swapped = [
        build_tree(one.words(), one.tags(), [(*b[:2], swap.get(b.label, b.label)) for b in one.brackets()])
        for one in real
    ]
    assert (scores(real) < 0).all()
    assert (scores(real) > scores(swapped)).mean() > 0.9
    np.testing.assert_allclose(scores(real), [scores([tree])[0] for tree in real], rtol=1e-5)
