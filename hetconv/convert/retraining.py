"""Learns from corrected trees: the only sentences that have both real dependencies and real phrases."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from hetconv.convert import back_translation as steps
from hetconv.convert.back_translation import FINAL, Source
from hetconv.convert.converter import Converter
from hetconv.convert.finish.finisher import train_finisher
from hetconv.convert.settings import Settings
from hetconv.convert.training import parse_corpus, sample_source, train_converter
from hetconv.errors import HetconvError
from hetconv.learn.kernels import Floats, announce_compiling
from hetconv.learn.parallel import one_blas_thread
from hetconv.parsers.constituency.fine_tuning import fine_tuned
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.limits import LONG_SENTENCE, trainable
from hetconv.parsers.core.phrase_nodes import Phrases
from hetconv.parsers.core.provenance import describe_data
from hetconv.parsers.core.treebank import encode_trees
from hetconv.progress import SILENT, Progress
from hetconv.trees.alignment import aligned
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.edges import has_edges
from hetconv.trees.phrase import Tree
from hetconv.trees.retokenising import align

#: How much a corrected tree counts, beside a tree of the target or a converted one.
CORRECTION_WEIGHT = 2.0
_SOURCE_SENTENCES = 300


def retrain_converter(
    converter: Converter,
    source: Sequence[DependencyTree],
    target: Sequence[Tree],
    corrections: Sequence[tuple[DependencyTree, Tree]],
    *,
    unfinished: Collection[Tree] = (),
    jobs: int | None = None,
    progress: Progress = SILENT,
) -> Converter:
    """One more round of training, with the corrections in both of its steps.

    Give all corrections so far, and only trees that a person has looked at: the new parser starts afresh,
    and takes from the old one only its conversion of the source. Corrected trees that are `unfinished`
    teach their phrases, and not that a sentence has no empty element or split word.
    """
    if converter.phrase_model.from_dependencies is None:
        raise HetconvError("Only the guided method learns from corrections. Convert with that first.")
    if not corrections:
        raise HetconvError("There are no corrections to learn from yet. Accept or edit some trees first.")
    sentences = trainable([sentence for sentence, _ in corrections], "corrections", progress)
    trees = [tree for sentence, tree in corrections if len(sentence) <= LONG_SENTENCE]
    if any(align(sentence, tree.words()) is None for sentence, tree in corrections):
        raise HetconvError("A corrected tree does not have the words of its source sentence.")
    names = {data.role: data.name for data in converter.trained_on}
    trained_on = (
        describe_data("source", names.get("source", ""), source),
        describe_data("target", names.get("target", ""), target),
        describe_data("corrections", "", trees),
    )
    rng = np.random.default_rng(converter.settings.seed)
    target = trainable(target, "target", progress)
    corrected_words = {sentence.words for sentence in sentences}
    sampled = sample_source(source, rng)
    others = [sentence for sentence in sampled if sentence.words not in corrected_words] or sampled

    with announce_compiling(progress):
        progress.start("Retraining", 3)
        fit = converter.fit([*others, *sentences])
        if converter.settings.finish:
            whole = [pair for pair in corrections if pair[1] not in unfinished]
            words = converter.words.retrained(
                sampled, target, whole, fit.tags, converter.settings.seed, progress
            )
            converter = replace(converter, word_model=words)
        others = [one.sentence for one in converter.words.prepare(others, fit.tags)]
        corrected, _ = converter.encode(
            list(map(aligned, sentences, trees)), fit, [tree.tags() for tree in trees]
        )
        converted, _ = converter.encode(others, fit)
        both = Corpus.joined(converted, corrected)
        with_edges = converter.phrase_model.edge_model is not None
        real_phrases = Phrases.of_trees(corrected, trees, with_edges)
        real_phrases = real_phrases.shifted(both.starts[len(others)] - corrected.starts[0])
        phrases = Phrases.joined([parse_corpus(converter.phrase_model, converted, jobs), real_phrases])
        relations = converter.relation_labeller.names(both)
        reader = steps.train_reader(
            Source(both, relations, _importance(len(others), len(trees))), phrases, rng
        )
        progress.advance()

        alone = encode_trees(target)
        views = [
            Corpus.joined(view, corrected)
            for view in steps.read_target(reader, alone, FINAL.views, rng, jobs)
        ]
        together = replace(
            alone,
            corpus=views[0],
            phrases=Phrases.of_trees(views[0], [*target, *trees], with_edges or has_edges(trees)),
            importance=_importance(len(target), len(trees)),
        )
        progress.advance()
        phrase_model = steps.train_phrase_model(views, together, FINAL, rng, jobs)
        # Training on the encoder takes minutes, and a few corrections would hardly change it.
        phrase_model = replace(phrase_model, encoder=converter.phrase_model.encoder)
        finisher = converter.finisher
        if finisher is not None:
            every = [*target, *trees]
            kept = [at for at, tree in enumerate(every) if at < len(target) or tree not in unfinished]
            rows, known = np.array(kept, np.int32), [every[at] for at in kept]
            views = [view.select(rows) for view in views]
            phrases = Phrases.of_trees(views[0], known, together.phrases.edges is not None)
            data = replace(together, corpus=views[0], phrases=phrases, importance=together.importance[rows])
            finisher = train_finisher(views, data, known, phrase_model, FINAL.empties, rng, jobs)
        progress.advance()
    return replace(
        converter, trained_on=trained_on, phrase_model=phrase_model, style=reader.style, finisher=finisher
    )


def adapt_converter(converter: Converter, corrections: Sequence[tuple[DependencyTree, Tree]]) -> Converter:
    """Quicker than retraining: the networks of phrases and function tags go on from where they are.

    Give all corrections so far to a converter that was not itself adapted. The finishing steps stay.
    """
    if converter.phrase_model.from_dependencies is None:
        raise HetconvError("Only the guided method learns from corrections. Convert with that first.")
    usable = [pair for pair in corrections if len(pair[0]) <= LONG_SENTENCE and pair[1].brackets()]
    if not usable:
        raise HetconvError("No correction has phrases and is short enough to learn from.")
    sentences, trees = zip(*usable, strict=True)
    with one_blas_thread():
        corpus, _ = converter.encode(
            list(map(aligned, sentences, trees)), converter.fit(sentences), [tree.tags() for tree in trees]
        )
        phrases = Phrases.of_trees(corpus, trees, converter.phrase_model.edge_model is not None)
        rng = np.random.default_rng(converter.settings.seed)
        phrase_model = fine_tuned(converter.phrase_model, corpus, phrases, rng)
    others = (data for data in converter.trained_on if data.role != "corrections")
    trained_on = (*others, describe_data("corrections", "", trees))
    return replace(converter, trained_on=trained_on, phrase_model=phrase_model)


def converter_of_corrections(
    source: Sequence[DependencyTree],
    corrections: Sequence[tuple[DependencyTree, Tree]],
    settings: Settings,
    *,
    jobs: int | None = None,
    progress: Progress = SILENT,
) -> Converter:
    """For a team with no target: the corrected trees are the target, and then teach their real arcs too."""
    # So few trees need no more of the source than this, and it keeps the wait short.
    sample = [source[at] for at in range(0, len(source), max(len(source) // _SOURCE_SENTENCES, 1))]
    sentences, trees = zip(*corrections, strict=True)
    converter = train_converter(
        [*sentences, *sample], trees, settings, target_name="reviewed trees", jobs=jobs, progress=progress
    )
    return adapt_converter(converter, corrections)


def _importance(ordinary: int, corrected: int) -> Floats:
    return np.repeat(np.array([1, CORRECTION_WEIGHT], np.float32), [ordinary, corrected])
