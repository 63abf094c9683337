import pytest

from benchmarks.load.watch import JobWatch


@pytest.fixture(scope="module")
def watching(tmp_path_factory):
    return JobWatch(tmp_path_factory.mktemp("watch"))


@pytest.fixture
def watch(watching):
    watching.reset()
    yield watching
    watching.release()
