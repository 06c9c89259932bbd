from itertools import combinations

import pytest

from hetconv import Sentence, read_sentences
from hetconv.formats.languages import language_warning

CORPORA = {
    "English": ["wsj/dev.conllu", "craft/dev.conllu", "gum/dev.conllu", "as-published/wsj.dp"],
    "French": ["two-styles/ud.dev.conllu", "two-styles/sud.test.conllu"],
    "Icelandic": ["icepahc/dev.gold.mrg", "as-published/icepahc.psd"],
    "Hebrew": ["as-published/hebrew.conllu"],
}


def warning(first, second):
    return language_warning(first, second, ("A", "B"))


def respelt(sentences, spell):
    return [Sentence(words=tuple(map(spell, sentence.words))) for sentence in sentences]


def test_other_words_or_another_script_are_another_language(sample):
    assert warning(sample.source, sample.target) is None
    assert warning(sample.source[:2], sample.target[:2]) is None
    backwards = respelt(sample.source, lambda word: word[::-1] + "a")
    assert "A and B seem to be in different languages: their commonest words are “ehta" in warning(
        backwards, sample.target
    )
    assert warning([Sentence(words=("学生", "喜欢", "书"))], sample.target)


@pytest.mark.parametrize("mask", ["_", "word"])
def test_masked_words_are_no_language(sample, mask):
    assert warning(respelt(sample.source, lambda _: mask), sample.target) is None


def test_real_languages_differ_and_their_domains_do_not(shared):
    read = [
        (language, read_sentences(shared / "data" / path))
        for language, paths in CORPORA.items()
        for path in paths
    ]
    for (one, first), (other, second) in combinations(read, 2):
        assert bool(warning(first, second)) == (one != other), (one, other)
    danish, swedish = (shared / "data/danish-swedish" / name for name in ("da.ud.conllu", "sv.test.conllu"))
    assert warning(read_sentences(danish), read_sentences(swedish))
