"""The flattest phrase tree of a dependency tree, labelled by its heads' classes as in the Penn Treebank."""

import numpy as np

from hetconv.parsers.constituency.flat_labeller import descendant_runs
from hetconv.parsers.core.dependents import depths
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree, build_tree

_LABELS = {
    **dict.fromkeys(("NOUN", "PROPN", "PRON", "DET", "NUM", "SYM"), "NP"),
    **dict.fromkeys(("VERB", "AUX"), "VP"),
    "ADJ": "ADJP",
    "ADV": "ADVP",
    "ADP": "PP",
    "SCONJ": "SBAR",
    "CCONJ": "CONJP",
    "INTJ": "INTJ",
}
_OTHER_LABEL = "X"
#: For a sentence that no one word's phrase covers.
_SENTENCE_LABEL = "S"


def flat_tree(tree: DependencyTree) -> Tree:
    """One phrase for each word with dependents. Classes are read from UPOS, and become the tags."""
    length, heads = len(tree), np.array([0, *tree.heads, 0], np.int32)
    runs = descendant_runs(np.arange(1, length + 1, dtype=np.int32), heads, depths(heads)) - 1
    labels = {(0, length): _SENTENCE_LABEL}
    for (start, end), upos in zip(runs.tolist(), tree.upos, strict=True):
        if end - start > 1 or length == 1:
            labels[start, end] = _LABELS.get(upos, _OTHER_LABEL)
    spans = sorted(labels, key=lambda span: (span[0], -span[1]))
    return build_tree(tree.words, tree.upos, [(*span, labels[span]) for span in spans])
