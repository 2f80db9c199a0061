"""Real returns through upload, fit and forecast."""

import numpy as np
import pytest

from tests.support import rivers


def test_four_canadian_rivers_run_from_upload_to_forecast(server, reference_data):
    tables = rivers.tables(reference_data)
    stock = server.upload(tables, name="Canadian rivers").raise_for_status().json()
    about = stock["dataset"]["description"]
    assert (about["first_year"], about["last_year"], about["units"]) == (
        1980,
        2018,
        list(rivers.REGIONS),
    )
    assert not stock["dataset"]["simulated"]

    run = server.outcome(server.start_run(rivers.CONFIG, stock), 900)
    assert run["converged"], run["error"] or run["record"]["verdicts"]
    assert (
        "No SD is given for 250 of the returns; a log SD of 0.2 is used."
        in run["record"]["warnings"]
    )

    fitted = {
        (row["unit"], f"{age}SW", str(row["year"])): row["q50"]
        for age in (1, 2)
        for row in server.api.get(
            f"/runs/{run['id']}/summary?quantity=returns_{age}sw&limit=5000"
        ).json()["items"]
    }
    residuals = [
        np.log(float(r["returns"]) / fitted[r["unit"], r["sea_age"], r["year"]])
        for r in tables["returns"]
    ]
    assert abs(np.mean(residuals)) < 0.05
    assert np.std(residuals) < 0.2

    forecast = server.api.post(f"/runs/{run['id']}/salmon/projection", json={}).json()
    assert forecast["years"] == [2019, 2020, 2021, 2022, 2023]
    chance = {row["unit"]: row["probability"][0] for row in forecast["attainment"]}
    # The 2SW fish of 2019 are those that stayed at sea in 2018, at the survival of the year before.
    summary = server.api.get(f"/runs/{run['id']}/summary?unit=Saint-Jean&limit=5000").json()[
        "items"
    ]
    median = {(row["quantity"], row["year"]): row["q50"] for row in summary}
    at_sea = {y: median["pfa", y] * (1 - median["proportion_maturing", y]) for y in (2017, 2018)}
    saint_jean = forecast["forecasts"][0]
    assert saint_jean["spawners_2sw"][0][2] == pytest.approx(
        at_sea[2018] * median["returns_2sw", 2018] / at_sea[2017], rel=0.15
    )
    assert (chance["Saint-Jean"] > 0.5) == (saint_jean["eggs"][0][2] > tables["limits"][0]["eggs"])
    assert chance["Scotia-Fundy"] <= min(chance["Nashwaak"], chance["LaHave"])
    refused = server.api.post(f"/runs/{run['id']}/salmon/projection", json={"greenland_t": 50})
    assert "this stock has no West Greenland fishery" in refused.json()["error"]["message"]
