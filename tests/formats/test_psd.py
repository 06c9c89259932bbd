import re

import pytest

from hetconv import read_trees, write_trees
from hetconv.formats.brackets.writer import parse_tree
from hetconv.trees.codec import pack_tree, unpack_tree
from tests.formats.support import file

TALE = """( (CODE <P_1>) (ID TALE,.0))

( (METADATA (DATE 1850)) (IP (NP-SBJ *con*-A) (CODE <b>) (VBD Went-go) (NP (CODE x-LRB-))
  (NUM 0-0) (CODE </b>)
  (CP (WNP-1 0) (NP *T*-1) (N hús$-hús) (D $ið-hinn))) (ID TALE,.1))

( (CODE <P_2>))

( (IP (CODING-IP a:v2) (VBD Came-come) (LB |) (, -) (N to-day-today)) (ID TALE,.2))
"""


def tokens(text):
    return re.findall(r"[()]|[^\s()]+", text)


def round_trip(source, path):
    write_trees((unpack_tree(pack_tree(tree)) for tree in read_trees(source)), path, pretty=True)
    return path.read_text("utf-8")


def test_asides_are_no_nodes_and_come_back(tmp_path):
    first, second = read_trees(file(TALE))
    assert (first.words(), second.words()) == (("Went", "0", "hús$", "$ið"), ("Came", "-", "to-day"))
    assert not {"CODE", "METADATA", "ID"} & {node.label for node in first.nodes()}
    assert first.attributes.header.id == "TALE,.1"
    assert tokens(round_trip(file(TALE), tmp_path / "out.psd")) == tokens(TALE)


@pytest.mark.parametrize("name", ["as-published/icepahc.psd", "icepahc-whole/dev.gold.psd"])
def test_published_files_come_back(shared, tmp_path, name):
    path = shared / "data" / name
    assert tokens(round_trip(path, tmp_path / "out.psd")) == tokens(path.read_text("utf-8"))


def test_a_penn_tree_is_written_without_the_empty_tag_and_reads_back(tmp_path):
    tree = parse_tree(r"( (S (NP (-NONE- *-1)) (NP (CD 0) (-NONE- *U*)) (SYM *) (SYM \*)))")
    write_trees([tree], tmp_path / "out.psd")
    expected = r"( (S (NP *-1) (NP (CD \0) (EMPTY *U*)) (SYM \*) (SYM \\*)) (ID 1))"
    assert (tmp_path / "out.psd").read_text("utf-8") == expected + "\n\n"
    assert read_trees(tmp_path / "out.psd") == [tree]
