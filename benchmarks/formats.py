"""How fast each format is read, and that it stays so in a file ten times as long."""

import time
from pathlib import Path

from benchmarks.harness import Bench, print_table
from hetconv import read_trees
from hetconv.formats.format import WriteOptions
from hetconv.formats.write import reformat

_TIMES = 10
_BRACKETS = ("wsj/target.mrg", "icepahc-whole/target.psd")
#: These are small, so each is repeated.
_DIALECTS = {"as-published/greynir.gld": 200, "as-published/indonesian.bracket": 50}
_CROSSING = "alpino/target.export"


def run(bench: Bench) -> None:
    texts = {
        name: ((bench.data / name).read_bytes() + b"\n") * times
        for name, times in (dict.fromkeys(_BRACKETS, 1) | _DIALECTS).items()
        if (bench.data / name).exists()
    }
    file = bench.scratch / "trees"
    for name in ("discbracket", "export", "tiger", "alpino") if (bench.data / _CROSSING).exists() else ():
        reformat(bench.data / _CROSSING, WriteOptions(format=name, path=str(file)))
        texts[f"{_CROSSING} as {name}"] = file.read_bytes()
    rows = ((name, _speed(file, text), _speed(file, text * _TIMES)) for name, text in texts.items())
    print_table("Trees read a CPU second", ["file", "about 2,000 trees", "ten times as many"], rows)


def _speed(file: Path, text: bytes) -> int:
    file.write_bytes(text)
    started = time.process_time()
    return round(len(read_trees(file)) / (time.process_time() - started))
