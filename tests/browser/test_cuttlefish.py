"""In-season advice, the real series from upload to priors, and the preparation tools."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.support import cuttlefish, trips
from tests.support.browser import assert_sound, serious_violations

HOSTILE = '<b>Færøerne "A"'


def upload(server, files):
    sent = [("files", (file.name, file.content)) for file in files]
    form = {"family": "cuttlefish", "name": "Sepia"}
    return server.api.post("/stocks", data=form, files=sent).raise_for_status().json()


@pytest.fixture(scope="module")
def run_id(server):
    """Its October survey has yet to come."""
    rows = cuttlefish.edited(
        ("indices", {"index": "CGFS", "year": 2014}, None),
        *((table, {"index": "CGFS"}, {"index": HOSTILE}) for table in ("indices", "timings")),
    )
    stock = upload(server, cuttlefish.files(rows))
    run = server.outcome(server.start_run({"simulated": True} | cuttlefish.QUICK, stock))
    assert run["status"] == "finished", run["error"]
    return run["id"]


def test_a_survey_and_a_catch_change_the_advice_and_the_link_restores_them(server, page, run_id):
    request = {"catch": 4000, "surveys": {HOSTILE: 0.3}, "threshold": 16_000}
    answer = server.api.post(f"/runs/{run_id}/cuttlefish/projection", json=request).json()
    page.goto(f"{server.url}/runs/{run_id}")
    expect(page.get_by_label("BTS, July")).to_be_disabled()
    expect(page.locator("#scale")).to_contain_text("from its prior")
    page.get_by_label(f"{HOSTILE}, October").fill("0.3")
    page.get_by_label("January threshold").fill("16000")
    page.get_by_role("button", name="Apply").click()
    expect(page.locator("#changed")).to_be_visible()
    page.locator("#quotas [type=range]").fill("4000")
    page.get_by_label("Name", exact=True).fill("Poor autumn")
    page.get_by_role("button", name="Save this scenario").click()
    link = page.get_by_role("link", name="Poor autumn").get_attribute("href")
    for address in (None, link):
        if address:
            page.goto(address)
        expect(page.locator("#january")).to_contain_text(f"{answer['january_biomass'][2]:,.0f} t")
        expect(page.locator("#january")).to_contain_text("below 16,000 t")
        expect(page.locator("#outcome")).to_contain_text(f"{answer['option']['ssb'][2]:,.0f}")
    page.locator("#outlook").scroll_into_view_if_needed()
    expect(page.locator("#outlook")).to_contain_text("With a catch of 4,000 t")
    expect(page.locator("#outlook")).to_contain_text("Simulated data")
    assert page.errors == []


@pytest.mark.parametrize("section", ["advice", "stock", "fit", "priors"])
def test_each_page_draws_and_fits_a_phone(server, page, run_id, section):
    page.set_viewport_size({"width": 390, "height": 800})
    assert_sound(page, f"{server.url}/runs/{run_id}/{section}")
    page.locator("figure .panels").first.scroll_into_view_if_needed()
    expect(page.locator(".js-plotly-plot").first).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert page.errors == []


def test_the_variants_are_queued_and_drawn(server, page, run_id):
    server.api.post(
        f"/runs/{run_id}/studies/variants", json={"variants": ["M4"]}
    ).raise_for_status()
    page.goto(f"{server.url}/runs/{run_id}/variants")
    expect(page.locator("#study-figure")).to_contain_text("M4: January biomass")
    expect(page.locator("#members .badge")).to_have_count(4)
    assert serious_violations(page) == []


def test_the_real_files_go_from_upload_to_what_rests_on_the_prior(server, page, reference_data):
    stock = upload(server, cuttlefish.real_files(reference_data))
    page.goto(f"{server.url}/datasets/{stock['dataset']['id']}/fit")
    expect(page.get_by_label("Warnings")).to_contain_text("Before a fit, set catch_series")
    page.get_by_role("button", name="Start the fit").click()
    expect(page.locator("#configure [data-errors]")).to_contain_text("indices.BTS Q3.timing")
    page.get_by_label("Variant", exact=True).select_option("M4")
    page.get_by_label("Catch series").fill("official_t; historical_t")
    page.get_by_label("BTS Q1: Use").uncheck()
    page.get_by_label("BTS Q3: Timing").select_option("july")
    page.get_by_label("FR-CGFS: Timing").select_option("october")
    page.get_by_role("button", name="Start the fit").click()
    page.get_by_role("link", name="See the priors").click(timeout=240_000)
    expect(page.locator("#verdict")).to_contain_text("from its prior, 15,000 t in July")
    expect(page.locator("#responses tbody tr")).to_have_count(4)


def test_mortality_becomes_a_growth_prior(server, page):
    stock = upload(server, cuttlefish.files())
    page.goto(f"{server.url}/prepare")
    page.get_by_label("Growth of group 1+").fill("1.6")
    page.get_by_role("button", name="Work it out").click()
    expect(page.locator("#rows tbody tr").first).to_have_text("5000.9260.5521.6180.574")
    page.get_by_label("Stock").select_option(str(stock["id"]))
    page.get_by_role("button", name="Use it as the growth prior").click()
    expect(page.get_by_label("Growth", exact=True)).to_have_value("0.9432")
    assert page.errors == []


def test_trips_become_an_index_that_replaces_its_namesake(server, page):
    stock = upload(server, cuttlefish.files())
    text, _ = trips.simulated(np.random.default_rng(1), 500)
    page.goto(f"{server.url}/prepare?tool=delta-glm")
    file = {"name": "simulated.csv", "mimeType": "text/csv", "buffer": text.encode()}
    page.get_by_label("Files").set_input_files(file)
    page.get_by_label("Name of the index").fill("lpue")
    page.get_by_label("Factors").fill("month; rectangle")
    page.get_by_role("button", name="Work it out").click()
    expect(page.locator("#is-simulated")).to_be_visible()
    assert serious_violations(page) == []
    page.get_by_label("Stock").select_option(str(stock["id"]))
    page.get_by_role("button", name="Put it into the data").click()
    expect(page.locator("h1")).to_have_text(re.compile("version 2.*Simulated", re.DOTALL))
    dataset = server.api.get(f"/stocks/{stock['id']}").json()["dataset"]
    rows = server.api.get(f"/datasets/{dataset['id']}/tables/indices?limit=500").json()["items"]
    assert [row["year"] for row in rows if row["index"].lower() == "lpue"] == [*range(1992, 1998)]
    assert (dataset["warnings"], page.errors) == ([], [])
