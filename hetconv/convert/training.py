"""Trains a converter from a source and a target treebank."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hetconv.convert import back_translation as steps
from hetconv.convert.back_translation import DRAFT, FINAL, Source
from hetconv.convert.converter import Converter
from hetconv.convert.finish.finisher import FINISH_HINT, finishing_note, train_finisher
from hetconv.convert.finish.word_model import WordModel, has_words_to_finish, train_word_model
from hetconv.convert.held_out import calibrate
from hetconv.convert.nbest import convert_and_retrain, with_first_parser
from hetconv.convert.settings import Selection, Settings
from hetconv.errors import HetconvError
from hetconv.learn.encoder.pretrained import Encoder
from hetconv.learn.kernels import Ints, announce_compiling
from hetconv.learn.memory import release_freed_memory
from hetconv.learn.parallel import both, map_in_threads, one_blas_thread
from hetconv.parsers.constituency.encoder_spans import train_encoder_spans
from hetconv.parsers.constituency.phrase_model import PhraseModel
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.limits import check_n_best, trainable
from hetconv.parsers.core.phrase_nodes import Phrases
from hetconv.parsers.core.provenance import describe_data
from hetconv.parsers.core.spans import with_dependencies
from hetconv.parsers.core.treebank import MOST_WORDS_AT_ONCE, encode_trees
from hetconv.parsers.core.whole_trees import whole_nodes
from hetconv.parsers.heads.dependency_style import DependencyStyle, train_head_rules, train_style
from hetconv.parsers.tagging.tag_bridge import RETAGGING_NOTE, TagSet, train_tag_bridge
from hetconv.progress import SILENT, Omitting, Progress
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.head_tables import unused_labels
from hetconv.trees.phrase import Tree

#: A larger source is sampled for training: its style is plain from this many words.
MAX_SOURCE_WORDS = 100_000

#: `nbest` learns which words head phrases from this many rounds of the guided method.
_STYLE_ROUNDS = 2
_PIECE_SENTENCES = 250
_SAMPLED_BLOCK = 50
_CALIBRATION_WORDS = 40_000


def train_converter(
    source: Sequence[DependencyTree],
    target: Sequence[Tree],
    settings: Settings | None = None,
    *,
    selection: Selection | None = None,
    source_name: str = "",
    target_name: str = "",
    jobs: int | None = None,
    progress: Progress = SILENT,
) -> Converter:
    """Learn to give trees in the source's style the target's phrases. The two need share no sentence.

    `nbest` uses `selection` for the conversions that it retrains on.
    The names are recorded in the model file. `jobs` is the number of cores, None for all; it never
    changes the result.
    """
    settings = settings or Settings()
    selection = selection or Selection()
    lambda_, n_best = selection.for_method(settings.method)
    check_n_best(n_best if lambda_ < 1 else 1)
    if not source:
        raise HetconvError("The source has no sentences.")
    if not any(tree.brackets() for tree in target):
        raise HetconvError("The target has no phrases to learn from.")
    if warning := unused_labels(settings.head_table, target):
        progress.note(warning)
    trained_on = (describe_data("source", source_name, source), describe_data("target", target_name, target))
    encoder = Encoder.named(settings.encoder) if settings.encoder else None
    rng = np.random.default_rng(settings.seed)
    source = sample_source(source, rng, progress)
    target = trainable(target, "target", progress)
    rounds = {"guided": settings.round_limit, "nbest": _STYLE_ROUNDS, "flat": 0}[settings.method]

    with announce_compiling(progress), one_blas_thread():
        progress.start("Training", 5 + 2 * rounds)
        words, tags = [tree.words() for tree in target], [tree.tags() for tree in target]
        tag_set = TagSet.of(words, tags)
        word_model, verdict = train_word_model(source, target, tag_set, settings, progress)
        if note := (RETAGGING_NOTE if (column := verdict.column) is None else verdict.note):
            progress.note(note)
        imported, source = (
            source,
            [one.sentence for one in (word_model or WordModel()).prepare(source, verdict)],
        )
        tag_bridge = train_tag_bridge(source, column, tag_set, words, tags, rng)
        corpus = Corpus.of_words([sentence.words for sentence in source])
        source_data = encode_source(source, corpus.with_tags(tag_bridge.tags(source, corpus, column)))
        target_data = encode_trees(target)
        progress.advance()

        # The rounds serve only to learn the source's style, so they make do with some of a large target.
        some = (
            target_data.select(_sample_target(target_data.corpus, MOST_WORDS_AT_ONCE))
            if rounds
            else target_data
        )
        first_view, relation_labeller = steps.first_reading(source_data, some, rng, jobs)
        progress.advance()
        views, style, converted = [first_view], None, None
        for number in range(1, rounds + 1):
            release_freed_memory()
            draft = steps.train_phrase_model(views, some, DRAFT, rng, jobs)
            progress.advance()
            converted = parse_corpus(draft, source_data.corpus, jobs)
            reader = steps.train_reader(source_data, converted, rng)
            release_freed_memory()
            count = FINAL.views if number == rounds and settings.method == "guided" else DRAFT.views
            views = steps.read_target(reader, target_data if number == rounds else some, count, rng, jobs)
            style = reader.style
            progress.advance()
        # `nbest` keeps only the function tagger of this model.
        effort = FINAL if settings.method == "guided" else FINAL._replace(spans=DRAFT.spans)
        phrase_model = steps.train_phrase_model(views, target_data, effort, rng, jobs, settings.method)
        progress.advance()
        finisher_rng, calibration_rng = np.random.default_rng([settings.seed, 1]).spawn(2)
        sampled = _sample_target(target_data.corpus, _CALIBRATION_WORDS)
        release_freed_memory()
        trial = [view.select(sampled) for view in views], target_data.select(sampled)
        finisher, calibration = both(
            lambda: (
                train_finisher(views, target_data, target, phrase_model, FINAL.empties, finisher_rng, jobs)
                if settings.finish
                else None
            ),
            lambda: calibrate(*trial, [target[at] for at in sampled], settings, calibration_rng, jobs),
            jobs,
        )
        if note := finishing_note(target, finisher):
            progress.note(note)
        elif not settings.finish and has_words_to_finish(imported, target):
            progress.note(FINISH_HINT)
        progress.advance()

        if settings.head_table:
            style = DependencyStyle(head_table=settings.head_table, reads_functions=False)
        elif settings.method == "nbest" and converted is not None:
            nodes = whole_nodes(source_data.corpus, converted)
            style = train_head_rules(source_data.corpus, nodes, source_data.importance, rng)
        elif style is None:
            style, _ = train_style(
                first_view, whole_nodes(first_view, target_data.phrases), target_data.importance, rng
            )
        converter = Converter(
            settings=settings,
            trained_on=trained_on,
            tag_bridge=tag_bridge,
            relation_labeller=relation_labeller,
            phrase_model=phrase_model,
            style=style,
            finisher=finisher,
            calibration=calibration,
            word_model=word_model,
        )
        progress.advance()
        if encoder is not None:
            encoder_rng = np.random.default_rng([settings.seed, 2])
            advisor = train_encoder_spans(encoder, target_data, encoder_rng, jobs, progress)
            converter = replace(converter, phrase_model=replace(phrase_model, encoder=advisor))
        if settings.method == "nbest":
            converter = with_first_parser(converter, target, jobs, progress)
            return convert_and_retrain(converter, imported, target, selection, jobs, progress)
    return converter


def sample_source(
    source: Sequence[DependencyTree], rng: np.random.Generator, progress: Progress = SILENT
) -> list[DependencyTree]:
    order = rng.permutation(len(source))
    words_before = np.cumsum([0, *(len(source[number]) for number in order[:-1])])
    sample = [source[number] for number in np.sort(order[words_before < MAX_SOURCE_WORDS])]
    return trainable(sample, "source", progress)


def _sample_target(corpus: Corpus, words: int) -> Ints:
    """All sentences or, of a large target, evenly spread runs of them with about so many words."""
    sentences = np.arange(len(corpus.starts), dtype=np.int32)
    # A little less, since runs differ in length and the sample should still fit at once.
    share = 1 if len(corpus.rows) <= MOST_WORDS_AT_ONCE else 0.9 * words / len(corpus.rows)
    return sentences.compress(sentences // _SAMPLED_BLOCK * share % 1 < share)


def encode_source(source: Sequence[DependencyTree], tagged: Corpus) -> Source:
    relations = [sentence.relations for sentence in source]
    heads = tagged.head_rows(sentence.heads for sentence in source)
    return Source(
        with_dependencies(tagged, heads, tagged.hashed(relations)),
        relations,
        np.ones(len(source), np.float32),
    )


def parse_corpus(model: PhraseModel, corpus: Corpus, jobs: int | None) -> Phrases:
    """The best phrases of a whole corpus, worked out in pieces that fit the processor's cache."""

    def parse(first: int) -> Phrases:
        piece = corpus.select(
            np.arange(first, min(first + _PIECE_SENTENCES, len(corpus.starts)), dtype=np.int32)
        )
        phrases = model.completed(model.decode(piece).parses).phrases
        return phrases.shifted(corpus.starts[first] - piece.starts[0])

    return Phrases.joined(list(map_in_threads(parse, range(0, len(corpus.starts), _PIECE_SENTENCES), jobs)))


def without_finish_hint(progress: Progress) -> Progress:
    """For work that trains a converter on its way to something else, and so has no --finish."""
    return Omitting(FINISH_HINT, progress)
