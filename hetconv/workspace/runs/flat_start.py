"""The first run of a project without a target: flat trees, in an order that covers the constructions."""

import heapq
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Self

import numpy as np

from hetconv.convert.conversion import Conversion
from hetconv.convert.settings import Selection, Settings
from hetconv.convert.training import sample_source, train_converter
from hetconv.parsers.core.flat_tree import FlatTree
from hetconv.progress import Progress
from hetconv.transfer.flat import flat_tree
from hetconv.trees.dependency import BLANK, DependencyTree
from hetconv.trees.phrase import build_tree
from hetconv.workspace.runs.models import ConverterModel, Source

#: So many sentences are put in order. The converter has taken over long before they are done.
_COVERING = 200
#: A sentence costs an annotator as much as this many words more than it has.
_OVERHEAD_WORDS = 10


class FlatModel(ConverterModel):
    """Its converter has learned flat trees, so that the editor has a model to ask."""

    _doubts: dict[tuple[str, ...], float]

    @classmethod
    def of(cls, source: Source, settings: Settings, cores: int | None, progress: Progress) -> Self:
        sample = sample_source(source, np.random.default_rng(settings.seed), progress)
        chosen = [sample[at] for at in covering(sample, _COVERING)]
        trees = [build_tree(*_flat(sentence)) for sentence in chosen]
        model = cls(
            train_converter(chosen, trees, settings, target_name="flat trees", jobs=cores, progress=progress)
        )
        # Here the queue goes by doubt. None is below 1, so that no flat tree passes for a sure one.
        model._doubts = {one.words: 2 - at / _COVERING for at, one in reversed(list(enumerate(chosen)))}
        return model

    def trees(
        self,
        source: Source,
        selection: Selection,
        cores: int | None,
        progress: Progress,
        rules: object = None,
    ) -> Iterable[Conversion]:
        progress.start("Making flat trees", len(source))
        doubts = dict(self._doubts)
        for sentence in source:
            flat, doubt = _flat(sentence), doubts.pop(sentence.words, 1.0)
            yield Conversion(flat, sentence.sent_id, doubt, 1.0, 1, (1.0,) * len(flat.brackets))
            progress.advance()


def covering(source: Sequence[DependencyTree], count: int) -> list[int]:
    """Greedily, the sentences that show the most of what is common and not yet shown, for their length.

    A construction is worth half as much each time that it has been shown.
    """
    own = [_constructions(sentence) for sentence in source]
    uses = Counter(construction for found in own for construction in found)
    worth = {construction: number**0.5 for construction, number in uses.items()}

    def entry(at: int) -> tuple[float, int]:
        return -sum(map(worth.__getitem__, own[at])) / (len(source[at]) + _OVERHEAD_WORDS), at

    # Worths only fall, so an entry that is still the best when it is worked out again is the best.
    heap, chosen = sorted(map(entry, range(len(source)))), list[int]()
    while heap and len(chosen) < count:
        best = entry(heapq.heappop(heap)[1])
        if heap and best > heap[0]:
            heapq.heappush(heap, best)
            continue
        chosen.append(best[1])
        for construction in own[best[1]]:
            worth[construction] /= 2
    return chosen


def _constructions(sentence: DependencyTree) -> list[tuple[str, str, str, bool]]:
    """Each kind of arc: the classes at its ends, its relation and its direction."""
    tags = "", *_tags(sentence.upos, sentence.xpos)
    arcs = enumerate(zip(sentence.heads, sentence.relations, strict=True), 1)
    return sorted({(tags[head], tags[word], relation, head < word) for word, (head, relation) in arcs})


def _tags(wanted: Sequence[str], otherwise: Sequence[str]) -> list[str]:
    pairs = zip(wanted, otherwise, strict=True)
    return [next((tag for tag in pair if tag not in (BLANK, "")), "X") for pair in pairs]


def _flat(sentence: DependencyTree) -> FlatTree:
    # Phrase treebanks mostly have the language's own tags.
    tags = _tags(sentence.xpos, sentence.upos)
    return FlatTree(sentence.words, tags, flat_tree(sentence).brackets(), "")
