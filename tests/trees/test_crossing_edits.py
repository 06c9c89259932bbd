"""Edits of trees with gaps, edge labels and secondary edges."""

import random
from collections import Counter

import pytest

import hetconv
from hetconv.formats.brackets.writer import format_tree, parse_tree
from hetconv.resources import SAMPLE_DATA
from hetconv.trees.codec import pack_tree, unpack_tree
from hetconv.trees.crossing import constituents, has_crossing, without_crossing, word_sets
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.edge_usage import EdgeUsage
from hetconv.trees.edits import words
from hetconv.trees.edits.bulk import Action, Change, Reach, change_all
from hetconv.trees.edits.draft import Draft, EditRefused, Run, Scattered
from hetconv.trees.edits.edges import add_secondary, remove_secondary, set_edge
from hetconv.trees.edits.phrases import move, relabel, retag, unwrap, wrap
from hetconv.trees.edits.spelt_out import read_back, spelt_out
from hetconv.trees.edits.whole_tree import difference
from hetconv.trees.secondary_edges import numbered_secondary

TARGET = hetconv.read_trees(SAMPLE_DATA / "crossing/target.export")
# Nodes: 0 the virtual root, 1 S, 2 VP, 3 NP, 4 Das, 5 Brot, 6 schon, 7 gebacken, 8 hat, 9 er, 10 .
BREAD = TARGET[1]
SOURCE = DependencyTree(words=BREAD.words(), heads=(2, 6, 6, 6, 6, 0, 6))
SHARED = add_secondary(BREAD, 9, 2, "SB").tree


def one(number):
    return Run(number, number)


def text(tree):
    return format_tree(spelt_out(tree, places=True))


def retyped(tree, old, new):
    return read_back(tree, parse_tree(text(tree).replace(old, new)), places=True)


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (
            lambda: wrap(BREAD, Scattered((3, 7)), "X", crossing=True),
            "(X (NP/OA (ART/NK 0=Das) (NN/NK 1=Brot)) (VVPP/HD 5=gebacken)) (ADV/MO 4=schon)",
        ),
        (
            lambda: wrap(BREAD, Scattered((5, 9)), "X", crossing=True),
            "(X (NN/NK 1=Brot) (PPER/SB 3=er)) (VAFIN/HD 2=hat)",
        ),
        (
            lambda: wrap(BREAD, Scattered((7, 10)), "X", crossing=True),
            "(X (VVPP/HD 5=gebacken) ($. 6=.)))",
        ),
        (lambda: wrap(BREAD, one(9), "NP", crossing=True), "(NP/SB (PPER/SB 3=er))"),
        (lambda: move(BREAD, one(9), 3, crossing=True), "(NN/NK 1=Brot) (PPER/SB 3=er))"),
        (lambda: move(BREAD, one(6), 0, crossing=True), "(PPER/SB 3=er)) (ADV 4=schon) ($. 6=.))"),
        (lambda: move(BREAD, Run(4, 5), 1, crossing=True), "(S (ART/NK 0=Das) (NN/NK 1=Brot) (VAFIN/HD"),
        (lambda: unwrap(BREAD, one(2)), "(PPER/SB 3=er) (ADV/MO 4=schon) (VVPP/OC 5=gebacken))"),
        (lambda: set_edge(BREAD, Scattered((6, 9)), "X"), "(ADV/X 4=schon)"),
        (lambda: set_edge(BREAD, one(9), "--"), "(PPER 3=er)"),
        (lambda: add_secondary(SHARED, 9, 2, "DA"), "(PPER/SB>DA#1 3=er)"),
        (lambda: remove_secondary(SHARED, 9, 2), "(VP/OC (NP"),
        (lambda: unwrap(SHARED, one(2)), "(PPER/SB 3=er)"),
        (lambda: move(add_secondary(BREAD, 9, 2, "DA").tree, one(9), 2, crossing=True), "(PPER/DA 3=er)"),
        (lambda: words.split(BREAD, 1, "Br ot", SOURCE, words.Spelling(TARGET)), "2=ot)) (ADV/MO 5=schon)"),
        (lambda: words.join(SHARED, 3, 5, 4, SOURCE, words.Spelling(TARGET)), "3=er_schon) (VVPP/HD 4="),
    ],
)
def test_an_edit(edit, expected):
    assert expected in text(edit().tree)


