"""The Kobe plot: F against SSB, both relative to MSY."""

import numpy as np

from homewater.charts.figure import INK, Drawing, panel
from homewater.charts.traces import BLUE, GREEN, ORANGE, VERMILION, line, points
from homewater.families.age.advice.advisor import Advisor
from homewater.families.age.advice.requests import DEFAULTS, Assumptions

CLOUD_DRAWS = 500


def kobe(advisor: Advisor, assume: Assumptions = DEFAULTS) -> Drawing:
    references, years = advisor.basis(assume)[1], list(advisor.stock.catch_years)
    f = advisor.state["fbar"] / references.draws("f_msy")[:, None]
    ssb = advisor.state["ssb"][:, : len(years)] / references.draws("ssb_msy")[:, None]
    path = np.median([ssb, f], axis=1)
    cloud = np.array([ssb[:, -1], f[:, -1]])[:, :: max(len(f) // CLOUD_DRAWS, 1)]
    right, top = (1.1 * max(2, path[n].max(), np.quantile(cloud[n], 0.99)) for n in (0, 1))
    low, hard = ssb[:, -1] < 1, f[:, -1] > 1
    quadrants = [
        ((1, right, 0, 1), GREEN, ~low & ~hard),
        ((0, 1, 0, 1), ORANGE, low & ~hard),
        ((1, right, 1, top), ORANGE, ~low & hard),
        ((0, 1, 1, top), VERMILION, low & hard),
    ]
    shapes = [
        {
            "type": "rect",
            "x0": x0,
            "x1": x1,
            "y0": y0,
            "y1": y1,
            "fillcolor": colour,
            "opacity": 0.16,
            "layer": "below",
            "line": {"width": 0},
        }
        for (x0, x1, y0, y1), colour, _ in quadrants
    ]
    shares = [
        {
            "x": (x0 + x1) / 2,
            "y": y1 if y0 else y0,
            "yanchor": "top" if y0 else "bottom",
            "text": f"{inside.mean():.0%}",
            "showarrow": False,
            "font": {"size": 14, "weight": 600},
        }
        for (x0, x1, y0, y1), _, inside in quadrants
    ]
    by_year = {
        "mode": "lines+markers",
        "marker": {"size": 4},
        "text": years,
        "hovertemplate": "%{text}: %{x}, %{y}<extra></extra>",
    }
    traces = [
        points(cloud[0], cloud[1], f"Draws for {years[-1]}", BLUE, legend=True)
        | {"opacity": 0.35, "hoverinfo": "skip", "hovertemplate": None},
        line(path[0], path[1], "Median by year", INK, legend=True, width=1) | by_year,
        *(
            points(path[0, [at]], path[1, [at]], str(years[at]), legend=True)
            | {"marker": {"size": 12, "color": fill, "line": {"color": INK, "width": 2}}}
            for at, fill in [(0, "#fff"), (-1, INK)]
        ),
    ]
    drawn = panel(
        "",
        traces,
        "F / F_MSY",
        "SSB / SSB_MSY",
        x={"range": [0, right]},
        y={"range": [0, top], "showgrid": False},
        shapes=shapes,
        annotations=shares,
        height=440,
    )
    rows = [["median", year, *at] for year, at in zip(years, path.T.tolist(), strict=True)]
    rows += [["draw", years[-1], *at] for at in cloud.T.tolist()]
    caption = (
        f"Each percentage is the probability that the stock was in that quarter in {years[-1]}."
    )
    return Drawing(caption, [drawn], ["kind", "year", "ssb_over_ssbmsy", "f_over_fmsy"], rows)
