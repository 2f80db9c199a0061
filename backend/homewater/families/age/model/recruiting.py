"""How far recruits stray: from a curve, from the nurseries' expectation, or from last year's."""

from collections.abc import Mapping
from types import ModuleType
from typing import NamedTuple

import numpy as np

from homewater.arrays import Array, Tensor
from homewater.families.age.inputs.stock import Stock
from homewater.families.age.model.mortality import Fates
from homewater.families.age.model.nurseries import AUTUMN_SD_GUESS, Juveniles, NurseryPrior
from homewater.families.age.model.recruitment import Curve, CurvePrior
from homewater.families.distributions import correlation
from homewater.inference.normals import Chains, Normals, with_known_sd

RECRUITMENT_SD_GUESS = 0.6
FIRST_RECRUITS_SD = 3.0  # of the log, at the start of a random walk


class Recruiting(NamedTuple):
    source: Curve | Juveniles | None  # None for a random walk
    deviations: Tensor  # by (area or nursery, year)
    correlation: Tensor
    normals: list[Normals]
    log_density: Tensor  # without those


class RecruitingPrior:
    """Deviations are independent among places, with one SD and one autocorrelation."""

    def __init__(self, stock: Stock, guess: Array) -> None:
        """`guess` is of log numbers, by (area, year, age)."""
        self.stock, self._first_guess = stock, guess[:, 0, 0]
        self.curves = CurvePrior(stock, guess)
        self.nurseries = stock.grounds and NurseryPrior(stock.grounds, guess[..., 0])
        self._correlated = stock.config.recruitment_autocorrelation and not stock.recruits_walk
        places, years = guess.shape[:2]
        if self.nurseries:
            places, years = len(self.nurseries.guess), years + 1
        self._size = places * years
        self._chains = Chains.along_rows(places, np.zeros(years, int))

    def start(self) -> dict[str, Array]:
        linked = {"recruitment_correlation": np.zeros(1)} if self._correlated else {}
        return (self.nurseries or self.curves).start() | linked

    def recruits(self, xp: ModuleType, point: Mapping[str, Tensor]) -> Tensor:
        """By (area, year)."""
        return (self.nurseries or self.curves).recruits(xp, point)

    def recruiting(
        self,
        xp: ModuleType,
        point: Mapping[str, Tensor],
        numbers: Tensor,
        year: Fates,
        ssb: Tensor,
        sd: Tensor,
    ) -> Recruiting:
        source: Curve | Juveniles
        if self.stock.recruits_walk:
            logs, places = point["log_recruits"], len(self._first_guess)
            steps = logs[:, 1:] - logs[:, :-1]
            first = with_known_sd(logs[:, 0] - self._first_guess, places, FIRST_RECRUITS_SD)
            walk = Normals(steps.ravel(), np.zeros(self._size - places, int), [1 / sd])
            return Recruiting(None, steps, 0, [first, walk], 0)
        if self.nurseries:
            source = self.nurseries.juveniles(xp, point, numbers, year)
            deviations, prior = source.deviations, source.log_density
        else:
            source, prior = self.curves.curve(xp, point, ssb)
            expected = source.recruits(xp, ssb[:, self.stock.parent_row])
            deviations = point["log_recruits"] - xp.log(expected)
        if not self._correlated:
            normals = Normals(deviations.ravel(), np.zeros(self._size, int), [1 / sd])
            return Recruiting(source, deviations, 0.0, [normals], prior)
        rho, rho_prior = correlation(xp, point["recruitment_correlation"])
        normals = self._chains.normals(xp, deviations.T.ravel(), sd, rho)
        return Recruiting(source, deviations, rho[0], [normals], prior + rho_prior[0])

    def near_normals(
        self, point: Mapping[str, Tensor], numbers: Tensor, year: Fates, sd: Tensor
    ) -> list[Normals]:
        """For the sampler, with a guess in place of the SSB, which would tie distant years."""
        normals = self.recruiting(np, point, numbers, year, self.curves.guessed_ssb, sd).normals
        if not self.nurseries:
            return normals
        autumn = (point["log_age_1"][:, 1:] - point["log_age_0"][:, :-1]).ravel()
        sd = self.stock.config.nurseries.autumn_sd or AUTUMN_SD_GUESS
        return [*normals, with_known_sd(autumn, len(autumn), sd)]
