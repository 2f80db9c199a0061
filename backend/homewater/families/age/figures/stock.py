"""The standard graphs, the stock against its MSY reference points, and the risk of a catch."""

import numpy as np

from homewater.charts.figure import Drawing, Figures, panel
from homewater.charts.traces import (
    BLUE,
    ORANGE,
    PROBABILITY,
    PURPLE,
    QUANTILE_COLUMNS,
    VERMILION,
    fan,
    line,
    points,
)
from homewater.families.age.advice import options, targets
from homewater.families.age.advice.advisor import Advisor
from homewater.families.age.advice.answers import Option
from homewater.families.age.advice.requests import DEFAULTS, Assumptions, Scenario
from homewater.families.age.figures.common import BANDS, level, reference_lines, rows_of
from homewater.families.age.figures.kobe import kobe

RISK_POINTS = 25


def standard_graphs(
    advisor: Advisor, assume: Assumptions = DEFAULTS, ahead: Option | None = None
) -> Drawing:
    stock, summary, references = advisor.stock, advisor.fitted.summary(), advisor.basis(assume)[1]
    f_ages = f"{stock.fbar_ages[0]}–{stock.fbar_ages[-1]}"
    graphs = [
        ("catch", "Catch", "Tonnes", []),
        ("recruitment", f"Recruitment at age {stock.ages.first}", "Thousands", []),
        (
            "fbar",
            f"Fishing mortality, ages {f_ages}",
            "F, per year",
            ["f_msy"] * references.has_f_msy + ["f_pa", "f_lim"],
        ),
        ("ssb", "Spawning stock biomass", "Tonnes", ["b_trigger", "b_pa", "b_lim"]),
    ]
    span = [stock.years[0], ahead.years[-1].year if ahead else stock.years[-1]]
    panels, rows = [], []
    for quantity, title, unit, keys in graphs:
        years, quantiles = summary.series(quantity, "total")
        traces = fan(years, quantiles, "Estimate", BLUE, legend=True)
        rows += rows_of(quantity, years.tolist(), quantiles)
        if quantity == "catch":
            traces.append(points(stock.catch_years, stock.catch_tonnes, "Reported", legend=True))
            rows += [
                ["reported_catch", year, None, None, tonnes, None, None]
                for year, tonnes in zip(stock.catch_years, stock.catch_tonnes.tolist(), strict=True)
            ]
        if ahead:
            later = {
                one.year: getattr(one, quantity)
                for one in [*ahead.earlier_years, *ahead.years]
                if one.year > years[-1] and getattr(one, quantity)
            }
            joined = np.array([quantiles[-1], *later.values()])
            traces += fan([years[-1], *later], joined, "Forecast", PURPLE, legend=True)
            rows += rows_of(f"forecast_{quantity}", later, joined[1:])
        traces += reference_lines(references, keys, span)
        # A page draws any published series over the panel of its quantity.
        panels.append(panel(title, traces, unit, meta={"quantity": quantity}))
    caption = BANDS + (f" Forecast scenario: {ahead.scenario}." if ahead else "")
    return Drawing(caption, panels, ["quantity", "year", *QUANTILE_COLUMNS], rows)


def status_ratios(advisor: Advisor, assume: Assumptions = DEFAULTS) -> Drawing:
    status = advisor.status(assume)
    basis = {one.key: one.basis for one in status.reference_points}
    panels, chances, rows = [], [], []
    for quantity, chance, title, key, event, colour in [
        ("f_over_fmsy", "p_f_above_fmsy", "F / F_MSY", "f_msy", "F above F_MSY", ORANGE),
        (
            "ssb_over_ssbmsy",
            "p_ssb_below_ssbmsy",
            "SSB / SSB_MSY",
            "ssb_msy",
            "SSB below SSB_MSY",
            BLUE,
        ),
    ]:
        known = [one for one in status.years if getattr(one, quantity)]
        years, quantiles = (
            [one.year for one in known],
            np.array([getattr(one, quantity) for one in known]),
        )
        probabilities = [getattr(one, chance) for one in known]
        traces = [*fan(years, quantiles, title, colour), level(years, 1, "At MSY")]
        panels.append(panel(f"{title} ({basis[key]})", traces, "Ratio", height=320))
        chances.append(line(years, probabilities, event, colour, legend=True))
        rows += [
            [*row, p]
            for row, p in zip(rows_of(quantity, years, quantiles), probabilities, strict=True)
        ]
    panels.append(panel("On the wrong side", chances, "Probability", y=PROBABILITY))
    caption = (
        f"{BANDS} Estimated reference points bring their own uncertainty; official ones do not."
    )
    return Drawing(caption, panels, ["quantity", "year", *QUANTILE_COLUMNS, "p_wrong_side"], rows)


def risk_of_catch(advisor: Advisor, assume: Assumptions) -> Drawing:
    forecast, references = advisor.basis(assume)
    year = forecast.advice
    most = targets.at_f("", year, max(1.0, 1.5 * float(np.median(forecast.interim.fbar)))).tonnes
    tried = [
        options.option(forecast, references, targets.at_catch("", year, tonnes), years=1)
        for tonnes in np.linspace(0, most, RISK_POINTS).tolist()
    ]
    rows = [[one.catch, one.p_below_blim, one.p_f_above_fmsy] for one in tried]
    catch, below, above = np.array(rows).T
    traces = [
        line(catch, below, f"SSB below B_lim in {year.year + 1}", VERMILION, legend=True),
        line(catch, above, f"F above F_MSY in {year.year}", ORANGE, legend=True, dash="dash"),
        level([0, most], 0.05, "5%"),
    ]
    drawn = panel(
        "", traces, "Probability", f"Catch in {year.year}, tonnes", y=PROBABILITY, height=440
    )
    return Drawing(
        "The grey line marks a risk of 5%.",
        [drawn],
        ["catch", "p_below_blim", "p_f_above_fmsy"],
        rows,
    )


def forecast_figures(advisor: Advisor, request: Scenario) -> Figures:
    drawing = standard_graphs(advisor, request, advisor.projection(request).option)
    return Figures.of(advisor.fitted.marks, {("forecast", "The stock and its forecast"): drawing})


def status_figures(advisor: Advisor, request: Assumptions) -> Figures:
    drawings = {
        ("status", "Against MSY"): status_ratios(advisor, request),
        ("kobe", "Kobe plot"): kobe(advisor, request),
        ("risk", "Risk against catch"): risk_of_catch(advisor, request),
    }
    return Figures.of(advisor.fitted.marks, drawings)
