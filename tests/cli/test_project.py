import os

import pytest

from hetconv.formats.read import read_trees
from hetconv.workspace.store.project import Project


def test_from_import_to_export(hetconv, sample, tmp_path):
    def run(*arguments, code=0):
        environment = os.environ | {"HETCONV_PROJECTS": str(tmp_path / "projects")}
        result = hetconv("project", *arguments, env=environment, cwd=tmp_path)
        assert result.returncode == code, result.stderr
        return result.stdout + result.stderr

    source = sample.folder / "source.conllu"
    assert run("create", "mine").strip() == str(tmp_path / "projects" / "mine.hetconv")
    run("import", "mine", "--source", source)
    assert "Import a target" in run("convert", "mine", code=1)
    assert "no trees yet" in run("export", "mine", "-o", "out.psd", code=1)
    run("import", "mine", "--target", sample.folder / "target.mrg")
    assert "Converted 125 sentences" in run("convert", "mine", "--rounds", 0)

    assert "pruned away" in run("export", "mine", "-o", "best.mrg", "--min-agreement", 1, "--table", "t.tsv")
    assert {row.split("\t")[5] for row in (tmp_path / "t.tsv").read_text("utf-8").splitlines()[1:]} == {"1.0"}

    gold = (sample.folder / "source.gold.mrg").read_text("utf-8").splitlines()
    (tmp_path / "fixed.mrg").write_text("\n".join([*gold[:5], "(NP (NN stranger))"]), "utf-8")
    said = run(
        "import", "mine", "--corrected", "fixed.mrg", "--annotator", "Ada", "--include-unchanged", code=1
    )
    assert "Imported 5 trees" in said and "fixed.mrg:6: no source sentence" in said
    assert "5 corrections" in run("retrain", "mine")

    (tmp_path / "rules").write_text("rule: no-PP\npattern: PP\nmessage: None.\n", "utf-8-sig", newline="\r\n")
    broken = run("import", "mine", "--rules", "rules").partition("no-PP: broken in ")[2].split()[0]
    assert f"{broken} left out by" in run("export", "mine", "-o", "kept.mrg", "--violations", "no-errors")
    assert "(PP " not in (tmp_path / "kept.mrg").read_text("utf-8")

    run("backup", "mine", "copy.hetconv")
    assert "accepted: 5\n" in run("status", "copy.hetconv")
    extras = "--table", "t.tsv", "--source", "s", "--statement", "about.md"
    run("export", "copy.hetconv", "-o", "out.psd", "--status", "accepted", *extras)
    assert "| Ada | 5 | 100.0% |" in (tmp_path / "about.md").read_text("utf-8")
    assert tuple(read_trees(tmp_path / "out.psd")) == sample.gold[:5]
    assert (tmp_path / "out.psd").read_text("utf-8").count("(ID ") == 5
    assert (tmp_path / "t.tsv").read_text("utf-8").count("accepted\tAda") == 5
    assert (tmp_path / "s").read_bytes() == source.read_bytes()

    (tmp_path / "short.conllu").write_text("\n".join(tree.raw for tree in sample.source[1:]), "utf-8")
    said = run("import", "mine", "--source", "short.conllu", "--replace")
    assert f"Set aside (accepted, Ada): {sample.source[0].sent_id} " in said


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["create", "p.hetconv"], "already"),
        (["status", "missing.hetconv"], "no such project"),
        (["import", "p.hetconv", "--source", "missing.conllu"], "missing.conllu"),
        (["import", "p.hetconv", "--corrected", "x"], "--annotator"),
        (["export", "p.hetconv", "-o", "p.hetconv"], "also an input"),
        (["convert", "p.hetconv", "--steps", "5"], "--method nbest"),
        (["convert", "p.hetconv", "--heads", "missing"], "english and chinese"),
        (["export", "p.hetconv"], "Name something"),
        (["backup", "p.hetconv", "p.hetconv"], "exists"),
    ],
)
def test_mistakes_are_explained_and_change_nothing(hetconv, tmp_path, arguments, message):
    path = Project.create(tmp_path / "p.hetconv").path
    before = path.read_bytes()
    result = hetconv("project", *arguments, cwd=tmp_path)
    assert result.returncode == 1 and message in result.stderr
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], before)
