"""A figure of the data names the unit in which they were entered."""

from fastapi.testclient import TestClient

from homewater.api.app import create_app
from homewater.formats.files import File
from homewater.service.data import stocks
from tests.support import age_stock
from tests.support.overview import new_workspace


def test_the_axes_follow_the_datasets_units_and_then_those_of_its_newest_run(tmp_path):
    workspace = new_workspace(tmp_path)
    files = [
        *age_stock.files(age_stock.lowestoft()),
        File("config.toml", b'units.numbers = "millions"'),
    ]
    stocks.create(workspace, "age", "Turbot", files)
    api = TestClient(create_app(workspace), base_url="http://127.0.0.1/api/v1")

    def axes(name):
        panels = api.get(f"/datasets/1/figures/{name}").json()["panels"]
        return {panel["layout"]["yaxis"]["title"]["text"] for panel in panels}

    assert (axes("catches"), axes("weights")) == ({"Millions"}, {"kg"})
    changes = age_stock.CONFIG | {"units": {"numbers": "thousands", "weights": "g"}}
    api.post("/runs", json={"dataset_id": 1, "configuration": changes}).raise_for_status()
    assert (axes("catches"), axes("weights")) == ({"Thousands"}, {"g"})
