"""What makes a page quick to open. benchmarks/pages.py has the timings."""

import re

import pytest
from playwright.sync_api import expect

from homewater.charts.script import TRACE_TYPES, slimmed


def test_plotly_starts_only_the_traces_that_figures_use(page, server, finished_run):
    page.goto(f"{server.url}/runs/{finished_run['id']}/survival")
    expect(page.locator(".js-plotly-plot").first).to_be_visible()
    started = page.evaluate("Object.keys(Plotly.PlotSchema.get().traces)")
    assert set(started) == TRACE_TYPES | {"scatter"}


@pytest.mark.parametrize("script", ["window.Plotly = {};", "core.register([one(),two()]);"])
def test_a_bundle_of_another_layout_is_left_whole(script):
    assert slimmed(script) == script


def test_the_sliders_answer_without_plotly_and_its_loss_is_reported(page, server, finished_run):
    page.route("**/plotly.min.js*", lambda route: route.abort())
    page.goto(f"{server.url}/runs/{finished_run['id']}")
    expect(page.locator(".goal").first).to_be_visible()
    page.get_by_label("West Greenland", exact=True).fill("4")
    expect(page.locator("#greenland [data-removed]")).to_contain_text("10 t removed")
    expect(page.locator("#page-error")).to_contain_text("The figures could not be loaded.")


def test_only_an_address_with_a_version_is_kept_for_good(server, finished_run):
    html = server.api.get(f"{server.url}/runs/{finished_run['id']}").text
    named = re.findall(r'"(/static/[^"]+)"', html)
    assert any("plotly" in path for path in named)
    for path in named:
        assert "immutable" in server.api.get(server.url + path).headers["cache-control"], path
    for path in ["/static/dom.js", "/static/plotly.min.js", "/static/plotly.min.js?v=earlier"]:
        response = server.api.get(server.url + path).raise_for_status()
        assert "immutable" not in response.headers["cache-control"], path


@pytest.mark.parametrize("path", ["/static/plotly.min.js", "/api/v1/runs/{id}/figures/survival"])
def test_large_answers_are_compressed_for_clients_that_accept_it(server, finished_run, path):
    packed, plain = (
        server.api.get(server.url + path.format(**finished_run), headers={"accept-encoding": name})
        for name in ("gzip", "identity")
    )
    assert packed.headers["content-encoding"] == "gzip"
    assert "content-encoding" not in plain.headers
    assert packed.content == plain.content


def test_a_remembered_grid_is_that_of_its_own_request(server, finished_run):
    path = f"/runs/{finished_run['id']}/salmon/grid-figures"
    first, other, again = (
        server.api.post(path, json={"greenland_share": share}).raise_for_status().content
        for share in (0.4, 0.8, 0.4)
    )
    assert first == again != other
