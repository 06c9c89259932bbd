"""A tree that does not fit the window, in the drawing and in the outline."""

from playwright.sync_api import expect

from hetconv.trees.phrase import Tree
from hetconv.workspace.review import reviews
from hetconv.workspace.review.versions import version_of
from tests.browser.editor_page import EditorPage, without_proposals

SENTENCE = 20


def test_the_selection_stays_in_view_through_both_views_and_the_context(new_page, app, project):
    version = version_of(without_proposals(project), SENTENCE, "Ada")
    first, *middle, last = (Tree(leaf.label, (), leaf.word) for leaf in version.tree.leaves())
    padding = [Tree("PADDING", (Tree("-NONE-", (), "*"),)) for _ in range(40)]
    tree = Tree("", (Tree("S", (Tree("NP", (first,)), *padding, Tree("VP", tuple(middle)), last)),))
    reviews.save(project, version, "Start", tree=tree)
    editor = EditorPage(new_page("Ada"), app, project, SENTENCE)
    page, end = editor.page, len(middle) + 1
    selected, in_view = page.locator(".canvas .node.selected > .label"), page.locator(".token.in-view")

    # Only the first drawing comes in both arrangements. After a command, the one that is too wide is fetched.
    editor.press("] [")
    for name, view in (("Side by side", "beside"), ("Auto", "stacked")):
        editor.click(name)
        expect(editor.root).to_have_attribute("data-shown", view)

    for label, view in (("QA", "stacked"), ("QB", "indented")):
        expect(editor.root).to_have_attribute("data-shown", view)
        editor.press(f"Home w {' '.join(label)} Enter End")
        expect(selected).to_be_in_viewport()
        expect(in_view.last).to_have_text(last.word)
        expect(in_view.first).not_to_have_text(first.word)
        # Undo takes the selection to what it changes.
        editor.press("u")
        expect(selected).to_have_text("NP")
        expect(selected).to_be_in_viewport()
        expect(in_view).to_have_text([first.word])
        editor.press("End ArrowLeft ArrowUp" + " Shift+O" * (view == "stacked"))
        expect(selected).to_have_text("VP")
        expect(selected).to_be_in_viewport()

    editor.drag(page.locator(f'.canvas .tag[data-start="{end}"]'), editor.phrase(1, end))
    editor.drop()
    assert editor.version.tree.children[0].children[-1].words() == tuple(version.tree.words()[1:])
    # S has scrolled out of sight, but its name along the top stands for it.
    page.locator(".signpost.above").click(button="right")
    editor.settle()
    assert editor.version.tree == tree
    editor.drag(editor.word(1), editor.word(end))
    editor.drop()
    expect(page.locator(".token.covered")).to_have_count(end)

    before = " ".join(version_of(project, SENTENCE - 1, "Ada").imported.words)
    expect(page.locator(".context.before")).to_have_text(before)
    editor.click("Context")
    editor.press("4")
    editor.click(f"Open sentence {SENTENCE - 2}")
    assert editor.sentence == SENTENCE - 2
    editor.press("Enter")
    editor.click(f"Back to {SENTENCE}")
    assert editor.sentence == SENTENCE
    page.reload()
    expect(editor.root).to_have_attribute("data-shown", "indented")
    editor.click("Outline")
    expect(editor.root).to_have_attribute("data-shown", "stacked")
