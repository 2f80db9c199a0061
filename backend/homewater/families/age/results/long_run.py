"""Yield and SSB in the long run against a target F, with the error of advice, as in EqSim."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.interpolate import PchipInterpolator

from homewater.arrays import Array
from homewater.families.age.inputs.stock import Stock
from homewater.families.age.model.life_cycle import Luck, Population, total
from homewater.families.age.model.mortality import Fates, per_recruit
from homewater.families.age.model.recruitment import Curve
from homewater.families.age.results import posterior_state
from homewater.families.age.results.simulator import (
    Dynamics,
    autocorrelated,
    random_luck,
    ssb_of,
    yield_of,
)

SETTLING_YEARS, KEPT_YEARS = 50, 50
HIGHEST_F = 2.0
FIRST_GRID = [0.0, *np.geomspace(0.02, HIGHEST_F, 11).tolist()]
NEARLY_MSY, RISK = 0.95, 0.05
NEAR_ZERO = 0.01  # gives F = 0 a logarithm
PERCENTS = np.arange(101)


class Outcome(NamedTuple):
    """Of one target F."""

    yields: Array  # the percentiles of all kept years
    ssb: Array
    own_yield: Array  # by draw: the mean of its kept years
    own_ssb: Array


@dataclass(frozen=True)
class LongRun:
    dynamics: Dynamics
    yield_weight: Array
    luck: list[Luck]
    f_error: Array  # factors, by (year, draw)
    ssb_error: Array
    start: Population | Array  # or, where equilibrium has a formula, the fewest recruits to start

    @classmethod
    def of(cls, stock: Stock, draws: posterior_state.Draws, rng: np.random.Generator) -> "LongRun":
        dynamics, noise = Dynamics.of(stock, draws), stock.config.long_run
        plain = len(stock.areas) == 1 and not stock.grounds
        years, count = KEPT_YEARS + SETTLING_YEARS * (1 if plain else 2), len(draws["ssb"])
        luck = random_luck(stock, draws, years, rng)
        if noise.survival is False:
            luck = [one._replace(survival=np.ones(1)) for one in luck]
        sd, rho = noise.advice_error
        sd /= np.sqrt(1 - rho**2)
        return cls(
            dynamics,
            yield_weight(stock, dynamics),
            luck,
            np.exp(autocorrelated(years, sd, rho, sd * rng.normal(size=count), rng)),
            rng.lognormal(0, noise.ssb_sd or 0, (years, count)),
            draws["recruits"].min(axis=1)
            if plain
            else posterior_state.last_population(stock, draws),
        )

    def without_error(self) -> "LongRun":
        return replace(self, f_error=np.ones_like(self.f_error))

    def at(self, f_target: float, b_trigger: float = 0) -> Outcome:
        """With a trigger, F falls in proportion to any SSB below it, as in ICES's advice rule."""
        year, kept = self.dynamics.fished(f_target), []

        def fishing(count: int, now: Population) -> Fates:
            fbar = f_target * self.f_error[count]
            if b_trigger:  # last year's F stands in for the fishing before this year's spawning
                fbar *= np.minimum(ssb_of(now, year) * self.ssb_error[count] / b_trigger, 1)
            return self.dynamics.fished(fbar)

        years = self.dynamics.simulate(self._start(year), self.luck, fishing)
        for count, (now, year) in enumerate(years):
            if count >= len(self.luck) - KEPT_YEARS:
                kept.append((yield_of(now, year, self.yield_weight), ssb_of(now, year)))
        both: Array = np.array(kept).swapaxes(0, 1)
        ranks = PERCENTS * (both[0].size - 1) // 100
        return Outcome(*np.sort(both.reshape(2, -1))[:, ranks], *both.mean(axis=1))

    def _start(self, year: Fates) -> Population:
        if isinstance(self.start, Population):
            return self.start
        ages, curve = self.dynamics.ages, self.dynamics.curve
        assert isinstance(curve, Curve)
        settled = per_recruit(year.survival, ages)
        ssb_per_recruit = total(settled, year.spawning_weight)
        # A stock that this F would empty may yet be held up by the rule.
        recruits = np.maximum(curve.equilibrium(ssb_per_recruit), self.start)
        waiting = (recruits * ssb_per_recruit,) * max(ages.first - 1, 0)
        return Population(recruits[..., None] * settled, waiting)


