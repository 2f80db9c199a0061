import os

import pytest

import homewater
from tests.support import small_stock
from tests.support.reference import reference_path
from tests.support.server import Server


@pytest.fixture(scope="session")
def reference_data():
    path = reference_path()
    if not path.is_dir():
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop(f"There is no reference data at {path}; set HOMEWATER_REFERENCE_DATA.")
    return path


@pytest.fixture(scope="session")
def small_fit():
    return homewater.fit(small_stock.dataset(), seed=1)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server") / "data") as running:
        yield running


@pytest.fixture(scope="session")
def finished_run(server):
    """Too short to converge, so it also shows how such a run is marked."""
    run = server.outcome(server.start_run())
    assert run["status"] == "finished", run["error"]
    return run
