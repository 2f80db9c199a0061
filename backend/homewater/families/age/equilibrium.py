"""Long-run yield and SSB at a constant F, and their maximum, for every posterior draw.

After Archambault et al. (2016), Appendix B: simulate 200 years, and average the last 100.
"""

from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from homewater.arrays import Array
from homewater.families.age.dynamics import (
    Ages,
    Biology,
    Luck,
    Population,
    fates,
    per_recruit,
    recruitment_deviations,
    step,
    survival_luck,
    total,
)
from homewater.families.age.recruitment import Curve

YEARS = 100
MOST_F = 2.0
F_GRID = np.concatenate([np.arange(0, 30, 2), np.arange(30, 80, 5), np.arange(80, 201, 15)]) / 100
REFINEMENTS = 14
GOLDEN = (np.sqrt(5) - 1) / 2
LEAST_STOCK = 1e-6  # of the ceiling: keeps ratios finite for a draw that cannot replace itself


@dataclass(frozen=True)
class Productivity:
    """What the long run depends on. Arrays are by draw first."""

    ages: Ages
    biology: Biology  # by age
    yield_weight: Array  # by age
    selectivity: Array  # by (draw, age): F at age for a mean F of 1
    curve: Curve
    recruitment_sd: Array
    recruitment_correlation: Array
    survival_sd: float


class Equilibria(NamedTuple):
    f_msy: Array  # by draw
    ssb_msy: Array
    msy: Array
    yields: Array  # by (draw, F in F_GRID)
    ssb: Array


def equilibria(stock: Productivity, rng: np.random.Generator) -> Equilibria:
    """Every F meets the same random years, so each draw's curve is smooth and has one maximum."""
    luck, draws = _luck(stock, rng), len(stock.selectivity)
    curves = [_long_run(stock, np.full(draws, f), luck) for f in F_GRID]
    yields, ssb = np.transpose(curves, (1, 2, 0))
    best = yields.argmax(axis=1)
    low, high = F_GRID[np.maximum(best - 1, 0)], F_GRID[np.minimum(best + 1, len(F_GRID) - 1)]

    # A golden-section search for all draws at once. `kept` is always the best F so far.
    kept = high - GOLDEN * (high - low)
    kept_yield, kept_ssb = _long_run(stock, kept, luck)
    for _ in range(REFINEMENTS):
        tried = low + high - kept
        tried_yield, tried_ssb = _long_run(stock, tried, luck)
        better = (tried_yield > kept_yield) | ((tried_yield == kept_yield) & (tried < kept))
        kept, dropped = np.where(better, (tried, kept), (kept, tried))
        kept_yield, kept_ssb = np.where(better, (tried_yield, tried_ssb), (kept_yield, kept_ssb))
        low, high = np.where(dropped < kept, (dropped, high), (low, dropped))
    return Equilibria(kept, kept_ssb, kept_yield, yields, ssb)


def _luck(stock: Productivity, rng: np.random.Generator) -> list[Luck]:
    """Scaled to have exactly their expected mean, so that chance does not widen the intervals."""
    sd = stock.recruitment_sd
    deviations = recruitment_deviations(
        sd * rng.normal(size=sd.shape), sd, stock.recruitment_correlation, rng
    )
    recruitment = np.exp(list(islice(deviations, YEARS)))
    recruitment *= np.exp(sd**2 / 2) / recruitment.mean(axis=0)
    survival = survival_luck(stock.survival_sd, (YEARS, *stock.selectivity.shape), rng)
    survival /= survival.mean(axis=0)
    return list(map(Luck, survival, recruitment))


def _long_run(stock: Productivity, fbar: Array, luck: list[Luck]) -> tuple[Array, Array]:
    """Mean yield and SSB over a second pass through the years, the first being a burn-in."""
    year = fates(np, fbar[:, None] * stock.selectivity, stock.biology)
    settled = per_recruit(year.survival, stock.ages)
    ssb_per_recruit = total(settled, year.spawning_weight)
    recruits = stock.curve.equilibrium(ssb_per_recruit)
    recruits = np.maximum(recruits, LEAST_STOCK * stock.curve.ceiling)
    waiting = (recruits * ssb_per_recruit,) * max(stock.ages.first - 1, 0)
    now = Population(recruits[:, None] * settled, waiting)
    mean = np.zeros_like(now.numbers)
    for counted in (False, True):
        for one in luck:
            now = step(now, year, stock.curve, stock.ages, one)
            if counted:
                mean += now.numbers
    mean /= len(luck)
    return total(mean * year.caught, stock.yield_weight), total(mean, year.spawning_weight)
