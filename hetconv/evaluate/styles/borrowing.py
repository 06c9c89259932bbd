"""Carries word classes over from a treebank that has them to one that does not."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator

import numpy as np
from numpy.typing import NDArray

from hetconv.evaluate.styles.words import Token, WordClass

Labelled = Counter[tuple[Token, WordClass]]
_Vector = NDArray[np.float64]

_ROUNDS = 12
#: A class with less than this share of a tag's words is put down to chance likenesses.
_LEAST_SHARE = 0.08
#: Words up to this count stand for those that were never seen.
_RARE = 2
#: A word that would have been seen this often and was not is spelled otherwise there, and is no new word.
_MISSED = 8
_MISSED_TRUST = 0.01
_SMOOTHING = 0.1
#: Keeps a word that fits none of its tag's classes from dividing by zero.
_IMPOSSIBLE = 1e-12


def by_shared_tags(wanted: Counter[Token], known: Labelled) -> dict[Token, WordClass]:
    """Both use one tag set: the usual class of the word with that tag, or else of the tag."""
    votes: defaultdict[Hashable, Counter[WordClass]] = defaultdict(Counter)
    for (token, word_class), count in known.items():
        votes[token.form, token.fine][word_class] += count
        # By types, since a word that is new is like the tag's rare words.
        votes[token.fine][word_class] += 1
    unknown = Counter({WordClass("X"): 1})
    return {
        token: (votes.get((token.form, token.fine)) or votes.get(token.fine) or unknown).most_common(1)[0][0]
        for token in wanted
    }


def by_likeness(wanted: Counter[Token], known: Labelled) -> dict[Token, WordClass]:
    """The tag sets differ: each tag is a mixture of the known classes, whose shares are found by EM.

    A word then gets the class with the highest P(class | tag) P(word | class).
    """
    model = _WordModel(known, wanted)
    groups: defaultdict[str, list[Token]] = defaultdict(list)
    for token in wanted:
        groups[token.coarse].append(token)
    found = {}
    for group in groups.values():
        likelihoods = np.array([model.likelihood(token) for token in group])
        counts = np.array([wanted[token] * model.trust(token) for token in group])
        shares = _mixture(likelihoods, counts)
        for token, best in zip(group, (likelihoods * shares).argmax(axis=1), strict=True):
            found[token] = model.classes[best]
    return found


def _mixture(likelihoods: _Vector, counts: _Vector) -> _Vector:
    # The root keeps one frequent false friend from deciding for a whole tag.
    weights = np.sqrt(counts)
    shares = np.ones(likelihoods.shape[1])
    for _ in range(_ROUNDS):
        joint = likelihoods * shares
        posteriors = joint / joint.sum(axis=1, keepdims=True)
        shares = weights @ posteriors / weights.sum()
    # A few very frequent words, like the auxiliaries among verbs, make a class too.
    shares = np.maximum(shares, counts @ posteriors / counts.sum())
    return np.where(shares >= min(_LEAST_SHARE, shares.max()), shares, 0.0)


class _WordModel:
    """P(word | class) in the known treebank, from the form, its spelling, and features that both have."""

    def __init__(self, known: Labelled, wanted: Counter[Token]) -> None:
        self.classes = sorted({word_class for _, word_class in known})
        index = {word_class: at for at, word_class in enumerate(self.classes)}
        self._zeros = np.zeros(len(index))
        self._features = {feature for token, _ in known for feature in token.features}
        self._features &= {feature for token in wanted for feature in token.features}
        self._forms: defaultdict[str, _Vector] = defaultdict(self._zeros.copy)
        self._clues: defaultdict[Hashable, _Vector] = defaultdict(self._zeros.copy)
        self._types = self._zeros.copy()
        for (token, word_class), count in known.items():
            self._forms[token.form][index[word_class]] += count
            self._types[index[word_class]] += 1
            for clue in self._clues_of(token):
                self._clues[clue][index[word_class]] += 1
        table = np.array(list(self._forms.values()))
        self._totals = table.sum(axis=0)
        # Good-Turing: a class takes new words as often as it has rare ones.
        self._openness = (table[table.sum(axis=1) <= _RARE].sum(axis=0) + _SMOOTHING) / (self._totals + 1)
        self._new_word = 1 / self._totals.sum()
        self._expected: defaultdict[str, float] = defaultdict(float)
        scale = known.total() / wanted.total()
        for token, count in wanted.items():
            self._expected[token.form] += count * scale

    def _clues_of(self, token: Token) -> Iterator[Hashable]:
        yield "shape", token.shape
        yield "ending", token.form[-2:]
        # Schemes leave different features out, so only those that are there count.
        yield from sorted(token.features & self._features)

    def _is_missed(self, token: Token) -> bool:
        return token.form not in self._forms and self._expected[token.form] >= _MISSED

    def trust(self, token: Token) -> float:
        return _MISSED_TRUST if self._is_missed(token) else 1.0

    def likelihood(self, token: Token) -> _Vector:
        shape, ending, *features = (
            (self._clues.get(clue, self._zeros) + _SMOOTHING * self._types / self._types.sum())
            / (self._types + _SMOOTHING)
            for clue in self._clues_of(token)
        )
        if self._is_missed(token):
            word = shape
        else:
            seen = self._forms.get(token.form, self._zeros) / self._totals
            word = shape * (seen + self._new_word * self._openness * ending)
        # Features go together, so each counts for half.
        joint = word * np.sqrt(np.prod(features, axis=0))
        scaled: _Vector = joint / joint.max() + _IMPOSSIBLE
        return scaled
