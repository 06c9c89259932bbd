"""The process that reads and matches rules for a server. It answers each request on its standard input."""

import faulthandler
import os
import pickle
import sys

from hetconv.errors import HetconvError
from hetconv.evaluate.rules.checking import Rule, RuleSet, compiled
from hetconv.evaluate.rules.rule_file import parse_rules

#: To read all patterns. A few hundred take a second or two.
SECONDS_TO_READ = 30


def _end_after(seconds: float) -> None:
    """A regular expression can keep every thread of Python's from running, and this timer needs none."""
    faulthandler.dump_traceback_later(seconds, exit=True, file=sys.stdout)


def _read(text: str, file_name: str) -> object:
    return parse_rules(text, file_name).rules


def _match(rules: tuple[Rule, ...], packed: list[str], seconds: float) -> object:
    for rule in rules:
        compiled(rule.pattern, rule.categories_only)
    _end_after(seconds)
    return RuleSet(rules).violations_of_packed(packed)


def main() -> None:
    output, sys.stdout = sys.stdout.buffer, open(os.devnull, "w", encoding="utf-8")  # noqa: SIM115, PTH123
    while True:
        try:
            task, arguments = pickle.load(sys.stdin.buffer)
        except (EOFError, pickle.UnpicklingError):
            return  # The server's end of the pipe closes however it ends.
        _end_after(SECONDS_TO_READ)
        try:
            answer = _read(*arguments) if task == "read" else _match(*arguments)
        except HetconvError as error:
            answer = error
        faulthandler.cancel_dump_traceback_later()
        pickle.dump(answer, output)
        output.flush()


if __name__ == "__main__":
    main()
