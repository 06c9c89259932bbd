"""UDPipe 1's parser at its default settings, on the task of the `dependencies` suite."""

import importlib
import sys
import time
from typing import Any

from benchmarks.harness import Bench, print_table
from benchmarks.parsers.dependencies import HEADER, REPEATS, gum_files, result_row
from hetconv import read_dependencies


def run(bench: Bench) -> None:
    try:
        udpipe = importlib.import_module("ufal.udpipe")
    except ImportError:
        sys.exit("This suite needs UDPipe: pip install ufal.udpipe")
    training, gold = gum_files(bench)
    model_file, parsed = bench.scratch / "udpipe.model", bench.scratch / "udpipe.conllu"
    started = time.perf_counter()
    model_file.write_bytes(_train(udpipe, training.read_text("utf-8")))
    training_seconds = time.perf_counter() - started

    # The pipeline does not keep its model alive.
    model = udpipe.Model.load(str(model_file))
    pipeline = udpipe.Pipeline(model, "conllu", udpipe.Pipeline.NONE, udpipe.Pipeline.DEFAULT, "conllu")
    text, started = "".join(tree.raw.rstrip("\n") + "\n\n" for tree in gold), time.perf_counter()
    results = [pipeline.process(text) for _ in range(REPEATS)]
    parsing_seconds = time.perf_counter() - started
    parsed.write_text(results[0], "utf-8")
    row = result_row("UDPipe 1", gold, read_dependencies(parsed), training_seconds, parsing_seconds)
    print_table("Dependency parsing on gum, one core", HEADER, [row])


def _train(udpipe: Any, conllu: str) -> bytes:
    reader, sentences = udpipe.InputFormat.newConlluInputFormat(), udpipe.Sentences()
    reader.setText(conllu)
    while reader.nextSentence(sentence := udpipe.Sentence()):
        sentences.append(sentence)
    trainer, error = udpipe.Trainer, udpipe.ProcessingError()
    model: bytes = trainer.train(
        "morphodita_parsito",
        sentences,
        udpipe.Sentences(),
        trainer.NONE,
        trainer.NONE,
        trainer.DEFAULT,
        error,
    )
    if error.occurred():
        sys.exit(error.message)
    return model
