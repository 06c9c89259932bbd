"""--skip-invalid, which means the same in every command that reads treebanks or text."""

import argparse
import os
import sys
from collections.abc import Callable
from pathlib import Path

from hetconv.cli.options.checks import check_outputs
from hetconv.workspace.wording import counted


def offer_skipping(command: argparse.ArgumentParser) -> None:
    """Add the option wherever --encoding is, so that no command that reads files can lack it."""
    for action in list(command._actions):
        if isinstance(action, argparse._SubParsersAction):
            for inner in action.choices.values():
                offer_skipping(inner)
        elif "--encoding" in action.option_strings and command.get_default("skip_invalid") is None:
            command.add_argument(
                "--skip-invalid",
                action="store_true",
                help="go on past bad sentences, and write them with their reasons to OUT.skipped.txt",
            )


def run_with_skipping(run: Callable[[argparse.Namespace], int], arguments: argparse.Namespace) -> int:
    if not getattr(arguments, "skip_invalid", False):
        return run(arguments)
    from hetconv.formats.files.output import atomic_output
    from hetconv.formats.skipping import skipping_invalid

    path = _skipped_path(arguments)
    check_outputs(_named_files(arguments), [str(path)])
    with skipping_invalid() as skipped:
        status = run(arguments)
    if skipped:
        with atomic_output(path) as output:
            output.write(skipped.as_text())
        print(
            f"Skipped {counted(len(skipped), 'bad sentence')}; see {path} for the reasons.", file=sys.stderr
        )
    elif path.exists():
        print(f"No sentence was skipped. {path} is from an earlier run.", file=sys.stderr)
    return status


def _named_files(arguments: argparse.Namespace) -> list[str]:
    values = (value if isinstance(value, list) else [value] for value in vars(arguments).values())
    return [
        value for listed in values for value in listed if isinstance(value, str) and value.endswith(".txt")
    ]


def _skipped_path(arguments: argparse.Namespace) -> Path:
    """Named after the output or else the project. With neither, it goes in the working folder."""
    from hetconv.formats.files.bundles import SKIPPED_SUFFIX

    output = getattr(arguments, "output", None) or getattr(arguments, "project", None) or "-"
    is_device = Path(output).exists() and not (Path(output).is_file() or Path(output).is_dir())
    if output in ("-", "/dev/stdout", os.devnull) or is_device:
        output = "hetconv"
    named = Path(output) if Path(output).name not in ("", "..") else Path(output, "hetconv")
    return named.with_name(named.name + SKIPPED_SUFFIX)
