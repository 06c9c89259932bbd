import pytest

from hetconv.cli.main import main
from hetconv.formats.brackets.writer import format_tree
from hetconv.parsers.constituency.parser import PhraseParser

PAIR = "--source source --target target --method guided --rounds 0 --steps 3 --weights 5"


@pytest.fixture
def run(small, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name in ("target", "test"):
        (tmp_path / name).write_text("\n".join(map(format_tree, getattr(small, name))), encoding="utf-8")
    (tmp_path / "source").write_text("".join(f"{one.raw.strip()}\n\n" for one in small.source), "utf-8")

    def run(line, status=0):
        assert main(line.split()) == status, capsys.readouterr().err
        return capsys.readouterr()

    return run


def test_search_saves_its_parser_and_another_process_resumes(run, hetconv, tmp_path):
    first = run(f"search weight {PAIR} -o model --csv table.csv")
    assert "Best: 5 × target + converted (lambda 1)." in first.out
    assert "--finish" not in first.err
    assert PhraseParser.load("model").settings.weights == (5, 1)
    assert len((tmp_path / "table.csv").read_bytes().splitlines()) == 3
    again = hetconv("search", "weight", *PAIR.split())
    assert "2 of 2 trials are already done" in again.stderr
    assert again.stdout == first.out
    assert "already done" in run(f"experiment table4 {PAIR} -o .").err
    assert "Table 4" in (tmp_path / "table4.md").read_text(encoding="utf-8")


def test_a_parsers_curve(run, tmp_path):
    printed = run("experiment curve --target target --test test --sizes 10,40 --steps 10 -o out").out
    assert printed.strip() == (tmp_path / "out/curve.md").read_text(encoding="utf-8").strip()
    assert (tmp_path / "out/curve.csv").read_bytes().splitlines()[2].startswith(b"first 40,40,")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"search weight {PAIR} --trials target", "also an input"),
        (f"search weight {PAIR} --rerank", "needs -o"),
        (f"search weight {PAIR} --dev target", "also in the data for training"),
        (f"experiment table7 {PAIR} --test test -o out", "needs --self-train"),
        (f"experiment all {PAIR} -o test", "name a folder"),
        ("experiment curve --target target -o out", "needs --test"),
        ("experiment curve --target target --test test --rounds 0 -o out", "--rounds is not for"),
    ],
)
def test_mistakes(run, line, message):
    assert message in run(line, 1).err
