"""The reported quantities, and the state that advice starts from."""

from collections.abc import Iterator

import numpy as np
from scipy.special import expit

from homewater.arrays import Array
from homewater.families.cuttlefish import layout as at
from homewater.families.cuttlefish.density import Cohorts, States, states
from homewater.families.cuttlefish.dynamics import around, sd_of
from homewater.families.cuttlefish.stock import Stock
from homewater.families.cuttlefish.tables import ADULTS, GROUPS, PREFIXES, YOUNG
from homewater.inference.posterior import TOTAL, Point, Quantity, Report

LOG_MOST = 80  # an inverse gamma's tail would overflow single precision


def report(stock: Stock, layout: at.Layout, points: Point, rng: np.random.Generator) -> Report:
    found = states(np, layout, **{name: one.astype(float) for name, one in points.items()})
    parameters = found.parameters
    log_q = rng.normal(found.log_q, found.log_q_precision**-0.5)
    index_sd = np.exp(parameters[..., stock.groups * at.PER_GROUP + 1 :].clip(max=LOG_MOST))
    names = [index.name for index in stock.indices]
    adults = found.groups[ADULTS]
    series = {
        "recruited_biomass": np.exp(adults.july),
        "october_biomass": np.exp(adults.october),
        "january_biomass": np.exp(adults.january),
        "ssb": np.exp(adults.june),
    }
    single = {"process_cv": np.exp(parameters[..., stock.groups * at.PER_GROUP])}
    replicates = []
    for group, cohorts in enumerate(found.groups):
        own, prefix = parameters[..., group * at.PER_GROUP :], PREFIXES[group]
        if group == YOUNG:
            series["group0_biomass"] = np.exp(cohorts.july)
        rate = _rate(layout, group, cohorts)
        catch = rate * np.exp(cohorts.january)
        series |= {
            f"{prefix}growth": cohorts.growth,
            f"{prefix}exploitation_rate": rate,
            f"{prefix}catch": catch,
        }
        single |= {prefix + name: values for name, values in _parameters(layout, own)}
        sd = sd_of(np, np.exp(own[..., at.CATCH_CV, None]))
        reported = catch * np.exp(around(0, sd, rng.normal(size=catch.shape)))
        replicates.append(_yearly(stock, "replicated_catch", reported, f"group {GROUPS[group]}"))
    quantities = [
        *(Quantity(name, one[..., None], [TOTAL], stock.years) for name, one in series.items()),
        *(Quantity(n, one[..., None], [TOTAL], hyperparameter=True) for n, one in single.items()),
        Quantity("catchability", np.exp(log_q), names, hyperparameter=True),
        Quantity("index_sd", index_sd, names, hyperparameter=True),
        *replicates,
        *_indices(stock, layout, found, log_q, rng),
    ]
    state = {
        "parameters": parameters,
        "log_q": log_q,
        "last_growth": adults.growth[..., -1],
        # The mean over the past seasons of each logarithm, to show what rests on the priors.
        **{
            f"level_{name}": np.log(series[name][..., stock.past][..., fished]).mean(axis=-1)
            for name in ("recruited_biomass", "january_biomass", "ssb", "exploitation_rate")
            for fished in [layout.fishing[ADULTS, stock.past] != at.CLOSED]
        },
    }
    if stock.groups > 1:
        state["survivors"] = found.groups[YOUNG].june[..., -1 - stock.in_progress]
    flat = {name: np.concatenate(values).astype(np.float32) for name, values in state.items()}
    return Report(quantities, flat)


def _rate(layout: at.Layout, group: int, cohorts: Cohorts) -> Array:
    return np.asarray(expit(cohorts.logit_rate) * (layout.fishing[group] != at.CLOSED))


def _parameters(layout: at.Layout, own: Array) -> Iterator[tuple[str, Array]]:
    logs = {"mean_biomass": at.MEAN_BIOMASS, "recruitment_sd": at.BIOMASS_SD}
    logs["catch_cv"] = at.CATCH_CV
    if not layout.fixed_growth:
        logs |= {"mean_growth": at.MEAN_GROWTH, "growth_sd": at.GROWTH_SD}
    if not layout.rate_prior.any():
        logs["exploitation_sd"] = at.RATE_SD
        yield "typical_exploitation", expit(own[..., at.TYPICAL_RATE])
    yield from ((name, np.exp(own[..., place].clip(max=LOG_MOST))) for name, place in logs.items())


def _indices(
    stock: Stock, layout: at.Layout, found: States, log_q: Array, rng: np.random.Generator
) -> Iterator[Quantity]:
    """What each is expected to be, and what a repeat of it might give."""
    expected = found.log_biomass + log_q[..., layout.cells[:, 0]]
    repeated = around(expected, found.observation_sd, rng.normal(size=expected.shape))
    for name, values in [("fitted", expected), ("replicated", repeated)]:
        for number, index in enumerate(stock.indices):
            own = np.exp(values[..., layout.cells[:, 0] == number, None])
            yield Quantity(name, own, [index.name], list(index.values), keep_draws=False)


def _yearly(stock: Stock, name: str, values: Array, unit: str) -> Quantity:
    return Quantity(name, values[..., None], [unit], stock.years, keep_draws=False)
