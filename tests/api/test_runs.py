import io

import numpy as np
import psutil
import pytest
import xarray as xr

import homewater
from tests.support import small_stock


@pytest.fixture
def path(finished_run):
    return f"/runs/{finished_run['id']}"


def test_the_server_gives_what_the_library_gives_for_the_same_seed(server, path):
    local = homewater.fit(small_stock.dataset(), small_stock.QUICK, seed=1)
    assert server.api.get(f"{path}/summary?limit=5000").json()["items"] == local.summary()
    scenario = {"greenland_t": 5, "faroes_t": 3}
    assert server.api.post(f"{path}/salmon/projection", json=scenario).json() == local.ask(
        "projection", **scenario
    )
    tree = xr.open_datatree(
        io.BytesIO(server.api.get(f"{path}/files/posterior.nc").content), engine="h5netcdf"
    )
    for quantity in local.draws().quantities:
        np.testing.assert_array_equal(tree["posterior"][quantity.name], quantity.values)


def test_a_run_that_falls_short_is_kept_and_marked_everywhere(server, finished_run, path):
    assert finished_run["converged"] is False
    assert server.api.post(f"{path}/salmon/grid", json={}).json()["converged"] is False
    assert "simulated data, not converged" in server.api.get(f"{path}/figures/pfa").json()["csv"]
    assert (
        "simulated-not-converged"
        in server.api.get(f"{path}/files/summary.csv").headers["content-disposition"]
    )
    for page in [
        "/",
        f"/stocks/{finished_run['stock_id']}",
        path,
        f"{path}/survival",
        f"{path}/convergence",
    ]:
        text = server.api.get(server.url + page).text
        assert "Not converged" in text
        assert "Simulated data" in text


def test_the_web_process_never_loads_the_compiler(server, path):
    server.api.post(f"{path}/salmon/grid-figures", json={}).raise_for_status()
    libraries = " ".join(region.path for region in psutil.Process(server.process.pid).memory_maps())
    assert "numpy" in libraries
    assert "llvmlite" not in libraries
    assert "nutpie" not in libraries


def test_a_run_answers_202_and_the_same_settings_are_one_configuration(server):
    stock = server.upload().json()
    numbers = []
    for changes in ({}, {"covariance": "diagonal"}, {"covariance": "full"}):
        response = server.api.post(
            "/runs", json={"dataset_id": stock["dataset"]["id"], "configuration": changes}
        )
        assert response.status_code == 202
        run = server.api.post(f"{server.url}{response.headers['location']}/cancel").json()
        numbers.append((run["status"], run["configuration_number"]))
    assert numbers == [("cancelled", 1), ("cancelled", 2), ("cancelled", 1)]
    assert server.api.post(f"/runs/{run['id']}/salmon/projection", json={}).status_code == 409
    assert server.api.delete(f"/stocks/{stock['id']}").status_code == 409
    assert server.api.delete(f"/runs/{run['id']}").status_code == 204


def test_saving_a_scenario_again_adds_a_version(server, path):
    saved = [
        server.api.post(
            f"{path}/scenarios", json={"name": "Plan", "request": {"faroes_t": t}}
        ).json()
        for t in (1, 2)
    ]
    assert [(one["number"], one["request"]["faroes_t"]) for one in saved] == [(1, 1), (2, 2)]
    assert (
        saved[0]["answer"]
        == server.api.post(f"{path}/salmon/projection", json=saved[0]["request"]).json()
    )
    assert server.api.delete(f"/scenarios/{saved[1]['id']}").status_code == 204
    assert server.api.get(f"{path}/scenarios").json()["items"] == saved[:1]


@pytest.mark.parametrize(
    ("method", "route", "body", "status", "message"),
    [
        ("GET", "/runs/99999999999999999999", None, 404, "There is no run"),
        ("GET", "/nowhere", None, 404, "Not Found"),
        ("PUT", "/stocks", None, 405, "Method Not Allowed"),
        ("GET", "/stocks?limit=0", None, 422, "limit"),
        ("GET", "{run}/figures/nope", None, 404, "no such figure"),
        ("POST", "{run}/cancel", None, 409, "has already finished"),
        ("POST", "{run}/salmon/projection", {"faroes_t": "x"}, 422, "faroes_t"),
        ("POST", "{run}/salmon/grid", {"faroes_t": list(range(99))}, 422, "at most 21"),
        ("POST", "{run}/scenarios", {"name": " "}, 422, "name"),
        (
            "POST",
            "/runs",
            {"dataset_id": 1, "configuration": {"prior": 1}},
            422,
            "prior: there is no such setting",
        ),
    ],
)
def test_errors_share_one_shape(server, path, method, route, body, status, message):
    response = server.api.request(method, route.format(run=path), json=body)
    assert response.status_code == status
    assert set(response.json()["error"]) == {"code", "message", "problems"}
    assert message in response.json()["error"]["message"]
