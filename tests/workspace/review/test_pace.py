from types import SimpleNamespace

import numpy as np
import pytest

from hetconv.workspace.review import bulk, pace, reviews
from hetconv.workspace.review.pace import Pace, Timed, fit_pace
from hetconv.workspace.review.status import IMPORTED, Status
from hetconv.workspace.review.versions import version_of
from tests.workspace.support import accept, edit


@pytest.mark.parametrize("true", [Pace(2, 0.2, 15), Pace(30, 3, 4)])
def test_the_fit_finds_the_pace_through_scatter_and_interruptions(true):
    random = np.random.default_rng(0)
    lengths = random.integers(2, 60, 400)
    changes = random.poisson(lengths / 15 * random.exponential(1, 400))
    seconds = true.seconds(lengths, changes) * random.gamma(6, 1 / 6, 400)
    seconds[::12] *= 12
    timed = list(map(Timed, lengths, changes, seconds))
    found = fit_pace(timed)
    for tree in (5, 0), (40, 0), (20, 2), (30, 10):
        assert found.seconds(*tree) == pytest.approx(true.seconds(*tree), rel=0.15)
    assert fit_pace(timed[: pace.LEAST_REVIEWS - 1]) == Pace()


def test_only_whole_reviews_by_hand_are_timed_each_from_its_annotators_last_step(project, monkeypatch):
    clock = SimpleNamespace(now=0.0)
    for module in reviews, bulk:
        monkeypatch.setattr(module, "time", SimpleNamespace(time=lambda: clock.now))
    monkeypatch.setattr(pace, "fit_pace", lambda timed: [one[1:] for one in reversed(timed)])

    def after(seconds, step, *arguments):
        clock.now += seconds
        return step(project, *arguments)

    after(0, accept, 1)  # Nothing tells when it began.
    after(5, accept, 2, "Bo")
    after(6, edit, 3)
    after(1, edit, 3)
    after(2, accept, 3)
    after(7, accept, 4, "Bo")
    after(3600, accept, 5)
    after(20, accept, 6)
    after(0.1, accept, 7)
    after(9, reviews.flag, version_of(project, 8, "Ada"), "Why?")
    after(9, edit, 9)
    after(30, accept, 10)
    after(9, accept, 9)  # A second visit.
    clock.now += 9
    reviews.save(project, version_of(project, 11, "Ada"), IMPORTED, status=Status.ACCEPTED)
    after(9, accept, 12)
    batch = after(9, bulk.accept, bulk.preview_by_chance(project, 0), "Ada")
    after(9, bulk.undo, batch.id, "Ada")
    after(9, accept, 13)
    assert pace.pace(project) == [(2, 14), (0, 16), (0, 20), (0, 30)]
