"""The retraining loop, round by round, with what each round's converter is worth."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np

from hetconv.convert.converter import Converter
from hetconv.convert.nbest import judged_rounds
from hetconv.convert.scoring import hold_out, with_words
from hetconv.convert.settings import Selection, Settings
from hetconv.convert.training import sample_source, train_converter, without_finish_hint
from hetconv.errors import HetconvError
from hetconv.evaluate.brackets import score_brackets
from hetconv.experiments.niu2009.settings import Round
from hetconv.progress import SILENT, Progress
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree


def run_rounds(
    source: Sequence[DependencyTree],
    target: Sequence[Tree],
    settings: Settings,
    selection: Selection,
    judged: Sequence[DependencyTree],
    right: Sequence[Tree] = (),
    *,
    jobs: int | None = None,
    progress: Progress = SILENT,
) -> Iterator[tuple[Round, Converter]]:
    """Each round converts the `judged` sentences, and is scored on their `right` trees if there are any."""
    for number, (converter, parser_f1) in enumerate(
        _converters(source, target, settings, selection, jobs, progress)
    ):
        conversions = converter.convert(judged, selection, agreement=True, jobs=jobs, progress=progress)
        f1 = score_brackets(right, (one.tree for one in conversions)).f1 if right else None
        yield Round(number, fmean(one.agreement or 0 for one in conversions), f1, parser_f1), converter


def _converters(
    source: Sequence[DependencyTree],
    target: Sequence[Tree],
    settings: Settings,
    selection: Selection,
    jobs: int | None,
    progress: Progress,
) -> Iterator[tuple[Converter, float | None]]:
    def train(rounds: int) -> Converter:
        return train_converter(
            source,
            target,
            replace(settings, rounds=rounds),
            jobs=jobs,
            progress=without_finish_hint(progress),
        )

    if settings.method != "nbest":
        # The last round is trained harder than the others, so a shorter loop is no part of a longer one.
        for number in range(settings.round_limit + 1):
            progress.note(f"Training the converter of round {number}.")
            yield train(number), None
        return
    if not hold_out(with_words(target))[1]:
        raise HetconvError("The loop is judged on the target's last tenth, so it needs at least 10 trees.")
    first = replace(train(0), settings=settings)
    sampled = sample_source(source, np.random.default_rng(settings.seed))
    rounds = judged_rounds(first, sampled, with_words(target), selection, jobs, progress)
    for number, (converter, score) in enumerate(rounds):
        yield replace(converter, settings=replace(settings, rounds=number)), score
