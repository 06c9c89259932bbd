"""Cuts a word into a stem and affixes, by ranking the ways in which the target has cut words."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from hetconv.convert.finish.word_examples import Example, Split, Word
from hetconv.learn.features import feature_keys, hash_text, make_items, split_templates
from hetconv.learn.kernels import Ints, Records
from hetconv.learn.ranker import Choices, Ranker, best_of_groups, log_probabilities, train_ranker
from hetconv.parsers.core.corpus import describe_tag
from hetconv.trees.dependency import BLANK

TEMPLATES = split_templates("""
    cut; cut form; cut tag; cut class; cut lemma; cut stem; side stem; side stem tag; side tag; side class
    cut end1; cut end2; cut end3; cut end1 tag; cut end2 class; side end2 tag; side end3
    cut start1; cut start2; cut length; side length; cut capital; cut capital class
    # How the stem differs from the lemma, which shows whether the affix belongs to the word.
    side added removed; side added removed tag; cut added; cut removed
    side added; side added tag; cut added removed
""")
_FIELDS = (
    *("cut", "side", "form", "tag", "class", "lemma", "stem", "end1", "end2", "end3", "start1", "start2"),
    *("length", "capital", "added", "removed"),
)
_PASSES = 8
_BITS = 17
_SEEN_ENOUGH = 2
_REMEMBERED = 100_000


class _Cut(NamedTuple):
    """The affixes before and after a stem, in lower case."""

    before: tuple[str, ...]
    after: tuple[str, ...]


_WHOLE = _Cut((), ())
#: How a word is split, if at all, and the probability of that.
Verdict = tuple[Split | None, float]


@dataclass(frozen=True)
class Affix:
    """What the target made of an affix beside a stem with this tag, and how often."""

    form: str
    is_prefix: bool
    stem_tag: str
    tag: str
    count: int


@dataclass(frozen=True, eq=False)
class Splitter:
    #: Written on both sides of a cut. It may be empty.
    mark: str
    #: Each way to cut: its affixes in order, with "" for the stem.
    cuts: tuple[tuple[str, ...], ...]
    affixes: tuple[Affix, ...]
    ranker: Ranker

    def __post_init__(self) -> None:
        known = {"", *(affix.form for affix in self.affixes)}
        if not all(len(cut) > 1 and cut.count("") == 1 and known.issuperset(cut) for cut in self.cuts):
            raise ValueError("a way to split words does not fit the affixes")

    @cached_property
    def _index(self) -> "_CutIndex":
        return _CutIndex(self.cuts)

    @cached_property
    def _affix_tags(self) -> dict[tuple[str, bool, str], str]:
        return {}

    def split(self, words: Sequence[tuple[str, str, str]]) -> list[Verdict | None]:
        """For each form with its tag and lemma; None if no cut fits it."""
        memory = _memory(self)
        verdicts = memory[0] = {} if len(memory[0]) > _REMEMBERED else memory[0]
        new = {word: self._index.options(word[0]) for word in set(words).difference(verdicts)}
        options = [(Word(*word), cuts) for word, cuts in new.items() if len(cuts) > 1]
        found: dict[tuple[str, str, str], Verdict | None] = dict.fromkeys(new)
        if options:
            items, offsets = _items(options)
            scores = self.ranker.scores(items, {})
            best = best_of_groups(scores, offsets)
            chances = np.exp(log_probabilities(scores, offsets)[best]).tolist()
            for (word, cuts), place, chance in zip(
                options, (best - offsets[:-1]).tolist(), chances, strict=True
            ):
                found[word] = self._apply(word, cuts[place]) if place else None, round(chance, 5)
        verdicts.update(found)
        return list(map(verdicts.__getitem__, words))

    def _apply(self, word: Word, cut: _Cut) -> Split:
        parts, start = [], 0
        for place, affix in enumerate((*cut.before, "", *cut.after)):
            end = start + (len(affix) or len(word.form) - sum(map(len, cut.before + cut.after)))
            if affix:
                parts.append(
                    Word(word.form[start:end], self._affix_tag(affix, place < len(cut.before), word.tag))
                )
            else:
                parts.append(
                    Word(word.form[start:end], word.tag, _stem_lemma(word.lemma, "".join(cut.before)))
                )
            start = end
        return Split(tuple(parts), len(cut.before), self.mark)

    def _affix_tag(self, form: str, is_prefix: bool, stem_tag: str) -> str:
        """Of the tags that the affix has had, the one that goes best with the stem's: the two may agree."""
        if (key := (form, is_prefix, stem_tag)) not in self._affix_tags:
            own, together, beside = Counter[str](), Counter[str](), Counter[str]()
            for affix in self.affixes:
                is_beside = (affix.is_prefix, affix.stem_tag) == (is_prefix, stem_tag)
                own[affix.tag] += affix.count * (affix.form == form)
                together[affix.tag] += affix.count * (affix.form == form and is_beside)
                beside[affix.tag] += affix.count * is_beside
            self._affix_tags[key] = max(
                own, key=lambda tag: (own[tag] > 0, together[tag], beside[tag], own[tag])
            )
        return self._affix_tags[key]


