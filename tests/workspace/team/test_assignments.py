"""Assigning, handing over, and the share that is annotated twice."""

import re
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from hetconv.errors import HetconvError
from hetconv.workspace.corpus.sentences import source_edition
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.overview import overview
from hetconv.workspace.review import bulk, queue
from hetconv.workspace.review.queue import QueueFilter
from hetconv.workspace.review.standing import corrections
from hetconv.workspace.review.versions import version_of
from hetconv.workspace.store.project import Project
from hetconv.workspace.team import selections
from hetconv.workspace.team.agreement import annotators
from hetconv.workspace.team.assignments import (
    assign,
    count_unassigned,
    hand_over,
    list_work,
    read_twice,
    set_twice,
)
from hetconv.workspace.team.holds import Hold
from hetconv.workspace.team.namesakes import namesake
from hetconv.workspace.team.shares import count_left
from tests.fixtures import format_1_file, format_2_files
from tests.workspace.support import accept, assign_range, edit, upload


def left(project, name):
    return queue.numbers(project, QueueFilter(assigned_to=name))


def test_a_range_is_split_into_runs_of_like_size_without_what_someone_has(project):
    accept(project, 5, "Ada")
    outcome = assign_range(project, 1, 60, "ada", "Bo", "Cy")
    parts = [left(project, name) for name in ("Ada", "Bo", "Cy")]
    assert [number for part in parts for number in part] == [*range(1, 5), *range(6, 61)]
    assert (outcome.skipped, [*outcome.given.values()]) == (1, [*map(len, parts)])
    lengths = {row.number: row.length for row in queue.page(project, QueueFilter(), limit=200)}
    words = [sum(map(lengths.get, part)) for part in parts]
    assert max(words) - min(words) <= 2 * max(lengths.values())
    assert count_unassigned(project) == 65
    assert namesake(project, "bo") == "Bo"
    for first, last, names, reason in (
        (1, 60, ["Di"], "assigned or reviewed already"),
        (70, 61, ["Di"], "after its end"),
        (61, 70, [], "at least one"),
        (61, 70, ["(bulk fix)"], "another name"),
    ):
        with pytest.raises(HetconvError, match=reason):
            assign_range(project, first, last, *names)
    assert count_unassigned(project) == 65


def test_documents_stay_whole_and_assignments_follow_a_revised_source(project, sample):
    plain = [replace(one, raw=re.sub("# newdoc.*\n", "", one.raw)) for one in sample.source[:35]]
    files = [upload(plain[at : at + 10], f"{name}.conllu") for at, name in ((0, "a"), (10, "b"), (20, "c"))]
    import_files(project, Role.SOURCE, files, replace=True)
    documents = selections.documents(project)
    chosen = selections.of_documents(source_edition(project), documents)
    assign(project, chosen, ["Ada", "Bo", "Cy"])
    owner = {left(project, name)[0]: name for name in ("Ada", "Bo", "Cy")}
    assert [left(project, owner[first]) for first in (1, 11, 21)] == [*documents.values()]

    # Five of the first document's sentences go, five new ones come first, and the rest are turned round.
    import_files(project, Role.SOURCE, [upload(plain[:4:-1])], replace=True)
    assert left(project, owner[21]) == [*range(6, 16)]
    assert left(project, owner[1]) == [*range(26, 31)]
    assert (count_left(project, owner[1]), count_unassigned(project)) == (5, 5)
    with pytest.raises(HetconvError, match="source has changed"):
        assign(project, chosen, ["Di"])


def test_only_work_that_is_not_started_is_handed_over(project):
    assign_range(project, 1, 10, "Ada")
    accept(project, 10), edit(project, 9), accept(project, 1, "Cy")
    Hold().take(project, "Ada", lambda _: version_of(project, 8, "Ada").key)
    assert [work[2:] for work in list_work(project)] == [(9, 1, 7)]
    assert hand_over(project, "Ada", "Bo", most=2) == 2
    assert left(project, "Bo") == [6, 7]
    assert hand_over(project, "Ada", title="Another") == 0
    assert hand_over(project, "Ada") == 4
    assert left(project, "Ada") == [8, 9]
    assert queue.numbers(project, QueueFilter(free_for="Di"))[:5] == [2, 3, 4, 5, 11]


@pytest.mark.parametrize("share_first", [True, False])
def test_a_sentence_that_is_annotated_twice_is_assigned_to_two_people(project, share_first):
    steps = [
        lambda: set_twice(project, 20),
        lambda: (assign_range(project, 1, 60, "Ada"), assign_range(project, 61, 125, "Bo", "Cy")),
    ]
    for step in steps if share_first else steps[::-1]:
        step()
    work = {name: set(left(project, name)) for name in ("Ada", "Bo", "Cy")}
    twice = read_twice(project).sentences
    assert 24 <= twice <= 26
    assert (sum(map(len, work.values())), count_unassigned(project)) == (125 + twice, 0)
    shared = work["Ada"] & work["Bo"]
    assert hand_over(project, "Ada", "Bo") == len(work["Ada"] - shared)
    assert set(left(project, "Ada")) == shared != set()
    set_twice(project, 0)
    assert sorted(number for name in work for number in left(project, name)) == [*range(1, 126)]


def test_a_small_assignment_brings_few_second_places(project):
    set_twice(project, 100)
    assign_range(project, 1, 100, "Ada"), assign_range(project, 101, 103, "Bo")
    assert (count_left(project, "Ada"), count_left(project, "Bo")) == (103, 6)


def test_new_sentences_get_their_share_and_reviewed_ones_none(project, sample):
    import_files(project, Role.SOURCE, [upload(sample.source[:10])], replace=True)
    accept(project, 1)
    set_twice(project, 100)
    assert read_twice(project) == (100, 9, 9)
    fresh = upload(sample.source[:3], "more.conllu")
    import_files(project, Role.SOURCE, [fresh])
    assert read_twice(project) == (100, 12, 12)
    with pytest.raises(HetconvError, match="0 to 100"):
        set_twice(project, float("nan"))


def test_learning_waits_for_the_second_decision_and_bulk_accept_leaves_people_their_work(project):
    assign_range(project, 1, 10, "Ada")
    assert bulk.preview(project, 1e9).sentences == 115
    set_twice(project, 100)
    assert bulk.preview(project, 1e9).sentences == 0
    edit(project, 20), accept(project, 20), edit(project, 20, "Bo", "Y")
    assert (corrections(project), overview(project).corrections) == ([], 0)
    accept(project, 21), accept(project, 21, "Bo"), accept(project, 20, "Bo")
    learned = [tree for _, tree in corrections(project, in_turn=True)]
    assert learned == [version_of(project, number, "Ada").tree for number in (21, 20)]
    assert overview(project).corrections == 2


@pytest.mark.parametrize("version", [1, 2])
def test_an_old_project_has_everyones_work_and_no_assignment(tmp_path, version):
    path = (
        format_1_file("project.hetconv", tmp_path)
        if version == 1
        else format_2_files(tmp_path) / "project.hetconv"
    )
    with closing(sqlite3.connect(path)) as db:
        query = (
            "SELECT DISTINCT annotator FROM versions WHERE status = 'accepted' AND annotator NOT LIKE '(%'"
        )
        names = {name for (name,) in db.execute(query)}
    project = Project.open(path)
    work = annotators(project)
    assert work.keys() >= names != set()
    assert (list_work(project), read_twice(project)) == ([], (0, 0, 0))
    set_twice(project, 100)
    assert annotators(project.seen_by("Newcomer")) == work
