from dataclasses import replace

import pytest

from hetconv import HetconvError, normalise, propose_rewrites, read_dependencies
from hetconv.evaluate.styles.compare import compare_styles
from hetconv.evaluate.styles.report import format_styles, report_data
from hetconv.evaluate.styles.treebank import Treebank
from hetconv.formats.files.source import MemoryFile
from hetconv.normalising.normalise import preview_rewrite
from hetconv.workspace.corpus.normalised import list_normalised, normalised_file
from hetconv.workspace.corpus.uploads import store_upload, uploaded_dependencies
from hetconv.workspace.store.project import Project

AWAY = ["conjunction-heads-next", "determiner-heads-noun", "auxiliary-heads-verb", "adposition-heads-noun"]
BACK = ["conjunction-under-next", "noun-heads-determiner", "verb-heads-auxiliary", "noun-heads-adposition"]


@pytest.fixture(scope="module")
def foreign(sample):
    """The sample's source, with function words as heads."""
    return normalise(sample.source, AWAY).trees


def attachment(gold, trees):
    pairs = [
        pair
        for one, other in zip(gold, trees, strict=True)
        for pair in zip(one.heads, other.heads, strict=True)
    ]
    return sum(one == other for one, other in pairs) / len(pairs)


def test_the_proposed_rewrites_bring_a_style_back(sample, foreign):
    proposals = propose_rewrites(foreign, sample.source)
    assert set(BACK) <= {one.name for one in proposals}
    assert all("%" in one.reason for one in proposals)
    result = normalise(foreign, [one.name for one in proposals])
    assert attachment(sample.source, foreign) < 0.7
    assert attachment(sample.source, result.trees) > 0.95
    assert [(one.words, one.upos, one.xpos) for one in result.trees] == [
        (one.words, one.upos, one.xpos) for one in foreign
    ]


def test_nothing_is_proposed_within_one_style(sample):
    assert propose_rewrites(sample.source[::2], sample.source[1::2]) == []


def test_the_style_report_names_the_rewrite(sample, foreign):
    report = compare_styles(Treebank.of(foreign, "a"), Treebank.of(sample.source, "b"))
    named = {one["construction"]: one["rewrite"] for one in report_data(report)["differences"]}
    assert named["adposition-noun"] == "noun-heads-adposition"
    assert "rewrite for A: noun-heads-adposition" in format_styles(report)


def test_previews_and_counts_are_of_the_same_changes(foreign):
    trees = foreign[:60]
    result = normalise(trees, BACK)
    previews = list(preview_rewrite(trees, BACK[-1], after=BACK[:-1]))
    assert sorted(one.place for one in previews) == list(result.changes[-1].sentences) != []
    assert all(one.after.heads == result.trees[one.place].heads for one in previews)
    moved = [
        old != new for one in previews for old, new in zip(one.before.heads, one.after.heads, strict=True)
    ]
    assert sum(moved) == result.changes[-1].arcs


def test_strange_tags_need_a_table_or_a_sample(sample, foreign):
    strange = [
        replace(one, upos=(), feats=(), xpos=tuple(f"t{tag[::-1].lower()}" for tag in one.upos))
        for one in foreign
    ]
    with pytest.raises(HetconvError, match="need word classes"):
        normalise(strange, BACK)
    assert attachment(sample.source, normalise(strange, BACK, like=sample.source).trees) > 0.8


def test_an_empty_sample_is_refused(foreign):
    with pytest.raises(HetconvError, match="need some trees"):
        propose_rewrites(foreign, [])


def test_a_stored_treebank_is_listed_and_read_as_an_upload(foreign, tmp_path):
    project = Project.create(tmp_path / "a.hetconv")
    store_upload(project, MemoryFile("other.txt", b"\xff no treebank"))
    first = normalised_file("first.conllu", "Once.", foreign[:5])
    second = normalised_file("två\n.conllu", "Twice.", read_dependencies(first))
    for file in (first, second, second):
        store_upload(project, file)
    stored = list_normalised(project)
    assert [(one.upload.name, one.summary) for one in stored] == [
        ("två .conllu", "Twice."),
        ("first.conllu", "Once."),
    ]
    assert uploaded_dependencies(project, stored[0].upload) == foreign[:5]
    assert b"Once." not in second.content


def test_the_danish_treebank_is_brought_to_ud(shared):
    danish, swedish = (
        read_dependencies(shared / "data" / "danish-swedish" / name)
        for name in ("da.ddt.conll", "sv.dev.conllu")
    )
    names = [one.name for one in propose_rewrites(danish[:600], swedish)]
    heads = [
        "noun-heads-numeral",
        "noun-heads-genitive",
        "predicate-heads-copula",
        "predicate-heads-subordinator",
    ]
    assert {*BACK, *heads, "single-root", "comma-on-conjunct"} <= set(names)
    assert propose_rewrites(normalise(danish[:600], names).trees, swedish) == []
