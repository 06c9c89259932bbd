from playwright.sync_api import expect

from hetconv import normalise, read_dependencies, read_trees
from hetconv.formats.conll.writer import format_sentence
from hetconv.workspace.corpus.normalised import list_normalised
from hetconv.workspace.corpus.uploads import uploaded_dependencies
from hetconv.workspace.parses import is_open
from hetconv.workspace.review.versions import version_of
from hetconv.workspace.runs.results import list_results
from hetconv.workspace.store.folder import ProjectFolder
from tests.browser.steps import HOSTILE, JOB_MILLISECONDS, button, choose, download, enter, settle, visit


def send(page, panel, name, text):
    payload = {"name": name, "mimeType": "text/plain", "buffer": text.encode()}
    page.locator(f".st-key-transfer_{panel}_panel input[type=file]").set_input_files(payload)


def step(page, title):
    settle(page)
    page.get_by_role("tab", name=title).click()
    settle(page)


def test_a_neighbours_treebank_is_normalised_and_stored(page, app, project, sample):
    foreign = normalise(sample.source[:100], ["determiner-heads-noun", "adposition-heads-noun"]).trees
    text = "".join(map(format_sentence, foreign)) + f"1\tOh\t_\tINTJ\t{HOSTILE}\t_\t0\troot\t_\t_\n"
    visit(page, app, "transfer", project)
    send(page, "neighbour", "near.conllu", text)
    expect(page.get_by_text("near.conllu: 101 sentences")).to_be_visible()
    settle(page)
    page.locator(".st-key-transfer_sample_panel").get_by_role("combobox", name="From the project").click()
    page.get_by_role("option", name="The project’s source").click()
    expect(page.get_by_text("source.conllu:")).to_be_visible()

    step(page, "Tags")
    choose(page, "Read the tags as", "Penn Treebank")
    expect(page.get_by_text("1 unknown tag on 1 word")).to_be_visible()
    expect(page.get_by_role("row", name=HOSTILE)).to_contain_text("unknown")
    choose(page, "Read the tags as", "UPOS with FEATS")
    send(page, "tags", "bad.txt", "N NOUN\nV verb")
    expect(page.get_by_role("alert").filter(has_text="bad.txt:2")).to_be_visible()
    send(page, "tags", "own.txt", "N NOUN\nO X")
    expect(page.get_by_role("alert")).to_have_count(0)
    settle(page)
    choose(page, "Write them as", "own.txt")

    step(page, "Rewrites")
    page.locator(".st-key-transfer_entry_noun-heads-determiner label").click()
    preview = page.locator(".st-key-transfer_preview")
    expect(page.get_by_role("checkbox", name="noun-heads-determiner")).not_to_be_checked()
    settle(page)
    page.locator(".st-key-transfer_entry_noun-heads-adposition button").click()
    expect(preview).to_contain_text("In the sample the noun heads the adposition")
    expect(preview.get_by_text("Head swap").first).to_be_visible()
    settle(page)
    button(page, "Next example").click()
    expect(preview).to_contain_text("Example 2 of")

    step(page, "Result")
    before = download(page, "Download").read_bytes()
    page.reload()
    expect(page.get_by_role("row", name="noun-heads-adposition")).to_be_visible()
    assert download(page, "Download").read_bytes() == before
    expect(page.get_by_role("row", name="noun-heads-determiner")).to_have_count(0)
    trees = read_dependencies(download(page, "Download"))
    assert {tag for tree in trees for tag in tree.xpos} == {"N", "O"}
    assert sum(tree.relations.count("case") for tree in trees) > 3 * sum(
        tree.relations.count("case") for tree in foreign
    )
    button(page, "Store in the project").click()
    expect(page.locator(".st-key-transfer_stored")).to_contain_text("near.normalised.conllu")
    (stored,) = list_normalised(project)
    assert uploaded_dependencies(project, stored.upload) == trees


