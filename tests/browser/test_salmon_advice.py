"""Rules, goals, origins and forecasts on the salmon page."""

import re
from urllib.parse import quote

import numpy as np
import pytest
from playwright.sync_api import expect

from homewater.charts.table import percent
from tests.support.browser import serious_violations


@pytest.fixture
def opened(page, server, finished_run):
    def ask(question, **request):
        path = f"/runs/{finished_run['id']}/salmon/{question}"
        return server.api.post(path, json=request).raise_for_status().json()

    page.goto(f"{server.url}/runs/{finished_run['id']}")
    yield ask
    assert page.errors == []


def shows_rule(page, ask, **scenario):
    rule = ask("projection", **scenario)["rules"][0]
    whole = rule["options"][0]["chances"][0]
    values = whole["probability_on_returns"] + whole["probability_on_spawners"]
    cells = page.locator('#rules [data-quota="greenland"] tbody tr').last.locator("td")
    for column, value in enumerate(values, 1):
        text = re.escape(percent(value, rule["probability"]))
        expect(cells.nth(column)).to_have_text(re.compile(rf"^[✓✗]?{text}\*?$"))


def test_the_page_gives_three_seasons_in_steps_of_ten_tonnes_on_both_stages(page, opened):
    table = page.locator('#rule-options [data-quota="greenland"] table').first
    expect(table.locator("thead th")).to_have_text(
        ["On returns", "On spawners", "Option (removed)", *["2011", "2012", "2013"] * 2]
    )
    expect(table.locator("tbody td:first-child")).to_have_text(
        ["0 t", *(f"{t} t ({2.5 * t:g} t)" for t in range(10, 101, 10))]
    )
    page.get_by_label("West Greenland", exact=True).fill("10")
    page.get_by_label("Homewater", exact=True).fill("50")
    shows_rule(page, opened, greenland_t=10, homewater_scale=0.5)
    avon = opened("projection", greenland_t=10)["attainment"][0]["probability_on_returns"][1]
    expect(page.locator('[data-unit="Avon"] .on-returns')).to_have_text(percent(avon))
    fish = opened("origins", greenland_t=10)["origins"][0]["fish"][0]
    expect(page.locator("#origins tbody tr").first).to_contain_text(f"Avon{fish:,.0f}")
    page.get_by_label("Forecast of").select_option("non-maturing PFA")
    page.get_by_label("Forecast by").select_option("unit")
    expect(page.locator("#forecast h2")).to_have_text("Non-maturing PFA by unit")
    expect(page.locator("#forecast .panels > div")).to_have_count(4)
    assert serious_violations(page) == []


def test_goals_and_rules_are_edited_on_the_page_and_kept_in_the_link(page, opened):
    page.locator("#criteria > summary").click()
    page.get_by_role("button", name="Add a goal").click()
    page.get_by_label("Name of the new goal").fill("<i>Big</i>")
    page.get_by_label("Members of the new goal").fill("Avon; Tay")
    page.get_by_label("Measure of the new goal").select_option("2SW")
    page.get_by_label("Threshold of the new goal").fill("20000")
    rule = page.locator('#rule-sets [data-quota="greenland"]')
    rule.get_by_label("<i>Big</i>").check()
    rule.get_by_label("East", exact=True).uncheck()
    page.get_by_label("West Greenland: least chance").fill("60")
    page.get_by_role("button", name="Use these goals and rules").click()
    expect(page.locator("#criteria [data-errors]")).to_contain_text("'Tay' is no complex, limit")
    page.errors.clear()  # the browser logs the refusal

    page.get_by_label("Members of the new goal").fill("Avon; Cree")
    page.get_by_role("button", name="Use these goals and rules").click()
    changes = {
        "goals": {
            "<i>Big</i>": {"members": ["Avon", "Cree"], "measure": "2SW", "threshold": 20_000}
        },
        "rules": {"greenland": {"probability": 0.6, "goals": ["West", "<i>Big</i>"]}},
    }
    page.wait_for_url(re.compile("assume="))
    page.reload()
    expect(page.locator("#rules")).to_contain_text("at least 60% of meeting these goals together")
    expect(page.locator("#status-table")).to_contain_text("<i>Big</i>20,000 fish")
    shows_rule(page, opened, **changes)

    page.locator("#assumptions > summary").click()
    page.get_by_label("Homewater fishing", exact=True).select_option("rate")
    page.get_by_role("button", name="Apply").click()
    shows_rule(page, opened, **changes, homewater="rate")
    page.locator("#criteria > summary").click()
    page.get_by_role("button", name="Back to the dataset's").click()
    expect(page.locator("#rules")).to_contain_text("on returns: West eggs, East eggs.")
    shows_rule(page, opened, homewater="rate")


