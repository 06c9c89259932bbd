"""A tag set that keeps only what two others share, so that both languages' tags are used alike."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from hetconv.errors import HetconvError
from hetconv.normalising.tagsets.space import NEAR_VALUES, Inventory, Meaning, TagSet, nearest_class
from hetconv.trees.dependency import Sentence
from hetconv.trees.labels import UNIVERSAL_TAGS

#: A treebank uses a feature if this share of a class's words have it.
_LEAST_SHARE = 0.01


class Hybrid(TagSet):
    """Its tags spell out their meaning, as in NOUN|Definite=Def|Number=Sing."""

    def __init__(self, name: str, first: Inventory | None, second: Inventory | None) -> None:
        one, other = first or second, second or first
        if one is None or other is None:
            raise HetconvError(f"{name}: a hybrid needs at least one tag set other than upos")
        self.name = name
        self.inventory = self._shared = {upos: one[upos] & other[upos] for upos in one if upos in other}

    def decode(self, sentence: Sentence) -> list[Meaning | None]:
        parts = (tag.split("|") for tag in self.tags_of(sentence))
        return [
            Meaning(upos, frozenset(features))
            if upos in UNIVERSAL_TAGS and self._shared.get(upos, frozenset()).issuperset(features)
            else None
            for upos, *features in parts
        ]

    def encode(self, meaning: Meaning, word: str, lemma: str) -> tuple[Meaning, str | None]:
        upos = nearest_class(meaning.upos, self._shared) or "X"
        shared = self._shared.get(upos, frozenset())
        kept: list[str] = []
        for name, value in meaning.values.items():
            choices = (f"{name}={one}" for one in (value, *NEAR_VALUES.get(f"{name}={value}", ())))
            kept += [feature for feature in choices if feature in shared][:1]
        reduced = Meaning(upos, frozenset(kept))
        return reduced, f"{upos}|{reduced.feats}" if kept else upos


def used_inventory(tag_set: TagSet, sentences: Iterable[Sentence]) -> Inventory:
    """What a treebank makes use of, which may be far less than its tag set allows."""
    classes = Counter[str]()
    features: dict[str, Counter[str]] = defaultdict(Counter)
    for meaning, count in Counter(one for sentence in sentences for one in tag_set.decode(sentence)).items():
        if meaning:
            classes[meaning.upos] += count
            features[meaning.upos].update(dict.fromkeys(meaning.features, count))
    return {
        upos: frozenset(name for name, count in features[upos].items() if count >= _LEAST_SHARE * total)
        for upos, total in classes.items()
    }
