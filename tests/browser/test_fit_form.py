"""The form of a fit with its grid of age groups, and a published series over the results."""

import re

import pytest
from playwright.sync_api import expect

from homewater.inference.settings import merged
from homewater.service.data import stocks
from homewater.service.runs import runs
from homewater.service.settings import ServerSettings
from homewater.service.workspace import Workspace
from tests.support import age_stock, seeded
from tests.support.browser import assert_sound, serious_violations
from tests.support.server import Server

LONG = "Spring <b>survey</b> (not shifted back to December, zeros replaced by 0.1)"
OWN = f"""
fbar = [2, 4]
plus_group = 5
[catch]
sd_groups = ["1, 5", "2-4 as A"]
[fleets."{LONG.lower()}"]
sd_groups = ["2-4 as A"]
correlation_groups = []
leave_out_years = [2004, 2009]
"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """A fit that is queued fails at once, and so takes no time."""
    data_dir = tmp_path_factory.mktemp("fit-form") / "data"
    workspace = Workspace(ServerSettings(data_dir=data_dir))
    workspace.prepare()
    texts = age_stock.lowestoft()
    texts |= {"survey.dat": texts["survey.dat"].replace("Spring", LONG), "config.toml": OWN}
    stocks.create(workspace, "age", "Ling", age_stock.files(texts))
    runs.start(workspace, 1, {}, seed=1)
    seeded.finish_unsampled(workspace)
    with Server(data_dir, fit_megabytes=1) as running:
        yield running


def submitted(page, server):
    page.get_by_role("button", name="Start the fit").click()
    page.wait_for_url(re.compile(r"/runs/\d+"))
    run = server.run(page.url.rpartition("/")[2])
    return server.api.get(f"/configurations/{run['configuration_id']}").json()


def marks(page, row):
    return page.get_by_role("toolbar", name=f"{row} by age").locator("b")


def test_an_untouched_form_gives_the_configuration_of_the_api(page, server):
    page.set_viewport_size({"width": 390, "height": 900})
    assert_sound(page, f"{server.url}/datasets/1/fit")
    expect(marks(page, "Catch: SD")).to_have_text(["b", "A", "A", "A", "b"])
    expect(page.locator(".field:has(.from-file) label")).to_have_text(
        ["Ages of mean F", "Plus group", "Years to leave out"]
    )
    assert submitted(page, server)["id"] == server.run(1)["configuration_id"]


def test_groups_are_joined_split_typed_and_reset(page, server):
    page.goto(f"{server.url}/datasets/1/fit?configuration=1")
    expect(marks(page, "Fishing: F")).to_have_text(list("bcdee"))
    page.get_by_role("toolbar", name="Fishing: F by age").get_by_label("Join ages 1 and 2").focus()
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Space")
    expect(page.get_by_label("Fishing: F groups")).to_have_value("1; 2-3; 4+")
    catch = page.get_by_role("toolbar", name="Catch: SD by age")
    catch.get_by_label("Join ages 3 and 4").click()
    page.get_by_role("toolbar", name="Catch: Correlation").get_by_label("Correlate ages 2").click()
    page.get_by_label(f"Reset {LONG}: Correlation").click()
    expect(marks(page, f"{LONG}: Correlation")).to_have_text(list("–––"))
    typed = page.get_by_label(f"{LONG}: SD groups")
    typed.fill("1-3; 3+")
    typed.press("Enter")
    expect(page.locator("#age-groups [role=status]")).to_contain_text("age 3 is in two groups")
    typed.fill("none")
    page.locator("#setting-survival_sd").select_option("Estimated")
    page.locator("#setting-plus_group").select_option("The oldest age in the catch")
    page.locator("summary", has_text="Indices").evaluate("one => (one.parentElement.open = true)")
    page.get_by_label(f"{LONG}: Timing", exact=True).select_option("Spawning")
    page.get_by_label(f"{LONG}: Use").uncheck()
    expect(page.locator(".row.unused")).to_have_count(3)
    assert serious_violations(page) == []

    fleet = {"use": False, "timing": "spawning", "sd_groups": [], "correlation_groups": None}
    changes = {
        "f_groups": ["1", "2-3", "4+"],
        "survival_sd": "estimated",
        "plus_group": True,
        "catch": {"sd_groups": ["1, 5+", "2-3 as A", "4"], "correlation_groups": ["2"]},
        "fleets": {LONG.lower(): fleet},
    }
    before = server.run(1)["record"]["configuration"]
    assert submitted(page, server)["settings"] == merged(before, changes)


def test_a_published_series_is_attached_drawn_and_removed(page, server):
    page.goto(f"{server.url}/runs/1")
    page.get_by_text("Compare with a published series").click()
    table = b"year,ssb\n2013,9000\n2014,9500\n2030,1\n"
    page.get_by_label("Published summary table").set_input_files(
        {"name": "<i>wg.csv", "mimeType": "text/csv", "buffer": table}
    )
    page.get_by_role("button", name="Attach the series").click()
    expect(page.locator("#published li")).to_contain_text("SSB in 2014 is")
    ssb = page.locator("#forecast .panels > div").last
    ssb.scroll_into_view_if_needed()
    expect(ssb.locator(".legend")).to_contain_text("Published")
    assert serious_violations(page) == []
    expect(page.locator("#published")).to_contain_text("From <i>wg.csv")
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Remove the series").click()
    expect(page.get_by_text("Compare with a published series")).to_be_visible()
    assert page.errors == []
