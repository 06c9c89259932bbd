"""Conversion into a scheme with crossing branches, edge labels and secondary edges."""

import io
from dataclasses import replace

import pytest

import hetconv
from hetconv.convert.retraining import adapt_converter, retrain_converter
from hetconv.trees.crossing import constituents, has_crossing, has_gap, loose_words, word_sets
from hetconv.trees.edges import put_together, taken_apart


def gaps(tree):
    return {phrase for phrase in constituents(tree) if has_gap(phrase.words, loose_words(tree))}


def edges(tree):
    return {(words, node.attributes.edge) for node, words in zip(tree.nodes(), word_sets(tree), strict=True)}


def secondary(tree):
    pairs = zip(tree.nodes(), word_sets(tree), strict=True)
    return {(words, edge.label) for node, words in pairs for edge in node.attributes.secondary}


def loose(tree):
    return set(loose_words(tree))


def f1(part, gold, trees):
    pairs = [(part(one), part(other)) for one, other in zip(gold, trees, strict=True)]
    return 2 * sum(len(a & b) for a, b in pairs) / sum(len(a) + len(b) for a, b in pairs)


@pytest.fixture(scope="module")
def conversions(crossing_converter, crossing):
    return crossing_converter.convert(crossing.source, agreement=True)


@pytest.mark.parametrize(("part", "least"), [(gaps, 0.5), (edges, 0.8), (secondary, 0.3), (loose, 0.95)])
def test_the_trees_have_what_the_target_has(conversions, crossing, part, least):
    assert f1(part, crossing.gold, [one.tree for one in conversions]) > least


def test_words_stay_in_order_and_every_phrase_has_a_probability(conversions, crossing):
    for one, sentence in zip(conversions, crossing.source, strict=True):
        assert one.tree.words() == sentence.words
        assert len(one.confidence) == len(one.tree.brackets())
        assert 0 < one.p_finished < 1


def test_a_saved_converter_gives_the_same_trees_on_any_number_of_cores(
    crossing_converter, crossing, conversions
):
    crossing_converter.save(file := io.BytesIO())
    again = hetconv.Converter.load(file).convert(crossing.source, jobs=1)
    assert [one.tree for one in again] == [one.tree for one in conversions]


def test_without_finishing_there_are_gaps_and_labels_but_no_secondary_edges(crossing_converter, crossing):
    trees = [one.tree for one in replace(crossing_converter, finisher=None).convert(crossing.source)]
    assert any(map(gaps, trees))
    assert f1(edges, crossing.gold, trees) > 0.8
    assert not any(map(secondary, trees))


def test_corrections_teach_a_new_edge_label(crossing_converter, crossing):
    def renamed(tree):
        skeleton, own = taken_apart(tree)
        return put_together(
            skeleton, own._replace(labels=[label.replace("SB", "NEW") for label in own.labels])
        )

    corrections = list(zip(crossing.source, map(renamed, crossing.gold), strict=True))
    retrained = retrain_converter(crossing_converter, crossing.source, crossing.target[:10], corrections)
    for new in (adapt_converter(crossing_converter, corrections), retrained):
        trees = [one.tree for one in new.convert(crossing.source)]
        assert any(label == "NEW" for tree in trees for _, label in edges(tree))
        assert f1(gaps, crossing.gold, trees) > 0.7


def test_a_plain_parser_gives_crossing_branches_and_edge_labels(crossing):
    parser = hetconv.train_parser([crossing.target[:40]], hetconv.ParserSettings(steps=30))
    sentences = [hetconv.Sentence(words=tree.words(), xpos=tree.tags()) for tree in crossing.target[:40]]
    trees = parser.parse(sentences)
    assert any(map(has_crossing, trees))
    assert f1(edges, crossing.target[:40], trees) > 0.7


def test_a_gap_gives_a_crossing_dependency(crossing_converter, crossing):
    with_gaps = [tree for tree in crossing.gold if gaps(tree)]
    arcs = [
        [sorted((word, head)) for word, head in enumerate(tree.heads, 1)]
        for tree in hetconv.to_dependencies(with_gaps, converter=crossing_converter)
    ]
    assert any(a < c < b < d for own in arcs for a, b in own for c, d in own)
