from dataclasses import replace

from hetconv.convert.settings import Selection, Settings
from hetconv.workspace import jobs
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.review.versions import project_version
from hetconv.workspace.runs import current_run
from hetconv.workspace.runs.finishing import left_unfinished, unfinished_reviews
from tests.workspace.support import accept, exported, upload
from tests.workspace.test_tuning import run


def test_a_project_is_finished_around_its_reviews_and_they_do_not_teach_it_to_stop(project, sample):
    import_files(project, Role.SOURCE, [upload(sample.source[:60])], replace=True)
    plain = Settings(rounds=0)
    run(project, jobs.Convert(settings=plain, cores=1))
    assert "empty elements" in left_unfinished(project)
    assert not jobs.Convert.as_usual(project).settings.finish
    reviewed = [accept(project, number).tree for number in range(1, 41)]

    run(project, jobs.Convert(settings=replace(plain, finish=True), cores=1))
    assert left_unfinished(project) == ()
    accept(project, 41)
    assert unfinished_reviews(project) == set(reviewed)
    traces = exported(project).count("-NONE-")
    run(project, jobs.Retrain(cores=1))
    assert [project_version(project, number).tree for number in range(1, 41)] == reviewed
    assert exported(project).count("-NONE-") >= 0.8 * traces > 5

    run(project, jobs.Adopt(settings=Settings(method="flat"), selection=Selection(lambda_=1), cores=1))
    assert current_run(project).settings == Settings(method="flat", finish=True)
