"""The command line and the result files are a contract."""

import csv
import io
import json
import subprocess
from contextlib import redirect_stderr, redirect_stdout
from unittest.mock import patch

import arviz
import numpy as np
import pytest

from homewater.cli.main import main
from tests.support import small_stock
from tests.support.server import HOMEWATER

QUANTITIES = ["returns_1sw", "returns_2sw", "spawners_1sw", "spawners_2sw", "eggs", "smolts", "pfa"]
QUANTITIES += ["proportion_maturing", "post_smolt_survival"]


def in_a_process(*arguments):
    return subprocess.run(
        [HOMEWATER, *map(str, arguments)], capture_output=True, text=True, timeout=600
    )


def run(*arguments):
    """The same in this process, which spares the second or two that starting one takes."""
    out, errors = (io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2))
    with (
        patch("sys.argv", ["homewater", *map(str, arguments)]),
        redirect_stdout(out),
        redirect_stderr(errors),
        pytest.raises(SystemExit) as ended,
    ):
        main()
    texts = (stream.buffer.getvalue().decode() for stream in (out, errors))
    return subprocess.CompletedProcess(arguments, ended.value.code, *texts)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = small_stock.write(tmp_path_factory.mktemp("stock"))
    (path / "config.toml").write_text(
        'covariance = "diagonal"\n[sampler]\ndraws = 100\ntune = 999\n'
    )
    return path


@pytest.fixture(scope="module")
def results(folder, tmp_path_factory):
    out = tmp_path_factory.mktemp("results")
    settings = [
        "--set",
        "sampler.tune=150",
        "--set",
        "sampler.max_doublings=0",
        "--set",
        "harvest_prior=scale-free",
    ]
    fitted = in_a_process("fit", "salmon", folder, "--out", out, "--seed", 5, *settings)
    assert fitted.returncode == 0, fitted.stderr
    assert "not converged" in fitted.stderr
    return out


def test_the_example_is_written_and_checked(tmp_path):
    assert run("example", "salmon", tmp_path).returncode == 0
    assert (tmp_path / "truth.csv").read_text().startswith("quantity,unit,year,value\n")
    report = json.loads(run("check", "salmon", tmp_path, "--json").stdout)
    assert (report["first_year"], report["last_year"], report["simulated"]) == (1971, 2014, True)
    assert len(report["content_hash"]) == 64
    assert not any("not used" in warning for warning in report["warnings"])
    (tmp_path / "returns.csv").write_text("mine")
    assert run("example", "salmon", tmp_path).returncode == 2
    assert (tmp_path / "returns.csv").read_text() == "mine"


def test_run_json(results):
    record = json.loads((results / "run.json").read_text())
    assert (record["converged"], record["simulated"], record["seed"]) == (False, True, 5)
    assert set(record["seconds"]) == {"compile", "sample", "total"}
    assert {"max_rhat", "min_ess_bulk", "divergences", "versions"} <= set(record)
    config = record["configuration"]
    assert (config["covariance"], config["harvest_prior"]) == ("diagonal", "scale-free")
    assert (config["sampler"]["draws"], config["sampler"]["tune"]) == (100, 150)


def test_the_summary_is_of_the_draws_that_arviz_opens(results):
    text = (results / "summary.csv").read_text()
    assert text.startswith("quantity,unit,year,mean,sd,q05,q25,q50,q75,q95\n")
    rows = {(r["quantity"], r["unit"], r["year"]): r for r in csv.DictReader(io.StringIO(text))}
    posterior = arviz.from_netcdf(results / "posterior.nc").posterior
    for name in QUANTITIES:
        draws = posterior[name].sel(unit="Cree")
        draws = draws.sel({draws.dims[2]: 2005}).values
        assert float(rows[name, "Cree", "2005"]["q95"]) == pytest.approx(
            np.quantile(draws, 0.95), rel=1e-4
        )
    total = posterior["pfa"].sel(year=2005).sum("unit").values
    assert float(rows["pfa", "total", "2005"]["q50"]) == pytest.approx(np.median(total), rel=1e-4)
    assert ("post_smolt_survival", "Cree", "2000") in rows
    assert ("post_smolt_survival", "Cree", "2010") not in rows


