import json

from playwright.sync_api import expect

from hetconv.resources import SAMPLE_DATA
from tests.browser.steps import BAD_SENTENCE, HOSTILE, button, choose, download, settle, visit
from tests.workspace.support import edit


def send(page, name, content):
    payload = {"name": name, "mimeType": "text/plain", "buffer": content}
    page.locator(".st-key-styles_B_panel input[type=file]").set_input_files(payload)


def test_the_source_an_upload_and_the_converted_trees_are_compared(new_page, app, project):
    for number in range(1, 126, 4):
        edit(project, number, label="ODD")
    page = new_page("Ada")
    visit(page, app, "styles", project)
    page.locator(".st-key-styles_ranking").get_by_text("Adposition and noun").click()
    finding = page.locator(".st-key-styles_finding")
    expect(finding.locator(".rate.shown")).to_contain_text(
        ["the noun heads the adposition", "the adposition stands above the noun’s phrase"]
    )
    expect(finding.locator(".arc.fixed")).to_have_count(1)
    expect(finding.locator(".node.fixed")).to_contain_text("PP")
    settle(page)
    caption = finding.locator(".remark").first
    before = caption.inner_text()
    button(page, "Other examples").click()
    expect(caption).not_to_have_text(before)
    settle(page)
    report = json.loads(download(page, "Download as JSON").read_text(encoding="utf-8"))
    assert "adposition-noun" in [one["construction"] for one in report["differences"]]
    page.get_by_role("tab", name="Not decided").click()
    expect(page.get_by_role("row", name="Determiner and noun")).to_contain_text("sisters")

    page.get_by_role("tab", name="Differences").click()
    settle(page)
    choose(page, "Treebank B", "Uploaded files")
    expect(page.get_by_text("Upload a treebank on each side")).to_be_visible()
    send(page, f"{HOSTILE}.conllu", (SAMPLE_DATA / "source.conllu").read_bytes() + BAD_SENTENCE)
    expect(page.get_by_role("alert")).to_contain_text("head 7 is past")
    expect(page.get_by_role("tab")).to_have_count(0)
    page.get_by_text("Skip 1 bad sentence").click()
    expect(page.get_by_text("No difference in style was found")).to_be_visible()
    expect(page.locator(".remark", has_text=HOSTILE)).to_be_visible()
    send(page, "bad.mrg", b"(S (NP (NN a))")
    expect(page.get_by_role("alert").filter(has_text="bad.mrg:1")).to_be_visible()

    choose(page, "Treebank B", "The project’s target")
    expect(finding).to_be_visible()
    settle(page)
    choose(page, "Treebank A", "The converted source")
    page.locator(".st-key-styles_ranking").get_by_text("Label ODD").click()
    expect(finding).to_contain_text("A has 32, and at B’s rate would have 0")
    expect(finding.locator(".node.fixed").first).to_contain_text("ODD")
    settle(page)
    button(page, "Review").click()
    expect(page.locator(".editor .node", has_text="ODD")).to_be_visible()
    page.go_back()
    expect(finding).to_contain_text("Label ODD")
    settle(page)
    button(page, "All").click()
    expect(page.get_by_text("32 matches in the 125 trees searched")).to_be_visible()
