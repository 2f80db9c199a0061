"""The connectivity sweep. No runner is started: each queued fit is finished by the test."""

import csv
from copy import deepcopy

import pytest
from fastapi.testclient import TestClient
from sqlalchemy import select

from homewater.api.app import create_app
from homewater.service.runs import runs
from homewater.store.tables import Configuration
from tests.support import seeded

SWEEP = "/runs/1/studies/connectivity"


@pytest.fixture
def workspace(tmp_path):
    return seeded.with_spatial_run(tmp_path / "data")


@pytest.fixture
def api(workspace):
    with TestClient(create_app(workspace), base_url="http://127.0.0.1/api/v1") as client:
        yield client


def test_a_sweep_queues_each_level_once_and_sets_the_finished_ones_side_by_side(api, workspace):
    before = api.get(SWEEP).json()
    assert [one["variant"] for one in before["members"]] == [
        f"{n}%" for n in (0, 5, 10, 20, 30, 40, 50, 60, 70)
    ]
    assert before["figure"] is None

    started = api.post(SWEEP, json={"variants": ["0%", "70%"]})
    assert (started.status_code, started.headers["location"]) == (202, f"/api/v1{SWEEP}")
    finished = [seeded.finish_unsampled(workspace) for _ in range(2)]
    api.post(SWEEP, json={})
    api.post("/runs/4/cancel")
    study = api.post(SWEEP, json={}).json()
    assert [one["run"]["id"] for one in study["members"]] == [2, 11, *range(5, 11), 3]

    rows = [
        row
        for row in csv.DictReader(study["figure"]["csv"].splitlines())
        if (row["quantity"], row["area"]) == ("f_over_fmsy", "West")
    ]
    for run, row, leaving in zip(finished, rows, (0, 0.7), strict=True):
        summary = api.get(f"/runs/{run}/summary?quantity=f_over_fmsy&unit=West").json()["items"]
        assert float(row["q50"]) == summary[-1]["q50"]
        moved = api.get(
            f"/runs/{run}/summary", params={"quantity": "movement", "unit": "West>East"}
        )
        assert moved.json()["items"][0]["q50"] == leaving / 2
        assert row["note"] == "simulated data, not converged"
    assert api.get("/stocks/1").json()["current_run"]["id"] == 1


def test_a_sweep_from_before_a_setting_was_added_keeps_its_fits(api, workspace):
    api.post(SWEEP, json={"variants": ["0%"]})
    run_id = seeded.finish_unsampled(workspace)
    with workspace.transaction() as session:
        for stored in session.scalars(select(Configuration)):
            settings = deepcopy(stored.settings)
            del settings["sampler"]["gradient"]
            stored.settings = settings
    assert api.get(SWEEP).json()["members"][0]["run"]["id"] == run_id


def test_what_cannot_be_swept_is_refused_and_queues_nothing(api, workspace):
    assert api.post(SWEEP, json={"variants": ["0%", "15%"]}).status_code == 422
    assert api.post("/runs/1/studies/other", json={}).status_code == 404
    assert api.get("/runs").json()["total"] == 1
    api.post("/runs", json={"dataset_id": 1, "configuration": {"areas": {"structure": "single"}}})
    assert api.get("/runs/2/studies/connectivity").status_code == 409
    seeded.finish_unsampled(workspace)
    assert api.post("/runs/2/studies/connectivity", json={}).status_code == 404
    assert api.post("/runs/2/age/area-options", json={}).status_code == 422
    assert api.get("/runs/2/figures/movement").json()["panels"] == []


def test_a_preset_is_laid_over_a_stored_configuration(api):
    body = {
        "dataset_id": 1,
        "configuration_id": 1,
        "configuration": {"preset": "archambault-2016", "fbar": [3, 5]},
    }
    number = api.post("/runs", json=body).raise_for_status().json()["configuration_id"]
    settings = api.get(f"/configurations/{number}").json()["settings"]
    assert (settings["areas"]["structure"], settings["last_age"], settings["fbar"]) == (
        "isolated",
        15,
        [3, 5],
    )


def test_a_shared_studys_fits_are_its_own_and_go_with_their_run(api, workspace):
    path = "/runs/1/studies/hindcast"
    label = api.get(path).json()["members"][0]["variant"]
    for _ in range(2):
        api.post(path, json={"variants": [label]}).raise_for_status()
    assert [run["variant_of"] for run in api.get("/runs").json()["items"]] == [1, None]
    assert "Cancel run 2 first" in api.delete("/runs/1").text
    seeded.finish_unsampled(workspace)
    assert api.get(path).json()["figure"]["panels"]
    assert api.delete("/runs/1").status_code == 204
    assert api.get("/runs").json()["total"] == 0


def test_a_shared_studys_fit_gives_its_summary_and_no_advice(api, workspace):
    api.post("/runs/1/studies/retrospective", json={"variants": ["To 2011"]})
    seeded.finish_unsampled(workspace)
    rows = api.get("/runs/2/summary?limit=1000").json()["items"]
    assert {row["quantity"] for row in rows} == {"ssb", "fbar", "recruitment"}
    expected = {
        200: ["files/summary.csv", "files/run.json", "files/bundle.zip"],
        404: ["files/posterior.nc", "files/advice.html", "files/results.xlsx"],
        409: ["advice", "diagnostics", "figures/ssb", "studies/hindcast"],
    }
    for status, paths in expected.items():
        assert [api.get(f"/runs/2/{path}").status_code for path in paths] == [status] * len(paths)
    for path, body in [("age/projection", {}), ("publish", {}), ("scenarios", {"name": "A"})]:
        assert api.post(f"/runs/2/{path}", json=body).status_code == 409
    pages = ["", "stocks/1", "runs/2", "runs/2/convergence", "runs/1/compare", "runs/2/publish"]
    found = [api.get(f"http://127.0.0.1/{page}").status_code for page in pages]
    assert found == [200] * 5 + [404]
    assert api.get("/stocks/1").json()["current_run"]["id"] == 1


def test_peels_of_an_earlier_release_open_until_the_study_is_begun_anew(api, workspace):
    path = "/runs/1/studies/hindcast"
    settings = api.get("/configurations/1").json()["settings"] | {"last_year": 2011}
    with workspace.transaction() as session:
        run = runs.queued(session, workspace, 1, settings, 1, "")
        run.study, run.variant_of, run.variant = "hindcast", 1, "2011"
    seeded.finish_unsampled(workspace)
    study = api.get(path).json()
    assert [one["outdated"] for one in study["members"]] == [False, True, False, False, False]
    assert study["figure"]["panels"]
    assert "An earlier release" in study["check"]["reason"]
    assert api.get("/runs/2/advice").status_code == 200
    study = api.post(path, json={"variants": ["2012"]}).json()
    assert [bool(one["run"]) for one in study["members"]] == [True, False, False, False, False]
    assert api.post(path, json={}).json()["members"][1]["run"]["id"] == 4


def test_the_required_studies_are_queued_together_and_only_once(api):
    started = api.post("/runs/1/studies")
    assert started.status_code == 202
    queued = api.get(started.headers["location"].removeprefix("/api/v1")).json()["items"]
    assert [one["name"] for one in queued] == ["retrospective", "hindcast", "leave-out"]
    fits = [member["run"]["id"] for one in queued for member in one["members"]]
    api.post(f"/runs/{fits[0]}/cancel")
    api.post("/runs/1/studies").raise_for_status()
    assert api.get("/runs").json()["total"] == 1 + len(fits) + 1
    assert api.post(f"/runs/{fits[1]}/studies").status_code == 409
