"""From covariates on the Fit page to a forecast study, its sentence and its ranking."""

import re

import numpy as np
from playwright.sync_api import expect

from tests.support import small_stock
from tests.support.browser import serious_violations

SHORT = {"sampler": {"tune": 40, "draws": 30, "max_doublings": 0, "max_restarts": 0}}


def studied(server, run_id):
    assert server.api.get(f"/runs/{run_id}/forecast-skill").json() is None
    study = server.api.post(f"/runs/{run_id}/studies/forecast", json={}).raise_for_status().json()
    assert study["required"]
    assert [one["variant"] for one in study["members"]] == ["From 2009", "From 2008"]
    for one in study["members"]:
        assert server.outcome(one["run"]["id"])["status"] == "finished"
    return server.api.get(f"/runs/{run_id}/forecast-skill").json()


def test_a_run_with_a_covariate_is_explored_studied_and_ranked(page, server):
    values = [
        (name, y, np.sin(n * y)) for n, name in [(1, "sst"), (2, "<b>")] for y in range(2000, 2010)
    ]
    tables = small_stock.tables() | {
        "covariates": small_stock.rows("covariate year value", *values)
    }
    stock = server.upload(tables, name="With covariates").raise_for_status().json()
    plain = server.start_run(SHORT, stock)
    configuration = server.run(plain)["configuration_id"]
    page.goto(f"{server.url}/datasets/{stock['dataset']['id']}/fit?configuration={configuration}")
    expect(page.get_by_label("<b>")).not_to_be_checked()
    page.get_by_label("sst", exact=True).check()
    page.get_by_role("button", name="Start the fit").click()
    expect(page.locator("#outlook")).to_contain_text("and follows sst.", timeout=300_000)
    run_id = int(re.search(r"/runs/(\d+)", page.url)[1])
    expect(page.locator("#forecast-skill")).to_have_count(0)

    page.locator("#assumptions > summary").click()
    page.locator("summary", has_text="Covariates (empty").click()
    page.get_by_label("covariates sst@East 2011").fill("-0.5")
    page.locator("#assumptions form").get_by_role("button").first.click()
    expect(page.locator("#outlook")).to_contain_text("sst@East is -0.5 for the smolts of 2011")
    page.get_by_label("covariates sst@East 2011").fill("")
    page.get_by_label("Survival as in the smolt years, first").fill("2001")
    page.get_by_label("Survival as in the smolt years, last").fill("2004")
    page.locator("#assumptions form").get_by_role("button").first.click()
    expect(page.locator("#outlook")).to_contain_text("as it was for the smolts of 2001-2004")
    page.wait_for_url(re.compile("survival_period"))

    skills = {one: studied(server, one) for one in (plain, run_id)}
    page.reload()
    expect(page.locator("#outlook")).to_contain_text("as it was for the smolts of 2001-2004")
    expect(page.locator("#forecast-skill")).to_contain_text(skills[run_id]["sentence"])
    assert serious_violations(page) == []
    page.get_by_role("link", name="The scores").click()
    expect(page.locator("#forecast .reason")).to_contain_text("In forecasts from 2 past years")
    expect(page.locator("#forecast table")).to_contain_text("Brier score")

    page.goto(f"{server.url}/runs/{run_id}/compare?with={plain}")
    rows = page.locator("section", has_text="Which forecasts better").locator("tbody tr")
    ranked = server.api.get(f"/runs/{run_id}/comparison?with={plain}").json()["forecast_ranking"]
    expect(rows).to_contain_text([f"{n}. {one['run']}" for n, one in enumerate(ranked, 1)])
    own = next(one for one in ranked if one["run"] == f"Run {run_id}")
    assert abs(own["crps"]["value"] - skills[run_id]["scores"][-2]["crps"]["value"]) < 1e-9
    assert ranked[0]["crps"]["value"] <= ranked[1]["crps"]["value"]
    assert page.errors == []
