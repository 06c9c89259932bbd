"""Drives the Review page, and reads back from the project what it saved."""

from playwright.sync_api import expect

from hetconv.formats.brackets.writer import format_tree
from hetconv.workspace.review.versions import history, version_of

#: Long enough for compiling the parser's kernels on a slow machine.
_SAVE_MILLISECONDS = 180_000


def without_proposals(project):
    """For tests of exact trees, before any page has opened the project."""
    with project.writing() as db:
        db.execute("UPDATE runs SET settings = json_set(settings, '$.finish', json('false'))")
    return project


class EditorKeys:
    """The editor that the page shows, as its user knows it."""

    def __init__(self, page):
        self.page, self.root = page, page.locator(".editor")
        expect(page.locator(".editor[data-version]")).to_be_visible()

    def settle(self):
        expect(self.root).to_have_attribute("data-state", "saved", timeout=_SAVE_MILLISECONDS)
        # No verdict counts in the moment after the last one.
        expect(self.page.locator(".editor.arriving")).to_have_count(0)

    def type(self, keys):
        """Keys with spaces between them, 30 ms apart and without waiting for the server."""
        for key in keys.split():
            self.page.keyboard.press(key, delay=30)

    def press(self, keys):
        self.type(keys)
        self.settle()

    def click(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()
        self.settle()

    def word(self, index):
        return self.page.locator(f'.canvas .word[data-word="{index}"]').last

    def phrase(self, start, end):
        return self.page.locator(f'.canvas .phrase[data-start="{start}"][data-end="{end}"] > .label').first

    def drag(self, source, target):
        """Up to the moment before the drop."""
        source.hover()
        self.page.mouse.down()
        box = target.bounding_box()
        self.page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=4)

    def drop(self):
        self.page.mouse.up()
        self.settle()

    @property
    def sentence(self):
        return int(self.root.get_attribute("data-sentence"))

    @property
    def drawn(self):
        """The start, end and label of each phrase with words."""
        phrases = self.root.locator(".canvas .phrase").evaluate_all(
            """all => all.map(one => [
                +one.dataset.start, +one.dataset.end, one.querySelector(".label").textContent])"""
        )
        return sorted((start, end, label) for start, end, label in phrases if start < end)


class EditorPage(EditorKeys):
    def __init__(self, page, server, project, sentence, annotator="Ada"):
        self.project, self.annotator = project, annotator
        page.goto(f"{server.url}/review?project={project.name}&sentence={sentence}")
        super().__init__(page)

    @property
    def version(self):
        return version_of(self.project, self.sentence, self.annotator)

    @property
    def text(self):
        return format_tree(self.version.tree)

    @property
    def actions(self):
        return [revision.action for revision in reversed(history(self.project, self.sentence))]
