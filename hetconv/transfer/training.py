"""Trains a parser on one language's treebank for use on another language."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import ceil

import numpy as np

from hetconv.errors import HetconvError
from hetconv.learn.kernels import announce_compiling
from hetconv.normalising.normalise import normalise, propose_rewrites
from hetconv.parsers.dependency.tag_layer import train_tag_layer
from hetconv.progress import SILENT, Progress
from hetconv.self_training.confidence import most_confident_first
from hetconv.self_training.phrases import usable_sentences
from hetconv.self_training.settings import SelfTraining
from hetconv.transfer.glosses import Glosses
from hetconv.transfer.learners import AnyTrees, Example, train_dependencies, train_phrases
from hetconv.transfer.parser import TransferredParser
from hetconv.transfer.reader import Reader
from hetconv.transfer.settings import TransferSettings
from hetconv.transfer.tags import SharedTags, decoded, find_tag_set, has_tags, note_unknown, tag_set_of
from hetconv.trees.any_tree import sentence_of
from hetconv.trees.dependency import DependencyTree, Sentence
from hetconv.trees.phrase import Tree

_NO_TAG_SET = "Name its tag set, or describe the tags in a table"


@dataclass(frozen=True, kw_only=True)
class TransferData:
    """The treebank, and what there is of the new language."""

    treebank: AnyTrees
    #: Recorded in the model file.
    name: str = ""
    #: A few trees in the style to aim at. No parser learns from them.
    like: Sequence[DependencyTree] = ()
    #: Tagged sentences, for a tagger. Heads are not read.
    tagged: Sequence[Sentence] = ()
    glosses: Glosses = field(default_factory=dict)
    #: Tokenised sentences to self-train on, with or without tags. Heads are not read.
    text: Sequence[Sentence] = ()


def transfer_parser(
    data: TransferData,
    settings: TransferSettings | None = None,
    *,
    jobs: int | None = None,
    progress: Progress = SILENT,
) -> TransferredParser:
    """Normalise the treebank, map its tags, train a parser, and self-train it if there is a text."""
    transfer = Transfer(data, settings or TransferSettings(), jobs, progress)
    parser = transfer.first_parser(transfer.settings.via)
    return transfer.self_trained(parser) if data.text else parser


class Transfer:
    """The steps of a transfer. What the routes share is done once."""

    def __init__(
        self, data: TransferData, settings: TransferSettings, jobs: int | None, progress: Progress
    ) -> None:
        self._data, self._jobs, self._progress = data, jobs, progress
        self.settings = checked_settings(data, settings)
        self._text = usable_sentences(data.text, SelfTraining()) if data.text else []
        self._first: dict[str, TransferredParser] = {}

        phrase_trees = [tree for tree in data.treebank if isinstance(tree, Tree) and tree.words()]
        sentences = list(map(sentence_of, phrase_trees or self._normalised()))
        if not any(map(has_tags, sentences)):
            raise HetconvError(f"{data.name or 'The treebank'} has no tags, and a transfer needs them.")
        tag_set = tag_set_of(settings.tags) or find_tag_set(sentences, None)
        if tag_set is None and (settings.new_tags or (self.settings.parser == "phrase" and not phrase_trees)):
            raise HetconvError(f"No built-in tag set fits the treebank. {_NO_TAG_SET} (--tags).")
        if tag_set is None:
            progress.warn("No built-in tag set fits the treebank, so the new language must have its tags.")
        unknown = Counter[str]()
        sentences = decoded(sentences, tag_set, unknown)
        if unknown.total() > sum(map(len, sentences)) / 2:
            raise HetconvError(f"The tag set does not know most of the treebank's tags. {_NO_TAG_SET}.")
        note_unknown(unknown, "The treebank", progress)

        self.reader = self._reader(sentences, is_mapped=tag_set is not None)
        self._examples = [
            Example(self.reader.reduced(sentence), phrase_trees[number] if phrase_trees else None)
            for number, sentence in enumerate(self.reader.completed(sentences))
        ]

    def first_parser(self, via: str) -> TransferredParser:
        """Trained on the treebank alone. `plain` and `gloss` differ only in what they are shown later."""
        settings = replace(self.settings, via=via)
        key = "delex" if via == "delex" else "plain"
        if key not in self._first:
            self._first[key] = self.trained([self._examples], [self._data.name], settings)
        return replace(self._first[key], settings=settings)

    def self_trained(self, first: TransferredParser) -> TransferredParser:
        """A parser that also learns the new language's own words, from `first`'s parses of the text."""
        jobs, progress = self._jobs, self._progress
        shared = [reading.shared for reading in self.reader.read(self._text, progress)]
        shown = list(map(first.shown, shared))
        if first.phrase:
            added = list(map(Example, shared, first.phrase.parse(shown, jobs=jobs, progress=progress)))
        else:
            assert first.dependency is not None
            parses = list(first.dependency.assess(shown, jobs=jobs, progress=progress))
            order = most_confident_first(parses, "score", 0, self.settings.seed)
            chosen = order[: ceil(len(order) * self.settings.add_percent / 100)]
            added = [Example(replace(parses[place].tree, words=shared[place].words)) for place in chosen]

        # As in the paper the reranker stays, unless it has never seen a word.
        reranker = None
        if "plain" in self._first and (lexical := self._first["plain"].phrase):
            reranker = lexical.reranker
        settings = replace(first.settings, via="plain", rerank=first.settings.rerank and reranker is None)
        parser = self.trained([self._examples, added], [self._data.name, "self-training text"], settings)
        if parser.phrase and reranker:
            parser = replace(parser, phrase=replace(parser.phrase, reranker=reranker))
        return replace(parser, settings=first.settings, self_trained_on=len(added))

    def trained(
        self, treebanks: Sequence[Sequence[Example]], names: Sequence[str], settings: TransferSettings
    ) -> TransferredParser:
        if settings.parser == "phrase":
            phrase = train_phrases(treebanks, names, settings, self._jobs, self._progress)
            return TransferredParser(settings=settings, reader=self.reader, phrase=phrase)
        dependency = train_dependencies(treebanks, names, settings, self._jobs, self._progress)
        return TransferredParser(settings=settings, reader=self.reader, dependency=dependency)

    def _normalised(self) -> list[DependencyTree]:
        trees = [tree for tree in self._data.treebank if isinstance(tree, DependencyTree)]
        like, rewrites, tag_set = self._data.like, self.settings.rewrites, tag_set_of(self.settings.tags)
        if not like and not rewrites:
            return trees
        self._progress.start("Normalising the treebank")
        if like and self.settings.new_tags:
            like = decoded(like, find_tag_set(like, tag_set_of(self.settings.new_tags)), Counter())
        rewrites = rewrites or tuple(one.name for one in propose_rewrites(trees, like, tag_set=tag_set))
        self.settings = replace(self.settings, rewrites=rewrites)
        self._progress.note(f"Rewrites: {', '.join(rewrites) or 'none is needed'}.")
        return normalise(trees, rewrites, tag_set=tag_set, like=like).trees

    def _reader(self, treebank: Sequence[Sentence], is_mapped: bool) -> Reader:
        data, settings = self._data, self.settings
        sample = [one for one in data.tagged or data.like if has_tags(one)]
        tag_set = find_tag_set(sample, tag_set_of(settings.new_tags)) if is_mapped else None
        if data.tagged and is_mapped and tag_set is None:
            raise HetconvError(f"No built-in tag set fits the tagged text. {_NO_TAG_SET} (--new-tags).")
        unknown = Counter[str]()
        sample = decoded(sample, tag_set, unknown)
        note_unknown(unknown, "The tagged text" if data.tagged else "The style sample", self._progress)
        self._progress.start("Training the tagger")
        with announce_compiling(self._progress):
            layer = train_tag_layer(
                [sample if data.tagged else treebank], np.random.default_rng(settings.seed)
            )
        return Reader(
            new_tags=settings.new_tags,
            shared_tags=SharedTags.of(treebank, sample, settings.features) if is_mapped else None,
            tag_layer=layer,
            borrows_tagger=not data.tagged,
            glosses=tuple(
                f"{word.lower()}\t{gloss}" for word, gloss in data.glosses.items() if word and gloss
            ),
        )


def checked_settings(data: TransferData, settings: TransferSettings) -> TransferSettings:
    """The settings with their kind of parser. It fails before any training if they do not suit the data."""
    if not data.treebank:
        raise HetconvError("The treebank has no trees.")
    has_phrases = isinstance(data.treebank[0], Tree)
    kind = settings.parser or ("phrase" if has_phrases else "dependency")
    if has_phrases and (kind != "phrase" or data.like or settings.rewrites):
        raise HetconvError(
            "Rewrites and dependency parsers need a dependency treebank. Make one with hetconv dependencies."
        )
    if kind == "dependency" and (settings.rerank or settings.steps):
        raise HetconvError("A reranker and a number of steps are for a phrase parser (--parser phrase).")
    if kind == "phrase" and (settings.passes or settings.add_percent != TransferSettings.add_percent):
        raise HetconvError("A number of passes and a share of the text are for a dependency parser.")
    settings.check_glosses(bool(data.glosses))
    if data.tagged and not any(map(has_tags, data.tagged)):
        raise HetconvError("The text for the new language's tagger has no tags.")
    return replace(settings, parser=kind)
