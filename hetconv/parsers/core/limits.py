"""Bounds that keep one long sentence, or one large setting, from taking all the time or memory."""

from collections.abc import Sequence
from typing import TypeVar

from hetconv.errors import HetconvError
from hetconv.progress import Progress
from hetconv.trees.dependency import Sentence
from hetconv.trees.phrase import Tree

#: Time grows with the cube of the length. Longer sentences are not trained on, and get fewer candidate spans.
LONG_SENTENCE = 400
MAX_N_BEST = 1000
#: The words of all the candidates of one sentence.
_MAX_LIST_WORDS = 200 * LONG_SENTENCE

_Tree = TypeVar("_Tree", bound=Tree | Sentence)


def check_n_best(count: int) -> None:
    """Not a check of the settings themselves, since a stored project may have a larger number."""
    if not 1 <= count <= MAX_N_BEST:
        wanted = "1 or more" if count < 1 else f"at most {MAX_N_BEST:,}"
        raise HetconvError(f"The number of candidates must be {wanted}, not {count:,}.")


def list_length(count: int, words: int) -> int:
    """How many of the `count` candidates that were asked for a sentence gets."""
    return max(min(count, _MAX_LIST_WORDS // words), 1)


def trainable(trees: Sequence[_Tree], role: str, progress: Progress) -> list[_Tree]:
    """The trees that have words, and not too many. The note and the error call the treebank `role`."""
    lengths = [len(tree.words()) if isinstance(tree, Tree) else len(tree) for tree in trees]
    kept = [tree for tree, words in zip(trees, lengths, strict=True) if 0 < words <= LONG_SENTENCE]
    if long := sum(words > LONG_SENTENCE for words in lengths):
        limit = f"over {LONG_SENTENCE} words"
        if not kept:
            raise HetconvError(f"Every sentence of the {role} has {limit}, which is too long to train on.")
        progress.note(f"Training leaves out the sentences of the {role} that have {limit}: {long:,}.")
    return kept
