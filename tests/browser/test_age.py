import json
import re
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from homewater.formats.files import zipped
from tests.support import age_stock
from tests.support.browser import assert_sound_at_both_widths


def upload(page, server, texts):
    page.goto(f"{server.url}/upload")
    page.get_by_label("Name").fill("Simulated cod")
    page.get_by_label("Model").select_option("age")
    content = zipped(age_stock.files(texts))
    page.get_by_label("Files").set_input_files(
        {"name": "simulated.zip", "mimeType": "application/zip", "buffer": content}
    )
    page.get_by_role("button", name="Check and upload").click()


@pytest.fixture(scope="module")
def run(server):
    files = [
        ("files", (file.name, file.content)) for file in age_stock.files(age_stock.lowestoft())
    ]
    stock = server.api.post(
        "/stocks", data={"family": "age", "name": "Ling", "simulated": "true"}, files=files
    )
    run = server.outcome(server.start_run(age_stock.QUICK, stock.raise_for_status().json()))
    assert run["status"] == "finished", run["error"]
    return run


def shows(page, server, run_id, **scenario):
    option = server.api.post(f"/runs/{run_id}/age/projection", json=scenario).json()["option"]
    expect(page.locator("#outcome dd").nth(1)).to_have_text(
        f"{int(option['printed']['ssb_next']):,}"
    )
    return option


def test_from_a_zip_of_lowestoft_files_to_the_scenario_table(page, server):
    texts = age_stock.lowestoft()
    upload(page, server, texts | {"survey.dat": texts["survey.dat"].replace("Spring", "Q1 7.d")})
    expect(page.get_by_text("Q1 7.d, Boats")).to_be_visible()
    page.get_by_role("link", name="Fit the model").click()
    page.get_by_label("Ages of mean F, first").fill("2")
    page.get_by_label("Ages of mean F, last").fill("4")
    expect(page.locator("summary", has_text="Nurseries")).to_have_count(0)
    page.locator("#setting-plus_group").select_option("At this age")
    page.get_by_label("Plus group, as a number").fill("5")
    expect(page.get_by_label("Boats: Plus group")).to_have_value("")  # which follows the data
    # The fleets are unfolded, since a warning names one of their settings.
    page.get_by_label("Q1 7.d: Ages, first").fill("1")
    page.get_by_label("Q1 7.d: Ages, last").fill("3")
    page.locator("summary", has_text="Reference points").click()
    page.get_by_label("B_lim").fill("6000")
    page.get_by_label("Seed").fill("1")
    page.get_by_role("button", name="Start the fit").click()
    expect(page.get_by_role("heading", name="Catch scenarios for 2016")).to_be_visible(
        timeout=300_000
    )

    run_id = int(re.search(r"/runs/(\d+)", page.url)[1])
    config = server.run(run_id)["record"]["configuration"]
    assert (config["fbar"], config["plus_group"], config["fleets"]["Q1 7.d"]["ages"]) == (
        [2, 4],
        5,
        [1, 3],
    )
    options = server.api.post(f"/runs/{run_id}/age/scenario-table", json={}).json()["options"]
    expect(page.locator("#options tbody button")).to_have_text([one["scenario"] for one in options])
    expect(page.locator("#options tbody td:nth-child(2)")).to_have_text(
        [f"{int(one['printed']['catch']):,}" for one in options]
    )
    expect(page.locator("#reference-points tr", has_text="6,000 t")).to_contain_text("official")

    advised = shows(page, server, run_id)
    page.get_by_role("slider").press("End")
    most = shows(page, server, run_id, catch=float(page.get_by_role("slider").get_attribute("max")))
    assert most["ssb_next"] < advised["ssb_next"]
    page.get_by_role("button", name="F = 0", exact=True).click()
    shows(page, server, run_id, catch=0)
    expect(page.locator("#catch-tonnes")).to_have_value("0")
    assert page.errors == []


def test_missing_and_inconsistent_files_are_named(page, server):
    before, texts = server.api.get("/stocks").json()["total"], age_stock.lowestoft()
    upload(page, server, {name: text for name, text in texts.items() if name != "mo.dat"})
    expect(page.locator("#upload [data-errors]")).to_contain_text(
        re.compile("maturity.csv: is missing.*mo, matprop")
    )
    upload(page, server, texts | {"sw.dat": texts["sw.dat"].replace("2001 2014", "2001 2016")})
    expect(page.locator("#upload [data-errors]")).to_contain_text(
        "sw.dat, row 3: 2001-2016 is 16 years, but 14 rows follow"
    )
    assert server.api.get("/stocks").json()["total"] == before


def test_a_link_and_a_saved_scenario_restore_the_view(page, server, run):
    page.goto(f"{server.url}/runs/{run['id']}")
    shows(page, server, run["id"])
    page.locator("#catch-tonnes").fill("2500")
    page.locator("#assumptions > summary").click()
    page.get_by_label("F in the interim year").fill("0.1")
    page.get_by_label("F_MSY", exact=True).fill("0.22")
    page.get_by_role("button", name="Apply").click()
    scenario = {"catch": 2500, "interim_f": 0.1}
    shows(page, server, run["id"], **scenario)
    page.get_by_label("Name").fill("<b>Mine</b>")
    page.get_by_role("button", name="Save this scenario").click()
    link = page.get_by_role("link", name="<b>Mine</b>").get_attribute("href")
    page.wait_for_url(re.compile("assume="))
    for address in (page.url, link):
        page.goto(address)
        shows(page, server, run["id"], **scenario)
        expect(page.locator("#catch-tonnes")).to_have_value("2500")
        expect(page.locator("#reference-points tbody tr").first).to_contain_text(
            re.compile("0.22.*official")
        )
    with page.expect_download() as download:
        page.get_by_role("button", name="Catch scenarios as CSV").click()
    assert download.value.suggested_filename == "simulated-not-converged-catch-scenarios.csv"
    assert page.errors == []


