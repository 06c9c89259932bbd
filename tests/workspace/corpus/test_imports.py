import io
from dataclasses import replace

import pytest

from hetconv.convert.settings import Settings
from hetconv.errors import FormatError
from hetconv.formats.brackets.writer import format_tree
from hetconv.formats.conll.writer import format_sentence
from hetconv.formats.files.source import MemoryFile
from hetconv.workspace import jobs
from hetconv.workspace.corpus import outside, sentences
from hetconv.workspace.corpus.treebanks import Role, import_files, list_files, target_trees
from hetconv.workspace.exchange import exports
from hetconv.workspace.overview import Step, overview
from hetconv.workspace.review import queue, reviews, versions
from hetconv.workspace.review.standing import corrections
from hetconv.workspace.review.versions import version_of
from hetconv.workspace.runs import current_run, restore_run
from tests.workspace.support import accept, edit, exported, upload, wrapped


def test_files_are_added_or_replaced(empty, sample, inputs):
    assert overview(empty).next_step == Step.IMPORT_SOURCE
    import_files(empty, Role.SOURCE, [inputs / "utf16.conllu", upload(sample.source[:3], "..\\../up.conllu")])
    import_files(empty, Role.SOURCE, [inputs / "malt.dp"])
    assert [file.name for file in list_files(empty)] == ["utf16.conllu", "up.conllu", "malt.dp"]
    assert sentences.StoredSource(empty)[2:5] == list(sample.source[:3])
    assert (overview(empty).sentences, overview(empty).next_step) == (7, Step.IMPORT_TARGET)
    import_files(empty, Role.TARGET, [inputs / "wrappers.mrg"])
    assert len(target_trees(empty)) == 4
    import_files(empty, Role.TARGET, [sample.folder / "target.mrg"], replace=True)
    assert (target_trees(empty), overview(empty).next_step) == (sample.target, Step.CONVERT)
    with pytest.raises(FormatError, match="already has this file"):
        import_files(empty, Role.SOURCE, [inputs / "malt.dp"])


def test_one_bad_file_stops_the_whole_import(project, inputs):
    before = overview(project), list_files(project)
    with pytest.raises(FormatError) as caught:
        names = ("windows.conllu", "cycle.conllu", "traces.mrg")
        import_files(project, Role.SOURCE, [inputs / name for name in names], replace=True)
    cycle, swapped = caught.value.problems
    assert cycle.line and "cycle" in cycle.message and "swapped" in swapped.message
    assert (overview(project), list_files(project)) == before


def test_a_revised_source_keeps_reviews_and_sets_the_rest_aside_until_they_return(project, sample):
    kept, changed, dropped = (edit(project, number) for number in (1, 2, 3))
    open_tab = version_of(project, 4, "Ada")
    one, two, _, four, *rest = sample.source
    revised = [four, replace(two, relations=("dep",) * len(two)), replace(one, sent_id="renamed"), *rest]
    file = MemoryFile("revised.conllu", "".join(map(format_sentence, revised)).encode())
    report = import_files(project, Role.SOURCE, [file], replace=True)

    assert vars(report.changes) == {"new": 1, "unchanged": 123, "gone": 2, "reviews_kept": 1}
    assert {version.tree for version in report.set_aside} == {changed.tree, dropped.tree}
    assert (version_of(project, 3, "Ada").tree, version_of(project, 2, "Ada").tree) == (kept.tree, None)
    assert version_of(project, 3, "Ada").source.sent_id == "renamed"
    assert reviews.accept(project, open_tab).number == 1
    now = overview(project)
    assert (now.sentences, now.converted, now.corrections, now.next_step) == (124, 123, 2, Step.CONVERT)
    assert queue.count(project, queue.QueueFilter()) == 123 and len(corrections(project)) == 2

    import_files(project, Role.SOURCE, [upload(sample.source)], replace=True)
    assert [versions.project_version(project, number) for number in (1, 2, 3)] == [kept, changed, dropped]
    assert (versions.set_aside(project), overview(project).converted) == ([], 125)


