from hetconv.formats.files.source import MemoryFile
from hetconv.progress import SILENT
from hetconv.workspace import jobs
from hetconv.workspace.runs import current_run, list_runs, restore_run
from hetconv.workspace.runs.version_sets import PHRASE, list_version_sets, standing_runs, store_version
from hetconv.workspace.tuning.applied import Setting, latest_tuning, undo_tuning
from hetconv.workspace.tuning.candidates import current_candidates
from hetconv.workspace.tuning.reselection import apply_setting


def tune_undo_and_tune(project):
    """Makes run 2, which is undone, and run 3. A change of the share alone makes no run."""
    finish = jobs.StoreCandidates().run(project, SILENT)
    with project.writing() as db:
        finish(db)
    for setting, is_undone in (Setting(1, 50, 80), True), (Setting(0, 50), True), (Setting(0.5, 50), False):
        apply_setting(current_candidates(project), current_run(project), setting)
        if is_undone:
            undo_tuning(project, latest_tuning(project).id)


def test_a_run_counts_as_undone_until_it_is_restored(project):
    tune_undo_and_tune(project)
    assert [run.id for run in list_runs(project) if run.is_undone] == [2]
    assert standing_runs(list_version_sets(project)) == ["run:3", "run:1"]
    restore_run(project, 2)
    assert not any(run.is_undone for run in list_runs(project))


def test_a_stored_file_is_read_as_it_was_uploaded_and_listed_once(project):
    file = MemoryFile("old.mrg", "(S (N café))\n(S (X y)".encode("cp1252"))
    keys = {store_version(project, file, "cp1252", PHRASE, 1) for _ in range(2)}
    (version,) = (one for one in list_version_sets(project) if one.is_uploaded)
    assert (keys, version.title) == ({version.key}, "File 1: old.mrg (1 bad sentence skipped)")
    assert [item.tree.words() for item in version.load().items] == [("café",)]
