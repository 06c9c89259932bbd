import csv
import os
import subprocess
import sys

import pytest

from hetconv import Converter, Selection, Settings, format_tree, read_dependencies, read_trees
from hetconv.cli.main import main
from hetconv.formats.brackets.writer import parse_tree


@pytest.fixture
def convert(command):
    return lambda line, *more, status=0: command(f"convert {line}", *more, status=status)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def report_rows(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines(), delimiter="\t"))


def test_the_same_seed_gives_the_same_bytes_in_any_process_on_any_number_of_cores(hetconv, convert, folder):
    def line(name):
        outputs = f"-o {name}.mrg --report {name}.tsv --save-model {name}.model"
        return f"source.conllu --target target.mrg --rounds 2 --lambda 0.5 --n-best 10 {outputs}"

    for jobs in ("1", "3"):
        result = hetconv(
            "convert", *line(jobs).split(), "--jobs", jobs, env=os.environ | {"PYTHONHASHSEED": jobs}
        )
        assert (result.returncode, result.stdout) == (0, "")
    convert(line("other"), "--seed", 1)
    files = contents(folder)
    for suffix in ("mrg", "tsv", "model"):
        assert files[f"1.{suffix}"] == files[f"3.{suffix}"] != files[f"other.{suffix}"]
    convert("source.conllu --model 1.model --lambda 0.5 --n-best 10 -o again.mrg")
    assert (folder / "again.mrg").read_bytes() == files["1.mrg"]


@pytest.mark.parametrize("lambda_", [1, 0])
def test_the_report_has_a_row_for_each_tree(sample, converter, model_file, convert, folder, lambda_):
    said = convert(f"source.conllu -o out.mrg --report out.tsv --lambda {lambda_} --model", model_file)
    assert f"Wrote {len(sample.source)} trees." in said
    expected = converter.convert(sample.source, Selection(lambda_=lambda_), agreement=True)
    assert read_trees("out.mrg") == [one.tree for one in expected]
    rows = report_rows(folder / "out.tsv")
    assert [row["sent_id"] for row in rows] == [sentence.sent_id for sentence in sample.source]
    for name in ("doubt", "agreement", "rank"):
        values = [getattr(one, name) for one in expected]
        assert [float(row[name]) for row in rows] == pytest.approx(values, abs=1e-6)
    doubts = {int(row["doubt_rank"]): float(row["doubt"]) for row in rows}
    assert [doubts[rank + 1] for rank in range(len(rows))] == sorted(doubts.values(), reverse=True)


