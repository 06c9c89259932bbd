"""Which version is exported when people differ, and how that is settled."""

import io

import pytest

from hetconv.cli.main import main
from hetconv.formats.files.source import MemoryFile
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.exchange import exports
from hetconv.workspace.overview import overview
from hetconv.workspace.review import bulk, reviews
from hetconv.workspace.review.standing import corrections, standing_of
from hetconv.workspace.review.status import ADJUDICATION
from hetconv.workspace.review.versions import version_of
from hetconv.workspace.store import migrations
from hetconv.workspace.store.project import Project
from hetconv.workspace.team import adjudication
from hetconv.workspace.team.adjudication import StaleAdjudication, cases, withdraw_adjudication
from hetconv.workspace.team.agreement import agreement
from tests.workspace.support import accept, adjudicate, edit, exported, fix_source, upload


def stands(project, number=1):
    standing = standing_of(project, number)
    return standing.exported.annotator, standing.basis


def test_a_later_version_does_not_displace_the_standing_one(project, capsys, tmp_path):
    assert stands(project) == ("", "converted")
    bulk.accept(project, bulk.preview(project, 99), "Di")
    assert stands(project) == ("Di", "converted")
    edit(project, 1, "Ada")
    assert stands(project) == ("Ada", "one person")
    accept(project, 1, "Bo")
    reviews.flag(project, version_of(project, 1, "Cy"), "Odd")
    corrected = edit(project, 1, "Ada", "Y")
    assert stands(project) == ("Ada", "disputed")
    assert corrections(project) == [(corrected.source, corrected.tree)]

    assert main(["project", "export", str(project.path), "-o", str(tmp_path / "out.mrg")]) == 0
    assert "1 sentence to settle" in capsys.readouterr().err
    assert (tmp_path / "out.mrg").read_text("utf-8").startswith("( (Y (X ")

    reviews.undo(project, reviews.undo(project, corrected))
    assert stands(project) == ("Bo", "disputed")


def test_an_agreed_version_stands_while_anyone_holds_to_it(project):
    edit(project, 1, "Ada"), edit(project, 1, "Bo"), accept(project, 1, "Bo")
    assert stands(project) == ("Bo", "agreed")
    edit(project, 1, "Bo", "Y")
    assert stands(project) == ("Ada", "disputed")


def test_a_rejection_or_another_correction_of_the_source_is_a_disagreement(project):
    accept(project, 1, "Ada")
    fix_source(project, 2, "Ada", "one"), fix_source(project, 2, "Bo", "other")
    reviews.reject(project, edit(project, 3, "Ada"))
    for number in (1, 3):
        reviews.reject(project, version_of(project, number, "Bo"), "No sentence")
    found = agreement(project, "Ada", "Bo")
    assert (found.sentences, [row.number for row in found.disagreements]) == (3, [1, 2])
    assert [(case.number, case.basis) for case in cases(project)] == [(1, "disputed"), (2, "disputed")]

    adjudicate(project, 1, "Bo"), adjudicate(project, 2, "Bo")
    assert overview(project).statuses["rejected"] == 2
    assert [source.relations[0] for source, _ in corrections(project)] == ["other"]


def test_a_dispute_follows_its_sentence_through_revised_sources(project, sample):
    fix_source(project, 1, "Bo", "dep"), accept(project, 1, "Ada")
    edit(project, 2, "Bo"), accept(project, 2, "Ada"), edit(project, 2, "Bo")
    corrected = io.StringIO()
    exports.export_corrected_source(project, corrected)
    import_files(project, Role.SOURCE, [upload(sample.source[2:])], replace=True)
    assert (overview(project).unsettled, cases(project)) == (0, [])
    import_files(project, Role.SOURCE, [upload(sample.source)], replace=True)
    assert stands(project, 1) == stands(project, 2) == ("Bo", "disputed")
    import_files(project, Role.SOURCE, [MemoryFile("new", corrected.getvalue().encode())], replace=True)
    assert stands(project, 1) == ("Ada", "agreed")


def test_a_judge_must_have_seen_every_version_and_the_last_adjudication(project):
    edit(project, 1, "Ada"), accept(project, 1, "Bo")
    old_tab = standing_of(project, 1)
    edit(project, 1, "Ada")
    with pytest.raises(StaleAdjudication, match="Ada changed their version"):
        adjudication.adjudicate(project, old_tab, old_tab.versions[1], "Lead")

    seen = standing_of(project, 1)
    adjudication.adjudicate(project, seen, seen.versions[1], "Lead")
    with pytest.raises(StaleAdjudication, match="Lead adjudicated it"):
        adjudication.adjudicate(project, seen, seen.versions[0], "Other lead")
    first = standing_of(project, 1)
    assert first.exported.tree == seen.versions[1].tree

    adjudicate(project, 1, "Ada", "Other lead")
    with pytest.raises(StaleAdjudication, match="Other lead adjudicated it"):
        withdraw_adjudication(project, first, "Lead")


def test_an_adjudication_is_outdated_by_what_the_judge_did_not_see(project):
    edit(project, 1, "Ada"), accept(project, 1, "Bo")
    adjudicate(project, 1, "Bo")
    accept(project, 1, "Ada")
    assert stands(project) == (ADJUDICATION, "adjudicated")

    newer = edit(project, 1, "Ada", "Y")
    reviews.save(project, version_of(project, 1, "Bo"), "Took Ada's", tree=newer.tree)
    assert stands(project) == (ADJUDICATION, "outdated")
    assert [case.basis for case in cases(project)] == ["outdated"]
    assert exports.export_trees(project, None).unsettled == 1

    withdraw_adjudication(project, standing_of(project, 1), "Lead")
    assert (stands(project)[1], overview(project).unsettled) == ("agreed", 0)
    assert exported(project).startswith("( (Y (X ")


def test_an_older_project_exports_the_same_trees_and_counts_its_disputes(project):
    edit(project, 1, "Ada"), accept(project, 1, "Ada"), accept(project, 1, "Bo")
    accept(project, 2, "Ada"), edit(project, 2, "Bo")
    edit(project, 3, "Ada"), edit(project, 3, "Bo", "Y")
    with project.writing() as db:
        db.execute("DELETE FROM standings")
        db.execute(next(step for step in migrations.STEPS[1] if step.startswith("INSERT INTO standings")))
        migrations.migrate(db)
    project = Project.open(project.path)
    # The latest acceptance was exported, else the latest edit.
    assert [stands(project, n) for n in (1, 2, 3)] == [(name, "disputed") for name in ("Bo", "Ada", "Bo")]
