"""The random walks of post-smolt survival and maturation."""

import math
from typing import NamedTuple

from homewater.arrays import Array
from homewater.inference.kernels import compiled, eliminate


class WalkPrior(NamedTuple):
    anchors: Array
    scale: float
    diagonal: bool


@compiled
def marine_prior(
    pfa: Array,
    d_pfa: Array,
    smolts: Array,
    d_smolts: Array,
    prior: WalkPrior,
    room: tuple[Array, Array, Array],
) -> float:
    """Both walks, and the Jacobian of survival."""
    years, units = len(pfa), smolts.shape[1]
    logits, steps, scatter = room
    survival, d_survival, maturing, d_maturing = logits[0], logits[1], logits[2], logits[3]
    total = 0.0
    for year in range(years):
        for unit in range(units):
            both = pfa[year, unit] + pfa[year, units + unit]
            odds = both / (smolts[year, unit] - both)
            survival[unit, year] = math.log(odds)
            maturing[unit, year] = math.log(pfa[year, unit] / pfa[year, units + unit])
            total += math.log(1 + odds)
    total += _random_walk(survival, d_survival, prior, steps, scatter)
    total += _random_walk(maturing, d_maturing, prior, steps, scatter)
    for year in range(years):
        for unit in range(units):
            both = pfa[year, unit] + pfa[year, units + unit]
            d_dying = -(d_survival[unit, year] + 1) / (smolts[year, unit] - both)
            d_both = d_survival[unit, year] / both - d_dying
            d_pfa[year, unit] = d_both + d_maturing[unit, year] / pfa[year, unit]
            d_pfa[year, units + unit] = d_both - d_maturing[unit, year] / pfa[year, units + unit]
            d_smolts[year, unit] = d_dying + 1 / smolts[year, unit]
    return total


@compiled
def _random_walk(
    logits: Array, d_logits: Array, prior: WalkPrior, steps: Array, scatter: Array
) -> float:
    units, years = logits.shape
    for unit in range(units):
        for year in range(years - 1):
            steps[unit, year] = logits[unit, year + 1] - logits[unit, year]
        for other in range(unit + 1):
            product = prior.scale if other == unit else 0.0
            if other == unit or not prior.diagonal:
                for year in range(years - 1):
                    product += steps[unit, year] * steps[other, year]
            scatter[unit, other] = scatter[other, unit] = product
    freedom = (1 if prior.diagonal else units) + years - 1
    total: float = -freedom / 2 * eliminate(scatter, steps)
    for unit in range(units):
        anchor = (unit, prior.anchors[unit])
        total -= logits[anchor] ** 2 / 2
        d_logits[anchor] = -logits[anchor]
        for year in range(years - 1):
            d_logits[unit, year] += freedom * steps[unit, year]
            d_logits[unit, year + 1] -= freedom * steps[unit, year]
    return total
