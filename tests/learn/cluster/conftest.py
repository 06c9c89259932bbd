from contextlib import closing

import pytest

from tests.learn.cluster.loopback import Loopback


@pytest.fixture(scope="package")
def _loopback(tmp_path_factory):
    with closing(Loopback(tmp_path_factory.mktemp("cluster"))) as loopback:
        yield loopback


@pytest.fixture
def cluster(_loopback):
    """With two workers, whatever the last test did to them."""
    _loopback.keep_workers(2)
    return _loopback
