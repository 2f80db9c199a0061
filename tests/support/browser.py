import os
import re
import shutil

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.server import wait_for

# The headless shell opens a page in about half of the processor time.
PROGRAMS = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
PHONE, DESKTOP = {"width": 390, "height": 900}, {"width": 1440, "height": 900}
FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


def launch(playwright):
    """The system's Chromium if there is one, or else Playwright's own."""
    names = [os.environ.get("HOMEWATER_CHROMIUM", ""), *PROGRAMS]
    path = next(filter(None, map(shutil.which, names)), None)
    return playwright.chromium.launch(executable_path=path, args=FLAGS)


def hold(page, pattern):
    """The first such request waits until the function that is returned is called."""
    waiting = []
    page.route(pattern, lambda route: waiting.append(route), times=1)
    # Routes are only handled during a call to the browser.
    return lambda: wait_for(lambda: page.evaluate("true") and waiting, 30).pop().continue_()


def shown_before_its_scripts(page, address):
    """As in a browser that ignores `blocking="render"`."""

    def without_blocking(route):
        answer = route.fetch()
        route.fulfill(response=answer, body=answer.text().replace(' blocking="render"', ""))

    page.route(address, without_blocking)


def pages_of_run(server, run_id):
    """The path of each tab of a finished run, by its name."""
    page = server.api.get(f"{server.url}/runs/{run_id}").raise_for_status().text
    tabs = page.partition('aria-label="Results"')[2].partition("</nav>")[0]
    return {name or "advice": path for path, name in re.findall(r'"(/runs/\d+/?(\w*))"', tabs)}


def serious_violations(page, without=()):
    """What axe-core, with all its default rules, finds once every fold of the page is open."""
    expect(page.locator(".loading, .stale")).to_have_count(0)
    page.locator("details").evaluate_all("folds => folds.forEach(one => (one.open = true))")
    options = {"resultTypes": ["violations"], "rules": {one: {"enabled": False} for one in without}}
    return [
        f"{rule['id']}: {node['html']}"
        for rule in Axe().run(page, options=options).response["violations"]
        if rule["impact"] in ("serious", "critical")
        for node in rule["nodes"]
    ]


def assert_sound(page, address):
    """The page loads with no error, fits the screen's width and is accessible."""
    assert page.goto(address).ok, address
    _assert_shown_soundly(page, address)


def assert_sound_at_both_widths(page, address):
    """It is opened on a phone and then widened. Contrast, the slowest rule, is checked once."""
    page.set_viewport_size(PHONE)
    assert page.goto(address).ok, address
    _assert_shown_soundly(page, address, without=["color-contrast"])
    page.set_viewport_size(DESKTOP)
    _assert_shown_soundly(page, address)


def _assert_shown_soundly(page, address, without=()):
    assert serious_violations(page, without) == [], address
    expect(page.locator("[role=alert]:visible")).to_have_count(0)
    width = page.evaluate("document.documentElement.scrollWidth")
    assert width <= page.viewport_size["width"], address
    assert page.errors == [], address
