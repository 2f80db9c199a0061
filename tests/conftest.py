import gc
import os
from importlib import import_module

import pytest
from playwright.sync_api import Error, expect, sync_playwright
from threadpoolctl import threadpool_limits

import homewater
from tests.support import quick, seeded, small_stock
from tests.support.browser import DESKTOP, launch
from tests.support.needs import missing
from tests.support.reference import reference_path
from tests.support.server import Server

expect.set_options(timeout=60_000)
# Tests in the other process would starve a fit that gives way.
os.environ["HOMEWATER_FITS_GIVE_WAY"] = "false"
# Tests of the queue need a run that waits, however many cores there are.
os.environ["HOMEWATER_FITS_AT_ONCE"] = "1"
# Every server, fit and command that a test starts would compile the source again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="no sampler, browser or database server")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Files that share servers go to one process, which starts them once. They are the longest
    groups, so they go first. Any other file is a group of its own."""
    groups = {item.path: item.nodeid.partition("::")[0] for item in items}
    groups |= {item.path: "server" for item in items if "server" in item.fixturenames}
    groups |= {item.path: "team" for item in items if item.path.parent.name == "team"}
    for item in items:
        item.add_marker(pytest.mark.xdist_group(groups[item.path]))
    items.sort(key=lambda item: groups[item.path] not in {"server", "team"})


def pytest_collection_finish():
    """Or the collector would walk through all that has been imported, again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


def pytest_configure(config):
    if config.getoption("quick"):
        config.pluginmanager.register(quick)


@pytest.fixture(scope="session", autouse=True)
def _one_blas_thread():
    """Its threads spin while they wait for a core, which makes small fits many times slower."""
    import_module("scipy.linalg")  # which has a BLAS of its own
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="session")
def reference_data():
    path = reference_path()
    if not path.is_dir():
        missing(f"There is no reference data at {path}; set HOMEWATER_REFERENCE_DATA.")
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
        try:
            chromium = launch(playwright)
        except Error as error:
            missing(f"This needs Chromium, which `make browser` installs. {error.message}")
        yield chromium


@pytest.fixture
def page(browser):
    """`page.errors` gathers console errors and uncaught exceptions."""
    # A pulsing placeholder would take a third of a core from the server that it waits for.
    page = browser.new_page(viewport=DESKTOP, reduced_motion="reduce")
    page.set_default_timeout(60_000)
    page.errors = []
    page.on("console", lambda message: message.type == "error" and page.errors.append(message.text))
    page.on("pageerror", lambda error: page.errors.append(str(error)))
    yield page
    page.close()
