"""The result of converting one sentence, and the one place where it is made."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import pairwise, repeat
from typing import NamedTuple

import numpy as np

from hetconv.convert.finish.calibration import Calibration
from hetconv.convert.finish.finisher import Finished, Finisher
from hetconv.convert.finish.marks import EDGE, FUNCTIONS, SURE, Mark, node_marks
from hetconv.learn.kernels import Doubles, Floats, Ints
from hetconv.parsers.constituency.phrase_model import PhraseModel
from hetconv.parsers.core.decoding.decode import ParseLists, Parses
from hetconv.parsers.core.flat_tree import FlatTree, FoundTree, flat_trees
from hetconv.parsers.core.tree_table import tree_table
from hetconv.parsers.heads.dependency_style import DependencyStyle
from hetconv.trees.attributes import PLAIN, Attributes, Header
from hetconv.trees.dependency import Sentence
from hetconv.trees.labels import EMPTY_TAG
from hetconv.trees.phrase import Tree, build_tree

_LEAST_PROBABILITY = 1e-4


@dataclass(frozen=True)
class Conversion(FoundTree):
    #: The expected number of wrong decisions about spans, per word.
    doubt: float
    #: The share of words that keep their head when the tree is read back as dependencies, if asked for.
    agreement: float | None
    #: The tree's place in the parser's list of candidates, from 1.
    rank: int
    #: The probability of each of `tree.brackets()`.
    confidence: tuple[float, ...]
    #: The chance that the tree needs no change at all. Review the lowest first.
    p_finished: float | None = None
    #: The doubtful function tags, edges, empty elements and links.
    marks: tuple[Mark, ...] = ()
    #: What the tree's words and its root carry. They wait here, since making nodes is slow.
    _lemmas: Sequence[str] = field(default=(), repr=False)
    _source_words: Sequence[tuple[int, ...]] = field(default=(), repr=False)
    _has_id: bool = field(default=False, repr=False)

    @property
    def _parts(self) -> tuple[FlatTree, Sequence[str]]:
        """For writers, which need no nodes."""
        return self._flat_tree, self._lemmas

    @cached_property
    def tree(self) -> Tree:
        words, tags, brackets, wrapper = self._flat_tree
        attributes = None
        if self._lemmas or self._source_words:
            own = map(_attributes, self._lemmas or repeat(""), self._source_words or repeat(()))
            attributes = [PLAIN if tag == EMPTY_TAG else next(own) for tag in tags]
        tree = self._whole(build_tree(words, tags, brackets, wrapper, attributes))
        return tree.with_header(Header(self.sent_id)) if self._has_id else tree


@lru_cache(maxsize=1 << 16)
def _attributes(lemma: str, source_words: tuple[int, ...]) -> Attributes:
    return Attributes(lemma=lemma, source_words=source_words) if lemma or source_words else PLAIN


class Assessed(NamedTuple):
    parses: Parses
    finished: Finished
    confidence: list[tuple[float, ...]]
    #: A row for each tree, with the columns `calibration.STEPS`.
    costs: Doubles


def finish(
    model: PhraseModel,
    sentences: Sequence[Sentence],
    tags: Sequence[Sequence[str]],
    lists: ParseLists,
    places: Ints,
    *,
    finisher: Finisher | None = None,
    calibration: Calibration | None = None,
    agreements: Doubles | None = None,
    style: DependencyStyle | None = None,
) -> list[Conversion]:
    """The candidates at these places of the sentences' lists, with their function tags.

    Their source agreement is taken from `agreements`, or measured by `style`, or else left out.
    """
    words = [sentence.words for sentence in sentences]
    parses, finished, confidence, costs = assess(model, finisher, words, tags, lists, places)
    if style is not None:
        agreements = style.source_agreement(parses.corpus, parses.phrases)
    owners = lists.sentences()[places]
    doubts = lists.doubts[owners]
    if edges := parses.edge_confidence:
        doubts = doubts + np.add.reduceat(1 - edges.parents, edges.offsets[:-1]) / (
            parses.corpus.ends - parses.corpus.starts
        )
    columns = (
        finished.trees,
        [sentences[owner].sent_id for owner in owners.tolist()],
        doubts.tolist(),
        repeat(None) if agreements is None else agreements.tolist(),
        lists.ranks()[places].tolist(),
        confidence,
        (calibration or Calibration()).p_finished(costs).tolist(),
        map(tuple, finished.marks),
    )
    if finished.edges is None:
        return list(map(Conversion, *columns))
    return [Conversion(*row, _edges=own) for own, *row in zip(finished.edges, *columns, strict=False)]


def assess(
    model: PhraseModel,
    finisher: Finisher | None,
    words: Sequence[Sequence[str]],
    tags: Sequence[Sequence[str]],
    lists: ParseLists,
    places: Ints,
) -> Assessed:
    """Runs the steps after selection, and gathers how sure each was."""
    parses, owners = model.completed(lists.parses.select(places)), lists.sentences()[places]
    corpus, phrases = parses.corpus, parses.phrases
    own_words, own_tags = ([column[owner] for owner in owners.tolist()] for column in (words, tags))
    skeletons, confidence = zip(*flat_trees(parses, own_words, own_tags, model.wrapper), strict=True)
    finished = Finished.of(skeletons, phrases.edges)
    if finisher is not None:
        finished = finisher.finish(parses.table or tree_table(corpus, phrases), finished)

    sentence, lengths = corpus.sentence_of(phrases.starts), corpus.ends - corpus.starts
    functions = (
        np.ones_like(parses.confidence) if parses.function_confidence is None else parses.function_confidence
    )
    doubtful = np.flatnonzero(functions < SURE)
    origins = corpus.starts[sentence[doubtful]]
    rows = sentence, phrases.starts, phrases.ends, phrases.labels, functions
    for origin, number, start, end, label, chance in zip(
        origins.tolist(), *(row[doubtful].tolist() for row in rows), strict=True
    ):
        finished.marks[number].append(
            Mark(FUNCTIONS, start - origin, end - origin, phrases.names[label], chance)
        )

    def cost(probabilities: Floats) -> np.ndarray:
        return np.bincount(sentence, -np.log(np.maximum(probabilities, _LEAST_PROBABILITY)), len(lengths))

    costs = [np.ones(len(lengths)), lengths, cost(parses.confidence), lists.doubts[owners] * lengths]
    label_costs = cost(functions)
    if edges := parses.edge_confidence:
        label_costs = label_costs + np.add.reduceat(
            -np.log(np.maximum(edges.labels, _LEAST_PROBABILITY)), edges.offsets[:-1]
        )
        chances = edges.labels.tolist()
        for marks, tree, (first, end) in zip(
            finished.marks, skeletons, pairwise(edges.offsets.tolist()), strict=True
        ):
            marks += node_marks(EDGE, len(tree.words), tree.brackets, enumerate(chances[first:end]))
    costs += label_costs, finished.empty_costs, finished.link_costs
    return Assessed(parses, finished, list(confidence), np.column_stack(costs))
