import os

import pytest
from playwright.sync_api import expect, sync_playwright

import homewater
from tests.support import seeded, small_stock
from tests.support.browser import launch
from tests.support.reference import reference_path
from tests.support.server import Server

expect.set_options(timeout=60_000)
# Tests in the other process would starve a fit that gives way.
os.environ["HOMEWATER_FITS_GIVE_WAY"] = "false"
# Tests of the queue need a run that waits, however many cores there are.
os.environ["HOMEWATER_FITS_AT_ONCE"] = "1"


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


@pytest.fixture(scope="module")
def spatial_server(tmp_path_factory):
    data_dir = tmp_path_factory.mktemp("space") / "data"
    seeded.with_spatial_run(data_dir)
    with Server(data_dir) as running:
        yield running


@pytest.fixture(scope="session")
def finished_run(server):
    """Too short to converge, so it also shows how such a run is marked."""
    run = server.outcome(server.start_run())
    assert run["status"] == "finished", run["error"]
    return run


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def page(browser):
    """`page.errors` gathers console errors and uncaught exceptions."""
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    page.set_default_timeout(60_000)
    page.errors = []
    page.on("console", lambda message: message.type == "error" and page.errors.append(message.text))
    page.on("pageerror", lambda error: page.errors.append(str(error)))
    yield page
    page.close()
