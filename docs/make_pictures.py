"""Retakes the manual's screenshots, by following the guides in Chromium.

    python -m docs.make_pictures URL           # a new `homewater serve`, with its salmon example
    python -m docs.make_pictures URL PASSWORD  # a new server with accounts, and the user `admin`

It needs Debian's pngquant, which makes the pictures a third of the size.
"""

import io
import re
import secrets
import subprocess
import sys
import zipfile
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from tests.support.browser import launch
from tests.support.reference import reference_path

IMAGES = Path(__file__).with_name("images")
FIT_MS = 900_000
WIDE, NARROW = {"width": 1440, "height": 900}, {"width": 1100, "height": 900}
# The invented values of guides/yearly-update.md, in the order of the empty rows.
NEW_VALUES = {
    "catch_numbers.csv": [1500, 1900, 4300, 4500, 1400, 1600, 500, 850],
    "indices.csv": [210, 520, 120, 125, 75, 45, 38],
}


def shoot(page, name, first="main", last=None, most=900):
    """From the top of one element to the bottom of another."""
    expect(page.locator(".stale, .loading:visible")).to_have_count(0)
    page.evaluate("scrollTo(0, 0)")
    page.wait_for_timeout(2000)  # for the plots
    top, bottom = (page.locator(one).first.bounding_box() for one in (first, last or first))
    height = min(bottom["y"] + bottom["height"] - top["y"] + 16, most)
    clip = {"x": top["x"] - 8, "y": top["y"] - 8, "width": top["width"] + 16, "height": height}
    path = IMAGES / f"{name}.png"
    page.screenshot(path=path, clip=clip, full_page=True)
    subprocess.run(["pngquant", "--force", "--nofs", "--output", path, "128", path], check=True)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()


def download(page, name):
    with page.expect_download() as started:
        follow(page, name)
    return started.value.path().read_bytes()


def upload(page, files):
    chosen = [{"name": name, "mimeType": "", "buffer": data} for name, data in files.items()]
    page.locator("#files").set_input_files(chosen)
    press(page, "Check and upload")


def wait_for_fit(page):
    page.locator("nav[aria-label=Results]").wait_for(timeout=FIT_MS)


def manager(page):
    page.goto("/runs/1")
    wait_for_fit(page)
    page.set_viewport_size(WIDE)
    page.goto("/runs/1?greenland=30&faroes=20")
    shoot(page, "explorer", "body", most=840)
    shoot(page, "manager-limits", "[aria-labelledby=attainment-title]")
    shoot(page, "manager-options", "[aria-labelledby=options-title]")
    for tonnes in ("20", "100"):
        page.locator("#faroes-tonnes").fill(tonnes)
        page.locator("#scenario-name").fill(f"Faroes {tonnes} t")
        press(page, "Save this scenario")
        expect(page.locator("#comparison")).to_contain_text(f"Faroes {tonnes} t")
    shoot(page, "manager-saved", "#saved", most=480)
    page.set_viewport_size(NARROW)


def overview(page):
    page.set_viewport_size(WIDE)
    page.goto("/?sort=state")
    shoot(page, "overview", last="#stocks", most=760)
    page.set_viewport_size(NARROW)


def sam_groups(page):
    folder = reference_path() / "assessments" / "cod-faroe-2022" / "input"
    page.goto("/upload")
    page.get_by_label("Model").select_option("age")
    upload(page, {path.name: path.read_bytes() for path in folder.iterdir()})
    page.wait_for_url("**/datasets/*")
    follow(page, "Fit the model")
    shoot(page, "sam-groups", "#age-groups")


