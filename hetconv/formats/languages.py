"""Notices that two treebanks seem to be in different languages.

A language's commonest words are function words, which are common in each of its domains too.
"""

import unicodedata
from collections import Counter
from collections.abc import Sequence

from hetconv.trees.dependency import Sentence
from hetconv.trees.phrase import Tree

Treebank = Sequence[Tree] | Sequence[Sentence]

SAMPLE_SENTENCES = 2000
_COMMON_WORDS = 20
#: A common word counts as shared unless the other treebank uses it this many times less.
_RARER = 20
#: By the words in the smaller treebank: the share of common words below which the languages differ.
#: Any two English domains share 0.75 or more at the first size, and Danish and Swedish about 0.55.
_LEAST_SHARED = ((10_000, 0.62), (500, 0.4), (100, 0.15))
_LEAST_SHARED_SCRIPT = 0.2
_FEWEST_WORDS = 3
_EXAMPLES = 4


def language_warning(first: Treebank, second: Treebank, names: Sequence[str]) -> str | None:
    """A message if the languages seem to differ. Too few words, or words that are masked, give none."""
    counts = _count_words(first), _count_words(second)
    if not _differ(*counts):
        return None
    one, other = (", ".join(word for word, _ in words.most_common(_EXAMPLES)) for words in counts)
    return (
        f"{names[0]} and {names[1]} seem to be in different languages: their commonest words are "
        f"“{one}” and “{other}”. Check that they are the right files, and in the right encoding."
    )


def _count_words(treebank: Treebank) -> Counter[str]:
    sample = treebank[:: len(treebank) // SAMPLE_SENTENCES + 1]
    sentences = (tree.words() if isinstance(tree, Tree) else tree.words for tree in sample)
    return Counter(word.casefold() for words in sentences for word in words if word[:1].isalpha())


def _differ(first: Counter[str], second: Counter[str]) -> bool:
    size = min(first.total(), second.total())
    if size < _FEWEST_WORDS:
        return False
    scripts, other_scripts = _scripts(first), _scripts(second)
    if sum(min(share, other_scripts.get(name, 0)) for name, share in scripts.items()) < _LEAST_SHARED_SCRIPT:
        return True
    if min(len(first), len(second)) < _COMMON_WORDS:
        return False
    least = next((share for words, share in _LEAST_SHARED if size >= words), 0.0)
    return max(_shared(first, second), _shared(second, first)) < least


def _scripts(words: Counter[str]) -> dict[str, float]:
    counts: Counter[str] = Counter()
    for word, count in words.items():
        counts[unicodedata.name(word[0], "").partition(" ")[0]] += count
    return {script: count / counts.total() for script, count in counts.items()}


def _shared(words: Counter[str], other: Counter[str]) -> float:
    common, scale = words.most_common(_COMMON_WORDS), other.total() / words.total()
    shared = sum(count for word, count in common if other[word] * _RARER >= count * scale)
    return shared / sum(count for _, count in common)
