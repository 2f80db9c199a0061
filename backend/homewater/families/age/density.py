"""The posterior density, for NumPy or PyTensor.

Log numbers and log F are the coordinates, so the dynamics are one density of each year given the
year before, with no loop. SDs and catchabilities are integrated out, and drawn afterwards.
"""

from collections.abc import Mapping
from types import ModuleType
from typing import NamedTuple

import numpy as np

from homewater.arrays import Array, Tensor
from homewater.families.age.cohorts import back_calculated
from homewater.families.age.dynamics import Fates, fates, per_recruit, survivors
from homewater.families.age.fishing import Fishing, fishing, fishing_start
from homewater.families.age.observations import Observations
from homewater.families.age.prepare import Stock
from homewater.families.age.priors import Spread, correlation, normal, whitened
from homewater.families.age.recruitment import Curve

CATCH_SD_GUESS, INDEX_SD_GUESS, RECRUITMENT_SD_GUESS = 0.2, 0.4, 0.6
FIRST_YEAR_SD, TYPICAL_RECRUITMENT_SD, COMPENSATION_SD = 2.0, 2.0, 1.0
STEEPNESS = 0.8
START_JITTER = 0.05


class States(NamedTuple):
    numbers: Tensor  # by (year, age)
    f: Tensor  # by (year, age); a year past the catch has the F of the year before
    fates: Fates
    ssb: Tensor
    fishing: Fishing
    curve: Curve
    recruitment_deviations: Tensor
    recruitment_correlation: Tensor
    recruitment: Spread
    log_q: Tensor
    observed: Spread
    log_density: Tensor


class AgeModel:
    def __init__(self, stock: Stock) -> None:
        self.stock, self.observations = stock, Observations(stock)
        self.guess, self._guessed_log_f = back_calculated(stock)
        self.catch_row = np.minimum(np.arange(len(stock.years)), len(stock.catch_years) - 1)
        # The first recruits were spawned before the series, and take its first SSB.
        self.parent_row = np.maximum(np.arange(len(stock.years)) - stock.ages.first, 0)
        guessed_ssb = (
            np.exp(self.guess) * fates(np, np.zeros(1), stock.biology).spawning_weight
        ).sum(1)
        self._typical_ssb = np.exp(np.log(guessed_ssb).mean())
        unfished = fates(np, np.zeros(1), stock.biology.map(lambda values: values.mean(axis=0)))
        self.unfished_ssb_per_recruit = (
            per_recruit(unfished.survival, stock.ages) @ unfished.spawning_weight
        )

    def start(self, rng: np.random.Generator) -> dict[str, Array]:
        config = self.stock.config
        point = {"log_numbers": self.guess, **fishing_start(self.stock, self._guessed_log_f)}
        point["log_typical_recruitment"] = self.guess[:, :1].mean(axis=0)
        if config.recruitment != "constant":
            point["knee"] = np.array([-1.0])
        if config.recruitment_autocorrelation:
            point["recruitment_correlation"] = np.zeros(1)
        return {name: rng.normal(values, START_JITTER) for name, values in point.items()}

    def states(self, xp: ModuleType, point: Mapping[str, Tensor]) -> States:
        stock, observations, log_numbers = self.stock, self.observations, point["log_numbers"]
        numbers, fishery = xp.exp(log_numbers), fishing(xp, stock, point)
        open_f = xp.exp(fishery.log_f[self.catch_row])
        f = open_f * stock.fished[self.catch_row]
        year = fates(xp, f, stock.biology)
        ssb = (numbers * year.spawning_weight).sum(axis=1)

        expected = xp.log(survivors(numbers, year.survival, stock.ages)[:-1, 1:])
        sd = stock.config.survival_sd
        survival = normal(log_numbers[1:, 1:], expected - sd**2 / 2, sd)

        curve, curve_prior = self._curve(xp, point, ssb)
        deviations = log_numbers[:, 0] - xp.log(curve.recruits(xp, ssb[self.parent_row]))
        rho, rho_prior = correlation(xp, point.get("recruitment_correlation", np.zeros(1))[0])
        squares, log_scale = whitened(xp, deviations, rho, len(stock.years))
        recruitment = Spread(squares, len(stock.years), RECRUITMENT_SD_GUESS)

        fish = [numbers, numbers * year.caught]
        if observations.uses_selection:
            fish.append(numbers * self.selectivity(open_f))
        counted = observations.expected(xp, fish, f + stock.biology.natural_mortality)
        log_q, squares = observations.spread(xp, counted)
        guesses = np.where(observations.is_index, INDEX_SD_GUESS, CATCH_SD_GUESS)
        observed = Spread(squares, observations.freedom, guesses)

        log_density = (
            normal(log_numbers[0, 1:], self.guess[0, 1:], FIRST_YEAR_SD)
            + survival
            + (recruitment.log_density(xp) - log_scale + rho_prior + curve_prior)
            + (fishery.steps.log_density(xp) + fishery.log_prior)
            + observed.log_density(xp)
        )
        return States(
            numbers,
            f,
            year,
            ssb,
            fishery,
            curve,
            deviations,
            rho,
            recruitment,
            log_q,
            observed,
            log_density,
        )

    def selectivity(self, open_f: Tensor) -> Tensor:
        """F at age over the mean F, from the F that a closed year would have had."""
        f = open_f * self.stock.fished.any(axis=0)
        return f / (f * self.stock.fbar_weights).sum(axis=-1, keepdims=True)

    def _curve(
        self, xp: ModuleType, point: Mapping[str, Tensor], ssb: Tensor
    ) -> tuple[Curve, Tensor]:
        """Its level is a coordinate where the data are, and not at an SSB that was never seen."""
        kind, log_typical = self.stock.config.recruitment, point["log_typical_recruitment"][0]
        typical = xp.exp(log_typical)
        prior = normal(log_typical, self.guess[:, 0].mean(), TYPICAL_RECRUITMENT_SD)
        if kind == "constant":
            return Curve(kind, typical, 0.0), prior
        if kind == "hockey-stick":
            # Log-uniform between the lowest and the highest SSB.
            place = 1 / (1 + xp.exp(-point["knee"][0]))
            knee = ssb.min() * (ssb.max() / ssb.min()) ** place
            ceiling = typical * (1 + knee / self._typical_ssb / 2)
            return Curve(kind, ceiling, knee), prior + xp.log(place * (1 - place))
        relative = xp.exp(point["knee"][0])
        curve = Curve(kind, typical * (1 + relative), relative * self._typical_ssb)
        steepness = self.stock.config.steepness or STEEPNESS
        log_compensation = xp.log(self.compensation(curve))
        prior += normal(log_compensation, np.log(4 * steepness / (1 - steepness)), COMPENSATION_SD)
        return curve, prior - xp.log1p(relative)  # the Jacobian of log compensation

    def compensation(self, curve: Curve) -> Tensor:
        """Recruits per spawner at low SSB, over those of the unfished stock."""
        return curve.ceiling / curve.knee * self.unfished_ssb_per_recruit
