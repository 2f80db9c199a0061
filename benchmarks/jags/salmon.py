"""Data and start values for salmon.jags: the default options, and series that start together."""

import numpy as np
from scipy.special import logit

from benchmarks.jags.runner import Forward, Lists
from homewater.families.salmon.inputs.stock import stock_of
from homewater.families.salmon.model.backward import BackwardModel
from homewater.families.salmon.model.freshwater import early_eggs
from homewater.families.salmon.model.harvest_prior import rate_prior
from homewater.families.salmon.model.homewaters import HOMEWATER_FISHERIES
from homewater.families.salmon.model.observations import returns_with_early_prior

REPORTED = [f"{stage}_{age}sw" for stage in ("returns", "spawners") for age in (1, 2)]
REPORTED += ["eggs", "smolts", "pfa", "proportion_maturing", "post_smolt_survival"]
REPORTED += ["pfa_maturing", "pfa_non_maturing"]
NEARLY_IMPROPER = 1e-9  # JAGS has no Beta(0, 1)


def forward(data, config):
    model = BackwardModel(stock_of(data, config))
    assert model.data.since_first_returns().all()
    data, biology, lists = model.data, model.data.biology, Lists()
    lists.add("rates")
    home_open = np.array([getattr(data, name).open for name in HOMEWATER_FISHERIES])
    home_rate = np.ones(home_open.shape, int)
    home_rate[home_open] = [lists.add("rates") for _ in range(home_open.sum())]
    counted = [
        *(getattr(data, name) for name in HOMEWATER_FISHERIES),
        returns_with_early_prior(model),
    ]
    for kind, series in enumerate(counted, 1):
        for cell in np.argwhere(series.value > 0):
            place = dict(zip(["year", "age", "unit"], cell + 1, strict=True))
            lists.add("home", kind=kind, **place, **_observed(series, tuple(cell)))
    lists.add("counts", year=1, unit=1, value=np.nan, precision=1)
    for year, unit in np.argwhere(data.smolt_counts.value > 0):
        lists.add(
            "counts", year=year + 1, unit=unit + 1, **_observed(data.smolt_counts, (year, unit))
        )
    visits, routes = _routes(data, lists)
    sea_rate = _sea(data, visits, lists)
    columns = [
        np.argmax(model.harvests.fishery[:, index] * model.harvests.units[unit])
        for index, unit in visits
    ]

    def by_rate(of_block):
        """In the order of JAGS's rates, from values by cell of each block of catches."""
        values = np.ones(lists["rates"] + 1)
        for name, numbers in zip(HOMEWATER_FISHERIES, home_rate, strict=True):
            values[numbers] = of_block(name)
        values[sea_rate] = of_block("sea_catch")[:, columns]
        return values[1:]

    fixed = {
        "rates.caught": by_rate(lambda name: rate_prior(model, name).caught) + NEARLY_IMPROPER,
        "rates.escaping": by_rate(lambda name: rate_prior(model, name).escaping),
        "T": model.years,
        "U": model.units,
        "omega": config.wishart_scale * np.eye(model.units),
        "home_rate": home_rate,
        "sea_rate": sea_rate,
        "river_survival": biology.post_return_survival,
        "delaying": biology.delayed_proportion,
        "stocked": biology.stocked,
        "fecundity": biology.eggs_per_spawner,
        **routes,
        **_freshwater(data, lists),
        "early_eggs": early_eggs(model.stock),
        "estimated": 1.0 * model.rivers.counted,
    }

    def start(point):
        coordinates = model.unscaled(point)
        states = model.states(np, coordinates)
        odds = by_rate(lambda name: states.odds.get(name, 0))
        pfa = states.maturing + states.non_maturing
        early = np.exp(coordinates["early_eggs"]).reshape(8, -1)
        return {
            "rate": [np.nan, *(odds / (1 + odds))[1:]],
            "weight": [np.nan, *np.exp(model.rivers.log_weights(np, coordinates)[0])],
            "laid": np.vstack([early, np.full_like(pfa, np.nan)]),
            "reared": states.reared.by_age.sum(axis=1),
            "log_factor": np.log(model.rivers.factor(np, coordinates))
            if model.rivers.counted.any()
            else np.zeros(model.units),
            "log_first_2sw": np.log(states.returns[0, 1]),
            **_walk("survival", logit(pfa / states.smolts[:-1])),
            **_walk("maturation", logit(states.maturing / pfa)),
        }

    parameters = ["survival_step_sd", "maturation_step_sd"]
    return Forward("salmon", fixed | lists, start, REPORTED, parameters)


