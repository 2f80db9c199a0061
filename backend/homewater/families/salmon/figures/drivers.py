"""What drives survival: the covariates' effects, and each counted river's egg-to-smolt survival."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from homewater.charts.figure import Drawing, Panel, panel, plain
from homewater.charts.traces import BLUE, GREY, PERCENT, points, whiskers
from homewater.families.protocol import FigureSpec
from homewater.families.salmon.results.report import SalmonFit
from homewater.inference.summaries.summary import SummaryRow

INTERVALS = "Medians and 90% credible intervals."


def _rows(fit: SalmonFit, quantity: str) -> list[SummaryRow]:
    return [row for row in fit.summary().rows if row.quantity == quantity]


def _dots(
    title: str, rows: Sequence[SummaryRow], axes: tuple[str, str], x: dict[str, Any]
) -> Panel:
    low, median, high = np.array([(row.q05, row.q50, row.q95) for row in rows]).T
    dots = points(median, range(len(rows)), "Estimate", BLUE)
    dots |= {"marker": {"color": BLUE, "size": 8}, "hovertemplate": "%{x}<extra></extra>"}
    names = {
        "tickvals": list(range(len(rows))),
        "ticktext": [plain(row.unit).replace("@", " in<br>") for row in rows],
        "range": [len(rows) - 0.5, -0.5],
    }
    x = {"zeroline": True, "zerolinecolor": GREY, "rangemode": "tozero"} | x
    traces = [whiskers(dots, low, high, "x")]
    return panel(title, traces, *axes, x=x, y=names, height=130 + 36 * len(rows))


def _effects(fit: SalmonFit) -> Drawing:
    effects, shares = _rows(fit, "survival_effect"), _rows(fit, "survival_explained")
    panels = [
        _dots("Effect of one SD", effects, ("Covariate", "Change in logit survival"), {}),
        _dots(
            "Variation explained",
            shares,
            ("Complex", "Share of the variance"),
            PERCENT | {"range": [0, 1]},
        ),
    ]
    caption = (
        f"{INTERVALS} An effect of 0.1 raises a low survival by about a tenth. The share is that "
        "of all the covariates together, in the variance of logit survival over the years. Neither "
        "shows a cause. Whether a covariate helps to forecast is for the forecast study to show."
    )
    return Drawing(caption, panels, SummaryRow._fields, effects + shares)


def _egg_to_smolt(fit: SalmonFit) -> Drawing:
    rows = _rows(fit, "egg_to_smolt_survival")
    drawn = _dots("Mean over the cohorts", rows, ("Unit", "Smolts for each egg"), PERCENT)
    stated = dict(zip(fit.data.codes, fit.data.biology.egg_to_smolt.mean(axis=0), strict=True))
    marks = points([stated[row.unit] for row in rows], range(len(rows)), "Stated", GREY)
    drawn.data.append(marks | {"marker": {"color": GREY, "size": 10, "symbol": "x-thin-open"}})
    caption = (
        f"{INTERVALS} A cross is the stated survival, which the units with no smolt counts keep. "
        "Their post-smolt survival is only as right as that is."
    )
    return Drawing(caption, [drawn], SummaryRow._fields, rows)


DRIVER_FIGURES = [
    FigureSpec(
        "survival-effects",
        "Covariates of post-smolt survival",
        "Survival",
        _effects,
        lambda fit: bool(fit.config.survival_covariates),
    ),
    FigureSpec(
        "egg-to-smolt-survival",
        "Egg-to-smolt survival, from the smolt counts",
        "Survival",
        _egg_to_smolt,
        lambda fit: bool(_rows(fit, "egg_to_smolt_survival")),
    ),
]