def test_a_link_that_names_an_old_rule_keeps_its_meaning(page, opened):
    page.goto(page.url.split("?")[0] + "?assume=" + quote('{"greenland_rule":{"probability":0.5}}'))
    expect(page.locator("#largest")).to_contain_text("the 50% simultaneous rule")
    expect(page.locator(".together .risk.greenland")).to_have_count(2)
    page.locator("#assumptions > summary").click()
    page.get_by_label("Judge quotas by").select_option("goals")
    page.get_by_role("button", name="Apply").click()
    expect(page.locator("#largest")).to_contain_text("the 75% rule on returns")


def test_a_chance_is_printed_in_one_way_by_the_server_and_the_browser(page, opened):
    cases = {(0, 0): "<1%", (0.0099, 0): "<1%", (0.046, 0): "4.6%", (0.0996, 0): "10%"}
    cases |= {(0.7475, 0): "75%", (0.7475, 0.75): "74.7%", (0.75, 0.75): "75%", (1, 0): ">99%"}
    assert {case: percent(*case) for case in cases} == cases
    every = [[p, least] for p in (np.arange(2001) / 2000).tolist() for least in (0, 0.75, 0.95)]
    script = page.locator('script[src$="salmon/explorer.js"]').get_attribute("src")
    in_browser = page.evaluate(
        "async ([path, cases]) => { const { chance } = await import(path); "
        "return cases.map((one) => chance(...one)); }",
        [script.replace("salmon/explorer.js", "dom.js"), every],
    )
    assert in_browser == [percent(*case) for case in every]
    maps = opened("grid-figures", limits={"Avon": 1e12})["figures"][2]["panels"][0]["data"][0]
    assert (maps["z"][0][0], maps["text"][0][0]) == (0, "&lt;1%")


def test_a_part_out_of_sight_waits_until_the_slider_rests_or_it_is_seen(page, opened):
    expect(page.locator("#forecast figcaption")).to_contain_text("0 t at West Greenland")
    page.wait_for_load_state("networkidle")
    page.clock.install(time=0)
    page.clock.pause_at(60_000)
    asked = []
    page.on("request", lambda request: asked.append((request.url.split("/")[-1], request)))

    def tonnes_asked(question):
        return [one.post_data_json["greenland_t"] for name, one in asked if name == question]

    page.locator("#largest").scroll_into_view_if_needed()
    for tonnes in (10, 20):
        page.get_by_label("West Greenland", exact=True).fill(str(tonnes))
        shows_rule(page, opened, greenland_t=tonnes)
        page.clock.run_for(1000)
        expect(page.locator("#largest")).not_to_have_class(re.compile("stale"))
    assert (tonnes_asked("largest-quotas"), tonnes_asked("forecast-figures")) == ([10, 20], [])
    expect(page.locator("#forecast")).to_have_class(re.compile("stale"))
    page.locator("#forecast").evaluate("node => node.scrollIntoView()")
    expect(page.locator("#forecast figcaption")).to_contain_text("20 t at West Greenland")
    page.clock.run_for(1000)
    expect(page.locator("#origins")).not_to_have_class(re.compile("stale"))
    assert tonnes_asked("forecast-figures") == [20]
