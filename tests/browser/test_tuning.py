from dataclasses import replace

from playwright.sync_api import expect

from hetconv.convert.converter import Converter
from hetconv.convert.settings import Selection
from hetconv.experiments.niu2009.settings import Search
from hetconv.experiments.niu2009.trials import Trial
from hetconv.parsers.constituency.parser import PhraseParser
from hetconv.workspace import jobs
from hetconv.workspace.runs import current_run
from hetconv.workspace.runs.searches import ProjectTrials, list_searches
from hetconv.workspace.tuning.applied import Setting, latest_tuning, project_setting
from hetconv.workspace.tuning.loops import list_loops
from tests.browser.steps import JOB_MILLISECONDS, button, choose, download, enter, settle, visit
from tests.workspace.jobs.test_jobs import ENDLESS, worker_of
from tests.workspace.support import accept, exported
from tests.workspace.test_tuning import run


def slide(page, label, key):
    page.get_by_role("slider", name=label).press(key)
    settle(page)


def figure(page, label):
    return page.get_by_test_id("stMetric").filter(has_text=label).get_by_test_id("stMetricValue")


def test_a_setting_is_tried_applied_and_undone(page, app, project):
    before = exported(project)
    accept(project, 1)
    visit(page, app, "tuning", project)
    button(page, "Store the candidates").click()
    expect(figure(page, "Changed")).to_have_text("0", timeout=JOB_MILLISECONDS)
    settle(page)
    assert 0 < float(figure(page, "Finished").inner_text().rstrip("%")) < 100
    slide(page, "Lambda", "Home")
    expect(page.get_by_text("With this setting: rank")).to_be_visible()
    slide(page, "Share to keep", "ArrowLeft")
    expect(figure(page, "Pruned")).to_have_text("1")
    changed = figure(page, "Changed").inner_text()
    page.get_by_text("Reviewed trees", exact=True).click()
    expect(page.get_by_text("queue-biased sample")).to_be_visible()

    button(page, "Apply").click()
    expect(page.get_by_text(f"{changed} unreviewed trees changed")).to_be_visible()
    assert project_setting(project) == Setting(0, 50, 99)
    expect(figure(page, "Changed")).to_have_text("0")
    button(page, "Undo").click()
    expect(page.locator(".st-key-project_setting")).to_contain_text("lambda 1, N = 50, keep 100%")
    assert exported(project) == before

    # A colleague applies another setting while this tab is trying one.
    settle(page)
    slide(page, "Lambda", "ArrowLeft")
    expect(button(page, "Apply")).to_be_enabled()
    run(project, jobs.Adopt(keep_percent=70))
    button(page, "Apply").click()
    expect(page.get_by_text("so the sliders start from that")).to_be_visible()
    expect(page.locator(".st-key-project_setting")).to_contain_text("lambda 1, N = 50, keep 70%")


def test_a_search_is_run_compared_downloaded_and_adopted(page, app, project):
    visit(page, app, "tuning", project)
    page.get_by_role("tab", name="Search for the best").click()
    expect(page.get_by_text("No search has run yet")).to_be_visible()
    choose(page, "Search for", "Lambda, with the weight")
    enter(page, "Weights", "3")
    enter(page, "Lambdas", "0.5")
    page.get_by_text("More settings").click()
    enter(page, "Rounds", "0")
    enter(page, "Training steps", "3")
    expect(page.get_by_text("this computer's speed in a short test")).to_be_visible()
    button(page, "Start").click()
    expect(button(page, "Cancel")).to_be_visible()

    # A larger search with one trial so far. It shows without a reload.
    trial = Trial(
        weight=2, lambda_=0, keep_percent=100, converted=1, agreement=1, rank=1, sentences=((3, 4, 4),)
    )
    ProjectTrials(project, Search(kind="lambda")).save("key", trial)
    expect(page.locator(".heatmaplayer")).to_contain_text("75.00")

    expect(button(page, "Download its parser")).to_be_visible(timeout=JOB_MILLISECONDS)
    expect(page.get_by_text("this computer's speed in 1 such job")).to_be_visible()
    assert PhraseParser.load(download(page, "Download its parser")).settings.weights == (3, 1)
    page.get_by_text("Compare runs").click()
    expect(page.get_by_role("cell", name="3 × target + converted (lambda 0.5)")).to_be_visible()

    finished = next(one for one in list_searches(project) if one.is_complete)
    button(page.locator(f".st-key-search_{finished.id}"), "Adopt the best").click()
    expect(page.locator(".st-key-project_setting")).to_contain_text("lambda 0.5", timeout=JOB_MILLISECONDS)
    assert latest_tuning(project).weight == 3


