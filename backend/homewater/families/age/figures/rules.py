"""A harvest rule with its futures, and a map of many rules."""

from typing import Any

import numpy as np

from homewater.charts.figure import INK, Drawing, Figures, Trace, panel
from homewater.charts.traces import (
    BLUE,
    GREEN,
    ORANGE,
    PERCENT,
    PURPLE,
    QUANTILE_COLUMNS,
    SEQUENTIAL,
    VERMILION,
    fan,
    heat_map,
    line,
    points,
)
from homewater.families.age.advice.advisor import Advisor
from homewater.families.age.advice.reference import References
from homewater.families.age.advice.rule_answers import Performance, RuleMap, RuleOutcome, RuleTable
from homewater.families.age.advice.rule_requests import RuleMapRequest, RuleRequest
from homewater.families.age.advice.rules import one_rule, rule_table
from homewater.families.age.figures.common import level, reference_lines, rows_of, upright
from homewater.families.age.results.long_run import RISK
from homewater.formats.rounding import grouped

PAST_YEARS = 15
AXES = ("f_target", "b_trigger")
RISK_SHADES = [[0, "#ffffff"], [0.25, ORANGE], [1, VERMILION]]


def rule_figures(advisor: Advisor, request: RuleRequest) -> Figures:
    found, references = one_rule(advisor, request), advisor.references.under(request)
    drawings = {
        ("rule", "The rule"): _shape(found, references),
        ("rule-futures", "The stock under the rule"): _futures(advisor, found, references),
    }
    return Figures.of(advisor.fitted.marks, drawings)


def _shape(found: RuleOutcome, references: References) -> Drawing:
    ssb, fbar = np.transpose(found.shape)
    top = 1.15 * max(fbar.max(), references["f_msy"])
    traces = [
        line(ssb, fbar, "The rule", BLUE, legend=True, width=3),
        *reference_lines(references, ["f_msy"] * references.has_f_msy, ssb.tolist()),
        upright(found.b_lim, top, "B_lim", VERMILION, "dash"),
        upright(found.years[0].ssb[2], top, f"SSB in {found.advice_year}", INK, "dot"),
    ]
    drawn = panel("", traces, "F, per year", "SSB, tonnes")
    caption = "The F that is meant, from the forecast of SSB. Limits on the TAC may override it."
    return Drawing(caption, [drawn], ["ssb", "fbar"], found.shape)


def _futures(advisor: Advisor, found: RuleOutcome, references: References) -> Drawing:
    years, panels, rows = [one.year for one in found.years], [], []
    for quantity, title, unit, keys in [
        ("ssb", "Spawning stock biomass", "Tonnes", ["b_lim"]),
        ("catch", "Catch", "Tonnes", []),
        ("fbar", "Fishing mortality", "F, per year", ["f_msy"] * references.has_f_msy),
    ]:
        past, known = (
            one[-PAST_YEARS:] for one in advisor.fitted.summary().series(quantity, "total")
        )
        ahead = np.array([getattr(one, quantity) for one in found.years])
        traces = [
            *fan(past, known, "Estimate", BLUE, legend=True),
            *fan(years, ahead, "Under the rule", PURPLE, legend=True),
            *(
                line(years, getattr(one, quantity), "Single futures", INK, n == 0, width=0.7)
                for n, one in enumerate(found.single_futures)
            ),
            *reference_lines(references, keys, [past[0], years[-1]]),
        ]
        panels.append(panel(title, traces, unit, height=320))
        rows += rows_of(quantity, years, ahead)
    risks = [one.p_below_blim for one in found.years]
    traces = [line(years, risks, "SSB below B_lim", VERMILION, legend=True)]
    if any(closed := [one.p_closed for one in found.years]):
        traces.append(line(years, closed, "Fishery closed", ORANGE, legend=True, dash="dash"))
    panels.append(panel("Risk", [*traces, level(years, RISK, "5%")], "Probability", y=PERCENT))
    rows += [
        ["p_below_blim", year, None, None, p, None, None]
        for year, p in zip(years, risks, strict=True)
    ]
    caption = (
        f"Medians, with 50% and 90% of {found.futures:,} futures. No one future is as smooth as "
        f"the median. {found.method[0]}"
    )
    return Drawing(caption, panels, ["quantity", "year", *QUANTILE_COLUMNS], rows)


