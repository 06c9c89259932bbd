"""Gives the source the target's kind of words, before it is converted. The letters never change."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, chain, pairwise
from typing import NamedTuple

import numpy as np

from hetconv.convert.finish.hyphens import Hyphen, find_hyphens
from hetconv.convert.finish.joins import Joiner, train_joiner
from hetconv.convert.finish.marks import SURE
from hetconv.convert.finish.splits import Splitter, Verdict, train_splitter
from hetconv.convert.finish.word_examples import Split, corrected_examples, target_examples
from hetconv.parsers.tagging.tag_bridge import TagColumn
from hetconv.progress import SILENT, Progress
from hetconv.trees.conllu import MultiwordToken, multiword_tokens
from hetconv.trees.dependency import BLANK, DependencyTree
from hetconv.trees.phrase import Tree
from hetconv.trees.retokenising import Change, Part, letters, retokenise

#: With fewer splits, or fewer joins, a model would guess.
MIN_EXAMPLES = 5


class Retokenised(NamedTuple):
    #: Without `raw` if it has changed.
    sentence: DependencyTree
    changes: list[Change]
    #: That every decision is right.
    probability: float
    #: The source's words whose split, or whose join to the next, is in doubt, each with its probability.
    doubts: Sequence[tuple[int, float]] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Retokeniser:
    splitter: Splitter | None = None
    joiner: Joiner | None = None
    hyphens: tuple[Hyphen, ...] = ()
    #: Whether the target writes most of the source's multiword tokens as one word...
    joins_tokens: bool = False
    #: ...and, in lower case, those that it does not.
    split_tokens: tuple[str, ...] = ()

    def retokenise(self, sentences: Sequence[DependencyTree], column: TagColumn) -> list[Retokenised]:
        """`column` holds the target's tags, and gets those of the new words."""
        tags, bounds = _tags(sentences, column), [0, *accumulate(map(len, sentences))]
        verdicts: list[Verdict | None] = []
        if self.splitter:
            columns = [one.words for one in sentences], tags, [one.lemmas for one in sentences]
            forms, all_tags, lemmas = map(chain.from_iterable, columns)
            verdicts = self.splitter.split(list(zip(forms, all_tags, lemmas, strict=True)))
        chances = (
            self.joiner.chances(sentences, column and tags)
            if self.joiner
            else np.zeros(bounds[-1], np.float32)
        )
        is_joined = (chances > 0.5).tolist()
        chances = np.maximum(chances, 1 - chances)
        certainties = np.multiply.reduceat(chances, bounds[:-1]).tolist()
        found = []
        for sentence, (first, end), probability in zip(sentences, pairwise(bounds), certainties, strict=True):
            gaps = enumerate(chances[first:end].tolist() if probability < SURE else ())
            doubts = [gap for gap in gaps if gap[1] < SURE]
            tokens = multiword_tokens(sentence)
            changes = self._token_changes(sentence, tokens)
            settled = {word for token in tokens for word in range(token.first - 1, token.last)}
            for hyphen in self.hyphens:
                for change in hyphen.changes(sentence):
                    if settled.isdisjoint(words := range(change.start, change.end)):
                        changes.append(change)
                        settled.update(words)
                        probability *= hyphen.probability
            if self.joiner:
                changes += _joins(sentence, is_joined[first:end], settled, self.joiner.mark)
                settled.update(word for change in changes for word in range(change.start, change.end))
            for at, verdict in enumerate(verdicts[first:end]):
                if verdict and at not in settled:
                    probability *= verdict[1]
                    if verdict[1] < SURE:
                        doubts.append((at, verdict[1]))
                    if verdict[0]:
                        changes.append(_as_change(at, verdict[0], column))
            changes.sort()
            found.append(
                Retokenised(retokenise(sentence, changes, extras=False), changes, probability, doubts)
            )
        return found

    def _token_changes(self, sentence: DependencyTree, tokens: Sequence[MultiwordToken]) -> list[Change]:
        """A multiword token becomes one word, or else its words get the target's marks."""
        changes: list[Change] = []
        mark = self.splitter.mark if self.splitter else ""
        for first, last, form, *_ in tokens:
            forms = sentence.words[first - 1 : last]
            if changes and changes[-1].end >= first:
                continue
            if self.joins_tokens and form.lower() not in self.split_tokens:
                changes.append(Change(first - 1, last, (Part(form),)))
            elif mark and "".join(forms) == form:
                changes += (
                    Change(at, at + 1, (Part(one),)) for at, one in enumerate(_marked(forms, mark), first - 1)
                )
        return changes


