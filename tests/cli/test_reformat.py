import pytest

from hetconv import read_trees
from hetconv.cli.main import main
from tests.formats.test_dialects import DIALECTS
from tests.formats.test_graphs import ALPINO, EXPORT


@pytest.fixture
def reformat(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(name, text, output, *options):
        (tmp_path / name).write_text(text, "utf-8")
        status = main(["reformat", name, "-o", output, *options])
        return capsys.readouterr().err if status else (tmp_path / output).read_bytes().decode("latin-1")

    return run


@pytest.mark.parametrize(
    ("name", "text", "output", "options", "part"),
    [
        ("a.export", EXPORT, "b.xml", (), "<terminals>"),
        ("a.export", EXPORT, "b.xml", ("--format", "alpino"), "<alpino_ds"),
        ("a.export", EXPORT, "b.unknown", (), "( (S (VP"),
        ("a.export", EXPORT, "b.discbracket", (), "(ADV 4=nie)"),
        ("a.export", EXPORT, "b.psd", (), "(VAFIN hat-haben)"),
        ("a.xml", ALPINO, "b.xml", (), "<alpino_ds"),
        ("a.xml", ALPINO, "b.txt", ("--format", "same"), "<alpino_ds"),
        ("a.tbf", DIALECTS["lemma item"][0], "b.tbf", ("--output-encoding", "latin-1"), "(v llovió llover)"),
        ("a.tbf", DIALECTS["lemma item"][0], "b.mrg", (), "(sn.e (-NONE- *0*))"),
        (
            "a.mrg",
            "(S (N 雨))",
            "b.mrg",
            ("--output-encoding", "latin-1"),
            "'雨' cannot be written in latin-1",
        ),
        ("a.mrg", "(S (N a))", "b.mrg", ("--output-encoding", "none"), "not a known text encoding"),
        ("a.mrg", "(S (N a))", "b.conllu", (), "See hetconv dependencies"),
        ("a.dp", "Go\tVB\t0\n", "b.conllu", (), "# sent_id = 1\n# text = Go\n1\tGo\t_\tVERB\tVB\t_\t0\troot"),
    ],
    ids=range(13),
)
def test_the_format_comes_from_the_option_or_the_extension(reformat, name, text, output, options, part):
    assert part in reformat(name, text, output, *options)


def test_convert_writes_in_the_targets_own_format(hetconv, sample, tmp_path):
    assert (
        main(
            [
                "reformat",
                str(sample.folder / "target.mrg"),
                "-o",
                str(tmp_path / "ours.xml"),
                "--format",
                "alpino",
            ]
        )
        == 0
    )
    options = "--target", "ours.xml", "--method", "flat", "-o", "out.xml"
    result = hetconv("convert", sample.folder / "source.conllu", *options, cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    assert f'sentid="{sample.source[0].sent_id}"' in (tmp_path / "out.xml").read_text("utf-8")
    assert [tree.words() for tree in read_trees(tmp_path / "out.xml")] == [one.words for one in sample.source]
