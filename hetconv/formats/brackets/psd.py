"""Writes what the Penn historical corpora's tools read. `historical` reads it, as a dialect of Penn's."""

from hetconv.formats.brackets.historical import BARE_EMPTY, looks_empty
from hetconv.formats.brackets.reader import parse_brackets, scan_brackets
from hetconv.formats.brackets.writer import format_tree
from hetconv.formats.format import PHRASES, Format, Writer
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
            format_tree(Tree("", (*phrases, name)), pretty=self.options.pretty),
            *(text for place, text in tree.attributes.asides if place == AFTER_TREE),
        ]
        return "".join(f"{text}\n\n" for text in texts)


def _spelt(node: Tree, children: tuple[Tree, ...]) -> Tree:
    if node.label == EMPTY_TAG:
        return Tree(BARE_EMPTY, (), node.word)
    if node.word is not None:
        text = f"{node.word}-{node.attributes.lemma}" if node.attributes.lemma else node.word
        return Tree(node.label, (), "\\" + text if looks_empty(node.label, text) else text)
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
    read=lambda file: scan_brackets(file.chunks, file.name),
    writer=_HistoricalWriter,
    extensions=(".psd",),
    holds=("ids", "lemmas", "function tags", "empty elements", "`CODE` and `METADATA`"),
    notes="Penn brackets as CorpusSearch and Annotald read them",
)
