"""Decides for each pair of neighbouring words whether the target would write them as one."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hetconv.convert.finish.word_examples import Example
from hetconv.learn.features import hash_text, make_items, split_templates
from hetconv.learn.kernels import Floats, Ints, Records
from hetconv.learn.network import Network
from hetconv.learn.network_training import Examples, Recipe, train_network
from hetconv.parsers.core.corpus import Corpus
from hetconv.trees.dependency import BLANK, DependencyTree

_WORD_TEMPLATES = split_templates("""
    at.word; at+1.word; at.word at+1.word; at-1.word at.word at+1.word; at.word at+1.word at+2.word
    at.shape at+1.shape; at-1.shape at.shape at+1.shape; at.shape at+1.shape at+2.shape
    at.word at+1.shape; at.shape at+1.word; at.shape at+1.suffix; at.suffix2 at+1.shape; at.word at+1.suffix2
""")
_TAG_TEMPLATES = split_templates("""
    alike; alike at.tag; alike at.tag_start; alike at.word; alike at+1.word; alike at.shape at+1.shape
    alike at.tag_start at.word; alike at.tag_start at+1.word; alike at.tag_start at.shape at+1.shape
    alike at.word at+1.word; alike at.tag_start at+1.suffix2
""")
_RECIPE = Recipe(width=32, passes=6, damping=0.1, dropout=0.2, averaged_passes=2)
#: The source's tags tell where to join if it gives both words one tag in this share of the target's joins.
_ALIKE_SHARE = 0.7
_SURE_JOIN = 0.9
_SAME_TAG, _ALIKE_VALUES = 2, 3
#: Where two words have one tag, the log-odds are kept within this, so that arcs can outvote the network.
_SURE = 2.0
_ROUNDS = 10
_SMOOTHING = 3
_NO_TAG = hash_text(BLANK)

Words = Sequence[Sequence[str]]


@dataclass(frozen=True, eq=False)
class Joiner:
    #: Written between the words. It may be empty.
    mark: str
    plain: Network
    #: For a source that gives each part the tag of the whole.
    tagged: Network | None
    #: The kinds of gap that the source has, in order, and what each adds to the log-odds of a join.
    kinds: Ints
    shifts: Floats

    def __post_init__(self) -> None:
        classes = {self.plain.class_count, (self.tagged or self.plain).class_count}
        if classes != {2} or self.kinds.shape != self.shifts.shape or not len(self.kinds):
            raise ValueError("the parts of a joiner do not fit together")

    def chances(self, sentences: Sequence[DependencyTree], tags: Words | None) -> Floats:
        """For each word of all the sentences in turn, the probability that it is joined to the next."""
        tagged = self.tagged if tags else None
        corpus = _corpus([one.words for one in sentences], tags if tagged else None)
        kinds, log_odds = _kinds(corpus, sentences), _log_odds(tagged or self.plain, corpus)
        np.clip(log_odds, -_SURE, _SURE, out=log_odds, where=_alike(corpus) == _SAME_TAG)
        places = np.minimum(np.searchsorted(self.kinds, kinds), len(self.kinds) - 1)
        return _sigmoid(log_odds + self.shifts[places] * (self.kinds[places] == kinds))


def train_joiner(
    examples: Sequence[Example],
    source: Sequence[DependencyTree],
    source_tags: Words,
    rng: np.random.Generator,
) -> Joiner:
    words = [[word.form for word in example.words] for example in examples]
    tags = [[word.tag for word in example.words] for example in examples]
    joined = Counter(
        (forms[at], forms[at + 1]) for forms, one in zip(words, examples, strict=True) for at in one.joins
    )
    seen = Counter(pair for forms in words for pair in pairwise(forms) if pair in joined)
    alike = [
        its_tags[at] == its_tags[at + 1] != BLANK
        for sentence, its_tags in zip(source, source_tags, strict=True)
        for at, pair in enumerate(pairwise(sentence.words))
        if pair in joined and joined[pair] >= _SURE_JOIN * seen[pair]
    ]
    reads_tags = sum(alike) > _ALIKE_SHARE * len(alike)
    answers = np.array([at in one.joins for one in examples for at in range(len(one.words))], np.int32)

    def train(templates: tuple[str, ...], corpus: Corpus) -> Network:
        view = Examples(_items(corpus), corpus.columns, answers, np.ones(len(answers), np.float32))
        return train_network(templates, [view], 2, _RECIPE, rng, jobs=1)

    plain = train(_WORD_TEMPLATES, _corpus(words, None))
    tagged = train(_WORD_TEMPLATES + _TAG_TEMPLATES, _corpus(words, tags)) if reads_tags else None
    mark = Counter(mark for one in examples for mark in one.joins.values()).most_common(1)[0][0]
    corpus = _corpus([one.words for one in source], source_tags if reads_tags else None)
    return Joiner(mark, plain, tagged, *_shifts(_log_odds(tagged or plain, corpus), _kinds(corpus, source)))


def _shifts(log_odds: Floats, kinds: Ints) -> tuple[Ints, Floats]:
    """The target has no arcs, yet the source's tell much: a name's parts may always be `flat`.

    So estimate by EM how often each kind of gap is a join, beside all gaps whose tags are as alike.
    """
    names, numbers, sizes = np.unique(kinds, return_inverse=True, return_counts=True)
    alike = kinds % _ALIKE_VALUES
    usual = (np.bincount(alike, _sigmoid(log_odds), _ALIKE_VALUES) + 1) / (
        np.bincount(alike, None, _ALIKE_VALUES) + 2
    )
    prior, shifts = usual[names % _ALIKE_VALUES], np.zeros(len(names), np.float32)
    for _ in range(_ROUNDS):
        joins = np.bincount(numbers, _sigmoid(log_odds + shifts[numbers]))
        rate = (joins + _SMOOTHING * prior) / (sizes + _SMOOTHING)
        shifts = np.log(rate / (1 - rate) * (1 - prior) / prior).astype(np.float32)
    return names, shifts


def _corpus(words: Words, tags: Words | None) -> Corpus:
    return Corpus.of_words(words).with_tags(tags or ([BLANK] * len(forms) for forms in words))


def _alike(corpus: Corpus) -> Ints:
    """0 where there are no tags, 1 where the next word's differs, and 2 where it is the same."""
    tags, following = corpus.columns["tag"][corpus.rows], corpus.columns["tag"][corpus.rows + 1]
    alike: Ints = ((1 + (tags == following)) * (tags != _NO_TAG)).astype(np.int32)
    return alike


