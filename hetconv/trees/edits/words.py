"""Splits a word, joins words, and mends a lemma. The letters never change."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from hetconv.trees.alignment import letter_places
from hetconv.trees.attributes import PLAIN
from hetconv.trees.conllu import multiword_tokens
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.edits.draft import Draft, Edit, EditRefused, Node
from hetconv.trees.phrase import Tree
from hetconv.trees.retokenising import JOIN_MARKS, SPLIT_MARKS, letters


class Spelling:
    """How a treebank marks its splits and joins, and the usual tag and lemma of each of its words."""

    def __init__(self, trees: Iterable[Tree]) -> None:
        leaves = [leaf for tree in trees for leaf in tree.leaves()]
        uses = Counter((leaf.word or "", leaf.label, leaf.attributes.lemma) for leaf in leaves)
        self._usual = {word.lower(): (tag, lemma) for (word, tag, lemma), _ in reversed(uses.most_common())}
        self.has_lemmas = any(lemma for _, _, lemma in uses)
        self.tags = {tag for _, tag, _ in uses}
        pairs = [(a, b) for a, b in pairwise(leaves) if (a.word or " ")[-1] == (b.word or "")[:1]]
        cuts = [(a.word, b.word) for a, b in pairs if a.word and b.word and len(a.word) > 1 < len(b.word)]
        sides = Counter(
            ((one.word or "").lower(), other.label, one.label)
            for a, b in pairs
            for one, other in ((a, b), (b, a))
        )
        self._beside = {(word, other): tag for (word, other, tag), _ in reversed(sides.most_common())}
        self.split_mark = _commonest(b[0] for _, b in cuts if b[0] in SPLIT_MARKS)
        self.join_mark = (
            _commonest(mark for word, _, _ in uses for mark in JOIN_MARKS if mark in word[1:-1]) or "_"
        )
        parts = Counter(part.lower() for cut in cuts if cut[1][0] == self.split_mark for part in cut)
        #: The parts of split words that recur, commonest first, as "-ing" and "un-".
        self.affixes = [
            part.replace(self.split_mark, "-") for part, count in parts.most_common(200) if count > 1
        ]

    def usual(self, word: str, stem_tag: str = "") -> tuple[str, str] | None:
        """An affix's tag may agree with its stem's."""
        found = self._usual.get(word.lower())
        return found and (self._beside.get((word.lower(), stem_tag), found[0]), found[1])


def split(tree: Tree, word: int, text: str, source: DependencyTree, spelling: Spelling) -> Edit:
    """`text` is the word with spaces where it is to be cut. `source` has its words as they were imported."""
    draft = Draft(tree)
    (leaf,) = _leaves(draft, word, word + 1)
    old, pieces = leaf.word or "", text.split()
    if len(pieces) < 2:
        raise EditRefused(f"Put a space where “{old}” is to be cut.")
    mark = spelling.split_mark
    pieces = [piece.strip(mark + spelling.join_mark) or piece for piece in pieces]
    if "".join(map(letters, pieces)) != letters(old):
        raise EditRefused(f"The letters must stay those of “{old}”.")
    start, places, whole = (
        letter_places(tree.words())[word],
        letter_places(pieces),
        letter_places(source.words),
    )
    source_tags = dict(zip(pairwise(whole), source.tags, strict=True))
    # Where the source has a space, a cut only takes a join back.
    cuts = [start + place not in whole for place in places]
    cuts[0], cuts[-1] = (cuts[0] and old.startswith(mark)), (cuts[-1] and old.endswith(mark))
    forms = [
        mark * before + piece + mark * after
        for piece, (before, after) in zip(pieces, pairwise(cuts), strict=True)
    ]
    stem = max(
        forms, key=lambda form: (form.lower().replace(mark or " ", "-") not in spelling.affixes, len(form))
    )
    parts = []
    for at, (form, piece) in enumerate(zip(forms, pieces, strict=True)):
        tag, lemma = spelling.usual(form, leaf.label) or spelling.usual(piece) or (leaf.label, "")
        # A word of the source gets its own tag back.
        own = source_tags.get((start + places[at], start + places[at + 1]))
        tag = own if own in spelling.tags else tag
        if at == forms.index(stem):
            keeps_lemma = at == 0 and cuts[1] and leaf.attributes.lemma
            lemma = leaf.attributes.lemma if keeps_lemma else lemma
            part = Node(tag if own in spelling.tags else leaf.label, form, attributes=leaf.attributes)
        else:
            part = Node(tag, form, attributes=replace(PLAIN, edge=leaf.attributes.edge))
        part.attributes = replace(
            part.attributes, lemma=(lemma or piece.lower()) if leaf.attributes.lemma else ""
        )
        parts.append(part)
    return _replace(draft, [leaf], leaf, parts)


def join(tree: Tree, start: int, end: int, top: int, source: DependencyTree, spelling: Spelling) -> Edit:
    """The words `start` to `end - 1` become one, which stands where the word `top` stood."""
    draft = Draft(tree)
    leaves = _leaves(draft, start, end)
    if len(leaves) < 2:
        raise EditRefused("Select the words to join.")
    source_places, places = letter_places(source.words), letter_places(tree.words())
    spaces = set(source_places) - {
        source_places[at] for token in multiword_tokens(source) for at in range(token.first, token.last)
    }
    form, lemmas = leaves[0].word or "", [leaves[0].attributes.lemma]
    for place, leaf in zip(places[start + 1 :], leaves[1:], strict=False):
        word = leaf.word or ""
        if place in spaces:
            form += spelling.join_mark + word
            lemmas.append(leaf.attributes.lemma)
        else:
            is_marked = form[-1] == word[0] and word[0] in SPLIT_MARKS and len(form) > 1 < len(word)
            form = form[:-1] + word[1:] if is_marked else form + word
    if letters(form) != "".join(letters(leaf.word or "") for leaf in leaves):
        raise EditRefused("These cannot be joined: one of them would be taken for a mark.")
    kept = leaves[top - start]
    lemma = kept.attributes.lemma
    if lemma and len(lemmas) > 1:
        lemma = spelling.join_mark.join(lemmas)
    elif lemma and top > start:
        lemma = (spelling.usual(form) or ("", letters(leaves[0].word or "").lower() + lemma))[1]
    joined = Node(kept.label, form, attributes=kept.attributes)
    secondary = dict.fromkeys(edge for leaf in leaves for edge in leaf.attributes.secondary)
    joined.annotate(lemma=lemma, secondary=tuple(secondary))
    return _replace(draft, leaves, kept, [joined])


def set_lemma(tree: Tree, word: int, lemma: str) -> Edit:
    """An empty lemma removes it."""
    draft = Draft(tree)
    (leaf,) = _leaves(draft, word, word + 1)
    if not lemma.isprintable():
        raise EditRefused("A lemma cannot hold tabs, line breaks or control characters.")
    leaf.attributes = replace(leaf.attributes, lemma=lemma.strip())
    return draft.finish([leaf])


def _commonest(marks: Iterable[str]) -> str:
    """A mark must recur."""
    return next((mark for mark, count in Counter(marks).most_common(1) if count > 1), "")


def _leaves(draft: Draft, start: int, end: int) -> list[Node]:
    words = sorted((node for node in draft.nodes if node.is_word), key=lambda node: node.start)
    if not 0 <= start < end <= len(words):
        raise EditRefused("There is no such word.")
    return words[start:end]


def _replace(draft: Draft, old: Sequence[Node], kept: Node, new: Sequence[Node]) -> Edit:
    assert kept.parent is not None
    kept.parent.insert(kept.place, new)
    for leaf in new:
        leaf.start, leaf.origin = kept.start, kept.origin
    for leaf in old:
        parent = leaf.parent
        leaf.detach()
        draft.prune(parent or draft.top)
    return draft.finish(new)
