"""Exporting, correcting in another editor, and importing, while the project moves on."""

import pytest

from hetconv.formats.brackets.writer import format_tree, parse_tree
from hetconv.formats.files.source import MemoryFile
from hetconv.trees.phrase import Bracket
from hetconv.workspace import runs
from hetconv.workspace.corpus import outside
from hetconv.workspace.review import reviews
from hetconv.workspace.review.standing import standing_of
from hetconv.workspace.review.versions import project_version, version_of
from hetconv.workspace.store.faults import DiskFull
from hetconv.workspace.store.project import Project
from tests.fixtures import FORMAT_1, format_1_file
from tests.workspace.support import edit, exported, fix_source, wrapped


def corrected(text, changes):
    """`changes` has, for some numbers, a label to put around the sentence or a whole tree."""
    lines = text.splitlines()
    for number, change in changes.items():
        tree = wrapped(parse_tree(lines[number - 1]), change) if isinstance(change, str) else change
        lines[number - 1] = format_tree(tree)
    return "\n".join(lines) + "\n"


def bring_back(project, text, annotator="Ada", **options):
    return outside.import_version(project, [MemoryFile("back.mrg", text.encode())], annotator, **options)


@pytest.mark.parametrize("exported_before", [False, True])
def test_a_tree_that_is_put_back_to_an_earlier_revision_is_a_correction(two_runs, exported_before):
    first = edit(two_runs, 1)
    if exported_before:
        exported(two_runs)
    edit(two_runs, 1, label="Y")
    file = corrected(exported(two_runs), {1: first.tree})
    report = bring_back(two_runs, file)
    assert (report.imported, report.replaced, report.unchanged) == (1, 1, 11)
    assert exported(two_runs) == file


def test_a_tree_that_is_put_back_to_an_earlier_run_is_a_correction_and_a_fix(two_runs):
    old = version_of(two_runs, 1, "Ada").tree
    exported(two_runs)
    runs.restore_run(two_runs, 2)
    file = corrected(exported(two_runs), {1: old, 2: "X"})
    assert bring_back(two_runs, file).imported == 2
    assert exported(two_runs) == file
    assert version_of(two_runs, 1, "Ada").constraints
    assert Bracket(0, len(project_version(two_runs, 2).source), "X") in (
        version_of(two_runs, 2, "Ada").constraints.required
    )


def test_an_old_export_spares_later_runs_and_later_work_also_when_imported_twice(two_runs):
    file = corrected(exported(two_runs), {1: "FILE", 2: "FILE"})
    runs.restore_run(two_runs, 2)
    later = [edit(two_runs, number) for number in (2, 3)]
    before = exported(two_runs).splitlines()

    report = bring_back(two_runs, file)
    assert (report.imported, report.conflicts, report.unchanged, report.earlier) == (1, 1, 10, ())
    assert report.outdated > 3
    assert exported(two_runs).splitlines() == [file.splitlines()[0], *before[1:]]
    (conflict,) = reviews.conflicts(two_runs)
    assert (conflict.number, format_tree(conflict.tree)) == (2, file.splitlines()[1])

    later.insert(0, edit(two_runs, 1))
    again = bring_back(two_runs, file)
    assert (again.imported, again.conflicts, [problem.line for problem in again.earlier]) == (0, 0, [1, 2])
    assert [project_version(two_runs, number) for number in (1, 2, 3)] == later


def test_a_file_can_be_corrected_further_and_imported_again(two_runs):
    file = corrected(exported(two_runs), {1: "X", 2: "X"})
    bring_back(two_runs, file)
    file = corrected(file, {1: "Y"})
    report = bring_back(two_runs, file)
    assert (report.imported, report.conflicts, report.earlier) == (1, 0, ())
    assert exported(two_runs) == file


def test_a_tree_that_may_be_old_is_listed_and_can_be_taken(two_runs):
    file = corrected(exported(two_runs), {1: "X"})
    in_browser = edit(two_runs, 2)
    exported(two_runs)
    report = bring_back(two_runs, file)
    assert (report.imported, [problem.line for problem in report.earlier]) == (1, [2])
    assert project_version(two_runs, 2) == in_browser
    assert bring_back(two_runs, file, include_earlier=True).imported == 1
    assert exported(two_runs) == file


def test_a_correction_replaces_someone_elses_version_only_if_the_export_held_it(two_runs):
    fix_source(two_runs, 1, "Ada", "mended")
    file = corrected(exported(two_runs), {1: "X", 2: "X"})
    edit(two_runs, 2, "Ada", "Y")
    assert bring_back(two_runs, file, "Bo").unsettled == 2
    assert [standing_of(two_runs, number).exported.annotator for number in (1, 2)] == ["Bo", "Ada"]
    assert project_version(two_runs, 1).source.relations[0] == "mended"


def test_an_export_that_could_not_be_recorded_is_still_recognised(two_runs, monkeypatch):
    def full(_):
        raise DiskFull("no room")

    exported(two_runs)
    runs.restore_run(two_runs, 2)
    with monkeypatch.context() as patch:
        patch.setattr(Project, "writing", full)
        file = corrected(exported(two_runs), {1: "X"})
    runs.restore_run(two_runs, 1)
    report = bring_back(two_runs, file)
    assert (report.imported, report.unchanged) == (1, 11)


def test_a_file_from_before_exports_were_recorded_loses_nothing(tmp_path):
    project = Project.open(format_1_file("project.hetconv", tmp_path))
    converted = version_of(project, 6, "Nobody").tree
    assert converted != project_version(project, 6).tree
    file = corrected("\n".join(FORMAT_1["exported"]), {5: "NEW", 6: converted})
    report = bring_back(project, file)
    assert (report.imported, [problem.line for problem in report.earlier]) == (1, [6])
    bring_back(project, file, include_earlier=True)
    assert exported(project) == file
