import csv
import re
import zlib
from xml.etree import ElementTree

from playwright.sync_api import expect

from hetconv.formats.read import read_trees
from hetconv.trees.phrase import Tree
from hetconv.workspace import jobs
from hetconv.workspace.overview import overview
from hetconv.workspace.review import bulk, queue, reviews
from hetconv.workspace.review.queue import QueueFilter
from hetconv.workspace.review.status import Status
from hetconv.workspace.review.versions import project_version, version_of
from hetconv.workspace.runs import current_run
from hetconv.workspace.store.project import Project
from tests.browser.steps import (
    HOSTILE,
    JOB_MILLISECONDS,
    button,
    choose,
    column,
    download,
    enter,
    go,
    settle,
    visit,
)

CHANCE = "Chance finished, at least %"


def test_projects_are_created_switched_backed_up_and_deleted(page, app, project):
    visit(page, app, "", project)
    assert overview(Project.open(download(page, "Download a backup"))).converted == 125
    button(page, "New project").click()
    enter(page, "Name of the new project", "../Escape")
    expect(page.get_by_role("alert")).to_contain_text("starts with a letter or digit")
    enter(page, "Name of the new project", "Ísl _a_ (1)")
    expect(page).to_have_title("Import · hetconv")
    go(page, "Export")
    expect(button(page, "Import treebanks")).to_be_visible()
    page.reload()
    expect(page.locator(".project")).to_have_text("Ísl _a_ (1)")

    go(page, "Overview")
    page.get_by_role("combobox", name="Project").fill(project.name)
    page.get_by_role("option", name=project.name, exact=True).click()
    expect(page.get_by_text("125 trees still open")).to_be_visible()
    button(page, "Delete").click()
    enter(page, "Type the project's name to confirm", "yes")
    expect(page.get_by_text("nothing was deleted")).to_be_visible()
    assert project.path.exists()
    enter(page, "Type the project's name to confirm", project.name)
    expect(page.locator(".project")).not_to_have_text(project.name)
    assert not project.path.exists()


def test_the_queue_is_paged_and_filtered_and_leads_to_its_sentences(new_page, app, project):
    def expect_rows(rows):
        expect(column(page, 1)).to_have_text([str(row.number) for row in rows])

    reviews.flag(project, version_of(project, 9, HOSTILE), HOSTILE)
    page, rows = new_page("Ada"), queue.page(project, QueueFilter())
    visit(page, app, "queue", project)
    expect_rows(rows[:25])
    button(page, "Next page").click()
    expect_rows(rows[25:])
    button(page, "More filters").click()
    choose(page, "Annotator", HOSTILE)
    expect(page.get_by_text(f"Only trees by {HOSTILE}.")).to_be_visible()
    expect(page.locator("tbody td").filter(has_text=HOSTILE)).to_have_count(2)
    button(page, "Clear the filters").click()
    expect_rows(rows[:25])

    choose(page, "Order", "Document order")
    choose(page, "Status", "unreviewed")
    enter(page, "Text or id", "the")
    button(page, "More filters").click()
    for label, text in {"Fewest words": "9", "Most words": "14", "Label": "PP"}.items():
        enter(page, label, text)
    wanted = QueueFilter(
        order=queue.Order.CORPUS,
        statuses=(Status.UNREVIEWED,),
        min_length=9,
        max_length=14,
        label="PP",
        text="the",
    )
    rows = queue.page(project, wanted, limit=25)
    expect_rows(rows)
    page.reload()
    expect_rows(rows)
    column(page, 2).nth(1).click()
    expect(page.locator(".place")).to_contain_text(f"Sentence {rows[1].number}")
    page.get_by_role("button", name="Next", exact=True).click()
    expect(page).to_have_url(re.compile(rf"sentence={rows[2].number}\b"))


def test_a_bulk_accept_is_previewed_and_undone(new_page, app, project):
    page, preview = new_page("Ada"), bulk.preview_by_chance(project, 0.3)
    visit(page, app, "queue", project)
    page.get_by_role("tab", name="Accept in bulk").click()
    enter(page, CHANCE, "30")
    expect(page.get_by_text(f"Expect about {preview.expected_wrong:.0f} of these")).to_be_visible()
    expect(column(page, 1)).to_have_text([str(row.number) for row in preview.examples])
    enter(page, CHANCE, "10")
    page.get_by_label(CHANCE).fill("30")
    button(page, "trees unseen").click()
    expect(page.get_by_text(f"Ada accepted {preview.sentences} trees")).to_be_visible()
    assert (overview(project).statuses[Status.UNSEEN], overview(project).corrections) == (
        preview.sentences,
        0,
    )
    other = new_page()
    visit(other, app, "", project)
    expect(other.locator(".share-names").get_by_text("accepted unseen")).to_be_visible()
    button(page, "Undo").click()
    expect(button(page, "Undone")).to_be_disabled()
    assert overview(project).open == 125


