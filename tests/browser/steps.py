"""What a user does on any page."""

from urllib.parse import urlencode

from playwright.sync_api import expect

#: Long enough for compiling the kernels on a slow machine.
JOB_MILLISECONDS = 300_000
#: Markdown, HTML, an emoji code, an arrow and a link: all of it must show as it is.
HOSTILE = "**a** <img src=x> :smile: -> www.a.example $x$"
BAD_SENTENCE = b"1\tGo\t_\t_\tVB\t_\t7\troot\t_\t_\n"


def settle(page):
    """Wait until the page has been drawn again, so that the next click meets no element on its way out."""
    page.wait_for_timeout(150)
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")


def visit(page, server, path, project):
    page.goto(f"{server.url}/{path}?{urlencode({'project': project.name})}")
    expect(page.locator(".st-key-sheet")).to_be_visible()
    settle(page)


def go(page, title):
    page.get_by_test_id("stHeader").get_by_role("link", name=title, exact=True).click()
    expect(page).to_have_title(f"{title} · hetconv")
    settle(page)


def button(page, name):
    return page.get_by_role("button", name=name).filter(visible=True)


def enter(page, label, text):
    box = page.get_by_label(label, exact=True).filter(visible=True)
    box.fill(text)
    box.press("Enter")
    settle(page)


def pick(page, label, option):
    page.get_by_role("combobox", name=label).filter(visible=True).click()
    page.get_by_role("option", name=option, exact=True).click()
    settle(page)


def choose(page, label, option):
    """Also closes a list that takes several options. It would empty a box that may be empty."""
    pick(page, label, option)
    page.keyboard.press("Escape")


def unfold(page, title):
    """A list that is opened while the section still grows would close again."""
    section = page.locator("details", has=page.locator("summary", has_text=title))
    section.locator("summary").click()
    expect(section).to_have_attribute("open", "")
    page.wait_for_function("one => !one.style.height", arg=section.element_handle())


def upload(page, panel, files):
    """`files` has the bytes for each name. Returns the panel."""
    place = page.locator(f".st-key-{panel}_panel")
    payloads = [{"name": name, "mimeType": "text/plain", "buffer": data} for name, data in files.items()]
    place.locator("input[type=file]").set_input_files(payloads)
    for name in files:
        expect(place.get_by_role("cell", name=name, exact=True).first).to_be_visible()
    settle(page)
    return place


def download(page, name):
    with page.expect_download() as started:
        button(page, name).click()
    return started.value.path()


def column(place, number):
    return place.locator(f"tbody td:nth-child({number})")
