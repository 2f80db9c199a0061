"""F by year and age from its coordinates, with their prior."""

from collections.abc import Mapping
from types import ModuleType
from typing import NamedTuple

import numpy as np

from homewater.arrays import Array, Tensor
from homewater.families.age.inputs.stock import Stock
from homewater.families.age.model.sds import WIDE, log_sd_prior
from homewater.families.distributions import correlation, normal, proportion
from homewater.inference.normals import Chains, Normals, equally_correlated, with_known_sd

TYPICAL_LOG_F, LOG_F_SD = np.log(0.3), 3.0
STEP_SD_GUESS = 0.15
RATIO_SD = {"wide": WIDE, "narrow": 0.5}  # of the log of one group's step SD over the oldest's


class Fishing(NamedTuple):
    log_f: Tensor  # by (catch year, age), as if no year were closed and every age were fished
    normals: list[Normals]  # the first year, and the steps
    log_prior: Tensor  # without those
    parameters: dict[str, Tensor]


class FishingPrior:
    def __init__(self, stock: Stock) -> None:
        self.stock, self.config, self._columns = stock, stock.config, stock.processes.f
        self._sds, self._steps = stock.processes.f_sds, len(stock.catch_years) - 1
        self._chains = Chains.along_rows(self._steps, self._sds.of_each)

    def start(self, log_f: Array) -> dict[str, Array]:
        """Coordinates near a guess of log F by (catch year, age)."""
        fished, config = self.stock.fished.any(axis=0), self.config
        distinct = log_f[:, fished][:, np.unique(self._columns[fished], return_index=True)[1]]
        log_sd = np.full(len(self._sds.names), np.log(STEP_SD_GUESS))
        if config.fishing == "random-walk":
            linked = {"f_age_correlation": np.ones(1)} if config.f_correlation != "none" else {}
            return {"log_f": distinct, "log_f_step_sd": log_sd, **linked}
        pattern = distinct.mean(axis=0) - distinct[:, -1].mean()
        shape = pattern[: max(len(pattern) - 1, 1)]
        if config.selectivity == "logistic":
            half = np.argmax(log_f.mean(axis=0) > log_f.mean(axis=0).max() - np.log(2))
            shape = np.array([half - 0.5, 0])
        effort = (distinct - pattern).mean(axis=1)
        return {"log_effort": effort, "selectivity": shape, "log_f_step_sd": log_sd[:1]}

    def fishing(self, xp: ModuleType, point: Mapping[str, Tensor]) -> Fishing:
        separable = self.config.fishing == "separable"
        found = (self._separable if separable else self._walking)(xp, point)
        if self.config.priors == "narrow":
            return found
        # Uniform on the typical F and not on its logarithm. Ever more fish at an ever lower F give
        # the same catches, so the likelihood alone does not rule out F = 0.
        typical = (found.log_f * self.stock.fbar_weights).sum() / (self._steps + 1)
        return found._replace(log_prior=found.log_prior + typical)

    def _walking(self, xp: ModuleType, point: Mapping[str, Tensor]) -> Fishing:
        log_f, log_sd, count = point["log_f"], point["log_f_step_sd"], len(self._sds.of_each)
        steps, sd = (log_f[1:] - log_f[:-1]).T.ravel(), xp.exp(log_sd)
        prior = log_sd_prior(xp, self.config, log_sd[-1:], STEP_SD_GUESS)
        prior += normal(log_sd, log_sd[-1], RATIO_SD[self.config.priors])
        parameters = {"f_step_sd": sd}
        if self.config.f_sd_groups is None:
            oldest = sd[self._sds.of_each[-1]]  # with one F for all ages, the youngest's is used
            parameters = {"f_step_sd": oldest}
            if count > 1:
                parameters["f_youngest_step_ratio"] = sd[0] / oldest

        if self.config.f_correlation == "none":
            walk = Normals(steps, self._sds.of_each.repeat(self._steps), [1 / sd])
        else:
            equal = self.config.f_correlation == "equal"
            of_coordinate = proportion if equal else correlation
            rho, rho_prior = of_coordinate(xp, point["f_age_correlation"])
            prior, parameters["f_age_correlation"] = prior + rho_prior.sum(), rho[0]
            walk = (
                equally_correlated(xp, steps, (count, self._steps), sd[self._sds.of_each], rho[0])
                if equal
                else self._chains.normals(xp, steps, sd, rho)
            )
        first = with_known_sd(log_f[0] - TYPICAL_LOG_F, count, LOG_F_SD)
        return Fishing(log_f[:, self._columns], [first, walk], prior, parameters)

    def _separable(self, xp: ModuleType, point: Mapping[str, Tensor]) -> Fishing:
        """Effort is the F of the oldest age."""
        stock, effort, shape = self.stock, point["log_effort"], point["selectivity"]
        sd = xp.exp(point["log_f_step_sd"])
        prior = log_sd_prior(xp, self.config, point["log_f_step_sd"], STEP_SD_GUESS)
        parameters = {"f_step_sd": sd[0]}
        if self.config.selectivity == "logistic":
            half, width = stock.ages.first + shape[0], xp.exp(shape[1])
            beyond = (np.array(stock.ages.all) - half) / width
            log_selected = -xp.log1p(xp.exp(-2 * np.log(3) * beyond))
            log_selectivity = log_selected - log_selected[-1]
            prior += normal(half, stock.fbar_ages[0], 2) + normal(shape[1], 0, 0.7)
            parameters |= {"age_at_half_selection": half, "selection_range": width}
        else:
            free = shape[: self._columns.max()]
            log_selectivity = xp.concatenate([free, np.zeros(1)])[self._columns]
            prior += normal(shape, 0, LOG_F_SD)
        normals = [
            with_known_sd(effort[:1] - TYPICAL_LOG_F, 1, LOG_F_SD),
            Normals(effort[1:] - effort[:-1], np.zeros(self._steps, int), [1 / sd]),
        ]
        return Fishing(effort[:, None] + log_selectivity, normals, prior, parameters)
