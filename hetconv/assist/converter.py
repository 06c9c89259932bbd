"""The parser at an annotator's side: alternatives for one sentence, within what is already settled."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from hetconv.assist.finishing import refinished
from hetconv.convert.converter import Converter, SourceFit
from hetconv.convert.finish.marks import Mark
from hetconv.parsers.constituency.phrase_model import PhraseModel
from hetconv.parsers.constituency.reranker import Reranker
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.flat_tree import flat_trees
from hetconv.parsers.heads.dependency_style import DependencyStyle
from hetconv.trees.alignment import aligned
from hetconv.trees.constraints import Constraints, Settled, category
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.edits.carry_over import carry_over
from hetconv.trees.labels import parse_label
from hetconv.trees.phrase import Bracket, Tree, build_tree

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
) -> list[Alternative]:
    """The best trees that meet the constraints, best first. There is always at least one.

    They take their word tags, empty elements and indices from `current`. They take its function tags too,
    unless `keep_functions` is off because the source has changed; those of required phrases always stay.
    """
    sentence = (
        aligned(sentence, current) if current else converter.words.prepare([sentence], fit.tags)[0].sentence
    )
    corpus, (tags,) = converter.encode([sentence], fit, None if current is None else [current.tags()])
    model, words = converter.phrase_model, sentence.words
    found = constrained_trees(model, corpus, words, tags, current, constraints, count, style=converter.style)
    if current is None:
        return found
    return [replace(one, tree=carry_over(current, one.tree, functions=keep_functions)) for one in found]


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
) -> list[Alternative]:
    """`corpus` is one sentence as the model reads it. The trees get these `words` and `tags`.

    `current` is the tree on which the constraints were made.
    """
    settled = Settled({}, []) if current is None else constraints.settled_in(current)
    lists = model.decode(corpus, max(count, _LIST_LENGTH), within=(constraints, settled), reranker=reranker)
    probabilities, shown = lists.probabilities().tolist(), min(count, len(lists.scores))
    parses = model.with_functions(lists.parses.select(lists.top(count)))
    agreements = style.source_agreement(parses.corpus, parses.phrases).tolist() if style else [None] * shown

    required = {(*bracket[:2], category(bracket)): bracket.label for bracket in constraints.required}
    found = []
    for number, (flat, confidence) in enumerate(
        flat_trees(parses, [words] * shown, [tags] * shown, model.wrapper)
    ):
        # One category may be twice over the same words, each time with its own function tags.
        labels = {span: iter(chain) for span, chain in settled.chains.items()}
        brackets = []
        for start, end, label in flat.brackets:
            named = required.get((start, end, parse_label(label).category), label)
            brackets.append((start, end, next(labels.get((start, end), iter(())), named)))
        tree = build_tree(flat.words, flat.tags, brackets, flat.wrapper)
        found.append(Alternative(tree, probabilities[number], agreements[number], confidence))
    return found


def phrase_confidence(
    converter: Converter, sentence: DependencyTree, fit: SourceFit, tree: Tree
) -> tuple[float, ...]:
    """The parser's probability for each of `tree.brackets()`."""
    corpus, _ = converter.encode([aligned(sentence, tree)], fit, [tree.tags()])
    return converter.phrase_model.confidence(corpus, tree.brackets())


def finish_again(
    converter: Converter,
    sentence: DependencyTree,
    fit: SourceFit,
    before: Tree,
    after: Tree,
    confirmed: Collection[Mark] = (),
    earlier: DependencyTree | None = None,
) -> tuple[Tree, tuple[Mark, ...]]:
    """See `refinished`."""
    if converter.finisher is None:
        return after, ()
    corpus, _ = converter.encode([aligned(sentence, after)], fit, [after.tags()])
    old = None
    if (earlier or sentence, before.tags()) != (sentence, after.tags()) and before.words() == after.words():
        old, _ = converter.encode([aligned(earlier or sentence, before)], fit, [before.tags()])
    return refinished(converter, corpus, before, after, confirmed, old)


def warm_up(converter: Converter) -> None:
    """Load, or compile, every kernel that `alternatives` needs."""
    sentence = DependencyTree(words=("a", "b", "c"), heads=(2, 0, 2))
    fit = SourceFit(None, False)
    found = alternatives(converter, sentence, fit, constraints=Constraints((Bracket(0, 2, ""),)))
    finish_again(converter, sentence, fit, found[0].tree, found[0].tree)
