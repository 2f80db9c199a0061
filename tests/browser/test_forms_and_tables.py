"""An entry or a press that comes early, a form that has been sent, and a narrow screen."""

import re

import pytest
from playwright.sync_api import expect

from homewater.formats.files import zipped
from homewater.service.data import stocks
from homewater.service.runs import runs
from homewater.service.settings import ServerSettings
from homewater.service.workspace import Workspace
from tests.support import age_stock, seeded
from tests.support.browser import hold, shown_before_its_scripts
from tests.support.server import Server


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """Run 1 has discards. A fit that is queued fails at once, and so takes no time."""
    data_dir = tmp_path_factory.mktemp("forms") / "data"
    workspace = Workspace(ServerSettings(data_dir=data_dir))
    workspace.prepare()
    stock = stocks.create(workspace, "age", "Ling", age_stock.files(age_stock.lowestoft()))
    runs.start(workspace, stock.dataset.id, age_stock.CONFIG, seed=1)
    seeded.finish_unsampled(workspace)
    with Server(data_dir, fit_megabytes=1) as running:
        yield running


@pytest.mark.parametrize(
    ("late", "study"), [("**/api/v1/runs/1/diagnostics", "leave-out"), ("**/studies.js", "retro")]
)
def test_fits_are_queued_by_a_press_before_the_page_is_ready(page, server, late, study):
    release = hold(page, late)
    page.goto(f"{server.url}/runs/1/diagnostics", wait_until="commit")
    card = page.locator(f"[data-study][id^={study}]")
    card.locator("summary").click()
    card.get_by_role("button", name="Queue the fits").click()
    release()
    expect(card.locator(".members a").first).to_be_visible(timeout=20_000)
    assert page.errors == []


@pytest.mark.parametrize("late", ["**/page.js", "**/configure.js"])
def test_a_fit_has_the_settings_that_were_entered_before_its_script_came(page, server, late):
    shown_before_its_scripts(page, f"{server.url}/datasets/1/fit")
    release = hold(page, late)
    page.goto(f"{server.url}/datasets/1/fit", wait_until="commit")
    page.get_by_label("Seed").fill("7")
    page.locator("details").evaluate_all("folds => folds.forEach(one => (one.open = true))")
    page.locator("#setting-fishing").select_option("separable")
    page.locator("#setting-plus_group").select_option("The oldest age in the catch")
    page.get_by_label("Ages of mean F, first").fill("2")
    page.get_by_label("Ages of mean F, last").fill("3")
    page.get_by_label("Boats: Use").uncheck()
    page.get_by_role("button", name="Start the fit").click()
    release()
    page.wait_for_url(re.compile(r"/runs/\d+"))
    run = server.run(page.url.rpartition("/")[2])
    settings = server.api.get(f"/configurations/{run['configuration_id']}").json()["settings"]
    assert (run["seed"], settings["fishing"], settings["fbar"]) == (7, "separable", [2, 3])
    assert settings["plus_group"] is True
    assert settings["fleets"]["Boats"]["use"] is False
    assert page.errors == []


@pytest.mark.parametrize("late", ["**/page.js", "**/api/v1/datasets/1/age-groups"])
def test_the_grid_of_age_groups_never_asks_about_a_half_typed_setting(page, server, late):
    asked = []
    page.on("request", lambda one: one.method == "POST" and asked.append(one.post_data_json))
    shown_before_its_scripts(page, f"{server.url}/datasets/1/fit")
    release = hold(page, late)
    page.goto(f"{server.url}/datasets/1/fit", wait_until="commit")
    page.locator("#setting-fishing").select_option("separable")
    page.get_by_label("Ages of mean F, first").fill("2")
    release()
    expect(page.locator("#age-groups")).to_contain_text("Fishing is separable", timeout=20_000)
    assert asked[-1]["configuration"] == {"fishing": "separable"}
    assert page.errors == []


@pytest.mark.parametrize("late", ["**/age/explorer.js", "**/age/scenario-table"])
def test_an_early_catch_and_assumption_are_kept(page, server, late):
    release = hold(page, late)
    page.goto(f"{server.url}/runs/1", wait_until="commit")
    page.locator("#catch-tonnes").fill("321")
    page.locator("#assumptions > summary").click()
    page.locator("#assumptions [name=years]").fill("4")
    page.get_by_role("button", name="Apply").click()
    release()
    page.wait_for_url(re.compile(r"catch=321&assume=%7B%22years%22%3A4%7D$"), timeout=20_000)
    expect(page.locator("#catch-tonnes")).to_have_value("321")
    assert page.errors == []


def test_an_early_press_of_a_plain_button_is_kept(page, server):
    release = hold(page, "**/age/scenario-table")
    page.goto(f"{server.url}/runs/1")
    page.get_by_role("button", name="Catch scenarios as CSV").click()
    with page.expect_download(timeout=20_000) as download:
        release()
    assert download.value.suggested_filename.endswith("catch-scenarios.csv")


def test_files_that_are_chosen_before_the_script_came_are_read(page, server):
    shown_before_its_scripts(page, f"{server.url}/upload")
    release = hold(page, "**/upload.js")
    page.goto(f"{server.url}/upload", wait_until="commit")
    content = zipped(age_stock.files(age_stock.lowestoft()))
    page.get_by_label("Files").set_input_files(
        {"name": "ling.zip", "mimeType": "application/zip", "buffer": content}
    )
    release()
    expect(page.locator("#found")).to_contain_text("The files can be read", timeout=20_000)


def test_a_scenario_is_saved_by_an_early_press_and_leaves_no_red_field(page, server):
    release = hold(page, "**/age/scenario-table")
    page.goto(f"{server.url}/runs/1")
    name = page.get_by_label("Name", exact=True)
    for text in ("Early", "Later"):
        name.press_sequentially(text)
        page.get_by_role("button", name="Save this scenario").click()
        if text == "Early":
            release()
        expect(page.locator("#comparison")).to_contain_text(text, timeout=20_000)
        expect(name).to_have_value("")
        assert page.locator(":user-invalid").count() == 0
    assert page.errors == []


def test_the_scenario_table_shows_its_chances_at_1100_pixels(page, server):
    page.set_viewport_size({"width": 1100, "height": 900})
    page.goto(f"{server.url}/runs/1")
    expect(page.locator("#options thead")).to_contain_text("Discards")
    assert page.locator("#options").evaluate("box => box.scrollWidth - box.clientWidth") == 0
    page.get_by_label("Name", exact=True).fill("Narrow")
    page.get_by_role("button", name="Save this scenario").click()
    risk = page.locator("#comparison th", has_text="B_lim")
    risk.evaluate("cell => cell.closest('section').scrollIntoView()")
    expect(risk).to_be_in_viewport(ratio=1, timeout=5000)
