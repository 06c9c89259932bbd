"""Where punctuation goes. A mark that heads words is left alone."""

from collections.abc import Callable
from itertools import takewhile

from hetconv.trees.rewrites.draft import ROOT, Draft, Rewrite, Role
from hetconv.trees.words import plain_spelling

_SEPARATORS = frozenset(",;:-–—，；：、") | {"--"}
_ENDS = frozenset(".?!…:;。？！")
_CLOSING = {"(": ")", "{": "}", '"': '"'}

#: Chooses a mark's head from the word that joins its two sides, and the units that close and open at it.
_Choice = Callable[[Draft, int, int | None, int | None], int]


def _is_free_mark(draft: Draft, word: int) -> bool:
    return draft.classes[word] == "PUNCT" and not draft.children[word]


def _neighbour(draft: Draft, mark: int, direction: int) -> int | None:
    places = range(mark + direction, len(draft.words) if direction > 0 else -1, direction)
    return next((word for word in places if draft.classes[word] != "PUNCT"), None)


def _move(draft: Draft, mark: int, head: int) -> None:
    is_root = ROOT in (head, draft.heads[mark]) and head != draft.heads[mark]
    draft.attach(mark, head, "punct" if is_root else None)


def _inner(name: str, description: str, choose: _Choice) -> Rewrite:
    def step(draft: Draft, mark: int) -> None:
        if draft.words[mark] not in _SEPARATORS or not _is_free_mark(draft, mark):
            return
        before, after = _neighbour(draft, mark, -1), _neighbour(draft, mark, 1)
        if before is None or after is None:
            return
        left, right = draft.path(before), draft.path(after)
        if shared := set(left) & set(right):
            closing, opening = (
                list(takewhile(lambda one: one not in shared, side)) for side in (left, right)
            )
            units = (side[-1] if side else None for side in (closing, opening))
            _move(draft, mark, choose(draft, left[len(closing)], *units))

    return Rewrite(f"comma-{name}", description, step)


def _first(*words: int | None) -> int:
    return next(word for word in words if word is not None)


def _conjunct_or_joint(draft: Draft, joint: int, _closing: int | None, opening: int | None) -> int:
    return opening if opening is not None and draft.role(opening) is Role.CONJUNCT else joint


def _dependent_unit(draft: Draft, joint: int, closing: int | None, opening: int | None) -> int:
    if opening is not None and opening > joint:
        return opening
    return _first(closing, opening, joint)


def _final(name: str, description: str, choose: Callable[[Draft, int], int]) -> Rewrite:
    def step(draft: Draft, mark: int) -> None:
        if not _is_free_mark(draft, mark) or not _ENDS.issuperset(draft.words[mark]):
            return
        before = _neighbour(draft, mark, -1)
        if before is not None and _neighbour(draft, mark, 1) is None:
            _move(draft, mark, choose(draft, before))

    return Rewrite(f"final-mark-{name}", description, step)


COMMAS = (
    _inner(
        "between",
        "A comma hangs on the word that joins its two sides.",
        lambda _draft, joint, _closing, _opening: joint,
    ),
    _inner(
        "on-conjunct",
        "A comma hangs on the conjunct that it opens, and else on the word that joins its two sides.",
        _conjunct_or_joint,
    ),
    _inner("on-dependent", "A comma hangs on the dependent unit that it sets off.", _dependent_unit),
    _inner(
        "on-next",
        "A comma hangs on the unit that follows.",
        lambda _draft, joint, _closing, opening: _first(opening, joint),
    ),
    _inner(
        "on-previous",
        "A comma hangs on the unit before.",
        lambda _draft, joint, closing, _opening: _first(closing, joint),
    ),
)
FINAL_MARKS = (
    _final("on-root", "The last mark hangs on the root word.", lambda draft, word: draft.path(word)[-1]),
    _final("on-last-word", "The last mark hangs on the last word.", lambda _draft, word: word),
    _final("as-root", "The last mark is a root of its own.", lambda _draft, _word: ROOT),
)


def _pairs(draft: Draft) -> list[tuple[int, int]]:
    """Brackets and quotation marks that enclose something within the sentence."""
    pairs = []
    awaited: list[tuple[str, int]] = []
    for word, text in enumerate(draft.words):
        if not _is_free_mark(draft, word):
            continue
        mark = plain_spelling(text)
        if awaited and awaited[-1][0] == mark:
            pairs.append((awaited.pop()[1], word))
        elif mark in _CLOSING:
            awaited.append((_CLOSING[mark], word))
    return pairs


def _on_enclosed(draft: Draft, word: int) -> None:
    # Pairs are found for the sentence as a whole, so once is enough.
    for opening, closing in _pairs(draft) if word == 0 else ():
        inside = range(opening + 1, closing)
        tops = [one for one in inside if draft.heads[one] not in inside and draft.classes[one] != "PUNCT"]
        for mark in (opening, closing) if tops else ():
            head = min(tops, key=lambda one: len(draft.path(one)))
            draft.attach(mark, head, "punct" if draft.heads[mark] == ROOT else None)


ON_ENCLOSED = Rewrite(
    "paired-marks-on-enclosed",
    "Brackets and quotation marks hang on the head of what they enclose.",
    _on_enclosed,
)
