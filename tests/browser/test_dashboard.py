import re

from playwright.sync_api import expect

from tests.support import small_stock
from tests.support.browser import (
    assert_sound_at_both_widths,
    hold,
    pages_of_run,
    serious_violations,
)
from tests.support.server import Server

AVON = '.goal[data-unit="Avon"] .number'


def choose_files(page, tables=None):
    files = [
        {"name": f.name, "mimeType": "text/csv", "buffer": f.content}
        for f in small_stock.files(tables)
    ]
    page.get_by_label("Files").set_input_files(files)
    page.get_by_role("button", name="Check and upload").click()


def shows(page, server, run_id, **scenario):
    answer = server.api.post(f"/runs/{run_id}/salmon/projection", json=scenario).json()
    chance = answer["attainment"][0]["probability"][1]
    expect(page.locator('.goal[data-unit="Avon"]')).to_have_attribute("data-chance", f"{chance:g}")
    return page.locator(AVON).inner_text()


def test_from_an_empty_database_to_a_moved_slider(page, tmp_path):
    with Server(tmp_path / "data") as server:
        page.goto(server.url)
        expect(page.get_by_text("No stocks yet")).to_be_visible()
        page.get_by_role("link", name="Upload a stock").click()
        choose_files(page)
        expect(page.locator("#figure .panels > div")).to_have_count(4)
        page.locator("#figure").scroll_into_view_if_needed()
        expect(page.locator("#figure .js-plotly-plot").first).to_be_visible()
        page.get_by_role("link", name="Fit the model").click()
        page.get_by_label("Harvest prior").select_option("scale-free")
        page.get_by_label("Seed").fill("1")
        page.get_by_role("button", name="Start the fit").click()
        expect(page.get_by_role("button", name="Cancel the fit")).to_be_visible()
        expect(page.locator(AVON)).to_be_visible(timeout=300_000)
        assert server.run(1)["record"]["configuration"]["harvest_prior"] == "scale-free"

        before = shows(page, server, 1)
        slider = page.get_by_role("slider", name="West Greenland")
        slider.press("ArrowRight")
        slider.press("ArrowRight")
        after = shows(page, server, 1, greenland_t=10)
        assert int(after.strip("<>%")) < int(before.strip("<>%"))
        expect(page.locator("#greenland [data-removed]")).to_contain_text("25 t removed")
        expect(page.locator("#largest")).to_contain_text("Largest quota: West Greenland")
        page.locator("#complex-maps").scroll_into_view_if_needed()
        expect(page.locator("#complex-maps .js-plotly-plot")).to_have_count(2)
        assert page.errors == []


def test_every_page_is_sound(page, server, finished_run):
    dataset = f"/datasets/{finished_run['dataset_id']}"
    sections = pages_of_run(server, finished_run["id"])
    assert {
        "advice",
        "status",
        "abundance",
        "survival",
        "maturation",
        "exploitation",
    } < sections.keys()
    for path in [
        "/",
        "/help",
        "/upload",
        "/prepare",
        f"/stocks/{finished_run['stock_id']}",
        dataset,
        f"{dataset}/fit",
        *sections.values(),
    ]:
        assert_sound_at_both_widths(page, server.url + path)


def test_the_api_docs_need_nothing_from_outside(page, server):
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    page.goto(f"{server.url}/api/docs")
    expect(page.get_by_text("Project one pair of quotas")).to_be_visible()
    assert [url for url in requested if not url.startswith((server.url, "data:"))] == []
    page.get_by_text("Project one pair of quotas").click()
    page.get_by_role("button", name="Try it out").click()
    expect(page.get_by_role("textbox", name="Request body")).to_be_visible()
    assert serious_violations(page) == []
    assert page.errors == []


def test_a_refused_upload_shows_the_place_and_a_value_can_be_corrected(page, server):
    tables = small_stock.tables()
    tables["returns"][0]["returns"] = "<img src=x>"
    page.goto(f"{server.url}/upload")
    choose_files(page, tables)
    expect(page.locator("#upload [data-errors]")).to_contain_text(
        "returns.csv, row 2, column returns: expected a number, found '<img src=x>'"
    )
    assert serious_violations(page) == []
    choose_files(page)
    page.get_by_text("See and correct values").click()
    page.get_by_label("returns Avon 1SW 2002").fill("19000")
    page.get_by_role("button", name="Save as version 2").click()
    expect(page.locator("#changes tbody tr")).to_have_text(
        [re.compile("returnsAvon 1SW 2002returns.*19000")]
    )


def test_a_link_and_a_saved_scenario_restore_the_view(page, server, finished_run):
    run_id = finished_run["id"]
    page.goto(f"{server.url}/runs/{run_id}")
    page.get_by_label("West Greenland", exact=True).fill("7")
    page.locator("#assumptions > summary").click()
    page.get_by_label("Greenland share", exact=True).fill("0.8")
    page.get_by_text("Homewater catches, in fish").click()
    page.get_by_label("homewater catch Avon 2SW").fill("100")
    page.get_by_role("button", name="Apply").click()
    scenario = {"greenland_t": 7, "greenland_share": 0.8, "homewater_catch": {"Avon": {"2SW": 100}}}
    shows(page, server, run_id, **scenario)
    page.get_by_label("Name").fill("<b>Mine</b>")
    page.get_by_role("button", name="Save this scenario").click()
    link = page.get_by_role("link", name="<b>Mine</b>").get_attribute("href")
    page.wait_for_url(re.compile("assume="))
    for address in (page.url, link):
        page.goto(address)
        shows(page, server, run_id, **scenario)
        expect(page.get_by_label("West Greenland", exact=True)).to_have_value("7")
    assert serious_violations(page) == []
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Delete <b>Mine</b>").click()
    expect(page.get_by_role("link", name="<b>Mine</b>")).to_have_count(0)
    with page.expect_download() as download:
        page.get_by_role("button", name="Spawning against the limit as CSV").click()
    assert download.value.suggested_filename == "simulated-not-converged-forecast.csv"
    assert page.errors == []


def test_a_slow_answer_never_replaces_a_newer_one(page, server, finished_run):
    page.goto(f"{server.url}/runs/{finished_run['id']}")
    expect(page.locator(AVON)).to_be_visible()
    page.wait_for_load_state("networkidle")  # the saved scenarios may bring a second first answer
    page.evaluate("""() => {
        const note = document.querySelector("#greenland [data-removed]");
        window.shown = [];
        new MutationObserver(() => shown.push(note.textContent)).observe(note, { childList: true });
    }""")
    release = hold(page, "**/projection")
    with page.expect_request("**/projection"):
        page.get_by_label("West Greenland", exact=True).fill("100")
    with page.expect_event("requestfailed", lambda request: request.url.endswith("/projection")):
        page.get_by_label("West Greenland", exact=True).fill("4")  # the page hangs up on the first
    release()
    shows(page, server, finished_run["id"], greenland_t=4)
    assert [text.split(" removed")[0] for text in page.evaluate("shown")] == ["10 t"]


def test_a_term_explains_itself_on_focus(page, server, finished_run):
    page.goto(f"{server.url}/runs/{finished_run['id']}/abundance")
    page.locator(".term", has_text="PFA").first.focus()
    expect(page.get_by_role("tooltip")).to_contain_text("Pre-fishery abundance")