def test_a_working_groups_assumptions_and_a_plan_reach_the_table(page, server, run):
    page.goto(f"{server.url}/runs/{run['id']}")
    shows(page, server, run["id"])
    page.locator("#assumptions > summary").click()
    page.get_by_label("Advice year").fill("2015")
    page.get_by_label("Recruits by year").fill("2016 = 12345")
    page.get_by_label("Years of a geometric mean, first").fill("2003")
    page.get_by_label("Years of a geometric mean, last").fill("2012")
    page.get_by_label("Stock-recruit curves").fill("ricker")
    page.get_by_label("Target F").fill("0.2")
    page.get_by_role("button", name="Apply").click()
    page.get_by_role("button", name="Management plan").click()
    page.wait_for_url(re.compile("by_plan"))
    page.reload()
    assume = {"advice_year": 2015, "recruits": {2016: 12345}, "geometric_mean_years": [2003, 2012]}
    assume |= {"stock_recruit": {"curves": ["ricker"]}, "plan": {"f_target": 0.2}}
    shows(page, server, run["id"], **assume)
    expect(page.get_by_role("heading", name="Catch scenarios for 2015")).to_be_visible()
    expect(page.locator("#assumed tr", has_text="1 in 2016")).to_contain_text("12,345")
    expect(page.get_by_label("Years of a geometric mean, last")).to_have_value("2012")
    expect(page.locator("#stock-recruit")).to_contain_text("Ricker")
    assert page.errors == []


def shows_rule(page, server, run_id, **rule):
    found = server.api.post(f"/runs/{run_id}/age/harvest-rule", json=rule).json()["performance"]
    expect(page.locator("#outcome dd").nth(3)).to_have_text(f"{found['catch']:,.0f} t")
    return found


def test_a_rule_is_tried_taken_from_the_map_saved_and_put_on_the_sheet(page, server, run):
    rule = {"futures": 100, "years": 12}
    page.goto(f"{server.url}/runs/{run['id']}/rules?{urlencode({'assume': json.dumps(rule)})}")
    shows_rule(page, server, run["id"], **rule)
    page.get_by_label("Largest increase", exact=True).fill("5")
    page.get_by_label("Target F, slider").press("End")
    rule["most_increase"] = 5
    most = float(page.get_by_label("Target F, slider").get_attribute("max"))
    shows_rule(page, server, run["id"], **rule, f_target=most)

    tried = server.api.post(f"/runs/{run['id']}/age/harvest-rule-map", json=rule).json()["rules"]
    expect(page.locator("#map.stale, #map.loading")).to_have_count(0)
    page.locator("#map").scroll_into_view_if_needed()
    cells = page.locator("#map .nsewdrag").first
    cells.click(
        position={"x": cells.bounding_box()["width"] - 5, "y": cells.bounding_box()["height"] - 5},
        force=True,
    )
    rule |= {"f_target": tried[-1]["f_target"], "b_trigger": 0}
    expect(page.get_by_label("Trigger", exact=True)).to_have_value("0")
    shows_rule(page, server, run["id"], **rule)
    halved = server.api.post(
        f"/runs/{run['id']}/age/harvest-rule", json=rule | {"recruitment_factor": 0.5}
    ).json()["performance"]
    expect(page.locator("#poor tr", has_text="× 0.5")).to_contain_text(f"{halved['catch']:,.0f}")

    page.get_by_label("Name").fill("<b>Steady</b>")
    page.get_by_role("button", name="Save this rule").click()
    for address in (page.get_by_role("link", name="<b>Steady</b>").get_attribute("href"), page.url):
        page.goto(address)
        shows_rule(page, server, run["id"], **rule)
        expect(page.get_by_label("Largest increase", exact=True)).to_have_value("5")
    sheet = server.api.get(f"/runs/{run['id']}/files/advice.html").raise_for_status().text
    assert "&lt;b&gt;Steady" in sheet
    assert page.errors == []


def test_the_retrospective_bias_is_offered_and_a_refusal_is_shown(page, server, run):
    study = {"check": {"passed": False, "values": {"SSB": 0.254}}}
    page.route("**/studies/retrospective", lambda route: route.fulfill(json=study))
    page.goto(f"{server.url}/runs/{run['id']}/rules")
    page.get_by_role("button", name="Use this fit's bias").click()
    shows_rule(page, server, run["id"], bias=0.25)
    page.get_by_label("Smallest TAC", exact=True).fill("900")
    page.get_by_label("Largest TAC", exact=True).fill("800")
    expect(page.locator("#quotas [data-errors]")).to_contain_text("must not be above most_catch")


def test_every_page_is_sound(page, server, run):
    dataset = f"/datasets/{run['dataset_id']}"
    sections = ["advice", "stock", "ages", "productivity", "fit", "convergence", "diagnostics"]
    sections.append("rules")
    for path in [
        dataset,
        f"{dataset}/fit?configuration={run['configuration_id']}",
        *(f"/runs/{run['id']}/{name}" for name in sections),
    ]:
        assert_sound_at_both_widths(page, server.url + path)
        expect(page.locator("h1")).to_contain_text("Simulated data")
