"""Gives words lemmas in the target's convention: from the target's own, from the source's, or by analogy."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from hetconv.trees.dependency import BLANK, DependencyTree
from hetconv.trees.phrase import Tree
from hetconv.trees.retokenising import SPLIT_MARKS

#: The target has lemmas if this share of its words do.
_LEMMA_SHARE = 0.5
_LONGEST_ENDING = 5


class _Tables(NamedTuple):
    #: By form in lower case and tag, and by form with "": the lemmas, commonest first.
    lemmas: dict[tuple[str, str], list[str]]
    #: By tag and ending: how many letters to cut from the form, and what to add.
    rules: dict[tuple[str, str], tuple[int, str]]
    #: The tags under which a capitalised word's lemma keeps its capital.
    capitalised: set[str]


@dataclass(frozen=True, eq=False)
class Lemmatiser:
    #: "form<tab>tag<tab>lemma" for each use in the target, commonest first.
    uses: tuple[str, ...]
    #: "form<tab>source's lemma<tab>lemma", where a person replaced the source's lemma.
    corrections: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if any(use.count("\t") != 2 for use in self.uses + self.corrections):
            raise ValueError("a lemma's entry must have three parts")

    def lemmas(self, sentence: DependencyTree, tags: Sequence[str]) -> list[str]:
        """`tags` are the target's."""
        return list(map(_remembering(self), sentence.words, tags, sentence.lemmas))

    def lemma(self, word: str, tag: str, given: str = BLANK) -> str:
        """The source's lemma, `given`, chooses among the target's, and stands in where it has none."""
        form, tables = _bare(word), self._tables
        if corrected := self._corrected.get((form.lower(), given)):
            return corrected
        known = tables.lemmas.get((form.lower(), tag), [])
        others = tables.lemmas.get((form.lower(), ""), [])
        if fitting := [lemma for lemma in (*known, *others) if lemma.lower() == given.lower()]:
            return fitting[0]
        if known or (others and given == BLANK):
            return (known or others)[0]
        if given == BLANK:
            endings = ((tag, form[-size:].lower()) for size in range(_LONGEST_ENDING, 0, -1))
            cut, added = next((tables.rules[key] for key in endings if key in tables.rules), (0, ""))
            given = form[: len(form) - cut] + added or form
        return given if tag in tables.capitalised else given.lower()

    @cached_property
    def _corrected(self) -> dict[tuple[str, str], str]:
        return {(form, given): lemma for form, given, lemma in (one.split("\t") for one in self.corrections)}

    @cached_property
    def _tables(self) -> _Tables:
        lemmas: defaultdict[tuple[str, str], list[str]] = defaultdict(list)
        rules: Counter[tuple[str, str, int, str]] = Counter()
        capitals: Counter[str] = Counter()
        for form, tag, lemma in (use.split("\t") for use in self.uses):
            lower = form.lower()
            lemmas[lower, tag].append(lemma)
            lemmas[lower, ""].append(lemma)
            if form != lower:
                capitals[tag] += 1 if lemma != lemma.lower() else -1
            shared = min(len(lower), len(lemma))
            while lower[:shared] != lemma[:shared].lower():
                shared -= 1
            cut = len(lower) - shared
            for size in range(max(cut, 1), min(len(lower), _LONGEST_ENDING) + 1):
                rules[tag, lower[-size:], cut, lemma[shared:]] += 1
        best = {(tag, ending): (cut, added) for (tag, ending, cut, added), _ in reversed(rules.most_common())}
        return _Tables(dict(lemmas), best, {tag for tag, lead in capitals.items() if lead > 0})


def train_lemmatiser(
    target: Iterable[Tree], corrections: Sequence[tuple[DependencyTree, Tree]] = ()
) -> Lemmatiser | None:
    """None if the trees have no lemmas. A correction's sentence has the words of its tree."""
    leaves = [leaf for tree in (*target, *(tree for _, tree in corrections)) for leaf in tree.leaves()]
    uses = Counter(
        (leaf.word or "", leaf.label, leaf.attributes.lemma) for leaf in leaves if leaf.attributes.lemma
    )
    if uses.total() <= _LEMMA_SHARE * len(leaves):
        return None
    entries = (_entry(_bare(form), tag, lemma) for (form, tag, lemma), _ in uses.most_common())
    lemmatiser = Lemmatiser(tuple(dict.fromkeys(entries)))
    chosen: defaultdict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    missed = set()
    for sentence, tree in corrections:
        for leaf, word, given in zip(tree.leaves(), sentence.words, sentence.lemmas, strict=True):
            if lemma := leaf.attributes.lemma:
                chosen[key := (_bare(word).lower(), given)][lemma] += 1
                missed.update([key] * (lemma != lemmatiser.lemma(word, leaf.label, given)))
    return Lemmatiser(
        lemmatiser.uses, tuple(_entry(*key, chosen[key].most_common(1)[0][0]) for key in sorted(missed))
    )


@lru_cache(maxsize=1)
def _remembering(lemmatiser: Lemmatiser) -> Callable[[str, str, str], str]:
    return lru_cache(maxsize=1 << 16)(lemmatiser.lemma)


def _entry(*parts: str) -> str:
    return "\t".join(part.replace("\t", " ") for part in parts)


def _bare(word: str) -> str:
    return word.strip(SPLIT_MARKS) or word
