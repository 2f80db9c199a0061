"""The overview, against the answers that the run's own routes give."""

import json
import re
from collections import Counter
from pathlib import Path
from shutil import copy

import pytest
from fastapi.testclient import TestClient
from sqlalchemy import delete

from homewater.api import pages
from homewater.api.app import create_app
from homewater.charts.glance import Level, Trend
from homewater.charts.sparkline import sparkline
from homewater.service.data import catalogue
from homewater.service.runs import attachments, results
from homewater.store.tables import RunPart
from tests.support import age_stock, seeded
from tests.support.overview import add_stock, new_workspace

NAMES = {"age": "Turbot", "salmon": "Rivière <b>", "tagging": "Tags", "cuttlefish": "seiche"}


def client(workspace):
    return TestClient(create_app(workspace), base_url="http://127.0.0.1/api/v1")


def glances(api):
    return {one["family"]: one["glance"] for one in api.get("/overview").json()["items"]}


def forget_glances(workspace):
    with workspace.transaction() as session:
        session.execute(delete(RunPart).where(RunPart.name.endswith("glance")))


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    made = new_workspace(tmp_path_factory.mktemp("overview"))
    for family, name in NAMES.items():
        add_stock(made, family, name, publish=family == "cuttlefish")
    return made


@pytest.fixture(scope="module")
def api(workspace):
    with client(workspace) as running:
        yield running


@pytest.mark.samples
def test_an_age_stock_has_its_estimates_reference_points_and_advised_catch(api):
    glance = glances(api)["age"]
    status = api.post("/runs/1/age/status", json={}).json()
    points = {one["key"]: one["value"] for one in status["reference_points"]}
    for trend, quantity in zip(glance["trends"], ["ssb", "fbar"], strict=True):
        rows = api.get(f"/runs/1/summary?quantity={quantity}&unit=total").json()["items"]
        assert trend["years"] == [row["year"] for row in rows]
        for end in ("q05", "q50", "q95"):
            assert trend[end] == pytest.approx([row[end] for row in rows], rel=1e-5)
    ssb, f = glance["trends"]
    levels = [level["value"] for level in ssb["levels"] + f["levels"]]
    assert levels == pytest.approx([points[key] for key in ("b_trigger", "b_lim", "f_msy")])
    assert ("F above" in glance["state"]) == (f["q50"][-1] > points["f_msy"])
    assert ("SSB below" in glance["state"]) == (ssb["q50"][-1] < points["b_trigger"])
    first = api.post("/runs/1/age/scenario-table", json={}).json()["options"][0]
    assert first["scenario"] == "MSY rule"
    assert glance["advice"][0]["text"] == f"{int(first['printed']['catch']):,} t"


@pytest.mark.samples
def test_the_other_families_show_what_their_own_routes_answer(api):
    found = glances(api)
    goals = api.post("/runs/2/salmon/status", json={}).json()["goals"]
    last = {one["goal"]["name"]: one["status"][-1] for one in goals if one["stage"] == "spawners"}
    for name, limits in {"West": ["Avon", "Brae"], "East": ["Solway"]}.items():
        counts = Counter(last[limit] for limit in limits)
        expected = [counts[one] for one in ("full", "at risk", "suffering")]
        assert found["salmon"]["bars"][0]["rows"][name] == expected
    rules = api.post("/runs/2/salmon/rules", json={}).json()["rules"]
    said = [one["text"].lower() for one in found["salmon"]["advice"]]
    assert said == [f"{rule['sentence']}.".lower() for rule in rules]

    moves = api.get("/runs/3/summary?quantity=yearly_movement").json()["items"]
    medians = {row["unit"]: row["q50"] for row in moves}
    staying = {area: row[0] for area, row in found["tagging"]["bars"][0]["rows"].items()}
    assert len(staying) ** 2 == len(medians)
    assert staying == pytest.approx({area: medians[f"{area}>{area}"] for area in staying}, rel=1e-5)

    outlook = api.post("/runs/4/cuttlefish/catch-options", json={}).json()
    january, options = found["cuttlefish"]["trends"][0], outlook["options"]
    assert january["years"][-2:] == [outlook["season"] - 1, outlook["season"]]
    assert january["q50"][-1] == outlook["january_biomass"][2]
    largest = [one["catch"] for one in options if one["scenario"].startswith("Largest")]
    assert [found["cuttlefish"]["advice"][0]["tonnes"]] == (largest or [None])