def test_a_job_is_started_cancelled_run_again_and_its_model_replaced(page, app, project):
    visit(page, app, "jobs", project)
    choose(page, "Method", "flat")
    button(page, "Start").click()
    second, third = page.locator(".st-key-job_2"), page.locator(".st-key-job_3")
    button(second, "Cancel").click()
    expect(second).to_contain_text("The job was cancelled")
    button(second, "Run again").click()
    expect(third.get_by_role("progressbar")).to_be_attached()
    third.get_by_text("Settings and log").click()
    expect(third).to_contain_text("method: flat")
    expect(third.locator("code")).to_contain_text("Converted 125 sentences", timeout=JOB_MILLISECONDS)
    assert current_run(project).settings.method == "flat"

    go(page, "Overview")
    page.get_by_role("button", name="Restore", exact=True).click()
    expect(button(page, "See the trees that changed")).to_have_count(0)
    assert current_run(project).settings.method == "guided"


def test_a_failed_job_shows_its_reason_but_no_traceback(page, app, project):
    with project.writing() as db:
        # It decompresses, so it is no damage that hetconv knows: the job fails with a traceback.
        db.execute("UPDATE sentence_contents SET content = ?", (zlib.compress(b"[]"),))
    job = jobs.wait(project, jobs.submit(project, jobs.Reconvert()).id)
    assert job.state == jobs.JobState.FAILED
    visit(page, app, "jobs", project)
    card = page.locator(f".st-key-job_{job.id}")
    expect(card.get_by_role("alert")).to_have_text(job.message)
    card.get_by_text("Settings and log").click()
    expect(card.locator("code")).to_contain_text("in the terminal")
    assert ".py" not in card.inner_text()


def test_two_annotators_are_compared_and_a_difference_is_settled(new_page, app, project):
    for number in (1, 2):
        reviews.accept(project, version_of(project, number, "Ada"))
    reviews.accept(project, version_of(project, 1, HOSTILE))
    base = version_of(project, 2, HOSTILE)
    wrapped = Tree(base.tree.label, (Tree("XP", base.tree.children),))
    reviews.save(project, base, "Wrapped", tree=wrapped)
    page = new_page("Judge")
    visit(page, app, "team", project)
    expect(column(page, 1)).to_have_text([HOSTILE, "Ada"])
    expect(column(page, 2)).to_have_text(["1", "2"])

    page.get_by_role("tab", name="Agreement").click()
    expect(page.locator(".st-key-confusion_0")).to_contain_text("XP or no phrase")
    page.get_by_text("Two annotators in detail").click()
    expect(page.get_by_test_id("stMetric").filter(has_text="Identical")).to_contain_text("50.0%")
    expect(page.get_by_test_id("stMetric").filter(has_text="Changes")).to_contain_text("0.50")
    page.get_by_role("tab", name="Adjudication").click()
    expect(page.locator(".drawing")).to_have_count(2)
    expect(page.locator(".node.differs > .label")).to_have_text(["XP"])
    button(page.locator(".st-key-version_1"), "Use this tree").click()
    expect(page.get_by_text(f"Adjudicated for {HOSTILE}, by Judge.")).to_be_visible()
    assert project_version(project, 2).tree == wrapped
    button(page, "Withdraw").click()
    expect(page.get_by_text("1 of 1 sentence still to settle")).to_be_visible()
    assert project_version(project, 2).annotator == "Ada"


def test_every_export(page, app, project, sample):
    reviews.accept(project, version_of(project, 5, "=1+1"))
    visit(page, app, "export", project)
    path = download(page, "Download 125 trees")
    assert [tree.words() for tree in read_trees(path)] == [sentence.words for sentence in sample.source]
    assert path.read_bytes().count(b"\n") == 125
    assert download(page, "Source as imported").read_bytes() == (sample.folder / "source.conllu").read_bytes()

    page.get_by_text("Choose which trees").click()
    enter(page, "Prune: percent to keep", "50")
    assert len(read_trees(download(page, "Download 63 trees"))) == 63
    choose(page, "Status", "accepted")
    page.get_by_text("Indented").click()
    settle(page)
    choose(page, "Format", "Historical corpora")
    settle(page)
    text = download(page, "Download 1 tree").read_text(encoding="utf-8")
    assert f"(ID {sample.source[4].sent_id})" in text
    assert "\n  " in text
    with download(page, "Table of ids").open(encoding="utf-8-sig", newline="") as table:
        [row] = csv.DictReader(table, delimiter="\t")
    assert (row["number"], row["status"], row["annotator"]) == ("5", "accepted", "'=1+1")

    choose(page, "Format", "TIGER-XML")
    choose(page, "Encoding", "ISO-8859-1")
    path = download(page, "Download 1 tree")
    assert 'encoding="ISO-8859-1"' in path.read_text("latin-1")
    assert read_trees(path)[0].words() == read_trees(download(page, "A file for each document"))[0].words()

    enter(page, "Sentence number", "7")
    page.locator(".st-key-sheet").get_by_test_id("stPopoverButton").click()
    assert set(sample.source[6].words) <= set(
        ElementTree.parse(download(page, "Both trees as SVG")).getroot().itertext()
    )
    assert "\\begin{forest}" in download(page, "LaTeX").read_text(encoding="utf-8")
