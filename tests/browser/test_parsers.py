from playwright.sync_api import expect

from hetconv.evaluate.dependencies import score_dependencies
from hetconv.formats.read import read_dependencies
from hetconv.parsers.constituency.parser import PhraseParser
from hetconv.parsers.settings import ParserSettings
from hetconv.workspace.runs.results import list_results
from tests import two_styles
from tests.browser.steps import BAD_SENTENCE, JOB_MILLISECONDS, button, download, enter, settle, visit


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


def test_a_dependency_conversion_is_plotted_downloaded_and_compared(page, app, project, sample):
    style = [two_styles.prepositions_first(tree) for tree in sample.source[:20]]
    visit(page, app, "parsers", project)
    page.get_by_role("tab", name="Dependency styles").click()
    button(page, "Convert to another style").click()
    expect(page.get_by_text("Upload a file under “Trees in the wanted style”")).to_be_visible()
    file = {
        "name": "**b**.conllu",
        "mimeType": "text/plain",
        "buffer": two_styles.conllu(style) + BAD_SENTENCE,
    }
    page.locator(".st-key-upload_Trees_in_the_wanted_style input").set_input_files(file)
    expect(page.get_by_role("alert").filter(has_text="head 7 is past")).to_be_visible()
    page.get_by_text("Skip 1 bad sentence").click()
    expect(page.get_by_text("20 sentences.")).to_be_visible()
    enter(page, "Rounds", "0")
    button(page, "Start").click()
    button(page, "See the result").click(timeout=JOB_MILLISECONDS)

    card = page.locator(".st-key-result_1")
    expect(card).to_contain_text("source.conllu in the style of **b**.conllu")
    expect(card.locator(".xtick").first).to_have_text("case")
    expect(card.get_by_role("row", name="pobj").first).to_be_visible()
    settle(page)
    converted = read_dependencies(download(page, "Download CoNLL-U"))
    button(card, "Compare with the source").click()
    expect(page).to_have_title("Compare · hetconv")
    agreement = score_dependencies(sample.source, converted).uas
    expect(page.get_by_text(f"{agreement:.2f}").first).to_be_visible()
