"""What an annotator's pages offer, and what the server refuses to a tab whose lead has signed out."""

import pytest
from streamlit.testing.v1 import AppTest

from hetconv.resources import PAGES
from hetconv.ui.shell.access.password import Password, Role
from hetconv.ui.shell.access.roles import NotLead, for_lead, is_lead
from hetconv.ui.shell.site import SITE
from hetconv.workspace import jobs, runs
from hetconv.workspace.corpus.uploads import list_uploads, store_upload
from hetconv.workspace.review import bulk
from hetconv.workspace.review.standing import standing_of
from hetconv.workspace.runs.learning import is_learning
from tests.workspace.conftest import _two_runs, two_runs  # noqa: F401
from tests.workspace.support import accept, adjudicate, edit, upload

#: For each page and tab, what only a lead is offered.
LEADS = {
    ("overview", ""): [
        "Create",
        "Restore a backup",
        "Download a backup",
        "Delete",
        "Retrain on my corrections",
        "Restore",
    ],
    ("import_files", ""): ["Files"],
    ("transfer", ""): ["Files"],
    ("jobs", ""): ["Start", "Delete for good"],
    ("parsers", ""): ["Train a parser"],
    ("tuning", ""): ["Store the candidates"],
    ("tuning", "Search for the best"): ["Start"],
    ("review_queue", ""): ["Accept in bulk"],
    ("team", "Adjudication"): ["Adjudication", "Use this tree", "Edit", "Withdraw"],
}
TAB_KEYS = {"tuning": "tuning_tab", "team": "team_tab", "review_queue": "queue_tab"}


@pytest.fixture
def project(two_runs, sample, monkeypatch):  # noqa: F811
    monkeypatch.setattr(SITE, "folder", two_runs.path.parent)
    monkeypatch.setattr(SITE, "only", None)
    monkeypatch.setattr(SITE, "password", Password("the team's", b"s" * 32, lead="the lead's"))
    monkeypatch.setattr(SITE, "pass_cookie", "pass")
    edit(two_runs, 1, "Ada"), accept(two_runs, 1, "Bo"), adjudicate(two_runs, 1, "Bo")
    store_upload(two_runs, upload(sample.source[:1]))
    return two_runs


@pytest.fixture
def sign_in(project, monkeypatch):
    def sign_in(role):
        shown = SITE.password.new_pass(role)
        monkeypatch.setattr("streamlit.runtime.context.ContextProxy.cookies", {"pass": shown})
        return shown

    return sign_in


def opened(page, tab=""):
    app = AppTest.from_file(str(PAGES / f"{page}.py"), default_timeout=120)
    app.session_state["remembered"] = {"annotator": "Cy"}
    if tab:
        app.session_state[TAB_KEYS[page]] = tab
    assert not app.run().exception
    return app


def offered(app):
    return {
        one.label for kind in ("button", "download_button", "file_uploader", "tab") for one in app.get(kind)
    }


def test_an_annotator_is_offered_none_of_the_leads_controls(sign_in):
    for place, labels in LEADS.items():
        sign_in(Role.LEAD)
        assert offered(opened(*place)) >= set(labels), place
        sign_in(Role.ANNOTATOR)
        assert not offered(opened(*place)) & set(labels), place


@pytest.mark.parametrize(
    ("page", "tab", "label"),
    [
        ("overview", "", "Restore"),
        ("overview", "", "Learn while we review"),
        ("jobs", "", "Delete for good"),
        ("review_queue", "Accept in bulk", "Undo"),
        ("team", "Adjudication", "Withdraw"),
    ],
)
def test_a_click_in_a_tab_that_was_a_leads_is_refused(project, sign_in, page, tab, label):
    def state():
        kept = runs.current_run(project).id, list_uploads(project), bulk.list_batches(project)
        return kept, standing_of(project, 1).revisions, is_learning(project), jobs.list_jobs(project)

    bulk.accept(project, bulk.preview(project, 100), "Lead")
    shown = sign_in(Role.LEAD)
    app, before = opened(page, tab), state()
    SITE.password.end(shown)
    control = next(one for one in (*app.button, *app.toggle) if one.label == label)
    # Only `hetconv ui` shows the error's own message.
    assert control.set_value(not control.value).run().exception
    assert state() == before


def test_a_download_that_was_offered_to_a_lead_ends_with_their_sign_in(project, sign_in):
    shown = sign_in(Role.LEAD)
    backup = for_lead(project.backup_bytes)
    assert backup().startswith(b"SQLite")
    SITE.password.end(shown)
    sign_in(Role.LEAD)
    with pytest.raises(NotLead):
        backup()


def test_without_a_leads_password_everyone_is_one(sign_in, monkeypatch):
    sign_in(Role.ANNOTATOR)
    assert not is_lead()
    for password in (Password("the team's", b"s" * 32), None):
        monkeypatch.setattr(SITE, "password", password)
        assert is_lead()
