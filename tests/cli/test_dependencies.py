import pyconll
import pytest

from hetconv import HetconvError, read_dependencies, to_dependencies, write_trees
from hetconv.formats.brackets.writer import parse_tree

TREES = """<S ID=first>
( (S (NP-SBJ (DT The) (NN dog)) (VP (VBD saw) (NP (-NONE- *T*)) (NP (NN -LRB-))) (. .)))
(NN Rain)
"""


def test_a_head_table_gives_conllu_with_the_words_tags_and_ids(command, folder):
    (folder / "trees").write_text(TREES)
    assert "Wrote 2 sentences." in command("dependencies trees --heads english -o out")
    first, second = pyconll.load_from_file("out")
    assert (first.id, second.id) == ("first", "2")
    rows = [f"{token.form} {token.xpos} {token.head}" for token in (*first, *second)]
    assert rows == ["The DT 2", "dog NN 3", "saw VBD 0", "( NN 3", ". . 3", "Rain NN 0"]

    (folder / "table").write_text("* left\n")
    command("dependencies trees --heads table -o out")
    assert read_dependencies("out")[0].heads == (0, 1, 1, 3, 1)


@pytest.mark.parametrize("learns", [True, False])
def test_the_learned_style_gives_back_the_sources_heads_and_relations(sample, model_file, command, learns):
    def share_right(found, columns):
        right = [
            all(getattr(one, column)[word] == getattr(gold, column)[word] for column in columns)
            for one, gold in zip(found, sample.source, strict=True)
            for word in range(len(gold))
        ]
        return sum(right) / len(right)

    write_trees(sample.gold, "trees")
    printed = command(
        "dependencies trees -o out", *(("--source", "source.conllu") if learns else ("--model", model_file))
    )
    assert "--finish" not in printed
    found, by_table = read_dependencies("out"), to_dependencies(sample.gold, head_table="english")
    assert share_right(found, ["heads"]) > share_right(by_table, ["heads"])
    assert share_right(found, ["heads", "relations"]) > 0.8
    assert len(pyconll.load_from_file("out")) == len(sample.gold)


def test_trees_without_phrases_and_very_deep_ones_convert(converter):
    deep = parse_tree("(X (NN a) " * 1000 + ")" * 1000)
    for style in ({"head_table": "chinese"}, {"converter": converter}):
        assert to_dependencies([parse_tree("(NN Rain)")], **style)[0].heads == (0,)
        assert to_dependencies([deep], **style)[0].heads.count(0) == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "exactly one"),
        ({"head_table": "english", "source": []}, "exactly one"),
        ({"head_table": "english", "ids": ["a"]}, "2 trees but 1 ids"),
        ({"head_table": "NP up"}, "a search starts with"),
    ],
)
def test_the_function_explains_a_wrong_call(sample, options, message):
    with pytest.raises(HetconvError, match=message):
        to_dependencies(sample.gold[:2], **options)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("source.conllu --source target.mrg -o out", "phrase trees are needed"),
        ("target.mrg --heads german -o out", "english and chinese"),
        ("target.mrg --heads source.conllu -o source.conllu", "also an input"),
        ("target.mrg --heads target.mrg -o out", "target.mrg:1: a search starts with"),
    ],
)
def test_a_mistake_is_named(command, line, message):
    assert message in command(f"dependencies {line}", status=1)
