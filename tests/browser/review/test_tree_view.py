from pathlib import Path

import pytest
from playwright.sync_api import expect


@pytest.fixture(scope="module")
def server(browser, run_app):
    with run_app(script=Path(__file__).with_name("tree_view_page.py")) as running:
        yield running


@pytest.fixture
def show(server, page):
    def open_example(name):
        page.goto(f"{server.url}/?example={name}")
        expect(page.locator(".drawing")).to_be_visible()

    return open_example


def label(page, node):
    return page.locator(f'.node[data-node="{node}"] .label')


def test_hover_lights_both_trees_and_explains_marks(page, show):
    show("short")
    expect(page.locator(".panel")).to_have_count(2)
    label(page, 2).hover()
    expect(page.locator(".word.lit .form")).to_have_text(["The", "cat"] * 2)
    expect(page.locator(".arc.lit")).to_have_attribute("data-word", "1")
    expect(page.get_by_role("tooltip")).to_have_text("Doubtful: its probability is 60%.")

    page.locator('.arc[data-word="3"] .label').hover()
    expect(page.locator(".token.lit")).to_have_text(["ate", "figs"])
    expect(page.locator(".phrase.lit")).to_have_text("VP")

    page.locator('.word[data-word="5"] .form').first.hover()
    expect(page.locator(".phrase.related")).to_have_text(["S", "VP"])

    page.locator(".node.conflict .label").hover()
    expect(page.get_by_role("tooltip")).to_contain_text("“very” depends on “slowly”")
    expect(page.locator(".badge")).to_have_text(["?", "!"])
    expect(page.locator(".legend")).to_have_text("?Doubtful!Conflict")

    page.get_by_role("button", name="Stacked").click()
    expect(page.locator(".panel")).to_have_count(1)
    expect(page.locator(".lit")).to_have_count(0)
    expect(page.get_by_text("Run 1")).to_be_visible()


def test_pan_and_zoom_stay_in_the_browser_and_survive_a_rerun(page, show):
    show("long")
    drawing, words = page.locator(".drawing"), page.locator(".word .form")
    expect(page.locator(".panel")).to_have_count(1)
    expect(page.locator(".scale")).to_have_text("100%")
    expect(words.first).to_be_in_viewport()
    expect(words.last).not_to_be_in_viewport()
    expect(page.locator(".signpost")).to_have_text(["S ›"])

    start = drawing.bounding_box()
    page.mouse.move(900, 250)
    page.mouse.down()
    page.mouse.move(500, 250, steps=4)
    page.mouse.up()
    assert drawing.bounding_box()["x"] == start["x"] - 400
    page.mouse.wheel(0, -120)
    expect(page.locator(".scale")).to_have_text("125%")

    moved = drawing.bounding_box()
    page.get_by_text("No marks").click()
    expect(page.locator(".badge")).to_have_count(0)
    expect(page.get_by_text("Run 2")).to_be_visible()
    assert drawing.bounding_box() == moved

    page.locator(".canvas").press("0")
    expect(words.first).to_be_in_viewport(ratio=0.99)
    expect(words.last).to_be_in_viewport(ratio=0.99)
    expect(page.locator(".signpost")).to_have_count(0)


def test_right_to_left_starts_at_the_right_and_the_legend_and_text_lead_elsewhere(page, show):
    show("hebrew")
    first_word = page.locator(".word .form").first
    expect(first_word).to_be_in_viewport()
    expect(page.locator(".node.doubtful")).not_to_be_in_viewport()
    page.get_by_role("button", name="Doubtful").click()
    expect(page.locator(".node.doubtful.lit")).to_be_in_viewport()
    expect(first_word).not_to_be_in_viewport()
    page.locator(".token").first.click()
    expect(first_word).to_be_in_viewport()


def test_collapse_and_expand(page, show):
    show("short")
    label(page, 5).dblclick()
    expect(page.locator(".summary")).to_have_text(["ate figs very slowly"])
    label(page, 2).dblclick()
    expect(page.locator(".triangle")).to_have_count(2)
    label(page, 5).dblclick()
    expect(page.locator(".summary")).to_have_text(["The cat"])
    page.get_by_role("button", name="Expand all").click()
    expect(page.locator(".triangle")).to_have_count(0)


def test_words_stay_text(page, show):
    show("markup")
    word = page.locator(".word .form").first
    expect(word).to_have_text("<img/src=x/onerror=alert(1)>")
    word.hover()
    expect(page.get_by_role("tooltip")).to_contain_text("<img/src=x/onerror=alert(1)>")
    expect(page.locator(".token").nth(2)).to_have_text("&amp;")
    expect(page.locator(".tree-view img")).to_have_count(0)
