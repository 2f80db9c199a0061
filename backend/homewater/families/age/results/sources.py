"""Each fleet, the catch, its shares and the tags, beside the model's draws of them."""

from collections.abc import Iterator

import numpy as np

from homewater.arrays import Array
from homewater.families.age.inputs.fitted_series import CATCH
from homewater.families.age.model.density import AgeModel, without_tags
from homewater.families.age.model.observations import Observations
from homewater.families.age.results.one_draw import tag_chances
from homewater.families.age.results.posterior_state import Draws
from homewater.families.tagging.results.sources import tag_source
from homewater.inference.posterior import Point, chains_and_draws
from homewater.inference.sources import Cells, Kind, Links, Source, dirichlet, lognormal, process


def sources(
    model: AgeModel, points: Point, derived: Draws, draws: Array, rng: np.random.Generator
) -> Iterator[Source]:
    stock, observations = model.stock, model.observations
    log_means, noise, chances = [], [], []
    for draw in zip(*np.unravel_index(draws, chains_and_draws(points)), strict=True):
        point = {name: values[draw].astype(float) for name, values in points.items()}
        states = model.states(np, point, without_tags)
        log_means.append(states.observed.log_mean[: observations.count])
        noise.append(states.survival_noise.sum(axis=0).ravel() / np.sqrt(len(stock.areas)))
        if stock.tags:
            chances.append(tag_chances(stock.tags, states, point).astype(np.float32))
    yield from observed_sources(
        observations,
        stock.years,
        np.array(log_means),
        derived["observation_sd"][draws],
        derived["observation_correlation"][draws],
        rng,
    )

    # Fish that die unreported leave the catch and the indices well fitted, and show only here.
    ages = list(map(stock.ages.label, stock.ages.all[1:]))
    dates = np.repeat(stock.years[1:], len(ages))
    if stock.config.survival_sd:
        yield process("Survival", ages * len(stock.years[1:]), dates, np.array(noise), rng)

    shares = stock.areas.shares
    if len(stock.areas) > 1 and (seen := (shares > 0) & stock.fished.any(axis=1)).any():
        (area, year), tonnes = np.nonzero(seen), derived["area_catch"][draws]
        weights = (
            stock.config.areas.share_precision * tonnes[:, area, year] / tonnes.sum(axis=1)[:, year]
        )
        cells = Cells(
            [stock.areas.names[n] for n in area.tolist()], stock.years[0] + year, shares[seen]
        )
        yield dirichlet("Catch shares", cells, year, weights, rng)
    if stock.tags:
        yield tag_source(stock.tags.visits, stock.areas.names, np.array(stock.years), chances, rng)


def observed_sources(
    observations: Observations,
    years: range,
    log_mean: Array,
    sds: Array,
    correlations: Array,
    rng: np.random.Generator,
) -> Iterator[Source]:
    """The catch and each index. The arrays are by draw, and then by cell or by group."""
    count, chains = observations.count, observations.chains
    sd = np.pad(sds, ((0, 0), (0, 1)), constant_values=1)[:, observations.sd_groups.of_each[:count]]
    sd *= observations.scale[:count]
    rho = np.array([chains.correlations(np, one) for one in correlations])[:, chains.kind]
    labels = [(one.source, one.label, years[row]) for one, row in observations.cells[:count]]
    names, series, dates = map(np.array, zip(*labels, strict=True))
    cells = Cells(series.tolist(), dates, np.exp(observations.logs[:count]))
    for name in dict.fromkeys(names.tolist()):
        own = names == name
        kind: Kind = "catch" if name == CATCH else "index"
        links = Links((own.cumsum() - 1)[chains.before[own]], rho[:, own])
        yield lognormal(name, kind, cells.where(own), log_mean[:, own], sd[:, own], rng, links)
