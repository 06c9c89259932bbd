"""python -m fuzz [TARGET ...]: feed damaged inputs to hetconv, and list what is not one of its own errors."""

import argparse
import faulthandler
import logging
import sys
import time
import traceback
from collections import Counter
from pathlib import Path
from random import Random

from fuzz.targets import TARGETS
from hetconv import HetconvError

_HANG_SECONDS = 300


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m fuzz", description=__doc__)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=f"{', '.join(TARGETS)} (default: all)")
    parser.add_argument("--seconds", type=float, default=30, help="CPU time for each target (default: 30)")
    parser.add_argument(
        "--first", type=int, default=0, help="the number of the first case, which is its seed"
    )
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="save the first input of each fault here")
    arguments = parser.parse_args()
    if unknown := set(arguments.targets) - set(TARGETS):
        parser.error(f"no such target: {', '.join(sorted(unknown))}")
    logging.disable()
    faulthandler.enable()  # Kernels do not check bounds, so a bad model may crash the process.
    faults = [
        run(name, arguments.first, arguments.seconds, arguments.keep) for name in arguments.targets or TARGETS
    ]
    return int(any(faults))


def run(name: str, first: int, seconds: float, keep: Path | None) -> int:
    """Prints each kind of fault once, and returns how many cases had one."""
    target, case, refused = TARGETS[name], first, 0
    faults: Counter[str] = Counter()
    deadline = time.process_time() + seconds
    while case == first or time.process_time() < deadline:
        if sys.stderr.isatty():
            print(f"{name} {case}", end="\r", file=sys.stderr)
        rng = Random(f"{name} {case}")
        content = target.make(rng)
        faulthandler.dump_traceback_later(_HANG_SECONDS, exit=True)
        try:
            target.use(content, rng)
        except HetconvError:
            refused += 1
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            kind = f"{type(error).__name__} at {frame.filename}:{frame.lineno}"
            faults[kind] += 1
            if faults[kind] == 1:
                print(f"{name} {case}: {kind}: {str(error)[:200]}", flush=True)
                if keep:
                    keep.mkdir(parents=True, exist_ok=True)
                    (keep / f"{name}-{case}").write_bytes(content)
        faulthandler.cancel_dump_traceback_later()
        case += 1
    print(f"{name}: {case - first:,} cases, {refused:,} refused, {faults.total():,} faults", flush=True)
    return faults.total()


if __name__ == "__main__":
    sys.exit(main())
