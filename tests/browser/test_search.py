import psutil
from playwright.sync_api import expect

from hetconv.formats.files.source import MemoryFile
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.overview import overview
from hetconv.workspace.review.status import Status
from tests.browser.steps import button, choose, enter, go, settle, visit
from tests.workspace.support import accept, exported
from tests.workspace.tree_search.test_running import until


def test_search_fix_review_and_undo(app, project, new_page):
    accept(project, 1, "Bo")
    before = exported(project)
    page = new_page("Ada")
    visit(page, app, "search", project)
    rows = page.locator(".list tr")

    enter(page, "Pattern", "NP <")
    expect(page.get_by_role("alert")).to_contain_text("A relation needs a node")
    enter(page, "Pattern", "VP")
    expect(page.get_by_text(f"{before.count('(VP ')} matches in the 125 trees")).to_be_visible()
    expect(page.locator(".node.doubtful .label").first).to_have_text("VP")

    page.get_by_role("radio", name="Relabel").click()
    enter(page, "New label", "DRAFT")
    expect(page.get_by_text("Spared: 1 tree that someone else")).to_be_visible()
    expect(rows.first.get_by_role("checkbox")).to_be_disabled()
    rows.locator("input:enabled").first.uncheck()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("ArrowDown")
    expect(page.get_by_text("After the fix")).to_be_visible()
    count = before.count("(VP ") - before.splitlines()[0].count("(VP ") - 1
    page.get_by_label("New label").fill("VERBAL")
    button(page, f"Relabel {count} in").click()
    expect(page.get_by_role("status").filter(has_text="Changed")).to_contain_text("Spared: 1 tree")
    assert exported(project).count("(VERBAL ") == count
    assert overview(project).corrections == 1

    enter(page, "Pattern", "VERBAL")
    expect(page.get_by_text(f"{count} matches in the")).to_be_visible()
    rows.first.get_by_role("link").click()
    expect(page.locator(".editor .status")).to_have_text("Fixed in bulk")
    go(page, "Search")
    expect(rows.first).to_contain_text("VERBAL")
    page.get_by_role("tab", name="Bulk fixes").click()
    expect(page.get_by_text("Relabel as VERBAL")).to_be_visible()
    button(page, "Undo").click()
    expect(button(page, "Undone")).to_be_visible()
    assert (exported(project), overview(project).statuses[Status.FIXED]) == (before, 0)

    page.get_by_role("tab", name="Patterns").click()
    enter(page, "Pattern", "PP")
    page.get_by_role("radio", name="Wrap", exact=True).click()
    page.get_by_label("New label").fill("OUTER")
    button(page, "Wrap ").dblclick(force=True)
    expect(page.get_by_role("status").filter(has_text="Changed")).to_be_visible()
    settle(page)
    assert "(OUTER (PP" in exported(project)
    assert "(OUTER (OUTER" not in exported(project)


def test_inconsistencies_examples_and_a_search_that_never_ends(app, project, new_page):
    trees = "(S (T in) (NP (T the) (T end)))" * 2 + "(S (T in) (T the) (T end))"
    trees += "(X " * 1000 + "(T b)" + ")" * 1000
    import_files(project, Role.TARGET, [MemoryFile("t.mrg", trees.encode())], replace=True)
    page = new_page("Ada")
    visit(page, app, "search", project)
    numbers = page.locator(".list .number")

    page.get_by_role("tab", name="Inconsistencies").click()
    expect(button(page, "Find inconsistencies")).to_be_visible()
    settle(page)
    choose(page, "Trees", "Target")
    button(page, "Find inconsistencies").click()
    expect(numbers).to_have_text(["3"])
    page.get_by_role("button", name="NP × 2", exact=True).click()
    expect(numbers).to_have_text(["1", "2"])

    page.get_by_role("tab", name="Pattern").click()
    expect(button(page, "directly over")).to_be_visible()
    settle(page)
    choose(page, "Trees", "Target")
    button(page, "S directly over NP").click()
    expect(page.get_by_text("2 matches in the 4 trees")).to_be_visible()
    expect(page.get_by_label("Pattern", exact=True).filter(visible=True)).to_have_value("S < NP")

    def workers():
        return psutil.Process(app.process.pid).children()

    others = workers()
    enter(page, "Pattern", "NP; X << (* << (* << (* << nothing=x)))")
    expect(numbers.first).to_have_text("1")
    button(page, "Stop").click()
    expect(page.get_by_text("Stopped after")).to_be_visible()
    assert set(workers()) <= set(others)
    button(page, "Search").click()
    expect(button(page, "Stop")).to_be_visible()
    assert set(workers()) - set(others)
    page.close()
    until(lambda: set(workers()) <= set(others))
