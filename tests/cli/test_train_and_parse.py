import re

import pytest

from hetconv import ParserSettings, PhraseParser, read_trees, train_parser, write_trees
from hetconv.formats.brackets.writer import parse_tree
from hetconv.formats.conll.writer import write_dependencies


@pytest.fixture(scope="module")
def parser_file(sample, tmp_path_factory):
    path = tmp_path_factory.mktemp("parser") / "parser.model"
    train_parser([sample.target[:40]], ParserSettings(steps=10)).save(path)
    return path


def test_training_options_reach_the_model(sample, command):
    write_trees(sample.gold[:5], "more.mrg")
    said = command("train target.mrg more.mrg -o m --weights 10,1 --rerank --steps 3 --seed 2")
    assert "45 trees" in said
    parser = PhraseParser.load("m")
    assert parser.settings == ParserSettings(weights=(10, 1), rerank=True, steps=3, seed=2)
    assert parser.reranker is not None
    assert [data.name for data in parser.trained_on] == ["target.mrg", "more.mrg"]


def test_self_training_filters_and_weights_the_text(command, folder):
    (folder / "text").write_text("Rain\nIt rains\nThe dog barks\nThe old dog barks\n")
    options = "--min-words 2 --max-words 3 --labelled-weight 4"
    assert "Parsed 2 sentences" in command(f"train target.mrg -o m --steps 2 --self-train text {options}")
    parser = PhraseParser.load("m")
    assert parser.settings.weights == (4, 1)
    assert [data.name for data in parser.trained_on] == ["target.mrg", "text"]


def test_every_kind_of_input_with_tags_gives_the_same_trees(sample, parser_file, command, folder):
    sentences = sample.source[:6]
    expected = PhraseParser.load(parser_file).parse(sentences)
    write_dependencies(sentences, "conll")
    write_trees(expected, "brackets")
    lines = (" ".join(map("/".join, zip(one.words, one.xpos, strict=True))) for one in sentences)
    (folder / "tagged").write_text("\n".join(lines), "utf-8")
    for name in ("conll", "brackets", "tagged"):
        said = command(f"parse {name} -o out --model", parser_file)
        assert "Parsed 6 sentences." in said and "tags the words" not in said
        assert read_trees("out") == expected


def test_tokenised_text_is_tagged_from_standard_input_to_standard_output(hetconv, parser_file):
    result = hetconv("parse", "-", "--model", parser_file, "-o", "-", input="The 雨 ( falls ) .\n")
    assert "tags the words itself" in result.stderr
    tree = parse_tree(result.stdout)
    assert tree.words() == ("The", "雨", "(", "falls", ")", ".")
    assert "_" not in tree.tags()


@pytest.mark.parametrize("layout", ["", "--pretty"])
def test_n_best_lists_have_ranks_and_probabilities_and_read_as_trees(
    sample, parser_file, command, folder, layout
):
    sentences = sample.source[:2]
    write_dependencies(sentences, "conll")
    command(f"parse conll -o out --n-best 3 {layout} --model", parser_file)
    expected = [one for parses in PhraseParser.load(parser_file).n_best(sentences, 3) for one in parses]
    assert read_trees("out") == [one.tree for one in expected]
    pattern = r"^# sentence=(\d) rank=(\d) probability=(\S+) sent_id=(.*)$"
    numbers, ranks, shares, ids = zip(
        *re.findall(pattern, (folder / "out").read_text("utf-8"), re.M), strict=True
    )
    assert ("".join(numbers), "".join(ranks)) == ("111222", "123123")
    assert list(ids) == [one.sent_id for one in expected]
    assert list(map(float, shares)) == pytest.approx([one.probability for one in expected], rel=1e-5)


def test_a_broken_treebank_is_not_parsed(inputs, parser_file, command):
    said = command("parse -o out --model", parser_file, inputs / "short-row.conllu", status=1)
    assert "expected 10 columns" in said


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("train target.mrg source.conllu -o m", "make phrase trees from it with hetconv convert"),
        ("train target.mrg -o m --order 1", "--order is for dependency parsers"),
        ("train target.mrg missing.mrg -o m", "missing.mrg: no such file"),
        ("train target.mrg -o target.mrg", "also an input"),
        ("train target.mrg -o m --weights 10,1", "one number for each treebank"),
        ("train target.mrg -o m --weights 0", "above 0"),
        ("train target.mrg -o m --max-words 9", "--max-words goes with --self-train"),
        ("train target.mrg -o m --self-train missing.txt", "missing.txt: no such file"),
        ("train target.mrg -o m --self-train source.conllu --min-words 900 --max-words 999", "no sentence"),
        ("parse source.conllu --model target.mrg -o out", "not a hetconv model"),
        ("parse source.conllu --model m -o source.conllu", "also an input"),
    ],
)
def test_a_mistake_is_named_before_any_work(command, line, message):
    said = command(line, status=1)
    assert message in said
    assert "Training" not in said


def test_raw_text_is_cut_as_the_models_treebank_cuts_clitics(command, folder):
    words = ["I", "do", "n't", "'ve", "l'", "it's", "that's", "'s"]
    write_trees([parse_tree(f"(S {' '.join(f'(X {word})' for word in words)})")] * 3, "own.mrg")
    command("train own.mrg -o m --steps 2")
    (folder / "text").write_text("We couldn’t've seen l'eau, o'clock or Ada's.\n", "utf-8")
    command("parse text --raw --model m -o out")
    assert " ".join(read_trees("out")[0].words()) == "We could n’t 've seen l' eau , o'clock or Ada's ."