def test_advise_prints_the_grid(results):
    advice = in_a_process("advise", results)
    header, *rows = csv.reader(io.StringIO(advice.stdout))
    assert header == ["greenland_t", "faroes_t", "year", "unit", "probability"]
    assert len(rows) == 36 * 5 * 5
    assert "simulated data, not converged" in advice.stderr
    chosen = run(
        "advise",
        results,
        "--set",
        "greenland_t=[0, 7.5]",
        "--set",
        "faroes_t=3",
        "--set",
        "years=2",
    )
    assert {tuple(row[:3]) for row in list(csv.reader(io.StringIO(chosen.stdout)))[1:]} == {
        (greenland, "3", year) for greenland in ("0", "7.5") for year in ("2011", "2012")
    }
    assert "remove 0, 18.75 t" in chosen.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["check", "trout", "{folder}"], "There is no family 'trout'"),
        (["check", "salmon", "{folder}/absent"], "absent: cannot be read"),
        (
            ["check", "salmon", "{folder}", "--set", "sampler.draw=1"],
            "sampler.draw: there is no such setting",
        ),
        (["check", "salmon", "{folder}", "--set", "oops"], "--set takes KEY=VALUE"),
        (
            ["check", "salmon", "{folder}", "--config", "{folder}/units.csv"],
            "units.csv: is not valid TOML",
        ),
        (
            ["fit", "salmon", "{folder}/returns.csv", "--out", "{folder}/out"],
            "units.csv: is missing",
        ),
        (
            ["fit", "salmon", "{folder}", "--out", "{folder}/units.csv"],
            "units.csv: cannot be written",
        ),
        (["advise", "{folder}"], "run.json: is missing"),
        (["serve", "--host", "0.0.0.0"], "is not a loopback address"),
    ],
)
def test_bad_input_exits_2_with_a_message(folder, arguments, message):
    start = in_a_process if arguments[0] == "serve" else run  # a server takes over the logging
    result = start(*(argument.format(folder=folder) for argument in arguments))
    assert result.returncode == 2
    assert message in result.stderr
    assert "Traceback" not in result.stderr
    assert not (folder / "out").exists()


def test_prepare_prints_json_or_a_table_and_refuses_bad_input(tmp_path):
    found = json.loads(run("prepare", "gnomonic", "--hatchlings", 1000, "--json").stdout)
    values = [round(found[key], 3) for key in ("alpha", "beta", "m_group0", "m_group1")]
    assert values == [0.926, 0.621, 1.821, 0.646]
    (tmp_path / "trips.csv").write_text("year,kg\n2001,2\n2001,2\n2001,0\n2001,0\n")
    made = run("prepare", "delta-glm", tmp_path / "trips.csv", "--response", "kg")
    assert made.stdout.splitlines()[1].startswith("Index,2001,1,")
    refused = run("prepare", "mixture", tmp_path / "trips.csv")
    assert (refused.returncode, refused.stderr[:45]) == (
        2,
        "trips.csv, row 1: expected the columns length",
    )


def test_a_fit_is_diagnosed_studied_compared_and_exported(tmp_path):
    data, first = tmp_path / "data", tmp_path / "first"
    run("example", "cuttlefish", data)
    run("fit", "cuttlefish", data, "--out", first, "--seed", 1, "--set", "variant=M4")
    assert run("diagnose", first).stdout.count("Passed: ") == 4
    assert json.loads(run("study", first, "leave-out", "--json").stdout)["passed"]
    compared = run("compare", first / "studies" / "leave-out" / "1", first).stdout
    assert "indices.BTS.use" in compared
    assert "simulated-advice.html" in run("export", first, "advice.html", "--out", tmp_path).stderr
    assert "Leaving out one source" in (tmp_path / "simulated-advice.html").read_text("utf-8")
    for refused, message in [
        (run("export", first, "advice.html", "--out", tmp_path), "already exists"),
        (run("study", first, "other"), "expected retrospective, hindcast"),
        (run("convert", "cuttlefish", data, "salmoglob.csv"), "expected tables.zip"),
    ]:
        assert (refused.returncode, message in refused.stderr) == (2, True)