def yield_weight(stock: Stock, dynamics: Dynamics) -> Array:
    landings = stock.config.msy_yield == "landings"
    return dynamics.biology.landed_weight if landings else dynamics.biology.catch_weight


class Scan(NamedTuple):
    """Outcomes against target F, with the F first."""

    f: Array
    yields: Array  # by (F, percent)
    ssb: Array

    def as_array(self) -> Array:
        return np.column_stack(self)

    @classmethod
    def from_array(cls, stored: Array) -> "Scan":
        return cls(stored[:, 0].astype(float), *np.split(stored[:, 1:].astype(float), 2, axis=1))

    def median_yield(self, f: Array | float) -> Array:
        return np.asarray(PchipInterpolator(self.f, self.yields[:, 50])(np.minimum(f, HIGHEST_F)))

    def ssb_at(self, f: float, percent: int = 50) -> float:
        return float(PchipInterpolator(self.f, self.ssb[:, percent])(min(f, HIGHEST_F)))

    def risk(self, b_lim: float) -> Array:
        """By F."""
        return np.array([np.interp(b_lim, one, PERCENTS / 100) for one in self.ssb])

    @property
    def best_f(self) -> float:
        return float(peak(self.f, self.yields[:, 50:51])[0])

    def f_range(self, up_to: float = HIGHEST_F) -> tuple[float, float]:
        """Where the yield is 95% of the most. For the lower end, F is held to `up_to`."""
        fine = np.linspace(0, HIGHEST_F, 4001)
        yields = self.median_yield(fine)
        lower = fine[yields >= NEARLY_MSY * yields[fine <= up_to].max()][0]
        return float(lower), float(fine[yields >= NEARLY_MSY * yields.max()][-1])

    def f_leaving(self, ssb: float, percent: int) -> float:
        """The highest F up to which that percentile of SSB is at least this, or an end."""
        fine = np.linspace(0, HIGHEST_F, 4001)
        below = PchipInterpolator(self.f, self.ssb[:, percent])(fine) < ssb
        return float(fine[max(below.argmax() - 1, 0)]) if below.any() else HIGHEST_F


def peak(f: Array, yields: Array) -> Array:
    """The top of a parabola in log F through the highest three, for yields by (F, curve)."""
    best = yields.argmax(axis=0)
    rows = best.clip(1, len(f) - 2) + np.array([[-1], [0], [1]])
    x, y = np.log(f[rows] + NEAR_ZERO), np.take_along_axis(yields, rows, axis=0)
    rise, fall = np.diff(y, axis=0) / np.diff(x, axis=0)
    share = rise / np.where(rise > fall, rise - fall, np.inf)
    top = (x[0] + x[1] + share * (x[2] - x[0])) / 2
    return np.where(best == rows[1], np.exp(top) - NEAR_ZERO, f[np.maximum(best, 1)])


def scanned(
    long_run: LongRun, b_lim: float, b_trigger: float = 0, of_yield: bool = True
) -> tuple[Scan, list[Outcome]]:
    """A coarse grid, halved again and again around the points that are read from it."""
    found = {f: long_run.at(f, b_trigger) for f in FIRST_GRID}

    def so_far() -> Scan:
        grid = sorted(found)
        return Scan(np.array(grid), *(np.array([found[f][n] for f in grid]) for n in (0, 1)))

    for _ in range(3):
        scan = so_far()
        wanted = [scan.f_leaving(b_lim, 5 if b_trigger else 50)]
        if of_yield:
            top = scan.f[scan.yields[:, 50].argmax()]
            wanted += [0.999 * top, 1.001 * top, *scan.f_range()]
        for above in {int(np.searchsorted(scan.f, f)) for f in wanted if 0 < f < HIGHEST_F}:
            middle = float(scan.f[above - 1 : above + 1].mean())
            found[middle] = long_run.at(middle, b_trigger)
    return so_far(), [found[f] for f in sorted(found)]
