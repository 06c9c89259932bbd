"""Everything that turns a corpus into phrases with function tags."""

from collections.abc import Sequence
from dataclasses import dataclass

from hetconv.parsers.constituency.flat_labeller import FlatLabeller
from hetconv.parsers.constituency.function_tagger import FunctionTagger
from hetconv.parsers.constituency.plain_labeller import PlainLabeller
from hetconv.parsers.constituency.span_labeller import ScoredSpans, SpanLabeller
from hetconv.parsers.core.chains import NO_PHRASE, Chain
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.decoding.decode import ParseLists, Parses, best_parses, n_best_parses
from hetconv.parsers.core.decoding.grammar import NO_GRAMMAR, Grammar

#: A logit this far below another is never chosen.
IMPOSSIBLE = 1000.0


@dataclass(frozen=True, eq=False, kw_only=True)
class PhraseModel:
    """It has one labeller: that of its method."""

    guided: SpanLabeller | None = None
    flat: FlatLabeller | None = None
    plain: PlainLabeller | None = None
    grammar: Grammar | None = None
    function_tagger: FunctionTagger | None = None
    #: The label of the node that the target puts around each tree, or None if it has none.
    wrapper: str | None
    #: Whether one phrase must cover each whole sentence.
    needs_top_phrase: bool

    def __post_init__(self) -> None:
        if [self.guided, self.flat, self.plain].count(None) != 2 or len(self.labeller.chains) < 2:
            raise ValueError("a phrase model needs exactly one labeller, which knows some phrases")
        if self.labeller.chains[NO_PHRASE] or not all(self.labeller.chains[1:]):
            raise ValueError("only the first class of a labeller may be empty")
        if self.wrapper is None and not self.needs_top_phrase:
            raise ValueError("a tree with no wrapper needs a top phrase")

    @property
    def labeller(self) -> SpanLabeller | FlatLabeller | PlainLabeller:
        labeller = self.guided or self.flat or self.plain
        assert labeller is not None
        return labeller

    def score(self, corpus: Corpus) -> ScoredSpans:
        spans = self.labeller.score(corpus)
        if self.needs_top_phrase:
            spans.logits[corpus.is_sentence(spans.starts, spans.ends), NO_PHRASE] -= IMPOSSIBLE
        return spans

    def best(self, corpus: Corpus, spans: ScoredSpans) -> Parses:
        """Like all trees from here, they lack function tags until `with_functions` adds them."""
        if self.grammar is None:
            return best_parses(corpus, spans, self.labeller.chains)
        return self.n_best(corpus, spans, 1).parses

    def n_best(
        self, corpus: Corpus, spans: ScoredSpans, count: int, chains: Sequence[Chain] = ()
    ) -> ParseLists:
        """`chains` names the columns of `spans`, where those are more than the labeller's."""
        grammar = self.grammar or NO_GRAMMAR
        return n_best_parses(corpus, spans, chains or self.labeller.chains, count, IMPOSSIBLE / 2, grammar)

    def with_functions(self, parses: Parses) -> Parses:
        if self.function_tagger is None:
            return parses
        return parses._replace(phrases=self.function_tagger.tag(parses.corpus, parses.phrases))
