import csv
import io
import json

import plotly.graph_objects as go
import pytest

import homewater
from homewater.charts.figure import Marks
from homewater.families.salmon.family import SALMON
from tests.support import small_stock


def all_figures(fit):
    marks = Marks(simulated=True)
    figures = [
        spec.draw(fit.dataset.data).finished(spec.name, spec.title, marks)
        for spec in SALMON.data_figures
    ]
    figures += map(fit.figure, SALMON.result_figures)
    asked = [
        figure
        for name in ("forecast-figures", "grid-figures")
        for figure in fit.ask(name)["figures"]
    ]
    return [figure.model_dump() for figure in figures] + asked


def test_every_figure_is_valid_plotly_with_axis_titles_its_data_and_the_simulated_mark():
    dataset = small_stock.dataset(small_stock.with_covariates())
    figures = all_figures(homewater.fit(dataset, {"survival_covariates": ["sst"]}, seed=1))
    assert len(figures) == len(SALMON.data_figures) + len(SALMON.result_figures) + 5
    for figure in figures:
        assert figure["panels"], figure["name"]
        json.dumps(figure, allow_nan=False)
        for panel in figure["panels"]:
            layout = go.Figure(panel["data"], panel["layout"]).layout
            assert layout.xaxis.title.text
            assert layout.yaxis.title.text
            assert layout.annotations[0].text == "Simulated data"
        assert {row["note"] for row in csv.DictReader(io.StringIO(figure["csv"]))} == {
            "simulated data"
        }


def test_a_figure_draws_the_summary(small_fit):
    spec = next(spec for spec in SALMON.result_figures if spec.name == "pfa")
    median = small_fit.figure(spec).panels[2].data[-1]
    rows = [row for row in small_fit.summary() if (row["quantity"], row["unit"]) == ("pfa", "Cree")]
    assert median["x"] == small_stock.YEARS
    assert median["y"] == pytest.approx([row["q50"] for row in rows], rel=1e-4)


def test_the_heat_map_has_greenland_across_and_the_faroes_up(small_fit):
    request = {"greenland_t": [0, 5, 10], "faroes_t": [0, 20]}
    figures = {
        figure["name"]: figure
        for figure in small_fit.ask("grid-figures", year=2013, **request)["figures"]
    }
    east = figures["complex-maps"]["panels"][1]["data"][0]
    single = small_fit.ask("projection", greenland_t=10, faroes_t=20)["attainment"][-1]
    assert (east["x"][2], east["y"][1], east["z"][1][2]) == ("10", "20", single["probability"][2])


def test_names_stay_text_in_labels_and_tables():
    names = {"Avon": "<b>Avon</b>", "Brae": "=1+1"}
    tables = {
        name: [{key: names.get(value, value) for key, value in row.items()} for row in rows]
        for name, rows in small_stock.tables().items()
    }
    figures = all_figures(homewater.fit(small_stock.dataset(tables), small_stock.QUICK, seed=1))
    drawn = json.dumps(
        [(panel["data"], panel["layout"]) for figure in figures for panel in figure["panels"]]
    )
    assert "&lt;b&gt;Avon" in drawn
    assert "<b>" not in drawn
    cells = {
        cell for figure in figures for row in csv.reader(io.StringIO(figure["csv"])) for cell in row
    }
    assert "'=1+1" in cells
    assert not any(cell.startswith("=") for cell in cells)
