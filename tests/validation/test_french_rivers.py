"""The main job on real input: from the upload page to the published sheet."""

import csv
import io

import numpy as np
from playwright.sync_api import expect

import homewater
from homewater.families.salmon.family import SALMON
from homewater.library.datasets import read_files
from tests.support import french_rivers
from tests.support.browser import assert_sound
from tests.support.server import Server


def test_status_agrees_with_the_authors_and_the_page_needs_no_quota(page, tmp_path, reference_data):
    with Server(tmp_path / "data") as server:
        page.goto(f"{server.url}/upload")
        inputs = sorted((french_rivers.folder(reference_data) / "input").iterdir())
        page.get_by_label("Files").set_input_files(inputs)
        page.get_by_role("button", name="Check and upload").click()
        page.get_by_role("link", name="Fit the model").click()
        page.get_by_label("Seed").fill("1")
        page.get_by_role("button", name="Start the fit").click()
        expect(page.locator("#status-table tbody tr")).to_have_count(5, timeout=600_000)
        run = server.run(1)
        assert (run["converged"], run["simulated"]) == (True, False)
        assert run["record"]["configuration"]["harvest_prior"] == "removals"

        status = server.api.post("/runs/1/salmon/status", json={}).json()
        above = {
            (one["goal"]["name"], year): name != "suffering"
            for one in status["goals"]
            if one["stage"] == "spawners"
            for year, name in zip(status["years"], one["status"], strict=True)
        }
        published = french_rivers.eggs_over_limit(reference_data)
        assert len(published) == 146
        assert np.mean([above[cell] == (ratio >= 1) for cell, ratio in published.items()]) >= 0.9

        smolts = server.api.get("/runs/1/summary?quantity=smolts&limit=1000").json()["items"]
        fitted = {(row["unit"], str(row["year"])): row["q50"] for row in smolts}
        with next(one for one in inputs if one.stem == "smolt_counts").open() as file:
            counts = [row for row in csv.DictReader(file) if (row["unit"], row["year"]) in fitted]
        for river in french_rivers.RIVERS[:3]:
            own = [row for row in counts if row["unit"] == river]
            ratios = [fitted[river, row["year"]] / float(row["smolts"]) for row in own]
            assert 0.8 < np.exp(np.log(ratios).mean()) < 1.25

        assert_sound(page, f"{server.url}/runs/1")
        expect(page.locator("#homewater-options")).to_contain_text("Scorff")
        expect(page.locator("#forecast .panels > div")).to_have_count(4)
        shown = page.locator("main").inner_text().lower()
        assert not [word for word in ("greenland", "faroes", "quota") if word in shown]

        page.get_by_role("link", name="Publish…").click()
        page.get_by_role("button", name="Publish", exact=True).click()
        expect(page.get_by_role("button", name="Withdraw this run")).to_be_visible()
        (tmp_path / "sheet.html").write_bytes(server.api.get("/runs/1/files/advice.html").content)
    page.goto((tmp_path / "sheet.html").as_uri())
    expect(page.locator(".headline")).to_contain_text("suffering reduced capacity for 4 of 4")
    for title in ("Stock status in 2024", "Stock status in every year", "by the share of returns"):
        expect(page.get_by_role("heading", name=title)).to_be_visible()
    assert "Greenland" not in page.locator("main").inner_text()
    assert page.errors == []


def test_the_rules_answer_for_an_invented_greenland_catch(reference_data):
    dataset = read_files(SALMON, french_rivers.with_invented_greenland_catch(reference_data))
    fit = homewater.fit(dataset, seed=1)
    assert (fit.converged, fit.run()["simulated"]) == (True, True)
    catch = fit.fitted.summary().series("sea_catch", "Invented Greenland catch")[1][:, 2]
    assert 0.9 < np.exp(np.log(catch / 20).mean()) < 1.1
    assert "West Greenland: no catch option meets the 75% rule" in fit.family.headline(fit.advisor)

    # These rivers are far below their limits, so a lower goal lets the options differ.
    settings = {"greenland_t": [0, 0.02, 0.05, 10], "goals": {"France": {"threshold": 1e5}}}
    text, _ = fit.advise({"table": "rules", **settings})
    rows = [
        r for r in csv.DictReader(io.StringIO(text)) if (r["goal"], r["season"]) == ("all", "2025")
    ]
    chances = [float(row["probability"]) for row in rows]
    assert chances == sorted(set(chances), reverse=True)
    assert [(row["supplied"], row["meets"]) for row in rows[::3]] == [("yes", "yes"), ("no", "no")]
