import pytest
from playwright.sync_api import expect

from hetconv.formats.brackets.writer import format_tree
from hetconv.formats.files.source import MemoryFile
from hetconv.trees.phrase import build_tree
from hetconv.workspace.corpus.treebanks import Role, import_files, list_files, target_trees
from hetconv.workspace.review import reviews
from hetconv.workspace.review.versions import version_of
from hetconv.workspace.store.folder import ProjectFolder
from tests.browser.steps import (
    HOSTILE,
    JOB_MILLISECONDS,
    button,
    choose,
    column,
    download,
    enter,
    settle,
    upload,
    visit,
)
from tests.formats.support import zipped
from tests.workspace.support import upload as conllu


@pytest.fixture
def empty(app, request):
    return ProjectFolder(app.projects).create(request.node.name[:40])


def test_problems_and_swapped_files_are_explained_before_importing(page, app, empty, inputs):
    visit(page, app, "import", empty)
    source = upload(page, "source", {"good.mrg": b"(S (N a))"})
    expect(source.get_by_role("alert")).to_contain_text("Are source and target swapped?")
    target = upload(
        page, "target", {"good.mrg": b"(S (N a))", "bad.mrg": (inputs / "unclosed.mrg").read_bytes()}
    )
    expect(target.get_by_role("row", name="good.mrg").get_by_role("cell")).to_have_text(
        ["good.mrg", "Penn brackets", "1", "1", "0"]
    )
    expect(target.get_by_role("row", name="bad.mrg 2 the tree is not closed")).to_be_visible()
    expect(button(page, "Import ")).to_have_count(0)


def test_several_files_in_a_chosen_encoding_with_odd_words_and_names(page, app, empty, inputs):
    visit(page, app, "import", empty)
    name = HOSTILE + ".conllu"
    source = upload(page, "source", {name: (inputs / "odd-words.conllu").read_bytes()})
    expect(source.locator(".drawing")).to_contain_text("<img/src=x/onerror=alert(1)>")
    button(source, "Import 1 sentence").click()
    expect(source.get_by_text("Imported 1 sentence.")).to_be_visible()
    expect(column(source, 1)).to_have_text([name])

    target = upload(page, "target", {"1.mrg": "(S (N café))".encode("cp1252"), "2.mrg": b"(S (N tea))"})
    expect(target.get_by_text("name the file's encoding under “Encoding”")).to_be_visible()
    choose(page, "Encoding", "Western European (cp1252)")
    button(target, "Import 2 sentences").dblclick()
    expect(button(page, "Convert")).to_be_visible()
    assert [tree.words() for tree in target_trees(empty)] == [("café",), ("tea",)]
    assert [file.name for file in list_files(empty)] == [name, "1.mrg", "2.mrg"]
    expect(page.locator(".st-key-sheet img")).to_have_count(0)


def test_a_revised_source_keeps_reviews_and_lists_what_changed(page, app, project, sample):
    for number in (1, 2):
        reviews.accept(project, version_of(project, number, "Ada"))
    words = sample.source[0].words
    revised = (
        (sample.folder / "source.conllu")
        .read_bytes()
        .replace(f"1\t{words[0]}\t".encode(), b"1\tRevised\t", 1)
    )
    visit(page, app, "import", project)
    source = upload(page, "source", {"source.conllu": revised})
    expect(source.get_by_role("radio", name="Replace")).to_be_checked()
    button(source, "Import 125 sentences").click()
    expect(source.get_by_text("124 unchanged, 1 new or changed")).to_contain_text(
        "1 review kept, 1 set aside"
    )
    expect(page.locator(".st-key-unconverted tbody")).to_contain_text(" ".join(["Revised", *words[1:]]))
    expect(page.locator(".st-key-set_aside tbody")).to_contain_text(" ".join(words))
    expect(page.get_by_text("Next: convert what is new")).to_be_visible()
    assert version_of(project, 2, "Ada").status == "accepted"


