"""The convert-and-retrain loop of Niu, Wang and Wu (2009), Table 1."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from hetconv.convert.converter import Converter
from hetconv.convert.scoring import hold_out
from hetconv.convert.settings import Selection
from hetconv.evaluate.brackets import score_brackets
from hetconv.learn.parallel import map_in_threads, one_blas_thread
from hetconv.parsers.constituency.phrase_model import PhraseModel
from hetconv.parsers.constituency.training import train_plain_model
from hetconv.parsers.core.corpus import in_batches
from hetconv.parsers.core.flat_tree import flat_trees
from hetconv.parsers.core.treebank import encode_trees
from hetconv.progress import SILENT, Progress
from hetconv.trees.crossing import without_crossing
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree, build_tree

# A list is more use to selection when it spends few places on ill-formed trees, or on the same tree with
# other labels. So the grammar counts for more than in a parser, and the bonus offsets its cost per phrase.
GRAMMAR_WEIGHT = 1.5
_PHRASE_BONUS = 1.1
_LABEL_SHARPNESS = 1.7

_BATCH_WORDS = 1500


def with_first_parser(
    converter: Converter, target: Sequence[Tree], jobs: int | None, progress: Progress
) -> Converter:
    """The converter for Q = 0: its phrases come from a plain parser of the target's first nine tenths."""
    training, _ = hold_out(target)
    if not any(tree.brackets() for tree in training):
        training = target
    return _with_parser(converter, training, 0, "Training the parser", jobs, progress)


def convert_and_retrain(
    converter: Converter,
    source: Sequence[DependencyTree],
    target: Sequence[Tree],
    selection: Selection,
    jobs: int | None = None,
    progress: Progress = SILENT,
) -> Converter:
    """From the converter for Q = 0, the one whose conversion trains the best next parser."""
    if not converter.settings.round_limit:
        return converter
    best, scores = converter, list[float]()
    for candidate, score in judged_rounds(converter, source, target, selection, jobs, progress):
        if not scores or score > scores[-1]:
            best = candidate
        scores.append(score)
    return replace(best, round_scores=tuple(scores))


def judged_rounds(
    converter: Converter,
    source: Sequence[DependencyTree],
    target: Sequence[Tree],
    selection: Selection,
    jobs: int | None,
    progress: Progress,
) -> Iterator[tuple[Converter, float]]:
    """Each round's converter and its score, from the converter for Q = 0.

    Round q converts with the parser of the round before, and is judged by the development score of a
    parser trained with its result. The loop ends after round Q, or when that parser is no better than the
    one before it. So no round converts with a parser that is worse than the first.
    """
    training, development = hold_out(target)
    if not development:
        return
    earlier = _f1(converter.phrase_model, development, jobs)
    for number in range(converter.settings.round_limit + 1):
        converted = [one.tree for one in converter.stream(source, selection, jobs=jobs, progress=progress)]
        stage = f"Round {number}: retraining"
        retrained = _with_parser(converter, [*training, *converted], number + 1, stage, jobs, progress)
        score = _f1(retrained.phrase_model, development, jobs)
        progress.note(f"Round {number}: the new parser's F1 on the target's last tenth is {score:.2f}.")
        yield converter, score
        if score <= earlier:
            return
        converter, earlier = retrained, score


def _with_parser(
    converter: Converter, trees: Sequence[Tree], number: int, stage: str, jobs: int | None, progress: Progress
) -> Converter:
    """Training goes on from the converter's own plain parser, if it has one."""
    old, settings = converter.phrase_model, converter.settings
    treebank = replace(encode_trees(trees), wrapper=old.wrapper, needs_top_phrase=old.needs_top_phrase)
    rng = np.random.default_rng([settings.seed, number])
    with one_blas_thread():
        new = train_plain_model(
            treebank, settings.steps, GRAMMAR_WEIGHT, rng, jobs, progress, old.plain, stage=stage
        )
    assert new.plain is not None
    plain = replace(new.plain, label_sharpness=_LABEL_SHARPNESS, phrase_bonus=_PHRASE_BONUS)
    return replace(
        converter,
        phrase_model=replace(
            new,
            plain=plain,
            function_tagger=old.function_tagger,
            edge_model=old.edge_model,
            encoder=old.encoder,
        ),
    )


def _f1(model: PhraseModel, gold: Sequence[Tree], jobs: int | None) -> float:
    # The loop retrains only what finds the skeletons.
    gold = list(map(without_crossing, gold))

    def parse(trees: list[Tree]) -> list[Tree]:
        parses = model.decode(encode_trees(trees).corpus).parses
        found = flat_trees(
            parses, (tree.words() for tree in trees), (tree.tags() for tree in trees), model.wrapper
        )
        return [build_tree(*tree) for tree, _ in found]

    batches = in_batches(gold, lambda tree: len(tree.words()), _BATCH_WORDS)
    with one_blas_thread():
        found = [tree for trees in map_in_threads(parse, batches, jobs) for tree in trees]
    return score_brackets(gold, found).f1
