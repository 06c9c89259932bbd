"""The Styles page on a project's converted trees."""

from streamlit.testing.v1 import AppTest

from hetconv.resources import PAGES
from hetconv.ui.shell.site import SITE
from hetconv.workspace.store.project import Project
from hetconv.workspace.team.assignments import set_twice
from tests.workspace.support import edit


def test_converted_trees_are_compared_in_full_on_request_and_without_blind_versions(
    converted_sample, tmp_path, monkeypatch
):
    converted_sample.back_up(tmp_path / "sample.hetconv")
    project = Project.open(tmp_path / "sample.hetconv")
    monkeypatch.setattr(SITE, "folder", tmp_path)
    monkeypatch.setattr("hetconv.ui.shell.page.is_loopback", lambda _: True)
    monkeypatch.setattr("hetconv.ui.shell.session.is_lead", lambda: False)
    monkeypatch.setattr("streamlit.runtime.context.ContextProxy.cookies", {})
    monkeypatch.setattr("hetconv.ui.styles.choice._MOST_AT_ONCE", 100)
    monkeypatch.setattr("hetconv.ui.styles.choice._FIRST_SAMPLE", 20)

    def opened(annotator):
        app = AppTest.from_file(str(PAGES / "styles.py"), default_timeout=120)
        app.session_state["remembered"] = {"annotator": annotator}
        return app.run().selectbox[0].set_value("The converted source").run()

    def click(app, label):
        (button,) = (one for one in app.button if one.label == label)
        assert not button.click().run().exception
        return app

    def has_finding(app):
        return any("Label SECRET" in title for radio in app.radio for title in radio.options)

    def is_sample(app):
        return any("(20 read)" in element.proto.body for element in app.get("html"))

    ada = opened("Ada")
    assert ada.tabs and is_sample(ada)
    assert click(ada, "Compare more").tabs and not is_sample(ada) and not has_finding(ada)
    set_twice(project, 100)
    for number in range(1, 126, 4):
        edit(project, number, "Ada", "SECRET")
    # Another tab finds the comparison made, and is told that it is out of date.
    assert has_finding(click(opened("Ada"), "Compare again"))
    bob = click(opened("Bob"), "Compare more")
    assert bob.tabs and not has_finding(bob)
