import io
import zipfile
from dataclasses import replace

import numpy as np
import pytest

from hetconv import Converter, HetconvError, ModelError, format_tree, read_dependencies, score_brackets
from hetconv.formats.brackets.writer import parse_tree
from hetconv.parsers.constituency.parser import PhraseParser
from hetconv.parsers.constituency.training import train_parser
from hetconv.parsers.settings import ParserSettings
from hetconv.trees.dependency import Sentence
from tests.convert.support import Notes, renamed, without
from tests.convert.test_model_files import as_bytes, members_of, npy

TINY = ParserSettings(steps=2)


@pytest.fixture(scope="module")
def parser(sample):
    return train_parser([sample.target], ParserSettings(steps=60), names=["target.mrg"])


@pytest.fixture(scope="module")
def reranking(sample):
    return train_parser([sample.target[:24]], ParserSettings(steps=10, rerank=True), jobs=2)


@pytest.fixture(scope="module")
def awkward(inputs):
    return [
        *read_dependencies(inputs / "odd-words.conllu"),
        Sentence(words=("?",)),
        Sentence(words=("*T*", "went"), xpos=("-NONE-", "VBD")),
    ]


def f1(parser, sample):
    return score_brackets(sample.gold[:30], parser.parse(sample.source[:30])).f1


def assert_parses(parser, sentences, wrapper=""):
    trees = parser.parse(sentences)
    assert [(tree.wrapper, tree.words()) for tree in trees] == [(wrapper, one.words) for one in sentences]
    assert all(parse_tree(format_tree(tree)).brackets() == tree.brackets() for tree in trees)
    return trees


def test_it_parses_from_words_and_tags_alone_and_keeps_them(sample, parser, awkward):
    notes = Notes()
    trees = parser.parse(sample.source, progress=notes)
    assert score_brackets(sample.gold, trees).f1 > 65
    assert [(tree.words(), tree.tags()) for tree in trees] == [(one.words, one.xpos) for one in sample.source]
    assert not notes.mention("tags the words itself")
    assert any(bracket.label == "NP-SBJ" for bracket in trees[1].brackets())
    assert parser.parse(Sentence(words=one.words, xpos=one.xpos) for one in sample.source) == trees
    assert_parses(parser, awkward)
    assert parser.parse([]) == []


@pytest.mark.parametrize("change", [without, renamed])
def test_missing_or_foreign_tags_give_way_to_its_own(sample, parser, change):
    notes = Notes()
    trees = parser.parse(change(sample.source, "xpos"), progress=notes)
    assert notes.mention("tags the words itself")
    tags, right = ([tag for tree in some for tag in tree.tags()] for some in (trees, sample.gold))
    assert set(tags) <= {tag for tree in sample.target for tag in tree.tags()}
    assert np.mean(np.array(tags) == right) > 0.75


@pytest.mark.parametrize("name", ["parser", "reranking"])
def test_lists_hold_distinct_trees_with_falling_probabilities(sample, awkward, request, name):
    parser, sentences = request.getfixturevalue(name), [*sample.source[:8], *awkward]
    lists = list(parser.n_best(sentences, 50))
    assert max(map(len, lists)) == 50
    for sentence, parses, best in zip(sentences, lists, parser.parse(sentences), strict=True):
        assert parses[0].tree == best
        assert len({parse.text for parse in parses}) == len(parses)
        assert {(parse.sent_id, parse.tree.words()) for parse in parses} == {
            (sentence.sent_id, sentence.words)
        }
        assert all(parse.text == format_tree(parse.tree) for parse in parses)
        probabilities = [parse.probability for parse in parses]
        assert probabilities == sorted(probabilities, reverse=True)
        assert sum(probabilities) == pytest.approx(1)


def test_a_short_list_is_the_start_of_a_long_one(sample, parser):
    short, long = (parser.n_best(sample.source[:5], count) for count in (3, 200))
    for few, many in zip(short, long, strict=True):
        assert [parse.text for parse in few] == [parse.text for parse in many[:3]]
    with pytest.raises(HetconvError, match="1 or more"):
        list(parser.n_best(sample.source, 0))


def test_the_reranker_only_reorders(sample, reranking):
    plain, reranked = (
        [[parse.text for parse in parses] for parses in one.n_best(sample.source[:8], 50)]
        for one in (replace(reranking, reranker=None), reranking)
    )
    assert plain != reranked
    assert list(map(sorted, plain)) == list(map(sorted, reranked))


@pytest.mark.parametrize(("weights", "wins", "loses"), [((10, 1), "NP", "XP"), ((1, 10), "XP", "NP")])
def test_the_heavier_treebank_wins_a_conflict_but_the_first_gives_the_root(sample, weights, wins, loses):
    first = sample.target[:20]
    second = [replace(parse_tree(format_tree(tree).replace("(NP", "(XP")), label="TOP") for tree in first * 2]
    parser = train_parser([first, second], ParserSettings(weights=weights, steps=20))
    # Without the grammar too, since it could decide alone.
    for one in (parser, replace(parser, phrase_model=replace(parser.phrase_model, grammar=None))):
        text = "".join(map(format_tree, assert_parses(one, sample.source[:20])))
        assert text.count(f"({wins}") > 5 * text.count(f"({loses}")


