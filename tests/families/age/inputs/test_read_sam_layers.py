"""The translated settings lie under the user's own, wherever the files are read."""

import json
import subprocess
import tomllib

import pytest

import homewater
from homewater import InputError
from homewater.families.age.config.fit import AgeConfig
from homewater.families.age.family import AGE
from homewater.formats.files import File, zipped
from homewater.library.corrections import Correction
from homewater.library.datasets import read_files
from homewater.library.exports.update import update_files
from homewater.service.data import configurations, datasets, stocks
from homewater.service.local.fits import open_dataset
from homewater.service.runs import runs
from homewater.service.settings import ServerSettings
from homewater.service.workspace import Workspace
from tests.support import age_stock
from tests.support.lowestoft import CLEAN, written
from tests.support.sam import SETTINGS, model_cfg, said, with_sam
from tests.support.server import HOMEWATER

FOLDER = CLEAN | {"model.cfg": model_cfg()}
WEBSITE = {f"data/{name}": text for name, text in CLEAN.items()} | {"conf/model.cfg": model_cfg()}


@pytest.fixture
def workspace(tmp_path):
    workspace = Workspace(ServerSettings(data_dir=tmp_path))
    workspace.make_folder()
    workspace.prepare()
    return workspace


@pytest.mark.parametrize(("texts", "path"), [(FOLDER, ""), (WEBSITE, ""), (WEBSITE, "data")])
def test_it_is_found_with_the_data_or_beside_them(tmp_path, texts, path):
    assert homewater.read("age", written(tmp_path, texts) / path).settings == SETTINGS


def test_it_is_found_in_a_zip_and_not_taken_from_another_run():
    texts = WEBSITE | {"baserun/conf/model.cfg": model_cfg(corFlag="0")}
    files = age_stock.files({f"stock/{name}": text for name, text in texts.items()})
    dataset = read_files(AGE, [File("stock.zip", zipped(files))])
    assert dataset.settings == SETTINGS
    assert "baserun/conf/model.cfg was not used" in said(dataset)


def test_two_files_must_describe_one_model():
    assert with_sam({"conf/model.cfg": "# A copy\n" + model_cfg()}).settings == SETTINGS
    with pytest.raises(InputError, match="describe different models"):
        with_sam({"conf/model.cfg": model_cfg(corFlag="0")})


def test_each_layer_goes_over_it(tmp_path):
    own = 'fbar = [2, 3]\nrecruitment = "ricker"\n[fleets.spring]\nq_groups = []'
    folder = written(tmp_path / "stock", FOLDER | {"config.toml": own})
    _, config, _ = open_dataset("age", folder, None, ["fbar=[3, 4]", "fleets.SPRING.timing=0.3"])
    spring = config["fleets"]["Spring"]
    assert (config["fbar"], config["recruitment"], config["f_groups"]) == ([3, 4], "ricker", ["4+"])
    assert (spring["q_groups"], spring["timing"], spring["sd_groups"]) == ([], 0.3, ["1", "2-4"])

    other = written(tmp_path, {"other.toml": "msy_years = 3"}) / "other.toml"
    _, config, _ = open_dataset("age", folder, other, [])
    assert (config["fbar"], config["msy_years"], config["f_groups"]) == ([2, 4], 3, ["4+"])


def test_check_shows_it_as_toml_and_as_json(tmp_path):
    texts = {name: text.replace("Boats", 'Boats 1.5 "new" ships') for name, text in FOLDER.items()}
    command = [HOMEWATER, "check", "age", written(tmp_path, texts), "--set", "fbar=[2, 3]"]
    printed = subprocess.check_output(command, text=True)
    shown = tomllib.loads(printed[printed.index("# Translated") :].partition("Warning:")[0])
    assert shown == json.loads(subprocess.check_output([*command, "--json"]))["settings"]
    assert [*shown.pop("fleets").values()] == [*SETTINGS["fleets"].values()]
    assert shown.items() < SETTINGS.items()


def test_the_yearly_update_has_it_in_config_toml():
    assert read_files(AGE, update_files(with_sam())).settings == SETTINGS


def test_a_corrected_version_keeps_it_and_its_warnings(workspace):
    files = age_stock.files(CLEAN | {"model.cfg": model_cfg(fracMixF="0.1")})
    version = stocks.create(workspace, "age", "Dab", files).dataset
    for value in (0.5, 0.6):
        cell = Correction(
            table="maturity", key={"year": 2005, "age": 2}, column="value", value=value
        )
        version = datasets.correct(workspace, version.id, [cell], "")
    assert version.settings == SETTINGS
    assert "fracMixF" in " ".join(datasets.opened(workspace, version.id).configured({})[1])


def test_the_configuration_of_an_earlier_release_keeps_its_own_model(workspace):
    stock = stocks.create(workspace, "age", "Dab", age_stock.files(FOLDER))
    old = age_stock.CONFIG | AgeConfig().model_dump(include={"sampler", "simulated", "fleets"})
    with workspace.transaction() as session:
        stored = configurations.stored(session, stock.id, old)
        session.flush()
        number = stored.id
    run = runs.start(workspace, stock.dataset.id, {}, configuration_id=number)
    settings = configurations.get(workspace, run.configuration_id).settings
    assert (settings["f_groups"], settings["fleets"]) == (None, {})
