"""A phrase tree as the sets of words that a diff compares."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from hetconv.evaluate.alignment import Edges, words_over
from hetconv.evaluate.diff.model import Span, quote_runs
from hetconv.trees.crossing import has_crossing, loose_words
from hetconv.trees.labels import parse_label
from hetconv.trees.phrase import Tree

#: A set of words or pieces, with a bit for each. Unlike a frozenset, it costs no more than a span.
Bits = int


def bits_over(start: int, end: int) -> Bits:
    return (1 << end) - (1 << start)


def hull(bits: Bits) -> Span:
    """From the first to just after the last."""
    return (bits & -bits).bit_length() - 1, bits.bit_length()


def is_unbroken(bits: Bits) -> bool:
    return not bits & (bits + (bits & -bits))


def runs_of(bits: Bits) -> Iterator[Span]:
    while bits:
        first = bits & -bits
        rest = bits & (bits + first)
        yield hull(bits ^ rest)
        bits = rest


def cross(one: Bits, other: Bits) -> bool:
    return one & other not in (0, one, other)


def node_words(tree: Tree) -> list[tuple[Tree, int, int, Bits]]:
    """Each of `tree.nodes()` with its first word, the word after its last, and its words."""
    nodes = list(tree.nodes())
    # A part of a tree keeps the places that its words have in the whole.
    places = [node.attributes.place or 0 for node in nodes if node.is_word]
    order = sorted(range(len(places)), key=places.__getitem__)
    ranks = sorted(range(len(order)), key=order.__getitem__)
    found, done = [], list[Bits]()
    for node in reversed(nodes):
        if not node.children and node.is_word:
            start = ranks.pop()
            end, words = start + 1, 1 << start
        else:
            words = 0
            for _ in node.children:
                words |= done.pop()
            start, end = hull(words) if words else (ranks[-1] + 1 if ranks else 0,) * 2
        done.append(words)
        found.append((node, start, end, words))
    return found[::-1]


def loose_bits(tree: Tree) -> Bits:
    return sum(1 << word for word in loose_words(tree)) if has_crossing(tree) else 0


def broken_runs(words: Bits, loose: Bits) -> tuple[Span, ...]:
    """The unbroken parts, if there are several. The `loose` words break nothing."""
    bridged = [words & bits_over(*run) for run in runs_of(words | loose)]
    runs = tuple([hull(part) for part in bridged if part])
    return runs if len(runs) > 1 else ()


@dataclass(eq=False, slots=True)
class Phrase:
    """`pieces` has only the scored ones, and `words` is the span over the left tree's words."""

    side: int
    number: int
    label: str
    pieces: Bits
    words: Span
    parent: "Phrase | None" = None
    children: list["Phrase"] = field(default_factory=list)

    @property
    def size(self) -> int:
        return self.pieces.bit_count()

    @property
    def category(self) -> str:
        return parse_label(self.label).category

    def crosses(self, other: "Phrase") -> bool:
        return cross(self.pieces, other.pieces)


class Outline:
    """The phrases that count, parents first. `position` has the number of scored pieces before each word."""

    def __init__(
        self,
        side: int,
        tree: Tree,
        edges: Sequence[Edges],
        position: Sequence[int],
        scored_label: Callable[[str], str | None],
    ) -> None:
        own_words, own = node_words(tree), edges[side]
        self.nodes = [each[:3] for each in own_words]
        if own != edges[0]:
            self.nodes = [
                (node, *words_over(edges[0], own[start], own[end])) for node, start, end in self.nodes
            ]
        #: The scored pieces of each node.
        self.pieces = [
            (1 << position[end]) - (1 << position[start])
            if words.bit_count() == end - start
            else sum(bits_over(position[first], position[after]) for first, after in runs_of(words))
            for _, start, end, words in own_words
        ]
        self.phrases: list[Phrase] = []
        self.by_pieces: defaultdict[Bits, list[Phrase]] = defaultdict(list)
        ancestors: list[Phrase] = []
        for number, ((node, start, end), pieces) in enumerate(zip(self.nodes, self.pieces, strict=True)):
            if not node.children or not pieces or (not number and tree.wrapper is not None):
                continue
            if (label := scored_label(node.label)) is None:
                continue
            phrase = Phrase(side, number, label, pieces, (start, end))
            while ancestors and not ancestors[-1].pieces & pieces:
                ancestors.pop()
            if ancestors:
                phrase.parent = ancestors[-1]
                ancestors[-1].children.append(phrase)
            ancestors.append(phrase)
            self.phrases.append(phrase)
            self.by_pieces[pieces].append(phrase)

    @property
    def has_gaps(self) -> bool:
        return not all(map(is_unbroken, self.by_pieces))

    def word_nodes(self) -> list[int]:
        """The numbers of the words' nodes, in the sentence's order."""
        numbers = [number for number, (node, _, _) in enumerate(self.nodes) if node.is_word]
        return sorted(numbers, key=lambda number: self.nodes[number][0].attributes.place or 0)

    def around(self, pieces: Bits) -> Phrase | None:
        """The lowest phrase that holds these pieces and more."""
        for phrase in reversed(self.phrases):
            if phrase.pieces & pieces == pieces != phrase.pieces:
                return phrase
        return None

    def parts(self, pieces: Bits) -> list[Phrase | int] | None:
        """The largest phrases and the bare pieces that make these up. None if they start within a phrase."""
        starting: dict[int, Phrase] = {}
        before = (pieces & -pieces) - 1
        for phrase in self.phrases:
            if phrase.pieces & before and cross(phrase.pieces, pieces):
                return None
            if phrase.pieces & pieces == phrase.pieces:
                starting.setdefault(hull(phrase.pieces)[0], phrase)
        found: list[Phrase | int] = []
        while pieces:
            start = hull(pieces)[0]
            part = starting.get(start)
            found.append(part or start)
            pieces &= ~(part.pieces if part else 1 << start)
        return found


class Wording:
    """Turns scored pieces back into the left tree's words. `word_at` has the word of each piece."""

    def __init__(self, leaves: Sequence[Tree], word_at: Sequence[int], loose: Bits) -> None:
        self.leaves = leaves
        self.word_at = word_at
        self._words = [leaf.word or "" for leaf in self.leaves]
        self._loose = loose

    def span(self, pieces: Bits) -> Span:
        start, end = hull(pieces)
        return self.word_at[start], self.word_at[end - 1] + 1

    def runs(self, pieces: Bits) -> tuple[Span, ...]:
        """Empty unless there is a gap."""
        if is_unbroken(pieces):
            return ()
        words = 0
        for run in runs_of(pieces):
            words |= bits_over(*self.span(bits_over(*run)))
        return broken_runs(words, self._loose)

    def quote(self, pieces: Bits) -> str:
        return quote_runs(self._words, self.runs(pieces) or [self.span(pieces)])
