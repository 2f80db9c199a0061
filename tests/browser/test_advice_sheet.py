"""From a fit, through its checks, to published advice and next year's update, in Chromium."""

import re
import subprocess
import zipfile

import pytest
from playwright.sync_api import expect

from homewater.charts.script import TRACE_TYPES
from homewater.formats.files import File, unpacked
from homewater.library.exports.sheet import sheet_of, sheet_page
from tests.support import cuttlefish, fits
from tests.support.browser import serious_violations
from tests.support.server import HOMEWATER

NAME = '<script>alert(1)</script> Færøerne "A"'
INDEX = "=1+1 <b>"
ROWS = cuttlefish.edited(
    *((table, {"index": "BTS"}, {"index": INDEX}) for table in ("indices", "timings"))
)


def as_files(files):
    return [("files", (file.name, file.content)) for file in files]


@pytest.fixture(scope="module")
def run(server):
    form = {"family": "cuttlefish", "name": NAME, "simulated": "true"}
    stock = server.api.post("/stocks", data=form, files=as_files(cuttlefish.files(ROWS))).json()
    found = server.outcome(server.start_run({"variant": "M4"}, stock))
    assert found["converged"], found["error"]
    return found


def test_verdicts_and_a_study_that_queues_its_own_fits(server, page, run):
    page.goto(f"{server.url}/runs/{run['id']}/diagnostics")
    expect(page.locator("#checks .verdict")).to_have_text(["Passed"] * 4)
    page.locator("#residuals summary").click()
    expect(page.locator("#residuals td").first).to_have_text(INDEX)
    expect(page.locator("#residuals figure .gtitle").first).to_have_text(INDEX)
    study = page.locator("#leave-out")
    expect(study).to_contain_text("Not run yet. It takes 2 fits.")
    study.locator("summary").click()
    study.get_by_role("button", name="Queue the fits").click()
    expect(study.locator(".verdict")).to_have_text("Passed", timeout=240_000)
    assert serious_violations(page) == []
    study.get_by_role("link", name="Without CGFS").click()
    expect(page.get_by_text("It is not advice")).to_be_visible()
    member = int(page.url.rpartition("/")[2])
    assert server.api.post(f"/runs/{member}/publish", json={}).status_code == 409
    assert server.api.get(f"/stocks/{run['stock_id']}").json()["current_run"]["id"] == run["id"]
    assert page.errors == []


def test_a_studys_own_data_are_what_its_run_fits_and_shows(server, run):
    path = f"/runs/{run['id']}/studies/simulation"
    member = server.api.post(path, json={"variants": ["Simulation 1"]}).json()["members"][0]["run"]
    done = server.outcome(member["id"])
    assert done["record"]["content_hash"] != run["record"]["content_hash"]
    changes = server.api.get(f"/runs/{done['id']}/comparison?with={run['id']}").json()["changes"]
    assert re.fullmatch(r"Values: \d+ revised\.", changes[-1]["note"])
    assert server.api.get(path).json()["check"]["reason"] == "1 of 5 fits are done."
    assert server.api.post(f"/runs/{done['id']}/studies/hindcast", json={}).status_code == 409


def test_publishing_freezes_the_sheet_with_its_scenarios(server, page, run, tmp_path):
    path = f"/runs/{run['id']}"
    saved = server.api.post(
        f"{path}/scenarios", json={"name": NAME, "request": {"catch": 4321}}
    ).json()
    page.goto(f"{server.url}{path}/publish")
    page.get_by_role("button", name="Publish").click()
    expect(page.get_by_role("button", name="Withdraw this run")).to_be_visible()
    frozen = server.api.get(f"{path}/files/advice.html").content
    server.api.delete(f"/scenarios/{saved['id']}").raise_for_status()
    server.api.post(f"{path}/scenarios", json={"name": "Afterthought"}).raise_for_status()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the sheet").click()
    assert download.value.suggested_filename == f"run-{run['id']}-simulated-advice.html"
    download.value.save_as(tmp_path / "sheet.html")
    assert (tmp_path / "sheet.html").read_bytes() == frozen
    page.goto((tmp_path / "sheet.html").as_uri())
    expect(page.locator("h1")).to_have_text(NAME)
    expect(page.get_by_role("row").filter(has_text=NAME)).to_contain_text("A catch of 4,321 t")
    server.api.post(f"{path}/withdraw").raise_for_status()
    draft = server.api.get(f"{path}/advice").json()
    assert (draft["publication"], draft["scenarios"][0]["name"]) == (None, "Afterthought")
    assert page.errors == []