def give(page, label, text, size):
    """Upload to a job's form, and wait for the file's size to show."""
    payload = {"name": "**file**.txt", "mimeType": "text/plain", "buffer": text.encode()}
    page.get_by_test_id("stFileUploader").filter(has_text=label).locator("input").set_input_files(payload)
    expect(page.locator(".st-key-transfer_form").get_by_text(size)).to_be_visible()
    settle(page)


def finished(page, result):
    button(page, "Start").click()
    card = page.locator(f".st-key-result_{result}")
    expect(card).to_be_visible(timeout=JOB_MILLISECONDS)
    settle(page)
    return card


def test_an_empty_project_goes_from_a_neighbours_treebank_to_a_corrected_tree(new_page, app, sample):
    project, page = ProjectFolder(app.projects).create("Borrowed"), new_page("Ada")
    short = [format_sentence(tree) for tree in sample.source if len(tree) < 12]
    visit(page, app, "transfer", project)
    send(page, "neighbour", "near.conllu", "".join(short[:20]))
    expect(page.get_by_text("near.conllu: 20 sentences")).to_be_visible()

    step(page, "Parser")
    choose(page, "Treebank", "Upload a file")
    give(page, "The neighbour’s trees", "(S (NN a))\n(S (NN b))\n", "2 sentences")
    expect(page.get_by_role("combobox", name="Kind of parser")).to_have_value("Phrase")
    choose(page, "Treebank", "The result of step 4")
    choose(page, "Kind of parser", "Phrase")
    choose(page, "It reads", "Glosses (gloss)")
    give(page, "the treebank’s language", "The cafe is old.\nThe man is here.\n", "2 lines")
    give(page, "your language", "Het café is oud.\nDe man is hier.\nJa.\n", "3 lines")
    expect(page.get_by_text("must have the same number of lines")).to_be_visible()
    give(page, "your language", "Het café is oud.\nDe man is hier.\n", "More settings")
    page.get_by_text("A tagger, self-training and a score").click()
    give(page, "Text to self-train on", "Ja , zo is het .\n", "1 sentence")
    page.reload()
    form = page.locator(".st-key-transfer_form")
    expect(form.get_by_text("2 lines")).to_have_count(2)
    expect(form.get_by_text("1 sentence")).to_be_visible()
    settle(page)
    button(form, "Remove").last.click()
    expect(form.get_by_text("1 sentence")).to_have_count(0)
    settle(page)
    page.get_by_text("More settings").click()
    enter(page, "Training steps", "5")
    parser = finished(page, 1)
    parser.get_by_text("Glosses", exact=True).click()
    expect(parser.get_by_role("row", name="café cafe")).to_be_visible()
    assert "café\tcafe\n" in download(page, "Download the glosses").read_text(encoding="utf-8")

    step(page, "Measure")
    give(page, "Test trees", "".join(short[20:24]), "4 sentences")
    expect(finished(page, 2).locator(".xtick")).to_have_text(["plain", "gloss", "delex"])

    step(page, "Parser")
    button(page, "Parse a file").click()
    give(page, "File to parse", "De man is oud, zegt het café.\n", "It is raw text")
    expect(page.get_by_text("the trees will be far worse")).to_be_visible()
    expect(finished(page, 3).locator(".notice.warning")).to_contain_text("costs much accuracy")
    (tree,) = read_trees(download(page, "Download the trees"))
    button(page, "Review these trees").dblclick()
    expect(page).to_have_title("Review · hetconv", timeout=JOB_MILLISECONDS)
    expect(page.get_by_text("Sentence 1", exact=True)).to_be_visible()
    expect(page.locator(".arc, [data-do=head]").filter(visible=True)).to_have_count(0)
    button(page, "Accept").click()
    expect(page.locator(".status.accepted")).to_be_visible()
    assert version_of(project, 1, "Ada").tree == tree
    assert is_open(project, list_results(project)[0])
