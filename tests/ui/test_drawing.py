import itertools
import random
import re
from xml.etree import ElementTree

import pytest

from hetconv import read_trees
from hetconv.formats.brackets.writer import parse_tree
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree, build_tree
from hetconv.ui.drawing.forest import format_forest
from hetconv.ui.drawing.layout import lay_out
from hetconv.ui.drawing.marks import MarkKind, Marks
from hetconv.ui.drawing.shapes import WORD_SIZE
from hetconv.ui.drawing.svg import render_svg
from hetconv.ui.drawing.text import is_right_to_left, text_width
from tests.evaluate.test_word_sets import GOLD, written
from tests.random_graphs import random_graph

TREE = parse_tree("( (S (NP-SBJ (-NONE- *)) (VP (VB Feed) (NP (DT the) (NN cat))) (. !)) )")
SOURCE = DependencyTree(words=TREE.words(), heads=(0, 3, 1, 1), relations=("root", "det", "obj", "punct"))
OBJECT = 6


def parts(svg, css_class):
    return [each for each in ElementTree.fromstring(svg).iter() if css_class in each.get("class", "").split()]


def random_pair(rng):
    """A phrase tree with empty elements and long labels, and any dependency forest over its words."""
    words = [rng.choice(["a", ",", "猫", "considerably"]) for _ in range(rng.randint(1, 14))]
    nodes = [Tree(rng.choice(["X", "NNPS"]), (), word) for word in words]
    nodes.insert(rng.randint(0, len(nodes)), Tree("-NONE-", (), "*T*-1"))
    for _ in range(rng.randint(0, 14)):
        at, size = rng.randrange(len(nodes)), rng.randint(1, 3)
        nodes[at : at + size] = [Tree(rng.choice(["S", "WHADVP-LOC-PRD-12"]), tuple(nodes[at : at + size]))]
    order = [0, *rng.sample(range(1, len(words) + 1), len(words))]
    heads = tuple(rng.choice(order[: order.index(word)]) for word in range(1, len(words) + 1))
    relations = tuple(rng.choice(["_", "cc", "compound:prt"]) for _ in words)
    return Tree("", tuple(nodes)), DependencyTree(words=tuple(words), heads=heads, relations=relations)


@pytest.mark.parametrize("crossing", [False, True])
def test_no_labels_overlap_and_no_branch_runs_through_one(crossing):
    rng = random.Random(0)
    for _ in range(300):
        trees = [random_graph(rng, rng.randint(1, 12))] if crossing else random_pair(rng)
        layout = lay_out(*trees, collapsed=rng.sample(range(1, 30), 2))
        boxes = [(box.x, box.y, box.width) for box in layout.nodes.values()]
        boxes += [(arc.label_x, arc.y, arc.label_width) for arc in layout.arcs if arc.label]
        boxes += [(column.x, 0, text_width(column.text, WORD_SIZE)) for column in layout.columns]
        for x, y, width in boxes:
            assert width / 2 <= x <= layout.width - width / 2
            assert layout.top < y < layout.bottom
        for (x1, y1, width1), (x2, y2, width2) in itertools.combinations(boxes, 2):
            assert abs(y1 - y2) >= 16 or abs(x1 - x2) >= (width1 + width2) / 2
        for child in layout.nodes.values():
            if child.parent is not None and not child.is_loose:
                passed = [box for box in boxes if layout.nodes[child.parent].y < box[1] < child.y]
                assert all(abs(x - child.x) > width / 2 for x, _, width in passed)


def test_projective_arcs_nest():
    source = DependencyTree(words=("a",) * 7, heads=(4, 3, 4, 0, 4, 7, 4))
    arcs = [(*sorted((arc.head_x, arc.word_x)), -arc.y) for arc in lay_out(dependencies=source).arcs]
    for (left, right, height), (other_left, other_right, other_height) in itertools.permutations(arcs, 2):
        if height <= other_height:
            assert not left <= other_left <= right
            assert not left <= other_right <= right


