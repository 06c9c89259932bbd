"""The outline view's layout and SVG."""

import itertools
import random
from collections import defaultdict

import pytest

from hetconv.formats.brackets.writer import parse_tree
from hetconv.trees.edits.spelt_out import read_back
from hetconv.trees.phrase import build_tree
from hetconv.ui.drawing.indented import indent
from hetconv.ui.drawing.indented_svg import render_indented
from hetconv.ui.drawing.layout import lay_out
from hetconv.ui.drawing.marks import DOUBTFUL, Marks
from hetconv.ui.drawing.svg import render_svg
from tests.random_graphs import random_graph
from tests.ui.test_drawing import SOURCE, TREE, parts, random_pair


def lines(outline):
    found = defaultdict(list)
    for piece in outline.pieces:
        found[piece.line].append(piece)
    return [found[line] for line in range(outline.lines)]


def texts(outline):
    return [" ".join(piece.text for piece in line) for line in lines(outline)]


def test_children_stand_under_the_first_and_sister_words_share_a_line():
    tree = parse_tree("(S (NP-SBJ-1 (D The) (N cat)) (VP (V was) (V seen) (NP (-NONE- *-1))) (. .))")
    outline = indent(tree)
    assert texts(outline) == ["S NP-SBJ-1 D The N cat", "VP V was V seen", "NP -NONE- *-1", ". ."]
    left = {piece.box.number: piece.x - piece.width / 2 for piece in outline.pieces if piece.kind == "node"}
    assert [left[4], left[9], left[7]] == pytest.approx([left[1], left[1], left[5]])
    assert texts(indent(tree, collapsed=[4]))[1:] == ["VP was seen", ". ."]


def test_a_phrase_resumes_after_its_gap_but_not_after_loose_punctuation():
    plain = parse_tree("( (S (N Brot) (P ,) (A hat) (N er) (V gebacken)))")
    spelt = "( (S (VP/OC#1 (N/OA 0=Brot) (V/HD 4=gebacken)) (A/HD 2=hat) (N/SB>SB#1 3=er)) (P 1=,))"
    assert texts(indent(read_back(plain, parse_tree(spelt), places=True))) == [
        " S OC VP #1 OA N Brot P ,",
        "HD A hat SB N >SB#1 er",
        "… VP HD V gebacken",
    ]


@pytest.mark.parametrize("crossing", [False, True])
def test_any_outline_keeps_the_word_order_and_has_the_nodes_of_the_drawing(crossing):
    rng = random.Random(0)
    for _ in range(100):
        tree, source = (random_graph(rng, rng.randint(1, 12)), None) if crossing else random_pair(rng)
        collapsed, width = rng.sample(range(1, 30), 2), rng.choice([200, 600, 900])
        drawn = lay_out(tree, collapsed=collapsed)
        rows = lines(indent(tree, collapsed, width))
        assert [piece.text for row in rows for piece in row if piece.column] == [
            column.text for column in drawn.columns
        ]
        for one, other in itertools.chain(*map(itertools.pairwise, rows)):
            assert other.x - one.x >= (one.width + other.width) / 2 - 1e-6
        marks = Marks()
        marks.mark_node(2, DOUBTFUL, "Why")
        outline = render_indented(tree, source, marks=marks, collapsed=collapsed, width=width)
        assert [node.attrib for node in parts(outline, "node")] == [
            node.attrib for node in parts(render_svg(drawn, marks=marks), "node")
        ]


def test_the_margin_has_the_arcs_that_leave_their_line_or_are_marked():
    def arcs(marks):
        return ["".join(arc.itertext()) for arc in parts(render_indented(TREE, SOURCE, marks=marks), "arc")]

    assert arcs(Marks()) == ["root(Feed)", "obj(Feed\u200e, cat)", "punct(Feed\u200e, !)"]
    marks = Marks()
    marks.mark_arc(1, DOUBTFUL)
    assert arcs(marks)[1] == "det(cat\u200e, the)"


def test_right_to_left_is_mirrored_and_text_stays_text():
    svg = render_indented(parse_tree("(S (<b>& החתול) (V אכל))"))
    labels = parts(svg, "label")
    assert [label.text for label in labels] == ["S", "<b>&", "V"]
    assert sorted(labels, key=lambda label: -float(label.get("x"))) == labels


def test_a_thousand_levels():
    words = ("w",) * 1000
    tree = build_tree(words, words, [(start, 1000, "X") for start in range(1000)])
    assert len(parts(render_indented(tree), "phrase")) == 1000
