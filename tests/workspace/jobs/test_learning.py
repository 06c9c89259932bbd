import pytest

from hetconv import Tree, score_brackets
from hetconv.errors import HetconvError
from hetconv.formats.brackets.writer import format_tree
from hetconv.progress import SILENT
from hetconv.trees.phrase import build_tree
from hetconv.ui.review.commands import carry_out
from hetconv.ui.review.editor import Editor
from hetconv.ui.review.screen import screen
from hetconv.workspace import jobs, runs
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.jobs import board
from hetconv.workspace.overview import Step, overview
from hetconv.workspace.review import alike, fixes, queue, reviews
from hetconv.workspace.review.queue import QueueFilter
from hetconv.workspace.review.status import OPEN, Status
from hetconv.workspace.review.versions import version_of
from hetconv.workspace.runs import learning
from hetconv.workspace.runs.flat_start import covering
from hetconv.workspace.store.project import single
from tests.workspace.support import accept, upload


@pytest.fixture
def no_workers(monkeypatch):
    """Jobs stay running until they are cancelled."""
    monkeypatch.setattr(board, "start_worker", lambda *_: "[]")
    monkeypatch.setattr(board, "find_worker", lambda *_: type("Worker", (), {"kill": lambda: None}))


def run(project, task):
    task.check(project)
    finish = task.run(project, SILENT)
    with project.writing() as db:
        return finish(db)


def tree_of(project, number):
    return version_of(project, number, "Ada").tree


def correct(project, numbers, right):
    for number in numbers:
        version = version_of(project, number, "Ada")
        reviews.save(project, version, "Corrected", tree=right(version), status=Status.ACCEPTED)


def renamed(version):
    """The team has decided that a PP is a PREP."""

    def rename(node, children):
        label = "PREP" if node.label.startswith("PP") else node.label
        return Tree(label, children, node.word, node.attributes)

    return version.tree.fold(rename)


def press(editor, command):
    place = {"sentence": editor.version.number, "version": editor.token, "panel": "", "focus": None}
    return carry_out(editor, {"command": command, "fields": {}, **place})


def test_learning_starts_once_after_enough_corrections_and_gives_way(project, no_workers):
    for number in range(1, 19):
        accept(project, number)
    editor = Editor(project, "Ada", QueueFilter(), 19)
    press(editor, "accept")
    assert jobs.last_job(project, jobs.Learn) is None
    editor.open(20)
    press(editor, "accept")
    job = jobs.last_job(project, jobs.Learn)
    assert job.is_active
    assert jobs.active_job(project) is None

    own = jobs.submit(project, jobs.Reconvert())
    assert own.state == jobs.JobState.RUNNING
    assert "gave way" in jobs.get_job(project, job.id).message
    for number in range(21, 41):
        accept(project, number)
    assert jobs.learn_if_due(project) is None
    jobs.cancel(project, own.id)
    learning.set_learning(project, False)
    assert jobs.learn_if_due(project) is None
    learning.set_learning(project, True)
    jobs.cancel(project, jobs.learn_if_due(project).id)
    assert jobs.learn_if_due(project) is None


