"""The steps that train a converter although no sentence is in both treebanks.

The target's trees get dependencies in the source's style, first from a model of the source alone, and
later from a model of the source together with its converted trees. Each time, a span labeller learns
from these pairs.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hetconv.learn.kernels import Floats
from hetconv.learn.network_training import Recipe
from hetconv.learn.parallel import both, map_in_threads
from hetconv.parsers.constituency.flat_labeller import train_flat_labeller
from hetconv.parsers.constituency.function_tagger import train_function_tagger
from hetconv.parsers.constituency.phrase_model import PhraseModel
from hetconv.parsers.constituency.span_labeller import train_span_labeller
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.decoding.grammar import train_grammar
from hetconv.parsers.core.phrase_nodes import Phrases
from hetconv.parsers.core.spans import with_dependencies
from hetconv.parsers.core.treebank import Treebank, select_trees, training_parts
from hetconv.parsers.core.whole_trees import whole_nodes
from hetconv.parsers.edges.edge_model import train_edge_model
from hetconv.parsers.heads.arc_scorer import head_probabilities, train_arc_scorer
from hetconv.parsers.heads.dependency_style import DependencyStyle, train_style
from hetconv.parsers.heads.first_dependencies import link_children
from hetconv.parsers.heads.relations import RelationLabeller, train_relation_labeller


class Effort(NamedTuple):
    spans: Recipe
    functions: Recipe
    #: How many readings of the target's dependencies to train on: the best one, then likely others.
    views: int
    edges: Recipe = Recipe(width=32, passes=2, dropout=0.2, damping=0.3)
    empties: Recipe = Recipe(width=32, passes=5, dropout=0.3, damping=0.1, averaged_passes=2)


#: For the rounds, whose trees serve only to teach the style, and for the copy that calibrates `p_finished`.
DRAFT = Effort(
    Recipe(width=64, passes=5, dropout=0.25, min_count=5, averaged_passes=2),
    Recipe(width=64, passes=6, dropout=0.4, damping=0.3, averaged_passes=2),
    views=1,
)
FINAL = Effort(
    Recipe(width=64, members=4, passes=8, dropout=0.25, min_count=4, averaged_passes=4),
    Recipe(width=64, members=2, passes=8, dropout=0.4, damping=0.3, averaged_passes=4),
    views=4,
    edges=Recipe(width=64, passes=6, dropout=0.3, damping=0.3, averaged_passes=3),
    empties=Recipe(width=64, members=2, passes=8, dropout=0.3, damping=0.1, averaged_passes=4),
)

#: The target's function tags are learned largely from the relations that it is given.
_RELATIONS = Recipe(width=64, passes=6, damping=0.1, min_count=3, averaged_passes=3)
#: The grammar's weight, by the number of target trees. It counts for more where the labeller knows less.
_GRAMMAR_WEIGHTS = (200, 2000), (0.4, 0.25)
_GRAMMAR_BONUS = 0.45


@dataclass(frozen=True, eq=False)
class Source:
    """Sentences with real dependencies, in the target's tags."""

    corpus: Corpus
    relations: Sequence[Sequence[str]]
    importance: Floats


class Reader(NamedTuple):
    """Reads phrase trees as labelled dependencies."""

    style: DependencyStyle
    relations: RelationLabeller


def first_reading(
    source: Source, target: Treebank, rng: np.random.Generator, jobs: int | None
) -> tuple[Corpus, RelationLabeller]:
    """The target with dependencies by models that have seen no phrases, and the labeller among those."""
    heads = source.corpus.columns["head"]
    arc_rng, relation_rng = rng.spawn(2)
    scorer, labeller = both(
        lambda: train_arc_scorer(source.corpus, heads, arc_rng, jobs),
        lambda: train_relation_labeller(
            source.corpus, heads, source.relations, None, source.importance, relation_rng
        ),
        jobs,
    )
    corpus = target.corpus
    guessed = link_children(
        corpus, whole_nodes(corpus, target.phrases), head_probabilities(scorer, corpus, jobs)
    )
    return with_dependencies(corpus, guessed, labeller.label(corpus, guessed)), labeller


def train_phrase_model(
    views: Sequence[Corpus],
    target: Treebank,
    effort: Effort,
    rng: np.random.Generator,
    jobs: int | None,
    method: str = "guided",
) -> PhraseModel:
    edge_model = train_edge_model(views, target.phrases, target.importance, effort.edges, rng, jobs)
    if method == "flat":
        flat = train_flat_labeller(views[0], target.phrases)
        return PhraseModel(flat=flat, edge_model=edge_model, wrapper=target.wrapper, needs_top_phrase=True)
    span_rng, function_rng = rng.spawn(2)
    weight = float(np.interp(len(target.importance), *_GRAMMAR_WEIGHTS))
    labeller, function_tagger = both(
        lambda: train_span_labeller(views, target.phrases, target.importance, effort.spans, span_rng, jobs),
        lambda: train_function_tagger(
            views,
            target.phrases,
            target.importance,
            effort.functions,
            function_rng,
            jobs,
            in_context=True,
        ),
        # A large target's networks are large too, so they take turns.
        jobs if len(training_parts(target.corpus)) == 1 else 1,
    )
    return PhraseModel(
        from_dependencies=labeller,
        grammar=train_grammar(target, weight, _GRAMMAR_BONUS),
        function_tagger=function_tagger,
        edge_model=edge_model,
        wrapper=target.wrapper,
        needs_top_phrase=target.needs_top_phrase,
    )


def train_reader(source: Source, phrases: Phrases, rng: np.random.Generator) -> Reader:
    """Learn the source's style from its real dependencies and these phrases over the same words."""
    corpus = source.corpus
    nodes = whole_nodes(corpus, phrases)
    style, head_words = train_style(corpus, nodes, source.importance, rng)
    relations = train_relation_labeller(
        corpus,
        corpus.columns["head"],
        source.relations,
        (nodes, head_words),
        source.importance,
        rng,
        recipe=_RELATIONS,
    )
    return Reader(style, relations)


def read_target(
    reader: Reader, target: Treebank, count: int, rng: np.random.Generator, jobs: int | None
) -> list[Corpus]:
    """The target with its best dependencies, and `count - 1` times with dependencies drawn at random.

    Real dependencies are less regular than the best reading. The drawn ones prepare the labeller for that.
    """
    corpus = target.corpus

    def read(noise: np.random.Generator | None) -> Corpus:
        all_heads, all_relations = np.zeros((2, corpus.size), np.int32)
        for sentences in training_parts(corpus):
            part, phrases = select_trees(corpus, target.phrases, sentences)
            nodes = whole_nodes(part, phrases)
            heads, head_words = reader.style.read(part, nodes, noise)
            relations = reader.relations.label(part, heads, (nodes, head_words), noise)
            # The part's rows in the whole. NONE stays what it is.
            shifts = np.repeat(corpus.starts[sentences] - part.starts, part.ends - part.starts)
            rows = part.spread(part.rows + shifts)
            all_heads[rows], all_relations[rows] = rows[heads], relations
        return with_dependencies(corpus, all_heads, all_relations)

    return list(map_in_threads(read, [None, *rng.spawn(count - 1)], jobs))
