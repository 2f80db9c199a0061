"""Abundance, marine rates and exploitation over the fitted years."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy.special import logit

from homewater.arrays import Array
from homewater.charts.figure import Drawing, Trace, panel
from homewater.charts.traces import (
    GREY,
    LOGARITHMIC,
    PERCENT,
    QUANTILE_COLUMNS,
    colour,
    fan,
    line,
    points,
)
from homewater.families.protocol import FigureSpec
from homewater.families.salmon.advice.abundance import QUANTITIES, History
from homewater.families.salmon.figures.correlations import correlations
from homewater.families.salmon.figures.sketch import BANDS, Sketch
from homewater.families.salmon.inputs.data import Fishery, Unit
from homewater.families.salmon.inputs.tables import SEA_AGES
from homewater.families.salmon.results.exploitation import within
from homewater.families.salmon.results.report import SalmonFit

POOLED = " A complex is added up within each draw, so its interval is its own."
POOLED_RATE = " A complex's rate is that of all its fish together."
TOGETHER = " Where units share a panel, each line is a unit's median."
NOT_POOLED = ("supplementary_rate", "delayed_rate")  # a run does not report the fish behind these


def _stages(sketch: Sketch) -> Drawing:
    stages = ("returns", "spawners", "eggs")
    for stage in stages:
        sketch.add(
            stage.capitalize(),
            sketch.complexes(stage, relative=True),
            f"Relative to {sketch.data.years[0]}",
        )
    for stage in stages:
        title = "Eggs laid by 1SW fish" if stage == "eggs" else f"1SW fish among {stage}"
        sketch.add(title, sketch.complexes(f"share_1sw_in_{stage}"), "Share", PERCENT)
    return sketch.done(
        f"{BANDS} The CSV holds the numbers before they are divided by the first year's median."
    )


def _pfa_by_complex(sketch: Sketch) -> Drawing:
    sketch.add("PFA", sketch.complexes("pfa"), "Fish on 1 January")
    relative = sketch.complexes("pfa", relative=True)
    sketch.add("Change in PFA", relative, f"Relative to {sketch.data.years[0]}")
    return sketch.done()


def _pfa_parts(sketch: Sketch) -> Drawing:
    """From the draws, which runs that did not report the two parts have too."""
    data, choice = sketch.data, sketch.choice
    history, years, panels, rows = History(data, sketch.fit.draws), data.years.tolist(), [], []
    for quantity in ("pfa_maturing", "pfa_non_maturing"):
        traces, found = [], history.quantiles(quantity, "unit" if choice.is_unit else "complex")
        for complex_name in choice.complexes:
            name = choice.units[0].code if choice.is_unit else complex_name
            own = found[name]
            traces += fan(years, own, name, colour(sketch.shade(complex_name)), choice.is_whole)
            rows += [(quantity, name, y, *q) for y, q in zip(years, own.tolist(), strict=True)]
        panels.append(panel(QUANTITIES[quantity][0], traces, "Fish on 1 January"))
    caption = f"Maturing fish return as 1SW, and the others a year later. {BANDS}"
    return Drawing(caption, panels, ["quantity", "unit", "year", *QUANTILE_COLUMNS], rows)


def _by_unit(quantity: str, y_title: str, sketch: Sketch) -> Drawing:
    data, choice, caption = sketch.data, sketch.choice, BANDS
    is_rate = y_title in {"Survival", "Proportion"}
    axis = PERCENT if is_rate else None
    for name in choice.pooled if quantity != "pfa" else []:  # which has its own figure
        sketch.add(name, sketch.fan(quantity, name, name, sketch.shade(name)), y_title, axis)
        caption = BANDS + (POOLED_RATE if is_rate else POOLED)
    if not (choice.is_whole or choice.apart):
        sketch.add_units("Its units", quantity, choice.complexes[0], y_title, axis or LOGARITHMIC)
        caption += TOGETHER
    counted = False
    for unit in choice.apart:
        traces = sketch.fan(quantity, unit.code, unit.name, sketch.shade(unit.complex))
        counts = data.smolt_counts.value[:, data.codes.index(unit.code)]
        if quantity == "smolts" and (counts > 0).any():
            traces.append(points(sketch.series(quantity, unit.code)[0], counts, "Counted"))
            counted = True
        sketch.add(unit.name, traces, y_title, axis)
    used = "used in" if sketch.fit.config.fit_smolt_counts else "left out of"
    return sketch.done(caption + f" Points are counts, {used} the fit." * counted)


def _by_sea_age(stage: str, y_title: str, sketch: Sketch) -> Drawing:
    data, choice, caption = sketch.data, sketch.choice, BANDS
    axis = PERCENT if "rate" in stage else None
    quantities = {name: f"{stage}_{name.lower()}" for name in SEA_AGES}

    def fans(unit: str, age: int) -> list[Trace]:
        return sketch.fan(quantities[SEA_AGES[age]], unit, SEA_AGES[age], age, legend=True)

    for name in choice.pooled:
        if not axis:  # the homewater rates of complexes have their own figure
            sketch.add(name, [*fans(name, 0), *fans(name, 1)], y_title)
            caption = BANDS + POOLED
        if not choice.apart and (stage in NOT_POOLED or not choice.is_whole):
            whose = f"Units of {name}" if choice.is_whole else "Its units"
            for sea_age, quantity in quantities.items():
                sketch.add_units(
                    f"{whose}, {sea_age}", quantity, name, y_title, axis or LOGARITHMIC
                )
            caption = TOGETHER.strip() if axis else caption + TOGETHER
    for unit in choice.apart:
        traces = []
        for age, name in enumerate(SEA_AGES):
            traces += fans(unit.code, age)
            if stage == "returns":
                observed = data.returns.value[:, age, data.codes.index(unit.code)]
                traces.append(points(data.years, observed, f"{name} observed", colour(age)))
        sketch.add(unit.name, traces, y_title, axis)
    return sketch.done(
        caption + " Points are the data." * bool(stage == "returns" and choice.apart)
    )


def _trends(quantity: str, y_title: str, sketch: Sketch) -> Drawing:
    choice = sketch.choice
    medians = [(unit.name, *sketch.series(quantity, unit.code)) for unit in choice.units]
    averages = [(name, *sketch.series(f"average_{quantity}", name)) for name in choice.complexes]
    style: dict[str, Any] = {"width": 2 if choice.is_unit else 0.6, "legend": choice.is_unit}
    scales: list[tuple[str, Callable[[Array], Array], str, dict[str, Any]]] = [
        ("Natural scale", np.asarray, y_title, PERCENT),
        ("Logit scale", logit, f"Logit of {y_title.lower()}", {"rangemode": "normal"}),
    ]
    for title, scale, label, axis in scales:
        traces = [line(years, scale(q[:, 2]), name, GREY, **style) for name, years, q in medians]
        for name, years, quantiles in averages:
            traces += fan(years, scale(quantiles), name, colour(sketch.shade(name)), legend=True)
        sketch.add(title, traces, label, axis)
    return sketch.done(
        "Grey lines are the units' medians. Colours are each complex's average on the logit "
        "scale, with 50% and 90% credible intervals."
    )


def _correlations(walk: str, sketch: Sketch) -> Drawing:
    """They are among all the units."""
    return correlations(walk, sketch.fit) if sketch.choice.is_whole else sketch.done()


def _reached(fishery: Fishery, sketch: Sketch) -> list[Unit]:
    return [
        unit for unit in sketch.choice.units if fishery.units[sketch.data.codes.index(unit.code)]
    ]


def _sea_rates(sketch: Sketch) -> Drawing:
    choice = sketch.choice
    for fishery in sketch.data.fisheries:
        traces, reached = [], {unit.complex for unit in _reached(fishery, sketch)}
        for complex_name in filter(reached.__contains__, choice.complexes):
            name = choice.units[0].code if choice.is_unit else complex_name
            label = within(fishery.name, name) if fishery.by_unit else fishery.name
            shade = sketch.shade(complex_name)
            traces += sketch.fan("exploitation_rate", label, name, shade, choice.is_whole)
        sketch.add(fishery.name, traces, "Share of fish caught", PERCENT)
    return sketch.done()


def _sea_catches(sketch: Sketch) -> Drawing:
    whole = sketch.choice.is_whole
    for fishery in (one for one in sketch.data.fisheries if whole or _reached(one, sketch)):
        reported = points(sketch.data.years, fishery.catch.value, "Reported")
        sketch.add(
            fishery.name, [*sketch.fan("sea_catch", fishery.name, "Fitted", 0), reported], "Fish"
        )
    return sketch.done(
        f"{BANDS} Points are the reported catches." + " Each is of all origins." * (not whole)
    )


def _homewater_rates(sketch: Sketch) -> Drawing:
    for name in SEA_AGES:
        sketch.add(
            f"{name} fish",
            sketch.complexes(f"homewater_rate_{name.lower()}"),
            "Share of returns caught",
            PERCENT,
        )
    return sketch.done()


_SECTIONS: dict[str, list[tuple[str, str, Callable[[Sketch], Drawing]]]] = {
    "Abundance": [
        ("stages", "Returns, spawners and eggs by complex", _stages),
        ("pfa-by-complex", "PFA by complex", _pfa_by_complex),
        ("pfa-parts", "Maturing and non-maturing PFA by complex", _pfa_parts),
        ("pfa", "PFA by unit", partial(_by_unit, "pfa", "Fish on 1 January")),
        ("returns", "Returns by unit", partial(_by_sea_age, "returns", "Fish")),
        ("spawners", "Spawners by unit", partial(_by_sea_age, "spawners", "Fish")),
        ("eggs", "Eggs by unit", partial(_by_unit, "eggs", "Eggs")),
        ("smolts", "Smolts by unit", partial(_by_unit, "smolts", "Smolts")),
    ],
    "Survival": [
        (
            "survival-trends",
            "Post-smolt survival, by smolt year",
            partial(_trends, "post_smolt_survival", "Survival"),
        ),
        ("survival-correlations", "Correlations in survival", partial(_correlations, "survival")),
        (
            "survival",
            "Post-smolt survival by unit",
            partial(_by_unit, "post_smolt_survival", "Survival"),
        ),
    ],
    "Maturation": [
        (
            "maturation-trends",
            "Proportion maturing as 1SW, by PFA year",
            partial(_trends, "proportion_maturing", "Proportion"),
        ),
        (
            "maturation-correlations",
            "Correlations in maturation",
            partial(_correlations, "maturation"),
        ),
        (
            "maturation",
            "Proportion maturing by unit",
            partial(_by_unit, "proportion_maturing", "Proportion"),
        ),
    ],
    "Exploitation": [
        ("sea-rates", "Exploitation rates at sea", _sea_rates),
        ("homewater-rates-by-complex", "Homewater exploitation by complex", _homewater_rates),
        (
            "homewater-rates",
            "Homewater exploitation by unit",
            partial(_by_sea_age, "homewater_rate", "Share of returns caught"),
        ),
        (
            "supplementary-rates",
            "Supplementary removals",
            partial(_by_sea_age, "supplementary_rate", "Share of fish removed"),
        ),
        (
            "delayed-rates",
            "Exploitation of delayed spawners",
            partial(_by_sea_age, "delayed_rate", "Share of fish caught"),
        ),
        ("sea-catches", "Sea catches, fitted and reported", _sea_catches),
    ],
}


def _figure(name: str, title: str, section: str, draw: Callable[[Sketch], Drawing]) -> FigureSpec:
    def chosen(fit: SalmonFit, unit: str | None = None) -> Drawing:
        sketch = Sketch(fit, unit)
        return replace(draw(sketch), title=sketch.choice.titled(title))

    return FigureSpec(name, title, section, chosen, draw_unit=chosen)


RESULT_FIGURES = [
    _figure(name, title, section, draw)
    for section, figures in _SECTIONS.items()
    for name, title, draw in figures
]
