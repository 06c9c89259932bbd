"""The parts that trees are scored by: candidate arcs, and the pairs of them that can stand in one tree.

Here the root of a sentence is the empty row before its first word. It hangs by an arc of its own from the
row before that, so that every head has a head.
"""

from typing import NamedTuple

import numpy as np

from hetconv.learn.features import NONE
from hetconv.learn.kernels import Flags, Ints, kernel
from hetconv.parsers.core.corpus import Corpus

LEFT, RIGHT = range(2)


class Parts(NamedTuple):
    """Arcs are sorted by head, then side, then outwards. Pairs are numbered in the order of their arcs."""

    word: Ints
    head: Ints
    #: The arcs from head h on one side are `fan[2 * h + side]` to `fan[2 * h + side + 1] - 1`.
    fan: Ints
    #: The arcs to word w are `incoming[incoming_offsets[w]:incoming_offsets[w + 1]]`.
    incoming: Ints
    incoming_offsets: Ints
    #: An arc's sibling pairs: it is the first of its fan; it follows each arc before it; it is the last.
    sibling_offsets: Ints
    #: An arc's grandchild pairs: with each arc from its word; with none on the left; none on the right.
    #: Their numbers follow those of all the sibling pairs.
    grand_offsets: Ints


def root_rows(corpus: Corpus) -> Ints:
    """For each word, the root of its sentence."""
    return np.repeat(corpus.starts - 1, corpus.ends - corpus.starts)


def make_parts(corpus: Corpus, candidates: Ints) -> Parts:
    """Row w of `candidates` holds head - w for each possible head of w, and is padded with 0."""
    rows, places = np.nonzero(candidates)
    word = np.concatenate([rows, corpus.starts - 1])
    head = np.concatenate([rows + candidates[rows, places], corpus.starts - 2])
    fans = 2 * head + (word > head)
    order = np.lexsort((np.abs(word - head), fans))
    word, head, fans = word[order], head[order], fans[order]
    fan = _offsets(np.bincount(fans, minlength=2 * corpus.size))
    sibling_offsets = _offsets(np.arange(len(word)) - fan[fans] + 2)
    return Parts(
        word.astype(np.int32),
        head.astype(np.int32),
        fan,
        np.argsort(word, kind="stable").astype(np.int32),
        _offsets(np.bincount(word, minlength=corpus.size)),
        sibling_offsets,
        _offsets(fan[2 * word + 2] - fan[2 * word] + 2) + sibling_offsets[-1],
    )


def sibling_pairs(parts: Parts) -> dict[str, Ints]:
    """The rows of each pair. `inner` is NONE for a first dependent, and `outer` for a last one."""
    arc, place = _enumerate(parts.sibling_offsets)
    word, head = parts.word[arc], parts.head[arc]
    inner_arc = parts.fan[2 * head + (word > head)] + place - 1
    return {
        "head": head,
        "inner": np.where(place == 0, NONE, parts.word[inner_arc]),
        "outer": np.where(inner_arc == arc, NONE, word),
        "side": np.sign(head - word),
    }


def grand_pairs(parts: Parts) -> dict[str, Ints]:
    """The rows of each pair. `child` is NONE where the word has no dependent on `child_side`."""
    arc, place = _enumerate(parts.grand_offsets)
    word, head = parts.word[arc], parts.head[arc]
    child_arc = parts.fan[2 * word] + place
    beyond = child_arc - parts.fan[2 * word + 2]
    child = np.where(beyond >= 0, NONE, parts.word.take(child_arc, mode="clip"))
    return {
        "head": head,
        "word": word,
        "child": child,
        "side": np.sign(head - word),
        "child_side": np.where(beyond >= 0, beyond, child > word).astype(np.int32),
    }


@kernel
def pairs_of_trees(parts: Parts, is_chosen: Flags) -> Flags:
    """Which pairs the trees have whose arcs are the chosen ones. The roots' own arcs count as chosen."""
    has_pair = np.zeros(parts.grand_offsets[-1], np.bool_)
    for head in range(len(parts.incoming_offsets) - 1):
        for above in parts.incoming[parts.incoming_offsets[head] : parts.incoming_offsets[head + 1]]:
            if not is_chosen[above]:
                continue
            for side in (LEFT, RIGHT):
                first, last = parts.fan[2 * head + side], -1
                for arc in range(first, parts.fan[2 * head + side + 1]):
                    if is_chosen[arc]:
                        has_pair[parts.sibling_offsets[arc] + (0 if last < 0 else last - first + 1)] = True
                        has_pair[parts.grand_offsets[above] + arc - parts.fan[2 * head]] = True
                        last = arc
                if last < 0:
                    has_pair[parts.grand_offsets[above + 1] - 2 + side] = True
                else:
                    has_pair[parts.sibling_offsets[last + 1] - 1] = True
    return has_pair


def _offsets(counts: np.ndarray) -> Ints:
    return np.concatenate([[0], np.cumsum(counts)]).astype(np.int32)


def _enumerate(offsets: Ints) -> tuple[Ints, Ints]:
    """For each pair, its arc and its place among that arc's pairs."""
    arc = np.repeat(np.arange(len(offsets) - 1, dtype=np.int32), np.diff(offsets))
    return arc, np.arange(offsets[0], offsets[-1], dtype=np.int32) - offsets[arc]
