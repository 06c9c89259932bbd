"""Sentences with several roots, most of which are phrases that were left unattached."""

from hetconv.trees.rewrites.draft import ROOT, Draft, Rewrite

_HOSTS = frozenset({"VERB", "AUX", "NOUN", "ADJ"})


def _subtree(draft: Draft, word: int) -> list[int]:
    words = [word]
    for one in words:
        words += draft.children[one]
    return words


def _join(draft: Draft, word: int) -> None:
    if draft.heads[word] != ROOT or len(draft.children[ROOT]) == 1:
        return
    subtrees = {root: _subtree(draft, root) for root in draft.children[ROOT]}

    def weight(root: int) -> tuple[bool, bool, int]:
        is_clause = draft.classes[root] in ("VERB", "AUX", "CCONJ") and len(subtrees[root]) > 1
        return draft.classes[root] != "PUNCT", is_clause, len(subtrees[root])

    main = max(subtrees, key=weight)
    for root, words in subtrees.items():
        if root == main:
            continue
        if draft.classes[root] == "PUNCT":
            draft.attach(root, main, "punct")
            continue
        # A phrase most often belongs to the nearest word before it that can take one.
        above = draft.path(min(words) - 1)
        is_clause = draft.has(root, "VerbForm=Fin")
        hosts = [] if is_clause or root in above else [one for one in above if draft.classes[one] in _HOSTS]
        draft.attach(root, hosts[0] if hosts else main, "parataxis" if is_clause else "dep")


SINGLE_ROOT = Rewrite("single-root", "A sentence has one root.", _join)
