"""A trained phrase parser, which reads only words and tags."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence, Sized
from dataclasses import dataclass, replace
from functools import partial

from hetconv.learn.kernels import announce_compiling
from hetconv.learn.model_file import StoredModel
from hetconv.learn.parallel import map_anywhere, one_blas_thread
from hetconv.parsers.constituency import reranker
from hetconv.parsers.constituency.phrase_model import PhraseModel
from hetconv.parsers.constituency.reranker import Reranker
from hetconv.parsers.core.corpus import Corpus, in_batches
from hetconv.parsers.core.flat_tree import FoundTree, edges_of, flat_trees
from hetconv.parsers.core.limits import check_n_best
from hetconv.parsers.core.provenance import TrainingData
from hetconv.parsers.core.spans import without_dependencies
from hetconv.parsers.settings import ParserSettings
from hetconv.parsers.tagging.tag_bridge import TAGGING_NOTE, TagBridge, TagColumn, judged_blocks
from hetconv.progress import SILENT, Progress
from hetconv.trees.dependency import Sentence
from hetconv.trees.phrase import Tree

_BATCH_WORDS = 1500


@dataclass(frozen=True)
class Parse(FoundTree):
    #: The tree's share of the probability of its N-best list.
    probability: float

    def with_leaves(self, words: Sequence[str], tags: Sequence[str]) -> Parse:
        """The same phrases over as many other words."""
        return replace(self, _flat_tree=self._flat_tree._replace(words=words, tags=tags))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PhraseParser(StoredModel, kind="phrase parser"):
    """Made by `train_parser` or `PhraseParser.load`."""

    settings: ParserSettings
    trained_on: tuple[TrainingData, ...]
    tag_bridge: TagBridge
    phrase_model: PhraseModel
    reranker: Reranker | None = None

    def parse(
        self, sentences: Iterable[Sentence], *, jobs: int | None = None, progress: Progress = SILENT
    ) -> list[Tree]:
        """The best tree of each sentence. Heads, if the sentences have any, are not read."""
        return [parses[0].tree for parses in self.n_best(sentences, 1, jobs=jobs, progress=progress)]

    def n_best(
        self,
        sentences: Iterable[Sentence],
        count: int = 200,
        *,
        jobs: int | None = None,
        progress: Progress = SILENT,
    ) -> Iterator[list[Parse]]:
        """For each sentence in turn, up to `count` distinct trees, best first. The input is streamed."""
        check_n_best(count)
        progress.start("Parsing", len(sentences) if isinstance(sentences, Sized) else None)
        weighed = count if self.reranker is None else max(count, reranker.LIST_LENGTH)

        def batches() -> Iterator[tuple[list[Sentence], TagColumn]]:
            has_told = False
            for block, column in judged_blocks(iter(sentences), self.tag_bridge.tag_set.find_column):
                if column is None and not has_told:
                    has_told = True
                    progress.note(TAGGING_NOTE)
                for batch in in_batches(block, len, _BATCH_WORDS * 20 // (weighed + 19)):
                    yield batch, column

        with announce_compiling(progress), one_blas_thread():
            for lists in map_anywhere(partial(self._parse_batch, count), batches(), jobs):
                progress.advance(len(lists))
                yield from lists

    def _parse_batch(self, count: int, piece: tuple[Sequence[Sentence], TagColumn]) -> list[list[Parse]]:
        sentences, column = piece
        corpus = Corpus.of_words([sentence.words for sentence in sentences])
        tags = self.tag_bridge.tags(sentences, corpus, column)
        corpus = without_dependencies(corpus.with_tags(tags))
        model = self.phrase_model
        lists = model.decode(corpus, count, reranker=self.reranker)
        places = lists.top(count)
        owners, probabilities = lists.sentences()[places].tolist(), lists.probabilities()[places].tolist()
        parses = model.completed(lists.parses.select(places))
        words = (sentences[owner].words for owner in owners)
        trees = flat_trees(parses, words, (tags[owner] for owner in owners), model.wrapper)
        found: list[list[Parse]] = [[] for _ in sentences]
        for owner, (tree, _), probability, edges in zip(
            owners, trees, probabilities, edges_of(parses), strict=True
        ):
            found[owner].append(Parse(tree, sentences[owner].sent_id, probability, _edges=edges))
        return found
