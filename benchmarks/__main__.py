"""python -m benchmarks DATA [--only NAME] [--task NAME] [--dev] [--baseline FOLDER]"""

import argparse
import importlib
import logging
import tempfile
from pathlib import Path

from benchmarks.harness import Bench

#: Modules of this package, each with `run(bench)`.
SUITES = (
    "finished",
    "crossing",
    "accuracy",
    "speed",
    "formats",
    "corrections",
    "review",
    "campaign",
    "order",
    "audit",
    "tuning",
    "search",
    "styles",
    "limits",
)
#: Modules of `parsers`.
PARSER_SUITES = (
    "dependencies",
    "udpipe",
    "two_styles",
    "confidence",
    "parsing",
    "self_training",
    "transfer",
    "encoder",
)
#: These train many parsers or read large files, and run only when asked for.
SLOW_SUITES = (*PARSER_SUITES, "agreement", "small_targets", "nbest", "rules", "scale", "baseline")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description="Print the benchmark tables.")
    parser.add_argument("data", type=Path, help="a folder laid out as docs/benchmarks.md describes")
    parser.add_argument(
        "--only", action="append", choices=SUITES + SLOW_SUITES, help="run this suite; may be repeated"
    )
    parser.add_argument("--task", action="append", help="use only this folder of DATA; may be repeated")
    parser.add_argument("--dev", action="store_true", help="score dev.* and not the test files, for tuning")
    parser.add_argument(
        "--baseline", type=Path, help="another checkout of hetconv, for the suite of that name"
    )
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.data, Path(scratch), arguments.dev, arguments.task or (), arguments.baseline)
        if not any(any(arguments.data.glob(f"{task}/target.*")) for task in bench.chosen or ["*"]):
            parser.error(f"no task in {arguments.data} has a target")
        for name in arguments.only or SUITES:
            package = "benchmarks.parsers" if name in PARSER_SUITES else "benchmarks"
            importlib.import_module(f"{package}.{name}").run(bench)


if __name__ == "__main__":
    main()
