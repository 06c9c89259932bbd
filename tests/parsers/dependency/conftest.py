import pytest

from hetconv import train_dependency_parser
from tests.once import made_once
from tests.parsers.dependency.support import QUICK


@pytest.fixture(scope="session")
def held_out(sample):
    return sample.source[::5]


@pytest.fixture(scope="session")
def training(sample):
    return tuple(tree for number, tree in enumerate(sample.source) if number % 5)


@pytest.fixture(scope="session")
def parser(training, tmp_path_factory):
    return made_once(
        tmp_path_factory, "dependency_parser", lambda: train_dependency_parser([training], QUICK)
    )
