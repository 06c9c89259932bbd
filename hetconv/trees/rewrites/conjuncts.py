"""Three or more conjuncts, which are known by their relation: "cats, dogs and mice"."""

from hetconv.trees.rewrites.draft import ROOT, Draft, Rewrite, Role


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
