"""What the reference points rest on: stock and recruitment, and yield and risk against F."""

from typing import Any

import numpy as np

from homewater.charts.figure import INK, Drawing, Figures, Panel, panel
from homewater.charts.traces import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PROBABILITY,
    PURPLE,
    QUANTILE_COLUMNS,
    VERMILION,
    fan,
    line,
    points,
    whiskers,
)
from homewater.families.age.advice.advisor import Advisor
from homewater.families.age.advice.reference import References
from homewater.families.age.advice.requests import DEFAULTS, Assumptions
from homewater.families.age.figures.common import level, reference_lines, rows_of, upright
from homewater.families.age.model.recruitment import KINDS
from homewater.families.age.results.curve_after import NAMES, curve_in_words, curve_shares
from homewater.families.age.results.long_run import HIGHEST_F, RISK
from homewater.families.age.results.posterior_state import curve_of
from homewater.inference.summaries.summary import QUANTILES

PERCENTS = [round(100 * one) for one in QUANTILES]


def reference_figures(advisor: Advisor, assume: Assumptions) -> Figures:
    drawings = {("yield", "Yield, SSB and risk in the long run"): long_run(advisor, assume)}
    if not advisor.stock.grounds:
        drawings["stock-recruit", "Stock and recruitment"] = stock_recruit(advisor, assume)
    return Figures.of(advisor.fitted.marks, drawings)


def stock_recruit(advisor: Advisor, assume: Assumptions = DEFAULTS) -> Drawing:
    areas, references = advisor.stock.areas.names, advisor.references.under(assume)
    drawn = (_stock_recruit(advisor, references, n) for n in range(len(areas)))
    panels, rows = zip(*drawn, strict=True)
    caption = (
        f"The advice takes recruits from {curve_in_words(references.stock, references.curved)}. "
        "The line is the median recruitment at each SSB, with 50% and 90% credible intervals. "
        "Points are year classes, coloured by year, with 90% intervals."
        + " Open ones are left out of the curve."
        * bool(references.stock.config.stock_recruit.years)
    )
    header = ["year_class", "ssb", *QUANTILE_COLUMNS]
    if len(areas) == 1:
        return Drawing(caption, panels, header, rows[0])
    named = [[*row, area] for area, own in zip(areas, rows, strict=True) for row in own]
    return Drawing(caption, panels, [*header, "area"], named)


def _stock_recruit(
    advisor: Advisor, references: References, area: int
) -> tuple[Panel, list[list[Any]]]:
    stock, summary, lag = references.stock, advisor.fitted.summary(), advisor.stock.ages.first
    name, apart = stock.areas.names[area], len(stock.areas) > 1
    years, ssb = summary.series("ssb", name)
    recruits = summary.series("recruitment", name)[1][lag:]
    along = np.linspace(0, 1.1 * ssb[:, 2].max(), 80)
    years, ssb = years[: len(recruits)], ssb[: len(recruits)]
    curves = curve_of(stock, references.curved)
    by_draw = curves.recruits(np, along[:, None, None])[:, area]
    curve = np.quantile(by_draw, QUANTILES, axis=1).T
    traces = fan(along, curve, "Curve of the advice", BLUE, legend=True)
    shares = curve_shares(stock, references.curved)
    for n, (kind, shade) in enumerate(zip(KINDS, (GREEN, PURPLE, ORANGE), strict=True)):
        if curves.which is not None and (own := curves.which[area] == n).any():
            median, label = np.median(by_draw[:, own], axis=1), f"{NAMES[kind]}, {shares[kind]:.0%}"
            traces.append(line(along, median, label, shade, legend=True, dash="dot"))
    if not apart:
        traces.append(
            upright(references["b_lim"], recruits[:, 4].max(), "B_lim", VERMILION, "dash")
        )
    used = stock.years[stock.recruit_rows]
    pairs = whiskers(
        points(ssb[:, 2], recruits[:, 2], "Year classes", GREY, legend=True),
        recruits[:, 0],
        recruits[:, 4],
    )
    pairs["marker"] = {
        "size": 6,
        "color": years.tolist(),
        "symbol": ["circle" if year + lag in used else "circle-open" for year in years],
        "colorscale": "Cividis",
        "reversescale": True,
        "colorbar": {"thickness": 12},
    }
    pairs |= {"text": years.tolist(), "hovertemplate": "%{text}: %{x}, %{y}<extra></extra>"}
    unit = f"Recruits at age {lag}, thousands"
    rows = [[None, *row[1:]] for row in rows_of("", along.tolist(), curve)]
    rows += [
        [year, at, *row]
        for year, at, row in zip(years.tolist(), ssb[:, 2].tolist(), recruits.tolist(), strict=True)
    ]
    return panel(name * apart, [*traces, pairs], unit, "SSB, tonnes", height=420), rows


