"""A parser for the new language, with all that it needs to read that language."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence, Sized
from dataclasses import dataclass, replace
from itertools import tee

from hetconv.learn.model_file import StoredModel
from hetconv.parsers.constituency.parser import Parse, PhraseParser
from hetconv.parsers.dependency.parser import DependencyParse, DependencyParser
from hetconv.progress import SILENT, Progress
from hetconv.transfer.reader import Reader, tags_as_words
from hetconv.transfer.settings import TransferSettings
from hetconv.trees.dependency import DependencyTree, Sentence
from hetconv.trees.phrase import Tree


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TransferredParser(StoredModel, kind="transferred parser"):
    """Made by `transfer_parser` or `TransferredParser.load`.

    Its trees have the input's own words, tags, comments and columns, whatever the parser inside reads.
    """

    #: With the kind of parser, and the rewrites that were applied.
    settings: TransferSettings
    reader: Reader
    #: It has one of these two.
    dependency: DependencyParser | None = None
    phrase: PhraseParser | None = None
    #: How many sentences of the new language it learnt from. With any, it reads that language's own words.
    self_trained_on: int = 0

    def __post_init__(self) -> None:
        if (self.dependency is None) == (self.phrase is None):
            raise ValueError("a transferred parser holds exactly one parser")

    @property
    def route(self) -> str:
        """How it was made, as in "delex, reranked, self-trained"."""
        is_reranked = bool(self.phrase and self.phrase.reranker)
        return self.settings.via + ", reranked" * is_reranked + ", self-trained" * bool(self.self_trained_on)

    def parse(
        self, sentences: Iterable[Sentence], *, jobs: int | None = None, progress: Progress = SILENT
    ) -> list[Tree | DependencyTree]:
        return [parses[0].tree for parses in self.n_best(sentences, 1, jobs=jobs, progress=progress)]

    def n_best(
        self,
        sentences: Iterable[Sentence],
        count: int = 16,
        *,
        jobs: int | None = None,
        progress: Progress = SILENT,
    ) -> Iterator[list[Parse | DependencyParse]]:
        """For each sentence, up to `count` trees, best first. It streams."""
        inner = self.dependency or self.phrase
        assert inner is not None
        progress.start("Parsing", len(sentences) if isinstance(sentences, Sized) else None)
        ahead, readings = tee(self.reader.read(sentences, progress))
        shown = (self.shown(one.shared) for one in ahead)
        lists: Iterator[Sequence[Parse | DependencyParse]] = inner.n_best(shown, count, jobs=jobs)
        for parses, reading in zip(lists, readings, strict=True):
            progress.advance()
            yield [_restored(parse, reading.own) for parse in parses]

    def shown(self, shared: Sentence) -> Sentence:
        """What the parser inside reads of a sentence with the shared tags."""
        via = "plain" if self.self_trained_on else self.settings.via
        if via == "gloss":
            return self.reader.glossed(shared)
        # A delexicalised dependency parser has no feature that reads a word.
        is_hidden = via == "delex" and self.phrase and self.settings.hides_words
        return replace(shared, words=tags_as_words(shared)) if is_hidden else shared


def _restored(parse: Parse | DependencyParse, own: Sentence) -> Parse | DependencyParse:
    if isinstance(parse, Parse):
        return replace(parse.with_leaves(own.words, own.tags), sent_id=own.sent_id)
    columns = {name: getattr(own, name) for name in Sentence.__dataclass_fields__}
    return replace(parse, tree=replace(parse.tree, **columns))