@pytest.mark.parametrize("layout", ["", "--pretty"])
def test_keep_writes_the_best_agreeing_trees_in_order(sample, model_file, convert, folder, layout):
    convert("source.conllu -o all.mrg --model", model_file)
    said = convert(f"source.conllu -o kept.mrg --report kept.tsv --keep 80 {layout} --model", model_file)
    rows, count = report_rows(folder / "kept.tsv"), len(sample.source)
    kept = [tree for tree, row in zip(read_trees("all.mrg"), rows, strict=True) if row["kept"] == "1"]
    assert read_trees("kept.mrg") == kept
    assert len(kept) == -(-count * 4 // 5)
    assert f"Wrote {len(kept)} of {count} trees." in said
    agreements = {flag: [float(row["agreement"]) for row in rows if row["kept"] == flag] for flag in "01"}
    assert min(agreements["1"]) >= max(agreements["0"])
    convert("source.conllu -o unreported.mrg --keep 80 --model", model_file)
    assert read_trees("unreported.mrg") == kept


def test_min_agreement_writes_the_trees_that_reach_it(model_file, convert, folder):
    convert("source.conllu -o all.mrg --report all.tsv --model", model_file)
    agreements = [float(row["agreement"]) for row in report_rows(folder / "all.tsv")]
    threshold = sorted(set(agreements))[-3]
    expected = [tree for tree, one in zip(read_trees("all.mrg"), agreements, strict=True) if one >= threshold]
    assert 0 < len(expected) < len(agreements)
    convert(f"source.conllu -o kept.mrg --min-agreement {threshold} --model", model_file)
    assert read_trees("kept.mrg") == expected
    said = convert(f"source.conllu -o kept.mrg --min-agreement {threshold} --keep 4 --model", model_file)
    assert "Wrote 5 of 125 trees." in said


def test_nbest_takes_its_options_and_by_default_chooses_by_agreement(sample, convert, folder):
    (folder / "few.conllu").write_text("\n".join(tree.raw for tree in sample.source[:8]), "utf-8")
    (folder / "table").write_text("* left\n")
    options = "--method nbest --rounds 1 --steps 5 --heads table --n-best 10"
    said = convert(f"few.conllu --target target.mrg {options} -o out.mrg --report out.tsv --save-model m")
    assert "Round 1" in said
    model = Converter.load("m")
    assert model.settings == Settings(method="nbest", rounds=1, steps=5, head_table="* left\n")
    expected = model.convert(sample.source[:8], Selection(lambda_=0, n_best=10))
    assert read_trees("out.mrg") == [one.tree for one in expected]
    assert 1 < max(int(row["rank"]) for row in report_rows(folder / "out.tsv")) <= 10


def test_standard_input_goes_to_standard_output_in_utf8_whatever_the_locale(hetconv, model_file):
    text = "1\tSmörgås\t_\t_\tNN\t_\t2\tnsubj\t_\t_\n2\t雨\t_\t_\tVBD\t_\t0\troot\t_\t_\n\n"
    ascii_only = os.environ | {"PYTHONIOENCODING": "ascii"}
    result = hetconv("convert", "-", "--model", model_file, "-o", "-", input=text * 2, env=ascii_only)
    assert result.returncode == 0
    assert [parse_tree(line).words() for line in result.stdout.splitlines()] == [("Smörgås", "雨")] * 2


def test_odd_words_come_out_one_token_each(inputs, model_file, convert, folder):
    convert("-o out.mrg --report out.tsv --model", model_file, inputs / "odd-words.conllu")
    [sentence], [tree] = read_dependencies(inputs / "odd-words.conllu"), read_trees("out.mrg")
    assert tree.words() == tuple("_".join(word.split()) for word in sentence.words)
    assert (folder / "out.mrg").read_text("utf-8") == format_tree(tree) + "\n"
    assert [row["sent_id"] for row in report_rows(folder / "out.tsv")] == ["1"]


def test_training_options_reach_the_model_and_retagging_is_announced_once(convert, folder):
    (folder / "bare.conllu").write_text("1\tRain\t_\tNOUN\t_\t_\t0\troot\t_\t_\n\n")
    said = convert(
        "bare.conllu --target target.mrg -o out.mrg --method flat --rounds 1 --seed 4 --save-model m"
    )
    assert said.count("tags the words itself") == 1
    model = Converter.load("m")
    assert model.settings == Settings(method="flat", rounds=1, seed=4)
    assert [data.name for data in model.trained_on] == ["bare.conllu", "target.mrg"]


@pytest.mark.parametrize("trains", [True, False])
def test_a_bad_sentence_late_in_the_source_leaves_every_file_as_it_was(model_file, convert, folder, trains):
    # So long that a saved model has written trees before it meets the problem.
    good = (folder / "source.conllu").read_text("utf-8") * 8
    (folder / "bad.conllu").write_text(good + "1\tRain\t_\t_\tNN\t_\t7\tdep\t_\t_\n\n", "utf-8")
    (folder / "out.mrg").write_text("earlier work")
    before = contents(folder)
    scheme = ("--target", "target.mrg") if trains else ("--model", model_file)
    for output in ("out.mrg", "-"):
        said = convert(f"bad.conllu -o {output} --report out.tsv --save-model m", *scheme, status=1)
        assert f"bad.conllu:{len(good.splitlines()) + 1}: " in said
        assert contents(folder) == before


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("source.conllu --target target.mrg -o source.conllu", "also an input"),
        ("source.conllu --target target.mrg -o ./target.mrg", "also an input"),
        ("source.conllu --target target.mrg -o out --report target.mrg", "also an input"),
        ("source.conllu --target target.mrg -o out --save-model source.conllu", "also an input"),
        ("source.conllu --model target.mrg -o target.mrg", "also an input"),
        ("source.conllu --target target.mrg -o out --report out", "also another output"),
        ("source.conllu --target target.mrg -o - --report -", "also another output"),
        ("source.conllu --target target.mrg -o missing/out", "does not exist"),
        ("target.mrg --target source.conllu -o out", "swapped"),
        ("missing.conllu --target target.mrg -o out", "missing.conllu: "),
        ("source.conllu --model missing.model -o out", "missing.model: cannot read"),
        ("source.conllu --model target.mrg -o out", "not a hetconv model"),
        ("source.conllu --model m --rounds 1 -o out", "needs --target"),
        ("source.conllu --model m --heads english -o out", "needs --target"),
        ("source.conllu --target target.mrg -o out --steps 5", "--method nbest"),
        ("source.conllu --target target.mrg -o out --heads missing", "english and chinese"),
        ("source.conllu --target target.mrg -o out --lambda 2", "between 0 and 1"),
    ],
)
def test_a_mistake_is_named_before_any_work_and_changes_no_file(convert, folder, line, message):
    before = contents(folder)
    said = convert(line, status=1)
    assert message in said
    assert "Training" not in said
    assert contents(folder) == before


@pytest.mark.parametrize("arguments", [["--help"], ["convert", "--help"]])
def test_help_imports_nothing_slow(hetconv, arguments):
    result = hetconv(*arguments, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert result.returncode == 0
    assert "argparse" in imported
    assert imported.isdisjoint({"numba", "numpy", "streamlit", "nltk"})


def test_only_a_run_with_no_cached_kernels_says_that_it_is_compiling(model_file, inputs, hetconv, tmp_path):
    arguments = ["convert", str(inputs / "crossing.conllu"), "--model", str(model_file), "-o", "-"]
    cold = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    command = [sys.executable, "-m", "hetconv", *arguments]
    with subprocess.Popen(command, env=cold, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        # The notice comes before the wait, so there is no need to sit that out.
        is_announced = any(b"Compiling" in line for line in process.stderr)
        process.kill()
    assert is_announced
    assert main(arguments) == 0
    assert "Compiling" not in hetconv(*arguments).stderr
