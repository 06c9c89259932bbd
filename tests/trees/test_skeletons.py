import random

import pytest

from hetconv import read_trees
from hetconv.trees.constraints import Constraints
from hetconv.trees.crossing import constituents, has_crossing, head_brackets
from hetconv.trees.edges import over_words, phrase_order, put_together, taken_apart
from hetconv.trees.edits.carry_over import carry_over
from tests.random_graphs import moved, random_graph


@pytest.fixture(scope="module")
def trees(crossing):
    chance = random.Random(1)
    return [*crossing.target, *(random_graph(chance, 9) for _ in range(150))]


def test_a_skeleton_and_its_edges_give_the_tree_back(trees):
    assert sum(map(has_crossing, trees)) > 100
    for tree in trees:
        skeleton, edges = taken_apart(tree)
        assert not has_crossing(skeleton)
        assert skeleton.words() == tree.words()
        assert put_together(skeleton, edges) == tree
        assert [skeleton.brackets()[at] for at in phrase_order(edges, len(tree.words()))] == head_brackets(
            tree
        )


def test_so_they_do_in_a_real_treebank(shared):
    for tree in read_trees(shared / "data/alpino/dev.gold.export"):
        assert put_together(*taken_apart(tree)) == tree


def test_a_tree_over_other_words_keeps_its_phrases_and_edges(trees):
    for tree in trees[::5]:
        length = len(tree.words())
        other = over_words(tree, ["x"] * length, ["X"] * length)
        assert set(other.words()) == {"x"}
        assert taken_apart(other)[1] == taken_apart(tree)[1]


def test_a_bare_tree_gets_back_its_labels_and_secondary_edges(crossing):
    for tree in crossing.target:
        skeleton, edges = taken_apart(tree)
        bare = put_together(skeleton, edges._replace(labels=[""] * len(edges.labels), secondary=()))
        assert carry_over(tree, bare) == tree


def test_a_phrase_that_a_move_gave_other_words_is_required(trees):
    chance = random.Random(2)
    for before in trees[-100:]:
        after = moved(before, chance)
        constraints = Constraints().after_edit(before, after)
        assert constraints.met_by(after) == constraints
        known = {phrase.words for phrase in constituents(before)}
        for bracket, phrase in zip(head_brackets(after), constituents(after), strict=True):
            assert phrase.words in known or bracket in constraints.required
