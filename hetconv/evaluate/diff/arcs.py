"""The differences between two dependency trees of one sentence, grouped by their cause and named."""

import re
from collections.abc import Iterator, Sequence

from hetconv.evaluate.brackets import BracketCounts
from hetconv.evaluate.dependencies import counts_as_punctuation
from hetconv.evaluate.diff.model import Change, Difference, Kind, SentenceDiff, quote
from hetconv.evaluate.diff.phrase_errors import COORDINATION
from hetconv.trees.dependency import BLANK, DependencyTree
from hetconv.trees.word_classes import word_class

_COORDINATING = re.compile(r"(conj|cc|coord|cj|cd)\b", re.IGNORECASE)
_NOMINAL = frozenset({"NOUN", "PROPN", "PRON", "NUM"})
_FUNCTION_WORDS = frozenset({"ADP", "AUX", "SCONJ", "DET", "NUM"})
_IN_NOUN_PHRASE = _NOMINAL | {"DET", "ADJ"}


def has_relations(tree: DependencyTree) -> bool:
    return any(relation != BLANK for relation in tree.relations)


def diff_arcs(left: DependencyTree, right: DependencyTree, *, punctuation: bool = True) -> SentenceDiff:
    """Relations count only if the left tree has them."""
    labelled = has_relations(left)
    scored = [
        at
        for at in range(len(left))
        if punctuation or not counts_as_punctuation(left.words[at], left.upos[at])
    ]
    changes, shared = {}, []
    for at in scored:
        labels = (left.relations[at], right.relations[at]) if labelled else (BLANK, BLANK)
        if left.heads[at] != right.heads[at]:
            changes[at] = Change(Kind.REATTACHED, at, at + 1, (at, at), labels)
        elif labels[0] != labels[1]:
            changes[at] = Change(Kind.RELABELLED, at, at + 1, (at, at), labels)
        else:
            shared.append(labels[0])
    same_heads = len(scored) - sum(change.kind == Kind.REATTACHED for change in changes.values())
    differences = sorted(_Explainer(left, right, changes).differences(), key=_start) if changes else ()
    return SentenceDiff(
        tuple(differences),
        BracketCounts(len(shared), len(scored), len(scored)),
        BracketCounts(same_heads, len(scored), len(scored)),
        tuple(shared),
    )


def _start(difference: Difference) -> int:
    return difference.start


class _Explainer:
    """Words count from 0 here, so the root is -1."""

    def __init__(self, left: DependencyTree, right: DependencyTree, changes: dict[int, Change]) -> None:
        self._trees = left, right
        self._ours, self._theirs = ([head - 1 for head in tree.heads] for tree in self._trees)
        self._classes = list(map(word_class, left.words, left.tags, left.upos))
        self._open = dict(changes)

    def differences(self) -> Iterator[Difference]:
        # Another head for a phrase takes the phrase's own arc along, and some of its dependents.
        for word in list(self._open):
            head = self._ours[word]
            if word in self._open and head >= 0 and self._theirs[head] == word:
                yield self._close(self._name_of_swap(word, head), word, [head, *self._moved(head, word)])
        for word in list(self._open):
            if word in self._open and self._ours[word] < 0 <= self._theirs[word]:
                roots = [at for at in self._open if self._theirs[at] < 0 <= self._ours[at]][:1]
                yield self._close("Root", word, roots + [at for to in roots for at in self._moved(word, to)])
        for word in list(self._open):
            yield self._close(self._name(word), word, [])

    def _moved(self, old_head: int, new_head: int) -> list[int]:
        return [at for at in self._open if (self._ours[at], self._theirs[at]) == (old_head, new_head)]

    def _coordinates(self, word: int) -> bool:
        relations = (tree.relations[word] for tree in self._trees)
        return self._classes[word] == "CCONJ" or any(map(_COORDINATING.match, relations))

    def _name_of_swap(self, word: int, head: int) -> str:
        if self._coordinates(word):
            return COORDINATION
        classes = (self._classes[at] for at in (word, head))
        return next((f"Head swap ({name})" for name in classes if name in _FUNCTION_WORDS), "Head swap")

    def _name(self, word: int) -> str:
        own, heads = self._classes[word], (self._ours[word], self._theirs[word])
        if heads[0] == heads[1]:
            return "Label only"
        if min(heads) < 0:
            return "Root"
        if own == "PUNCT":
            return "Punctuation attachment"
        if self._coordinates(word):
            return COORDINATION
        below = {self._classes[at] for at, head in enumerate(self._ours) if head == word}
        if own in ("VERB", "AUX", "SCONJ") or below & {"AUX", "SCONJ"}:
            return "Clause attachment" if below else "Word attachment"
        # Either the adposition heads its noun, or the noun its adposition.
        if (own == "ADP" and below) or (own in _NOMINAL and "ADP" in below):
            return "PP attachment"
        stretch = self._classes[min(word, *heads) : max(word, *heads) + 1]
        if _IN_NOUN_PHRASE.issuperset(stretch):
            return "NP-internal"
        if own in _NOMINAL:
            return "NP attachment"
        if own in ("ADV", "ADJ"):
            return "Modifier attachment"
        # A tag set that tells nothing still names the error in its own terms.
        tag = self._trees[0].tags[word]
        return "Word attachment" if own or tag == BLANK else f"{tag} attachment"

    def _close(self, name: str, word: int, others: Sequence[int]) -> Difference:
        changes = tuple(self._open.pop(at) for at in dict.fromkeys((word, *others)) if at in self._open)
        left, right = (_reading(tree, word) for tree in self._trees)
        return Difference(name, word, word + 1, changes, (left, right))


def _reading(tree: DependencyTree, word: int) -> str:
    head, relation = tree.heads[word], tree.relations[word]
    if not head:
        return "is the root" if relation.lower() in (BLANK, "root") else f"is the root, as {relation}"
    governor = quote([tree.words[head - 1]])
    return f"depends on {governor}" if relation == BLANK else f"is {relation} of {governor}"
