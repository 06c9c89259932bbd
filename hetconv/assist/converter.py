"""The parser at an annotator's side: alternatives for one sentence, within what is already settled."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from hetconv.assist.edges import EdgedTree, Pins, with_new_edges
from hetconv.assist.finishing import refinished
from hetconv.convert.converter import Converter, SourceFit
from hetconv.convert.finish.marks import Mark
from hetconv.convert.rule_keeping import RULE_CANDIDATES
from hetconv.parsers.constituency.phrase_model import PhraseModel
from hetconv.parsers.constituency.reranker import Reranker
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.flat_tree import edges_of, flat_trees
from hetconv.parsers.edges.edge_model import EdgeModel
from hetconv.parsers.heads.dependency_style import DependencyStyle
from hetconv.trees.alignment import aligned
from hetconv.trees.constraints import Constraints, Settled, category
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.edges import has_edges, put_together
from hetconv.trees.edits.carry_over import carry_over
from hetconv.trees.labels import parse_label
from hetconv.trees.phrase import Bracket, Tree, build_tree

if TYPE_CHECKING:
    from hetconv.evaluate.rules.checking import RuleSet

#: Probabilities are shares of a list of at least this many trees, however few are shown.
_LIST_LENGTH = 50


@dataclass(frozen=True)
class Alternative:
    tree: Tree
    probability: float
    #: None if the sentence has no dependencies.
    agreement: float | None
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
    rules: RuleSet | None = None,
) -> list[Alternative]:
    """The best trees that meet the constraints, best first. There is always at least one.

    Those that break fewer of the `rules` come first.

    They take their word tags, empty elements, indices and secondary edges from `current`. They take its
    function tags and the edge labels that a person chose too, unless `keep_functions` is off because the
    source has changed; those of required phrases always stay.
    """
    sentence = (
        aligned(sentence, current) if current else converter.words.prepare([sentence], fit.tags)[0].sentence
    )
    corpus, (tags,) = converter.encode([sentence], fit, None if current is None else [current.tags()])
    model, words, wanted = converter.phrase_model, sentence.words, count
    count = max(count, RULE_CANDIDATES) if rules else count
    found = constrained_trees(
        model,
        corpus,
        words,
        tags,
        current,
        constraints,
        count,
        style=converter.style,
        keep_edges=keep_functions,
    )
    if current is not None:
        found = [replace(one, tree=carry_over(current, one.tree, functions=keep_functions)) for one in found]
    return by_rules(found, rules)[:wanted]


def by_rules(found: list[Alternative], rules: RuleSet | None) -> list[Alternative]:
    if not rules:
        return found
    gravities = rules.gravities(one.tree for one in found)
    return [found[at] for at in sorted(range(len(found)), key=gravities.__getitem__)]


def constrained_trees(
    model: PhraseModel,
    corpus: Corpus,
    words: Sequence[str],
    tags: Sequence[str],
    current: Tree | None,
    constraints: Constraints,
    count: int,
    *,
    style: DependencyStyle | None = None,
    reranker: Reranker | None = None,
    keep_edges: bool = True,
) -> list[Alternative]:
    """`corpus` is one sentence as the model reads it. The trees get these `words` and `tags`.

    `current` is the tree on which the constraints were made.
    """
    edged = None
    if current is not None and (model.edge_model or has_edges([current])):
        edged = EdgedTree.of(corpus, current)
        pins = Pins(edged, constraints)
        constraints = pins.constraints
    settled = Settled({}, []) if current is None else constraints.settled_in(current)
    lists = model.decode(corpus, max(count, _LIST_LENGTH), within=(constraints, settled), reranker=reranker)
    probabilities, shown = lists.probabilities().tolist(), min(count, len(lists.scores))
    parses = model.with_functions(lists.parses.select(lists.top(count)))
    if edged is None:
        parses = model.with_edges(parses)
    else:
        edge_model = model.edge_model or EdgeModel(None, None)
        kept = edged.persons_labels(edge_model.labeller)
        spans = {bracket[:2] for bracket in constraints.required}
        kept = {key: label for key, label in kept.items() if keep_edges or key[:2] in spans}
        parses = pins.complete(edge_model, parses, kept)
    agreements = style.source_agreement(parses.corpus, parses.phrases).tolist() if style else [None] * shown

    required = {(*bracket[:2], category(bracket)): bracket.label for bracket in constraints.required}
    found = []
    flats = flat_trees(parses, [words] * shown, [tags] * shown, model.wrapper)
    for number, ((flat, confidence), edges) in enumerate(zip(flats, edges_of(parses), strict=True)):
        # One category may be twice over the same words, each time with its own function tags.
        labels = {span: iter(chain) for span, chain in settled.chains.items()}
        brackets = []
        for start, end, label in flat.brackets:
            named = required.get((start, end, parse_label(label).category), label)
            brackets.append((start, end, next(labels.get((start, end), iter(())), named)))
        tree = build_tree(flat.words, flat.tags, brackets, flat.wrapper)
        tree = tree if edges is None else put_together(tree, edges)
        found.append(Alternative(tree, probabilities[number], agreements[number], confidence))
    if current is None or edged is None:
        return _merged(found) if model.edge_model else found
    found = _merged([one for one in found if pins.hold_in(one.tree)])
    return found or [Alternative(current, 1.0, agreements[0], model.confidence(corpus, current))]


def _merged(found: list[Alternative]) -> list[Alternative]:
    """Two skeletons may give the same tree."""
    by_tree: dict[Tree, Alternative] = {}
    for one in found:
        first = by_tree.get(one.tree)
        by_tree[one.tree] = replace(first, probability=first.probability + one.probability) if first else one
    return sorted(by_tree.values(), key=lambda one: -one.probability)


def phrase_confidence(
    converter: Converter, sentence: DependencyTree, fit: SourceFit, tree: Tree
) -> tuple[float, ...]:
    """The parser's probability for each of `tree.brackets()`."""
    corpus, _ = converter.encode([aligned(sentence, tree)], fit, [tree.tags()])
    return converter.phrase_model.confidence(corpus, tree)


