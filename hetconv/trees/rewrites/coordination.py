"""How conjuncts and their conjunction hang together."""

from collections.abc import Callable
from typing import NamedTuple

from hetconv.trees.rewrites.draft import ROOT, Draft, Rewrite, Role


# Where the conjunction of "cats and dogs" goes. Each rewrite reads all four conventions.
class _Coordination(NamedTuple):
    convention: str
    #: ROOT if the conjunction opens the sentence.
    earlier: int
    later: int


def _read(draft: Draft, word: int) -> _Coordination | None:
    if draft.classes[word] != "CCONJ":
        return None
    head = draft.heads[word]
    below = [one for one in draft.dependents(word) if draft.role(one) is not Role.PART_OF_NAME]
    if (later := _next_conjunct(draft, word, below)) is not None:
        before = [one for one in below if one < word and draft.relations[one] == draft.relations[later]]
        return (
            _Coordination("heads-all", before[0], later)
            if before
            else _Coordination("heads-next", head, later)
        )
    if head > word:
        joins = draft.role(head) in (Role.CONJUNCT, Role.UNKNOWN) and ROOT < draft.heads[head] < word
        return _Coordination("under-next", draft.heads[head], head) if joins else None
    if head != ROOT and (later := _next_conjunct(draft, word, draft.dependents(head))) is not None:
        return _Coordination("under-earlier", head, later)
    return None


def _next_conjunct(draft: Draft, conjunction: int, words: list[int]) -> int | None:
    after = [word for word in words if word > conjunction and draft.classes[word] != "CCONJ"]
    return min(
        after,
        key=lambda word: (draft.role(word) is not Role.CONJUNCT, draft.classes[word] == "ADV"),
        default=None,
    )


def _put_under_next(draft: Draft, word: int, found: _Coordination) -> None:
    earlier, later = found.earlier, found.later
    if found.convention == "heads-all":
        shared = draft.relations[later]
        relation = draft.relations[word] if draft.role(later) is Role.CONJUNCT else shared
        for child in draft.dependents(word):
            if draft.relations[child] == shared:
                draft.relations[child] = "conj"
        if draft.heads[word] != ROOT:
            draft.relations[word] = relation
        draft.swap(word, earlier, "cc", draft.children[word])
    elif found.convention == "heads-next":
        joins = ROOT < earlier < word and draft.role(word) in (Role.CONJUNCT, Role.FUNCTION, Role.UNKNOWN)
        draft.swap(word, later, "cc", draft.children[word])
        if joins:
            draft.relations[later] = "conj"
    draft.attach(word, later, "cc")


def _head_next(draft: Draft, word: int, earlier: int, later: int) -> None:
    draft.attach(word, earlier, "cc")
    draft.attach(later, word)


def _head_all(draft: Draft, word: int, first: int, later: int) -> None:
    while draft.role(first) is Role.CONJUNCT and ROOT < draft.heads[first] < first:
        if draft.classes[draft.heads[first]] == "CCONJ":
            break
        first = draft.heads[first]
    conjuncts = [first]
    for conjunct in conjuncts:
        below = draft.dependents(conjunct)
        conjuncts += [
            one for one in below if one == later or (draft.role(one) is Role.CONJUNCT and one != word)
        ]
    draft.attach(word, draft.heads[first], draft.relations[first])
    for conjunct in conjuncts:
        draft.attach(conjunct, word, "conj")


def _rewrite(
    convention: str, description: str, finish: Callable[[Draft, int, int, int], None] | None
) -> Rewrite:
    def step(draft: Draft, word: int) -> None:
        found = _read(draft, word)
        if found is None or found.convention == convention:
            return
        if finish is None:
            _put_under_next(draft, word, found)
        elif ROOT < found.earlier < word:
            _put_under_next(draft, word, found)
            finish(draft, word, found.earlier, found.later)

    return Rewrite(f"conjunction-{convention}", description, step)


UNDER_NEXT = _rewrite("under-next", "The conjunction hangs on the next conjunct.", None)
UNDER_EARLIER = _rewrite(
    "under-earlier",
    "The conjunction hangs on an earlier conjunct.",
    lambda draft, word, earlier, _later: draft.attach(word, earlier),
)
HEADS_NEXT = _rewrite(
    "heads-next", "The conjunction hangs on an earlier conjunct and heads the next.", _head_next
)
HEADS_ALL = _rewrite("heads-all", "The conjunction heads the conjuncts.", _head_all)


# Three or more conjuncts, which are known by their relation: "cats, dogs and mice".
def _is_later_conjunct(draft: Draft, word: int) -> bool:
    """Or the conjunction that leads to one."""
    head = draft.heads[word]
    if not ROOT < head < word or draft.classes[head] == "CCONJ":
        return False
    return draft.role(word) is Role.CONJUNCT or draft.classes[word] == "CCONJ"


def _fan(draft: Draft, word: int) -> None:
    while _is_later_conjunct(draft, word) and _is_later_conjunct(draft, draft.heads[word]):
        draft.attach(word, draft.heads[draft.heads[word]])


def _chain(draft: Draft, word: int) -> None:
    if _is_later_conjunct(draft, word):
        sisters = draft.children[draft.heads[word]]
        before = [
            one
            for one in sisters
            if one < word and _is_later_conjunct(draft, one) and draft.classes[one] != "CCONJ"
        ]
        if before:
            draft.attach(word, before[-1])


FAN = Rewrite("conjuncts-fan", "All conjuncts hang on the first.", _fan)
CHAIN = Rewrite("conjuncts-chain", "Each conjunct hangs on the one before.", _chain)
