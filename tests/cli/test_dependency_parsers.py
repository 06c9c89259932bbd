import csv

import pyconll
import pytest

from hetconv import DependencyParser, DependencySettings, read_dependencies, write_dependencies
from tests.parsers.dependency.support import in_other_style, relations_of

AWKWARD = """# newdoc id = one
# sent_id = s1
# note = kept
# note = kept too
1-2\tdon't\t_\t_\t_\t_\t_\t_\t_\t_
1\tdo\tdo\tAUX\tVBP\tMood=Imp\t_\t_\t_\tZ=1|A=2
2\tn't\tnot\tPART\tRB\t_\t_\t_\t_\t_
3\tgo\tgo\tVERB\tVB\t_\t_\t_\t_\tSpaceAfter=No

"""


@pytest.fixture
def styles(sample, folder):
    write_dependencies(sample.source[:20], "own.conllu")
    write_dependencies(map(in_other_style, sample.source[20:40]), "other.conllu")


def test_training_options_reach_the_model(styles, command):
    said = command("train own.conllu --support other.conllu -o m --order 1 --passes 1 --weights 2,1 --seed 3")
    assert "dependency parser on 40 trees" in said
    parser = DependencyParser.load("m")
    assert parser.settings == DependencySettings(adapt="combined", order=1, passes=1, weights=(2, 1), seed=3)
    assert [data.name for data in parser.trained_on] == ["own.conllu", "other.conllu"]


def test_parses_keep_comments_and_columns_and_pass_pyconll(styles, command, folder):
    command("train own.conllu -o m --passes 1")
    (folder / "in.conllu").write_text(AWKWARD)
    command("parse in.conllu --model m -o out")

    def without_arcs(text):
        return [[*cells[:6], *cells[8:]] for cells in (line.split("\t") for line in text.split("\n"))]

    assert without_arcs((folder / "out").read_text()) == without_arcs(AWKWARD)
    assert pyconll.load_from_file("out")[0].to_tree().data.head == "0"

    (folder / "text").write_text("The ferry sails .\n")
    assert "tags the words itself" in command("parse text --model m -o lists --n-best 3")
    assert [one.meta_value("rank") for one in pyconll.load_from_file("lists")] == ["1", "2", "3"]


def test_self_training_tries_each_share(styles, command):
    options = "--self-train other.conllu --confidence random --add 25,50 --dev source.conllu"
    said = command(f"train own.conllu -o m --passes 1 {options}")
    assert "With 25% of the text" in said and "With 50% of the text" in said
    roles = [data.role for data in DependencyParser.load("m").trained_on]
    assert roles == ["treebank"] + ["self-training text"] * ("the first parser is kept" not in said)


def test_a_dependency_target_restyles_the_source(styles, command, folder):
    command("convert other.conllu --target own.conllu --rounds 0 -o out --save-model m --report report")
    trees, source = read_dependencies("out"), read_dependencies("other.conllu")
    assert [tree.words for tree in trees] == [tree.words for tree in source]
    assert relations_of(trees) <= relations_of(read_dependencies("own.conllu"))
    rows = list(csv.DictReader((folder / "report").read_text("utf-8-sig").splitlines(), delimiter="\t"))
    assert [row["sent_id"] for row in rows] == [tree.sent_id for tree in source]
    assert max(rows, key=lambda row: float(row["doubt"]))["doubt_rank"] == "1"

    command("convert other.conllu --model m -o again")
    assert (folder / "again").read_bytes() == (folder / "out").read_bytes()
    assert "--keep is for conversion to phrase" in command(
        "convert own.conllu --model m -o x --keep 5", status=1
    )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("train own.conllu -o m --rerank", "--rerank is for phrase parsers"),
        ("train own.conllu -o m --adapt joint", "needs a supporting treebank"),
        ("train own.conllu -o m --support target.mrg", "hetconv dependencies"),
        ("train own.conllu --support other.conllu --adapt guided --weights 2,1 -o m", "would change nothing"),
        ("train own.conllu --support other.conllu --adapt joint --weights 1,2 -o m", "would change nothing"),
        ("train own.conllu -o m --confidence delta", "goes with --self-train"),
        ("train own.conllu -o m --self-train other.conllu --add 1,2", "needs development trees"),
        ("train own.conllu -o other.conllu --support other.conllu", "also an input"),
        ("convert other.conllu --target own.conllu -o out --method flat", "--method flat is for"),
        ("convert other.conllu --target own.conllu -o out --lambda 0", "--lambda is for"),
    ],
)
def test_a_mistake_is_named_before_any_work(styles, command, line, message):
    said = command(line, status=1)
    assert message in said
    assert "Training" not in said
