import pytest

from hetconv.errors import HetconvError
from hetconv.parsers.constituency.training import train_parser
from hetconv.parsers.core.provenance import describe_data
from hetconv.parsers.settings import ParserSettings
from hetconv.self_training.phrases import self_train
from hetconv.self_training.settings import SelfTraining
from hetconv.trees.dependency import Sentence

TEXT = [Sentence(words=("rain",) * length) for length in (2, 3, 40, 41)]


def test_the_reranked_parses_of_3_to_40_words_join_the_weighted_treebanks(small):
    treebanks, settings = [small.target, small.gold], ParserSettings(weights=(4, 2), rerank=True, steps=10)
    first = train_parser(treebanks, settings)
    parser = self_train(treebanks, iter(TEXT), settings, start=first)
    assert parser.settings.weights == (20, 10, 1)
    assert parser.trained_on[2].sha256 == describe_data("", "", first.parse(TEXT[1:3])).sha256
    assert parser.reranker not in (None, first.reranker)


@pytest.mark.parametrize(("steps_before", "steps_after"), [(40, 1), (1, 40)])
def test_the_parser_that_does_better_on_development_trees_is_kept(small, steps_before, steps_after):
    first = train_parser([small.target], ParserSettings(steps=steps_before))
    settings = ParserSettings(steps=steps_after)
    parser = self_train([small.target], TEXT[:2], settings, start=first, development=small.gold)
    assert parser.settings.steps == 40


def test_a_useless_text_fails_before_training(small, log):
    with pytest.raises(HetconvError, match="no sentence of 4 to 39 words"):
        self_train([small.target], TEXT, None, SelfTraining(min_words=4, max_words=39), progress=log)
    assert not log.stages
