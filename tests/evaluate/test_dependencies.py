from dataclasses import replace

import pytest

from hetconv.evaluate.alignment import AlignmentError
from hetconv.evaluate.dependencies import score_dependencies
from hetconv.trees.dependency import DependencyTree

GOLD = DependencyTree(
    words=("The", "rain", "fell", "hard", "。"),
    heads=(2, 3, 0, 3, 3),
    relations=("det", "nsubj", "root", "advmod", "punct"),
)


def figures(gold, test, **options):
    scores = score_dependencies([gold], [test], **options)
    return scores.uas, scores.las, scores.da, scores.complete_match


def test_with_and_without_punctuation():
    test = replace(GOLD, heads=(2, 3, 0, 3, 4), relations=("det", "obj", *GOLD.relations[2:]))
    assert figures(GOLD, test) == (80, 60, 75, 0)
    assert figures(GOLD, test, punctuation=False) == (100, 75, 100, 100)


def test_universal_tags_decide_what_is_punctuation():
    gold = DependencyTree(
        words=("%", "&", "-", "|"), upos=("SYM", "CCONJ", "Fg", "PUNCT"), heads=(0, 1, 1, 1)
    )
    assert score_dependencies([gold], [gold], punctuation=False).words == 2


def test_unlabelled_gold_has_no_las():
    assert figures(replace(GOLD, relations=()), GOLD) == (100, None, 100, 100)


def test_other_words_are_refused():
    with pytest.raises(AlignmentError, match="word 1"):
        score_dependencies([GOLD], [replace(GOLD, words=("A", *GOLD.words[1:]))])


def test_a_word_that_is_split_differently_is_wrong_and_spares_the_others():
    gold = DependencyTree(words=("New_York", "sank", "fast"), heads=(2, 0, 2))
    test = DependencyTree(words=("New", "York", "sank", "fast"), heads=(2, 3, 0, 3))
    assert score_dependencies([gold], [test]).uas == 200 / 3
