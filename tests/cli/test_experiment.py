import pytest

from hetconv.cli.main import build_parser


@pytest.mark.parametrize(
    ("line", "name", "output"),
    [
        ("table2 --target t -o out", "table2", "out"),
        ("--target t -o out all", "all", "out"),
        ("--target t table4 -oout", "table4", "out"),
        ("-o curve --tar all table5", "table5", "curve"),
        ("--output=all curve --target t", "curve", "all"),
        ("-o curve --rerank curve --target t", "curve", "curve"),
        ("--target t -o out -- table2", "table2", "out"),
    ],
)
def test_the_name_may_stand_anywhere_among_the_options(line, name, output):
    arguments = build_parser().parse_args(["experiment", *line.split()])
    assert (arguments.experiment.name, arguments.output) == (name, output)