def rule_map(advisor: Advisor, request: RuleMapRequest) -> RuleMap:
    table = rule_table(advisor, request)
    figure = _map(table).finished("rule-map", "Target F against trigger", advisor.fitted.marks)
    return RuleMap(**dict(table), figure=figure)


def _map(table: RuleTable) -> Drawing:
    rules = sorted(table.rules, key=lambda one: (one.f_target, one.b_trigger))
    targets, triggers = (sorted({getattr(one, key) for one in rules}) for key in AXES)
    always = any(one.precautionary for one in rules)
    safe = [
        one for one in rules if one.precautionary_in_the_long_term and one.precautionary == always
    ]
    last = rules[0].terms[-1]
    when = f"{last.first_year}–{last.last_year}"

    def marked(these: list[Performance], name: str, symbol: str, size: int, colour: str) -> Trace:
        x = [targets.index(one.f_target) for one in these]
        y = [triggers.index(one.b_trigger) for one in these]
        edge = {"color": "#fff", "width": 1}
        marker = {"symbol": symbol, "size": size, "color": colour, "line": edge}
        return points(x, y, name, legend=True) | {
            "marker": marker,
            "hoverinfo": "skip",
            "hovertemplate": None,
        }

    marks = [marked(safe, "Precautionary" + f" in {when}" * (not always), "circle", 7, GREEN)]
    if table.best is not None:
        marks.append(
            marked([table.rules[table.best]], "Largest catch of those", "star", 17, ORANGE)
        )
    risks: dict[str, Any] = {
        "colorscale": RISK_SHADES,
        "zmin": 0,
        "zmax": max(4 * RISK, *(one.risk for one in rules)),
    }
    x, y = _axis([f"{one:.3g}" for one in targets]), _axis(list(map(grouped, triggers)))
    panels = []
    for name, title, style, bar in [
        ("catch", f"Catch in {when}, tonnes a year", {"colorscale": SEQUENTIAL}, {}),
        ("risk", f"Highest yearly risk to B_lim in {when}", risks, {"tickformat": "~%"}),
    ]:
        values = np.reshape([getattr(one, name) for one in rules], (len(targets), -1)).T
        heat = heat_map([], [], values, colorbar={"thickness": 12} | bar, **style)
        heat |= {"x": x["tickvals"], "y": y["tickvals"], "hovertemplate": "%{z}<extra></extra>"}
        panels.append(
            panel(title, [heat, *marks], "Trigger, tonnes", "Target F", x=x, y=y, height=420)
        )
    caption = (
        "A rule is precautionary when the highest yearly chance of SSB below B_lim is at most 5%."
    )
    if not always:
        caption += " No rule here meets that in every year" + (
            "." if safe else f", nor in {when} alone."
        )
    best = None if table.best is None else table.rules[table.best]
    if best and (
        targets[0] < targets[-1] == best.f_target or triggers[0] < triggers[-1] == best.b_trigger
    ):
        caption += " The largest catch is at the edge of the map, and a larger may lie beyond it."
    header = ["f_target", "b_trigger", "risk", "catch", "catch_variation", "ssb"]
    rows = [[getattr(one, name) for name in header] for one in rules]
    return Drawing(caption, panels, header, rows)


def _axis(labels: list[str]) -> dict[str, Any]:
    """Cells are placed by position, since two rules may round to one label."""
    ticks = {"tickvals": list(range(len(labels))), "ticktext": labels}
    return ticks | {"range": [-0.5, len(labels) - 0.5], "showgrid": False}
