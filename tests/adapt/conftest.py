from types import SimpleNamespace

import pytest

from hetconv.progress import Progress


@pytest.fixture(scope="session")
def small(sample):
    """Short sentences of the sample, so that training takes moments."""
    target = [tree for tree in sample.target if 4 <= len(tree.words()) <= 18]
    pairs = [pair for pair in zip(sample.source, sample.gold, strict=True) if 4 <= len(pair[0]) <= 18]
    source, gold = zip(*pairs, strict=True)
    return SimpleNamespace(
        target=target[:40], test=target[40:55], source=source[:20], gold=gold[:20], text=source[20:35]
    )


class Log(Progress):
    def __init__(self):
        self.stages, self.notes = [], []

    def start(self, stage, total=None):
        self.stages.append(stage)

    def note(self, message):
        self.notes.append(message)


@pytest.fixture
def log():
    return Log()
