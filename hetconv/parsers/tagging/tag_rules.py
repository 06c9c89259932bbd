"""Decides tag by tag which of the source's tags are the target's, so that a few strangers spoil no others."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

from hetconv.parsers.tagging.tag_bridge import BRACKET_TAGS, TagColumn, TagSet
from hetconv.trees.dependency import BLANK, Sentence
from hetconv.trees.phrase import Tree

#: In a user's list of tags: every tag.
ALL = "all"

#: A tag is not the target's if the target should have shown it this often, or gives this many of its words...
_EVIDENCE = 10
#: ...and this share of them, other tags.
_MISFIT_SHARE = 0.3
#: Rare tags come in bursts, so the target may lack one by chance.
_RARE_SHARE = 0.002
#: A tag is only another name for one of the target's if this share of its known words can have that.
_RENAMING_SHARE = 0.85
#: With fewer words' tags left, a tagger that reads all the source's tags as hints does better.
_USABLE_SHARE = 0.6

_Sentence = TypeVar("_Sentence", bound=Sentence)


@dataclass(frozen=True)
class Replacement:
    column: str
    tag: str
    #: The target's tag, or "_" to leave each word to the tagger.
    by: str = BLANK


class TagVerdict(NamedTuple):
    column: TagColumn
    replacements: tuple[Replacement, ...] = ()

    @staticmethod
    def of(column: TagColumn, decisions: Iterable[Replacement]) -> "TagVerdict":
        return TagVerdict(column, tuple(one for one in decisions if one.by != one.tag))

    def apply(self, sentence: _Sentence) -> _Sentence:
        """A word that is left to the tagger loses its hints: the tagger knows them only with other tags."""
        if not self.replacements or self.column is None:
            return sentence
        by = {one.tag: one.by for one in self.replacements}
        tags = getattr(sentence, self.column)
        if by.keys().isdisjoint(tags):
            return sentence
        upos, xpos, feats = (
            tuple(
                by[tag] if tag in by and (name == self.column or by[tag] == BLANK) else value
                for tag, value in zip(tags, getattr(sentence, name), strict=True)
            )
            for name in ("upos", "xpos", "feats")
        )
        return replace(sentence, upos=upos, xpos=xpos, feats=feats)

    @property
    def note(self) -> str:
        """For the user, or "" if every tag stays."""
        changes = [
            f"{one.tag} is left to the tagger" if one.by == BLANK else f"{one.tag} becomes {one.by}"
            for one in self.replacements
        ]
        return f"The source's tags are kept, but {'; '.join(changes)}." if changes else ""


class _Uses(NamedTuple):
    tag_set: TagSet
    #: The tags that the target gives each word. Only for its common words has it shown them all.
    tags: dict[str, set[str]]
    common: set[str]

    @staticmethod
    def of(tag_set: TagSet, more: Iterable[tuple[str, str]] = ()) -> "_Uses":
        tags = defaultdict(set)
        for word, _, tag in (use.rpartition("\t") for use in tag_set.common_uses):
            tags[word].add(tag)
        common = set(tags)
        for word, tag in more:
            tags[word].add(tag)
        return _Uses(tag_set, dict(tags), common)

    def is_foreign(self, tag: str, words: Counter[str], total: int) -> bool:
        """`words` have this tag in a source of `total` words."""
        tag = BRACKET_TAGS.get(tag, tag)
        least = max(_EVIDENCE, _EVIDENCE * total / max(self.tag_set.word_count, 1), _RARE_SHARE * total)
        if tag not in self.tag_set.tags:
            return words.total() >= least
        misfits = sum(
            count for word, count in words.items() if word in self.common and tag not in self.tags[word]
        )
        is_many = misfits >= max(least, _MISFIT_SHARE * words.total())
        return is_many and any(tag in self.tags[word] for word in self.common)

    def other_name(self, words: Counter[str]) -> str:
        """The one tag that the target gives nearly all these words, or "_". Rare words count as well."""
        known = [word for word in words if word in self.tags]
        votes: Counter[str] = Counter()
        for word in known:
            votes.update(dict.fromkeys(sorted(self.tags[word]), words[word]))
        tag, count = votes.most_common(1)[0] if votes else (BLANK, 0)
        is_clear = count >= _RENAMING_SHARE * sum(words[word] for word in known)
        return (
            tag
            if is_clear and sum(tag in self.tags[word] for word in known) >= _RENAMING_SHARE * len(known)
            else BLANK
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class TagRules:
    #: The user's choices.
    keep: tuple[str, ...] = ()
    retag: tuple[str, ...] = ()
    #: What the whole source showed in training, which a sample may be too small for. `by` may be the tag.
    learned: tuple[Replacement, ...] = ()

    def judge(self, sample: Sequence[Sentence], tag_set: TagSet) -> TagVerdict:
        return TagVerdict.of(*self._decide(sample, _Uses.of(tag_set)))

    def trained(
        self, source: Sequence[Sentence], tag_set: TagSet, target: Sequence[Tree]
    ) -> tuple["TagRules", TagVerdict]:
        pairs = {(leaf.word or "", leaf.label) for tree in target for leaf in tree.leaves()}
        column, decisions = self._decide(source, _Uses.of(tag_set, pairs))
        return replace(self, learned=tuple(decisions)), TagVerdict.of(column, decisions)

    def _decide(self, sample: Sequence[Sentence], uses: _Uses) -> tuple[TagColumn, list[Replacement]]:
        columns: tuple[TagColumn, ...] = () if ALL in self.retag else ("xpos", "upos")
        fallback: tuple[TagColumn, list[Replacement]] = None, []
        for column in columns:
            name, words = str(column), defaultdict[str, Counter[str]](Counter)
            pairs = (pair for one in sample for pair in zip(one.words, getattr(one, name), strict=True))
            for (word, tag), count in Counter(pairs).items():
                words[tag][word] = count
            words.pop(BLANK, None)
            total = sum(one.total() for one in words.values())
            by = {one.tag: one.by for one in self.learned if one.column == name} | dict.fromkeys(
                self.retag, BLANK
            )
            for tag in words.keys() - by.keys():
                if not {tag, ALL} & set(self.keep) and uses.is_foreign(tag, words[tag], total):
                    by[tag] = uses.other_name(words[tag])
                elif words[tag].total() >= _EVIDENCE:
                    by[tag] = tag
            found = [Replacement(name, *pair) for pair in sorted(by.items())]
            lost = sum(words[tag].total() for tag in by if by[tag] != tag and tag not in self.retag)
            rest = TagVerdict.of(column, [*found, *(Replacement(name, tag) for tag in self.keep)])
            if total - lost > _USABLE_SHARE * total and uses.tag_set.fits(
                list(map(rest.apply, sample)), name
            ):
                return column, found
            # The user's wish to keep tags outweighs the evidence.
            if fallback[0] is None and (words.keys() & self.keep or (total and ALL in self.keep)):
                fallback = column, found
        return fallback