def train_retokeniser(
    source: Sequence[DependencyTree],
    target: Sequence[Tree],
    column: TagColumn,
    rng: np.random.Generator,
    corrections: Sequence[tuple[DependencyTree, Tree]] = (),
    progress: Progress = SILENT,
) -> Retokeniser | None:
    """None if the target and the corrections have the source's kind of words."""
    examples = target_examples(target, source)
    trees = [*target, *(tree for _, tree in corrections)]
    hyphens = tuple(find_hyphens([one.words for one in source], [tree.words() for tree in trees]))
    tags = _tags([sentence for sentence, _ in corrections], column)
    examples += corrected_examples(corrections, tags, {hyphen.sign for hyphen in hyphens})
    splits, joins = sum(len(one.splits) for one in examples), sum(len(one.joins) for one in examples)
    splitter = train_splitter(examples, rng) if splits >= MIN_EXAMPLES else None
    joiner = None
    if joins >= MIN_EXAMPLES:
        joiner = train_joiner(examples, source, _tags(source, column), rng)
    for verb, count, model in (("split", splits, splitter), ("join", joins, joiner)):
        if count and model is None:
            progress.note(
                f"There are too few examples of how to {verb} words ({count}), so hetconv will {verb} none."
            )
    joins_tokens, split_tokens = _token_habits(source, trees)
    if not (splitter or joiner or hyphens or joins_tokens):
        return None
    return Retokeniser(
        splitter=splitter,
        joiner=joiner,
        hyphens=hyphens,
        joins_tokens=joins_tokens,
        split_tokens=split_tokens,
    )


def _token_habits(source: Sequence[DependencyTree], target: Sequence[Tree]) -> tuple[bool, tuple[str, ...]]:
    """Each token of the source votes, so that "its" for "it's" does not speak for them all."""
    tokens = Counter(
        (token.form.lower(), tuple(letters(word).lower() for word in one.words[token.first - 1 : token.last]))
        for one in source
        for token in multiword_tokens(one)
    )
    lengths = {1, *(len(words) for _, words in tokens)}
    sentences = (tuple(letters(word).lower() for word in tree.words()) for tree in (target if tokens else ()))
    seen = Counter(
        words[at : at + size]
        for words in sentences
        for size in lengths
        for at in range(len(words) - size + 1)
    )
    leads = {(form, words): seen[(letters(form),)] - seen[words] for form, words in tokens}
    whole, apart = (sum(tokens[token] for token in tokens if sign * leads[token] > 0) for sign in (1, -1))
    if whole < max(MIN_EXAMPLES, apart):
        return False, ()
    return True, tuple(sorted({form for (form, _), lead in leads.items() if lead < 0}))


def _tags(sentences: Sequence[DependencyTree], column: TagColumn) -> list[tuple[str, ...]]:
    return [getattr(one, column) if column else (BLANK,) * len(one) for one in sentences]


def _joins(sentence: DependencyTree, is_joined: list[bool], settled: set[int], mark: str) -> list[Change]:
    changes, start = [], 0
    for at, goes_on in enumerate(is_joined if any(is_joined) else ()):
        if not goes_on or at in settled or at + 1 in settled:
            if start < at:
                lemmas = sentence.lemmas[start : at + 1]
                part = Part(
                    mark.join(sentence.words[start : at + 1]), BLANK if BLANK in lemmas else mark.join(lemmas)
                )
                changes.append(Change(start, at + 1, (part,)))
            start = at + 1
    return changes


def _marked(forms: Sequence[str], mark: str) -> list[str]:
    return [mark * (at > 0) + form + mark * (at < len(forms) - 1) for at, form in enumerate(forms)]


def _as_change(at: int, split: Split, column: TagColumn) -> Change:
    forms = _marked([part.form for part in split.parts], split.mark)
    parts = (
        Part(form, part.lemma, part.tag * (column == "upos"), part.tag * (column == "xpos"))
        for form, part in zip(forms, split.parts, strict=True)
    )
    return Change(at, at + 1, tuple(parts), split.stem)
