"""Random dependency trees, and corpora made of them."""

from hypothesis import strategies as st

from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.spans import with_dependencies


@st.composite
def any_heads(draw, max_words=12):
    """Heads as in CoNLL, with any crossings and any number of roots."""
    order = draw(st.permutations(range(1, draw(st.integers(1, max_words)) + 1)))
    heads = {word: draw(st.sampled_from([*order[:place], 0])) for place, word in enumerate(order)}
    return tuple(heads[word] for word in sorted(heads))


@st.composite
def any_sentence(draw, max_words=12):
    """Words, some of them punctuation, and their heads."""
    heads = draw(any_heads(max_words))
    return tuple(draw(st.sampled_from(["a", "b", "c", ","])) for _ in heads), heads


def corpus_of(sentences):
    """A corpus from (words, heads) pairs. Each word is its own tag and relation."""
    words, heads = zip(*sentences, strict=True)
    corpus = Corpus.of_words(words).with_tags(words)
    return with_dependencies(corpus, corpus.head_rows(heads), corpus.hashed(words))


def spans_by_sentence(corpus, starts, ends):
    """Each sentence's spans, counted from its first word."""
    found = [[] for _ in corpus.starts]
    for sentence, start, end in zip(corpus.sentence_of(starts), starts, ends, strict=True):
        found[sentence].append((start - corpus.starts[sentence], end - corpus.starts[sentence]))
    return found


def cross(one, other):
    return one[0] < other[0] < one[1] < other[1] or other[0] < one[0] < other[1] < one[1]


def is_below(word, ancestor, heads):
    """Whether `word` is `ancestor` or descends from it. Words count from 1."""
    while word not in (0, ancestor):
        word = heads[word - 1]
    return word == ancestor