def test_a_learned_change_is_offered_and_spares_reviews_and_the_screen(project):
    correct(project, range(1, 41), renamed)
    reviewed = [tree_of(project, number) for number in range(1, 41)]
    shown = max(range(41, 70), key=lambda number: format_tree(tree_of(project, number)).count("(PP"))
    editor = Editor(project, "Ada", QueueFilter(), shown)

    assert "held-out reviews went from" in run(project, jobs.Learn(cores=1))
    assert runs.current_run(project).corrections == 40
    assert [tree_of(project, number) for number in range(1, 41)] == reviewed
    assert "(PREP" in format_tree(tree_of(project, shown))
    assert Editor(project, "Ada", QueueFilter(), shown).tree == editor.tree != tree_of(project, shown)
    assert "changed like yours" in press(editor, "accept").message
    assert "(PREP" not in format_tree(tree_of(project, shown))
    assert editor.version.number == queue.next_sentence(project, QueueFilter(statuses=OPEN))

    offer = alike.list_offers(project)[0]
    assert offer.change.startswith("Relabel PP")
    assert offer.example <= 40
    worked_on, left_out, *others = (tree.number for tree in offer.trees)
    accept(project, worked_on, "Bo")
    fix, size = alike.confirm(project, offer, [worked_on, *others], "Ada")
    assert size == len(others) == overview(project).statuses[Status.FIXED] > 0
    assert version_of(project, left_out, "Ada").status == Status.UNREVIEWED
    with pytest.raises(HetconvError, match="already"):
        alike.confirm(project, offer, others, "Ada")
    assert fixes.undo(project, fix, "Ada") == size
    assert len(alike.list_offers(project)[0].trees) == size + 1

    # Later models replace the earlier ones that came by themselves.
    first = runs.current_run(project).id
    for start in (70, 74):
        correct(project, range(start, start + 4), lambda version: version.tree)
        correct(project, range(start - 25, start - 17), renamed)
        with project.writing() as db:
            db.execute("UPDATE runs SET corrections = 0")
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(jobs.Learn, "_f1", lambda *_: 90.0)
            run(project, jobs.Learn(cores=1))
    assert [one.id for one in runs.list_runs(project)] == [first + 2, first + 1, 1]
    with project.reading() as db:
        assert single(db, "SELECT count(*) FROM models") == 3
    assert runs.load_model(project, first) is runs.load_model(project)
    with pytest.raises(HetconvError, match="has changed"):
        alike.confirm(project, offer, others, "Ada")


def test_a_model_that_is_worse_on_held_out_reviews_is_not_adopted(project):
    for number in range(1, 31):
        correct(project, [number], renamed if number % 2 else lambda version: version.tree)
    assert "was not adopted: F1 on 15 held-out reviews went from 100.00" in run(project, jobs.Learn(cores=1))
    assert len(runs.list_runs(project)) == 1


def test_a_team_without_a_target_corrects_flat_trees_until_the_model_takes_over(empty, sample, no_workers):
    source, gold = sample.source[:60], sample.gold[:60]
    import_files(empty, Role.SOURCE, [upload(source)])
    run(empty, jobs.StartFlat(cores=1))
    assert overview(empty).next_step == Step.REVIEW
    first = [row.number for row in queue.page(empty, QueueFilter(), limit=12)]
    assert first == [at + 1 for at in covering(source, 12)]
    editor = Editor(empty, "Ada", QueueFilter())
    assert editor.tree.tags() == editor.version.source.xpos
    assert "NP" in screen(editor)["scheme"]["labels"]
    assert editor.alternatives().alternatives

    def f1():
        rest = [number for number in range(1, 61) if number not in first]
        return score_brackets([gold[n - 1] for n in rest], [tree_of(empty, n) for n in rest]).f1

    flat = f1()
    correct(empty, first, lambda version: gold[version.number - 1])
    job = jobs.learn_if_due(empty)
    run(empty, job.task)
    assert f1() > flat + 10
    import_files(empty, Role.TARGET, [sample.folder / "target.mrg"])
    assert overview(empty).next_step == Step.CONVERT
    with pytest.raises(HetconvError, match="has a target"):
        jobs.StartFlat().check(empty)


def test_covering_prefers_what_is_not_yet_shown(sample):
    one, other = sample.source[:2]
    assert {(one, one, one, other)[at] for at in covering([one, one, one, other], 3)} == {one, other}


def test_changes_are_named_without_their_words():
    words, tags = ("a", "big", "dog"), ("DT", "JJ", "NN")
    before = build_tree(words, tags, [(0, 3, "NP-1")])
    after = build_tree(words, tags, [(0, 3, "NP-SBJ"), (1, 3, "NML")])
    assert alike.changes_between(before, after) == {
        "Relabel NP as NP-SBJ": "a big dog",
        "Add NML over JJ NN in NP": "big dog",
    }
    assert "Remove NML over JJ NN in NP" in alike.changes_between(after, before)
    assert not alike.changes_between(before, build_tree(words, tags, [(0, 3, "NP-2")]))
