import pytest

from hetconv.errors import FormatError, HetconvError
from hetconv.evaluate.rules.checking import Rule
from hetconv.evaluate.rules.rule_file import parse_rules
from hetconv.progress import SILENT
from hetconv.ui.review.editor import Editor
from hetconv.workspace import jobs, runs
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.review import bulk, queue, reviews
from hetconv.workspace.review.queue import Order, QueueFilter
from hetconv.workspace.review.versions import project_version
from hetconv.workspace.rules import guarded
from hetconv.workspace.rules.saving import add_rule, save_rules, with_proposals
from hetconv.workspace.rules.stored import rules_of
from hetconv.workspace.rules.texts import EditedMeanwhile, Kind, Text, current_text
from hetconv.workspace.rules.violations import choices
from hetconv.workspace.tree_search.scopes import Scope, read_trees
from tests.workspace.support import edit, exported, upload

RULES = """\
rule: no-X
pattern: X
message: X is no category.

rule: no-SBAR
pattern: SBAR|ADVP
labels: categories
message: Look at this.
level: warning
"""


def change_rules(project, content):
    return save_rules(project, current_text(project, Kind.RULES), content)


def passing(project, choice):
    return [row.number for row in queue.page(project, QueueFilter(order=Order.CORPUS, violations=choice))]


def check_filters(project):
    """Each filter against a fresh check of each tree. Gives the sentences that break some rule."""
    rules = parse_rules(current_text(project, Kind.RULES).content)
    trees = [*read_trees(project, Scope.CONVERTED)]
    found = rules.violations(stored.tree for stored in trees)
    broken = {stored.number: {one.rule for one in own} for stored, own in zip(trees, found, strict=True)}
    errors = {number for number, own in broken.items() if any(rule.level == "error" for rule in own)}
    some = {number for number, own in broken.items() if own}
    expected = {"errors": errors, "any": some, "no-errors": {*broken} - errors, "none": {*broken} - some}
    expected |= {f"rule:{rule.name}": {at for at in broken if rule in broken[at]} for rule in rules.rules}
    lines = exported(project).splitlines()
    for choice in choices(rules):
        assert passing(project, choice) == sorted(expected[choice]), choice
        assert queue.count(project, QueueFilter(violations=choice)) == len(expected[choice])
        assert exported(project, violations=choice).splitlines() == [
            lines[at - 1] for at in sorted(expected[choice])
        ]
    return some


def test_the_filters_follow_edits_runs_bulk_accepts_imports_and_changed_rules(two_runs, sample):
    project = two_runs
    change_rules(project, RULES)
    first = check_filters(project)
    assert 0 < len(first) < 12
    clean = min({*range(1, 13)} - first)
    edited = edit(project, clean)
    assert check_filters(project) == {*first, clean}
    reviews.undo(project, edited)
    assert check_filters(project) == first
    edit(project, clean)
    runs.restore_run(project, 2)
    assert check_filters(project) != {*first, clean}
    runs.restore_run(project, 1)
    batch = bulk.accept(project, bulk.preview(project, 1e9), "Ben")
    assert check_filters(project) == {*first, clean}
    bulk.undo(project, batch.id, "Ben")
    import_files(project, Role.SOURCE, [upload(sample.source[11::-1])], replace=True)
    assert check_filters(project) == {13 - number for number in (*first, clean)}
    change_rules(project, RULES.replace("warning", "error"))
    check_filters(project)
    change_rules(project, RULES.replace("SBAR|ADVP", "NP"))
    assert len(check_filters(project)) == 12

    change_rules(project, "")
    assert rules_of(project) is None
    assert len(passing(project, "errors")) == 12
    with pytest.raises(HetconvError, match="no rules"):
        exported(project, violations="no-errors")


def test_a_bulk_accept_passes_errors_only_when_told_to(two_runs):
    project, before_the_rules = two_runs, bulk.preview(two_runs, 1e9)
    change_rules(project, RULES.replace("warning", "error"))
    errors = passing(project, "errors")
    preview = bulk.preview(project, 1e9)
    assert (preview.errors, preview.sentences) == (len(errors), 12 - len(errors))
    assert bulk.accept(project, before_the_rules, "Ada").sentences == preview.sentences
    assert {project_version(project, number).status for number in errors} == {"unreviewed"}
    assert bulk.accept(project, bulk.preview(project, 1e9, with_errors=True), "Ada").sentences == len(errors)


def test_rules_come_from_several_hands_and_bad_ones_are_refused_by_line(two_runs, monkeypatch):
    project = two_runs
    base = save_rules(project, Text(), RULES)
    add_rule(project, Rule(" bare  NP ", "NP <: PP", "Drop the NP.", "warning", categories_only=True))
    save_rules(project, base, RULES.replace("no category", "unknown"))
    rules = rules_of(project).rules
    assert rules[0].message == "X is unknown."
    assert rules[2] == Rule("bare NP", "NP <: PP", "Drop the NP.", "warning", categories_only=True)
    with pytest.raises(HetconvError, match="already"):
        add_rule(project, rules[2])
    with pytest.raises(EditedMeanwhile):
        save_rules(project, base, f"{RULES}rule: bare NP\npattern: Y\nmessage: No.\n")
    with pytest.raises(FormatError, match=r"rules:2: The pattern cannot be read"):
        change_rules(project, RULES.replace("pattern: X", "pattern: X < ("))
    proposed = parse_rules(with_proposals(project, current_text(project, Kind.RULES).content)).rules
    assert proposed[:3] == rules
    assert "known-category" in {rule.name for rule in proposed}

    monkeypatch.setattr(guarded, "_SECONDS", 0.5)
    monkeypatch.setattr(guarded, "_SECONDS_A_TREE", 0)
    slow = "*=a .. (* ,, (* .. (* ,, (* .. (* ,, (* .. nothing))))))"
    with pytest.raises(FormatError, match="rules:1: the pattern takes too long"):
        change_rules(project, RULES.replace("pattern: X", f"pattern: {slow}"))
    assert rules_of(project).rules == rules


def test_a_conversion_and_the_editor_keep_to_the_rules(two_runs):
    project = two_runs
    change_rules(project, "rule: flat\npattern: ADVP\nlabels: categories\nmessage: Unwrap it.")
    before = passing(project, "errors")
    finish = jobs.Reconvert(cores=1).run(project, SILENT)
    with project.writing() as db:
        finish(db)
    mended = {*before} - check_filters(project)
    assert mended
    runs.restore_run(project, 1)
    editor = Editor(project, "Ada", QueueFilter(), min(mended))
    assert editor.rules.breaches(editor.tree)
    assert not editor.rules.breaches(editor.alternatives().alternatives[0].tree)
