"""F_MSY in each area, for every posterior draw.

Under movement the areas' Fs are chosen together, for the largest total yield. An isolated area's
F gives its own largest yield, with the others at their recent F (Archambault et al. 2016).
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, islice
from typing import NamedTuple

import numpy as np

from homewater.arrays import Array
from homewater.families.age.inputs.stock import Stock
from homewater.families.age.model.life_cycle import Luck, total
from homewater.families.age.results import posterior_state
from homewater.families.age.results.long_run import HIGHEST_F, yield_weight
from homewater.families.age.results.simulator import Dynamics, random_luck, steadied
from homewater.inference.summaries.summary import QUANTILES

F_RANGE = (0.01, HIGHEST_F)  # the lower end stands for a closed area
# Stored curves are on these grids.
F_GRID = np.concatenate([np.arange(0, 30, 2), np.arange(30, 80, 5), np.arange(80, 201, 15)]) / 100
CURVE_GRID, CURVE_DRAWS, YEARS = F_GRID[::2], 200, 100
NUDGE, TOLERANCE, MOST_ROUNDS = 1e-3, 1e-6, 30

# From the draws that are asked for to a function of their F, by (area, draw).
Yields = Callable[[Array], Callable[[Array], Array]]


class AreaOptima(NamedTuple):
    """Each by (area, draw)."""

    f_msy: Array
    ssb_msy: Array
    msy: Array


@dataclass(frozen=True)
class ConstantF:
    """Each draw's mean yield with no advice error, after Archambault et al. (2016), Appendix B."""

    stock: Stock
    draws: posterior_state.Draws
    dynamics: Dynamics
    luck: list[Luck]

    @classmethod
    def of(
        cls, stock: Stock, draws: posterior_state.Draws, rng: np.random.Generator
    ) -> "ConstantF":
        luck = steadied(stock, draws, random_luck(stock, draws, YEARS, rng))
        return cls(stock, draws, Dynamics.of(stock, draws), luck)

    def only(self, chosen: Array) -> "ConstantF":
        if len(chosen) == len(self.draws["ssb"]):
            return self
        draws = posterior_state.chosen_draws(self.draws, chosen)
        luck = [Luck(one.survival[:, chosen], one.recruitment[:, chosen]) for one in self.luck]
        return replace(self, draws=draws, dynamics=Dynamics.of(self.stock, draws), luck=luck)

    def by_area(self, fbar: Array) -> tuple[Array, Array]:
        """Mean yield and SSB over a second pass through the years. All are by (area, draw)."""
        year = self.dynamics.fished_by_area(fbar)
        start = posterior_state.last_population(self.stock, self.draws)
        mean, years = (
            np.zeros_like(start.numbers),
            self.dynamics.simulate(start, self.luck * 2, lambda *_: year),
        )
        for now, _ in islice(years, YEARS, None):
            mean += now.numbers
        mean /= YEARS
        weight = yield_weight(self.stock, self.dynamics)
        return total(mean * year.caught, weight), total(mean, year.spawning_weight)


def recent_f(stock: Stock, draws: posterior_state.Draws) -> Array:
    """By (area, draw)."""
    return np.asarray(
        posterior_state.by_area(stock, draws, "fbar")[..., -stock.config.msy_years :].mean(axis=2)
    )


def area_optima(runs: ConstantF, whole_f_msy: Array) -> AreaOptima:
    recent = recent_f(runs.stock, runs.draws)
    start = np.tile(whole_f_msy, (len(recent), 1))
    if runs.dynamics.moves:
        best = maximised(partial(_total_yield, runs), start)
        yields, ssb = runs.by_area(best)
        return AreaOptima(best, ssb, yields)
    found = []
    for area in range(len(recent)):
        [best] = maximised(partial(_own_yield, runs, recent, area), start[:1])
        yields, ssb = runs.by_area(with_one(recent, area, best))
        found.append((best, ssb[area], yields[area]))
    return AreaOptima(*np.swapaxes(found, 0, 1))


