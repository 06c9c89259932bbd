import random
import re
from dataclasses import replace

import pytest

from hetconv import (
    DependencyParser,
    DependencySettings,
    DependencyTree,
    HetconvError,
    Sentence,
    score_dependencies,
    train_dependency_parser,
)
from tests.parsers.dependency.support import QUICK, uas, untagged


def test_it_parses_sentences_that_it_has_not_seen(parser, held_out):
    scores = score_dependencies(held_out, parser.parse(held_out))
    assert scores.uas > 72 and scores.las > 67


def test_the_heads_of_the_input_are_not_read(parser, held_out):
    flat = [replace(tree, heads=(0,) * len(tree), relations=()) for tree in held_out]
    assert parser.parse(flat) == parser.parse(held_out)


def test_cores_and_saving_change_nothing(parser, training, held_out, tmp_path):
    train_dependency_parser([training], QUICK, jobs=1).save(tmp_path / "model")
    assert list(DependencyParser.load(tmp_path / "model").assess(held_out)) == list(parser.assess(held_out))


@pytest.mark.parametrize("change", [{"order": 1}, {"lexical": False}])
def test_the_smaller_parsers_learn_too(training, held_out, change):
    trained = train_dependency_parser([training], replace(QUICK, **change))
    trees = trained.parse(held_out)
    assert uas(held_out, trees) > 65
    nonsense = trained.parse(
        [replace(one, words=tuple(re.sub(r"\w", "x", word) for word in one.words)) for one in held_out]
    )
    reads_words = [(one.heads, one.relations) for one in nonsense] != [
        (one.heads, one.relations) for one in trees
    ]
    assert reads_words == trained.settings.lexical


def test_words_without_tags_are_tagged(parser, held_out):
    trees = parser.parse(map(untagged, held_out))
    pairs = [pair for a, b in zip(trees, held_out, strict=True) for pair in zip(a.upos, b.upos, strict=True)]
    assert sum(a == b for a, b in pairs) > 0.7 * len(pairs)
    assert all("_" not in tree.xpos for tree in trees)
    assert uas(held_out, trees) > 50


def test_tags_of_another_set_stay_in_the_output(parser, held_out):
    foreign = [Sentence(words=one.words, xpos=tuple(f"{tag}!" for tag in one.xpos)) for one in held_out]
    trees = parser.parse(foreign)
    assert [tree.xpos for tree in trees] == [one.xpos for one in foreign]
    assert uas(held_out, trees) > 50


def test_n_best_lists_are_distinct_ranked_and_start_with_the_parse(parser, held_out):
    lists = list(parser.n_best(held_out, 8))
    assert [parses[0].tree for parses in lists] == parser.parse(held_out)
    for parses in lists:
        shares = [one.probability for one in parses]
        assert shares == sorted(shares, reverse=True) and 0.5 < sum(shares) < 1 + 1e-6
        assert len({one.tree.heads for one in parses}) == len(parses)
    assert max(map(len, lists)) == 8
    assert [len(parses) for parses in parser.n_best([Sentence(words=("Rain",))], 8)] == [1]


def test_confident_parses_are_better(parser, held_out):
    assessed = list(zip(parser.assess(held_out), held_out, strict=True))
    assert [one.tree for one, _ in assessed] == parser.parse(held_out)
    for measure in ("score", "delta"):
        ranked = sorted(assessed, key=lambda pair: getattr(pair[0], measure))
        worse, better = (
            uas([gold for _, gold in half], [one.tree for one, _ in half])
            for half in (ranked[: len(ranked) // 2], ranked[len(ranked) // 2 :])
        )
        assert better > worse + 5


def test_a_sentence_of_a_thousand_words_parses(parser, sample):
    words = tuple(word for tree in sample.source for word in tree.words)[:1000]
    (tree,) = parser.parse([Sentence(words=words)])
    assert tree.words == words and tree.heads.count(0) == 1


@pytest.mark.parametrize(
    ("heads", "relations"),
    [((3, 4, 0, 3), ("nsubj", "obj", "root", "xcomp")), ((2, 0, 0, 3), ("nsubj", "root", "root", "obj"))],
    ids=["crossing arcs", "two roots"],
)
def test_it_learns_awkward_shapes(heads, relations):
    tree = DependencyTree(words=tuple("abcd"), upos=tuple("ABCD"), heads=heads, relations=relations)
    assert train_dependency_parser([[tree] * 30], QUICK).parse([tree]) == [tree]


def test_any_trees_can_be_learnt():
    rng, trees = random.Random(0), []
    for _ in range(60):
        order = rng.sample(range(1, (length := rng.randint(1, 12)) + 1), length)
        heads = {word: rng.choice([0, *order[:place]]) for place, word in enumerate(order)}
        words = tuple(rng.choices("abc", k=length))
        trees.append(DependencyTree(words=words, heads=tuple(heads[word] for word in sorted(heads))))
    parsed = train_dependency_parser([trees], QUICK).parse(trees)
    assert [tree.words for tree in parsed] == [tree.words for tree in trees]


@pytest.mark.parametrize(
    "settings", [{"order": 3}, {"adapt": "mixed"}, {"consensus": ()}, {"passes": 0}, {"weights": (0,)}]
)
def test_impossible_settings_are_refused(settings):
    with pytest.raises(HetconvError):
        DependencySettings(**settings)