def test_data_attributes_give_node_numbers_spans_and_words():
    svg = render_svg(lay_out(TREE, SOURCE))
    nodes = list(TREE.nodes())
    drawn = {int(node.get("data-node")): node for node in parts(svg, "node")}
    assert {at: "".join(node.itertext()) for at, node in drawn.items()} == {
        at: nodes[at].label for at in range(1, len(nodes))
    }
    assert [drawn[OBJECT].get(f"data-{name}") for name in ("start", "end", "parent")] == ["1", "3", "4"]
    assert [word.get("data-word") for word in parts(svg, "word")] == ["0", "1", "2", "3"]
    assert ["".join(empty.itertext()) for empty in parts(svg, "empty")] == ["*"]
    arcs = {arc.get("data-word"): arc.get("data-head") for arc in parts(svg, "arc")}
    assert arcs == {"0": None, "1": "2", "2": "0", "3": "0"}


def test_a_collapsed_phrase_keeps_the_numbers_after_it_and_the_arcs_into_it():
    layout = lay_out(TREE, SOURCE, collapsed={OBJECT})
    assert [column.text for column in layout.columns] == ["*", "Feed", "the cat", "!"]
    assert list(layout.nodes)[-2:] == [OBJECT, OBJECT + 3]
    assert [arc.label for arc in layout.arcs] == ["root", "obj", "punct"]
    assert len(parts(render_svg(layout), "triangle")) == 1


def test_the_source_tags_show_only_when_they_say_something_new():
    for tags, shown in ((TREE.tags(), 0), (("VERB", "DET", "NOUN", "PUNCT"), 4)):
        source = DependencyTree(words=SOURCE.words, heads=SOURCE.heads, xpos=tags)
        assert len(parts(render_svg(lay_out(TREE, source)), "source-tag")) == shown


def test_right_to_left_sentences_are_mirrored():
    words = ("החתול", "ישן", ".")
    layout = lay_out(build_tree(words, "NVP", [(0, 1, "NP")]), DependencyTree(words=words, heads=(2, 0, 2)))
    first, second, third = (column.x for column in layout.columns)
    assert first > second > third
    assert layout.nodes[1].x == layout.arcs[0].word_x == first
    assert not is_right_to_left(["The", "word", "שלום", "1", "2"])


def test_widths_of_wide_and_combining_characters():
    assert text_width("猫が", 10) == 20
    assert text_width("e\u0301", 10) == text_width("é", 10) == text_width("e", 10)


@pytest.mark.parametrize("standalone", [False, True])
def test_text_stays_text(standalone):
    text = "</text><script>\"'&amp;]]>\x00\x0b\ud800\uffff"
    marks = Marks()
    marks.mark_node(0, MarkKind("added", "<"), text)
    marks.mark_arc(0, MarkKind("added"), text)
    source = DependencyTree(words=(text,), heads=(0,), relations=(text,))
    svg = render_svg(lay_out(Tree(text, (Tree(text, (), text),)), source), marks=marks, standalone=standalone)
    shown = "</text><script>\"'&amp;]]>" + "\ufffd" * 4
    assert [each.text for each in parts(svg, "label") + parts(svg, "form")] == [shown] * 4
    assert [each.get("data-note") for each in parts(svg, "added")] == [shown, None, shown]
    assert ("<style>" in svg) == standalone
    assert "var(" not in svg


def test_a_thousand_levels():
    words = ("w",) * 1000
    tree = build_tree(words, words, [(start, 1000, "X") for start in range(1000)])
    svg = render_svg(lay_out(tree, DependencyTree(words=words, heads=tuple(range(1000)))))
    assert len(parts(svg, "phrase")) == len(parts(svg, "arc")) == 1000
    assert format_forest(tree).count("[{X}") == 1000


def test_trees_of_different_sentences_are_refused():
    with pytest.raises(ValueError, match="4 words and the other 1"):
        lay_out(TREE, DependencyTree(words=("a",), heads=(0,)))


