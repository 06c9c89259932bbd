"""Crossing branches, edge labels and secondary edges on their way out of a project and back in."""

import pytest

from hetconv import read_trees
from hetconv.formats.files.source import MemoryFile
from hetconv.resources import SAMPLE_DATA
from hetconv.workspace.corpus.outside import import_version
from hetconv.workspace.corpus.treebanks import Role, import_files, phrase_trees
from hetconv.workspace.exchange.exports import export_trees, training_trees
from hetconv.workspace.team.agreement import agreement
from tests.formats.support import written
from tests.workspace.support import exported

FOLDER = SAMPLE_DATA / "crossing"
TEXT = (FOLDER / "source.gold.export").read_text(encoding="utf-8")
GOLD = read_trees(FOLDER / "source.gold.export")
SHARING = next(at for at, tree in enumerate(GOLD) if any(node.attributes.secondary for node in tree.nodes()))


@pytest.fixture
def project(empty):
    """Its trees are the gold ones, as Ada's."""
    import_files(empty, Role.SOURCE, [FOLDER / "source.conllu"])
    import_files(empty, Role.TARGET, [FOLDER / "target.export"])
    assert bring_back(empty, TEXT).imported == len(GOLD)
    return empty


def bring_back(project, text, annotator="Ada", **options):
    return import_version(project, [MemoryFile("back", text.encode())], annotator, **options)


def corrected():
    """Another edge label in tree 1, a gap closed and an edge label deleted in 2, and no secondary edges."""
    text = TEXT.replace("#501\t--\tNP\t--\tOA\t502", "#501\t--\tNP\t--\tDA\t502", 1)
    text = text.replace("#500\t--\tNP\t--\tOA\t501", "#500\t--\tNP\t--\t--\t503", 1)
    blocks = text.split("#BOS")
    blocks[SHARING + 1] = "\n".join("\t".join(row.split("\t")[:6]) for row in blocks[SHARING + 1].split("\n"))
    trees = read_trees(MemoryFile("corrected", "#BOS".join(blocks).encode()))
    assert [at for at, tree in enumerate(trees) if tree != GOLD[at]] == [0, 1, SHARING]
    return trees


def test_imports_keep_everything(project):
    assert list(phrase_trees(project, Role.TARGET)) == read_trees(FOLDER / "target.export")
    assert training_trees(project) == GOLD


@pytest.mark.parametrize("name", ["export", "tiger", "alpino", "discbracket", "penn", "psd"])
def test_a_file_that_comes_back_unchanged_changes_nothing(project, name):
    text = exported(project, format=name)
    report = bring_back(project, text, "Bo")
    assert (report.imported, report.unchanged, report.unmatched) == (0, len(GOLD), ())
    assert bring_back(project, text, "Bo", include_unchanged=True).imported == len(GOLD)
    assert training_trees(project) == GOLD and not agreement(project, "Ada", "Bo").disagreements


@pytest.mark.parametrize("name", ["export", "tiger", "alpino"])
def test_changed_and_deleted_edges_win(project, name):
    exported(project, format=name)
    text = written(corrected(), format=name)
    assert bring_back(project, text).imported == 3
    assert training_trees(project) == corrected()
    assert bring_back(project, text).imported == 0


def test_discbracket_moves_a_phrase_and_leaves_the_edges(project):
    exported(project, format="discbracket")
    assert bring_back(project, written(corrected(), format="discbracket")).imported == 1
    tree = training_trees(project)[1]
    assert written([tree], format="discbracket") == written(corrected()[1:2], format="discbracket")
    assert [node.attributes.edge for node in tree.nodes() if node.label == "NP"] == ["OA", "SB"]
    assert all(leaf.attributes.edge for leaf in tree.leaves()[:-1])


@pytest.mark.parametrize("annotator", ["Ada", "Bo"])
def test_brackets_do_not_close_a_gap(project, annotator):
    assert "phrases with a gap" in export_trees(project, None).losses
    lines = exported(project, format="penn").splitlines()
    lines[:2] = (line.replace("(NP", "(XP", 1) for line in lines[:2])
    report = bring_back(project, "\n".join(lines), annotator)
    (refusal,) = report.unmatched
    assert (report.imported, refusal.line) == (1, 2) and "has crossing branches" in str(refusal)
    first, *others = training_trees(project)
    assert others == GOLD[1:]
    assert [node.attributes.edge for node in first.nodes() if node.label == "NP"] == ["OA"]


def test_agreement_counts_edges_and_gaps(project):
    bring_back(project, written(corrected(), format="export"), "Bo", include_unchanged=True)
    found = agreement(project, "Ada", "Bo")
    assert [one.number for one in found.disagreements] == [1, 2, SHARING + 1]
    assert len(found.graph) == 3 and all(0 < counts.f1 < 100 for counts in found.graph.values())
