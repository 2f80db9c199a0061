"""Fit every real age-structured stock, and set it beside its published assessment.

Prints the table of docs/validation/age.md, and draws its figure. Fits that are already in the work
folder are used again. It fails if a fit does not converge.
"""

import argparse
from pathlib import Path

import numpy as np
import plotly.graph_objects as go
from playwright.sync_api import sync_playwright
from plotly.subplots import make_subplots

import homewater
from benchmarks.real_stocks import every_stock
from homewater.charts.traces import BLUE, VERMILION, fan, line
from homewater.library.checks.studies import run_study
from tests.support.browser import launch
from tests.support.published_stocks import median_gap, ratios

PLOT = Path(__file__).parents[1] / "docs" / "images" / "age-validation.png"
COLUMNS = 4
SHORT = {"max_doublings": 0, "max_restarts": 0}


def fitted(case, seed, work):
    if not ((out := work / f"{case.name}-{seed}") / "run.json").exists():
        homewater.save(homewater.fit(homewater.read("age", case.path), case.config, seed=seed), out)
    return homewater.load(out)


def row_of(case, fits, work):
    gap = last = rho = ""
    if case.ssb:
        found = [ratios(fit.summary(), case.ssb, "ssb") for fit in fits]
        gap = f"{np.mean(list(map(median_gap, found))):.1%}"
        last = f"{np.mean([one[max(one)] for one in found]):.2f}"
    if case.rho is not None:
        # Rho needs only medians, so the peels do not run on until they converge.
        short = case._replace(name=f"{case.name}-short", config=case.config | {"sampler": SHORT})
        study = run_study(fitted(short, 1, work), "retrospective", work / f"{case.name}-peels")
        rho = f"{study.values['SSB']:+.2f} ({case.rho:+.2f})"
    seconds = [fit.record.seconds.total for fit in fits]
    converged = f"{sum(fit.converged for fit in fits)} of {len(fits)}"
    cells = [f"`{case.name}`", gap, last, rho, converged, f"{min(seconds):.0f}–{max(seconds):.0f}"]
    return f"| {' | '.join(cells)} |"


def draw(cases, work):
    rows = -(-len(cases) // COLUMNS)
    figure = make_subplots(
        rows, COLUMNS, subplot_titles=[one.name for one in cases], vertical_spacing=0.05
    )
    for place, case in enumerate(cases):
        years, quantiles = fitted(case, 1, work).fitted.summary().series("ssb", "total")
        theirs = np.array([case.ssb.get(year, np.nan) for year in years]) / 1000
        traces = fan(years, quantiles / 1000, "Homewater", BLUE)
        traces.append(line(years, theirs, "Published", VERMILION, dash="dot"))
        row, column = divmod(place, COLUMNS)
        figure.add_traces(list(map(go.Scatter, traces)), rows=row + 1, cols=column + 1)
    figure.update_yaxes(rangemode="tozero").update_annotations(font_size=12)
    figure.update_layout(
        template="simple_white", width=1300, height=230 * rows, margin={"t": 40, "r": 10, "l": 10}
    )
    with sync_playwright() as playwright:
        page = launch(playwright).new_page(viewport={"width": 1320, "height": 230 * rows + 20})
        page.set_content(
            figure.update_layout(showlegend=False).to_html(config={"staticPlot": True})
        )
        page.locator(".main-svg").first.screenshot(path=PLOT)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    options, converged, group = parser.parse_args(), True, None
    for case in every_stock():
        if case.group != group:
            print(f"| **{(group := case.group)}** | | | | | |")
        fits = [fitted(case, seed, options.work) for seed in options.seeds]
        print(row_of(case, fits, options.work), flush=True)
        converged &= all(fit.converged for fit in fits)
    draw([case for case in every_stock() if case.ssb], options.work)
    raise SystemExit(not converged)


if __name__ == "__main__":
    main()
