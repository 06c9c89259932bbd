"""Danish Parole, also as CoNLL 2006 spells it: two letters as the tag, and named features beside it."""

from dataclasses import replace
from functools import lru_cache

from hetconv.normalising.tagsets.driver import Driver
from hetconv.normalising.tagsets.space import Meaning
from hetconv.trees.dependency import BLANK, Sentence

#: What each place after a tag's first two letters holds. Danish has no use for those marked =.
_PLACES = {
    "N": "gender number case = = def",
    "A": "degree gender number case = def transcat",
    "V": "mood tense = number gender definiteness transcat voice case",
    "P": "person gender number case possessor reflexive register",
    "R": "degree",
    "U": "=",
    "I": "=",
}
#: Every other value is its own first letter.
_LETTERS = {
    "indic": "D",
    "infin": "F",
    "imper": "M",
    "present": "R",
    "past": "A",
    "adverb": "R",
    "adverbial": "R",
}
#: CoNLL 2006 has no lemmas, and the table knows auxiliaries and articles by theirs.
_FORMS = {
    "være": "er var været",
    "have": "har havde haft",
    "blive": "bliver blev blevet",
    "kunne": "kan kunnet",
    "skulle": "skal skullet",
    "ville": "vil villet",
    "måtte": "må måttet",
    "burde": "bør",
    "turde": "tør",
    "den": "det de",
    "en": "et",
    "al": "alt alle",
    "anden": "andet andre",
}
_LEMMAS = {form: lemma for lemma, forms in _FORMS.items() for form in forms.split()}


class Parole(Driver):
    def decode(self, sentence: Sentence) -> list[Meaning | None]:
        tags = tuple(map(_in_full, sentence.tags, sentence.feats))
        if tags != sentence.tags and set(sentence.lemmas) == {BLANK}:
            sentence = replace(
                sentence, lemmas=tuple(_LEMMAS.get(word.lower(), word) for word in sentence.words)
            )
        return super().decode(replace(sentence, xpos=tags))


@lru_cache(maxsize=1 << 10)
def _in_full(tag: str, feats: str) -> str:
    if len(tag) > 2 or tag[:1] not in _PLACES or tag.endswith("="):
        return tag
    values = {name: value for name, _, value in (feature.partition("=") for feature in feats.split("|"))}
    for place in _PLACES[tag[0]].split():
        letters = sorted(
            _LETTERS.get(value, value[:1].upper()) for value in values.get(place, "-").split("/")
        )
        # An open value lists its letters, in the order of Parole's own tables.
        listed = "".join(letters).replace("PS", "SP").replace("NY", "YN")
        tag += "=" if place == "=" else listed if len(letters) == 1 else f"[{listed}]"
    return tag
