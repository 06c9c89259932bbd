"""Where assignments, blind doubles, audits and a revised source meet in Review."""

import pytest
from streamlit.testing.v1 import AppTest

from hetconv.cli.main import main
from hetconv.resources import PAGES
from hetconv.ui.review.editor import Editor
from hetconv.ui.review.tab import Tab
from hetconv.ui.shell.site import SITE
from hetconv.workspace.audit.audits import start_audit
from hetconv.workspace.audit.sample import sample_numbers
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.exchange.statement import data_statement
from hetconv.workspace.review.queue import Order, QueueFilter
from hetconv.workspace.review.versions import version_of
from hetconv.workspace.team.assignments import hand_over, set_twice
from tests.ui.test_review import TOP, project as project, request, send
from tests.workspace.support import accept, assign_range, edit, upload


def open_tab(project, name, link="", **wanted):
    tab = Tab()
    tab.start(Editor(project, name, QueueFilter(**wanted), hold=tab.hold), link)
    return tab


def test_someone_who_has_done_their_own_work_is_not_served_it_again(project):
    assign_range(project, 2, 3, "Ada")
    tab = open_tab(project, "Ada", order=Order.CORPUS)
    assert [send(tab, "accept")["sentence"] for _ in range(3)] == [3, 1, 4]


def test_a_double_is_not_served_again_while_the_colleague_is_still_at_it(project):
    set_twice(project, 100)
    first = open_tab(project, "Ada").editor.version.number
    edit(project, first, "Ada"), accept(project, first, "Bo")
    project.path.with_name(".open-sentences").unlink()
    assert open_tab(project, "Bo").editor.version.number != first


def test_a_new_audit_reaches_a_tab_that_shows_only_its_own_work(project):
    assign_range(project, 1, 125, "Ada")
    tab = open_tab(project, "Ada", assigned_to="Ada")
    start_audit(project, 20, seed=1)
    assert tab.editor.version.number not in sample_numbers(project)
    assert send(tab, "accept")["sentence"] == sample_numbers(project)[0]


def test_overview_says_whom_the_sample_waits_for(project, monkeypatch):
    def overview():
        app = AppTest.from_file(str(PAGES / "overview.py"), default_timeout=120)
        app.session_state["remembered"] = {"annotator": "Lena"}
        assert not app.run().exception
        return "".join(str(one.proto) for one in app.main if getattr(one, "proto", None))

    monkeypatch.setattr(SITE, "only", project)
    assign_range(project, 1, 125, "Ada")
    start_audit(project, 20)
    first, second, *_ = sample_numbers(project)
    accept(project, first, "Ada"), edit(project, second, "Bo")
    shown = overview()
    assert "waits for Ada (18), Bo (1)." in shown and "Review the sample" not in shown
    hand_over(project, "Ada")
    shown = overview()
    assert "waits for Bo (1)." in shown and "Review the sample" in shown


def test_an_annotators_data_statement_is_as_blind_as_their_export(project):
    set_twice(project, 100)
    edit(project, 1, "Bo")
    before = data_statement(project.seen_by("Bo"))
    accept(project, 1, "Ada")
    assert data_statement(project.seen_by("Bo")) == before != data_statement(project)


@pytest.mark.parametrize("command", ["wrap", "accept"])
def test_an_open_tab_follows_its_sentence_through_a_revised_source(project, sample, command):
    moved, dropped = open_tab(project, "Ada", "20"), open_tab(project, "Bo", "2")
    keys = [request(tab, command, **TOP if command == "wrap" else {}) for tab in (moved, dropped)]
    import_files(project, Role.SOURCE, [upload(sample.source[10:20])], replace=True)
    assert moved.answer(keys[0])["reply"]["tone"] != "refusal"
    assert version_of(project, 10, "Ada").status != "unreviewed"
    assert "no longer has the sentence" in dropped.answer(keys[1])["reply"]["message"]
    assert dropped.editor.version.status == "unreviewed"


def test_the_status_command_shows_how_far_a_campaign_is(project, capsys):
    assign_range(project, 1, 125, "Ada"), set_twice(project, 100), start_audit(project, 20)
    for name in ("Ada", "Bo"):
        accept(project, sample_numbers(project)[0], name)
    assert main(["project", "status", str(project.path)]) == 0
    lines = (
        "assigned to Ada: 1 of 125 done (Sentences 1 to 125)",
        "annotated twice: 1 of 125",
        "audit: 1 of 20 done",
    )
    assert "\n".join(lines) in capsys.readouterr().out