def _observed(series, cell):
    return {"value": series.value[cell], "precision": series.log_sd[cell] ** -2}


def _walk(name, logits):
    steps = np.diff(logits, axis=0)
    precision = sum(steps.shape) * np.linalg.inv(np.eye(steps.shape[1]) + steps.T @ steps)
    return {name: logits, f"{name}_precision": (precision + precision.T) / 2}


def _freshwater(data, lists):
    def by_cohort(values):
        return np.concatenate([values[:1].repeat(8, axis=0), values])

    shapes = data.smolt_age_sample_size * by_cohort(data.biology.smolt_ages)
    weight_of = np.full(shapes.shape, lists.add("weights", shape=1))
    weight_of[shapes > 0] = [lists.add("weights", shape=shape) for shape in shapes[shapes > 0]]
    years = np.arange(len(data.years) + 1)
    leaving = np.stack([shapes[years + 6 - age, age - 1] > 0 for age in range(1, 7)], axis=-1)
    return {
        "early_precision": 1 / np.log1p(data.early_eggs_cv**2),
        "egg_to_smolt": by_cohort(data.biology.egg_to_smolt),
        "variance": np.log1p(by_cohort(data.biology.egg_to_smolt_cv) ** 2),
        "weight_of": weight_of,
        "ages": np.maximum(leaving.sum(axis=-1), 1),
        "age": np.argsort(~leaving, axis=-1, kind="stable") + 1,  # those with smolts come first
    }


def _routes(data, lists):
    """Each visit's fishery and unit; and where each stream's returns come from."""
    units, visits = len(data.units), []
    last, months = np.arange(1, 2 * units + 1).reshape(2, units), np.zeros((2, units))
    for leg in data.legs:
        months = months + leg.months
        for index in leg.fisheries:
            for unit in np.flatnonzero(data.fisheries[index].units):
                stream = data.fisheries[index].sea_age, unit
                survival = np.exp(-data.monthly_mortality * months[stream])
                number = lists.add("visits", source=last[stream], survival=survival)
                last[stream], months[stream] = 2 * units + number, 0
                visits.append((index, unit))
    return visits, {
        "last": last.ravel(),
        "last_survival": np.exp(-data.monthly_mortality * months).ravel(),
    }


def _sea(data, visits, lists):
    """Lists the catches and origin samples, and gives each visit's rate by PFA year."""
    sea_rate = np.ones((len(data.years), len(visits)), int)

    def total(row, own, share=np.nan):
        items = [lists.add("items", year=row + 1, visit=visit + 1) for visit in own]
        return lists.add("sums", first=items[0], last=items[-1], share=share)

    for index, fishery in enumerate(data.fisheries):
        absent = fishery.by_unit & (fishery.unit_shares() == 0)
        for year in range(fishery.lag, len(data.years)):
            if not fishery.catch.open[year]:
                continue
            row = year - fishery.lag
            own = [v for v, (f, unit) in enumerate(visits) if f == index and not absent[year, unit]]
            sea_rate[row, own] = [
                lists.add("rates") for _ in range(len(own) if fishery.by_unit else 1)
            ]
            if fishery.catch.value[year] > 0:
                lists.add("sea", sum=total(row, own), **_observed(fishery.catch, year))
            for level in fishery.shares:
                origins = [
                    (fished, share)
                    for members, share in zip(level.origins, level.observed[year], strict=True)
                    if share > 0 and (fished := [v for v in own if members[visits[v][1]]])
                ]
                if len(origins) > 1:
                    sums = [total(row, *origin) for origin in origins]
                    lists.add(
                        "samples", first=sums[0], last=sums[-1], size=fishery.sample_size[year]
                    )
    return sea_rate
