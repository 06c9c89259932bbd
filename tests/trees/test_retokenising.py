from itertools import pairwise

import pytest
from hypothesis import given, strategies as st

from hetconv.formats.conll.writer import format_sentence
from hetconv.formats.read import read_dependencies
from hetconv.trees.conllu import EnhancedArc, MultiwordToken, extras_of, with_extras
from hetconv.trees.retokenising import Change, Part, align, retokenise, source_words
from tests.formats.support import file


def rows(text):
    lines = (line.strip() for line in text.strip().split("\n"))
    return "".join((line if line[0] == "#" else "\t".join(line.split())) + "\n" for line in lines)


(SENTENCE,) = read_dependencies(
    file(
        rows("""
        # sent_id = s1
        1    New      New     PROPN _ _ 2 compound 2:compound    Gloss=new
        2    York     York    PROPN _ _ 5 nsubj    5:nsubj|5.1:nsubj Gloss=york
        3-4  won't    _       _     _ _ _ _        _             _
        3    will     will    AUX   _ _ 5 aux      5:aux         _
        4    not      not     PART  _ _ 5 advmod   5:advmod      _
        5    outgrow  outgrow VERB  _ _ 0 root     0:root        Gloss=grow|SpaceAfter=No
        5.1  grow     grow    VERB  _ _ _ _        5:conj        CopyOf=5
        6    .        .       PUNCT _ _ 5 punct    5:punct       _
        """)
    )
)


def test_extras_are_data():
    extras = extras_of(SENTENCE)
    assert extras.tokens == (MultiwordToken(3, 4, "won't"),)
    assert extras.deps[1] == (EnhancedArc((5, 0), "nsubj"), EnhancedArc((5, 1), "nsubj"))
    assert extras.misc[4] == ("Gloss=grow", "SpaceAfter=No")
    assert [(node.id, node.columns[0]) for node in extras.empty_nodes] == [((5, 1), "grow")]


@pytest.mark.parametrize("name", ["ewt", "gum", "hebrew", "chinese"])
def test_extras_hold_all_of_a_published_sentence(shared, name):
    for tree in read_dependencies(shared / f"data/as-published/{name}.conllu"):
        assert with_extras(tree, extras_of(tree)).raw == tree.raw


@pytest.mark.parametrize("name", ["conllx.conll", "malt.dp"])
def test_older_formats_have_none(inputs, name):
    extras = extras_of(read_dependencies(inputs / name)[0])
    assert not any(extras.deps + extras.misc + extras.tokens)


def test_one_transaction_repairs_everything():
    split = Change(4, 5, (Part("out$", "out", "ADP", relation="compound:prt"), Part("$grow", "grow")), 1)
    changes = [Change(0, 2, (Part("New_York", "New_York"),)), split]
    expected = rows("""
        # sent_id = s1
        1    New_York New_York PROPN _ _ 5 nsubj  5:nsubj|5.1:nsubj Gloss=new,york
        2-3  won't    _       _     _ _ _ _        _             _
        2    will     will    AUX   _ _ 5 aux      5:aux         _
        3    not      not     PART  _ _ 5 advmod   5:advmod      _
        4-5  outgrow  _       _     _ _ _ _        _             SpaceAfter=No
        4    out$     out     ADP   _ _ 5 compound:prt 5:compound:prt _
        5    $grow    grow    VERB  _ _ 0 root     0:root        Gloss=grow
        5.1  grow     grow    VERB  _ _ _ _        5:conj        CopyOf=5
        6    .        .       PUNCT _ _ 5 punct    5:punct       _
        """)
    assert format_sentence(retokenise(SENTENCE, changes)) == expected + "\n"
    assert source_words(6, changes) == [(0, 1), (), (), (4,), (4,), ()]


def test_a_token_goes_when_it_is_one_word_and_grows_when_a_join_crosses_its_edge():
    whole = retokenise(SENTENCE, align(SENTENCE, ["New", "York", "won't", "outgrow", "."]))
    assert (whole.heads, extras_of(whole).tokens) == ((2, 4, 4, 0, 4), ())
    crossed = retokenise(SENTENCE, align(SENTENCE, ["New", "York", "will", "not_outgrow", "."]))
    assert extras_of(crossed).tokens == (MultiwordToken(3, 4, "won't outgrow", misc=("SpaceAfter=No",)),)


@pytest.mark.parametrize(
    "text", ["New York will not outgrow", "New York will not outgrew .", "New York will not outgrow . ."]
)
def test_other_letters_do_not_align(text):
    assert align(SENTENCE, text.split()) is None


def test_overlapping_changes_are_refused():
    with pytest.raises(ValueError, match="out of order"):
        retokenise(SENTENCE, [Change(0, 2, (Part("a"),)), Change(1, 3, (Part("b"),))])


@given(st.sets(st.integers(1, 21)))
def test_any_cutting_of_the_letters_gives_a_sentence_that_reads_back(cuts):
    text = "".join(SENTENCE.words)
    edges = [0, *sorted(cuts), len(text)]
    words = tuple(text[start:end] for start, end in pairwise(edges))
    changed = retokenise(SENTENCE, align(SENTENCE, words))
    assert read_dependencies(file(format_sentence(changed))) == [changed]
    assert changed.words == words and changed.heads.count(0) == 1
    extras = extras_of(changed)
    nodes = {(word, 0) for word in range(len(words) + 1)} | {node.id for node in extras.empty_nodes}
    assert all(arcs and {arc.head for arc in arcs} <= nodes for arcs in extras.deps)
