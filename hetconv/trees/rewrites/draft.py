"""A dependency tree while it is rewritten."""

import re
from bisect import insort
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import lru_cache

from hetconv.trees.dependency import BLANK, DependencyTree

ROOT = -1


class Role(Enum):
    """What a relation's name says of a word, as far as most treebanks' names agree."""

    FUNCTION = auto()
    PART_OF_NAME = auto()
    CONJUNCT = auto()
    SUBJECT = auto()
    PREDICATE = auto()
    COMPLEMENT = auto()
    MODIFIER = auto()
    UNKNOWN = auto()


_ROLE_NAMES = {
    Role.FUNCTION: r"(case|det|aux|auxpass|cop|mark|cc|nummod|nmod:poss)\b",
    Role.PART_OF_NAME: r"fixed|flat|name|mwe|goeswith|title",
    Role.CONJUNCT: r"conj|coord",
    Role.SUBJECT: r".*(subj|sbj|expl)|sb\b",
    Role.PREDICATE: r"(comp:)?(pred|prd|pnom)",
    Role.COMPLEMENT: r".?obj|.?comp\b|pmod|poss|vc\b",
    Role.MODIFIER: r".*mod|adv|acl|rel|app|obl|udep|discourse|disloc|parataxis|voc|repa",
}


@lru_cache(maxsize=1 << 10)
def role_of(relation: str) -> Role:
    return next(
        (role for role, name in _ROLE_NAMES.items() if re.match(name, relation.lower())), Role.UNKNOWN
    )


class Draft:
    """Words count from 0, and ROOT is the head of a root."""

    def __init__(self, tree: DependencyTree) -> None:
        self.words, self.classes = tree.words, tree.upos
        self._features = tree.feats
        self.heads = [head - 1 for head in tree.heads]
        self.relations = list(tree.relations)
        # The roots come last, where ROOT finds them.
        self.children: list[list[int]] = [[] for _ in range(len(tree) + 1)]
        for word, head in enumerate(self.heads):
            self.children[head].append(word)

    def has(self, word: int, feature: str) -> bool:
        return feature in self._features[word].split("|")

    def role(self, word: int) -> Role:
        return role_of(self.relations[word])

    def dependents(self, word: int) -> list[int]:
        """In their order, without punctuation."""
        return [child for child in self.children[word] if self.classes[child] != "PUNCT"]

    def path(self, word: int) -> list[int]:
        """The word and the heads above it, lowest first."""
        found = []
        while word != ROOT:
            found.append(word)
            word = self.heads[word]
        return found

    def attach(self, word: int, head: int, relation: str | None = None) -> None:
        self.children[self.heads[word]].remove(word)
        insort(self.children[head], word)
        self.heads[word] = head
        if relation is not None:
            self.relations[word] = relation

    def swap(self, head: int, dependent: int, relation: str, moved: Iterable[int] = ()) -> None:
        """The dependent takes its head's place and relation, and the head's dependents `moved`."""
        for word in [word for word in moved if word != dependent]:
            self.attach(word, dependent)
        self.attach(dependent, self.heads[head], self.relations[head])
        self.attach(head, dependent, relation)


@dataclass(frozen=True)
class Rewrite:
    name: str
    #: What holds afterwards, as a sentence.
    description: str
    #: Changes the tree around one word, if the rewrite applies there.
    step: Callable[[Draft, int], None]

    def apply(self, tree: DependencyTree) -> DependencyTree:
        """The tree needs UPOS and FEATS. Only heads and relations change, and a second time nothing does."""
        draft = Draft(tree)
        seen: set[tuple[Sequence[int], Sequence[str]]] = set()
        # One change can make room for another. Stopping at a tree that was met before is what makes
        # every rewrite end, and idempotent, on any input.
        while (state := (tuple(draft.heads), tuple(draft.relations))) not in seen:
            seen.add(state)
            for word in reversed(range(len(tree))):
                self.step(draft, word)
        heads = tuple(head + 1 for head in draft.heads)
        relations = tree.relations if set(tree.relations) == {BLANK} else tuple(draft.relations)
        if (heads, relations) == (tree.heads, tree.relations):
            return tree
        return replace(tree, heads=heads, relations=relations)
