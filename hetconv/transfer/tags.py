"""Brings both languages' tags into one space: UPOS, and the features that the two use alike."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

from hetconv.formats.files.source import MemoryFile, Source, read_chunks, source_name
from hetconv.normalising.tagsets.hybrid import Hybrid, used_inventory
from hetconv.normalising.tagsets.mapping import TAG_SETS, load_tag_set, recognise_tag_set
from hetconv.normalising.tagsets.space import Meaning, TagSet, Universal, meaning_of
from hetconv.progress import Progress
from hetconv.trees.dependency import BLANK, Sentence
from hetconv.trees.words import plain_spelling

_S = TypeVar("_S", bound=Sentence)

#: Marks are the same in related languages, and a parser without words still needs to tell them apart.
_MARK_KINDS = {
    mark: f"PunctType={kind}"
    for kind, marks in {
        "Comm": ",،，",
        "Peri": ".?!।؟۔。",
        "Colo": ":;",
        "Quot": '"',
        "Dash": ("-", "--", "–", "—"),
        "Open": "({",
        "Close": ")}",
    }.items()
    for mark in marks
}

#: Words whose class differs among treebanks that all use UPOS, and the one class that they get here.
_DISPUTED = {("PRON", "Poss=Yes"): "DET", ("ADJ", "Poss=Yes"): "DET", ("PART", "Polarity=Neg"): "ADV"}


def read_tag_set(source: Source, *, encoding: str | None = None) -> str:
    """For TransferSettings: a built-in tag set's name as it is, or the checked text of a table's file."""
    if isinstance(source, str) and source in TAG_SETS:
        return source
    if isinstance(source, str) and source != "-":
        load_tag_set(source, encoding=encoding)  # It names the built-in tag sets if there is no such file.
    text = "".join(read_chunks(source, encoding))
    load_tag_set(MemoryFile(source_name(source), text.encode()))
    return text


def tag_set_of(setting: str) -> TagSet | None:
    if not setting:
        return None
    return load_tag_set(setting if setting in TAG_SETS else MemoryFile("the tag table", setting.encode()))


def find_tag_set(sentences: Sequence[Sentence], preferred: TagSet | None) -> TagSet | None:
    """Sentences without tags have no say. `preferred` is also the last resort."""
    tagged = [one for one in sentences if has_tags(one)]
    return recognise_tag_set(tagged, [preferred] if preferred else []) or preferred


def has_tags(sentence: Sentence) -> bool:
    return set(sentence.tags) != {BLANK}


def decoded(sentences: Iterable[_S], tag_set: TagSet | None, unknown: Counter[str]) -> list[_S]:
    """With what the tags mean as UPOS and FEATS, and no XPOS. Unknown tags are counted, and left blank.

    Without a tag set, each tag is a class of its own.
    """
    if tag_set is None:
        return [replace(one, upos=one.tags, xpos=(), feats=()) for one in sentences]
    result = []
    for sentence in sentences:
        meanings = tag_set.decode(sentence)
        pairs = zip(sentence.tags, meanings, strict=True)
        unknown.update(tag for tag, meaning in pairs if meaning is None and tag != BLANK)
        upos, feats = zip(
            *((one.upos, one.feats) if one else (BLANK, BLANK) for one in meanings), strict=True
        )
        result.append(replace(sentence, upos=upos, xpos=(), feats=feats))
    return result


def note_unknown(unknown: Counter[str], place: str, progress: Progress) -> None:
    if unknown:
        listed = ", ".join(f"{tag} ({count:,})" for tag, count in unknown.most_common())
        progress.warn(f"{place} has unknown tags, in whose place hetconv guesses: {listed}.")


@dataclass(frozen=True, eq=False)
class SharedTags:
    """A hybrid tag set in a form that a model file can hold."""

    #: Each class with the features that it keeps, as in NOUN|Definite=Def|Definite=Ind.
    classes: tuple[str, ...]

    @staticmethod
    def of(treebank: Sequence[Sentence], sample: Sequence[Sentence], features: Sequence[str]) -> "SharedTags":
        """Those of `features` that the treebank uses, and the new language's sample too if there is one."""
        ours, theirs = (used_inventory(Universal(), map(settled, one)) for one in (treebank, sample))

        def kept(upos: str) -> list[str]:
            # A small sample may lack a class that the language has.
            shared = ours[upos] & theirs.get(upos, ours[upos])
            return sorted(one for one in shared if one in features or one.partition("=")[0] in features)

        return SharedTags(tuple("|".join([upos, *kept(upos)]) for upos in sorted(ours)))

    @cached_property
    def _hybrid(self) -> Hybrid:
        inventory = {upos: frozenset(kept) for upos, *kept in (one.split("|") for one in self.classes)}
        return Hybrid("shared", inventory, inventory)

    def reduced(self, sentence: _S) -> _S:
        columns = sentence.words, settled(sentence).upos, sentence.feats
        upos, feats = zip(*map(self._reduced, *columns), strict=True)
        return replace(sentence, upos=upos, feats=feats)

    def _reduced(self, word: str, upos: str, feats: str) -> tuple[str, str]:
        meaning, _ = self._hybrid.encode(meaning_of(upos, feats), word, "")
        if upos == "PUNCT" and (kind := _MARK_KINDS.get(plain_spelling(word))):
            meaning = Meaning(meaning.upos, frozenset({kind}))
        return meaning.upos, meaning.feats


def settled(sentence: _S) -> _S:
    """A decoded sentence with the disputed words in their one class."""

    def settle(upos: str, feats: str) -> str:
        return next((_DISPUTED[upos, one] for one in feats.split("|") if (upos, one) in _DISPUTED), upos)

    return replace(sentence, upos=tuple(map(settle, sentence.upos, sentence.feats)))