@pytest.mark.parametrize("trace", ["(NP (-NONE- *T*-1))", "(NP-1 (-NONE- *T*))"])
def test_a_link_is_a_curve_that_keeps_clear_of_labels(trace):
    tree = parse_tree(f"(SBAR (WHNP-1 (W who)) (S (NP (NP (N Ann)) (N self)) (VP (V saw) {trace})))")
    layout = lay_out(tree)
    (curve,), (drawn,) = layout.links, parts(render_svg(layout), "link")
    assert (drawn.get("data-anaphor"), drawn.get("data-antecedent")) == ("11", "1")
    assert curve.start[0] > curve.end[0]
    for box in (layout.nodes[number] for number in (3, 4, 5, 8)):
        assert abs(curve.y_at(box.x) - box.y) > box.height / 2
    assert [len(lay_out(tree, collapsed=[number]).links) for number in (3, 0)] == [1, 0]
    assert r"(n11) to[out=south west, in=south west] (n1);" in format_forest(tree)


def test_forest():
    leaves = (Tree("PRP$", (), r"[a,b=c]\{#_^~%&}"), Tree(":", (), "---"), Tree("-NONE-", (), "*"))
    assert format_forest(Tree("", (Tree("NP=2", leaves),))).splitlines() == [
        r"\begin{forest}",
        "  [{NP=2}",
        r"    [{PRP\$} [{[a,b=c]\textbackslash{}\{\#\_\textasciicircum{}\textasciitilde{}\%\&\}}]]",
        "    [{:} [{-{}-{}-}]]",
        r"    [{-NONE-} [{\textit{*}}]]]",
        r"\end{forest}",
    ]


def test_forest_says_what_other_scripts_need():
    first, _, direction, *rest = format_forest(Tree("NP", (Tree("NN", (), 'צה"ל'),))).splitlines()
    assert first.startswith("% Needs XeLaTeX") and "grow'=south" in direction and r"\char34" in rest[1]


def test_crossing_branches_stand_over_the_words_in_their_order(tmp_path):
    (tree,) = read_trees(written(tmp_path, "gold.export", GOLD))
    layout = lay_out(tree)
    assert [column.text for column in layout.columns] == ["Das", "hat", "sie", ",", "gesagt", "."]
    svg = render_svg(layout)
    labels = [node.label for node in tree.nodes()]
    edges = {labels[int(each.get("data-node"))]: "".join(each.itertext()) for each in parts(svg, "edge")}
    assert edges == {"VP": "OC", "PDS": "OA", "VVPP": "HD", "VAFIN": "HD", "PPER": "SB"}
    (curve,) = parts(svg, "secondary")
    assert [labels[int(curve.get(f"data-{end}"))] for end in ("node", "parent")] == ["PPER", "VP"]
    broken = [each for each in parts(svg, "branch") if each.get("d").count("M") > 1]
    assert [labels[int(each.get("data-node"))] for each in broken] == ["VAFIN", "PPER"]


def test_latex_draws_crossing_branches_and_keeps_text_as_text(tmp_path):
    text = GOLD.replace("OA", r"\input{a}").replace("SB 500", "S_B 500").replace("gesagt", "50%!`")
    (tree,) = read_trees(written(tmp_path, "gold.export", text))
    latex = format_forest(tree)

    def nodes(style):
        found = re.findall(rf"\\node\[{style}\] at \((.*?), .*?\) {{(.*)}};", latex)
        return [label for _, label in sorted(found, key=lambda each: float(each[0]))]

    assert nodes("word") == ["Das", "hat", "sie", ",", r"50\%!{}`", "."]
    assert {r"\textbackslash{}input\{a\}", r"S\_B", "OC"} < set(nodes("edge label"))
    assert [latex.count(rf"\draw[{style}]") for style in ("branch", "loose", "secondary")] == [6, 2, 1]