def _items(corpus: Corpus) -> Records:
    return make_items(at=corpus.rows, alike=_alike(corpus))


def _kinds(corpus: Corpus, sentences: Sequence[DependencyTree]) -> Ints:
    """For the gap after each word: the arc across it with its relation, and whether the tags are alike."""
    heads, rows = corpus.head_rows(one.heads for one in sentences), corpus.rows
    relations = corpus.hashed(one.relations for one in sentences) >> 4
    ways = np.select(
        [heads[rows] == rows + 1, heads[rows + 1] == rows, heads[rows] == heads[rows + 1]], [1, 2, 3]
    )
    relation = np.where(ways == 1, relations[rows], relations[rows + 1])
    kinds: Ints = ((4 * relation + ways) * _ALIKE_VALUES + _alike(corpus)).astype(np.int32)
    return kinds


def _log_odds(network: Network, corpus: Corpus) -> Floats:
    log_odds = np.diff(network.logits(_items(corpus), corpus.columns))[:, 0]
    log_odds[np.cumsum(corpus.ends - corpus.starts) - 1] = -np.inf
    return log_odds


def _sigmoid(log_odds: Floats) -> Floats:
    chances: Floats = (0.5 + 0.5 * np.tanh(log_odds / 2)).astype(np.float32)
    return chances
