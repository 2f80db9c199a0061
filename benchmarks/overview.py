"""Seconds until the home page is usable with 50 stocks, in Chromium at 1440 × 900, on loopback.

The stocks are copies of North Sea cod and of the salmon, cuttlefish and tagging examples, each
fitted once. Every stock has three finished runs, and every fifth is published. The clock is that
of `benchmarks.pages`, and the first visit is the first page that the server is asked for.
"""

import argparse
import tempfile
import time
from itertools import cycle, islice
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

import homewater
from benchmarks import inputs
from benchmarks.pages import TARGET_SECONDS, VIEWPORT, seconds_until_usable
from homewater.formats.writer import table_files
from homewater.library.results import Fit
from homewater.service.advice import publishing
from homewater.service.data import stocks
from homewater.service.runs import jobs, results, runs
from homewater.service.workspace import Paging
from tests.support.browser import launch
from tests.support.overview import new_workspace
from tests.support.server import Server

STOCKS, EARLIER_RUNS, PUBLISH_EVERY = 50, 2, 5


def new_fits(work: Path) -> list[Fit]:
    folders = {
        name: inputs.example(name, work / name) for name in ("salmon", "cuttlefish", "tagging")
    }
    folders["age"] = inputs.cod(work / "cod")
    return [homewater.fit(homewater.read(*pair), seed=1) for pair in folders.items()]


def stored_fits(data_dir: Path) -> list[Fit]:
    workspace = new_workspace(data_dir)
    current = [stock.current_run for stock in stocks.listing(workspace, Paging()).items]
    return [results.opened(workspace, run.id) for run in current if run and run.headline]


def fill(data_dir: Path, fits: list[Fit]) -> None:
    workspace, outcomes = new_workspace(data_dir), list(map(jobs.outcome_of, fits))
    for n, (fit, outcome) in enumerate(islice(cycle(zip(fits, outcomes, strict=True)), STOCKS)):
        files = table_files(fit.dataset.tables, fit.family.tables)
        stock = stocks.create(workspace, fit.family.name, f"Stock {n + 1:02}", files)
        # The earlier runs have their records, which the page reads, and no draws.
        for one in [outcome._replace(parts=[])] * EARLIER_RUNS + [outcome]:
            run = runs.start(workspace, stock.dataset.id, fit.fitted.config.model_dump(), seed=1)
            assert jobs.finish(workspace, jobs.claim_next(workspace), one)
        if n % PUBLISH_EVERY == 0:
            publishing.publish(workspace, run.id, "For the benchmark")
    workspace.engine.dispose()


def measure(work: Path, fits: list[Fit] | None = None) -> dict[str, float]:
    fill(work / "data", fits or new_fits(work))
    with (
        Server(work / "data") as server,
        sync_playwright() as playwright,
        launch(playwright) as browser,
        browser.new_context(viewport=VIEWPORT) as context,
    ):
        visits = ("first visit", "later visit")
        seconds = {visit: seconds_until_usable(context, server.url) for visit in visits}
        page = context.new_page()
        page.goto(server.url)
        expect(page.locator("#stocks .stock:has([role=img])")).to_have_count(STOCKS)
        began = time.monotonic()
        page.get_by_label("Search").fill("stock 07")
        page.locator("#stocks .stock").nth(1).wait_for(state="detached")
        return seconds | {"search": time.monotonic() - began}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "data_dir", type=Path, nargs="?", help="A server's data folder, whose fits are copied."
    )
    given = parser.parse_args().data_dir
    with tempfile.TemporaryDirectory() as scratch:
        seconds = measure(Path(scratch), given and stored_fits(given))
    for name, value in seconds.items():
        print(f"{name}: {value:.2f} s{' MISSED' * (value > TARGET_SECONDS)}")
    raise SystemExit(max(seconds.values()) > TARGET_SECONDS)


if __name__ == "__main__":
    main()
