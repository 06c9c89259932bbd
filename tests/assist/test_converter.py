from dataclasses import replace
from types import SimpleNamespace

import pytest
from hypothesis import given, settings, strategies as st

from hetconv import HetconvError, Selection, Settings, score_brackets, train_converter
from hetconv.assist.converter import alternatives, phrase_confidence, warm_up
from hetconv.convert.retraining import retrain_converter
from hetconv.formats.brackets.writer import format_tree, parse_tree
from hetconv.trees.constraints import Constraints
from hetconv.trees.phrase import Bracket
from tests.assist.edit_sweep import taken_back


@pytest.fixture(scope="module", params=["converter", "nbest_converter"])
def assistant(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(scope="module")
def fit(assistant, sample):
    warm_up(assistant)
    return assistant.fit(sample.source)


@pytest.fixture(scope="module")
def examples(assistant, sample):
    """Only short sentences for the briefly trained parser, whose charts are large."""
    if assistant.settings.method == "guided":
        return sample
    short = [pair for pair in zip(sample.source, sample.gold, strict=True) if len(pair[0]) <= 12]
    return SimpleNamespace(source=[sentence for sentence, _ in short], gold=[tree for _, tree in short])


def test_the_first_alternative_is_the_converted_tree(assistant, examples, fit):
    for sentence, conversion in zip(
        examples.source[:30],
        assistant.convert(examples.source[:30], Selection(lambda_=1), agreement=True),
        strict=False,
    ):
        found = alternatives(assistant, sentence, fit)
        assert (found[0].tree, found[0].agreement) == (conversion.tree, conversion.agreement)
        assert len({one.tree for one in found}) == len(found)
        probabilities = [one.probability for one in found]
        assert probabilities == sorted(probabilities, reverse=True)
        assert phrase_confidence(assistant, sentence, fit, conversion.tree) == pytest.approx(
            conversion.confidence, abs=1e-5
        )


@settings(max_examples=80)
@given(st.data())
def test_every_alternative_meets_any_constraints(assistant, examples, fit, data):
    sentence = data.draw(st.sampled_from([one for one in examples.source if len(one) > 3]))
    constraints = Constraints()
    for _ in range(data.draw(st.integers(1, 5))):
        start = data.draw(st.integers(0, len(sentence) - 1))
        end = data.draw(st.integers(start + 1, len(sentence) - (start == 0)))
        bracket = Bracket(start, end, data.draw(st.sampled_from(["NP", "VP", "PP-TMP", "NEW", ""])))
        constraints = (
            constraints.requiring(bracket) if data.draw(st.booleans()) else constraints.forbidding(bracket)
        )
    for alternative in alternatives(assistant, sentence, fit, constraints=constraints):
        assert alternative.tree.words() == sentence.words
        assert constraints.met_by(alternative.tree) == constraints
        assert {one for one in constraints.required if one.label} <= set(alternative.tree.brackets())


def test_redoing_a_corrected_tree_keeps_all_its_fixes(assistant, examples, fit):
    for sentence, gold, conversion in zip(
        examples.source, examples.gold, assistant.convert(examples.source), strict=True
    ):
        constraints = Constraints().after_edit(conversion.tree, gold)
        redone = alternatives(assistant, sentence, fit, current=gold, constraints=constraints, count=1)[
            0
        ].tree
        assert constraints.met_by(redone) == constraints
        assert [node for node in redone.nodes() if node.is_leaf] == [
            node for node in gold.nodes() if node.is_leaf
        ]


def test_the_annotators_word_tags_are_used(assistant, examples, fit):
    sentence, gold = examples.source[0], examples.gold[0]
    untagged = replace(sentence, xpos=("FW",) * len(sentence))
    assert alternatives(assistant, untagged, fit, current=gold)[0].tree.tags() == gold.tags()


def test_retraining_learns_a_convention_from_corrections(converter, sample):
    # This target has no prepositional phrases, so only the corrections can teach their new label.
    def renamed(tree):
        return parse_tree(format_tree(tree).replace("(PP", "(XP"))

    gold = list(map(renamed, sample.gold))
    target = [tree for tree in sample.target if "(PP" not in format_tree(tree)]
    retrained = retrain_converter(
        converter, sample.source, target, list(zip(sample.source[:70], gold, strict=False))
    )

    def f1(model):
        return score_brackets(gold[70:], [one.tree for one in model.convert(sample.source[70:])]).f1

    assert f1(retrained) > f1(converter) + 5
    assert retrained.trained_on[-1].role == "corrections"
    assert retrained.trained_on[-1].sentences == 70


def test_retraining_says_why_it_cannot(converter, nbest_converter, sample):
    pair = [(sample.source[0], sample.gold[0])]
    flat = train_converter(sample.source, sample.target, Settings(method="flat"))
    for model, corrections, reason in (
        (converter, [], "no corrections"),
        (converter, [(sample.source[0], sample.gold[1])], "words"),
        (flat, pair, "guided"),
        (nbest_converter, pair, "guided"),
    ):
        with pytest.raises(HetconvError, match=reason):
            retrain_converter(model, sample.source, sample.target, corrections)


def test_no_alternative_takes_back_an_edit_around_an_empty_element(converter, sample):
    sentences = [one for one in sample.source if len(one) > 3][:50]
    lost = [(edited, wrong[0]) for edited, wrong in taken_back(converter, sentences, seed=1) if wrong]
    assert [tuple(map(format_tree, pair)) for pair in lost] == []
