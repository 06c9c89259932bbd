import pytest

from hetconv import Settings, train_converter


@pytest.fixture(scope="session")
def nbest_converter(sample):
    """Briefly trained, with Q = 0."""
    return train_converter(sample.source, sample.target, Settings(method="nbest", rounds=0, steps=60))