@lru_cache(maxsize=1)
def _memory(splitter: Splitter) -> list[dict[tuple[str, str, str], Verdict | None]]:
    """Most words recur. A full memory is replaced and not cleared, since other threads may be reading it."""
    return [{}]


def train_splitter(examples: Sequence[Example], rng: np.random.Generator) -> Splitter | None:
    """None if no way to cut recurs. It learns to work with tags and lemmas, and without either."""
    splits = [split for example in examples for split in example.splits.values()]
    counts = Counter(map(_spelling, splits))
    cuts = tuple(sorted(cut for cut, count in counts.items() if count >= _SEEN_ENOUGH))
    if not cuts:
        return None
    affixes = Counter(
        (part.form.lower(), place < split.stem, split.parts[split.stem].tag, part.tag)
        for split in splits
        for place, part in enumerate(split.parts)
        if place != split.stem
    )
    index = _CutIndex(cuts)
    cases = Counter(
        (word, _cut(_spelling(example.splits[place])) if place in example.splits else _WHOLE)
        for example in examples
        for place, word in enumerate(example.words)
    )
    groups, answers, importance = [], [], []
    for (word, cut), count in cases.items():
        if len(options := index.options(word.form)) > 1 and cut in options:
            for view in dict.fromkeys((word, word._replace(lemma=BLANK), Word(word.form))):
                groups.append((view, options))
                answers.append(options.index(cut))
                importance.append(count**0.5)
    if not groups:
        return None
    items, offsets = _items(groups)
    keys = feature_keys(TEMPLATES, items, {})
    choices = Choices(
        keys, offsets, offsets[:-1] + np.array(answers, np.int32), np.array(importance, np.float32)
    )
    return Splitter(
        Counter(split.mark for split in splits).most_common(1)[0][0],
        cuts,
        tuple(Affix(*key, count) for key, count in sorted(affixes.items())),
        train_ranker(TEMPLATES, [choices] * _PASSES, _BITS, rng),
    )


class _CutIndex:
    """Finds the cuts that fit a word by its first and last letters."""

    def __init__(self, spellings: Iterable[tuple[str, ...]]) -> None:
        self._cuts = [("".join(cut.before), "".join(cut.after), cut) for cut in map(_cut, spellings)]
        self._near: dict[tuple[str, str], list[tuple[str, str, _Cut]]] = {}

    def options(self, form: str) -> list[_Cut]:
        """To leave it whole comes first."""
        lower, found = form.lower(), [_WHOLE]
        first, last = edges = lower[:1], lower[-2:]
        if edges not in self._near:
            self._near[edges] = [
                one for one in self._cuts if first.startswith(one[0][:1]) and last.endswith(one[1][-2:])
            ]
        for before, after, cut in self._near[edges]:
            if (
                lower.endswith(after)
                and lower.startswith(before)
                and len(before + after) < len(lower) == len(form)
            ):
                found.append(cut)
        return found


def _spelling(split: Split) -> tuple[str, ...]:
    return tuple("" if place == split.stem else part.form.lower() for place, part in enumerate(split.parts))


def _cut(spelling: tuple[str, ...]) -> _Cut:
    stem = spelling.index("")
    return _Cut(spelling[:stem], spelling[stem + 1 :])


def _stem_lemma(lemma: str, prefix: str) -> str:
    return lemma[len(prefix) :] or lemma if lemma.lower().startswith(prefix) else lemma


def _items(groups: Iterable[tuple[Word, list[_Cut]]]) -> tuple[Records, Ints]:
    values: list[int] = []
    offsets = [0]
    for word, cuts in groups:
        form, (tag, word_class, _) = word.form.lower(), describe_tag(word.tag)
        for cut in cuts:
            before, after = "".join(cut.before), "".join(cut.after)
            stem, lemma = form[len(before) : len(form) - len(after)], _stem_lemma(word.lemma.lower(), before)
            shared = min(len(stem), len(lemma))
            while stem[:shared] != lemma[:shared]:
                shared -= 1
            added, removed = (BLANK, BLANK) if lemma == BLANK else (stem[shared:][-5:], lemma[shared:][-5:])
            values += (
                hash_text(f"{before} {after}"),
                bool(before) + 2 * bool(after),
                hash_text(form),
                tag,
                word_class,
            )
            values += map(hash_text, (lemma, stem, stem[-1:], stem[-2:], stem[-3:], stem[:1], stem[:2]))
            values += min(len(stem), 6), word.form[0].isupper(), hash_text(added), hash_text(removed)
        offsets.append(offsets[-1] + len(cuts))
    columns = np.array(values, np.int32).reshape(-1, len(_FIELDS)).T
    return make_items(**dict(zip(_FIELDS, columns, strict=True))), np.array(offsets, np.int32)
