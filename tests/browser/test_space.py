"""The pages on areas, movement, nurseries and tags."""

import re

from playwright.sync_api import expect

from tests.support import tags
from tests.support.browser import serious_violations


def drawn(page):
    expect(page.locator(".js-plotly-plot").first).to_be_visible()
    expect(page.locator(".loading")).to_have_count(0)
    assert page.locator(".notice.bad[role=alert]:visible").count() == 0
    assert serious_violations(page) == []
    assert page.errors == []


def test_a_catch_for_one_area_changes_the_table_and_is_kept_in_the_address(page, spatial_server):
    page.goto(f"{spatial_server.url}/runs/1/areas")
    expect(page.locator("#options tr.chosen")).to_have_count(4)
    page.get_by_label("North", exact=True).fill("77")
    expect(page).to_have_url(re.compile("North%22%3A77"))
    page.reload()
    answer = spatial_server.api.post(
        "/runs/1/age/area-options", json={"catch": {"North": 77}}
    ).json()
    row = page.locator("#options tr.chosen", has_text="North")
    expect(row.locator("td").nth(1)).to_have_text("77")
    expect(row.locator("td").nth(2)).to_have_text(
        answer["options"][-1]["areas"][1]["printed"]["fbar"]
    )
    drawn(page)


def test_lost_habitat_is_drawn_and_carried_into_the_catch_options(page, spatial_server):
    page.goto(f"{spatial_server.url}/runs/1/nurseries")
    page.get_by_label("Delta", exact=True).fill("40")
    expect(page.locator("#habitat:not(.stale)")).to_contain_text("In the long run")
    drawn(page)
    page.get_by_role("link", name="Catch options with this habitat").click()
    expect(page.locator("#assumed tr", has_text="Surface of Delta")).to_contain_text("× 0.4")
    expect(page.get_by_label("Habitat")).to_have_value("Delta = 0.4")


def test_from_tags_to_a_design_and_to_an_age_models_prior(page, spatial_server):
    page.goto(f"{spatial_server.url}/upload")
    page.get_by_label("Name").fill("Dab tags")
    page.get_by_label("Model").select_option("tagging")
    page.get_by_label("These data are simulated").check()
    files = [
        {"name": one.name, "mimeType": "text/csv", "buffer": one.content}
        for one in tags.files(tags.fish_texts())
    ]
    page.get_by_label("Files").set_input_files(files)
    page.get_by_role("button", name="Check and upload").click()
    drawn(page)
    page.get_by_role("link", name="Fit the model").click()
    page.get_by_role("link", name="lecomte-2").click()
    page.get_by_label("Method").select_option("ml")
    page.get_by_label("Seasons").fill("dry = 1; wet = 7")
    page.get_by_role("button", name="Start the fit").click()
    expect(page.locator("#models tr.chosen")).to_contain_text("2 (this run)")
    drawn(page)
    address = page.url
    for section in ("flows", "fit"):
        page.goto(f"{address}/{section}")
        drawn(page)
    page.goto(f"{address}/convergence")
    expect(page.get_by_text("The search reached a maximum")).to_be_visible()

    page.goto(f"{address}/design")
    page.get_by_label("Tags", exact=True).fill("50; 200")
    page.get_by_label("Replicates").fill("5")
    page.get_by_role("button", name="Simulate and refit").click()
    drawn(page)

    page.goto(address)
    page.get_by_role("link", name="Fit Dab with it").click()
    page.get_by_role("button", name="Start the fit").click()
    page.get_by_role("button", name="Cancel the fit").click()
    expect(page.get_by_role("heading", name="The fit was cancelled")).to_be_visible()
    assert serious_violations(page) == []
    run = spatial_server.run(int(page.url.rpartition("/")[2]))
    settings = spatial_server.api.get(f"/configurations/{run['configuration_id']}").json()[
        "settings"
    ]
    prior = spatial_server.api.post(
        f"/runs/{address.rpartition('/')[2]}/tagging/movement-prior", json={}
    ).json()
    assert settings["areas"]["prior"] == prior["configuration"]["areas"]["prior"]


def test_the_sweep_is_queued_from_the_movement_page(page, spatial_server):
    page.goto(f"{spatial_server.url}/runs/1/movement")
    drawn(page)
    page.get_by_role("button", name="Queue the fits").click()
    expect(page.get_by_role("link", name="70%: queued")).to_be_visible()
    expect(page.get_by_role("button", name="Queue the fits")).to_be_hidden()
