"""An even sample of the sentences that large versions have in common, to compare at once."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from hetconv.evaluate.alignment import letters
from hetconv.evaluate.diff.matching import Treebank
from hetconv.evaluate.styles.treebank import sampled_places
from hetconv.workspace.runs.version_sets import SourceTrees, VersionSet

#: Versions with no more of the source's sentences than this are compared whole.
_MOST_AT_ONCE = 3000
_SAMPLE = 300


class FirstLook(NamedTuple):
    treebanks: list[Treebank]
    #: How many sentences the sample was drawn from.
    common: int


def first_look(versions: Sequence[VersionSet]) -> FirstLook | None:
    """None if the versions are small, or have no sentence of the source in common."""
    texts = [one.read.texts() for one in versions if isinstance(one.read, SourceTrees)]
    if max(map(len, texts), default=0) <= _MOST_AT_ONCE:
        return None
    common = [number for number in texts[0] if all(number in other for other in texts[1:])]
    files = {one.key: one.load() for one in versions if not isinstance(one.read, SourceTrees)}
    spelt = cache(lambda number: letters(texts[0][number].split(" ")))
    for file in files.values():
        spellings = set(file.spellings)
        common = [number for number in common if spelt(number) in spellings]
    if not common:
        return None
    numbers = [common[at] for at in sampled_places(len(common), _SAMPLE)]
    wanted = {spelt(number) for number in numbers}

    def sample(version: VersionSet) -> Treebank:
        if isinstance(version.read, SourceTrees):
            return replace(version.read(numbers), title=version.title)
        file = files[version.key]
        pairs = zip(file.items, file.spellings, strict=True)
        return replace(file, items=[item for item, spelling in pairs if spelling in wanted])

    return FirstLook([*map(sample, versions)], len(common))