def finish_again(
    converter: Converter,
    sentence: DependencyTree,
    fit: SourceFit,
    before: Tree,
    after: Tree,
    confirmed: Collection[Mark] = (),
    earlier: DependencyTree | None = None,
) -> tuple[Tree, tuple[Mark, ...]]:
    """See `refinished` and `with_new_edges`."""
    edge_model = converter.phrase_model.edge_model
    if converter.finisher is None and edge_model is None:
        return after, ()
    corpus, _ = converter.encode([aligned(sentence, after)], fit, [after.tags()])
    old = None
    if (earlier or sentence, before.tags()) != (sentence, after.tags()) and before.words() == after.words():
        old, _ = converter.encode([aligned(earlier or sentence, before)], fit, [before.tags()])
    if edge_model is None and not has_edges([before, after]):
        return refinished(converter, corpus, before, after, confirmed, old)
    if before.words() != after.words():
        return after, ()
    was, now = EdgedTree.of(old or corpus, before), EdgedTree.of(corpus, after)
    skeleton, marks = refinished(converter, corpus, was.skeleton, now.skeleton, confirmed, old)
    now = EdgedTree(corpus, skeleton, now.edges)
    labeller = edge_model.labeller if edge_model else None
    tree, more = with_new_edges(labeller, converter.finisher, was, now, confirmed)
    return tree, (*marks, *more)


def warm_up(converter: Converter) -> None:
    """Load, or compile, every kernel that `alternatives` needs."""
    sentence = DependencyTree(words=("a", "b", "c"), heads=(2, 0, 2))
    fit = SourceFit(None, False)
    found = alternatives(converter, sentence, fit, constraints=Constraints((Bracket(0, 2, ""),)))
    finish_again(converter, sentence, fit, found[0].tree, found[0].tree)