def test_a_revision_under_another_name_updates_its_file_alone(page, app, project, sample, inputs):
    first, second = (conllu(part).content for part in (sample.source[:60], sample.source[60:]))
    import_files(project, Role.SOURCE, [MemoryFile("a", first), MemoryFile("b", second)], replace=True)
    visit(page, app, "import", project)
    source = upload(page, "source", {"a-v2.conllu": conllu(sample.source[1:60]).content})
    expect(source.get_by_role("radio", name="Update")).to_be_checked()
    expect(source).to_contain_text("This looks like a revision of a.")
    expect(source).to_contain_text("1 sentence not in the upload will leave the source.")
    source.get_by_text("Add to what is there").click()
    expect(source).to_contain_text("59 sentences will be there twice.")
    source.get_by_text("Replace it with").click()
    expect(source).to_contain_text("66 sentences not in the upload")

    # The click must not drop the file that a colleague has added meanwhile.
    import_files(project, Role.SOURCE, [inputs / "malt.dp"])
    button(source, "Import 59 sentences").click()
    expect(source.get_by_role("radio", name="Update")).to_be_checked()
    assert [file.name for file in list_files(project, Role.SOURCE)] == ["a", "b", "malt.dp"]
    settle(page)
    button(source, "Import 59 sentences").dblclick()
    expect(column(source, 1)).to_have_text(["a-v2.conllu", "b", "malt.dp"])


def test_after_a_new_target_the_next_step_is_to_convert(page, app, project, sample):
    visit(page, app, "import", project)
    expect(page.get_by_text("Next: review")).to_be_visible()
    revised = "\n".join(map(format_tree, sample.target[5:])).encode()
    target = upload(page, "target", {"revised.mrg": revised})
    expect(target.get_by_role("radio", name="Replace")).to_be_checked()
    button(target, "Import ").click()
    expect(page.get_by_text("Next: convert with the new target")).to_be_visible()
    button(page, "Convert").click()
    expect(page.get_by_text("Next: review")).to_be_visible(timeout=JOB_MILLISECONDS)


def test_corrected_trees_become_an_annotators_version(page, app, project):
    tree = version_of(project, 3, "Bo").tree
    flat = build_tree(tree.words(), tree.tags(), [(0, len(tree.words()), "FLAT")])
    visit(page, app, "import", project)
    page.get_by_role("tab", name="Trees corrected elsewhere").click()
    panel = upload(page, "corrected", {"bo.psd": f"{format_tree(flat)}\n( (S (N stranger)))".encode()})
    reviews.accept(project, version_of(project, 1, "Bo"))
    enter(page, "Who corrected them?", "bo")
    expect(button(panel, "Import as their version")).to_be_disabled()
    panel.get_by_text("Yes, the same person").click()
    button(panel, "Import as their version").click()
    expect(panel.get_by_text("Imported 1 tree as the version of Bo")).to_be_visible()
    expect(panel.get_by_role("row", name="bo.psd 2 no source sentence has these words")).to_be_visible()
    assert version_of(project, 3, "Bo").tree.brackets() == flat.brackets()


def test_an_archive_is_imported_without_its_bad_sentences(page, app, empty, inputs):
    visit(page, app, "import", empty)
    members = {name: (inputs / name).read_bytes() for name in ("cycle.conllu", "windows.conllu")}
    source = upload(page, "source", {"ud.zip": zipped(members)})
    expect(source.get_by_role("row", name="ud.zip/cycle.conllu 4 the heads")).to_be_visible()
    expect(button(page, "Import ")).to_have_count(0)
    source.get_by_text("Skip 1 bad sentence").click()
    expect(button(source, "Import 4 sentences")).to_be_visible()
    button(source, "Import 4 sentences").click()
    expect(source.get_by_text("Imported 4 sentences. Skipped 1 bad sentence.")).to_be_visible()
    assert download(page, "Bad sentences").read_text().startswith("# ud.zip/cycle.conllu:4: the heads")

    target = upload(page, "target", {"zh.mrg": "(IP (NN 学生) (VV 喜欢) (NN 书))".encode()})
    button(target, "Import 1 sentence").click()
    expect(page.get_by_text("seem to be in different languages")).to_be_visible()
