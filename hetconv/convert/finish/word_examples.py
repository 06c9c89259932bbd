"""Finds the target's own splits and joins, and undoes them: that gives the word models their examples."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

from hetconv.trees.dependency import BLANK, DependencyTree
from hetconv.trees.phrase import Tree
from hetconv.trees.retokenising import JOIN_MARKS, SPLIT_MARKS, align, letters

#: A sign is the target's mark if the source has it in its words at less than this share of the target's rate.
_SOURCE_RATE = 0.2
#: A word is a clitic if the source should have it this often, going by the target, and never has it,
#: but has it stuck to this many different words of the target.
_CLITIC_COUNT, _CLITIC_HOSTS = 10, 5


class Word(NamedTuple):
    form: str
    tag: str = BLANK
    lemma: str = BLANK


class Split(NamedTuple):
    #: Without their marks.
    parts: tuple[Word, ...]
    #: Which part is no affix.
    stem: int
    mark: str


class Example(NamedTuple):
    """A sentence in the source's kind of words, and what the target makes of them."""

    words: list[Word]
    splits: dict[int, Split]
    #: The mark after each word that is joined to the next.
    joins: dict[int, str]


def target_examples(target: Sequence[Tree], source: Sequence[DependencyTree]) -> list[Example]:
    """A glued word has the tag and lemma of its stem, and each part of a cut word has the whole's tag."""
    sentences = [words_of(tree) for tree in target]
    forms = [[word.form for word in words] for words in sentences]
    ours, theirs = (
        Counter(chain.from_iterable(forms)),
        Counter(chain.from_iterable(one.words for one in source)),
    )
    pairs = Counter(
        a[-1] for words in forms for a, b in pairwise(words) if a[-1:] == b[:1] != "" and len(a) > 1 < len(b)
    )

    def commonest(marks: str, counts: Counter[str], source_counts: Counter[str]) -> str:
        limit = _SOURCE_RATE * theirs.total() / ours.total()
        own = (mark for mark in marks if counts[mark] > 1 and source_counts[mark] <= limit * counts[mark])
        return max(own, key=counts.__getitem__, default="")

    split_mark = commonest(SPLIT_MARKS, pairs, _signs(theirs, slice(-1, None)))
    join_mark = commonest(JOIN_MARKS, _signs(ours, slice(1, -1)), _signs(theirs, slice(1, -1)))
    enclitics, proclitics = _clitics(ours, theirs)

    def is_split(first: str, second: str) -> bool:
        if split_mark and len(first) > 1 < len(second) and first[-1] == second[0] == split_mark:
            return True
        return (second in enclitics and first[-1:].isalnum()) or (
            first in proclitics and second[:1].isalnum()
        )

    groups: list[list[list[Word]]] = []
    for words in sentences:
        groups.append([[word] for word in words[:1]])
        for before, word in pairwise(words):
            if is_split(before.form, word.form):
                groups[-1][-1].append(word)
            else:
                groups[-1].append([word])
    recurring = Counter(
        letters(word.form).lower() for one in groups for group in one if len(group) > 1 for word in group
    )
    examples = []
    for sentence in groups:
        example = Example([], {}, {})
        for group in sentence:
            if len(group) > 1:
                split = example.splits[len(example.words)] = _split(group, recurring)
                example.words.append(
                    split.parts[split.stem]._replace(form="".join(one.form for one in split.parts))
                )
            elif join_mark and join_mark in group[0].form and all(pieces := group[0].form.split(join_mark)):
                first = len(example.words)
                example.joins.update(dict.fromkeys(range(first, first + len(pieces) - 1), join_mark))
                example.words.extend(Word(piece, group[0].tag) for piece in pieces)
            else:
                example.words.append(group[0])
        examples.append(example)
    return examples


def corrected_examples(
    corrections: Iterable[tuple[DependencyTree, Tree]], tags: Iterable[Sequence[str]], signs: set[str]
) -> Iterator[Example]:
    """`tags` are the source's. Changes at the `signs`, and those that split and join, are left out."""
    for (sentence, tree), its_tags in zip(corrections, tags, strict=True):
        example = Example(list(map(Word, sentence.words, its_tags, sentence.lemmas)), {}, {})
        leaves, shift = words_of(tree), 0
        for start, end, parts, _ in align(sentence, tree.words()) or ():
            is_at_sign = not signs.isdisjoint((*sentence.words[start:end], *(part.form for part in parts)))
            if end == start + 1 and len(parts) > 1 and not is_at_sign:
                split = _split(leaves[start + shift : start + shift + len(parts)], Counter())
                if "".join(part.form for part in split.parts) == sentence.words[start]:
                    example.splits[start] = split
            elif len(parts) == 1 and not is_at_sign:
                marks = (
                    mark
                    for mark in ("", *JOIN_MARKS)
                    if mark.join(sentence.words[start:end]) == parts[0].form
                )
                example.joins.update({word: mark for mark in marks for word in range(start, end - 1)})
            shift += len(parts) - (end - start)
        yield example


def words_of(tree: Tree) -> list[Word]:
    return [Word(leaf.word or "", leaf.label, leaf.attributes.lemma or BLANK) for leaf in tree.leaves()]


def _split(group: Sequence[Word], recurring: Counter[str]) -> Split:
    """Affixes recur, so the stem is the rarest part, or else the longest."""
    first, second = group[0].form, group[1].form
    mark = first[-1] if first[-1] in SPLIT_MARKS and second.startswith(first[-1]) else ""
    parts = tuple(word._replace(form=word.form.strip(mark) or word.form) for word in group)
    stem = min(parts, key=lambda part: (recurring[letters(part.form).lower()], -len(part.form)))
    return Split(parts, parts.index(stem), mark)


def _signs(vocabulary: Counter[str], where: slice) -> Counter[str]:
    """How many words of more than one character have each character there."""
    found: Counter[str] = Counter()
    for form, count in vocabulary.items():
        if len(form) > 1 and not form.isalnum():
            found.update(dict.fromkeys(form[where], count))
    return found


def _clitics(ours: Counter[str], theirs: Counter[str]) -> tuple[set[str], set[str]]:
    """Words such as n't, which the target always cuts off, without a mark, and the source never does."""
    known, whole = ({letters(form).lower() for form in side} for side in (ours, theirs))
    least = _CLITIC_COUNT * max(1.0, ours.total() / theirs.total())
    common = (form for form, count in ours.items() if count >= least and any(map(str.isalpha, form)))
    missing = {form: plain for form in common if (plain := letters(form).lower()) not in whole}
    if not missing:
        return set(), set()

    def enclitics(step: int) -> set[str]:
        """Read backwards, they are the proclitics."""
        ends = tuple(plain[::step] for plain in missing.values())

        def cuts(words: set[str]) -> Iterator[tuple[str, str]]:
            for word in (word[::step] for word in words if word[::step].endswith(ends)):
                yield from (
                    (word[: -len(end)][::step], end) for end in ends if word.endswith(end) and word != end
                )

        hosts = Counter(end for host, end in cuts(whole) if host in known)
        uncut = {end for _, end in cuts(known)}
        return {
            form
            for form, plain in missing.items()
            if hosts[plain[::step]] >= _CLITIC_HOSTS and plain[::step] not in uncut
        }

    return enclitics(1), enclitics(-1)
