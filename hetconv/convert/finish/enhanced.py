"""What a source's enhanced dependencies say about links. The target has none, so it cannot be learned."""

import re
from collections.abc import Sequence

import numpy as np

from hetconv.learn.kernels import Flags, Ints
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.tree_table import TreeTable
from hetconv.trees.conllu import extras_of
from hetconv.trees.dependency import DependencyTree

#: The way from a word to the dependent that only the enhanced graph gives it, in words, or 0.
COLUMN = "enhanced_dependent"

_SECOND_ARC = re.compile(r"\|\d+:")


def with_enhanced_dependents(corpus: Corpus, sentences: Sequence[DependencyTree]) -> Corpus:
    """A subject goes before other dependents, as it is what control and raising share."""
    column = np.zeros(corpus.size, np.int32)
    for start, sentence in zip(corpus.starts.tolist(), sentences, strict=True):
        if not _SECOND_ARC.search(sentence.raw):
            continue
        arcs = [
            ("subj" in relation, head, dependent)
            for dependent, own in enumerate(extras_of(sentence).deps, 1)
            for (head, empty_node), relation in own
            if not empty_node and 0 < head <= len(sentence) and head != sentence.heads[dependent - 1]
        ]
        for _, head, dependent in sorted(arcs):
            column[start + head - 1] = dependent - head
    return corpus.with_columns(**{COLUMN: column})


def is_supported(table: TreeTable, clauses: Ints, antecedents: Ints) -> Flags:
    """Whether an enhanced arc leads from the head of each clause to the head of its trace's antecedent."""
    governors = table.head[clauses]
    ways = table.corpus.columns[COLUMN][governors]
    supported: Flags = (ways != 0) & (governors + ways == table.head[antecedents])
    return supported
