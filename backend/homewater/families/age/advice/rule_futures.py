"""The stock under a harvest rule. The assessment is imitated by an error, and is not refitted."""

from typing import NamedTuple

import numpy as np

from homewater.arrays import Array
from homewater.families.age.advice.forecast import Forecast
from homewater.families.age.advice.future_recruits import with_habitat
from homewater.families.age.advice.harvest_rule import Rule
from homewater.families.age.advice.requests import MOST_F
from homewater.families.age.advice.rule_requests import Trial
from homewater.families.age.model.life_cycle import Luck, Population, total
from homewater.families.age.model.mortality import Fates
from homewater.families.age.results import posterior_state
from homewater.families.age.results.curve_after import restraint
from homewater.families.age.results.limits import LEAST_LOG_SD
from homewater.families.age.results.simulator import (
    Dynamics,
    autocorrelated,
    random_luck,
    ssb_of,
    yield_of,
)

TINY_F, TOLERANCE, MOST_STEPS = 1e-6, 1e-3, 12


class Futures(NamedTuple):
    """Each by (year, future)."""

    tac: Array
    meant_f: Array  # NaN where a limit on the TAC overrode the rule's F
    fbar: Array
    catch: Array
    ssb: Array
    recruits: Array


class Ground:
    """Where rules are tried: all of them meet the same stock, luck and errors."""

    def __init__(self, forecast: Forecast, trial: Trial, seed: int) -> None:
        stock, first, count = forecast.stock, forecast.advice, len(forecast.state["ssb"])
        self.forecast, self.trial, rng = forecast, trial, np.random.default_rng([seed, 9])
        chosen = np.arange(trial.futures) * count // trial.futures
        draws = posterior_state.chosen_draws(forecast.state, chosen)
        averaged = posterior_state.recent(stock, trial.average_years)
        biology = first.biology.map(lambda one: one[chosen] if one.ndim > 1 else one)
        self.dynamics = Dynamics(
            stock.ages,
            biology,
            first.selectivity[chosen],
            with_habitat(stock, posterior_state.renewal_of(stock, draws, averaged), trial.habitat),
            first.effort_spread[:, chosen],
            posterior_state.movement_of(stock, draws),
        )
        fish = first.stock
        today = Population(
            fish.numbers[:, chosen],
            tuple(one[:, chosen] for one in fish.earlier_ssb),
            None if fish.age_0 is None else fish.age_0[:, chosen],
        )
        self.start = _scaled(today, np.full(trial.futures, 1 / (1 + trial.bias)))
        last = _last_deviation(forecast)
        self.luck = random_luck(
            stock, draws, trial.years, rng, None if last is None else last[:, chosen]
        )
        # The luck that a forecast expects.
        factors = restraint(stock, forecast.state, first.year + 1 + np.arange(trial.years))
        self._usual = [Luck(np.ones(1), one) for one in factors]
        for one, usual in zip(self.luck, self._usual, strict=True):
            one.recruitment[...] *= usual.recruitment
        for one in self.luck[: trial.recruitment_factor_years]:
            one.recruitment[...] *= trial.recruitment_factor

        # Today's error is how far the median is from each draw, and later errors follow from it.
        log_ssb = np.log(draws["ssb"][:, -1].astype(float))
        own = max(float(log_ssb.std()), LEAST_LOG_SD)
        self.estimate_sd = own if trial.estimate_sd is None else trial.estimate_sd
        error = (np.median(log_ssb) - log_ssb) * self.estimate_sd / max(log_ssb.std(), 1e-6)
        rho = trial.estimate_autocorrelation
        self.errors = (1 + trial.bias) * np.exp(
            autocorrelated(trial.years, self.estimate_sd, rho, error, rng)
        )
        self._sees_recruits = first.year - 1 <= stock.years[-1] or bool(stock.grounds)
        self._first_ssb = np.median(first.ssb(forecast.interim.fbar), keepdims=True)
        self._weight = biology.catch_weight
        self._catch_per_f = self.dynamics.fished(TINY_F).caught * self._weight / TINY_F

    def under(self, rule: Rule) -> Futures:
        trial, forecast, dynamics = self.trial, self.forecast, self.dynamics
        tac, meant_f, fbar = np.zeros((3, trial.years + 1, trial.futures))
        # The first TAC is today's advice, and so is the same in every future.
        meant_f[0] = rule.f_at(self._first_ssb)
        advised = np.median(forecast.advice.catch(meant_f[0, 0]), keepdims=True)
        tac[0] = rule.limited(advised, np.array([forecast.previous_tac]), self._first_ssb)
        overridden = np.zeros(tac.shape, bool)
        overridden[0] = tac[0] != advised

        def fishing(count: int, now: Population) -> Fates:
            seen = _scaled(now, self.errors[count])
            if count and not self._sees_recruits:
                seen.numbers[..., 0] *= (
                    self._usual[count - 1].recruitment / self.luck[count - 1].recruitment
                )
            assumed_f, interim = self._taking(tac[count], seen, meant_f[count])
            ahead = dynamics.after(seen, interim, self._usual[count])
            ssb = ssb_of(ahead, interim)
            meant_f[count + 1] = rule.f_at(ssb)
            advised = yield_of(ahead, dynamics.fished(meant_f[count + 1]), self._weight)
            tac[count + 1] = rule.limited(advised, tac[count], ssb)
            overridden[count + 1] = tac[count + 1] != advised
            taken = 1 + trial.overshoot / 100
            guess = assumed_f * taken * self.errors[count]
            fbar[count], year = self._taking(tac[count] * taken, now, guess)
            return year

        years = [
            (yield_of(now, year, self._weight), ssb_of(now, year), now.numbers[..., 0].sum(axis=0))
            for now, year in dynamics.simulate(self.start, self.luck, fishing)
        ]
        meant_f[overridden] = np.nan
        return Futures(tac[:-1], meant_f[:-1], fbar[:-1], *np.swapaxes(years, 0, 1))

    def _taking(self, tonnes: Array, now: Population, guess: Array) -> tuple[Array, Fates]:
        """The F that takes this catch, or MOST_F where none does.

        F over its catch is nearly a straight line in F, so a secant on that needs about two steps.
        """
        slope = np.maximum(total(now.numbers, self._catch_per_f).sum(axis=0), 1e-100)
        before, cost_before = np.zeros_like(tonnes), 1 / slope
        fbar = np.where(tonnes > 0, np.maximum(guess, tonnes / slope), 0).clip(0, MOST_F)
        for step in range(MOST_STEPS + 1):
            year = self.dynamics.fished(fbar)
            caught = yield_of(now, year, self._weight)
            short = (fbar == MOST_F) & (caught < tonnes)
            done = (np.abs(caught - tonnes) <= TOLERANCE * tonnes) | short
            if done.all() or step == MOST_STEPS:
                break
            with np.errstate(all="ignore"):
                cost = fbar / caught
                rise = (cost - cost_before) / (fbar - before)
                better = tonnes * (cost - rise * fbar) / (1 - tonnes * rise)
                better = np.where(tonnes * rise < 1, better, MOST_F).clip(0, MOST_F)
            before, cost_before, fbar = fbar, cost, np.where(done, fbar, better)
        return fbar, year


def _scaled(fish: Population, factor: Array) -> Population:
    """`factor` is by future."""
    earlier_ssb = tuple(one * factor for one in fish.earlier_ssb)
    return fish._replace(numbers=fish.numbers * factor[:, None], earlier_ssb=earlier_ssb)


def _last_deviation(forecast: Forecast) -> Array | None:
    """Of the advice year's recruits from their curve, if they came from it."""
    if forecast.assume.recent_recruitment_years or forecast.assume.geometric_mean_years:
        return None
    if luck := forecast.future.luck.get(forecast.advice.year):
        usual = restraint(forecast.stock, forecast.state, forecast.advice.year)
        return np.asarray(np.log(luck.recruitment / usual))
    return posterior_state.by_place(forecast.state, "last_deviation")
