"""Finds strings that one treebank keeps as one word and the other splits."""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache

from hetconv.evaluate.styles import questions as q
from hetconv.evaluate.styles.questions import Question, Tallies
from hetconv.evaluate.styles.treebank import Treebank
from hetconv.evaluate.styles.words import HYPHEN

_LONGEST_SPLIT = 3
_HYPHENATED = re.compile(r"[^\W\d_]-[^\W\d_]")
_SPACE = re.compile(r"(?<=[^\W_])[\s_]+(?=[^\W_])")

#: A string, the index of its sentence, and its words.
_Occurrence = tuple[str, int, tuple[int, ...]]


def tally_tokenisation(treebanks: tuple[Treebank, Treebank], tallies: tuple[Tallies, Tallies]) -> None:
    kinds = {
        _joined(word): _kind(word)
        for treebank in treebanks
        for word in dict.fromkeys(word for sentence in treebank.sentences for word in sentence.words)
    }
    found = [list(_occurrences(treebank, kinds)) for treebank in treebanks]
    # Only strings that both have, and that are split somewhere, so that the topics of the texts do not count.
    strings = {string for side in found for string, _, words in side if len(words) > 1}
    for side in found:
        strings &= {string for string, _, _ in side}
    for treebank, side, tally in zip(treebanks, found, tallies, strict=True):
        cases = [(kinds[one[0]], one) for one in side if one[0] in strings and kinds[one[0]] is not q.HYPHENS]
        # Few hyphenated words recur, but they can be known without the other treebank.
        cases += ((q.HYPHENS, one) for one in _hyphenations(treebank, kinds))
        seen: dict[Question, set[str]] = {}
        for question, (string, index, words) in cases:
            answer, sentence = "split" if len(words) > 1 else "whole", treebank.sentences[index].words
            tally[question].add(answer, index, sentence, words)
            tally[question].items[answer][" ".join(sentence[word] for word in words)] += 1
            seen.setdefault(question, set()).add(string)
        for question, distinct in seen.items():
            tally[question].distinct = set(distinct)


@lru_cache(maxsize=1 << 16)
def _joined(word: str) -> str:
    return _SPACE.sub("", word).lower().replace("’", "'")


def _kind(word: str) -> Question:
    if _HYPHENATED.search(word):
        return q.HYPHENS
    if _SPACE.search(word):
        return q.MULTIWORDS
    return q.APOSTROPHES if "'" in word or "’" in word else q.OTHER_SPLITS


def _occurrences(treebank: Treebank, vocabulary: Mapping[str, Question]) -> Iterator[_Occurrence]:
    for index, sentence in enumerate(treebank.sentences):
        forms = list(map(_joined, sentence.words))
        for start in range(len(forms)):
            string = ""
            for end in range(start, min(start + _LONGEST_SPLIT, len(forms))):
                string += forms[end]
                if string in vocabulary:
                    yield string, index, tuple(range(start, end + 1))


def _hyphenations(treebank: Treebank, vocabulary: Mapping[str, Question]) -> Iterator[_Occurrence]:
    for index, sentence in enumerate(treebank.sentences):
        words = sentence.words
        for at, word in enumerate(words):
            if word == "-" and at and _HYPHENATED.search(string := "".join(words[at - 1 : at + 2])):
                # The same character serves as a dash, which splits nothing.
                if string in sentence.raw or string.lower() in vocabulary or sentence.xpos[at] == HYPHEN:
                    yield string, index, (at - 1, at, at + 1)
            elif "-" in word and _HYPHENATED.search(word):
                yield word, index, (at,)
