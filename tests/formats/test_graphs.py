"""Export, TIGER-XML, Alpino XML and discbracket."""

from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings, strategies as st

from hetconv import format_tree, read_trees
from hetconv.formats.graphs.nodes import Graph, Node, build
from hetconv.formats.libraries import to_nltk
from hetconv.trees.attributes import Header
from hetconv.trees.crossing import has_crossing, without_crossing
from hetconv.trees.phrase import Tree
from hetconv.ui.widgets.downloads import DOWNLOADS
from tests.formats.support import file, problems, reformatted, summary, written

EXPORT, TIGER, ALPINO = (
    (Path(__file__).parents[1] / "inputs" / name).read_text("utf-8")
    for name in ("secondary.export", "tiger.xml", "alpino.xml")
)


@st.composite
def crossing_trees(draw):
    text = st.one_of(
        st.text("aä&<\"'()\\#%5=", min_size=1, max_size=4), st.sampled_from(["#500", "%%", "#EOS"])
    )
    labels, optional = st.sampled_from(["NP", "S", "$,"]), st.one_of(st.just(""), text)
    root, phrases = Node(), []
    for _ in range(draw(st.integers(0, 4))):
        phrases.append(Node(draw(labels), parent=draw(st.sampled_from([root, *phrases]))))
    homes = [*phrases, *draw(st.lists(st.sampled_from([root, *phrases]), min_size=1, max_size=4))]
    words = [
        Node(draw(labels), draw(text), lemma=draw(optional), morphology=draw(optional), parent=home)
        for home in draw(st.permutations(homes))
    ]
    for node in (*words, *phrases):
        node.edge = draw(st.sampled_from(["", "HD", "OC"]))
        if phrases and draw(st.booleans()):
            node.secondary = [("SB", draw(st.sampled_from(phrases)))]
    return build(Graph(words, phrases, root), Header(draw(st.sampled_from(["4", "a.1"])), ("a note",)))


@pytest.mark.parametrize("name", ["export", "tiger", "alpino"])
@settings(max_examples=40)
@given(crossing_trees())
def test_everything_survives_a_round_trip(name, tree):
    (again,) = read_trees(file(written([tree], format=name)))
    assert (again, again.attributes.header) == (tree, tree.attributes.header)


@settings(max_examples=40)
@given(crossing_trees())
def test_discbracket_keeps_the_crossing_and_penn_brackets_the_order_of_the_words(tree):
    def bare(node, children):
        return Tree(node.label or "ROOT", children, node.word).with_attributes(place=node.attributes.place)

    assert read_trees(file(written([tree], format="discbracket"))) == [tree.fold(bare)]
    raised = without_crossing(tree)
    assert not has_crossing(raised) and len(list(raised.nodes())) == len(list(tree.nodes()))
    assert read_trees(file(format_tree(tree)))[0].words() == raised.words() == tree.words()


@pytest.mark.parametrize("name", ["export", "tiger", "alpino", "discbracket"])
def test_empty_elements_and_indices_pass_through(name, sample):
    trees = [replace(tree, label="ROOT") for tree in sample.target[:30]]
    again = read_trees(file(written(trees, format=name)))
    assert [format_tree(replace(tree, label="ROOT")) for tree in again] == list(map(format_tree, trees))


def test_export_comes_back_as_it_was(tmp_path, inputs):
    for text in (EXPORT + "%% the end\n", (inputs / "crossing.export").read_text("utf-8")):
        assert reformatted(tmp_path, text) == text


def test_alpino_comes_back_as_it_was(tmp_path):
    text = reformatted(tmp_path, ALPINO).partition("\n")[2]
    assert "".join(text.split()) == "".join(ALPINO.split())
    assert summary(f'<?xml version="1.0"?>\n{ALPINO}' * 2).sentences == 2


def test_tiger_keeps_its_header_and_names_and_tells_its_own_encoding(tmp_path):
    text = reformatted(tmp_path, TIGER.encode("latin-1"))
    kept = [
        "<name>Briefe &amp; mehr</name>",
        '<subcorpus name="a">',
        "<!-- first -->",
        '<s id="s1" page="3">',
    ]
    assert all(part in text for part in [*kept, '<t id="t1" word="Bär" pos="NN" case="Nom"/>', 'root="n1"'])
    assert reformatted(tmp_path, text) == text


