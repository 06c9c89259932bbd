import random

import pytest

from hetconv.assist.converter import alternatives, finish_again, phrase_confidence
from hetconv.convert.finish.marks import EDGE, Mark
from hetconv.trees.constraints import Constraints
from hetconv.trees.crossing import constituents, has_crossing
from hetconv.trees.edges import put_together, taken_apart
from tests.random_graphs import moved


@pytest.fixture(scope="module")
def fit(crossing_converter, crossing):
    return crossing_converter.fit(crossing.source)


@pytest.fixture(scope="module")
def converted(crossing_converter, crossing):
    return list(zip(crossing.source, crossing_converter.convert(crossing.source), strict=True))


def changed(tree, **edges):
    skeleton, old = taken_apart(tree)
    return put_together(skeleton, old._replace(**edges))


def labels(tree):
    return list(taken_apart(tree)[1].labels)


def test_the_first_alternative_is_the_converted_tree_and_none_comes_twice(crossing_converter, fit, converted):
    for sentence, conversion in converted[:15]:
        found = alternatives(crossing_converter, sentence, fit, current=conversion.tree)
        assert found[0].tree == conversion.tree
        assert len({one.tree for one in found}) == len(found)
        assert all(len(one.confidence) == len(one.tree.brackets()) for one in found)


def test_no_alternative_takes_back_a_move(crossing_converter, fit, converted):
    chance, choices = random.Random(3), 0
    for sentence, conversion in converted:
        before = conversion.tree
        after = moved(before, chance)
        constraints = Constraints().after_edit(before, after)
        found = alternatives(crossing_converter, sentence, fit, current=after, constraints=constraints)
        choices += len(found) > 1
        known = {phrase.words for phrase in constituents(before)}
        made = {phrase for phrase in constituents(after) if phrase.words not in known}
        assert all(made <= set(constituents(one.tree)) for one in found)
    assert choices > len(converted) / 2


def test_a_wrong_move_makes_phrases_doubtful(crossing_converter, fit, converted):
    sentence, conversion = next(pair for pair in converted if has_crossing(pair[1].tree))
    right, chance = conversion.tree, random.Random(1)
    wrong = moved(moved(moved(right, chance), chance), chance)
    sure, unsure = (phrase_confidence(crossing_converter, sentence, fit, tree) for tree in (right, wrong))
    assert (len(sure), len(unsure)) == (len(right.brackets()), len(wrong.brackets()))
    assert min(unsure) < 0.1 < min(sure)


def test_a_persons_edge_label_outlasts_edits_and_alternatives(crossing_converter, fit, converted):
    sentence, conversion = converted[0]
    own = changed(conversion.tree, labels=["MINE", *labels(conversion.tree)[1:]])
    for before in (conversion.tree, own):
        assert labels(finish_again(crossing_converter, sentence, fit, before, own)[0])[0] == "MINE"
    found = alternatives(crossing_converter, sentence, fit, current=own)
    assert {labels(one.tree)[0] for one in found} == {"MINE"}


def test_a_tree_without_labels_gets_them_but_for_a_confirmed_one(crossing_converter, fit, converted):
    sentence, conversion = converted[0]
    wanted = labels(conversion.tree)
    bare = changed(conversion.tree, labels=[""] * len(wanted))
    assert labels(finish_again(crossing_converter, sentence, fit, bare, bare)[0]) == wanted
    confirmed = [Mark(EDGE, 0, 1, "", 0.5)]
    assert labels(finish_again(crossing_converter, sentence, fit, bare, bare, confirmed)[0])[0] == ""


def test_a_removed_secondary_edge_stays_away(crossing_converter, fit, converted):
    sentence, conversion = next(pair for pair in converted if taken_apart(pair[1].tree)[1].secondary)
    tree, without = conversion.tree, changed(conversion.tree, secondary=())
    assert finish_again(crossing_converter, sentence, fit, tree, tree)[0] == tree
    for before in (tree, without):
        assert finish_again(crossing_converter, sentence, fit, before, without)[0] == without
