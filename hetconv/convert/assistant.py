"""The parser at an annotator's side: alternatives for one sentence, within what is already settled."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from hetconv.convert.constrained import constrain
from hetconv.convert.converter import Converter, SourceFit
from hetconv.convert.selection import list_probabilities
from hetconv.learn.network import softmax
from hetconv.parsers.corpus import Corpus
from hetconv.parsers.flat_tree import flat_trees
from hetconv.parsers.span_labeller import ScoredSpans
from hetconv.trees.carry_over import carry_over
from hetconv.trees.constraints import Constraints, category
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Bracket, Tree, build_tree

#: Probabilities are shares of a list of at least this many trees, however few are shown.
_LIST_LENGTH = 50


@dataclass(frozen=True)
class Alternative:
    tree: Tree
    probability: float
    agreement: float
    #: The probability of each of `tree.brackets()`. That of a required phrase is 1.
    confidence: tuple[float, ...]


def alternatives(
    converter: Converter,
    sentence: DependencyTree,
    fit: SourceFit,
    *,
    current: Tree | None = None,
    constraints: Constraints = Constraints(),  # noqa: B008 (immutable)
    count: int = 10,
    keep_functions: bool = True,
) -> list[Alternative]:
    """The best trees that meet the constraints, best first. There is always at least one.

    They take their word tags, empty elements and indices from `current`. They take its function tags too,
    unless `keep_functions` is off because the source has changed; those of required phrases always stay.
    """
    model = converter.phrase_model
    corpus, (tags,) = converter.encode([sentence], fit, None if current is None else [current.tags()])
    spans = _score(converter, corpus, constraints.required)
    spans, chains = constrain(spans, model.labeller.chains, constraints, int(corpus.starts[0]))
    parses, offsets, scores = model.n_best(corpus, spans, max(count, _LIST_LENGTH), chains)
    probabilities = list_probabilities(scores, offsets).tolist()
    shown = min(count, len(scores))
    parses = model.with_functions(parses.select(np.arange(shown, dtype=np.int32)))
    agreements = converter.style.agreement(parses.corpus, parses.phrases).tolist()

    settled = {(*bracket[:2], category(bracket)): bracket.label for bracket in constraints.required}
    found = []
    for number, (flat, confidence) in enumerate(
        flat_trees(parses, [sentence.words] * shown, [tags] * shown, model.wrapper)
    ):
        brackets = [
            (start, end, settled.get((start, end, category(Bracket(start, end, label))), label))
            for start, end, label in flat.brackets
        ]
        tree = build_tree(flat.words, flat.tags, brackets, flat.wrapper)
        if current is not None:
            tree = carry_over(current, tree, functions=keep_functions)
        found.append(Alternative(tree, probabilities[number], agreements[number], confidence))
    return found


def phrase_confidence(
    converter: Converter, sentence: DependencyTree, fit: SourceFit, tree: Tree
) -> tuple[float, ...]:
    """The parser's probability for each of `tree.brackets()`."""
    corpus, _ = converter.encode([sentence], fit, [tree.tags()])
    spans, origin = converter.phrase_model.score(corpus), corpus.starts[0]
    by_span = dict(
        zip(zip(spans.starts - origin, spans.ends - origin, strict=True), softmax(spans.logits), strict=True)
    )
    chains = converter.phrase_model.labeller.chains

    def probability(bracket: Bracket) -> float:
        holds = [category(bracket) in chain for chain in chains]
        return min(float(by_span[bracket[:2]][holds].sum()), 1.0) if bracket[:2] in by_span else 0.0

    return tuple(map(probability, tree.brackets()))


def warm_up(converter: Converter) -> None:
    """Load, or compile, every kernel that `alternatives` needs."""
    sentence = DependencyTree(words=("a", "b", "c"), heads=(2, 0, 2))
    alternatives(converter, sentence, SourceFit(None, False), constraints=Constraints((Bracket(0, 2, ""),)))


def _score(converter: Converter, corpus: Corpus, required: Iterable[Bracket]) -> ScoredSpans:
    """The sentence's likely spans, and the required ones however unlikely."""
    model = converter.phrase_model
    spans = model.score(corpus)
    origin = int(corpus.starts[0])
    missing = {(origin + start, origin + end) for start, end, _ in required}
    missing -= set(zip(spans.starts.tolist(), spans.ends.tolist(), strict=True))
    if not missing:
        return spans
    extra = model.labeller.score_spans(corpus, *np.array(sorted(missing), np.int32).T.copy())
    return spans.joined(extra)