@pytest.mark.samples
def test_stocks_are_searched_and_sorted(api):
    def names(**query):
        return [one["name"] for one in api.get("/overview", params=query).json()["items"]]

    assert names() == [*NAMES.values()][::-1]
    assert names(sort="name") == ["Rivière <b>", "seiche", "Tags", "Turbot"]
    assert names(sort="published")[0] == "seiche"
    assert names(q="RIVIERE atlantic") == ["Rivière <b>"]
    assert names(q="f_msy") == ["Turbot"]
    assert names(q="turbot salmon") == []
    assert api.get("/overview?sort=size").status_code == 422
    worst_first = api.get("/overview?sort=state").json()["items"]
    tones = [one["glance"]["tone"] for one in worst_first]
    assert tones == sorted(tones, key=["bad", "warn", "good", "plain"].index)
    advice = [one["glance"]["advice"] for one in api.get("/overview?sort=catch").json()["items"]]
    tonnes = [(one[0]["tonnes"] if one else None) or 0 for one in advice]
    assert tonnes == sorted(tonnes, reverse=True)
    assert tonnes[0] > 0


@pytest.mark.samples
def test_the_home_page_opens_no_fit_and_keeps_names_as_text(api, monkeypatch):
    monkeypatch.setattr(results, "_load", None)
    monkeypatch.setattr(results, "_cached", None)
    page = api.get("http://127.0.0.1/").raise_for_status().text
    assert (page.count("<polyline"), page.count('class="tally"')) == (4, 2)
    assert "Rivière &lt;b&gt;" in page
    assert "plotly" not in page


@pytest.mark.samples
def test_a_page_leads_with_the_complexes_only_where_there_are_many_units(api, monkeypatch):
    assert 'data-lead=""' in api.get("http://127.0.0.1/runs/2/survival").text
    monkeypatch.setattr(pages, "FEW_UNITS", 3)
    assert 'data-lead="total"' in api.get("http://127.0.0.1/runs/2/survival").text
    assert api.get("/runs/2/figures/survival?unit=Nile").status_code == 422


def test_what_was_published_stays_when_a_newer_run_advises_otherwise(tmp_path):
    workspace = new_workspace(tmp_path)
    api = client(workspace)
    add_stock(workspace, "age", "Turbot", publish=True)
    published = glances(api)["age"]
    changes = age_stock.CONFIG | {"natural_mortality": 0.6}
    api.post("/runs", json={"dataset_id": 1, "configuration": changes}).raise_for_status()
    newer = api.get(f"/runs/{seeded.finish_unsampled(workspace)}/glance").json()
    assert newer["advice"] != published["advice"]
    assert glances(api)["age"] == published
    api.post("/runs/1/withdraw").raise_for_status()
    [stock] = api.get("/overview").json()["items"]
    assert (stock["glance"], stock["run"]["published_at"]) == (newer, None)

    # As an earlier release left it: a frozen sheet, whose advice this release would not give.
    api.post("/runs/1/publish", json={"reason": "For practice"}).raise_for_status()
    forget_glances(workspace)
    assert glances(api)["age"]["advice"][0]["text"] == published["advice"][0]["text"]
    forget_glances(workspace)
    sheet = api.get("/runs/1/advice").json() | {"headline": "The MSY rule gives 7 t."}
    with workspace.transaction() as session:
        attachments.attach(session, 1, "advice", json.dumps(sheet))
    earlier = glances(api)["age"]
    assert [one["text"] for one in earlier["advice"]] == ["The MSY rule gives 7 t."]
    assert earlier["redrawn"]


def test_a_run_of_the_first_format_gets_its_glance_once(tmp_path):
    copy(Path(__file__).parents[1] / "store" / "format_1" / "homewater.db", tmp_path)
    api = client(new_workspace(tmp_path))
    assert 'data-glance="1"' in api.get("http://127.0.0.1/").text
    limits = api.get("/datasets/1").json()["description"]["limits"]
    assert sum(map(sum, glances(api)["salmon"]["bars"][0]["rows"].values())) == len(limits) > 0
    assert "data-glance" not in api.get("http://127.0.0.1/").text


def test_examples_step_back_once_there_is_a_stock_of_ones_own(tmp_path):
    workspace = new_workspace(tmp_path)
    api = client(workspace)

    def are_open():
        return "open" in re.search('<details id="examples".*', api.get("http://127.0.0.1/").text)[0]

    add = api.post("/examples/cuttlefish").json()
    api.post(f"/runs/{add['id']}/cancel")
    assert are_open()
    add_stock(workspace, "age", "Turbot")
    assert not are_open()
    by_name = api.get("/overview?sort=name").json()["items"]
    assert [one["example"] for one in by_name] == [False, True]
    assert len(set(catalogue.examples().values())) == len(catalogue.examples())


def test_a_sparkline_starts_at_zero_and_reaches_a_high_reference_point():
    ends = {"q05": [0, 10, 20], "q50": [10, 20, 25], "q95": [20, 30, 30]}
    level = Level(name="Far above", value=100 / 1.08, tone="bad")
    drawn = sparkline(Trend(title="", unit="", years=[2000, 2001, 2004], levels=[level], **ends))
    assert drawn.median == "0,90 25,80 100,75"
    assert drawn.band == "0,100 25,90 100,80 100,70 25,70 0,80"
    assert drawn.levels == [7.4]
