import pytest

from hetconv import Selection
from hetconv.assist.converter import alternatives
from hetconv.evaluate.rules.checking import Rule, RuleSet

NO_ADVP = RuleSet([Rule("no-ADVP", "ADVP", "None.", "warning", categories_only=True)])


@pytest.mark.parametrize("selection", [None, Selection(lambda_=0.5, n_best=5)])
def test_only_trees_that_break_a_rule_give_way(finishing_converter, sample, selection):
    source = sample.source[:50]
    usual, ruled = (finishing_converter.convert(source, selection, rules=rules) for rules in (None, NO_ADVP))
    before, after = (NO_ADVP.gravities(one.tree for one in found) for found in (usual, ruled))
    # About half of them are mended. The count differs with the processor that trained the model.
    assert sum(map(any, after)) < sum(map(any, before)) * 3 / 4
    for old, new, was, now in zip(usual, ruled, before, after, strict=True):
        assert (new.sent_id, new.tree.words()) == (old.sent_id, old.tree.words())
        assert now < was or new == old


def test_a_rule_that_no_candidate_keeps_changes_nothing(converter, sample):
    rules = RuleSet([Rule("no-words", "* !< *", "None.")])
    assert converter.convert(sample.source[:5], rules=rules) == converter.convert(sample.source[:5])


def test_alternatives_that_keep_the_rules_come_first(converter, sample):
    fit, found = converter.fit(sample.source), converter.convert(sample.source[:50])
    at = next(at for at, own in enumerate(NO_ADVP.violations(one.tree for one in found)) if own)
    (best,) = alternatives(converter, sample.source[at], fit, current=found[at].tree, count=1, rules=NO_ADVP)
    assert NO_ADVP.violations([best.tree]) == [[]]
