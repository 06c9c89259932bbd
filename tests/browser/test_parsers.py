from playwright.sync_api import expect

from hetconv.parsers.phrase_parser import PhraseParser
from hetconv.parsers.settings import ParserSettings
from hetconv.workspace.results import list_results
from tests.browser.steps import JOB_MILLISECONDS, button, download, enter, settle, visit


def test_a_parser_is_trained_downloaded_and_deleted(page, app, project):
    visit(page, app, "parsers", project)
    expect(page.get_by_text("There is no parser yet")).to_be_visible()
    button(page, "Train a parser").click()
    enter(page, "Target's weight", "5")
    enter(page, "Training steps", "10")
    button(page, "Start").click()
    button(page, "See the result").click(timeout=JOB_MILLISECONDS)

    card = page.locator(".st-key-result_1")
    expect(card).to_contain_text(f"F1 {list_results(project)[0].details['f1']:.2f}")
    settle(page)
    parser = PhraseParser.load(download(page, "Model file"))
    assert parser.settings == ParserSettings(weights=(5, 1), steps=10)

    button(card, "Delete").click()
    button(page, "Delete for good").click()
    expect(page.get_by_text("There is no parser yet")).to_be_visible()
    assert list_results(project) == []
