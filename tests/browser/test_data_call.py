"""Two contributors, a merge and a conflict."""

from playwright.sync_api import expect

from tests.support.browser import assert_sound, serious_violations
from tests.support.data_call import filled

CELL = {"unit": "Avon", "sea_age": "1SW", "year": 2003}


def workbook_for(page, *parts):
    for part in parts:
        page.locator("#hand-out").get_by_label(part, exact=True).check()
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the workbook").click()
    return download.value.path().read_bytes()


def choose(page, sender, content):
    page.get_by_label("From", exact=True).fill(sender)
    file = {"name": "call.xlsx", "mimeType": "", "buffer": content}
    page.get_by_label("Workbook or table").set_input_files(file)


def test_two_contributors_merge_and_then_settle_a_conflict(page, server):
    stock = server.upload().json()["id"]
    call = f"{server.url}/stocks/{stock}/call"
    page.goto(f"{server.url}/stocks/{stock}")
    page.get_by_role("link", name="Data call").click()
    expect(page.locator("#verdict")).to_contain_text("Nothing has come for 2011 yet")
    north = workbook_for(page, "Avon")
    south = workbook_for(page, "Brae")  # Avon is still ticked

    slip = ("returns", CELL | {"year": 2011}, {"returns": 2e7})
    choose(page, "<i>North</i>", filled(north, slip))
    expect(page.locator("#review")).to_contain_text("Is the unit the same?")
    choose(page, "<i>North</i>", filled(north, ("returns", CELL, {"returns": 21_000})))
    expect(page.get_by_role("region", name="Revised")).to_contain_text("21000")
    expect(page.locator("#review")).not_to_contain_text("Unlike the past")
    page.get_by_role("button", name="Merge it").click()
    expect(page.locator("h1")).to_contain_text("from <i>North</i> In version 2")

    page.goto(call)
    choose(page, "South", filled(south))
    expect(page.locator("#outcome")).to_contain_text("It started from version 1. It can be merged")
    page.get_by_role("button", name="Merge it").click()
    expect(page.locator("h1")).to_contain_text("In version 3")

    page.set_viewport_size({"width": 390, "height": 800})
    assert_sound(page, call)
    expect(page.locator("#verdict")).to_contain_text("not ready to run")
    expect(page.locator("#board summary", has_text="Avon")).to_contain_text("Complete")
    expect(page.locator("#board summary", has_text="Cree")).to_contain_text("Awaited")
    choose(page, "South", filled(south, ("returns", CELL, {"returns": 22_000})))
    expect(page.get_by_role("region", name="In conflict")).to_contain_text("Avon 1SW 2003")
    assert serious_violations(page) == []
    page.get_by_role("button", name="Keep it to settle").click()
    expect(page.locator("h1")).to_contain_text("To be settled")
    assert "409" in page.errors.pop()
    assert_sound(page, page.url)
    expect(page.locator("#settle")).to_contain_text("21000 from <i>North</i>, in version 2")
    page.get_by_label("22000 from this upload").check()
    page.get_by_role("button", name="Settle and merge").click()
    expect(page.locator("h1")).to_contain_text("In version 4")

    page.get_by_role("link", name="Version 4").click()
    expect(page.locator("#changes")).to_contain_text("2100022000")
    page.get_by_role("link", name="Fit the model").click()
    expect(page.get_by_role("region", name="Not ready")).to_contain_text("returns (Cree, 1SW) 2011")
    expect(page.get_by_label("though they are not ready")).to_have_attribute("required", "")

    page.goto(call)
    page.locator("details").evaluate_all("folds => folds.forEach(one => (one.open = true))")
    for box in page.locator("#board input").all():
        box.check()
    page.get_by_label("Reason").fill("Not counted")
    page.get_by_role("button", name="Stop waiting for it").click()
    expect(page.locator("#verdict")).to_contain_text("The model is ready to run")
    expect(page.get_by_role("region", name="Who sent what").locator("tbody tr")).to_have_count(3)
    assert page.errors == []