def long_run(advisor: Advisor, assume: Assumptions = DEFAULTS) -> Drawing:
    references = advisor.references.under(assume)
    constant, ruled, b_lim = (
        references.found.constant.scan,
        references.found.ruled,
        references["b_lim"],
    )
    current = float(np.median(advisor.state["fbar"][:, -1]))
    worth_showing = constant.f[constant.yields[:, 50] > 0.2 * constant.yields[:, 50].max()]
    right = 1.2 * max(
        worth_showing.max(initial=0.1), current, references["f_msy"], references["f_p05"]
    )
    axis = {"range": [0, min(right, max(HIGHEST_F, 1.1 * current))]}
    marked = [
        (references["f_msy"], f"F_MSY ({references.points['f_msy'].basis})", GREEN, "solid"),
        (references["f_p05"], "F_p05", ORANGE, "solid"),
        (current, f"F in {advisor.stock.catch_years[-1]}", INK, "dot"),
    ]
    band = {"type": "rect", "x0": references["f_msy_lower"], "x1": references["f_msy_upper"]}
    band |= {"yref": "paper", "y0": 0, "y1": 1, "layer": "below", "line": {"width": 0}}
    band |= {"fillcolor": GREEN, "opacity": 0.1}
    panels, rows = [], []

    def add(title: str, traces: list[Any], unit: str, top: float, y: dict[str, Any]) -> None:
        traces += [upright(at, top, *style) for at, *style in marked]
        panels.append(
            panel(title, traces, unit, "Target F", x=axis, y=y, shapes=[band], height=380)
        )

    for name, title, steady, under_rule in [
        ("yield", f"Long-run {references.yield_name}", constant.yields, ruled.yields),
        ("ssb", "Long-run SSB", constant.ssb, ruled.ssb),
    ]:
        top = 1.05 * float(min(steady[:, 95].max(), 3 * steady[:, 50].max()))
        traces = [
            *fan(constant.f, steady[:, PERCENTS], "Constant F", BLUE, legend=True),
            line(ruled.f, under_rule[:, 50], "MSY rule", PURPLE, legend=True, dash="dash"),
            *reference_lines(references, ["b_lim"] * (name == "ssb"), [0, HIGHEST_F]),
        ]
        add(title, traces, "Tonnes", top, {"range": [0, top]})
        rows += rows_of(name, constant.f.tolist(), steady[:, PERCENTS])
        rows += rows_of(f"{name}_under_rule", ruled.f.tolist(), under_rule[:, PERCENTS])
    traces = [level([0, HIGHEST_F], RISK, "5%")]
    for name, label, scan, shade, dash in [
        ("risk", "Constant F", constant, BLUE, "solid"),
        ("risk_under_rule", "MSY rule", ruled, PURPLE, "dash"),
    ]:
        risks = scan.risk(b_lim)
        traces.append(line(scan.f, risks, label, shade, legend=True, dash=dash))
        rows += [
            [name, f, None, None, p, None, None]
            for f, p in np.column_stack([scan.f, risks]).tolist()
        ]
    add("Chance of SSB below B_lim", traces, "Probability", 1, PROBABILITY)
    bands = "Medians, with 50% and 90% of the years. The green band is the F_MSY range."
    caption = " ".join([bands, *references.method(), *references.curve_cautions()])
    return Drawing(caption, panels, ["quantity", "fbar", *QUANTILE_COLUMNS], rows)