@pytest.mark.parametrize("family", fits.FAMILIES)
def test_each_familys_sheet_draws_and_prints_with_no_network(page, tmp_path, family):
    sheet, requests = sheet_of(fits.of_family(family)), []
    (tmp_path / "sheet.html").write_bytes(sheet_page(sheet))
    page.on("request", lambda request: requests.append(request.url))
    page.goto((tmp_path / "sheet.html").as_uri())
    expect(page.locator(".js-plotly-plot")).to_have_count(
        sum(len(one.panels) for one in sheet.advice.figures)
    )
    assert page.pdf().startswith(b"%PDF")
    page.set_viewport_size({"width": 390, "height": 800})
    assert serious_violations(page) == []
    assert (len(requests), page.errors) == (1, [])


@pytest.mark.parametrize("family", fits.FAMILIES)
def test_figures_use_only_the_traces_that_the_dashboards_plotly_starts(family):
    fit = fits.of_family(family)
    figures = [*map(fit.figure, fit.family.result_figures), *sheet_of(fit).advice.figures]
    used = {trace["type"] for figure in figures for one in figure.panels for trace in one.data}
    assert "scatter" in used
    assert used - {"scatter"} <= TRACE_TYPES


def test_a_yearly_update_is_reviewed_refitted_and_compared(server, page, run, tmp_path):
    page.goto(f"{server.url}/upload?stock={run['stock_id']}")
    with page.expect_download() as download:
        page.get_by_role("link", name="rows for the next year").click()
    for file in unpacked([File("update.zip", download.value.path().read_bytes())]):
        value = b"9000" if file.name == "catches.csv" else b"0.7"
        filled = re.sub(rb"(201[45].*,),simulated", rb"\g<1>" + value + b",simulated", file.content)
        (tmp_path / file.name).write_bytes(filled)
    page.get_by_label("Files").set_input_files(sorted(tmp_path.iterdir()))
    page.get_by_role("button", name="Check and upload").click()
    expect(page.locator("#changes tbody tr")).to_have_count(6)
    assert serious_violations(page) == []
    page.get_by_role("button", name="Refit with the same configuration").click()
    page.get_by_role("link", name="Compare").click(timeout=240_000)
    expect(page.locator("#tables")).to_contain_text("Values: 6 added.")
    expect(page.locator("#tables")).to_contain_text("From the surveys of 2015")
    expect(page.locator("#notes")).to_contain_text("fitted to other observations")
    assert serious_violations(page) == []
    newest = server.run(int(page.url.split("/")[-2]))
    assert newest["configuration_id"] == run["configuration_id"]

    server.api.post(f"/runs/{run['id']}/publish", json={}).raise_for_status()
    page.goto(f"{server.url}/datasets/{newest['dataset_id']}")
    expect(page.get_by_role("button", name="Refit with the same")).to_have_count(0)
    page.get_by_role("link", name="Compare the two").click()
    expect(page.locator("#tables")).to_contain_text("Values: 6 added.")
    server.api.post(f"/runs/{run['id']}/withdraw").raise_for_status()
    assert page.errors == []


def test_a_bundle_repeats_on_the_command_line_and_from_the_upload_page(server, page, run, tmp_path):
    bundle = tmp_path / "bundle.zip"
    bundle.write_bytes(server.api.get(f"/runs/{run['id']}/files/bundle.zip").content)
    command = [HOMEWATER, "repeat", bundle, "--out", tmp_path / "again"]
    assert (
        "to the last digit"
        in subprocess.run(command, check=True, capture_output=True, text=True).stdout
    )
    assert (tmp_path / "again" / "summary.csv").read_bytes() == zipfile.ZipFile(bundle).read(
        "summary.csv"
    )
    page.goto(f"{server.url}/upload")
    page.get_by_label("Bundle").set_input_files(bundle)
    page.get_by_role("button", name="Repeat the run").click()
    page.get_by_role("link", name="Diagnostics").click(timeout=240_000)
    expect(page.locator("#repeat")).to_contain_text("to the last digit")
    expect(page.locator("h1")).to_contain_text(NAME)
