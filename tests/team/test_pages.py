"""From an admin's first login to a viewer's saved scenario, in Chromium."""

import re

from playwright.sync_api import expect

from tests.support.browser import assert_sound_at_both_widths, serious_violations
from tests.support.team import PASSWORD


def log_in(page, name, password=PASSWORD):
    page.get_by_label("Name").fill(name)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Log in").click()
    if password == PASSWORD:
        expect(page.get_by_role("link", name="Your account")).to_be_visible()


def log_out(page):
    page.get_by_role("link", name="Your account").click()
    page.get_by_role("button", name="Log out").click()
    expect(page.get_by_role("heading", name="Log in")).to_be_visible()


def test_an_admin_adds_a_viewer_who_explores_what_is_published(page, idle):
    idle.add_user("chair", "admin")
    page.goto(f"{idle.url}/users")
    log_in(page, "chair")
    page.get_by_label("Name", exact=True).fill("manager")
    page.get_by_label("First password").fill(PASSWORD)
    page.get_by_label("Role", exact=True).select_option("analyst")
    page.get_by_role("button", name="Add").click()
    page.get_by_label("Role of manager").select_option("viewer")
    with page.expect_navigation():
        page.get_by_role("button", name="Save manager").click()

    page.goto(f"{idle.url}/runs/1")
    page.get_by_role("link", name="Publish…").click()
    page.get_by_label("Why publish").fill("<i>For practice</i>")
    page.get_by_role("button", name="Publish").click()
    expect(page.get_by_role("button", name="Withdraw this run")).to_be_visible()
    page.get_by_role("link", name="History").click()
    expect(page.locator("tbody tr").first).to_contain_text(re.compile(r"chair\s+Published a run"))
    log_out(page)

    page.goto(f"{idle.url}/runs/1?year=2099&faroes=0")
    log_in(page, "manager")
    expect(page.get_by_text("published for this reason: <i>For practice</i>")).to_be_visible()
    expect(page.locator(".goal").first).to_be_visible()
    page.get_by_label("Name").fill("Mine")
    page.get_by_role("button", name="Save this scenario").click()
    expect(page.locator("#comparison")).to_contain_text("Mine by manager")
    expect(page.locator("#comparison button")).to_have_count(1)

    for path in ["/", "/stocks/1", "/datasets/1", "/runs/1/convergence", "/runs/1/publish"]:
        page.goto(idle.url + path)
        expect(page.locator(".loading")).to_have_count(0)
        expect(
            page.locator("[data-method], [href*='/fit'], [href*='upload'], #corrections")
        ).to_have_count(0)
        assert serious_violations(page) == [], path

    page.goto(f"{idle.url}/account")
    page.get_by_label("What it is for").fill("R script")
    page.get_by_role("button", name="Make a token").click()
    expect(page.locator("output")).to_contain_text("hw_")
    assert serious_violations(page) == []
    script = idle.anonymous(authorization=f"Bearer {page.locator('output').inner_text()}")
    assert script.get("/me").json() == {"name": "manager", "role": "viewer"}
    assert page.errors == []


def test_a_wrong_password_says_so_and_a_login_never_leads_off_the_site(page, idle):
    page.goto(f"{idle.url}/login?next=//localhost:{idle.port}/help")
    log_in(page, "analyst", "not the password")
    expect(page.locator("[data-errors]")).to_have_text("The name or the password is wrong.")
    assert serious_violations(page) == []
    log_in(page, "analyst")
    page.wait_for_url(f"{idle.url}/")


def test_a_rename_from_a_stale_page_is_refused(page, idle):
    page.goto(f"{idle.url}/stocks/1")
    log_in(page, "analyst")
    page.get_by_text("Rename or delete").click()
    idle.api.patch("/stocks/1", json={"name": "Theirs", "revision": 1}).raise_for_status()
    page.get_by_label("Name", exact=True).fill("Ours")
    page.get_by_role("button", name="Rename").click()
    expect(page.locator("#page-error")).to_contain_text(
        "Someone else has just renamed it to Theirs"
    )


def test_the_account_pages_are_sound(page, idle):
    idle.add_user("inspector", "admin")
    page.goto(f"{idle.url}/login")
    log_in(page, "inspector")
    page.wait_for_url(f"{idle.url}/")
    for path in ["/account", "/users", "/history", "/login"]:
        assert_sound_at_both_widths(page, idle.url + path)
