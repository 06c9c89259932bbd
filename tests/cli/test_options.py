"""The options of all the commands: as the manual has them, and where they cannot apply."""

import argparse
import re
from pathlib import Path

import pytest

import hetconv
from hetconv.cli.main import COMMANDS, build_parser, main
from hetconv.workspace.store.project import Project

DOCS = Path(__file__).parents[2] / "docs"
MANUAL = "\n".join(page.read_text(encoding="utf-8") for page in DOCS.rglob("*.md"))
TRANSFER = "experiment transfer --treebank a --test b -o out"


def options_of(parser):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for inner in action.choices.values():
                yield from options_of(inner)
        yield from action.option_strings


def test_the_manual_names_every_command_option_and_public_name():
    index = (DOCS / "commands.md").read_text(encoding="utf-8")
    assert [name for name in COMMANDS if f"`{name}`" not in index] == []
    names = {*options_of(build_parser()), *hetconv.__all__} - {"-h"}
    assert names - set(re.findall(r"[\w-]+", MANUAL)) == set()


@pytest.mark.parametrize(
    "line",
    [
        "convert - --target - -o out",
        "train - - -o out",
        "eval gold - --against -",
        "diff - -",
        "styles - -",
        "normalise - --like -",
        "gloss - - -o out",
        "transfer a --parallel - - -o out",
        "experiment adapt --treebank - --treebank - --test a -o out",
    ],
)
def test_standard_input_is_read_only_once(command, line):
    assert command(line, status=1) == "Only one file can come from standard input.\n"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("diff a b --draw 5", "--draw goes with --html"),
        ("diff a b --json --show 0", "--show does not go with --json"),
        ("diff a b --html - --type x", "--type does not go with --html -"),
        ("normalise a --list", "takes no TREEBANK"),
        (f"{TRANSFER} --via plain", "--via goes with --only figure3"),
        (f"{TRANSFER} --sizes 5", "--sizes goes with --curve"),
        (f"{TRANSFER} --curve c --only table2", "--curve is for figure3"),
        (f"{TRANSFER} --parser dependency --no-rerank", "--no-rerank is for phrase parsers"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(folder, capsys, line, message):
    assert main(line.split()) == 1
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("line", "unused", "status"),
    [
        ("eval target.mrg target.mrg --shuffles 5", ["--shuffles"], 0),
        ("eval target.mrg target.mrg --shuffles 5 --against target.mrg", [], 0),
        ("convert source.conllu --target target.mrg --method flat -o out", [], 0),
        (
            "convert source.conllu --target target.mrg --method flat --rounds 1 --n-best 2 -o out",
            ["--rounds", "--n-best"],
            0,
        ),
        ("project export p.hetconv --table out --pretty --keep 50", ["--pretty"], 0),
        # These stop at the missing file, before any training.
        ("search weight --source a --target b --n-best 5 --heads english", ["--n-best", "--heads"], 1),
        ("search lambda --source a --target b --n-best 5 --heads english", [], 1),
        (
            "experiment table4 --source a --target b --test c --weights 1 --lambdas 1 -o out",
            ["--test", "--lambdas"],
            1,
        ),
        ("experiment all --source a --target b --test c --lambdas 1 -o out", [], 1),
        ("experiment curve --source a --source-gold b --target c --steps 5 -o out", ["--steps"], 1),
    ],
)
def test_a_released_option_with_no_effect_gets_a_warning(folder, capsys, line, unused, status):
    Project.create(folder / "p.hetconv")
    assert main(line.split()) == status
    assert re.findall(r"Warning: (\S+) has no effect", capsys.readouterr().err) == unused