def test_a_warm_start_keeps_what_was_learned_and_leaves_the_old_parser_alone(sample, parser):
    before = as_bytes(parser)
    # In another order, and with fewer trees, words and chains get other numbers.
    treebanks = [sample.target[:120:-1]]
    warm, cold = train_parser(treebanks, TINY, start=parser), train_parser(treebanks, TINY)
    assert f1(warm, sample) > max(f1(parser, sample) - 8, f1(cold, sample) + 15)
    assert as_bytes(parser) == before


def test_the_seed_changes_the_model_and_the_cores_do_not(sample, reranking):
    assert as_bytes(train_parser([sample.target[:24]], reranking.settings, jobs=1)) == as_bytes(reranking)
    # Lists this long are made in several batches.
    by_jobs = [list(reranking.n_best(sample.source[:5], 600, jobs=jobs)) for jobs in (1, 2)]
    assert by_jobs[0] == by_jobs[1]
    one, other = (train_parser([sample.target[:3]], replace(TINY, seed=seed)) for seed in (0, 1))
    assert as_bytes(replace(one, settings=other.settings)) != as_bytes(other)


def test_a_loaded_parser_is_the_saved_one(sample, parser, reranking, tmp_path):
    for one in (reranking, parser):
        one.save(tmp_path / "parser.model")
        loaded = PhraseParser.load(tmp_path / "parser.model")
        assert (loaded.settings, as_bytes(loaded)) == (one.settings, as_bytes(one))
        assert list(loaded.n_best(sample.source[:5], 5)) == list(one.n_best(sample.source[:5], 5))
    assert [(data.name, data.sentences) for data in loaded.trained_on] == [("target.mrg", len(sample.target))]


def test_parsers_and_converters_are_not_taken_for_each_other(parser, model_file):
    with pytest.raises(ModelError, match="is a converter, but a phrase parser"):
        PhraseParser.load(model_file)
    with pytest.raises(ModelError, match="is a phrase parser, but a converter"):
        Converter.load(io.BytesIO(as_bytes(parser)))


def test_a_damaged_parser_is_refused(reranking):
    content = as_bytes(reranking)
    with pytest.raises(ModelError, match="damaged"):
        PhraseParser.load(io.BytesIO(content[:-50]))
    members, accepted = members_of(io.BytesIO(content)), []
    parts = ("/plain/keys", "/plain/members/1/", "/grammar/", "/reranker/weights", "/tree_model/events")
    names = [name for name in members if any(part in name for part in parts)]
    assert len(names) == 19
    for name in names:
        array = np.load(io.BytesIO(members[name]))
        out_of_range = [array - 10_000, array + 10_000] if name.endswith("_states.npy") else []
        for spoiled in (array[:-1], array[..., None], *out_of_range):
            with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
                for member in (members | {name: npy(spoiled)}).items():
                    archive.writestr(*member)
            try:
                PhraseParser.load(file)
            except ModelError:
                continue
            accepted.append((name, spoiled.shape))
    assert accepted == []


@pytest.mark.parametrize(
    ("texts", "wrapper"),
    [
        (["( (NP (NN Rain)) )"], ""),
        (["(NP (NN Rain))"], None),
        (["(TOP (NP (NN Rain)) (. .))"], "TOP"),
        (["( (S (NP (NN Rain)) (VBD fell)) )", "( (UH Oh) )"], ""),
        (["( (NP " + "(NN rain) " * 125 + ") )"], ""),
    ],
)
def test_a_tiny_treebank_is_enough(awkward, texts, wrapper):
    assert_parses(train_parser([[*map(parse_tree, texts)], []], TINY), awkward, wrapper)


def test_a_reranker_copes_when_all_phrases_are_in_one_part_of_the_treebank(awkward):
    trees = [parse_tree("( (NP (NN Rain)) )")] * 8 + [parse_tree("( (UH Oh) )")] * 24
    assert_parses(train_parser([trees], replace(TINY, rerank=True)), awkward)


def test_weights_count_only_beside_each_other(sample):
    treebanks = [sample.target[:2], sample.target[2:4]]
    plain, huge = (train_parser(treebanks, replace(TINY, weights=(2 * unit, unit))) for unit in (1, 1e40))
    assert as_bytes(replace(huge, settings=plain.settings)) == as_bytes(plain)


def test_what_cannot_be_trained_is_refused(sample):
    for treebanks, settings, reason in (
        ([], TINY, "no phrases"),
        ([[parse_tree("( (UH Oh) )")], sample.target], TINY, "no phrases"),
        ([sample.target], replace(TINY, weights=(1, 2)), "2 weights"),
        ([sample.target[:7]], replace(TINY, rerank=True), "at least 8"),
    ):
        with pytest.raises(HetconvError, match=reason):
            train_parser(treebanks, settings)
    for weight in (0, -1, np.inf, np.nan):
        with pytest.raises(HetconvError, match="above 0"):
            ParserSettings(weights=(1, weight))
