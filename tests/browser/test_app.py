import http.client
import re
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from hetconv.formats.brackets import parse_tree
from hetconv.formats.read import read_dependencies
from hetconv.resources import SAMPLE_DATA

SOURCE = read_dependencies(SAMPLE_DATA / "source.conllu")
#: Long enough for compiling the kernels on a slow machine.
CONVERSION_MILLISECONDS = 300_000


def open_trees(page, url):
    page.goto(url)
    outcome = page.locator(".drawing, [data-testid=stAlert], [data-testid=stException]")
    expect(outcome.first).to_be_visible(timeout=CONVERSION_MILLISECONDS)
    expect(page.locator(".drawing")).to_be_visible()


def expect_sentence(page, number):
    source = SOURCE[number - 1]
    expect(page.locator(".token")).to_have_text(list(source.words))
    expect(page.locator(".arc")).to_have_count(len(source))
    expect(page.locator(".phrase").first).to_be_attached()
    expect(page).to_have_url(re.compile(rf"sentence={number}$"))


def test_the_sample_is_converted_and_can_be_browsed(page, app):
    open_trees(page, app.url)
    expect_sentence(page, 1)
    expect(page.get_by_role("button", name="Previous")).to_be_disabled()
    expect(page.get_by_role("button", name="Deploy")).to_have_count(0)
    assert app.url in app.log.read_text(encoding="utf-8")

    page.get_by_role("button", name="Next").click()
    expect_sentence(page, 2)
    page.get_by_role("button", name="Previous").click()
    expect_sentence(page, 1)
    page.get_by_role("spinbutton").fill(str(len(SOURCE)))
    page.keyboard.press("Enter")
    expect_sentence(page, len(SOURCE))
    expect(page.get_by_role("button", name="Next")).to_be_disabled()

    page.get_by_text("Most doubtful first").click()
    expect(page.get_by_text("Rank 1 ·")).to_be_visible()
    page.get_by_role("button", name="Next").click()
    expect(page.get_by_text("Rank 2 ·")).to_be_visible()


def test_a_link_opens_its_sentence_which_can_be_downloaded(page, app):
    open_trees(page, f"{app.url}/?sentence=7")
    expect_sentence(page, 7)
    page.get_by_test_id("stPopoverButton").click()

    def download(label):
        with page.expect_download() as started:
            page.get_by_role("button", name=label).click()
        return started.value.path().read_text(encoding="utf-8")

    assert parse_tree(download("Brackets")).words() == SOURCE[6].words
    assert set(SOURCE[6].words) <= set(ElementTree.fromstring(download("Both trees as SVG")).itertext())


def test_a_link_to_no_sentence_opens_the_first(page, app):
    open_trees(page, f"{app.url}/?sentence=99999")
    expect_sentence(page, 1)


def test_a_page_of_a_fresh_server_sets_itself_up_and_shows_progress(page, run_app):
    with run_app() as server:
        page.goto(f"{server.url}/trees")
        expect(page.get_by_role("progressbar")).to_be_attached()
        expect(page).to_have_title("Trees · hetconv")


@pytest.mark.parametrize(("host", "status"), [("localhost", 101), ("elsewhere.example", 403)])
def test_only_loopback_names_get_a_session(app, host, status):
    connection = http.client.HTTPConnection("127.0.0.1", app.port)
    headers = {
        "Host": f"{host}:{app.port}",
        "Connection": "Upgrade",
        "Upgrade": "websocket",
        "Sec-WebSocket-Version": "13",
        "Sec-WebSocket-Key": "A" * 22 + "==",
    }
    connection.request("GET", "/_stcore/stream", headers=headers)
    assert connection.getresponse().status == status
    connection.close()
