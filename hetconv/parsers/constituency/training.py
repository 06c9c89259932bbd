"""Trains a phrase parser from one or more weighted treebanks."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from hetconv.errors import HetconvError
from hetconv.learn.encoder.pretrained import Encoder
from hetconv.learn.kernels import Doubles, announce_compiling
from hetconv.learn.network_training import Recipe
from hetconv.learn.parallel import both, map_in_threads, one_blas_thread
from hetconv.parsers.constituency import reranker
from hetconv.parsers.constituency.encoder_spans import train_encoder_spans
from hetconv.parsers.constituency.function_tagger import train_function_tagger
from hetconv.parsers.constituency.parser import PhraseParser
from hetconv.parsers.constituency.phrase_model import PhraseModel
from hetconv.parsers.constituency.plain_labeller import PlainLabeller
from hetconv.parsers.constituency.plain_training import PlainRecipe, train_plain_labeller
from hetconv.parsers.constituency.reranker import JudgedLists, Reranker, measure_trees, train_reranker
from hetconv.parsers.constituency.tree_model import train_tree_model
from hetconv.parsers.core.decoding.decode import ParseLists
from hetconv.parsers.core.decoding.grammar import train_grammar
from hetconv.parsers.core.limits import trainable
from hetconv.parsers.core.provenance import describe_data
from hetconv.parsers.core.spans import without_dependencies
from hetconv.parsers.core.treebank import Treebank, encode_trees
from hetconv.parsers.edges.edge_model import train_edge_model
from hetconv.parsers.settings import ParserSettings
from hetconv.parsers.tagging.tag_bridge import TagSet, train_tag_bridge
from hetconv.progress import SILENT, Progress
from hetconv.trees.labels import parse_label
from hetconv.trees.phrase import Tree

#: The weight of the grammar beside the network that gives the best first tree.
GRAMMAR_WEIGHT = 0.4

#: Steps per square root of the number of words: 1,800 for 45,000 words.
_STEPS_PER_ROOT_WORD = 8.5
_MAX_STEPS = 6000
#: The shares of the steps for a parser that goes on from another, and for one that makes a reranker's lists.
_WARM_SHARE = 0.35
_FOLD_SHARE = 0.35
_FOLDS = 4
_MAX_FOLD_SENTENCES = 500
#: Taggers and the reranker's models are trained on at most this many trees, drawn by their weights.
_MAX_SIDE_TREES = 10_000
_BATCH_SENTENCES = 25
_FUNCTION_RECIPE = Recipe(width=64, passes=6, dropout=0.3, damping=0.3, averaged_passes=3)


def train_parser(
    treebanks: Sequence[Sequence[Tree]],
    settings: ParserSettings | None = None,
    *,
    names: Sequence[str] = (),
    start: PhraseParser | None = None,
    jobs: int | None = None,
    progress: Progress = SILENT,
) -> PhraseParser:
    """The first treebank is the one whose scheme and kind of root the parser should give.

    `names` are recorded in the model file. With `start`, training goes on from that parser's network,
    in about a third of the steps.
    """
    settings = settings or ParserSettings()
    weights = settings.weights or (1.0,) * len(treebanks)
    if len(weights) != len(treebanks):
        raise HetconvError(f"There are {len(treebanks)} treebanks but {len(weights)} weights.")
    treebanks = [trainable(trees, "treebank", progress) for trees in treebanks]
    if not treebanks or not any(tree.brackets() for tree in treebanks[0]):
        raise HetconvError("The first treebank has no phrases to learn from.")
    if settings.rerank and sum(bool(tree.brackets()) for tree in treebanks[0]) < 2 * _FOLDS:
        raise HetconvError(f"A reranker needs at least {2 * _FOLDS} trees in the first treebank.")
    names = names or [""] * len(treebanks)
    trained_on = tuple(describe_data("treebank", *pair) for pair in zip(names, treebanks, strict=True))
    # One that goes on from another keeps its network on the encoder, which takes minutes to train.
    advisor = start.phrase_model.encoder if start and settings.encoder else None
    encoder = Encoder.named(settings.encoder) if settings.encoder and not advisor else None
    rng = np.random.default_rng(settings.seed)
    trees = [tree for trees in treebanks for tree in trees]
    importance = np.repeat(np.divide(weights, max(weights)).astype(np.float32), list(map(len, treebanks)))
    first = encode_trees(treebanks[0])
    treebank = replace(first if len(treebanks) == 1 else encode_trees(trees), importance=importance)
    treebank = replace(treebank, wrapper=first.wrapper, needs_top_phrase=first.needs_top_phrase)

    with announce_compiling(progress), one_blas_thread():
        earlier = start.phrase_model.plain if start else None
        model = train_plain_model(treebank, settings.steps, GRAMMAR_WEIGHT, rng, jobs, progress, earlier)
        progress.start("Training the taggers")
        drawn = _draw(importance, rng)
        words, tags = [trees[number].words() for number in drawn], [trees[number].tags() for number in drawn]
        tagger_rng, function_rng = rng.spawn(2)
        # Only the first treebank teaches function tags and edges: the others' are absent or predicted.
        views = [without_dependencies(first.corpus)]
        tag_bridge, function_tagger = both(
            lambda: train_tag_bridge([], "xpos", TagSet.of(words, tags), words, tags, tagger_rng),
            lambda: train_function_tagger(
                views, first.phrases, first.importance, _FUNCTION_RECIPE, function_rng, 1
            ),
            jobs,
        )
        edge_model = train_edge_model(views, first.phrases, first.importance, _FUNCTION_RECIPE, rng, jobs)
        trained = None
        if settings.rerank:
            trained = _train_reranker(trees, treebank, len(treebanks[0]), settings.steps, rng, jobs, progress)
        if encoder is not None:
            advisor = train_encoder_spans(encoder, treebank, rng, jobs, progress)
    return PhraseParser(
        settings=settings,
        trained_on=trained_on,
        tag_bridge=tag_bridge,
        phrase_model=replace(model, function_tagger=function_tagger, edge_model=edge_model, encoder=advisor),
        reranker=trained,
    )


def default_steps(treebank: Treebank) -> int:
    return min(round(_STEPS_PER_ROOT_WORD * len(treebank.corpus.rows) ** 0.5), _MAX_STEPS)


def train_plain_model(
    treebank: Treebank,
    steps: int | None,
    grammar_weight: float,
    rng: np.random.Generator,
    jobs: int | None,
    progress: Progress = SILENT,
    start: PlainLabeller | None = None,
    members: int = PlainRecipe.members,
    stage: str = "Training the parser",
) -> PhraseModel:
    """The network and the grammar, which give categories but no function tags."""
    recipe = PlainRecipe(steps=steps or default_steps(treebank), members=members)
    if start is not None:
        recipe = replace(recipe, steps=max(round(_WARM_SHARE * recipe.steps), 1), rate=recipe.rate / 2)
    progress.start(stage, recipe.steps * recipe.members)
    return PhraseModel(
        plain=train_plain_labeller(treebank, recipe, rng, jobs, progress, start),
        grammar=train_grammar(treebank, grammar_weight),
        wrapper=treebank.wrapper,
        needs_top_phrase=treebank.needs_top_phrase,
    )


def _draw(importance: np.ndarray, rng: np.random.Generator) -> list[int]:
    """The numbers of at most _MAX_SIDE_TREES trees. Important ones are likelier to be drawn."""
    return sorted(np.argsort(rng.exponential(size=len(importance)) / importance)[:_MAX_SIDE_TREES].tolist())


def _train_reranker(
    trees: Sequence[Tree],
    treebank: Treebank,
    judged_count: int,
    steps: int | None,
    rng: np.random.Generator,
    jobs: int | None,
    progress: Progress,
) -> Reranker:
    """Each part of the first `judged_count` trees is parsed by small models trained on all other trees."""
    fold_steps = max(round(_FOLD_SHARE * (steps or default_steps(treebank))), 1)
    bounds = [judged_count * fold // _FOLDS for fold in range(_FOLDS + 1)]
    final_rng, *fold_rngs = rng.spawn(_FOLDS + 1)

    def subset(numbers: Sequence[int] | np.ndarray) -> Treebank:
        part = encode_trees([trees[number] for number in numbers])
        return replace(
            treebank, corpus=part.corpus, phrases=part.phrases, importance=treebank.importance[numbers]
        )

    def judge_fold(fold: int) -> list[JudgedLists]:
        start, end, fold_rng = bounds[fold], bounds[fold + 1], fold_rngs[fold]
        others = np.r_[:start, end : len(trees)]
        if not any(trees[number].brackets() for number in others):
            return []
        model = train_plain_model(subset(others), fold_steps, GRAMMAR_WEIGHT, fold_rng, 1, members=1)
        tree_model = train_tree_model(subset(others[_draw(treebank.importance[others], fold_rng)]), fold_rng)
        judged = []
        for first in range(start, min(end, start + _MAX_FOLD_SENTENCES), _BATCH_SENTENCES):
            gold = subset(np.arange(first, min(first + _BATCH_SENTENCES, end)))
            lists = model.decode(gold.corpus, reranker.LIST_LENGTH)
            judged.append(JudgedLists(lists.offsets, measure_trees(lists, tree_model), _gains(lists, gold)))
        return judged

    progress.start("Training the reranker", _FOLDS + 1)
    judged = []
    for lists in map_in_threads(judge_fold, range(_FOLDS), jobs):
        judged += lists
        progress.advance()
    return train_reranker(judged, train_tree_model(subset(_draw(treebank.importance, final_rng)), final_rng))


def _gains(lists: ParseLists, gold: Treebank) -> Doubles:
    """What each tree adds to a corpus's F1, to first order: twice its right phrases, less F1 times all."""
    found = [Counter(brackets) for brackets in lists.parses.phrases.brackets(lists.parses.corpus)]
    right, sizes = np.zeros((2, len(found)))
    for brackets, (first, end) in zip(
        gold.phrases.brackets(gold.corpus), pairwise(lists.offsets), strict=True
    ):
        wanted = Counter((start, stop, parse_label(label).category) for start, stop, label in brackets)
        for tree in range(first, end):
            right[tree], sizes[tree] = (found[tree] & wanted).total(), found[tree].total() + wanted.total()
    firsts = lists.offsets[:-1]
    gains: Doubles = 2 * right - sizes * 2 * right[firsts].sum() / max(sizes[firsts].sum(), 1)
    return gains
