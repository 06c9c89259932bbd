"""Shows sentences of the new language to a parser in the treebank's terms."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeVar

from hetconv.normalising.tagsets.space import TagSet
from hetconv.parsers.dependency.tag_layer import TagLayer
from hetconv.parsers.tagging.tag_bridge import judged_blocks
from hetconv.progress import Progress
from hetconv.transfer.glosses import glossed
from hetconv.transfer.tags import SharedTags, decoded, find_tag_set, has_tags, note_unknown, tag_set_of
from hetconv.trees.dependency import BLANK, Sentence

_S = TypeVar("_S", bound=Sentence)

BORROWED_TAGGER_NOTE = (
    "The input lacks tags that this model can read, and the model has no tagger of the new language. "
    "It uses the treebank's, which costs much accuracy: give tagged input, or transfer with tagged text."
)
_TAGGING_NOTE = "The input lacks tags that this model can read, so hetconv tags the words itself."


class Reading(NamedTuple):
    #: The sentence as it was given, with the tagger's tags where it had none.
    own: Sentence
    #: Its words with the shared tags.
    shared: Sentence


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Reader:
    #: As in TransferSettings.
    new_tags: str
    #: None if no tag set fits the treebank. Both languages must then have the same tags.
    shared_tags: SharedTags | None
    tag_layer: TagLayer
    #: Whether the tagger learnt from the treebank, for want of tagged text. It then reads glosses.
    borrows_tagger: bool
    #: Each as word<tab>gloss.
    glosses: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not all(all(one.partition("\t")) for one in self.glosses):
            raise ValueError("a gloss lacks a word")

    @cached_property
    def _glosses(self) -> dict[str, str]:
        return dict(one.split("\t", 1) for one in self.glosses)

    def glossed(self, sentence: _S) -> _S:
        return replace(sentence, words=glossed(sentence.words, self._glosses))

    def reduced(self, sentence: _S) -> _S:
        """A decoded sentence with only the shared tags."""
        return self.shared_tags.reduced(sentence) if self.shared_tags else sentence

    def read(self, sentences: Iterable[Sentence], progress: Progress) -> Iterator[Reading]:
        """It streams. Heads are not read."""
        unknown, preferred, has_told = Counter[str](), tag_set_of(self.new_tags), False
        for block, tag_set in judged_blocks(iter(sentences), lambda some: find_tag_set(some, preferred)):
            known = self._decoded(block, tag_set, unknown)
            if not has_told and not all(map(has_tags, known)):
                has_told = True
                if self.borrows_tagger:
                    progress.warn(BORROWED_TAGGER_NOTE)
                else:
                    progress.note(_TAGGING_NOTE)
            has_feats = any(set(one.feats) != {BLANK} for one in known)
            completed = self.completed(known, guess_feats=not has_feats, gloss=self.borrows_tagger)
            for own, tagged in zip(block, completed, strict=True):
                yield Reading(self._filled(own, tagged), self.reduced(tagged))
        note_unknown(unknown, "The input", progress)

    def completed(
        self, sentences: Sequence[_S], *, guess_feats: bool = False, gloss: bool = False
    ) -> list[_S]:
        """Decoded sentences, with the tagger's guesses for the words that have no class."""
        shown = list(map(self.glossed, sentences)) if gloss else sentences
        completed = []
        for one, bundles in zip(
            sentences, self.tag_layer.bundles(shown, (True, True, not guess_feats)), strict=True
        ):
            upos, _, guessed = zip(*(bundle.split("\t") for bundle in bundles), strict=True)
            feats = tuple(
                guess if own == BLANK else own for own, guess in zip(one.feats, guessed, strict=True)
            )
            completed.append(replace(one, upos=upos, feats=feats))
        return completed

    def _decoded(
        self, block: Sequence[Sentence], tag_set: TagSet | None, unknown: Counter[str]
    ) -> list[Sentence]:
        if self.shared_tags and tag_set:
            return decoded(block, tag_set, unknown)
        classes = {*self.tag_layer.upos, BLANK}
        unknown.update(tag for one in block for tag in one.tags if tag not in classes)
        return [
            Sentence(words=one.words, upos=tuple(tag if tag in classes else BLANK for tag in one.tags))
            for one in block
        ]

    def _filled(self, own: Sentence, tagged: Sentence) -> Sentence:
        if BLANK not in own.tags:
            return own

        def column(given: Sequence[str], guessed: Sequence[str]) -> tuple[str, ...]:
            cells = zip(own.tags, given, guessed, strict=True)
            return tuple(guess if tag == cell == BLANK else cell for tag, cell, guess in cells)

        if self.shared_tags is None:
            return replace(own, xpos=column(own.xpos, tagged.upos))
        return replace(own, upos=column(own.upos, tagged.upos), feats=column(own.feats, tagged.feats))


def tags_as_words(sentence: Sentence) -> tuple[str, ...]:
    """The leaves of a delexicalised phrase tree."""
    pairs = zip(sentence.upos, sentence.feats, strict=True)
    return tuple(upos if feats == BLANK else f"{upos}|{feats}" for upos, feats in pairs)
