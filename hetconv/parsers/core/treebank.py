"""A phrase treebank as the learners see it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hetconv.learn.kernels import Floats
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.phrase_nodes import Phrases
from hetconv.trees.crossing import refuse_crossing
from hetconv.trees.phrase import Tree


@dataclass(frozen=True, eq=False)
class Treebank:
    corpus: Corpus
    phrases: Phrases
    #: How much each sentence counts.
    importance: Floats
    #: The commonest label of the node around each tree, or None if most have none.
    wrapper: str | None
    #: Whether one phrase must cover each whole sentence.
    needs_top_phrase: bool


def encode_trees(trees: Sequence[Tree]) -> Treebank:
    refuse_crossing(trees)
    corpus = Corpus.of_words([tree.words() for tree in trees]).with_tags(tree.tags() for tree in trees)
    phrases = Phrases.of_brackets(corpus, (tree.brackets() for tree in trees))
    wrapper = Counter(tree.wrapper for tree in trees).most_common(1)[0][0]
    with_top_phrase = np.unique(phrases.starts[corpus.is_sentence(phrases.starts, phrases.ends)])
    needs_top_phrase = wrapper is None or len(with_top_phrase) == len(trees)
    return Treebank(corpus, phrases, np.ones(len(trees), np.float32), wrapper, needs_top_phrase)