def area_curves(runs: ConstantF, optima: AreaOptima) -> Array:
    """The yield that each area's F maximises, with the others held: by (area, F, quantile)."""
    count = len(runs.draws["ssb"])
    chosen = np.arange(0, count, max(count // CURVE_DRAWS, 1))
    some, joint = runs.only(chosen), runs.stock.areas.moving
    others = (optima.f_msy if joint else recent_f(runs.stock, runs.draws))[:, chosen]

    def point(area: int, fbar: float) -> Array:
        yields = some.by_area(with_one(others, area, fbar))[0]
        return np.asarray(np.quantile(yields.sum(axis=0) if joint else yields[area], QUANTILES))

    return np.array([[point(area, f) for f in CURVE_GRID] for area in range(len(others))])


def with_one(fbar: Array, area: int, own: Array | float) -> Array:
    changed = fbar.copy()
    changed[area] = own
    return changed


def _total_yield(runs: ConstantF, chosen: Array) -> Callable[[Array], Array]:
    some = runs.only(chosen)
    return lambda fbar: some.by_area(fbar)[0].sum(axis=0)


def _own_yield(
    runs: ConstantF, recent: Array, area: int, chosen: Array
) -> Callable[[Array], Array]:
    some = runs.only(chosen)
    return lambda own: some.by_area(with_one(recent[:, chosen], area, own[0]))[0][area]


def maximised(yields: Yields, start: Array) -> Array:
    """Newton's method within F_RANGE, for all draws at once. A draw drops out once it is done."""
    best, searching = start.clip(*F_RANGE), np.arange(start.shape[1])
    reach = np.full(len(searching), 0.25)
    for _ in range(MOST_ROUNDS):
        of, here = yields(searching), best[:, searching]
        value = of(here)
        step, promised = _newton_step(here, *_derivatives(of, here, value))
        # Along a ridge, the top of the parabola may be far beyond where it fits.
        step *= reach[searching] / np.maximum(np.abs(step).max(axis=0), reach[searching])
        tried = (here + step).clip(*F_RANGE)
        better = of(tried) > value
        best[:, searching] = np.where(better, tried, here)
        reach[searching] = np.abs(step).max(axis=0) * np.where(better, 2, 0.25) + 1e-9
        searching = searching[(promised > TOLERANCE * value) & (reach[searching] > NUDGE / 10)]
        if not len(searching):
            break
    return best


def _derivatives(of: Callable[[Array], Array], here: Array, value: Array) -> tuple[Array, Array]:
    """The slope by (draw, area), and the curvature by (draw, area, area)."""
    nudges = NUDGE * np.eye(len(here))[..., None]
    up, down = (np.array([of(here + sign * one) for one in nudges]) for sign in (1, -1))
    curvature = np.eye(len(here))[..., None] * (up + down - 2 * value)
    for i, j in combinations(range(len(here)), 2):
        both = of(here + nudges[i] + nudges[j])
        curvature[i, j] = curvature[j, i] = both - up[i] - up[j] + value
    return (up - down).T / (2 * NUDGE), curvature.T / NUDGE**2


def _newton_step(here: Array, slope: Array, curvature: Array) -> tuple[Array, Array]:
    """The step by (area, draw), always uphill, and the gain that it promises."""
    held = ((F_RANGE[0] >= here.T) & (slope < 0)) | ((F_RANGE[1] <= here.T) & (slope > 0))
    slope = slope * ~held
    values, vectors = np.linalg.eigh(curvature * (~held[:, None] & ~held[..., None]))
    values = np.maximum(np.abs(values), 1e-6 * np.abs(values).max(axis=1, keepdims=True) + 1e-300)
    step = np.einsum("dik,djk,dj,dk->di", vectors, vectors, slope, 1 / values) * ~held
    return step.T, (step * slope).sum(axis=1) / 2
