"""Every input series, as it was understood."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from homewater.arrays import Array
from homewater.charts.figure import Drawing, panel
from homewater.charts.traces import PERCENT, SEQUENTIAL, colour, heat_map, line, points, whiskers
from homewater.families.protocol import FigureSpec
from homewater.families.salmon.inputs.covariates import members_by_name
from homewater.families.salmon.inputs.data import Observed, SalmonData
from homewater.families.salmon.inputs.tables import SEA_AGES, SMOLT_AGES

Z90 = 1.645
OBSERVED = (
    "Points are the values entered, with 90% intervals where an SD is given. A break in a line "
    "is a gap."
)

Panels = dict[str, dict[str, Observed]]


def _series(panels: Panels, years: Array, y_title: str, caption: str = OBSERVED) -> Drawing:
    drawn, rows = [], []
    for title, series in panels.items():
        traces = []
        for index, (name, one) in enumerate(series.items()):
            spread = np.exp(Z90 * one.log_sd)
            traces += [
                line(years, one.value, name, colour(index), legend=len(series) > 1, width=1),
                whiskers(
                    points(years, one.value, name, colour(index)),
                    one.value / spread,
                    one.value * spread,
                ),
            ]
            rows += [
                (title, name, *row)
                for row in zip(years.tolist(), one.value.tolist(), one.log_sd.tolist(), strict=True)
            ]
        drawn.append(panel(title, traces, y_title))
    return Drawing(caption, drawn, ["panel", "series", "year", "value", "log_sd"], rows)


def _by_unit(data: SalmonData, series: Observed, names: Sequence[str], shown: Array) -> Panels:
    return {
        unit.name: {
            name: Observed(series.value[:, i, u], series.log_sd[:, i, u])
            for i, name in enumerate(names)
        }
        for u, unit in enumerate(data.units)
        if shown[u]
    }


def _counts(name: str, data: SalmonData) -> Drawing:
    series: Observed = getattr(data, name)
    return _series(
        _by_unit(data, series, SEA_AGES, series.open.any(axis=(0, 1))), data.years, "Fish"
    )


def _smolt_counts(data: SalmonData) -> Drawing:
    counts = Observed(data.smolt_counts.value[:, None], data.smolt_counts.log_sd[:, None])
    panels = _by_unit(data, counts, ["Smolts"], (counts.value > 0).any(axis=(0, 1)))
    return _series(panels, np.arange(data.years[0] - 1, data.years[-1] + 1), "Smolts")


def _sea_catches(data: SalmonData) -> Drawing:
    return _series({f.name: {"Catch": f.catch} for f in data.fisheries}, data.years, "Fish")


def _known(name: str, y_title: str, usual: float | None, data: SalmonData) -> Drawing:
    values = getattr(data.biology, name)
    values = values if values.ndim == 3 else values[:, None]
    labels = {
        1: [y_title],
        2: list(SEA_AGES),
        SMOLT_AGES: [f"Age {a + 1}" for a in range(SMOLT_AGES)],
    }
    series = Observed(values, np.full_like(values, np.nan))
    panels = _by_unit(data, series, labels[values.shape[1]], (values != usual).any(axis=(0, 1)))
    return _series(
        panels,
        data.years,
        y_title,
        "The values that the model takes as known, with any gaps filled.",
    )


def _origin_shares(data: SalmonData) -> Drawing:
    panels, rows = [], []
    for fishery in data.fisheries:
        if fishery.by_unit:
            shares = fishery.unit_shares()[:, fishery.units].T
            codes = np.array(data.codes)[fishery.units].tolist()
            bar = {"title": {"text": "Share"}, "thickness": 10, "tickformat": PERCENT["tickformat"]}
            trace = heat_map(
                list(map(str, data.years)),
                codes,
                shares,
                colorscale=SEQUENTIAL,
                zmin=0,
                colorbar=bar,
            )
            y = {"type": "category", "autorange": "reversed", "dtick": 1, "showgrid": False}
            panels.append(
                panel(
                    fishery.name,
                    [trace],
                    "Unit",
                    x={"type": "linear"},
                    y=y,
                    height=130 + 15 * len(codes),
                )
            )
            rows += [
                (fishery.name, code, year, share)
                for code, by_year in zip(codes, shares.tolist(), strict=True)
                for year, share in zip(data.years.tolist(), by_year, strict=True)
            ]
    caption = "Each unit's share of the whole catch. A blank cell is a gap."
    return Drawing(caption, panels, ["fishery", "unit", "year", "share"], rows)


def _covariates(data: SalmonData) -> Drawing:
    panels, rows = [], []
    for name, values in data.covariates.items():
        years, series = data.years[0] - 1 + np.arange(len(values)), dict[bytes, tuple[str, Array]]()
        # Units that have the same values are drawn once, under the widest name that fits them.
        places = {"All units": np.ones(len(data.units), bool)} | members_by_name(data.units)
        for place, units in places.items():
            own = values[:, units]
            if np.array_equal(own, own[:, [0] * own.shape[1]], True) and np.isfinite(own).any():
                series.setdefault(own[:, 0].tobytes(), (place, own[:, 0]))
        traces = []
        for index, (place, own) in enumerate(series.values()):
            end = np.flatnonzero(np.isfinite(own))[-1] + 1
            traces.append(line(years[:end], own[:end], place, colour(index), len(series) <= 6))
            rows += [
                (name, place, *row) for row in zip(years[:end].tolist(), own.tolist(), strict=False)
            ]
        panels.append(panel(name, traces, "Value", "Smolt year", y={"rangemode": "normal"}))
    caption = "The values entered. A break in a line is a gap."
    return Drawing(caption, panels, ["covariate", "unit", "year", "value"], rows)


_FIGURES: list[tuple[str, str, Callable[[SalmonData], Drawing]]] = [
    ("returns", "Returns", partial(_counts, "returns")),
    ("homewater-catches", "Homewater catches", partial(_counts, "homewater_catch")),
    ("supplementary-catches", "Supplementary catches", partial(_counts, "supplementary_catch")),
    ("delayed-catches", "Catches of delayed spawners", partial(_counts, "delayed_catch")),
    ("sea-catches", "Sea catches", _sea_catches),
    ("origin-shares", "Origin shares", _origin_shares),
    ("smolt-counts", "Smolt counts", _smolt_counts),
    ("covariates", "Covariates of survival", _covariates),
    ("fecundity", "Fecundity", partial(_known, "eggs_per_spawner", "Eggs for each spawner", None)),
    ("smolt-ages", "Smolt ages", partial(_known, "smolt_ages", "Proportion", None)),
    ("egg-to-smolt", "Egg-to-smolt survival", partial(_known, "egg_to_smolt", "Survival", None)),
    (
        "delayed-spawning",
        "Delayed spawning",
        partial(_known, "delayed_proportion", "Proportion", 0),
    ),
    (
        "post-return-survival",
        "Post-return survival",
        partial(_known, "post_return_survival", "Survival", 1),
    ),
    ("stocking", "Stocking", partial(_known, "stocked", "Fish", 0)),
]
DATA_FIGURES = [FigureSpec(name, title, "Data", draw) for name, title, draw in _FIGURES]
