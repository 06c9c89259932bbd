import pytest

from hetconv.errors import HetconvError
from hetconv.trees.edits.bulk import Action, Change
from hetconv.workspace.exchange.exports import training_trees
from hetconv.workspace.overview import overview
from hetconv.workspace.review import bulk, fixes, queue, queue_shortcuts, reviews
from hetconv.workspace.review.standing import corrections
from hetconv.workspace.review.status import OPEN, Status
from hetconv.workspace.review.versions import project_version, version_of
from hetconv.workspace.team.agreement import annotators
from hetconv.workspace.tree_search.findings import Match
from hetconv.workspace.tree_search.scopes import Scope, read_trees
from tests.workspace.support import accept, edit, exported


def tops(project, count):
    """The top phrase of each of the first trees."""
    trees = [*read_trees(project, Scope.CONVERTED)][:count]
    return [Match(Scope.CONVERTED, stored.number, stored.digest, 0, 1, 1) for stored in trees]


def fix(project, matches, label="NEW", annotator="Ada", **options):
    return fixes.apply(project, matches, Change(Action.WRAP, label), annotator, "S", **options)


def statuses(project, count):
    return [project_version(project, number).status for number in range(1, count + 1)]


def test_a_fix_spares_others_and_stale_trees_and_is_undone_whole(project):
    accept(project, 1, "Bo")
    edit(project, 2)
    reviews.reject(project, version_of(project, 3, "Ada"), "no")
    matches = tops(project, 6)
    edit(project, 4)
    before = exported(project), statuses(project, 6), corrections(project)

    outcome = fix(project, matches)
    assert (outcome.changed, outcome.spared, outcome.stale) == (4, 1, 1)
    assert [at for at, line in enumerate(exported(project).splitlines(), 1) if "(NEW" in line] == [2, 3, 5, 6]
    assert statuses(project, 6) == ["accepted", "fixed", "rejected", "edited", "fixed", "fixed"]
    assert len(corrections(project)) == 2
    assert [*annotators(project)] == ["Ada", "Bo"]
    with pytest.raises(HetconvError, match="nobody else"):
        fixes.undo(project, outcome.fix, "Bo")

    assert fixes.undo(project, outcome.fix, "Ada") == 4
    assert (exported(project), statuses(project, 6), corrections(project)) == before
    assert fix(project, tops(project, 3), own_too=False).fix is None


def test_a_fixed_tree_is_open_and_everyone_starts_from_it(project):
    outcome = fix(project, tops(project, 2))
    state = overview(project)
    assert (state.open, state.corrections, [*read_trees(project, Scope.REVIEWED)]) == (state.sentences, 0, [])
    assert queue.count(project, queue.QueueFilter(statuses=OPEN, label="NEW")) == 2
    assert exported(project, annotator="Bo") == exported(project)
    assert version_of(project, 1, "Bo").status == Status.FIXED

    accepted = accept(project, 1, "Bo")
    assert accepted.tree.children[0].label == "NEW"
    assert fixes.undo(project, outcome.fix, "Ada") == 1
    assert exported(project).count("(NEW") == 1


def test_a_fix_outlasts_other_conversions_and_a_bulk_accept(project):
    first = bulk.accept(project, bulk.preview(project, 100), "Ada")
    fix(project, tops(project, 2))
    assert statuses(project, 2) == [Status.UNSEEN] * 2
    bulk.undo(project, first.id, "Ada")
    assert statuses(project, 3) == [Status.FIXED, Status.FIXED, Status.UNREVIEWED]
    with project.writing() as db:
        db.execute("UPDATE conversions SET tree = replace(tree, '\"VP\"', '\"OTHER\"')")
    assert [tree.children[0].label == "NEW" for tree in training_trees(project)[:3]] == [True, True, False]
    assert bulk.accept(project, bulk.preview(project, 100), "Bo").sentences == first.sentences
    assert exported(project).count("(NEW") == 2


def test_fixes_stack_and_are_undone_from_the_top(project):
    before = exported(project)
    first = fix(project, tops(project, 2))
    second = fix(project, tops(project, 3), "NEWER", "Bo")
    assert exported(project).count("(NEWER (NEW ") == 2
    with pytest.raises(HetconvError, match="Undo that first"):
        fixes.undo(project, first.fix, "Ada")
    assert [fixes.undo(project, outcome.fix, "Ada") for outcome in (second, first)] == [3, 2]
    assert exported(project) == before
    assert [each.undone for each in fixes.list_fixes(project)] == [True, True]


@pytest.mark.parametrize("few", [1, 1000])
def test_a_remembered_label_filter_keeps_up_with_fixes(project, monkeypatch, few):
    monkeypatch.setattr(queue_shortcuts, "_BLOCK", 4)
    monkeypatch.setattr(queue_shortcuts, "_FEW", few)
    wanted = queue.QueueFilter(order=queue.Order.CORPUS, label="NEW")
    for count in range(7):
        outcome = fix(project, tops(project, count)[-1:])
        assert [row.number for row in queue.page(project, wanted)] == [*range(1, count + 1)]
    fixes.undo(project, outcome.fix, "Ada")
    assert queue.count(project, wanted) == 5


def test_a_tab_that_missed_a_fix_does_not_take_it_back(project):
    open_tab = version_of(project, 1, "Bo")
    fix(project, tops(project, 1))
    with pytest.raises(reviews.StaleSave) as stale:
        reviews.accept(project, open_tab)
    assert "(NEW" in exported(project).splitlines()[0]
    assert reviews.resolve(project, stale.value.conflict, use_it=True).tree == open_tab.tree