def test_the_older_discbracket_has_its_words_after_a_tab():
    (tree,) = read_trees(file("(S (VP (VB 0) (PRT 2)) (NP (PRP 1)))\tWake her up\tchecked\n"))
    assert (tree.words(), tree.attributes.header.comments) == (("Wake", "her", "up"), ("checked",))


def test_what_brackets_cannot_hold_is_counted(caplog):
    text = written(read_trees(file(EXPORT)))
    assert text == "( (S (VP (VVPP Geregnet)) ($, ,) (VAFIN hat) (PPER es) (ADV nie)))\n"
    assert all(part in caplog.text for part in ("crossing branches (1 ", "edge labels (5)", "lemmas (4)"))


def test_brackets_say_what_was_changed_to_make_the_trees_fit(caplog):
    trees = read_trees(
        file(
            "(ROOT (S (VP (T 0=Brot) (T 3=essen) (T 4=gehen)) (T 1=will) (T 2=er)) (P 5=.))\n"
            "(ROOT (S (T 0=ja) (T 2=gern)) (P 1=,) (P 3=.))\n"
        )
    )
    assert written(trees).splitlines() == [
        "(ROOT (S (T Brot) (T will) (T er) (VP (T essen) (T gehen))) (P .))",
        "(ROOT (S (T ja) (P ,) (T gern)) (P .))",
    ]
    for part in (
        "crossing branches (2 trees)",
        "phrases with a gap (1) keep",
        "virtual root (1) are lowered",
    ):
        assert part in caplog.text
    download = DOWNLOADS["Brackets"].make(trees[0], None)
    assert "crossing branches (1 tree)" in download and "virtual root" not in download
    assert read_trees(file(download)) == [without_crossing(trees[0])]
    with pytest.warns(UserWarning, match="raised"):
        assert tuple(to_nltk(trees[0]).leaves()) == trees[0].words()


@pytest.mark.parametrize(
    ("text", "old", "new", "line", "cause"),
    [
        (EXPORT, "MO\t510", "MO\t599", 8, "'599' is no phrase"),
        (EXPORT, "nie\tnie", "nie", 8, "the row has 5"),
        (EXPORT, "#EOS 7\n", "", 3, "no #EOS"),
        (EXPORT, "#511\t", "#510\t", 10, "two phrases"),
        (TIGER, 'idref="t1"', 'idref="t9"', 8, "no node of the sentence"),
        (TIGER, 'id="t2"', 'id="t1"', 6, "two nodes"),
        (TIGER, ' word="!"', "", 6, "has no word"),
        (ALPINO, 'begin="1"', 'begin="2"', 10, "two words begin at 2"),
        (ALPINO, 'id="4" index="1"', 'id="4" index="2"', 7, "no index of a node"),
        ("(S (A 0=a) (B 1=b))\n", "1=", "2=", 1, "places are not 0 to 1"),
    ],
)
def test_a_bad_sentence_is_a_problem_that_spares_the_next(text, old, new, line, cause):
    found = summary(text.replace(old, new) + text)
    assert [(one.line, cause in one.message, bool(one.sentence)) for one in found.problems] == [
        (line, True, True)
    ]
    assert found.sentences == 1


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('SYSTEM "tiger.dtd"', '[<!ENTITY a "b">]', "declares entities"),
        ("Bär", "&secret;", "undefined entity"),
        ('name="a"', 'name="a" external="file:more.xml"', "not fetched"),
        ("</subcorpus></body></corpus>", "", "ends inside <subcorpus>"),
        ("</terminals>", "", "not well-formed"),
    ],
)
def test_xml_that_is_broken_or_reaches_out_is_refused(old, new, cause):
    assert cause in problems(TIGER.replace(old, new))[-1][1]


@pytest.mark.parametrize(("name", "reader"), [("export", "export"), ("tiger", "tigerxml")])
def test_treetools_reads_what_is_written(name, reader, tmp_path):
    treeinput, their = (pytest.importorskip(f"treetools.{module}") for module in ("treeinput", "trees"))
    (path := tmp_path / "out").write_text(written(read_trees(file(EXPORT)), format=name), "utf-8")
    (tree,) = getattr(treeinput, reader)(str(path), "utf-8", quiet=True)
    below = {
        node.data["label"]: [leaf.data["word"] for leaf in their.terminals(node)]
        for node in their.preorder(tree)
    }
    assert (below["VP"], below["S"]) == (["Geregnet", "nie"], ["Geregnet", "hat", "es", "nie"])
