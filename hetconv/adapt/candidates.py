"""Converts a source under several lambdas from one set of N-best lists."""

from collections.abc import Sequence

import numpy as np

from hetconv.convert.conversion import Conversion
from hetconv.convert.converter import Converter, SourceFit
from hetconv.convert.selection import list_probabilities, select
from hetconv.convert.settings import Selection
from hetconv.learn.parallel import map_in_threads, one_blas_thread
from hetconv.parsers.corpus import in_batches
from hetconv.parsers.decoding import doubts
from hetconv.parsers.flat_tree import flat_trees
from hetconv.parsers.tag_bridge import judged_blocks
from hetconv.progress import SILENT, Progress
from hetconv.trees.dependency import DependencyTree

#: The words of all the candidates of one batch.
_BATCH_WORDS = 50_000


def convert_for_lambdas(
    converter: Converter,
    source: Sequence[DependencyTree],
    lambdas: Sequence[float],
    n_best: int,
    jobs: int | None = None,
    progress: Progress = SILENT,
) -> dict[float, list[Conversion]]:
    """What `converter.convert` gives for each lambda."""
    found: dict[float, list[Conversion]] = {lambda_: [] for lambda_ in lambdas}
    mixed = [lambda_ for lambda_ in found if lambda_ < 1]
    if 1 in found:  # It needs no lists.
        found[1] = converter.convert(
            source, Selection(lambda_=1), agreement=True, jobs=jobs, progress=progress
        )
    if mixed:
        progress.start("Converting", len(source))
        batches = (
            (batch, fit)
            for block, fit in judged_blocks(iter(source), converter.fit)
            for batch in in_batches(block, len, _BATCH_WORDS // (n_best + 9))
        )
        with one_blas_thread():
            for choices in map_in_threads(
                lambda work: _choose(converter, *work, mixed, n_best), batches, jobs
            ):
                for lambda_, conversions in zip(mixed, choices, strict=True):
                    found[lambda_] += conversions
                progress.advance(len(choices[0]))
    return found


def _choose(
    converter: Converter,
    sentences: Sequence[DependencyTree],
    fit: SourceFit,
    lambdas: Sequence[float],
    n_best: int,
) -> list[list[Conversion]]:
    """For each lambda, each sentence's conversion. A candidate that several choose is built once."""
    corpus, tags = converter.encode(sentences, fit)
    model = converter.phrase_model
    spans = model.score(corpus)
    lists = model.n_best(corpus, spans, n_best)
    agreements = converter.agreements(lists.parses)
    probabilities = list_probabilities(lists.scores, lists.offsets)
    chosen = [select(probabilities, agreements, lists.offsets, lambda_) for lambda_ in lambdas]

    places = np.unique(chosen)
    owners = (np.searchsorted(lists.offsets, places, side="right") - 1).tolist()
    parses = model.with_functions(lists.parses.select(places))
    words = (sentences[owner].words for owner in owners)
    trees = flat_trees(parses, words, (tags[owner] for owner in owners), model.wrapper)
    doubt, firsts = doubts(corpus, spans).tolist(), lists.offsets.tolist()
    conversions = {
        place: Conversion(
            tree,
            sentences[owner].sent_id,
            doubt[owner],
            float(agreements[place]),
            place - firsts[owner] + 1,
            confidence,
        )
        for place, owner, (tree, confidence) in zip(places.tolist(), owners, trees, strict=True)
    }
    return [[conversions[place] for place in choice.tolist()] for choice in chosen]
