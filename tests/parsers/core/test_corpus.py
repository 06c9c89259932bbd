import numpy as np
from hypothesis import given, strategies as st

from hetconv.parsers.core.corpus import PADDING, in_batches
from hetconv.parsers.core.phrase_nodes import Phrases, link_nodes
from hetconv.trees.dependency import find_cycle
from hetconv.trees.labels import parse_label
from tests.parsers.support import any_sentence, corpus_of


@given(st.lists(any_sentence(), min_size=1, max_size=4), st.data())
def test_selecting_sentences_equals_building_a_corpus_of_them(sentences, data):
    numbers = data.draw(st.lists(st.integers(0, len(sentences) - 1), min_size=1, max_size=6))
    selected = corpus_of(sentences).select(np.array(numbers, np.int32))
    expected = corpus_of([sentences[number] for number in numbers])
    for name in ("starts", "ends", "rows"):
        assert getattr(selected, name).tolist() == getattr(expected, name).tolist()
    assert {name: column.tolist() for name, column in selected.columns.items()} == {
        name: column.tolist() for name, column in expected.columns.items()
    }


@given(st.lists(any_sentence(), min_size=1, max_size=4))
def test_sentences_keep_their_heads_and_have_empty_rows_around_them(sentences):
    corpus = corpus_of(sentences)
    assert corpus.head_numbers(corpus.columns["head"]) == [heads for _, heads in sentences]
    assert (np.array([*corpus.starts, corpus.size]) - [1, *corpus.ends] >= PADDING).all()
    for column in corpus.columns.values():
        assert not np.delete(column, corpus.rows).any()


def test_batches_keep_every_sentence_in_order():
    assert list(in_batches(["ab", "c", "defgh", "i"], len, 3)) == [["ab", "c"], ["defgh"], ["i"]]


def test_phrases_keep_their_brackets_apart_from_indices(sample):
    corpus = corpus_of([(tree.words(), [0] * len(tree.words())) for tree in sample.target])
    phrases = Phrases.of_brackets(corpus, (tree.brackets() for tree in sample.target))
    assert phrases.brackets(corpus) == [
        [(start, end, parse_label(label).without_indices) for start, end, label in tree.brackets()]
        for tree in sample.target
    ]


def test_reading_phrases_as_dependencies_never_makes_a_cycle(sample, converter):
    words = [tree.words() for tree in sample.target]
    corpus = corpus_of([(sentence, [0] * len(sentence)) for sentence in words])
    nodes = link_nodes(corpus, Phrases.of_brackets(corpus, (tree.brackets() for tree in sample.target)))
    # With its words as their own tags the model is unsure, so the draws vary widely.
    for noise in (None, *np.random.default_rng(0).spawn(3)):
        for heads in corpus.head_numbers(converter.style.read(corpus, nodes, noise)[0]):
            assert 0 <= min(heads) <= max(heads) <= len(heads)
            assert not find_cycle(heads)