def first_advice(page):
    page.goto("/upload")
    page.get_by_label("Model").select_option("age")
    example = page.request.get("/api/v1/examples/flatfish/files.zip").body()
    upload(page, {"flatfish.zip": example})
    page.wait_for_url("**/datasets/*")
    shoot(page, "first-data")
    follow(page, "Fit the model")
    page.get_by_label("Seed").fill("1")
    shoot(page, "first-fit", most=450)
    press(page, "Start the fit")
    wait_for_fit(page)
    follow(page, "Diagnostics")
    expect(page.locator("#retrospective .reason")).to_contain_text("Not run yet")
    page.locator("#retrospective summary").click()
    page.locator("#retrospective button").click()
    expect(page.locator("#retrospective .verdict")).to_have_text(
        re.compile("Passed|Flagged"), timeout=FIT_MS
    )
    shoot(page, "first-retrospective", "#retrospective")
    page.locator("#retrospective summary").click()
    shoot(page, "first-diagnostics", last="#retrospective", most=1200)
    follow(page, "Advice")
    page.set_viewport_size(WIDE)
    shoot(page, "first-advice", last="#forecast", most=1200)
    shoot(page, "manager-scenarios", "#table")
    follow(page, "Rules")
    shoot(page, "rules", "#explorer", last="#terms", most=1200)
    page.set_viewport_size(NARROW)
    follow(page, "Publish")
    shoot(page, "first-publish", last="main .beside")
    press(page, "Publish")
    sheet = page.context.new_page()
    page.get_by_role("button", name="Withdraw this run").wait_for()
    sheet.set_content(download(page, "Download the sheet").decode())
    shoot(sheet, "first-sheet", "body", most=665)


def yearly_update(page):
    page.locator(".crumbs a").last.click()
    follow(page, "Upload a new version")
    with zipfile.ZipFile(io.BytesIO(download(page, "the data with rows for the next year"))) as old:
        files = {name: old.read(name) for name in old.namelist()}
    for name, values in NEW_VALUES.items():
        for value in values:
            files[name] = files[name].replace(b",,simulated", b",%d,simulated" % value, 1)
    files["catch_numbers.csv"] = files["catch_numbers.csv"].replace(b"7076.23", b"6900")
    upload(page, files)
    page.wait_for_url("**/datasets/*")
    page.locator("#changes table").wait_for()
    shoot(page, "update-changes", last="section:has(#changes)")
    press(page, "Refit with the same configuration")
    wait_for_fit(page)
    follow(page, "Compare")
    shoot(page, "update-compare", "#runs", "#compared", most=1100)


def data_call(page):
    example = page.request.get("/api/v1/examples/flatfish/files.zip").body()
    files = {"files": {"name": "flatfish.zip", "mimeType": "application/zip", "buffer": example}}
    call = f"/stocks/{page.request.post('/api/v1/stocks', multipart=files).json()['id']}/call"

    def choose(factor):
        catches = enumerate(NEW_VALUES["catch_numbers.csv"], 1)
        text = "year,age,value\n" + "".join(f"2025,{age},{n * factor}\n" for age, n in catches)
        file = {"name": "catch_numbers.csv", "mimeType": "", "buffer": text.encode()}
        page.goto(call)
        page.locator("#files").set_input_files(file)
        page.locator("#confirm").wait_for()

    choose(1000)
    shoot(page, "call-preview", "#outcome", "#review", most=520)
    choose(1)
    press(page, "Merge it")
    follow(page, "Back to the data call")
    shoot(page, "call-board", "#call", "section:has(#board)")


def team(page, password):
    page.goto("/login")
    page.get_by_label("Name").fill("admin")
    page.get_by_label("Password").fill(password)
    press(page, "Log in")
    follow(page, "Users")
    for role in ("analyst", "viewer"):
        page.locator("#name").fill(role)
        page.get_by_label("First password").fill(secrets.token_hex(12))
        page.locator("#role").select_option(role)
        press(page, "Add")
        page.get_by_role("rowheader", name=role).wait_for()
    shoot(page, "server-users", last="form.card")


if __name__ == "__main__":
    url, *password = sys.argv[1:]
    expect.set_options(timeout=120_000)
    with sync_playwright() as playwright:
        tab = launch(playwright).new_context(base_url=url, viewport=NARROW).new_page()
        if password:
            team(tab, *password)
        else:
            manager(tab)
            first_advice(tab)
            yearly_update(tab)
            overview(tab)
            sam_groups(tab)
            data_call(tab)
