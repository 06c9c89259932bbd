import json
import random
import re
import runpy

import pytest

from hetconv import read_trees, score_brackets, write_trees
from hetconv.cli.main import main
from hetconv.evaluate.diff.corpus import diff_treebanks
from hetconv.evaluate.diff.matching import read_version
from hetconv.evaluate.diff.model import Detail, DiffSettings, subject
from hetconv.trees.crossing import without_crossing
from hetconv.ui.compare.dashboard import Dashboard
from hetconv.ui.compare.pair_content import pair_data
from tests.evaluate.diff.test_sentence import diff
from tests.evaluate.test_word_sets import GOLD, written
from tests.random_graphs import moved, random_graph, relinked

VP = "VP “Das” + “gesagt”"


def read(folder, text):
    (tree,) = read_trees(written(folder, "tree.export", text))
    return tree


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("OA 500", "DA 500", ("Edge label", "“Das”", "is attached as OA", "is attached as DA")),
        ("OC 501", "-- 501", ("Edge label", "“Das” + “gesagt”", "is attached as OC", "has no edge label")),
        ("-- VP", "-- AP", ("Label only", "“Das” + “gesagt”", "is VP", "is AP")),
        (" SB 500", "", ("Secondary edge", "“sie”", f"is also SB of {VP}", "has no such secondary edge")),
        (" SB 500", " OA 500", ("Secondary edge", "“sie”", f"is also SB of {VP}", f"is also OA of {VP}")),
        # The VP is another set of words now, but its edges are the same.
        ("OA 500", "OA 501", ("Word attachment", "“Das”", f"is in {VP}", "is in S “Das hat sie , gesagt”")),
    ],
)
def test_one_change_is_one_difference(tmp_path, old, new, expected):
    gold, test = read(tmp_path, GOLD), read(tmp_path, GOLD.replace(old, new))
    (found,) = diff(gold, test).differences
    assert (found.error_type, subject(found, gold.words()), *found.readings) == expected


def test_a_flattened_tree_differs(tmp_path):
    gold = read(tmp_path, GOLD)
    assert [one.error_type for one in diff(gold, without_crossing(gold)).differences] == ["Word attachment"]


def test_a_tree_without_edge_labels_differs_once_in_them(tmp_path):
    bare = read(tmp_path, re.sub("OA|HD|OC|SB(?= 501)", "--", GOLD))
    (found,) = diff(read(tmp_path, GOLD), bare).differences
    assert (found.readings, len(found.changes)) == (("has edge labels", "has no edge labels"), 5)


def test_split_words_keep_their_gap(tmp_path):
    split = GOLD.replace("hat --", "ha -- X -- HD 501\nt --")
    found = diff(read(tmp_path, GOLD), read(tmp_path, split))
    assert [one.error_type for one in found.differences] == ["Word boundary"]
    assert found.labelled.f1 == 100


def test_every_wrong_phrase_is_explained_once_and_every_change_is_drawn():
    rng = random.Random(0)
    for _ in range(200):
        size = rng.randint(1, 9)
        gold = random_graph(rng, size)
        test = rng.choice([random_graph(rng, size), moved(gold, rng), relinked(gold, rng)])
        assert bool(diff(gold, test, Detail.EVERYTHING).differences) == (gold != test)
        found = diff(gold, test)
        (score,) = score_brackets([gold], [test]).sentences
        assert found.labelled == score.counts
        changes = [change for one in found.differences for change in one.changes]
        drawings = pair_data((gold, test), "AB", found.differences)["drawings"]
        for side, wrong in enumerate((score.missing, score.extra)):
            own = [one for one in changes if one.labels[side]]
            phrases = [one.places[side] for one in own if one.is_scored]
            assert len(phrases) == len(set(phrases)) == len(wrong)
            assert all(pair[side].count("data-note=") == len(own) for pair in drawings.values())


def test_the_dashboard_opens_the_sentences_of_each_figure(tmp_path):
    changed = [GOLD.replace("-- VP", "-- AP"), GOLD.replace("OA 500", "DA 500"), GOLD.replace(" SB 500", "")]
    for name, texts in (("a", [GOLD] * 3), ("b", changed)):
        write_trees([read(tmp_path, text) for text in texts], tmp_path / f"{name}.export")
    versions = [read_version(tmp_path / f"{name}.export") for name in "ab"]
    dashboard = Dashboard(diff_treebanks(*versions, settings=DiffSettings()))
    opened = [dashboard.selections[f"apart 0 {name}"] for name in ("discontinuous", "edges", "secondary")]
    assert [one.sentences for one in opened] == [[0], [0, 1], [2]]
    assert all(figure in dashboard.html for figure in ("66.7", "88.9", "80.0"))


def test_the_figures_are_those_of_the_independent_scorer(shared, tmp_path, capsys):
    gold, test, rng = shared / "data/alpino/dev.gold.export", tmp_path / "test.export", random.Random(0)
    write_trees([relinked(moved(tree, rng), rng) for tree in read_trees(gold)], test)
    theirs = runpy.run_path(str(shared / "score_discontinuous.py"))["score"](gold, test)
    assert main(["diff", str(gold), str(test), "--json"]) == 0
    (ours,) = json.loads(capsys.readouterr().out)["comparisons"]
    for name, key in (("F1", "counts"), *((name, name) for name in ("discontinuous", "edges", "secondary"))):
        assert 0 < theirs[name] < 100 and ours[key]["f1"] == pytest.approx(theirs[name])
