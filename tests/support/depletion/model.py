"""Nothing grows or dies but by fishing, so the biomass is what remains plus all later catches."""

from collections.abc import Mapping
from functools import partial
from types import ModuleType

import numpy as np

from homewater.arrays import Array, Tensor
from homewater.inference.posterior import TOTAL, Point, Quantity, Report, Target
from homewater.inference.sources import Cells, Source, lognormal
from tests.support.depletion.data import DepletionConfig, Series

REMAINING_SD = 1  # of the prior, on the log scale
USUAL_SD, SD_SPREAD = 0.2, 0.5  # the prior of the index's log SD


def biomass(remaining: Tensor, catch: Array, elapsed: float = 0) -> Tensor:
    """Tonnes by year, when this share of the year's catch has been taken."""
    return remaining + (catch[::-1].cumsum()[::-1] - elapsed * catch)


def build(data: Series, config: DepletionConfig) -> Target:
    series = data.until(config.last_year)
    logs = np.log(series.survey[series.seen])

    def log_density(xp: ModuleType, point: Mapping[str, Tensor]) -> Tensor:
        log_remaining, log_q, log_sd = (point["logs"][n] for n in range(3))
        surveyed = biomass(xp.exp(log_remaining), series.catch, 0.5)[np.flatnonzero(series.seen)]
        errors = (logs - log_q - xp.log(surveyed)) / xp.exp(log_sd)
        priors = ((log_remaining - np.log(config.remaining)) / REMAINING_SD) ** 2
        priors += ((log_sd - np.log(USUAL_SD)) / SD_SPREAD) ** 2
        return -((errors**2).sum() + priors) / 2 - len(logs) * log_sd

    def start(rng: np.random.Generator) -> Point:
        q = np.nanmean(series.survey / biomass(config.remaining, series.catch))
        return {"logs": rng.normal(np.log([config.remaining, q, USUAL_SD]), 0.2)}

    return Target(log_density, start, partial(_report, series))


def _report(series: Series, points: Point, _: np.random.Generator) -> Report:
    remaining, q, sd = np.split(np.exp(points["logs"]), 3, axis=-1)  # by (chain, draw, 1)
    start = biomass(remaining, series.catch)
    expected = q * biomass(remaining, series.catch, 0.5)
    years, seen = series.years.tolist(), series.seen

    def sources(draws: Array, rng: np.random.Generator) -> list[Source]:
        cells = Cells(["biomass"] * seen.sum(), series.years[seen], series.survey[seen])
        log_mean = np.log(np.concatenate(expected)[draws][:, seen])
        return [lognormal("Survey", "index", cells, log_mean, np.concatenate(sd)[draws], rng)]

    quantities = [
        Quantity("biomass", start[..., None], [TOTAL], years),
        Quantity("expected_index", expected[..., None], [TOTAL], years),
        Quantity("remaining", remaining, [TOTAL], hyperparameter=True),
        Quantity("index_sd", sd, [TOTAL], hyperparameter=True),
    ]
    state = {"remaining": remaining.ravel(), "unfished": start[..., 0].ravel()}
    return Report(quantities, state, sources=sources)
