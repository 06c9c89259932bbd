"""Brackets and quotation marks that enclose something within one sentence."""

from hetconv.trees.rewrites.draft import ROOT, Draft, Rewrite
from hetconv.trees.words import plain_spelling

_CLOSING = {"(": ")", "{": "}", '"': '"'}


def _pairs(draft: Draft) -> list[tuple[int, int]]:
    pairs = []
    awaited: list[tuple[str, int]] = []
    for word, text in enumerate(draft.words):
        if draft.classes[word] != "PUNCT" or draft.children[word]:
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
