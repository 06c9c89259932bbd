import importlib.util
import random
import re
from pathlib import Path

import pytest

from hetconv import read_trees
from hetconv.evaluate.alignment import AlignmentError
from hetconv.evaluate.finished import MEASURES, compare_finished, score_finished
from hetconv.formats.brackets.writer import parse_tree

SHARED = Path(__file__).parents[3] / "shared"
GOLD = "( (S (NP-SBJ-1 (N New_York)) (VP (V was) (VP (V seen) (NP (-NONE- *-1)))) (. .)))"


@pytest.mark.parametrize(
    ("old", "new", "changes", "imperfect"),
    [
        ("-1", "-7", 0, ""),
        ("(V was)", "(AUX was)", 0, "tags"),
        ("( (S", "(TOP (S", 0, ""),
        ("-SBJ", "", 1, "brackets"),
        ("(N New_York)", "(N New) (N York)", 1, "words tags"),
        ("(V seen)", "(V se$) (V $en)", 1, "words tags"),
        ("*-1", "*", 1, "links"),
        ("*-1", "*T*-1", 2, "empties links"),
        (" (NP (-NONE- *-1))", "", 2, "empties links"),
        ("(NP (-NONE- *-1))", "(NP-1 (-NONE- *))", 1, ""),
        ("(. .)", "(. .) (CODE (-NONE- <P_2>))", 0, ""),
        ("was", "is", 0, ""),
    ],
)
def test_what_counts_as_a_change(old, new, changes, imperfect):
    score = compare_finished(parse_tree(GOLD), parse_tree(GOLD.replace(old, new)))
    assert (score.changes, score.is_finished) == (changes, not changes)
    assert [name for name in MEASURES if getattr(score, name).f1 < 100] == imperfect.split()


def test_other_letters_in_other_words_are_refused():
    gold = parse_tree(GOLD)
    with pytest.raises(AlignmentError, match="sentence 2 differs"):
        score_finished([gold, gold], [gold, parse_tree("(S (N Rain))")])


def damaged(text, seed):
    """With some function tags, indices and empty elements changed, and words split or joined."""
    chance = random.Random(seed).random
    for pattern, replacement in [
        (r"\((NP|PP)-[A-Z]+", r"(\1"),
        (r"-\d+(?=[ )])(?<!\d-\d)(?<!\d-\d\d)(?= \()", ""),
        (r"\*T\*", "*ICH*"),
        (r"(?<=\)) \(NP \(-NONE- [^()]+\)\)", ""),
        (r"\((\w+) ([a-z]+)_([a-z]+)\)", r"(\1 \2) (\1 \3)"),
        (r"\$-\w+\) \(\S+ \$", ""),
    ]:
        text = re.sub(pattern, lambda m, to=replacement: m.expand(to) if chance() < 0.3 else m[0], text)
    return text


@pytest.mark.skipif(not (SHARED / "score_finished.py").exists(), reason="needs ../shared")
@pytest.mark.parametrize(
    "name", ["wsj/dev.gold.mrg", "craft/dev.gold.mrg", "greynir/dev.gold.mrg", "icepahc-whole/dev.gold.psd"]
)
def test_the_figures_are_those_of_the_independent_scorer(name, tmp_path):
    spec = importlib.util.spec_from_file_location("scorer", SHARED / "score_finished.py")
    spec.loader.exec_module(scorer := importlib.util.module_from_spec(spec))
    gold = SHARED / "data" / name
    (test := tmp_path / gold.name).write_text(damaged(gold.read_text("utf-8"), 1), "utf-8")
    theirs, ours = scorer.score(gold, test), score_finished(read_trees(gold), read_trees(test))
    assert 0 < theirs["finished"] < 100
    assert [sentence.changes for sentence in ours.sentences] == theirs["each"]
    assert ours.finished == pytest.approx(theirs["finished"])
    assert [ours.f1(name) for name in MEASURES] == pytest.approx([theirs.get(name) for name in MEASURES])
