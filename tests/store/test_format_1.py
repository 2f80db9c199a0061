"""What the first release stored must open, whole, in every later one. Never remake these files.

They hold one short fit of a simulated river, as a database and as a result folder, and one
of a simulated age-structured stock.
"""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import homewater
from homewater.service import datasets, results, scenarios
from homewater.service.settings import ServerSettings
from homewater.service.workspace import Workspace

STORED = Path(__file__).with_name("format_1")


@pytest.fixture
def workspace(tmp_path):
    shutil.copy(STORED / "homewater.db", tmp_path)
    workspace = Workspace(ServerSettings(data_dir=tmp_path))
    assert workspace.prepare() is False
    return workspace


def test_the_database_and_the_folder_open_and_agree(workspace):
    stored, saved = results.opened(workspace, 1), homewater.load(STORED / "results")
    record = json.loads((STORED / "results" / "run.json").read_text())
    assert stored.dataset.content_hash == saved.dataset.content_hash == record["content_hash"]
    assert stored.run()["max_rhat"] == saved.run()["max_rhat"] == record["max_rhat"]
    assert stored.summary() == saved.summary()
    for one, other in zip(stored.draws().quantities, saved.draws().quantities, strict=True):
        np.testing.assert_array_equal(one.values, other.values)
    assert b"Cree" in datasets.as_uploaded(workspace, 1)[1].content


def test_a_saved_scenario_keeps_its_answer_and_its_request_still_projects(workspace):
    scenario = scenarios.get(workspace, 1)
    assert (scenario.name, scenario.request["homewater"]) == ("Closed", "none")
    for fit in (results.opened(workspace, 1), homewater.load(STORED / "results")):
        # The first year's 2SW spawners come from the stored state alone, with no random numbers.
        again = fit.ask("projection", **scenario.request)["forecasts"][0]["spawners_2sw"][0]
        assert again == pytest.approx(scenario.answer["forecasts"][0]["spawners_2sw"][0])


@pytest.mark.parametrize(("folder", "settings"), [("age", {}), ("areas", {"by_area": True})])
def test_an_age_structured_fit_opens_and_gives_the_same_advice(folder, settings):
    fit = homewater.load(STORED / folder)
    assert fit.dataset.content_hash == fit.run()["content_hash"]
    assert fit.advise(settings)[0] == (STORED / folder / "advice.csv").read_text(encoding="utf-8")
    specs = [spec for spec in fit.family.result_figures if spec.applies(fit.fitted)]
    assert len(specs) >= 11
    assert all(fit.figure(spec).panels for spec in specs)


def test_a_tagging_fit_opens_and_gives_the_same_results():
    fit = homewater.load(STORED / "tagging")
    stored = json.loads((STORED / "tagging" / "results.json").read_text(encoding="utf-8"))
    assert fit.dataset.content_hash == fit.run()["content_hash"]
    assert {key: fit.ask("results")[key] for key in stored} == stored
    assert all(fit.figure(spec).panels for spec in fit.family.result_figures)
