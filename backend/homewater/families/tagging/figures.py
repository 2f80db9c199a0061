"""The figures of a tagging dataset and of its fit."""

from collections import Counter

import numpy as np

from homewater.arrays import Array
from homewater.charts import movement
from homewater.charts.figure import Drawing, Figure, panel, plain
from homewater.charts.glance import Bars, Glance
from homewater.charts.traces import (
    BLUE,
    PERCENT,
    QUANTILE_COLUMNS,
    colour,
    fan,
    intervals,
    line,
    points,
)
from homewater.families.tagging.advice.advisor import Advisor
from homewater.families.tagging.advice.projection import projection
from homewater.families.tagging.advice.requests import Release
from homewater.families.tagging.inputs.data import TagData
from homewater.families.tagging.model.fates import fates
from homewater.families.tagging.model.recoveries import tag_likelihood

A_YEAR = "In a year"


def events(data: TagData) -> Drawing:
    counts: Counter[tuple[str, int, int]] = Counter()
    for group in data.groups:
        for kind, event in [("Released", group.release), ("Recovered", group.recovery)]:
            if event:
                counts[kind, event.area, event.year] += group.fish
    panels = [
        panel(
            kind,
            [
                {
                    "type": "bar",
                    "x": list(data.years),
                    "y": [counts[kind, n, year] for year in data.years],
                    "name": plain(area),
                    "marker": {"color": colour(n)},
                    "showlegend": True,
                }
                for n, area in enumerate(data.areas)
            ],
            "Fish",
            barmode="stack",
        )
        for kind in ("Released", "Recovered")
    ]
    rows = [
        [kind, data.areas[n], year, fish]
        for (kind, n, year), fish in sorted(counts.items())
        if fish
    ]
    return Drawing(
        "By the year and the area of each event.", panels, ["event", "area", "year", "fish"], rows
    )


def mortality(data: TagData) -> Drawing:
    rows = [
        [data.areas[area], year, *rates] for (year, area), rates in sorted(data.mortality.items())
    ]
    panels = []
    for column, title in [(2, "Fleets that return tags"), (3, "Other fleets")]:
        if any(row[column] for row in rows):
            own = [
                np.array([(row[1], row[column]) for row in rows if row[0] == area])
                for area in data.areas
            ]
            traces = [
                line(own[n][:, 0], own[n][:, 1], area, colour(n), True)
                for n, area in enumerate(data.areas)
            ]
            panels.append(panel(title, traces, "F, per year"))
    return Drawing("Fishing mortality, as given.", panels, ["area", "year", "f", "f_other"], rows)


def _by_title(advisor: Advisor, steps: Array, year: Array) -> dict[str, Array]:
    tagged = advisor.tagged
    titles = [
        name[:1].upper() + name[1:] or "In one step" for name in tagged.seasons(tagged.chosen)
    ]
    by_step = dict(zip(titles, steps, strict=True)) if tagged.calendar.per_year > 1 else {}
    return by_step | {A_YEAR: year}


def _interval(advisor: Advisor) -> str:
    return (
        "90% credible intervals"
        if advisor.fitted.config.method == "nuts"
        else "90% confidence intervals"
    )


def matrix(advisor: Advisor) -> Drawing:
    quantiles = _by_title(
        advisor, advisor.quantiles("movement"), advisor.quantiles("yearly_movement")[0]
    )
    when = "start" if advisor.fitted.config.movement_timing == "before" else "end"
    about = (
        f"The share of each area's fish that goes to each area, at the {when} of a step: medians, "
        f"with {_interval(advisor)}."
    )
    return movement.matrices(advisor.tagged.areas, quantiles, about)


def flows(advisor: Advisor) -> Drawing:
    means = _by_title(advisor, 100 * advisor.typical, 100 * advisor.typical_year)
    about = "Where 100 fish from each area on the left go, on average and with no deaths."
    return movement.flows(advisor.tagged.areas, means, about, "percent")


