import pytest

from hetconv import read_dependencies, read_trees
from hetconv.cli.main import main
from hetconv.trees.rewrites.catalogue import REWRITES

OWN_TAGS = "1 in _ _ prep _ 0 root _ _\n2 town _ _ subst _ 1 obj _ _\n3 ! _ _ mark _ 1 p _ _\n"


def test_a_style_is_changed_by_name_and_brought_back_by_likeness(command, folder):
    assert "adposition-heads-noun" in command(
        "normalise source.conllu --rewrites adposition-heads-noun -o away.conllu"
    )
    said = command("normalise away.conllu --like source.conllu")
    assert "noun-heads-adposition" in said
    assert "In the sample the noun heads the adposition" in said
    assert "Nothing was written" in said
    command("normalise away.conllu --like source.conllu -o back.conllu")
    source, away, back = (read_dependencies(f"{name}.conllu") for name in ("source", "away", "back"))
    same_away, same_back = (sum(map(lambda a, b: a.heads == b.heads, source, one)) for one in (away, back))
    assert same_away < 0.6 * len(source) < 0.9 * len(source) < same_back
    assert [one.sent_id for one in back] == [one.sent_id for one in source]


def test_the_rewrites_are_listed(capsys):
    assert main(["normalise", "--list"]) == 0
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()] == list(REWRITES)


def test_a_table_of_ones_own_is_drafted_and_used(command, folder):
    (folder / "own.conllu").write_text(OWN_TAGS.replace(" ", "\t"), encoding="utf-8")
    assert "--draft" in command("tags own.conllu --to upos -o out.conllu", status=1)
    command("tags own.conllu --draft -o tags.txt")
    table = (folder / "tags.txt").read_text(encoding="utf-8")
    table = table.replace("prep  X", "prep  ADP").replace("subst  X", "subst  NOUN").replace("mark  X  _", "")
    (folder / "tags.txt").write_text(table, encoding="utf-8")
    assert "1  mark" in command("tags own.conllu --from tags.txt --to penn -o out.conllu")
    assert read_dependencies("out.conllu")[0].xpos == ("IN", "NN", "mark")
    assert "1  mark" in command(
        "normalise own.conllu --tags tags.txt --rewrites noun-heads-adposition -o out.conllu"
    )
    assert read_dependencies("out.conllu")[0].heads == (2, 0, 2)


def test_phrase_trees_keep_their_brackets(command, folder):
    (folder / "a.mrg").write_text("(S (NP-SBJ (-NONE- *)) (VP (VB Feed) (NP (NNS cats))))", encoding="utf-8")
    command("tags a.mrg --to upos -o b.mrg")
    (folder / "c.mrg").write_text(
        "(S (NP-SBJ (-NONE- *)) (VP (VERB Feed) (NP (NOUN cats))))", encoding="utf-8"
    )
    assert read_trees("b.mrg") == read_trees("c.mrg")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("normalise source.conllu --rewrites nouns -o out", "no rewrite 'nouns'"),
        ("normalise --rewrites single-root -o out", "name the treebank"),
        ("normalise target.mrg --like source.conllu -o out", "target.mrg"),
        ("normalise source.conllu --rewrites single-root -o source.conllu", "source.conllu"),
        ("tags source.conllu --to klingon -o out", "no such table"),
        ("tags source.conllu --to target.mrg -o out", "target.mrg:1"),
    ],
)
def test_a_mistake_is_explained_and_changes_no_file(command, line, cause):
    assert cause in command(line, status=1)
