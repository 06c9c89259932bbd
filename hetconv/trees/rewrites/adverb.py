"""An adverb and the adposition's phrase after it: "went out of the house"."""

from hetconv.trees.rewrites.draft import ROOT, Draft, Rewrite, Role


def _beside_adverb(draft: Draft, word: int) -> None:
    adverb = draft.heads[word]
    if not ROOT < adverb < word or draft.classes[adverb] != "ADV" or draft.role(word) is Role.CONJUNCT:
        return
    verb = draft.heads[adverb]
    if not ROOT < verb < adverb or draft.classes[verb] != "VERB":
        return
    opens = (one for one in (word, *draft.children[word]) if one <= word)
    if draft.role(word) is not Role.PART_OF_NAME and any(draft.classes[one] == "ADP" for one in opens):
        draft.attach(word, verb)


PHRASE_BESIDE_ADVERB = Rewrite(
    "phrase-beside-adverb",
    "An adposition's phrase after an adverb hangs on the verb, as the adverb does.",
    _beside_adverb,
)
