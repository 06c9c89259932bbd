import pickle
from dataclasses import replace

import pytest
from hypothesis import given, strategies as st

from hetconv.errors import HetconvError
from hetconv.formats.brackets.writer import parse_tree
from hetconv.trees.attributes import Attributes, Header, SecondaryEdge
from hetconv.trees.codec import pack_tree, unpack_tree
from hetconv.trees.edits import phrases
from hetconv.trees.edits.bulk import Action, Change, change_all
from hetconv.trees.edits.carry_over import carry_over
from hetconv.trees.edits.draft import Run
from hetconv.trees.edits.whole_tree import replace_tree, with_words
from hetconv.trees.phrase import Tree
from tests.formats.support import phrase_trees

HEADER = Header("s1", ("checked",), (("genre", "news"),))
TEXT = "(S (NP (N cats)) (VP (V purr)))"


def annotated(anchor=1):
    cats = Tree("N", (), "cats", Attributes(lemma="cat", morphology="Pl", source_words=(0, 1)))
    subject = Tree("NP", (cats,)).with_attributes(edge="SB", secondary=(SecondaryEdge("SB", anchor),))
    predicate = Tree("VP", (Tree("V", (), "purr"),)).with_attributes(anchor=anchor)
    return Tree("S", (subject, predicate)).with_header(HEADER)


def test_the_stored_text_of_each_version():
    nodes = '["S",2,"NP",1,"N","cats","VP",1,"V","purr"]'
    assert pack_tree(parse_tree(TEXT)) == pack_tree(parse_tree(TEXT).with_attributes()) == nodes
    assert pack_tree(annotated(7)) == (
        f'{{"version":2,"nodes":{nodes},"attributes":['
        '[0,{"id":"s1","comments":["checked"],"metadata":[["genre","news"]]}],'
        '[1,{"edge":"SB","secondary":[["SB",1]]}],'
        '[2,{"lemma":"cat","morphology":"Pl","source_words":[0,1]}],[3,{"anchor":1}]]}'
    )
    with pytest.raises(HetconvError, match="newer"):
        unpack_tree('{"version":3}')


@given(phrase_trees(), st.randoms(), st.text())
def test_crossing_trees_keep_their_word_order_and_attributes(tree, rng, lemma):
    count = len(tree.words())
    places = rng.sample(range(count), count)
    crossing = tree.with_leaves(
        leaf.with_attributes(place=place, lemma=lemma)
        for leaf, place in zip(tree.leaves(), places, strict=True)
    ).with_header(HEADER)
    assert tuple(crossing.words()[place] for place in places) == tree.words()
    for copy in unpack_tree(pack_tree(crossing)), pickle.loads(pickle.dumps(crossing)):
        assert (copy, copy.words(), copy.attributes.header) == (crossing, crossing.words(), HEADER)
    numbers = tuple(map(str, range(count)))
    assert with_words(crossing, numbers).words() == numbers


def test_equality_counts_annotation_and_not_origin():
    tree = annotated()
    assert len({tree, annotated(9), tree.with_header(Header("other"))}) == 1
    assert tree != parse_tree(TEXT)
    assert tree != tree.with_attributes(edge="--")
    in_order = (leaf.with_attributes(place=place) for place, leaf in enumerate(tree.leaves()))
    assert tree.with_leaves(in_order) == tree


@pytest.mark.parametrize(
    "rebuild",
    [
        lambda tree: phrases.unwrap(phrases.wrap(tree, Run(0, 0), "X").tree, Run(0, 0)).tree,
        lambda tree: change_all(tree, Change(Action.RELABEL, "NP"), [1]).tree,
        lambda tree: carry_over(tree, parse_tree(TEXT)),
        lambda tree: replace_tree(tree, parse_tree(TEXT)).tree,
        lambda tree: with_words(tree, tree.words()),
        lambda tree: tree.fold(lambda node, children: replace(node, children=children)),
    ],
)
def test_rebuilding_keeps_attributes(rebuild):
    assert pack_tree(rebuild(annotated())) == pack_tree(annotated())


def test_a_secondary_edge_goes_with_its_parent():
    subject = phrases.unwrap(annotated(), Run(3, 3)).tree.children[0]
    assert subject.attributes == Attributes(edge="SB")
