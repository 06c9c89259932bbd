import pytest

from hetconv import Settings, train_converter
from tests.once import made_once


@pytest.fixture(scope="session")
def nbest_converter(sample, tmp_path_factory):
    """Briefly trained, with Q = 0."""
    settings = Settings(method="nbest", rounds=0, steps=60)
    return made_once(
        tmp_path_factory, "nbest_converter", lambda: train_converter(sample.source, sample.target, settings)
    )
