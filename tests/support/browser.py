import os
import re
import shutil

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


def launch(playwright):
    """The system's Chromium if there is one, or else Playwright's own."""
    names = [os.environ.get("HOMEWATER_CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)
    return playwright.chromium.launch(executable_path=path, args=FLAGS)


def pages_of_run(server, run_id):
    """The path of each tab of a finished run, by its name."""
    page = server.api.get(f"{server.url}/runs/{run_id}").raise_for_status().text
    tabs = page.partition('aria-label="Results"')[2].partition("</nav>")[0]
    return {name or "advice": path for path, name in re.findall(r'"(/runs/\d+/?(\w*))"', tabs)}


def serious_violations(page):
    """What axe-core, with all its default rules, finds once every fold of the page is open."""
    expect(page.locator(".loading, .stale")).to_have_count(0)
    page.locator("details").evaluate_all("folds => folds.forEach(one => (one.open = true))")
    return [
        f"{rule['id']}: {node['html']}"
        for rule in Axe().run(page).response["violations"]
        if rule["impact"] in ("serious", "critical")
        for node in rule["nodes"]
    ]


def assert_sound(page, address):
    """The page loads with no error, fits the screen's width and is accessible."""
    assert page.goto(address).ok, address
    assert serious_violations(page) == [], address
    expect(page.locator("[role=alert]:visible")).to_have_count(0)
    width = page.evaluate("document.documentElement.scrollWidth")
    assert width <= page.viewport_size["width"], address
    assert page.errors == [], address
