"""Long-run yield and SSB at a constant F, and their maximum, for every posterior draw.

After Archambault et al. (2016), Appendix B: simulate 200 years, and average the last 100.
"""

from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

import numpy as np

from homewater.arrays import Array
from homewater.families.age.inputs.ages_and_years import Ages
from homewater.families.age.inputs.biology import Biology
from homewater.families.age.inputs.stock import Stock
from homewater.families.age.model.life_cycle import Luck, Population, step, total
from homewater.families.age.model.mortality import Fates, fates, per_recruit
from homewater.families.age.model.movement import Movement
from homewater.families.age.model.nurseries import Nurseries
from homewater.families.age.model.recruitment import Curve, recruitment_deviations
from homewater.families.age.model.survival import survival_luck
from homewater.families.age.results import posterior_state

YEARS = 100
F_GRID = np.concatenate([np.arange(0, 30, 2), np.arange(30, 80, 5), np.arange(80, 201, 15)]) / 100
REFINEMENTS = 14
GOLDEN = (np.sqrt(5) - 1) / 2
LEAST_STOCK = 1e-6  # of the ceiling: keeps ratios finite for a draw that cannot replace itself


@dataclass(frozen=True)
class Productivity:
    """What the long run depends on. The last axis is the draw, or else the age."""

    ages: Ages
    biology: Biology  # by age
    yield_weight: Array  # by age
    selectivity: Array  # by (draw, age): F at age for a mean F of 1
    curve: Curve | Nurseries
    recruitment_sd: Array
    recruitment_correlation: Array
    survival_sd: Array | float
    effort_spread: Array = field(default_factory=lambda: np.ones((1, 1)))  # by (area, draw)
    moves: Movement | None = None
    autumn_sd: Array | None = None
    start: Population | None = None  # for a stock whose equilibrium has no formula


def productivity(stock: Stock, draws: posterior_state.Draws) -> Productivity:
    count = stock.config.msy_years
    years = posterior_state.recent(stock, count)
    biology, landings = (
        posterior_state.biology_of(stock, draws, years),
        stock.config.msy_yield == "landings",
    )
    plain = len(stock.areas) == 1 and not stock.grounds
    return Productivity(
        ages=stock.ages,
        biology=biology,
        yield_weight=biology.landed_weight if landings else biology.catch_weight,
        selectivity=draws["selectivity"][:, -count:].mean(axis=1, dtype=float),
        curve=posterior_state.renewal_of(stock, draws, years),
        recruitment_sd=draws["recruitment_sd"],
        recruitment_correlation=draws["recruitment_correlation"],
        survival_sd=posterior_state.survival_sd_of(stock, draws),
        effort_spread=posterior_state.effort_spread(stock, draws, count),
        moves=posterior_state.movement_of(stock, draws),
        autumn_sd=draws.get("autumn_sd"),
        start=None if plain else posterior_state.last_population(stock, draws),
    )


@dataclass(frozen=True)
class LongRun:
    """Every F meets the same random years, so each draw's yield is a smooth function of F."""

    stock: Productivity
    luck: list[Luck]

    @classmethod
    def of(cls, stock: Productivity, rng: np.random.Generator) -> "LongRun":
        return cls(stock, _luck(stock, rng))

    def by_area(self, fbar: Array) -> tuple[Array, Array]:
        """Mean yield and SSB over a second pass through the years. All are by (area, draw)."""
        stock = self.stock
        year = fates(np, fbar[..., None] * stock.selectivity, stock.biology)
        now = stock.start or _settled(stock, year)
        mean = np.zeros_like(now.numbers)
        for counted in (False, True):
            for one in self.luck:
                now = step(now, year, stock.curve, stock.ages, one, stock.moves)
                if counted:
                    mean += now.numbers
        mean /= YEARS
        return total(mean * year.caught, stock.yield_weight), total(mean, year.spawning_weight)

    def whole(self, fbar: Array) -> tuple[Array, Array]:
        """By draw, with fishing spread over the areas as it has lately been."""
        yields, ssb = self.by_area(fbar * self.stock.effort_spread)
        return yields.sum(axis=0), ssb.sum(axis=0)


class Equilibria(NamedTuple):
    f_msy: Array  # by draw
    ssb_msy: Array
    msy: Array
    yields: Array  # by (draw, F in F_GRID)
    ssb: Array


def equilibria(long_run: LongRun) -> Equilibria:
    curves = [long_run.whole(np.full(len(long_run.stock.selectivity), f)) for f in F_GRID]
    yields, ssb = np.transpose(curves, (1, 2, 0))
    best = yields.argmax(axis=1)
    low, high = F_GRID[np.maximum(best - 1, 0)], F_GRID[np.minimum(best + 1, len(F_GRID) - 1)]

    # A golden-section search for all draws at once. `kept` is always the best F so far.
    kept = high - GOLDEN * (high - low)
    kept_yield, kept_ssb = long_run.whole(kept)
    for _ in range(REFINEMENTS):
        tried = low + high - kept
        tried_yield, tried_ssb = long_run.whole(tried)
        better = (tried_yield > kept_yield) | ((tried_yield == kept_yield) & (tried < kept))
        kept, dropped = np.where(better, (tried, kept), (kept, tried))
        kept_yield, kept_ssb = np.where(better, (tried_yield, tried_ssb), (kept_yield, kept_ssb))
        low, high = np.where(dropped < kept, (dropped, high), (low, dropped))
    return Equilibria(kept, kept_ssb, kept_yield, yields, ssb)


def _luck(stock: Productivity, rng: np.random.Generator) -> list[Luck]:
    """Scaled to have exactly their expected mean, so that chance does not widen the intervals."""
    sd, areas = stock.recruitment_sd, len(stock.effort_spread)
    places = len(stock.curve.capacity) if isinstance(stock.curve, Nurseries) else areas
    deviations = recruitment_deviations(
        sd * rng.normal(size=(places, len(sd))), sd, stock.recruitment_correlation, rng
    )
    recruitment, variance = np.exp(list(islice(deviations, YEARS))), sd**2
    if stock.autumn_sd is not None:
        recruitment *= rng.lognormal(0, stock.autumn_sd, recruitment.shape)
        variance = variance + stock.autumn_sd**2
    recruitment *= np.exp(variance / 2) / recruitment.mean(axis=0)
    survival = survival_luck(stock.survival_sd, (YEARS, areas, *stock.selectivity.shape), rng)
    survival /= survival.mean(axis=0)
    return list(map(Luck, survival, recruitment))


def _settled(stock: Productivity, year: Fates) -> Population:
    assert isinstance(stock.curve, Curve)
    settled = per_recruit(year.survival, stock.ages)
    ssb_per_recruit = total(settled, year.spawning_weight)
    recruits = stock.curve.equilibrium(ssb_per_recruit)
    recruits = np.maximum(recruits, LEAST_STOCK * stock.curve.ceiling)
    waiting = (recruits * ssb_per_recruit,) * max(stock.ages.first - 1, 0)
    return Population(recruits[..., None] * settled, waiting)