def test_a_source_that_takes_up_the_corrections_keeps_their_reviews(project, sample):
    version = version_of(project, 2, "Ada")
    fixed = replace(version.source, relations=("dep",) * len(version.source))
    reviews.save(project, version, "Fixed the source", source=fixed)
    output = io.StringIO()
    exports.export_corrected_source(project, output)
    corrected = MemoryFile("corrected.conllu", output.getvalue().encode())
    for file, imported in ((corrected, fixed), (corrected, fixed), (upload(sample.source), version.source)):
        report = import_files(project, Role.SOURCE, [file], replace=True)
        assert vars(report.changes) == {"new": 0, "unchanged": 125, "gone": 0, "reviews_kept": 1}
        assert accept(project, 2).imported == imported


def test_twins_keep_their_own_reviews_and_are_told_apart_by_id(project, sample):
    def import_twins(*names):
        text = "".join(format_sentence(replace(sample.source[0], sent_id=name)) for name in names)
        import_files(project, Role.SOURCE, [MemoryFile("twins", text.encode())], replace=True)

    import_twins("a", "b c")
    text = f"( {format_tree(sample.gold[0].children[0])} (ID b_c))"
    assert outside.import_version(project, [MemoryFile("one.psd", text.encode())], "Ada").imported == 1
    import_twins("b c", "new", "a")
    assert [version_of(project, n, "Ada").status for n in (1, 2, 3)] == [
        "accepted",
        "unreviewed",
        "unreviewed",
    ]


def test_only_trees_that_the_other_editor_changed_are_imported(project):
    trees = exported(project, ids=True).split("\n\n")
    in_browser = edit(project, 5)
    first = version_of(project, 1, "Ada")
    trees[0] = trees[0].replace("( (", "( (FIXED (", 1).replace(" (ID", ") (ID")
    trees[1] = trees[1].replace("(. .)", "(. !)")
    trees += ["( (NP (NN stranger)))", trees[2]]
    report = outside.import_version(project, [MemoryFile("back.psd", "\n".join(trees).encode())], "Ada")
    assert (report.imported, report.unchanged) == (1, 123)
    reasons = [problem.message for problem in report.unmatched]
    assert "words differ" in reasons[0] and "stranger" in reasons[1] and "already matched" in reasons[2]
    assert report.unmatched[0].line == 2
    now = version_of(project, 1, "Ada")
    assert (now.tree, now.status) == (wrapped(first.tree, "FIXED"), "accepted")
    assert reviews.undo(project, now).tree == first.tree
    assert version_of(project, 5, "Ada") == in_browser


def test_trees_without_ids_are_matched_by_their_words(project, sample):
    accept(project, 1, "Bo")
    text = "\n".join(format_tree(tree.children[0]).replace("“", "``") for tree in reversed(sample.gold))
    report = outside.import_version(project, [MemoryFile("all", text.encode())], "Cy", include_unchanged=True)
    assert (report.imported, report.unmatched) == (125, ())
    assert tuple(version_of(project, number, "Cy").tree for number in range(1, 126)) == sample.gold
    assert outside.gold_trees(project) == dict(enumerate(sample.gold, 1))


def test_every_published_file_imports_without_a_problem(published, empty):
    for path in published:
        role = Role.TARGET if path.suffix in (".mrg", ".psd", ".ptb", ".tree") else Role.SOURCE
        report = import_files(empty, role, [path])
        assert report.sentences
        assert not report.warnings


def test_only_training_answers_a_change_of_the_target(project, sample):
    def after(task):
        assert jobs.wait(project, jobs.submit(project, task).id).state == "done"
        return overview(project).next_step

    def import_target():
        import_files(project, Role.TARGET, [sample.folder / "target.mrg"], replace=True)
        return overview(project).next_step

    first, convert = current_run(project), jobs.Convert(settings=Settings(method="flat"))
    assert (import_target(), after(jobs.Reconvert()), after(convert)) == (Step.CONVERT,) * 2 + (Step.REVIEW,)
    # The same trees give the same model again, which must not count as the old one.
    assert (import_target(), after(convert)) == (Step.CONVERT, Step.REVIEW)
    restore_run(project, first.id)
    assert overview(project).next_step == Step.CONVERT