@pytest.mark.parametrize(
    ("edit", "reason"),
    [
        (lambda: wrap(without_crossing(BREAD), Scattered((3, 6)), "X"), "make branches cross"),
        (lambda: move(without_crossing(BREAD), one(6), 2), "make branches cross"),
        (lambda: move(BREAD, one(2), 3, crossing=True), "into itself"),
        (lambda: set_edge(BREAD, one(2), "a b"), "spaces"),
        (lambda: add_secondary(BREAD, 9, 1, "SB"), "its parent already"),
        (lambda: add_secondary(BREAD, 2, 3, "SB"), "into itself"),
        (lambda: add_secondary(BREAD, 9, 8, "SB"), "leads to a phrase"),
        (lambda: add_secondary(BREAD, 9, 2, "--"), "needs a label"),
        (lambda: remove_secondary(BREAD, 9, 2), "no such"),
        (lambda: retyped(BREAD, "3=er", "er"), "needs its place"),
        (lambda: retyped(BREAD, "3=er", "2=er"), "used once"),
        (lambda: retyped(BREAD, "3=er", "3=sie"), "must be “er”"),
        (lambda: retyped(BREAD, "/SB", "/SB>SB#4"), "must have #4"),
        (lambda: retyped(BREAD, "/SB", "/SB/OA"), "cannot be read"),
    ],
)
def test_a_refusal_says_why(edit, reason):
    with pytest.raises(EditRefused, match=reason):
        edit()


def test_a_difference_tells_a_word_in_a_gap_and_an_edge():
    moved = difference(BREAD, move(BREAD, one(9), 2, crossing=True).tree)
    assert [sorted(each.words) for each in moved.removed + moved.added] == [[0, 1, 4, 5], [0, 1, 3, 4, 5]]
    assert difference(BREAD, SHARED) == ([], [], [], [({3}, "SB, also SB of VP")])


def test_the_target_ranks_edge_labels_and_shows_what_it_never_has():
    usage = EdgeUsage(TARGET)
    assert [usage.likeliest(BREAD, 1)[node] for node in (2, 4, 8, 10)] == [["OC"], ["NK"], ["HD"], ["--"]]
    assert usage.unattested(set_edge(BREAD, one(4), "SB").tree) == {4: "the edge label SB in NP"}


def random_edit(chance, tree, crossing):
    count = sum(1 for _ in tree.nodes())
    node, other = chance.randrange(count), chance.randrange(count)
    some = Scattered(tuple(chance.sample(range(count), chance.randint(1, 3))))
    bulk = Change(chance.choice([Action.WRAP, Action.UNWRAP]), "B", chance.choice([*Reach]))
    edits = {
        "wrap": lambda: wrap(tree, some, "X", crossing=crossing).tree,
        "move": lambda: move(tree, some, other, crossing=crossing).tree,
        "unwrap": lambda: unwrap(tree, some).tree,
        "relabel": lambda: relabel(tree, one(node), "Y/#").tree,
        "retag": lambda: retag(tree, one(node), "T").tree,
        "edge": lambda: set_edge(tree, some, chance.choice(["HD", "MO", "--"])).tree,
        "share": lambda: add_secondary(tree, node, other, "SB").tree,
        "unshare": lambda: remove_secondary(tree, node).tree,
        "bulk": lambda: change_all(tree, bulk, some).tree,
    }
    return chance.choice([*edits.items()])


def edges(tree):
    named = [(words, node.label) for node, words in zip(tree.nodes(), word_sets(tree), strict=True)]
    return sorted((sorted(named[child][0]), label) for child, _, label in numbered_secondary(tree))


@pytest.mark.parametrize("crossing", [True, False])
def test_any_edits_keep_the_words_and_give_a_tree_that_is_stored_typed_and_exported_whole(crossing, tmp_path):
    chance, made, done = random.Random(17), [], Counter()
    for start in [tree for tree in TARGET if numbered_secondary(tree)][:6] + TARGET[:6]:
        tree = start if crossing else without_crossing(start)
        for _ in range(40):
            name, edit = random_edit(chance, tree, crossing)
            try:
                before, tree = tree, edit()
            except EditRefused:
                continue
            done[name] += 1
            made.append(tree)
            assert (tree.words(), tree.wrapper) == (start.words(), start.wrapper)
            assert crossing or not has_crossing(tree)
            assert unpack_tree(pack_tree(tree)) == tree == retyped(tree, "", "")
            nodes = Draft(tree).nodes
            assert all(node.word or node.children for node in nodes)
            for child, parent, _ in numbered_secondary(tree):
                assert nodes[child] not in nodes[parent].lineage()
                assert nodes[child].parent is not nodes[parent]
            if name in ("edge", "share", "unshare", "retag"):
                assert constituents(tree) == constituents(before)
            if name in ("edge", "retag", "relabel"):
                assert edges(tree) == edges(before)
    assert len(done) == 9
    assert any(map(has_crossing, made)) == crossing
    hetconv.write_trees(made, tmp_path / "edited.export")
    assert [*map(text, hetconv.read_trees(tmp_path / "edited.export"))] == [*map(text, made)]
