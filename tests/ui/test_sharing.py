"""What the pages show of shared work, and that no annotator sees a blind version."""

import io
import json

import pytest
from streamlit.testing.v1 import AppTest

from hetconv.errors import HetconvError
from hetconv.resources import PAGES
from hetconv.ui.review.editor import Editor
from hetconv.ui.review.tab import Tab
from hetconv.ui.shell.access import roles
from hetconv.ui.shell.site import SITE
from hetconv.workspace.exchange import exports
from hetconv.workspace.overview import overview
from hetconv.workspace.review import queue, reviews
from hetconv.workspace.review.queue import Order, QueueFilter
from hetconv.workspace.review.status import OPEN, Status
from hetconv.workspace.review.versions import history, version_of
from hetconv.workspace.runs.version_sets import list_version_sets
from hetconv.workspace.team.adjudication import cases
from hetconv.workspace.team.assignments import list_work, read_twice, set_twice
from hetconv.workspace.tree_search.findings import PatternQuery
from hetconv.workspace.tree_search.running import Search
from hetconv.workspace.tree_search.scopes import Scope
from tests.ui.test_review import project as project, request, send
from tests.workspace.support import accept, assign_range, edit, exported, fix_source

IN_ORDER = QueueFilter(order=Order.CORPUS)


def open_tab(project, name, link=""):
    tab = Tab()
    tab.start(Editor(project, name, IN_ORDER, hold=tab.hold), link)
    return tab


def work_in_secret(project):
    edit(project, 1, "Ada", "SECRET"), fix_source(project, 1, "Ada", "SECRET"), accept(project, 1)
    reviews.flag(project, version_of(project, 2, "Ada"), "SECRET")


def all_that_shows(project):
    table, source = io.StringIO(), io.StringIO()
    exports.export_trees(project, None, table=table)
    exports.export_corrected_source(project, source)
    filters = (
        {},
        {"statuses": OPEN},
        {"statuses": (Status.ACCEPTED,)},
        {"annotator": "Ada"},
        {"label": "SECRET"},
    )
    return {
        "queue": [queue.page(project, QueueFilter(order=Order.CORPUS, **one), limit=3) for one in filters],
        "exports": (
            exported(project),
            exported(project, annotator="Ada"),
            table.getvalue(),
            source.getvalue(),
        ),
        "compare": [
            (one.key, one.load())
            for one in list_version_sets(project)
            if one.is_reviewed or "arcs" in one.key
        ],
        "overview": overview(project).statuses,
        "team": cases(project),
        "history": history(project, 1),
    }


def test_the_second_person_sees_the_project_as_if_the_first_had_not_been_there(project):
    set_twice(project, 100)
    edit(project, 1, "O'Bo", "OWN")
    bos = project.seen_by("O'Bo")
    before = all_that_shows(bos)
    work_in_secret(project)
    assert all_that_shows(bos) == before
    assert "SECRET" not in repr(before) and "OWN" in before["exports"][0]
    with pytest.raises(HetconvError, match="only a lead"):
        bos.backup_bytes()
    edit(project, 3, "Ada", "SECRET")
    accept(project, 1, "O'Bo")
    search = Search(bos, PatternQuery(Scope.CONVERTED, "SECRET|OWN"))
    search.wait()
    assert [match.number for match in search.matches] == [1]
    assert "SECRET" in repr(history(bos, 1)) and len(cases(bos)) == 1
    # Two have decided, so a third may look, unless they have begun it too.
    assert history(project.seen_by("Cy"), 1)
    own = edit(project, 1, "Cy")
    assert history(project.seen_by("Cy"), 1) == [own]


def test_review_is_blind_for_a_lead_too_and_in_a_tab_that_was_open_before(project):
    tab = open_tab(project, "Bo")

    def screens():
        panels = "", "history", "exported"
        shown = [tab.answer(request(tab, "look") | {"panel": panel}) for panel in panels]
        return [
            {key: one[key] for key in ("standing", "statusText", "counts", "panel", "note")} for one in shown
        ]

    before = screens()
    set_twice(project, 100)
    work_in_secret(project)
    assert screens() == before
    assert send(tab, "take_version", annotator="Ada")["reply"]["tone"] == "refusal"
    following = send(tab, "accept")
    assert (following["sentence"], following["standing"]) == (2, None)
    assert "Ada" in send(tab, "previous")["standing"]["text"]


def test_a_link_opens_anyones_sentence_and_says_who_has_it(project):
    assign_range(project, 1, 3, "Ada")
    adas = open_tab(project, "Ada")
    assert adas.answer(None)["queue"].startswith("My work: 3 left")
    assert send(adas, "accept")["queue"].startswith("My work: 2 left")
    assert open_tab(project, "Bo").answer(None)["sentence"] == 4
    for link, text in (("2", "Ada has this sentence open."), ("3", "Ada has this sentence to review.")):
        shown = open_tab(project, "Bo", link).answer(None)
        assert (shown["sentence"], shown["standing"]["text"]) == (int(link), text)


def test_a_lead_shares_out_on_the_pages_and_an_annotator_is_kept_blind(project, monkeypatch):
    monkeypatch.setattr(SITE, "only", project)
    role = {"is_lead": True}
    monkeypatch.setattr(roles, "_is_leads", lambda _: role["is_lead"])

    def page(name, person, **state):
        app = AppTest.from_file(str(PAGES / f"{name}.py"), default_timeout=120)
        for key, value in {"remembered": {"annotator": person}, **state}.items():
            app.session_state[key] = value
        assert not app.run().exception
        return app

    def named(elements, label):
        return next(one for one in elements if one.label.startswith(label))

    def text(app):
        return json.dumps([str(one.proto) for one in app.main if getattr(one, "proto", None)])

    team = page("team", "Ada")
    named(team.number_input, "To sentence").set_value(20)
    named(team.multiselect, "To").set_value(["Ada"])
    named(team.button, "Assign").click().run()
    assert [work[:3] for work in list_work(project)] == [("Ada", "Sentences 1 to 20", 20)]
    named(team.number_input, "Percent").set_value(100)
    named(team.button, "Set the share").click().run()
    work_in_secret(project)
    in_order = {"annotator": "Bo", "queue": json.dumps({"project": project.name, "order": "corpus"})}
    assert "SECRET" in text(page("review_queue", "Bo", remembered=dict(in_order)))

    # The lead's sign-in ends while the page is open.
    role["is_lead"] = False
    named(team.number_input, "Percent").set_value(0)
    named(team.button, "Set the share").click().run()
    assert read_twice(project).percent == 100
    assert [one.label for one in team.expander] == ["Hand over or take back"]
    named(team.selectbox, "From").set_value("Ada").run()
    named(team.number_input, "How many").set_value(5)
    named(team.button, "Hand over").click().run()
    assert team.toast[0].value.startswith("Choose whom")
    named(team.button, "Take back").click().run()
    assert named(team.button, "Take back").disabled  # A second click takes no more.
    assert named(page("review_queue", "Ada").checkbox, "Only my work").label == "Only my work (13 left)"
    assert "SECRET" not in text(page("review_queue", "Bo", remembered=dict(in_order)))
    flagged = "</b> flagged"
    assert flagged in text(page("overview", "Ada")) and flagged not in text(page("overview", "Bo"))
