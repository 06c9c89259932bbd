import csv
from dataclasses import replace

import pytest

from hetconv import TransferredParser, read_dependencies, read_trees
from hetconv.cli.main import main
from hetconv.formats.conll.writer import write_dependencies


@pytest.fixture(autouse=True)
def files(folder, sample):
    for name, part in (("old", slice(20)), ("new", slice(20, 40)), ("test", slice(40, 45))):
        write_dependencies(sample.source[part], folder / f"{name}.conllu")
    (folder / "old.txt").write_text("The boat is old.\nThe man is here.\nA man, a boat.\n")
    (folder / "new.txt").write_text("De boot is oud.\nDe man is hier.\nEen man, een boot.\n")


def test_a_model_needs_no_other_file_and_changes_only_heads_and_relations(command, folder, inputs):
    command("gloss old.txt new.txt -o table.tsv")
    assert "boot\tboat\n" in (folder / "table.tsv").read_text()
    said = command(
        "transfer old.conllu --via gloss --glosses table.tsv --tagged new.conllu --self-train new.txt "
        "--passes 1 -o m"
    )
    assert "Trained a dependency parser on 20 trees and 3 sentences of text." in said
    (folder / "table.tsv").unlink()
    command("parse new.txt --raw --model m -o out.conllu")
    assert read_dependencies("out.conllu")[2].words == ("Een", "man", ",", "een", "boot", ".")
    command("parse --model m -o out.conllu", inputs / "keep-everything.conllu")

    def without_arcs(path):
        rows = (line.split("\t") for line in path.read_text(encoding="utf-8").splitlines())
        return [row[:6] + row[8:] for row in rows]

    assert without_arcs(folder / "out.conllu") == without_arcs(inputs / "keep-everything.conllu")


def test_a_table_of_the_new_languages_tags_is_kept_in_the_model(command, folder):
    test = read_dependencies("test.conllu")
    (folder / "tags.txt").write_text("".join({f"{tag.lower()} {tag}\n" for one in test for tag in one.upos}))
    own = [replace(one, upos=(), xpos=tuple(map(str.lower, one.upos))) for one in test]
    write_dependencies(own, "own.conllu")
    command("transfer old.conllu --parser phrase --steps 4 --new-tags tags.txt -o m")
    (folder / "tags.txt").unlink()
    assert "tags" not in command("parse own.conllu --model m -o out.mrg")
    trees = read_trees("out.mrg")
    assert [tree.tags() for tree in trees] == [one.xpos for one in own]
    assert [tree.brackets() for tree in trees] == [
        one.brackets() for one in TransferredParser.load("m").parse(test)
    ]


def test_the_experiment_writes_its_tables_and_the_curve(folder):
    line = (
        "experiment transfer --treebank old.conllu --test test.conllu --curve new.conllu --sizes 1,2 -o out"
    )
    assert main([*line.split(), "--parser=dependency", "--passes=2", "--parallel", "old.txt", "new.txt"]) == 0
    table, curve = (
        list(csv.DictReader((folder / "out" / f"transfer-{name}.csv").read_text().splitlines()))
        for name in ("table2", "figure3")
    )
    assert [row["System"] for row in table] == ["plain", "gloss", "delex"]
    assert [row["Trees"] for row in curve] == ["1", "2"]
    assert float(curve[0]["UAS of the transfer"]) == max(float(row["UAS"]) for row in table)
    assert "worth more than 2 hand-made trees" in (folder / "out" / "transfer-figure3.md").read_text()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("gloss old.txt old.conllu -o t", "differ in length: old.txt ends at line 3"),
        ("gloss old.txt new.txt -o new.txt", "also an input"),
        ("transfer old.conllu --parallel old.txt new.txt -o new.txt", "also an input"),
        ("transfer old.conllu --via gloss -o m", "needs a table of them"),
        ("transfer old.conllu --add 50 -o m", "--add goes with --self-train"),
        ("transfer old.conllu --tags klingon -o m", "the built-in tag sets are"),
        ("transfer old.conllu --glosses old.txt -o m", "old.txt:1: a line needs a word"),
        ("transfer target.mrg --parser dependency -o m", "need a dependency treebank"),
    ],
)
def test_mistakes_are_explained(command, line, message):
    assert message in command(line, status=1)
