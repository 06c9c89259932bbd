"""Everything that turns a corpus into phrases with function tags and edges."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from hetconv.learn.network import softmax
from hetconv.parsers.constituency.encoder_spans import EncoderSpans
from hetconv.parsers.constituency.flat_labeller import FlatLabeller
from hetconv.parsers.constituency.function_tagger import FunctionTagger
from hetconv.parsers.constituency.plain_labeller import PlainLabeller
from hetconv.parsers.constituency.reranker import LIST_LENGTH, Reranker
from hetconv.parsers.constituency.span_labeller import SpanLabeller
from hetconv.parsers.core.chains import NO_PHRASE
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.decoding.constrained import constrain
from hetconv.parsers.core.decoding.decode import LABEL_BEAM, ParseLists, Parses, decode
from hetconv.parsers.core.decoding.grammar import Grammar
from hetconv.parsers.core.decoding.scored_spans import IMPOSSIBLE, ScoredSpans
from hetconv.parsers.core.phrase_nodes import Phrases
from hetconv.parsers.core.whole_trees import Skeletons
from hetconv.parsers.edges.edge_model import EdgeModel
from hetconv.trees.constraints import Constraints, Settled, category
from hetconv.trees.crossing import head_brackets
from hetconv.trees.edges import phrase_order
from hetconv.trees.phrase import Bracket, Tree

#: With dependencies to go by, the grammar seldom lifts a label from further behind into the best tree.
_BEST_TREE_BEAM = 4.5
#: The weights of the labeller's logits and of the encoder's.
_GUIDED_WEIGHTS = 0.7, 0.5
_PLAIN_WEIGHTS = 0.25, 0.8


@dataclass(frozen=True, eq=False, kw_only=True)
class PhraseModel:
    """It has one labeller: that of its method."""

    #: That of the method `guided`: it reads the source's dependencies.
    from_dependencies: SpanLabeller | None = field(default=None, metadata={"stored_as": "guided"})
    flat: FlatLabeller | None = None
    plain: PlainLabeller | None = None
    grammar: Grammar | None = None
    function_tagger: FunctionTagger | None = None
    encoder: EncoderSpans | None = field(default=None, metadata={"since": 2})
    edge_model: EdgeModel | None = field(default=None, metadata={"since": 2})
    #: The label of the node that the target puts around each tree, or None if it has none.
    wrapper: str | None
    #: Whether one phrase must cover each whole sentence.
    needs_top_phrase: bool

    def __post_init__(self) -> None:
        if [self.from_dependencies, self.flat, self.plain].count(None) != 2 or len(self.labeller.chains) < 2:
            raise ValueError("a phrase model needs exactly one labeller, which knows some phrases")
        if self.labeller.chains[NO_PHRASE] or not all(self.labeller.chains[1:]):
            raise ValueError("only the first class of a labeller may be empty")
        if self.wrapper is None and not self.needs_top_phrase:
            raise ValueError("a tree with no wrapper needs a top phrase")

    @property
    def labeller(self) -> SpanLabeller | FlatLabeller | PlainLabeller:
        labeller = self.from_dependencies or self.flat or self.plain
        assert labeller is not None
        return labeller

    def decode(
        self,
        corpus: Corpus,
        count: int = 1,
        *,
        within: tuple[Constraints, Settled] | None = None,
        reranker: Reranker | None = None,
    ) -> ParseLists:
        """Each sentence's `count` best trees. They are bare skeletons until they are `completed`.

        `within` is for a corpus of one sentence. With a `reranker`, the lists hold all that it weighed.
        """
        spans, chains = self._score(corpus, within[0].required if within else ()), self.labeller.chains
        if within:
            spans, chains = constrain(spans, chains, *within, int(corpus.starts[0]))
        beam = _BEST_TREE_BEAM if count == 1 and self.from_dependencies and not within else LABEL_BEAM
        count = max(count, LIST_LENGTH) if reranker else count
        lists = decode(corpus, spans, chains, count, self.grammar, beam)
        return reranker.rerank(lists) if reranker else lists

    def confidence(self, corpus: Corpus, tree: Tree) -> tuple[float, ...]:
        """The probability of each of `tree.brackets()`, in a corpus of one sentence."""
        spans, origin, chains = self._score(corpus), corpus.starts[0], self.labeller.chains
        places = zip(spans.starts - origin, spans.ends - origin, strict=True)
        by_span = dict(zip(places, softmax(spans.logits), strict=True))

        def probability(bracket: Bracket) -> float:
            holds = [category(bracket) in chain for chain in chains]
            return min(float(by_span[bracket[:2]][holds].sum()), 1.0) if bracket[:2] in by_span else 0.0

        if self.edge_model is None:
            return tuple(map(probability, head_brackets(tree)))
        skeletons = Skeletons(corpus, Phrases.of_trees(corpus, [tree], True))
        (brackets,), (edges,) = skeletons.phrases.brackets(corpus), skeletons.phrases.edges or ()
        complete = self.edge_model.attach(skeletons, skeletons.parents()).complete[corpus.size + 1 :].tolist()
        order = phrase_order(edges, len(corpus.rows))
        return tuple(probability(Bracket(*brackets[at])) * complete[at] for at in order)

    def with_functions(self, parses: Parses, fixed: Mapping[int, str] | None = None) -> Parses:
        """See `FunctionTagger.tag`."""
        tagger, advice = self.function_tagger, None
        if tagger is None:
            return parses
        if self.encoder and len(tagger.runs) > 1 and len(parses.confidence):
            advice = self.encoder.for_runs(parses.corpus, parses.phrases, tagger.runs)
        return tagger.tag(parses, fixed, advice)

    def with_edges(self, parses: Parses) -> Parses:
        return parses if self.edge_model is None else self.edge_model.complete(parses)

    def completed(self, parses: Parses) -> Parses:
        """With function tags and, in a scheme that has them, crossing branches and edge labels."""
        return self.with_edges(self.with_functions(parses))

    def _with_encoder(self, corpus: Corpus, spans: ScoredSpans) -> ScoredSpans:
        if self.encoder is None:
            return spans
        own, other = _PLAIN_WEIGHTS if self.plain else _GUIDED_WEIGHTS
        advice = self.encoder.for_chains(corpus, spans.starts, spans.ends, self.labeller.chains)
        adjustments = None if spans.adjustments is None else own * spans.adjustments
        return spans._replace(logits=own * spans.logits + other * advice, adjustments=adjustments)

    def _score(self, corpus: Corpus, required: Iterable[Bracket] = ()) -> ScoredSpans:
        """The likely spans, and the first sentence's `required` ones however unlikely."""
        spans, origin = self._with_encoder(corpus, self.labeller.score(corpus)), int(corpus.starts[0])
        if self.needs_top_phrase:
            spans.logits[corpus.is_sentence(spans.starts, spans.ends), NO_PHRASE] -= IMPOSSIBLE
        if missing := {(origin + start, origin + end) for start, end, _ in required}:
            missing -= set(zip(spans.starts.tolist(), spans.ends.tolist(), strict=True))
        if not missing:
            return spans
        more = self.labeller.score_spans(corpus, *np.array(sorted(missing), np.int32).T.copy())
        return spans.joined(self._with_encoder(corpus, more))
