"""Names and sign-ins, in a browser with several tabs."""

from playwright.sync_api import expect

from hetconv.workspace.team.agreement import annotators
from tests.browser.shell.test_access import LABEL, PASSWORD, SOCKET, ask
from tests.browser.steps import button, enter, go, settle, visit
from tests.workspace.support import accept


def who(page):
    return page.locator(".st-key-who button").first


def rename(page, name):
    who(page).click()
    page.get_by_role("textbox", name="Your name").fill(name)
    page.keyboard.press("Enter")
    expect(who(page)).to_contain_text(name)
    settle(page)
    page.keyboard.press("Escape")


def test_an_old_tab_does_not_take_back_a_change_of_name(page, app, project):
    visit(page, app, "", project)
    rename(page, "Ada")
    other = page.context.new_page()
    visit(other, app, "", project)
    expect(who(other)).to_contain_text("Ada")
    rename(other, "Bo")
    for title in ("Queue", "Export"):
        go(page, title)
    expect(who(page)).to_contain_text("Ada")
    other.reload()
    expect(who(other)).to_contain_text("Bo")
    rename(page, "Ada")
    other.reload()
    expect(who(other)).to_contain_text("Ada")


def test_ada_is_asked_whether_she_is_ada(page, app, project):
    accept(project, 1, "Ada")
    page.goto(f"{app.url}/review?project={project.name}&sentence=1")
    enter(page, "Your name", "ada")
    expect(page.get_by_text("Are you Ada?")).to_be_visible()
    button(page, "Yes, that is me").dblclick()
    expect(page.locator(".place")).to_contain_text("Sentence 1")
    expect(who(page)).to_contain_text("Ada")
    assert list(annotators(project)) == ["Ada"]

    rename(page, "ADA")
    button(page, "No, I am someone else").click()
    expect(page.locator(".place")).to_be_visible()
    page.reload()
    expect(page.locator(".place")).to_be_visible()
    expect(who(page)).to_contain_text("ADA")


def test_signing_out_ends_that_sign_in_everywhere_and_no_other(new_page, run_app, converted_sample, tmp_path):
    converted_sample.back_up(tmp_path / "Sample.hetconv")
    page = new_page("Ada")
    with run_app(projects=tmp_path, password=PASSWORD) as server:
        form = {"Content-Type": "application/x-www-form-urlencoded"}
        signed_in = ask(server, "/", "POST", "password=correct+horse+%C3%A9", **form)
        colleague = signed_in.getheader("Set-Cookie").partition(";")[0]
        other = page.context.new_page()
        for tab in (page, other):
            tab.goto(f"{server.url}/export")
        for tab in (other, page):
            tab.get_by_label(LABEL).fill(PASSWORD)
            tab.keyboard.press("Enter")
            expect(who(tab)).to_contain_text("Ada")
        (cookie,) = (one for one in page.context.cookies() if one["name"].startswith("hetconv_pass"))
        mine = f"{cookie['name']}={cookie['value']}"
        # No tab of this browser can tell that one to reload: only the server can end its connection.
        elsewhere = new_page()
        elsewhere.context.add_cookies([cookie])
        with elsewhere.expect_websocket() as opened:
            elsewhere.goto(f"{server.url}/export")
        expect(who(elsewhere)).to_be_visible()

        who(page).click()
        page.get_by_role("link", name="Sign out").click()
        for tab in (page, other):
            expect(tab.get_by_label(LABEL)).to_be_visible()
        if not opened.value.is_closed():
            opened.value.wait_for_event("close")
        assert ask(server, "/_stcore/stream", Cookie=mine, **SOCKET).status == 403
        assert "Traceback" not in server.log.read_text(encoding="utf-8")

    with run_app(projects=tmp_path, password=PASSWORD, port=server.port):
        assert [ask(server, "/", Cookie=one).status for one in (mine, colleague)] == [401, 200]


def test_the_header_has_room_for_the_pages_and_for_long_names(new_page, app, project):
    name = f"{project.name} of the Icelandic Parsed Historical Corpus"
    project.back_up(app.projects / f"{name}.hetconv")
    page = new_page("Guðrún Þorbjörg Sigurðardóttir-Montgomery")
    page.goto(f"{app.url}/import?project={name}")
    expect(page.locator(".st-key-identity .project")).to_have_text(name)
    header = page.get_by_test_id("stHeader")
    in_order = [
        "Overview",
        "Import",
        "Styles",
        "Tuning",
        "Queue",
        "Review",
        "Search",
        "Compare",
        "Team",
        "Export",
        "Jobs",
    ]
    for width in (1366, 1280):
        page.set_viewport_size({"width": width, "height": 720})
        settle(page)
        expect(header.get_by_role("link")).to_have_text(in_order)
        menu = header.get_by_role("button", name="More", exact=True).bounding_box()
        names = page.locator(".st-key-identity").bounding_box()
        assert menu["x"] + menu["width"] < names["x"]
        assert names["height"] <= header.bounding_box()["height"]
