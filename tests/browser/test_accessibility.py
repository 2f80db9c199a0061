"""The check itself, and the keyboard. Each page is checked in the test that has its fit."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.browser import serious_violations
from tests.support.small_stock import ENDLESS

MOST_TABS = 80


def tab_to(page, control, key="Tab"):
    for _ in range(MOST_TABS):
        page.keyboard.press(key)
        if control.evaluate("node => node === document.activeElement"):
            return expect(control).to_have_css("outline-style", "solid")
    pytest.fail(f"{key} does not reach {control}")


@pytest.mark.parametrize(
    ("rule", "planted"),
    [
        ("label", "<details><summary>Folded</summary><input></details>"),
        ("color-contrast", '<p style="color: #bbb">Faint words</p>'),
    ],
)
def test_the_error_page_passes_until_a_violation_is_planted(page, spatial_server, rule, planted):
    assert page.goto(f"{spatial_server.url}/runs/99").status == 404
    assert serious_violations(page) == []
    page.locator("main").evaluate(
        "(main, html) => main.insertAdjacentHTML('beforeend', html)", planted
    )
    assert [found.partition(":")[0] for found in serious_violations(page)] == [rule]


def test_the_page_of_a_fit_that_waits_passes(page, spatial_server):
    run_id = spatial_server.start_run(ENDLESS)
    page.goto(f"{spatial_server.url}/runs/{run_id}")
    expect(page.get_by_role("progressbar")).to_be_visible()
    found = serious_violations(page)
    spatial_server.api.post(f"/runs/{run_id}/cancel").raise_for_status()
    assert found == []


def test_the_tabs_a_slider_and_a_row_work_by_keyboard(page, spatial_server):
    page.goto(f"{spatial_server.url}/runs/1/stock")
    tab_to(page, page.get_by_role("link", name="Skip to the content"))
    page.keyboard.press("Enter")
    tab_to(page, page.get_by_role("link", name="Advice", exact=True))
    page.keyboard.press("Enter")
    expect(page.locator("#outcome dd").first).to_be_visible()

    slider, tonnes = page.get_by_role("slider"), page.locator("#catch-tonnes")
    tab_to(page, slider)
    page.keyboard.press("Home")
    page.keyboard.press("ArrowRight")
    expect(tonnes).to_have_value(slider.get_attribute("step"))
    expect(page.locator(".stale")).to_have_count(0)
    expect(slider).to_be_focused()

    tab_to(page, page.get_by_role("button", name="F = 0", exact=True))
    page.keyboard.press("Enter")
    expect(tonnes).to_have_value("0")
    tab_to(page, page.locator("#assumptions > summary"))
    page.keyboard.press("Space")
    expect(page.get_by_role("button", name="Apply")).to_be_visible()


def test_a_menu_works_by_keyboard(page, spatial_server):
    page.goto(f"{spatial_server.url}/datasets/1")
    expect(page.locator("#figure h2")).to_be_visible()
    tab_to(page, page.locator("#series"))
    page.keyboard.press("ArrowDown")
    expect(page.locator("#figure h2")).to_have_text(
        page.locator("#series option").nth(1).inner_text()
    )


def test_a_figure_that_is_redrawn_keeps_the_focus(page, spatial_server):
    page.goto(f"{spatial_server.url}/runs/1")
    download = page.locator("#forecast").get_by_role("button", name=re.compile("as CSV"))
    expect(download).to_be_visible()
    held = []
    page.route("**/forecast-figures", lambda route: held.append(route))
    with page.expect_request("**/forecast-figures"):
        page.get_by_role("slider").press("End")
    tab_to(page, download)
    held[0].continue_()
    expect(page.locator("#forecast")).not_to_have_class(re.compile("stale"))
    expect(download).to_be_focused()


def test_on_a_phone_the_focus_never_lands_under_the_sliders(page, spatial_server):
    page.set_viewport_size({"width": 390, "height": 700})
    page.goto(f"{spatial_server.url}/runs/1")
    expect(page.locator(".loading, .stale")).to_have_count(0)
    rows, sliders = page.locator("#options tbody button").all(), page.locator("#quotas")
    page.locator("#assumptions > summary").focus()
    for row in reversed(rows):
        tab_to(page, row, "Shift+Tab")
        cover = sliders.bounding_box()
        assert row.bounding_box()["y"] >= cover["y"] + cover["height"]
