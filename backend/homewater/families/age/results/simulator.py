"""Futures of the stock under any way of fishing, one for each posterior draw.

The reference points, the harvest rules and the areas' optima all come from here. Every way of
fishing meets the same luck, so outcomes change smoothly from one to the next.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from homewater.arrays import Array
from homewater.families.age.inputs.ages_and_years import Ages
from homewater.families.age.inputs.biology import Biology
from homewater.families.age.inputs.stock import Stock
from homewater.families.age.model.life_cycle import Luck, Population, step, total
from homewater.families.age.model.mortality import Fates, fates
from homewater.families.age.model.movement import Movement
from homewater.families.age.model.nurseries import Nurseries
from homewater.families.age.model.recruitment import Curve, recruitment_deviations
from homewater.families.age.model.survival import luck_of, survival_luck
from homewater.families.age.results import posterior_state
from homewater.families.age.results.posterior_state import Draws

# From the count of years so far and the stock on 1 January, to what that year does to a fish.
Fishing = Callable[[int, Population], Fates]


@dataclass(frozen=True)
class Dynamics:
    """How a stock goes from one year to the next, but for its luck."""

    ages: Ages
    biology: Biology  # by age
    selectivity: Array  # by (draw, age): F at age for a mean F of 1
    curve: Curve | Nurseries
    effort_spread: Array  # by (area, draw)
    moves: Movement | None = None

    @classmethod
    def of(cls, stock: Stock, draws: Draws) -> "Dynamics":
        """As in the last `msy_years`."""
        count = stock.config.msy_years
        years = posterior_state.recent(stock, count)
        return cls(
            stock.ages,
            posterior_state.biology_of(stock, draws, years),
            draws["selectivity"][:, -count:].mean(axis=1, dtype=float),
            posterior_state.renewal_of(stock, draws, years),
            posterior_state.effort_spread(stock, draws, count),
            posterior_state.movement_of(stock, draws),
        )

    def fished(self, fbar: Array | float) -> Fates:
        """At the whole stock's F, which is spread over the areas as it has lately been."""
        return self.fished_by_area(fbar * self.effort_spread)

    def fished_by_area(self, area_f: Array) -> Fates:
        return fates(np, area_f[..., None] * self.selectivity, self._tiled_biology)

    def after(self, now: Population, year: Fates, luck: Luck) -> Population:
        return step(now, year, self.curve, self.ages, luck, self.moves)

    def simulate(
        self, now: Population, luck: Sequence[Luck], fishing: Fishing
    ) -> Iterator[tuple[Population, Fates]]:
        for count, one in enumerate(luck):
            year = fishing(count, now)
            yield now, year
            now = self.after(now, year, one)

    @cached_property
    def _tiled_biology(self) -> Biology:
        """NumPy is slow to repeat a short last axis, and M is added in every year."""
        tiled = self.biology.natural_mortality + np.zeros_like(self.selectivity)
        return self.biology._replace(natural_mortality=tiled)


def ssb_of(now: Population, year: Fates) -> Array:
    """Of the whole stock, by draw."""
    return np.asarray(total(now.numbers, year.spawning_weight).sum(axis=0))


def yield_of(now: Population, year: Fates, weight: Array) -> Array:
    return np.asarray(((now.numbers * year.caught) @ weight).sum(axis=0))


def autocorrelated(
    years: int, sd: Array | float, rho: Array | float, before: Array, rng: np.random.Generator
) -> Array:
    """AR(1) with this long-run SD, by year first, for the years after one that had `before`."""
    series = recruitment_deviations(before, np.asarray(sd), np.asarray(rho), rng)
    return np.array(list(islice(series, years)))


def random_luck(
    stock: Stock, draws: Draws, years: int, rng: np.random.Generator, last: Array | None = None
) -> list[Luck]:
    """`last` is the recruitment deviation to go on from, by (place, draw)."""
    sd, rho = (draws[f"recruitment_{name}"].astype(float) for name in ("sd", "correlation"))
    if last is None:
        last = sd * rng.normal(size=posterior_state.by_place(draws, "last_deviation").shape)
    recruitment = np.exp(autocorrelated(years, sd, rho, last, rng))
    drifts: list[Array | None] = [None] * years
    if stock.grounds:
        recruitment *= rng.lognormal(0, draws["autumn_sd"], recruitment.shape)
        seen = stock.grounds.period
        drifts = [seen[..., rng.integers(seen.shape[2], size=len(sd))] for _ in range(years)]
    shape = years, len(stock.areas), len(sd), len(stock.ages.all)
    survival_sd = posterior_state.survival_sd_of(stock, draws)
    survival = survival_luck(survival_sd, shape, rng, stock.config.survival_centre)
    return list(map(Luck, survival, recruitment, drifts))


def steadied(stock: Stock, draws: Draws, luck: Sequence[Luck]) -> list[Luck]:
    """Scaled to have exactly its expected mean, so that chance does not widen an interval."""
    survival, recruitment = (np.array([one[part] for one in luck]) for part in (0, 1))
    variance = draws["recruitment_sd"] ** 2 + draws.get("autumn_sd", 0) ** 2
    recruitment *= np.exp(variance / 2) / recruitment.mean(axis=0)
    sd = posterior_state.survival_sd_of(stock, draws)
    survival *= luck_of(np, sd**2 / 2, sd, stock.config.survival_centre) / survival.mean(axis=0)
    return list(map(Luck, survival, recruitment))
