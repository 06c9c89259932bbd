"""Names of several words: "Ada King Lovelace"."""

from hetconv.trees.rewrites.draft import Draft, Rewrite, Role


def _parts(draft: Draft, word: int) -> list[int]:
    """The word, and the proper nouns under it that stand in one row with it."""
    if draft.classes[word] != "PROPN":
        return [word]
    below = {
        child
        for child in draft.children[word]
        if draft.classes[child] == "PROPN" and draft.role(child) in (Role.PART_OF_NAME, Role.UNKNOWN)
    }
    first = last = word
    while first - 1 in below and not draft.has(first - 1, "Case=Gen"):
        first -= 1
    while last + 1 in below and not draft.has(last, "Case=Gen"):
        last += 1
    return list(range(first, last + 1))


def _headed_by(end: int, description: str) -> Rewrite:
    def step(draft: Draft, word: int) -> None:
        if (head := _parts(draft, word)[end]) != word:
            draft.swap(word, head, "flat", draft.children[word])

    return Rewrite(f"name-headed-by-{'last' if end else 'first'}", description, step)


FIRST = _headed_by(0, "The first word of a name heads the others.")
LAST = _headed_by(-1, "The last word of a name heads the others.")
