"""A style's model with the models of other styles that advise it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.dependency.evidence import with_guide, with_kbest
from hetconv.parsers.dependency.graph_model import GraphModel, TreeLists, tree_column
from hetconv.parsers.dependency.lifting import Arcs

#: As in Zhou and Zhao (2013), section 3.
LIST_LENGTH = 16
ROUNDS = 4


@dataclass(frozen=True, eq=False)
class Committee:
    model: GraphModel
    #: Their trees are features of the model.
    guides: tuple[GraphModel, ...] = ()
    #: For joint inference: the plain model of every style, this one's first, and the others' joint models.
    baselines: tuple[GraphModel, ...] = ()
    partners: tuple[GraphModel, ...] = ()

    def __post_init__(self) -> None:
        if len(self.baselines) != (len(self.partners) + 1 if self.partners else 0):
            raise ValueError("each joint model needs a baseline")

    def advise(self, corpus: Corpus) -> Corpus:
        """The corpus with all that `model` reads. For joint inference, its parse is the last round."""
        corpus = with_style(corpus, [0] * len(corpus.starts))
        corpus = with_guides(corpus, [guide.parse(corpus) for guide in self.guides])
        if not self.partners:
            return corpus
        lists = [best_lists(baseline, corpus) for baseline in self.baselines]
        for _ in range(ROUNDS - 1):
            lists = [
                best_lists(model, with_lists(corpus, after(lists, number)))
                for number, model in enumerate((self.model, *self.partners))
            ]
        return with_lists(corpus, lists[1:])


def after(values: Sequence[TreeLists], number: int) -> list[TreeLists]:
    """All but one, in a circle from the next, so that the order does not depend on which style is first."""
    return [*values[number + 1 :], *values[:number]]


def best_lists(model: GraphModel, corpus: Corpus) -> TreeLists:
    return model.best(corpus, model.score(corpus), LIST_LENGTH)


def with_lists(corpus: Corpus, lists: Sequence[TreeLists]) -> Corpus:
    for number, kbest in enumerate(lists):
        corpus = with_kbest(corpus, number, *kbest)
    return corpus


def with_guides(corpus: Corpus, guides: Sequence[Sequence[Arcs]]) -> Corpus:
    for number, trees in enumerate(guides):
        heads, relations = zip(*trees, strict=True)
        corpus = with_guide(corpus, number, tree_column(corpus, list(heads)), corpus.hashed(relations))
    return corpus


def with_style(corpus: Corpus, styles: Sequence[int]) -> Corpus:
    """Say which treebank each sentence is from. Its root and the root's own head are told too."""
    lengths = np.diff(corpus.ends, prepend=0)
    column = np.repeat(np.array(styles, np.int32), lengths)
    return corpus.with_columns(style=np.pad(column, (0, corpus.size - len(column))))
