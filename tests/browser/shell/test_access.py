import http.client
import shutil
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.steps import button, enter, go

PASSWORD = "correct horse é"
LABEL = "Your team's password"
SOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "A" * 22 + "==",
}


def ask(server, path, method="GET", body=None, **headers):
    connection = http.client.HTTPConnection("127.0.0.1", server.port)
    connection.request(method, path, body, headers)
    response = connection.getresponse()
    connection.close()
    return response


@pytest.fixture(scope="module")
def projects(converted_sample, tmp_path_factory):
    folder = tmp_path_factory.mktemp("team")
    converted_sample.back_up(folder / "Sample.hetconv")
    return folder


@pytest.fixture(scope="module")
def guarded(run_app, projects):
    with run_app("--allow-host", "trees.example", projects=projects, password=PASSWORD) as server:
        yield server


def test_a_deep_link_to_a_fresh_server_asks_for_the_password_once(new_page, run_app, projects):
    page = new_page("Ada")
    with run_app(projects=projects, password=PASSWORD) as server:
        page.goto(f"{server.url}/review?project=Sample&sentence=7")
        assert "Sample" not in page.content()
        page.get_by_label(LABEL).fill("a wrong guess")
        page.keyboard.press("Enter")
        expect(page.get_by_role("alert")).to_have_text("That is not the password.")
        enter(page, LABEL, PASSWORD)
        expect(page.locator(".place")).to_contain_text("Sentence 7")
        page.reload()
        expect(page.locator(".place")).to_contain_text("Sentence 7")

        go(page, "Export")
        with page.expect_download() as started:
            button(page, "Download 125 trees").click()
        assert started.value.path().read_bytes().count(b"\n") == 125
        assert ask(server, urlsplit(started.value.url).path).status == 401

    with run_app(projects=projects, password=PASSWORD, port=server.port):
        page.reload()
        button(page, "Ada").click()
        page.get_by_role("link", name="Sign out").click()
        expect(page.get_by_label(LABEL)).to_be_visible()


def test_without_a_pass_nothing_but_the_form_is_served(guarded):
    for path in ("/", "/queue", "/_stcore/health", "/_stcore/host-config", "/media/a.mrg", "/favicon.png"):
        assert ask(guarded, path).status == 401
    assert ask(guarded, "/_stcore/upload_file/a/b", "PUT").status == 401
    assert ask(guarded, "/_stcore/stream", **SOCKET).status == 403
    made_up = f"hetconv_pass_{guarded.port}=9999999999.{'0' * 64}"
    assert ask(guarded, "/_stcore/stream", Cookie=made_up, **SOCKET).status == 403


def test_signing_in_stays_on_this_site_and_opens_the_socket(guarded):
    form = {"Content-Type": "application/x-www-form-urlencoded", "Host": "trees.example"}
    response = ask(guarded, "//elsewhere.example/?a=1", "POST", "password=correct+horse+%C3%A9", **form)
    assert response.getheader("Location") == "/elsewhere.example/?a=1"
    cookie, _, attributes = response.getheader("Set-Cookie").partition(";")
    assert "HttpOnly" in attributes
    assert ask(guarded, "/_stcore/stream", Cookie=cookie, Host="trees.example", **SOCKET).status == 101


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost"}, 101),
        ({"Host": "elsewhere.example"}, 403),
        ({"Origin": "http://elsewhere.example"}, 403),
    ],
)
def test_other_sites_get_no_session(app, headers, status):
    assert ask(app, "/_stcore/stream", **headers, **SOCKET).status == status


def test_a_link_cannot_name_a_file_outside_the_projects(page, app, project):
    outside = shutil.copy(project.path, app.projects.parent / "Outside.hetconv")
    for name in ("../Outside", str(outside.with_suffix(""))):
        page.goto(f"{app.url}/export?project={name}")
        expect(page.get_by_text("There is no project called")).to_be_visible()


def test_faults_show_neither_paths_nor_tracebacks(page, app, project):
    with project.writing() as db:
        db.execute("DROP TABLE verdicts")
    page.goto(f"{app.url}/queue?project={project.name}")
    expect(page.get_by_role("alert")).to_contain_text("Something went wrong")
    text = page.locator("body").inner_text()
    assert not any(detail in text for detail in ("Traceback", "verdicts", ".py", str(app.projects)))
    assert "Traceback" in app.log.read_text(encoding="utf-8")
