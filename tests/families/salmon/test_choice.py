"""Figures of the complexes, of one complex and of one unit."""

import csv
import json

import numpy as np
import pytest

from homewater import InputError
from homewater.families.salmon.family import SALMON
from homewater.families.salmon.figures import choice

SPECS = {spec.name: spec for spec in SALMON.result_figures}
EAST = [2, 3]


def titles(fit, name, unit):
    return [panel.title for panel in fit.figure(SPECS[name], unit).panels]


def draws_of_east(fit, name):
    values = fit.fitted.draws([name])[name].astype(float)
    return values.reshape(-1, *values.shape[2:])[..., EAST]


def test_a_complexs_interval_is_that_of_its_summed_draws(small_fit):
    eggs = draws_of_east(small_fit, "eggs")
    pooled, summed = (
        np.quantile(eggs.sum(-1), 0.05, axis=0),
        np.quantile(eggs, 0.05, axis=0).sum(-1),
    )
    west, east = small_fit.figure(SPECS["eggs"], "total").panels
    drawn = east.data[0]["y"][: len(pooled)]
    assert (west.title, east.title) == ("West", "East")
    assert drawn == pytest.approx(pooled, rel=2e-3)
    assert drawn != pytest.approx(summed, rel=1e-2)


def test_a_complexs_survival_is_that_of_all_its_smolts(small_fit):
    pfa, smolts = (draws_of_east(small_fit, name).sum(-1) for name in ("pfa", "smolts"))
    median = small_fit.figure(SPECS["survival"], "East").panels[0].data[-1]["y"]
    assert median == pytest.approx(np.median(pfa / smolts[:, :-1], axis=0), rel=2e-3)


def test_each_choice_has_its_own_panels(small_fit):
    assert titles(small_fit, "returns", None) == ["Avon", "Brae", "Cree", "Dee"]
    assert titles(small_fit, "returns", "East") == ["East", "Cree", "Dee"]
    assert titles(small_fit, "returns", "Dee") == ["Dee"]
    assert titles(small_fit, "status-series", "Dee") == ["Solway"]
    assert titles(small_fit, "status-series", "total") == ["West", "East"]
    assert titles(small_fit, "delayed-rates", "Avon") == []
    for unit, level, shown in [("Dee", "limit", ["Solway"]), ("West", "unit", ["Avon", "Brae"])]:
        [figure] = small_fit.ask("forecast-figures", unit=unit, level=level)["figures"]
        assert [panel["title"] for panel in figure["panels"]] == shown


def test_many_units_or_a_rate_that_is_not_pooled_share_a_panel(small_fit, monkeypatch):
    rates = small_fit.figure(SPECS["supplementary-rates"], "total").panels
    assert [panel.title for panel in rates] == ["Units of East, 1SW", "Units of East, 2SW"]
    monkeypatch.setattr(choice, "FEW_UNITS", 1)
    pooled, together = small_fit.figure(SPECS["eggs"], "East").panels
    assert (pooled.title, [trace["name"] for trace in together.data]) == ("East", ["Cree", "Dee"])
    medians = np.median(draws_of_east(small_fit, "eggs"), axis=0).T
    np.testing.assert_allclose([trace["y"] for trace in together.data], medians, rtol=2e-3)


@pytest.mark.parametrize("few", [1, 5])
@pytest.mark.parametrize("unit", ["East", "Dee"])
def test_no_figure_of_a_choice_holds_another_complexs_numbers(small_fit, monkeypatch, unit, few):
    monkeypatch.setattr(choice, "FEW_UNITS", few)
    figures = [small_fit.figure(spec, unit) for spec in SPECS.values() if spec.draw_unit]
    assert sum(bool(figure.panels) for figure in figures) > len(figures) / 2
    for figure in figures:
        json.dumps(figure.model_dump(), allow_nan=False)
        cells = {cell.split("@")[-1] for row in csv.reader(figure.csv.splitlines()) for cell in row}
        assert cells.isdisjoint({"West", "Avon", "Brae"}), figure.name


def test_an_unknown_unit_is_refused_with_those_that_there_are(small_fit):
    with pytest.raises(InputError, match=r"no 'Nile'; expected total, West, East, Avon"):
        small_fit.figure(SPECS["returns"], "Nile")
