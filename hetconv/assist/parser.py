"""A saved phrase parser in a converter's place: it drafts trees, redoes them around fixes, and learns."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import starmap
from typing import NamedTuple

from hetconv.assist.converter import Alternative, constrained_trees
from hetconv.assist.edges import EdgedTree, with_new_edges
from hetconv.convert.conversion import Conversion, finish
from hetconv.convert.finish.marks import Mark
from hetconv.errors import HetconvError
from hetconv.learn.kernels import announce_compiling
from hetconv.learn.parallel import map_in_threads, one_blas_thread
from hetconv.parsers.constituency.parser import PhraseParser
from hetconv.parsers.constituency.training import train_parser
from hetconv.parsers.core.corpus import Corpus, in_batches
from hetconv.parsers.core.spans import without_dependencies
from hetconv.parsers.tagging.tag_bridge import TAGGING_NOTE, judged_blocks
from hetconv.progress import SILENT, Progress
from hetconv.transfer.parser import TransferredParser
from hetconv.transfer.saved_parsers import Parser
from hetconv.trees.alignment import aligned
from hetconv.trees.any_tree import sentence_of
from hetconv.trees.constraints import Constraints
from hetconv.trees.dependency import BLANK, Sentence
from hetconv.trees.edges import over_words
from hetconv.trees.edits.carry_over import carry_over
from hetconv.trees.phrase import Bracket, Tree

#: In retraining, people's trees together count this many times as much as the parser's own...
_PEOPLES_WEIGHT = 4.0
#: ...within these bounds for one tree against one of those. A handful must not drown all else.
_LEAST_WEIGHT, _MOST_WEIGHT = 2.0, 100.0
_MAX_OWN_TREES = 3000
_BATCH_WORDS = 500
#: A sentence is read after this many others, which show what tag set it has.
_CONTEXT_SENTENCES = 30


class _Input(NamedTuple):
    #: The words and the tags that its tree shows.
    own: Sentence
    #: What the parser makes of them: `upos` has the tags that it reads.
    shared: Sentence


class ParsingAssistant:
    """`sample` has some of the text's sentences. They show what a tag means that an annotator chooses."""

    def __init__(self, parser: Parser, sample: Sequence[Sentence] = ()) -> None:
        inner = parser.phrase if isinstance(parser, TransferredParser) else parser
        if not isinstance(inner, PhraseParser):
            raise HetconvError("This is a dependency parser, and a phrase parser is needed here.")
        self.parser = parser if isinstance(parser, TransferredParser) else inner
        self._inner, self._sample = inner, sample

    def drafts(
        self, sentences: Sequence[Sentence], *, jobs: int | None = None, progress: Progress = SILENT
    ) -> Iterator[Conversion]:
        """The parser's best trees, with its doubts. They have no agreement."""
        progress.start("Parsing", len(sentences))
        batches = in_batches(self._read(sentences, progress), lambda one: len(one.own), _BATCH_WORDS)
        with announce_compiling(progress), one_blas_thread():
            for drafts in map_in_threads(self._draft, batches, jobs):
                progress.advance(len(drafts))
                yield from drafts

    def alternatives(
        self, sentence: Sentence, current: Tree, constraints: Constraints, count: int
    ) -> list[Alternative]:
        """As `assist.converter.alternatives`."""
        model, reranker = self._inner.phrase_model, self._inner.reranker
        corpus = self._encode_alone(sentence, current)
        found = constrained_trees(
            model, corpus, sentence.words, current.tags(), current, constraints, count, reranker=reranker
        )
        return [replace(one, tree=carry_over(current, one.tree)) for one in found]

    def confidence(self, sentence: Sentence, tree: Tree) -> tuple[float, ...]:
        """The probability of each of `tree.brackets()`."""
        return self._inner.phrase_model.confidence(self._encode_alone(sentence, tree), tree)

    def relabelled(
        self, sentence: Sentence, before: Tree, after: Tree, confirmed: Collection[Mark]
    ) -> tuple[Tree, tuple[Mark, ...]]:
        """The tree `after` an edit, with new edge labels around those that a person chose."""
        model = self._inner.phrase_model.edge_model
        if model is None or before.words() != after.words():
            return after, ()
        was, now = (EdgedTree.of(self._encode_alone(sentence, tree), tree) for tree in (before, after))
        return with_new_edges(model.labeller, None, was, now, confirmed)

    def warm_up(self) -> None:
        """Load, or compile, every kernel that `alternatives` needs."""
        sentence = Sentence(words=("a", "b", "c"))
        (draft,) = self.drafts([sentence], jobs=1)
        self.alternatives(sentence, draft.tree, Constraints((Bracket(0, 2, ""),)), 1)

    def retrained(
        self,
        corrections: Sequence[tuple[Sentence, Tree]],
        text: Sequence[Sentence],
        treebank: Sequence[Tree] = (),
        *,
        jobs: int | None = None,
        progress: Progress = SILENT,
    ) -> ParsingAssistant:
        """Training goes on, on the corrections and on the parser's own trees for the rest of `text`.

        Those keep what it learnt from a treebank that is no longer at hand. The reranker is dropped, as it
        knows only that treebank. A transferred parser reads the new language's words afterwards.
        A `treebank` of other sentences counts as corrections do.
        """
        if not any(tree.brackets() for _, tree in corrections):
            raise HetconvError("There are no corrections to learn from yet. Accept or edit some trees first.")
        corrected = {sentence.words for sentence, _ in corrections}
        spread = text[:: len(text) // _MAX_OWN_TREES + 1]
        others = [sentence for sentence in spread if sentence.words not in corrected]
        drafted = [one.tree for one in self.drafts(others, jobs=jobs, progress=progress)]
        inputs = self._read([*others, *starmap(aligned, corrections)], SILENT)
        trees = list(map(self._example, inputs, [*drafted, *(tree for _, tree in corrections)]))
        # Apart, since its tags may be of another set.
        treebank = [tree for tree in treebank if tree.words()]
        trees += map(self._example, self._read(map(sentence_of, treebank), SILENT), treebank)
        treebanks = [part for part in (trees[len(others) :], trees[: len(others)]) if part]
        weight = _PEOPLES_WEIGHT * len(others) / len(treebanks[0])
        weights = (min(max(weight, _LEAST_WEIGHT), _MOST_WEIGHT), 1.0)[: len(treebanks)]
        settings = replace(self._inner.settings, weights=weights, rerank=False)
        names = ("corrections", "its own parses")[: len(treebanks)]
        new = train_parser(treebanks, settings, names=names, start=self._inner, jobs=jobs, progress=progress)
        # The tagger has seen a whole treebank, and the text must go on being read as it was.
        new = replace(new, tag_bridge=self._inner.tag_bridge)
        if isinstance(self.parser, PhraseParser):
            # Function tags and edges are learnt from the first treebank alone, and that is a small one here.
            old, model = self._inner.phrase_model, new.phrase_model
            model = replace(
                model,
                function_tagger=old.function_tagger or model.function_tagger,
                edge_model=old.edge_model or model.edge_model,
            )
            return ParsingAssistant(replace(new, phrase_model=model), self._sample)
        return ParsingAssistant(replace(self.parser, phrase=new, self_trained_on=len(trees)), self._sample)

    def _read(self, sentences: Iterable[Sentence], progress: Progress) -> Iterator[_Input]:
        if isinstance(self.parser, TransferredParser):
            yield from map(_Input._make, self.parser.reader.read(sentences, progress))
            return
        has_told = False
        for block, column in judged_blocks(iter(sentences), self._inner.tag_bridge.tag_set.find_column):
            if column is None and not has_told:
                has_told = True
                progress.note(TAGGING_NOTE)
            corpus = Corpus.of_words([sentence.words for sentence in block])
            for sentence, tags in zip(block, self._inner.tag_bridge.tags(block, corpus, column), strict=True):
                tagged = Sentence(words=sentence.words, upos=tags, sent_id=sentence.sent_id)
                yield _Input(tagged, tagged)

    def _encode(self, shared: Sequence[Sentence]) -> Corpus:
        shown = list(map(self.parser.shown, shared)) if isinstance(self.parser, TransferredParser) else shared
        corpus = Corpus.of_words([sentence.words for sentence in shown])
        return without_dependencies(corpus.with_tags(self._inner.tag_bridge.tags(shown, corpus, "upos")))

    def _encode_alone(self, sentence: Sentence, tree: Tree) -> Corpus:
        *_, read = self._read([*self._sample[:_CONTEXT_SENTENCES], sentence], SILENT)
        return self._encode([self._retagged(read, tree.tags())])

    def _draft(self, inputs: list[_Input]) -> list[Conversion]:
        model, own = self._inner.phrase_model, [one.own for one in inputs]
        lists = model.decode(self._encode([one.shared for one in inputs]), reranker=self._inner.reranker)
        return finish(model, own, [sentence.tags for sentence in own], lists, lists.top(1))

    def _example(self, read: _Input, tree: Tree) -> Tree:
        shared = self._retagged(read, tree.tags())
        return over_words(tree, shared.words, shared.upos)

    def _retagged(self, read: _Input, tags: Sequence[str]) -> Sentence:
        """The shared sentence, with the tags that an annotator has changed."""
        own, shared = read
        meanings = list(zip(shared.upos, shared.feats, strict=True))
        for place, (old, new) in enumerate(zip(own.tags, tags, strict=True)):
            if old != new:
                is_read = new in self._inner.tag_bridge.tag_set.tags
                meanings[place] = (new, BLANK) if is_read else self._meanings.get(new, meanings[place])
        upos, feats = zip(*meanings, strict=True)
        return replace(shared, upos=upos, feats=feats)

    @cached_property
    def _meanings(self) -> dict[str, tuple[str, str]]:
        """The commonest class and features of each of the sample's tags."""
        uses = Counter(
            use
            for own, shared in self._read(self._sample, SILENT)
            for use in zip(own.tags, shared.upos, shared.feats, strict=True)
        )
        return {tag: (upos, feats) for (tag, upos, feats), _ in reversed(uses.most_common())}
