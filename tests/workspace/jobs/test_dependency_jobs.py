import io
import json
from dataclasses import replace

import pytest

from hetconv.convert.restyling import DependencyConverter
from hetconv.errors import HetconvError
from hetconv.evaluate.dependencies import score_dependencies
from hetconv.experiments.settings import DependencyStudy
from hetconv.formats.files.source import MemoryFile
from hetconv.formats.read import read_dependencies
from hetconv.parsers.dependency.parser import DependencyParser
from hetconv.parsers.dependency.settings import DependencySettings
from hetconv.self_training.settings import ConfidentSelfTraining
from hetconv.workspace import jobs
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.corpus.uploads import delete_upload, list_uploads
from hetconv.workspace.exchange.exports import corrected_source
from hetconv.workspace.jobs.task import pack_task, unpack_task
from hetconv.workspace.review import reviews
from hetconv.workspace.review.versions import version_of
from hetconv.workspace.runs.results import BEFORE, CONLLU, MODEL, list_results, result_file
from hetconv.workspace.runs.version_sets import list_version_sets, result_key
from hetconv.workspace.store.project import insert
from tests import two_styles
from tests.workspace.jobs.test_parser_jobs import run, stored

QUICK = DependencySettings(passes=1, order=1)


@pytest.fixture(scope="module")
def trees(sample):
    return two_styles.cut(sample)


@pytest.fixture
def files(empty, trees):
    """The uploads of `empty`, whose source becomes the treebank in style a."""
    made = {name: MemoryFile(name, two_styles.conllu(some)) for name, some in trees.items()}
    import_files(empty, Role.SOURCE, [made.pop("a.conllu")])
    return {name: stored(empty, file) for name, file in made.items()}


def trees_of(project, result):
    return read_dependencies(MemoryFile("result", result_file(project, result.id, CONLLU)))


def test_a_supported_parser_has_the_score_of_the_file_that_it_parses(empty, files, trees):
    settings, scored = replace(QUICK, adapt="combined"), files["dev.conllu"]
    treebanks = (None, files["b.conllu"])
    run(empty, jobs.TrainDependencyParser(treebanks=treebanks, settings=settings, development=scored))
    run(empty, jobs.ParseFile(parser=1, text=scored))
    parsed, parser = list_results(empty)
    scores = score_dependencies(trees["dev.conllu"], trees_of(empty, parsed))
    baseline, combined = parser.details["rows"]
    assert baseline[0] == "baseline" and combined[:3] == ["combined", scores.uas, scores.las]
    assert f"LAS {scores.las:.2f}" in parser.summary and parser.details["las"] == scores.las
    assert f"Without support, it had UAS {baseline[1]:.2f}" in parser.summary
    assert ("LAS has fallen" in parser.summary) == (scores.las < baseline[2])
    assert parser.title == "a.conllu, dependencies, combined"


def test_the_last_tenth_is_held_out_unless_the_support_has_it(empty, files, trees):
    task, count = jobs.TrainDependencyParser(settings=QUICK), len(trees["a.conllu"])
    again = stored(empty, MemoryFile("again", two_styles.conllu(trees["a.conllu"])))
    for asked, told, size in (
        (task, "trees of a.conllu", count - count // 10),
        (replace(task, hold_out=False), "trained on the whole treebank", count),
        (replace(task, treebanks=(None, again)), "also among the other data", count),
    ):
        assert told in run(empty, asked)
        model = result_file(empty, list_results(empty)[0].id, MODEL)
        assert DependencyParser.load(io.BytesIO(model)).trained_on[0].sentences == size


def test_self_training_keeps_the_best_share_and_the_table_of_all(empty, files):
    task = jobs.SelfTrainDependencyParser(
        settings=QUICK,
        text=files["text.conllu"],
        development=files["dev.conllu"],
        self_training=ConfidentSelfTraining(confidence="delta", percents=(25, 100)),
    )
    summary = run(empty, task)
    (parser,) = list_results(empty)
    rows = [dict(zip(parser.details["header"], row, strict=True)) for row in parser.details["rows"]]
    assert [row["Text added (%)"] for row in rows] == [0, 25, 100]
    assert parser.details["las"] == max(row["LAS"] for row in rows)
    has_helped = parser.details["las"] > rows[0]["LAS"]
    assert ("chosen by delta" if has_helped else "the first parser is kept") in summary
    assert parser.title.endswith("self-trained") == has_helped


def test_a_conversion_can_be_compared_with_its_source_and_its_model_used_again(empty, files, trees):
    run(empty, jobs.ConvertDependencies(style=files["b.conllu"], rounds=0))
    (result,) = list_results(empty)
    source, converted = trees["a.conllu"], trees_of(empty, result)
    wanted = list(map(two_styles.prepositions_first, source))
    assert score_dependencies(wanted, converted).uas > score_dependencies(source, converted).uas
    relation, words, new_heads, *_ = result.details["rows"][0]
    assert relation == "case" and words / 2 < new_heads <= words
    keys = {one.key for one in list_version_sets(empty)}
    assert {result_key(1, BEFORE), result_key(1, CONLLU)} <= keys
    converter = DependencyConverter.load(io.BytesIO(result_file(empty, 1, MODEL)))
    assert [tree.heads for tree in converter.convert(source)] == [tree.heads for tree in converted]


def test_jobs_read_the_source_with_its_corrections(project, sample):
    corrected = two_styles.prepositions_first(sample.source[0])
    assert corrected.heads != sample.source[0].heads
    reviews.save(project, version_of(project, 1, "Ada"), "New heads", source=corrected)
    assert [tree.heads for tree in corrected_source(project)[:2]] == [corrected.heads, sample.source[1].heads]


def test_a_study_stores_its_tables_and_its_files_can_be_deleted(empty, files):
    task = jobs.RunDependencyStudy(
        study=DependencyStudy(name="joint", parser=QUICK, orders=(1,), size=5),
        treebanks=(files["b.conllu"], None),
        tests=(files["b.test.conllu"],),
    )
    run(empty, task)
    changes, ablation = list_results(empty)
    assert changes.details["rows"][0][0] == "b.conllu" and ablation.details["chart"]["x"] == "System"
    kind, settings = pack_task(task)
    with empty.writing() as db:
        insert(db, "jobs", kind=kind, settings=settings, author="", state="done", queued_at=0)
    assert {"b.conllu", "b.test.conllu"} < {upload.name for upload in list_uploads(empty)}
    delete_upload(empty, files["b.test.conllu"].checksum)
    with pytest.raises(HetconvError, match="Upload it again"):
        run(empty, task)


def test_a_stored_job_without_the_newer_fields_gets_their_defaults():
    settings = json.dumps({"study": {"name": "joint", "parser": {"passes": 1}}})
    study = DependencyStudy(name="joint", parser=DependencySettings(passes=1))
    assert unpack_task("dependency-study", settings) == jobs.RunDependencyStudy(study=study)


@pytest.mark.parametrize(
    ("task", "message"),
    [
        (jobs.TrainDependencyParser(settings=DependencySettings(adapt="guided")), "needs a supporting"),
        (jobs.ConvertDependencies(style=None), "are the same"),
        (jobs.RunDependencyStudy(), "two or more treebanks"),
        (jobs.RunDependencyStudy(study=DependencyStudy(name="confidence")), "development trees"),
    ],
)
def test_a_job_that_lacks_data_is_refused_at_once(project, task, message):
    with pytest.raises(HetconvError, match=message):
        jobs.submit(project, task)
