"""Calibrates `p_finished` on target trees that a quick copy of the converter has not seen."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hetconv.convert import back_translation as steps
from hetconv.convert.conversion import assess
from hetconv.convert.finish.calibration import UNSUSPECTED, Calibration, fit_calibration
from hetconv.convert.finish.finisher import train_finisher
from hetconv.convert.settings import Settings
from hetconv.evaluate.finished import compare_finished
from hetconv.learn.kernels import Doubles, Flags
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.phrase_nodes import Phrases
from hetconv.parsers.core.treebank import Treebank
from hetconv.trees.edges import put_together
from hetconv.trees.phrase import Tree, build_tree

_MIN_TREES = 20
#: Every fourth block is held out. Sentences of one document are alike, so blocks are long.
_PARTS = 4
_BLOCK = 50
#: More would cost time and change little.
_MAX_HELD_OUT = 1000
#: The held-out trees' dependencies were read off those very trees. With a real source, the errors that the
#: steps suspect are about this much more frequent, on the development data of four treebanks.
_REAL_DEPENDENCIES = 1.4


def calibrate(
    views: Sequence[Corpus],
    data: Treebank,
    trees: Sequence[Tree],
    settings: Settings,
    rng: np.random.Generator,
    jobs: int | None,
) -> Calibration | None:
    """None if the target is too small. `data` and each view are the `trees`."""
    if len(trees) < _MIN_TREES:
        return None
    outcomes = held_out_outcomes(views, data, trees, settings, rng, jobs)
    if outcomes is None:
        return None
    fitted = fit_calibration(*outcomes)
    suspected = (weight * _REAL_DEPENDENCIES for weight in fitted.weights[UNSUSPECTED:])
    return replace(fitted, weights=(*fitted.weights[:UNSUSPECTED], *suspected))


def held_out_outcomes(
    views: Sequence[Corpus],
    data: Treebank,
    trees: Sequence[Tree],
    settings: Settings,
    rng: np.random.Generator,
    jobs: int | None,
) -> tuple[Doubles, Flags] | None:
    blocks = np.arange(len(trees)) // min(_BLOCK, len(trees) // (2 * _PARTS))
    kept = np.flatnonzero(blocks % _PARTS != 1).astype(np.int32)
    held = np.flatnonzero(blocks % _PARTS == 1).astype(np.int32)
    held = held[:: -(-len(held) // _MAX_HELD_OUT)]
    seen_views, seen = [view.select(kept) for view in views[:2]], [trees[number] for number in kept.tolist()]
    phrases = (
        data.select(kept).phrases if data.phrases.edges else Phrases.of_trees(seen_views[0], seen, False)
    )
    if not len(phrases.starts):
        return None
    part = replace(data, corpus=seen_views[0], phrases=phrases, importance=data.importance[kept])
    model = steps.train_phrase_model(seen_views, part, steps.DRAFT, rng, jobs, settings.method)
    finisher = None
    if settings.finish:
        finisher = train_finisher(seen_views, part, seen, model, steps.DRAFT.empties, rng, jobs)

    gold = [trees[number] for number in held.tolist()]
    words, tags = [tree.words() for tree in gold], [tree.tags() for tree in gold]
    lists = model.decode(views[-1].select(held))
    found = assess(model, finisher, words, tags, lists, lists.top(1))
    trees_found = [build_tree(*flat) for flat in found.finished.trees]
    if found.finished.edges is not None:
        trees_found = list(map(put_together, trees_found, found.finished.edges))
    return found.costs, np.array([score.is_finished for score in map(compare_finished, gold, trees_found)])
