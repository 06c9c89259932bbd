import json
import pickle

import pytest

from hetconv import FormatError, read_rules, read_trees
from hetconv.evaluate.rules.checking import ERROR, Rule, RuleSet
from hetconv.evaluate.rules.proposing import propose_rules
from hetconv.evaluate.rules.rule_file import format_rules, parse_rules
from hetconv.formats.brackets.writer import parse_tree

RULES = """# Ours
rule: one-subject
pattern: /-SBJ/ $,, /-SBJ/
message: At most one
  subject: no more.

Rule: bare PP
Pattern: PP
    !< NP
Labels: Categories
Message: No object.
Level: Warning
"""
GOOD = "(S (NP-SBJ (NN Ann)) (VP (VBD sat) (PP-LOC (IN on) (NP (NN it)))))"
BARE = "(S (NP-SBJ (NN Ann)) (VP (VBD sat) (PP-LOC (IN on))))"
TWO = "(S (NP-SBJ (NN Ann)) (NP-SBJ (NN Bo)) (VP (VBD sat)))"


def broken(rules, tree):
    return [one.rule.name for one in RuleSet(rules).violations([parse_tree(tree)])[0]]


def test_a_file_is_read_and_written_back():
    rules = parse_rules(RULES)
    assert rules.rules == (
        Rule("one-subject", "/-SBJ/ $,, /-SBJ/", "At most one subject: no more.", "error"),
        Rule("bare PP", "PP\n!< NP", "No object.", "warning", categories_only=True),
    )
    assert parse_rules(format_rules(rules.rules)) == pickle.loads(pickle.dumps(rules)) == rules
    assert not parse_rules("# Nothing yet\n")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_from_windows_is_the_same(tmp_path, encoding):
    (path := tmp_path / "rules.txt").write_bytes(RULES.replace("\n", "\r\n").encode(encoding))
    assert read_rules(path) == parse_rules(RULES)


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("Level: Warning", "Level: fatal", 12, "error or warning"),
        ("Level:", "Levl:", 12, "a line starts with"),
        ("Level:", "  Levl: x\nlevel: x\nlevel:", 14, "line 13 gave"),
        ("bare PP", "one-subject", 7, "line 2 has a rule called"),
        ("Rule: bare PP\n", "", 7, "start another"),
        ("Message: No object.\n", "", 7, "has no message"),
        ("rule: one-subject\n", "", 2, "before the first"),
        ("!< NP", "!< (NP", 8, "brackets do not pair up"),
        ("$,, /-SBJ/", "$,, /(/", 3, "regular expression"),
        ("/-SBJ/ $,, /-SBJ/", "@undefined", 3, "undefined"),
    ],
)
def test_a_fault_is_told_by_its_line(old, new, line, cause):
    with pytest.raises(FormatError) as caught:
        parse_rules(RULES.replace(old, new), "ours.txt")
    assert any(one.line == line and cause in one.message for one in caught.value.problems), caught.value
    assert str(caught.value).startswith("ours.txt:")


def test_a_violation_names_its_node_and_its_words():
    found = parse_rules(RULES).violations(map(parse_tree, [GOOD, BARE, TWO]))
    assert [[(one.rule.name, *one[1:]) for one in own] for own in found] == [
        [],
        [("bare PP", 5, 2, 3)],
        [("one-subject", 3, 1, 2)],
    ]


@pytest.mark.parametrize("pattern", ["*{unlinked}", "*{unlinked} > (*=parent)"])
def test_an_index_without_an_antecedent_is_unlinked(pattern):
    linked = "(S (NP-1 (NN it)) (VP (VBN seen) (NP (-NONE- *-1))))"
    rules = [Rule("link", pattern, "No antecedent.")]
    assert (broken(rules, linked), broken(rules, linked.replace("NP-1", "NP"))) == ([], ["link"])


def test_proposed_rules_catch_slips_and_spare_the_target(sample, crossing):
    rules = propose_rules(sample.target)
    assert broken(rules, GOOD) == []
    assert broken(rules, TWO) == ["one-SBJ"]
    assert broken(rules, GOOD.replace("VP", "VPP")) == ["known-category"]
    assert broken(rules, GOOD.replace("-LOC", "-LOK")) == ["known-function-tag"]
    assert broken(rules, GOOD.replace("VBD", "VDB")) == ["known-tag"]
    assert broken(rules, GOOD.replace("(NN it)", "(-NONE- *-3)")) == ["link-resolves"]
    for target, own in ((sample.target, rules), (crossing.target, propose_rules(crossing.target))):
        assert parse_rules(format_rules(own)).rules == tuple(own)
        assert any(rule.level == ERROR for rule in own)
        assert not any(errors for errors, _ in RuleSet(own).gravities(target))


def test_odd_labels_stay_text_in_proposed_patterns():
    tree = "(S (N/P-A+B (PRP$ a) (# b) (-LRB- -LRB-)) (X|Y* ({ c) (`` d) (\\ e)))"
    rules = parse_rules(format_rules(propose_rules([parse_tree(tree)] * 500))).rules
    assert broken(rules, tree) == []
    assert "known-category" in broken(rules, tree.replace("X|Y*", "X"))
    assert "known-tag" in broken(rules, tree.replace("PRP$", "PRP"))


def test_few_trees_of_a_real_corpus_break_a_proposed_error(shared):
    rules = RuleSet(propose_rules(read_trees(shared / "data/gum/target.mrg")))
    found = rules.gravities(read_trees(shared / "data/gum/dev.gold.mrg"))
    assert len(rules.rules) > 5
    assert sum(errors > 0 for errors, _ in found) < 0.02 * len(found)


def test_the_commands_propose_and_check(hetconv, sample, tmp_path):
    rules, trees = tmp_path / "rules.txt", tmp_path / "trees.mrg"
    assert hetconv("rules", sample.folder / "target.mrg", "-o", rules).returncode == 0
    assert "one-SBJ" in [rule.name for rule in read_rules(rules).rules]

    rules.write_text(RULES)
    trees.write_text(f"{GOOD}\n\n{BARE}\n")
    result = hetconv("check", trees, "--rules", rules)
    assert result.returncode == 0
    assert f"{trees}:3: warning: No object. [bare PP] PP-LOC “on”" in result.stdout
    trees.write_text(f"{GOOD}\n{TWO}\n")
    result = hetconv("check", trees, "--rules", rules, "--json")
    assert result.returncode == 1
    assert json.loads(result.stdout)["violations"] == [
        {"line": 2, "rule": "one-subject", "level": "error", "message": "At most one subject: no more."}
    ]
    rules.write_text("")
    result = hetconv("check", sample.folder / "source.conllu", "--rules", rules)
    assert "has no rules" in result.stderr
    assert result.returncode == 1
    assert "rules are for phrase trees" in result.stderr
