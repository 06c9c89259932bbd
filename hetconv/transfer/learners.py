"""Trains either kind of parser on sentences that have the shared tags."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from hetconv.parsers.constituency.parser import PhraseParser
from hetconv.parsers.constituency.training import train_parser
from hetconv.parsers.dependency.parser import DependencyParser
from hetconv.parsers.dependency.tag_layer import TagLayer
from hetconv.parsers.dependency.training import Trainer
from hetconv.progress import Progress
from hetconv.transfer.flat import flat_tree
from hetconv.transfer.reader import tags_as_words
from hetconv.transfer.settings import TransferSettings
from hetconv.trees.dependency import BLANK, DependencyTree, Sentence
from hetconv.trees.edges import over_words
from hetconv.trees.phrase import Tree

AnyTrees = Sequence[Tree | DependencyTree]


class Example(NamedTuple):
    """A sentence with the shared tags. It is a dependency tree, or else it comes with its phrases."""

    sentence: Sentence
    phrases: Tree | None = None

    def dependency_tree(self) -> DependencyTree:
        assert isinstance(self.sentence, DependencyTree)
        return self.sentence

    def phrase_tree(self, delexicalised: bool = False) -> Tree:
        tree = self.phrases or flat_tree(self.dependency_tree())
        words = tags_as_words(self.sentence) if delexicalised else self.sentence.words
        return over_words(tree, words, self.sentence.upos)


def train_dependencies(
    treebanks: Sequence[Sequence[Example]],
    names: Sequence[str],
    settings: TransferSettings,
    jobs: int | None,
    progress: Progress,
) -> DependencyParser:
    trees = [[example.dependency_tree() for example in treebank] for treebank in treebanks]
    every = [tree for treebank in trees for tree in treebank]
    # The reader has tagged whatever this parser sees, so it needs no tagger.
    layer = TagLayer(
        _commonest_first(upos for tree in every for upos in tree.upos),
        (),
        _commonest_first(one for tree in every for feats in tree.feats for one in feats.split("|")),
    )
    trainer = Trainer(trees, tag_layer=layer, names=names, jobs=jobs, progress=progress)
    return trainer.train(settings.for_dependencies())


def train_phrases(
    treebanks: Sequence[Sequence[Example]],
    names: Sequence[str],
    settings: TransferSettings,
    jobs: int | None,
    progress: Progress,
) -> PhraseParser:
    trees = [[one.phrase_tree(settings.hides_words) for one in treebank] for treebank in treebanks]
    parser = train_parser(trees, settings.for_phrases(), names=names, jobs=jobs, progress=progress)
    # Words that the languages spell alike but use differently must not make the parser distrust the tags.
    trusting = replace(parser.tag_bridge.tag_set, common_uses=())
    return replace(parser, tag_bridge=replace(parser.tag_bridge, tag_set=trusting))


def _commonest_first(values: Iterable[str]) -> tuple[str, ...]:
    return tuple(value for value, _ in Counter(values).most_common() if value != BLANK)
