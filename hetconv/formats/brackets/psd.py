"""Writes what the Penn historical corpora's tools read. `historical` reads it, as a dialect of Penn's."""

from functools import lru_cache

from hetconv.formats import losses
from hetconv.formats.brackets.historical import BARE_EMPTY, looks_empty
from hetconv.formats.brackets.reader import parse_brackets, read_brackets
from hetconv.formats.brackets.writer import format_brackets, format_tree
from hetconv.formats.format import PHRASES, Format, Result, Writer
from hetconv.trees.attributes import AFTER_TREE, BEFORE_TREE
from hetconv.trees.labels import EMPTY_TAG
from hetconv.trees.phrase import Tree


class _HistoricalWriter(Writer[Tree]):
    _count = 0

    def format(self, tree: Tree, tree_id: str) -> str:
        self._count += 1
        name = Tree("ID", (), tree_id or tree.attributes.header.id or str(self._count))
        spelt = tree.fold(_spelt)
        phrases = (spelt,) if tree.wrapper is None else spelt.children
        texts = [
            *(text for place, text in tree.attributes.asides if place == BEFORE_TREE),
            format_tree(Tree("", (*phrases, name)), pretty=self.is_indented),
            *(text for place, text in tree.attributes.asides if place == AFTER_TREE),
        ]
        return "".join(f"{text}\n\n" for text in texts)

    def format_result(self, result: Result[Tree], tree_id: str) -> str:
        # A conversion can give its parts several times faster than it builds its tree.
        if self.is_indented or (parts := getattr(result, "_parts", None)) is None:
            return self.text(result.tree, tree_id)
        self._count += 1
        (words, tags, brackets, _), lemmas = parts
        own = iter(lemmas)
        texts = [
            word if tag == EMPTY_TAG else _leaf(tag, word, next(own, ""))
            for word, tag in zip(words, tags, strict=True)
        ]
        labels, kept = list(tags), []
        for start, end, label in reversed(brackets):
            if end == start + 1 and labels[start] == EMPTY_TAG:
                labels[start] = label
            else:
                kept.append((start, end, label))
        labels = [BARE_EMPTY if label == EMPTY_TAG else label for label in labels]
        return (
            format_brackets([*texts, tree_id or str(self._count)], [*labels, "ID"], kept[::-1], "") + "\n\n"
        )


@lru_cache(maxsize=1 << 16)
def _leaf(tag: str, word: str, lemma: str) -> str:
    text = f"{word}-{lemma}" if lemma else word
    return "\\" + text if looks_empty(tag, text) else text


def _spelt(node: Tree, children: tuple[Tree, ...]) -> Tree:
    if node.label == EMPTY_TAG:
        return Tree(BARE_EMPTY, (), node.word)
    if node.word is not None:
        return Tree(node.label, (), _leaf(node.label, node.word, node.attributes.lemma))
    spelt = list(children)
    for place, text in reversed(node.attributes.asides):
        if place >= 0:
            spelt[place:place] = parse_brackets(text)
    if len(spelt) == 1 and node.children[0].label == EMPTY_TAG:
        return Tree(node.label, (), node.children[0].word)
    return Tree(node.label, tuple(spelt))


PSD = Format(
    name="psd",
    title="historical corpora",
    kind=PHRASES,
    recognise=lambda lines: 0,
    read=read_brackets,
    writer=_HistoricalWriter,
    extensions=(".psd",),
    holds=(losses.IDS, losses.LEMMAS, losses.ASIDES),
    notes="Penn brackets as CorpusSearch and Annotald read them",
)
