"""Goes on training a guided phrase model on a few more trees."""

from dataclasses import replace

import numpy as np

from hetconv.learn.fine_tuning import Tuning, fine_tune
from hetconv.learn.kernels import Ints, Records
from hetconv.learn.network_training import Examples
from hetconv.parsers.constituency.function_tagger import FunctionTagger, describe_phrases, function_runs
from hetconv.parsers.constituency.phrase_model import PhraseModel
from hetconv.parsers.constituency.span_labeller import SpanLabeller, likely_spans
from hetconv.parsers.core.chains import chains_by_span
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.phrase_nodes import Phrases
from hetconv.parsers.core.spans import candidate_spans, describe_spans
from hetconv.parsers.core.whole_trees import Skeletons
from hetconv.parsers.edges.edge_labels import edge_examples
from hetconv.parsers.edges.edge_model import EdgeModel
from hetconv.parsers.edges.reattachment import tuned_reattachment
from hetconv.trees.labels import parse_label

_FILTER = Tuning(passes=2, rate=0.03, dropout=0.1, damping=1.0)
_SPANS = _FUNCTIONS = Tuning(passes=4, rate=0.015, dropout=0.1, damping=0.03)
#: The filter sees one in this many of the spans that are no phrase, as in its first training.
_FILTER_SHARE = 3


def fine_tuned(model: PhraseModel, corpus: Corpus, phrases: Phrases, rng: np.random.Generator) -> PhraseModel:
    """The corpus has dependencies. Labels that are new to the model are added to it."""
    assert model.from_dependencies is not None
    tagger, edges = model.function_tagger, model.edge_model
    return replace(
        model,
        from_dependencies=_labeller(model.from_dependencies, corpus, phrases, rng),
        function_tagger=tagger and _tagger(tagger, corpus, phrases, rng),
        edge_model=edges and _edge_model(edges, Skeletons(corpus, phrases), rng),
    )


def _labeller(old: SpanLabeller, corpus: Corpus, phrases: Phrases, rng: np.random.Generator) -> SpanLabeller:
    gold = chains_by_span(phrases)
    chains = tuple(dict.fromkeys((*old.chains, *gold.values())))
    numbers = {chain: number for number, chain in enumerate(chains)}

    def classes_of(starts: Ints, ends: Ints) -> Ints:
        spans = zip(starts.tolist(), ends.tolist(), strict=True)
        return np.array([numbers[gold.get(span, ())] for span in spans], np.int32)

    def examples(spans: Records, answers: Ints) -> Examples:
        return Examples(spans, corpus.columns, answers, np.ones(len(spans), np.float32))

    starts, ends, shapes = candidate_spans(corpus)
    is_phrase = classes_of(starts, ends) > 0
    likely_shapes = old.likely_shapes | (np.bincount(shapes[is_phrase], minlength=len(old.likely_shapes)) > 1)
    kept = likely_shapes[shapes] & (is_phrase | (np.arange(len(starts)) % _FILTER_SHARE == 0))
    spans = describe_spans(corpus, starts[kept], ends[kept])
    span_filter = fine_tune(old.span_filter, examples(spans, is_phrase[kept].astype(np.int32)), _FILTER, rng)

    spans = likely_spans(likely_shapes, span_filter, corpus)
    answers = classes_of(spans["first"], spans["last"] + 1)
    classes = [number if number < len(old.chains) else None for number in range(len(chains))]
    network = fine_tune(old.network, examples(spans, answers), _SPANS, rng, classes)
    return SpanLabeller(chains, likely_shapes, span_filter, network)


def _tagger(
    old: FunctionTagger, corpus: Corpus, phrases: Phrases, rng: np.random.Generator
) -> FunctionTagger:
    labels = tuple(dict.fromkeys((*old.labels, *phrases.names)))
    runs, known = function_runs(labels), {run: at for at, run in enumerate(function_runs(old.labels))}
    answers = np.array([runs.index(parse_label(name).functions) for name in phrases.names], np.int32)
    _, items, columns = describe_phrases(corpus, phrases, old.in_context)
    examples = Examples(items, columns, answers[phrases.labels], np.ones(len(items), np.float32))
    network = fine_tune(old.network, examples, _FUNCTIONS, rng, list(map(known.get, runs)))
    return replace(old, labels=labels, network=network)


def _edge_model(old: EdgeModel, skeletons: Skeletons, rng: np.random.Generator) -> EdgeModel:
    labeller = old.labeller
    if labeller is not None:
        labels = tuple(dict.fromkeys((*labeller.labels, *skeletons.labels())))
        examples = edge_examples(skeletons, labels, np.ones(len(skeletons.corpus.starts), np.float32))
        classes = [number if number < len(labeller.labels) else None for number in range(len(labels))]
        network = fine_tune(labeller.network, examples, _FUNCTIONS, rng, classes)
        labeller = replace(labeller, labels=labels, network=network)
    return EdgeModel(old.reattachment and tuned_reattachment(old.reattachment, skeletons, rng), labeller)