def reporting(advisor: Advisor) -> Drawing:
    names = advisor.tagged.reporting_groups(advisor.tagged.chosen)[0]
    quantiles = np.array(
        [advisor.fitted.summary().of("reporting_rate", name)[0][5:] for name in names]
    )
    drawn = panel(
        "",
        [intervals(names, quantiles, BLUE)],
        "Share of caught tags",
        "Experiment",
        x={"type": "category"},
        y=PERCENT,
        height=300,
    )
    rows = [[name, *row] for name, row in zip(names, quantiles.tolist(), strict=True)]
    caption = f"Estimates, with {_interval(advisor)}. They depend on the mortality that was given."
    return Drawing(caption, [drawn], ["experiment", *QUANTILE_COLUMNS], rows)


def dispersal(advisor: Advisor) -> Drawing:
    panels, rows = [], []
    for origin in advisor.tagged.areas:
        found, traces = projection(advisor, Release(area=origin, years=8)).years, []
        for n, area in enumerate(advisor.tagged.areas):
            own = [one for one in found if one.area == area]
            traces += fan(
                [one.year for one in own],
                np.array([one.alive for one in own]),
                area,
                colour(n),
                True,
            )
            rows += [[origin, area, one.year, *one.alive] for one in own]
        panels.append(
            panel(f"Released in {origin}", traces, "Tagged fish alive", "Years since release")
        )
    caption = (
        "Of 1,000 fish, under the F of the last years: estimates, with 50% and "
        f"{_interval(advisor)}."
    )
    return Drawing(caption, panels, ["release_area", "area", "year", *QUANTILE_COLUMNS], rows)


def recoveries(advisor: Advisor) -> Drawing:
    tagged, state = advisor.tagged, advisor.state
    visits, factor = (
        tagged.visits(tagged.chosen),
        state["f_factor"].mean(axis=0) if "f_factor" in state else 1,
    )
    survival, caught = fates(np, tagged, tagged.chosen, factor)
    rates = state["typical_reporting"][tagged.reporting_groups(tagged.chosen)[1], None]
    chances = tag_likelihood(advisor.typical, survival, caught * rates, visits).chances
    liberty = visits.step - tagged.cohorts.release_step[visits.cohort]
    counts = [visits.counts(), visits.released[visits.cohort, None] * chances]
    first, last = (
        int(tagged.config.movement_timing == "before"),
        liberty[counts[0].any(axis=1)].max(),
    )
    steps, panels, rows = np.arange(first, last + 1), [], []
    for home, origin in enumerate(tagged.areas):
        own, traces = visits.start[visits.cohort, home] > 0, []
        for n, area in enumerate(tagged.areas):
            seen, due = (np.bincount(liberty[own], one[own, n], last + 1)[steps] for one in counts)
            traces += [
                line(steps, due, area, colour(n), True),
                points(steps, seen, area, colour(n)),
            ]
            rows += [
                [origin, area, *cell]
                for cell in zip(steps.tolist(), seen.tolist(), due.tolist(), strict=True)
            ]
        panels.append(panel(f"Released in {origin}", traces, "Recoveries", "Steps at liberty"))
    caption = (
        "By the area of recovery. Points are reported, and lines are expected at the estimates."
    )
    return Drawing(
        caption, panels, ["release_area", "area", "steps", "recovered", "expected"], rows
    )


def glance(advisor: Advisor) -> Glance:
    staying = advisor.quantiles("yearly_movement")[0, ..., 2].diagonal().tolist()
    bars = Bars(
        title="Where each area's fish are after a year",
        classes={"Still there": "good", "Moved": "plain"},
        rows={area: [p, 1 - p] for area, p in zip(advisor.tagged.areas, staying, strict=True)},
        shares=True,
    )
    return Glance(bars=[bars])


def sheet_figures(advisor: Advisor) -> list[Figure]:
    marks = advisor.fitted.marks
    return [
        matrix(advisor).finished("matrix", "Movement", marks),
        recoveries(advisor).finished("recoveries", "Recoveries", marks),
    ]