def test_the_retraining_loop_is_run_downloaded_and_adopted(page, app, project):
    before = current_run(project).id
    visit(page, app, "tuning", project)
    page.get_by_role("tab", name="Search for the best").click()
    choose(page, "Search for", "The rounds of retraining")
    enter(page, "Rounds", "1")
    button(page, "Start").click()

    expect(page.get_by_text("Best: round")).to_be_visible(timeout=JOB_MILLISECONDS)
    (loop,) = list_loops(project)
    expect(page.locator(f".st-key-loop_{loop.id} .scatterlayer").first.locator(".point")).to_have_count(2)
    assert Converter.load(download(page, "Download its model")).settings.rounds == loop.best.number

    button(page, "Adopt the best").click()
    expect(button(page, "Undo")).to_be_visible(timeout=JOB_MILLISECONDS)
    now = current_run(project)
    assert now.id != before and now.settings.rounds == loop.best.number
    expect(button(page, "Adopt the best")).to_be_disabled()


def test_a_weight_is_adopted_alone_and_once(new_page, app, project):
    run(project, jobs.Adopt(selection=Selection(lambda_=0.3), keep_percent=80))
    before = exported(project)
    trial = Trial(
        weight=5, lambda_=1, keep_percent=100, converted=1, agreement=1, rank=1, sentences=((3, 4, 4),)
    )
    ProjectTrials(project, Search()).save("key", trial)
    page, stale = new_page(), new_page()
    for tab in (stale, page):
        visit(tab, app, "tuning", project)
        tab.get_by_role("tab", name="Search for the best").click()
        expect(tab.get_by_text("Adopting changes the target's weight from 1 to 5. The rest")).to_be_visible()
        settle(tab)
    expect(page.get_by_label("Lambdas", exact=True)).to_have_attribute("placeholder", "0.3")
    expect(page.get_by_label("Percents to keep", exact=True)).to_have_attribute("placeholder", "80")

    button(page, "Adopt the best").dblclick()
    setting = page.locator(".st-key-project_setting")
    expect(setting).to_contain_text("lambda 0.3, N = 50, keep 80%, target's weight 5")
    assert exported(project) == before
    button(stale, "Adopt the best").click()
    expect(stale.get_by_text("The project has this setting.")).to_be_visible()
    settle(page)
    button(page, "Undo").click()
    expect(setting).to_contain_text("lambda 0.3, N = 50, keep 80%.")


def test_a_job_stays_in_sight_and_says_why_it_ended(page, app, project):
    page.set_viewport_size({"width": 1366, "height": 500})
    job = jobs.submit(project, ENDLESS)
    visit(page, app, "tuning", project)
    page.get_by_role("tab", name="Search for the best").click()
    expect(button(page, "Start")).to_be_visible()
    settle(page)
    button(page, "Start").evaluate("start => start.scrollIntoView()")
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollTop") > 150
    expect(button(page, "Cancel")).to_be_in_viewport(ratio=1)

    # The job that waits behind it must not hide what became of this one.
    behind = jobs.submit(project, replace(ENDLESS, cores=1))
    worker_of(project, job).kill()
    reason = page.get_by_role("alert").filter(has_text="process was stopped")
    expect(reason).to_be_in_viewport()
    expect(page.locator(f".st-key-cancel_{behind.id}")).to_be_visible()
    jobs.cancel(project, behind.id)
    expect(page.get_by_text("The job was cancelled.")).to_be_visible()
    for path in ("", "parsers"):
        visit(page, app, path, project)
        expect(reason).to_be_visible()
    button(page, "Dismiss").click()
    expect(reason).to_have_count(0)
