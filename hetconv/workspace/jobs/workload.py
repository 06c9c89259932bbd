"""How much work a job is, from the size of the data. `speed` turns that into this computer's seconds.

The unit is a second of one core of the computer on which the rates below were measured.
"""

import os
from collections.abc import Sequence
from typing import NamedTuple

from hetconv.convert.settings import Selection, Settings
from hetconv.experiments.niu2009.settings import Point, Search
from hetconv.workspace.corpus.treebanks import Role, list_files
from hetconv.workspace.store.project import Project

#: The rounds of a loop are compared on about this many sentences.
JUDGED_SENTENCES = 2000

_START = 2.5
#: Per word.
_READING, _GUIDED, _PLAIN, _SCORING, _TAGGERS = 8e-6, 1.5e-5, 1.3e-4, 3e-5, 3e-5
_CONVERTER, _CONVERTER_ROUND = 1.8e-4, 5e-5
#: Per word of each candidate.
_CANDIDATE = {"guided": 5e-6, "flat": 5e-6, "nbest": 1.2e-6}
#: A parser's training: per step, or by default per square root of its words, up to a limit.
_STEP, _ROOT_WORD, _LONGEST_TRAINING = 0.07, 0.6, 420.0
#: The share of that for a parser that goes on from another.
_WARM = 0.35
#: Training reads about this many words of a large source.
_SAMPLE_WORDS = 100_000
#: The share of the work that a second core takes part in. Further cores add little.
_PARALLEL = 0.75


class Size(NamedTuple):
    """In words."""

    source: int
    target: int
    gold: int
    judged: float
    cores: int

    @staticmethod
    def of(project: Project, cores: int | None) -> "Size":
        files = list_files(project)
        source, target, gold = (sum(file.words for file in files if file.role == role) for role in Role)
        sentences = sum(file.sentences for file in files if file.role == Role.SOURCE)
        judged = source * min(JUDGED_SENTENCES / max(sentences, 1), 1)
        return Size(source, target, gold, judged, cores or os.cpu_count() or 1)

    @property
    def sample(self) -> int:
        return min(self.source, _SAMPLE_WORDS)

    def shared(self, work: float) -> float:
        return _START + _READING * self.source + work * (1 - _PARALLEL / 2 * (self.cores > 1))


def of_candidates(size: Size, method: str, n_best: int) -> float:
    listing = _converting(size.source, method, n_best) + _converting(size.source, method, 1)
    return size.shared(listing) + _SCORING * (size.source + size.gold)


def of_search(size: Size, search: Search, points: Sequence[Point]) -> float:
    """`points` are the trials that are still to run."""
    settings, selection = search.converter_settings(), Selection(n_best=search.n_best)
    _, n_best = selection.for_method(search.method)
    count = n_best if any(point.lambda_ < 1 for point in points) else 1
    work = _converter(size, settings, selection) + _converting(size.source, search.method, count)
    work += _training(size.target, search.steps) + _TAGGERS * size.target
    # One more for the target alone, or for the best parser of a search that was resumed.
    for kept in (0, *(size.source * point.keep_percent / 100 for point in points)):
        work += _WARM * _training(size.target + size.source, search.steps)
        work += _TAGGERS * (size.target + min(kept, 2 * _SAMPLE_WORDS)) + _SCORING * kept
    return size.shared(work)


def of_loop(size: Size, settings: Settings, selection: Selection) -> float:
    """For `nbest`, if no round ends it early."""
    judging = _converting(size.judged, settings.method, _count(settings.method, selection))
    rounds = range(settings.round_limit + 1)
    work = len(rounds) * (judging + _SCORING * size.judged)
    if settings.method == "nbest":
        return size.shared(work + _converter(size, settings, selection))
    return size.shared(work + sum(_guided_training(size, number) for number in rounds))


def _count(method: str, selection: Selection) -> int:
    lambda_, n_best = selection.for_method(method)
    return 1 if lambda_ == 1 else n_best


def _converting(words: float, method: str, count: int) -> float:
    return words * ((_PLAIN if method == "nbest" else _GUIDED) + _CANDIDATE[method] * count)


def _training(words: int, steps: int | None) -> float:
    return steps * _STEP if steps else float(min(_ROOT_WORD * words**0.5, _LONGEST_TRAINING))


def _guided_training(size: Size, rounds: int) -> float:
    return (size.sample + size.target) * (_CONVERTER + _CONVERTER_ROUND * rounds)


def _converter(size: Size, settings: Settings, selection: Selection) -> float:
    if settings.method != "nbest":
        return _guided_training(size, settings.round_limit)
    one_round = _converting(size.sample, "nbest", _count("nbest", selection))
    one_round += _WARM * _training(size.sample + size.target, settings.steps)
    first = _guided_training(size, 1) + _training(size.target, settings.steps)
    return first + one_round * (settings.round_limit + 1) * bool(settings.round_limit)
