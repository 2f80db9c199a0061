"""The home page, the choice of a unit, and what the Diagnostics page shows unasked."""

import re

import pytest
from playwright.sync_api import expect
from sqlalchemy import delete

from homewater.store.tables import RunPart
from tests.support.browser import assert_sound, serious_violations
from tests.support.overview import add_stock, new_workspace
from tests.support.server import Server

STOCKS = {"age": "Turbot", "salmon": "Rivière <b>", "tagging": "Tags", "cuttlefish": "Seiche"}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """Run 2, of salmon, has no glance, as if an earlier release had stored it."""
    data_dir = tmp_path_factory.mktemp("overview") / "data"
    workspace = new_workspace(data_dir)
    for family, name in STOCKS.items():
        add_stock(workspace, family, name, publish=family == "age")
    with workspace.transaction() as session:
        session.execute(delete(RunPart).filter_by(run_id=2, name="glance"))
    with Server(data_dir) as running:
        yield running


def panels(page, figure):
    return page.locator(f"#{figure} .panels > div")


def test_the_overview_pictures_each_stock_and_keeps_its_search_in_the_address(page, server):
    assert_sound(page, server.url)
    turbot, rivers, names = (page.locator(one) for one in ("#stock-1", "#stock-2", "#stocks h2"))
    advised = server.api.get("/runs/1/glance").json()["advice"][0]["text"]
    expect(turbot.locator(".tonnage")).to_have_text(advised)
    expect(turbot.locator(".badge")).to_have_text(
        [re.compile(r"Published \d+ \w+ \d{4}"), "Not converged", "Simulated data"]
    )
    expect(turbot.get_by_role("img", name=re.compile("SSB went from .* B_lim"))).to_be_visible()
    expect(rivers.get_by_role("img", name=re.compile(r"Full capacity: \d"))).to_have_count(2)
    expect(rivers).to_contain_text("Not published")

    page.get_by_label("Sort by").select_option("name")
    expect(names).to_have_text(sorted(STOCKS.values()))
    page.get_by_label("Search").fill("riviere")
    expect(names).to_have_text(["Rivière <b>"])
    expect(page.get_by_role("status")).to_have_text("1 of 4 stocks")
    assert page.url == f"{server.url}/?q=riviere&sort=name"
    page.set_viewport_size({"width": 390, "height": 800})
    page.reload()
    expect(names).to_have_text(["Rivière <b>"])
    expect(page.get_by_role("button", name="Fit the sole example")).to_be_hidden()
    assert_sound(page, f"{server.url}/?sort=state")


def test_the_chosen_unit_is_in_the_address_and_follows_from_tab_to_tab(page, server):
    page.goto(f"{server.url}/runs/2/abundance")
    expect(panels(page, "returns")).to_have_count(4)  # so few rivers need no choosing
    page.get_by_label("Show").select_option("Dee")
    expect(page.locator("#returns h2")).to_have_text("Returns: Dee")
    expect(panels(page, "returns")).to_have_count(1)
    expect(page.locator("#stages")).to_be_hidden()
    assert page.url.endswith("/abundance?unit=Dee")
    assert serious_violations(page) == []

    for tab in ("Convergence", "Advice"):
        page.get_by_role("link", name=tab, exact=True).click()
    expect(page.get_by_label("Show")).to_have_value("Dee")
    expect(page.locator(".goal > :first-child")).to_have_text(["Solway", "Simultaneous"])
    expect(page.locator("#status-table tbody td:first-child")).to_have_text(["Solway", "East"])
    page.get_by_label("West Greenland", exact=True).fill("4")
    page.get_by_label("Show").select_option("West")
    page.wait_for_url(re.compile("greenland=4.*unit=West"))
    expect(page.locator("#forecast h2")).to_contain_text("West")
    expect(panels(page, "forecast")).to_have_count(2)
    expect(page.locator("#attainment h3")).to_have_text(["West"])
    page.get_by_role("link", name="Every year").click()
    expect(page.locator("#status h2")).to_have_text("Stock status in every year: West")

    page.goto(f"{server.url}/runs/2/survival?unit=<i>Nile")
    expect(page.locator("#unknown-unit")).to_contain_text("<i>Nile")
    expect(panels(page, "survival")).to_have_count(4)
    assert page.errors == []


def test_with_many_units_the_pages_lead_with_the_complexes(page, server):
    def as_if_many(route):
        answer = route.fetch()
        route.fulfill(response=answer, body=answer.text().replace('lead=""', 'lead="total"'))

    page.route(re.compile(r"\d/runs/2(/abundance)?$"), as_if_many)
    page.goto(f"{server.url}/runs/2/abundance")
    expect(page.locator("#returns h2")).to_have_text("Returns by complex")
    expect(panels(page, "returns")).to_have_count(2)
    page.goto(f"{server.url}/runs/2")
    expect(page.locator("#status-table tbody td:first-child")).to_have_text(["West", "East"])
    expect(panels(page, "forecast").last).to_have_attribute("aria-label", re.compile("East$"))
    assert page.errors == []


def test_a_figure_says_its_caveat_once_and_a_downloaded_panel_carries_it(page, server):
    page.goto(f"{server.url}/runs/2/survival")
    figure = page.locator("#survival-trends")
    expect(figure.locator(".gtitle")).to_have_count(2)
    expect(figure.get_by_text("Simulated data, not converged")).to_have_count(1)
    # The picture is painted from an SVG, whose text can be read.
    page.evaluate("""() => {
        const create = URL.createObjectURL;
        URL.createObjectURL = (blob) => {
            if (blob.type.includes("svg")) window.painted = blob;
            return create(blob);
        };
    }""")
    figure.locator(".js-plotly-plot").first.hover()
    with page.expect_download() as download:
        figure.locator("[data-title='Download this panel']").first.click()
    assert download.value.suggested_filename == "simulated-not-converged-survival-trends.png"
    assert download.value.path().read_bytes().startswith(b"\x89PNG")
    svg = page.evaluate("painted.text()")
    assert "Simulated data, not converged" in svg
    assert "Natural scale" in svg


def test_diagnostics_open_what_is_flagged_and_one_button_queues_the_required(page, server):
    page.goto(f"{server.url}/runs/4/diagnostics")
    checks = server.api.get("/runs/4/diagnostics").json()["checks"]
    assert {one["passed"] is False for one in checks} == {True, False}
    for check in checks:
        shown = "figure" if check["passed"] is False else ".thumbnail"
        page.locator(f"#{check['name']} {shown}").scroll_into_view_if_needed()
        expect(page.locator(f"#{check['name']} {shown} .main-svg").first).to_be_visible()
    assert serious_violations(page) == []

    # The fits themselves are tested elsewhere, and are ended as soon as they are queued.
    page.get_by_role("button", name="Run the required studies").click()
    try:
        expect(page.locator("#required")).to_contain_text("Waiting or running")
        studies = server.api.get("/runs/4/studies").json()["items"]
    finally:
        for run in server.api.get("/runs").json()["items"]:
            server.api.post(f"/runs/{run['id']}/cancel")
    queued = {one["name"] for one in studies if all(member["run"] for member in one["members"])}
    assert queued == {"retrospective", "hindcast", "leave-out"}
    assert page.errors == []
