"""The posterior density, for NumPy or PyTensor."""

from collections.abc import Mapping
from types import ModuleType
from typing import NamedTuple

import numpy as np

from homewater.arrays import Array, Tensor
from homewater.families.age.config.fit import ESTIMATED
from homewater.families.age.inputs.stock import Stock
from homewater.families.age.model.areas import AreaPrior, Effort
from homewater.families.age.model.back_calculation import back_calculated
from homewater.families.age.model.fishing import Fishing, FishingPrior
from homewater.families.age.model.mortality import Fates, fates, with_scaled_mortality
from homewater.families.age.model.movement import movement_matrix, movement_start
from homewater.families.age.model.nurseries import Juveniles, at_surveys
from homewater.families.age.model.observations import Observations, Observed
from homewater.families.age.model.recruiting import (
    RECRUITMENT_SD_GUESS,
    Recruiting,
    RecruitingPrior,
)
from homewater.families.age.model.sds import log_sd_prior, sd_of
from homewater.families.age.model.survival import (
    SURVIVAL_SD_GUESS,
    Linear,
    Losses,
    Scan,
    SurvivalPrior,
    first_year_normals,
    in_a_loop,
    numbers_start,
)
from homewater.families.age.model.tags import (
    TagDensity,
    in_numpy,
    reporting_rates,
    reporting_start,
    tag_fates,
)
from homewater.families.distributions import normal
from homewater.inference.normals import Normals

START_JITTER = 0.05


class States(NamedTuple):
    numbers: Tensor  # by (area, year, age)
    f: Tensor  # likewise; a year past the catch has the F of the year before
    caught: Tensor  # likewise
    natural_mortality: Tensor  # by (year, age)
    selectivity: Tensor  # likewise
    fates: Fates
    ssb: Tensor  # by (area, year)
    fishing: Fishing
    effort: Effort | None
    movement: Tensor  # by (from, to)
    recruiting: Recruiting
    noise_sds: Tensor  # by group of `Processes.noise_sds`
    survival_noise: Tensor  # by (area, year, age), each from the second on
    counted: Tensor  # each observation, before catchability
    observed: Observed
    normals: list[Normals]  # but those of recruiting
    other_terms: list[Tensor]

    def log_density(self, xp: ModuleType) -> Tensor:
        normals = [*self.normals, *self.recruiting.normals]
        return sum([*self.other_terms, *(one.log_density(xp) for one in normals)])


class AgeModel:
    def __init__(self, stock: Stock, linear: Linear | None = None) -> None:
        self.stock, self.observations, self.areas = stock, Observations(stock), AreaPrior(stock)
        pooled, self._guessed_log_f = back_calculated(stock)
        self.guess = pooled + np.log(self.areas.typical_share)[:, None, None]
        self.catch_row = np.minimum(np.arange(len(stock.years)), len(stock.catch_years) - 1)
        self.fishery, self.survival = FishingPrior(stock), SurvivalPrior(stock, linear)
        self.recruitment = RecruitingPrior(stock, self.guess)
        self.noise_guess = np.full(len(stock.processes.noise_sds.names), SURVIVAL_SD_GUESS)
        self.noise_guess[0] = RECRUITMENT_SD_GUESS

    def start(self, rng: np.random.Generator) -> dict[str, Array]:
        stock = self.stock
        point = {
            **numbers_start(stock, self.guess),
            **self.fishery.start(self._guessed_log_f),
            **self.recruitment.start(),
            "log_noise_sd": np.log(self.noise_guess),
            **self.areas.start(),
            **movement_start(stock.areas),
            **(reporting_start(stock.tags) if stock.tags else {}),
        }
        if stock.config.mortality_scale_sd:
            point["log_mortality_scale"] = np.zeros(1)
        unscaled = point | self.observations.start(np.ones(len(self.observations.cells)))
        point |= self.observations.start(self.states(np, unscaled, without_tags).counted)
        return {name: rng.normal(values, START_JITTER) for name, values in point.items()}

    def states(
        self,
        xp: ModuleType,
        point: Mapping[str, Tensor],
        tag_density: TagDensity = in_numpy,
        scan: Scan | None = in_a_loop,
    ) -> States:
        stock, observations, biology = self.stock, self.observations, self.stock.biology
        fishery = self.fishery.fishing(xp, point)
        noise_sds = sd_of(xp, stock.config, point["log_noise_sd"])
        terms = [fishery.log_prior]
        terms.append(log_sd_prior(xp, stock.config, point["log_noise_sd"], self.noise_guess))
        if sd := stock.config.mortality_scale_sd:
            biology = with_scaled_mortality(stock, biology, xp.exp(point["log_mortality_scale"]))
            terms.append(normal(point["log_mortality_scale"], 0, sd))

        log_f = fishery.log_f[self.catch_row]
        open_f = xp.exp(log_f)
        f, effort = (open_f * stock.fished[self.catch_row])[None], None
        if len(stock.areas) > 1:
            effort = self.areas.effort(xp, point)
            f = f * effort.factor.T[self.catch_row].T[..., None]
        year = fates(xp, f, biology)
        movement, movement_prior = movement_matrix(xp, stock.areas, point)
        surviving = self.survival.surviving(
            xp,
            scan,
            point,
            self.recruitment.recruits(xp, point),
            self.survival_sds(noise_sds),
            Losses(year.survival, log_f, biology.natural_mortality, movement),
        )
        numbers, first_year = surviving.numbers, surviving.log_first_year - self.guess[:, 0, 1:]
        ssb, caught = (numbers * year.spawning_weight).sum(axis=2), numbers * year.caught
        recruiting = self.recruitment.recruiting(xp, point, numbers, year, ssb, noise_sds[:1])
        if effort:
            tonnes = (caught * biology.catch_weight).sum(axis=2)
            terms += [effort.log_density, movement_prior, self.areas.first_year(first_year)]
            terms.append(self.areas.shares(xp, tonnes))
        if tags := stock.tags:
            reporting, reporting_prior = reporting_rates(xp, tags, point)
            survival, seen = tag_fates(xp, tags, f, biology.natural_mortality, reporting)
            terms += [reporting_prior, tag_density(movement[None], survival, seen, tags.visits)]

        selectivity = self._selectivity(open_f)
        counted = observations.counting.counted(
            xp, numbers, caught, selectivity, f, biology.natural_mortality
        )
        if isinstance(recruiting.source, Juveniles):
            young = self.surveyed(xp, recruiting.source, f, biology.natural_mortality)
            counted = observations.with_juveniles(xp, counted, young)
        observed = observations.observed(xp, point, counted)
        first = first_year_normals(stock, first_year.mean(axis=0))
        return States(
            numbers=numbers,
            f=f,
            caught=caught,
            natural_mortality=biology.natural_mortality,
            selectivity=selectivity,
            fates=year,
            ssb=ssb,
            fishing=fishery,
            effort=effort,
            movement=movement,
            recruiting=recruiting,
            noise_sds=noise_sds,
            survival_noise=surviving.noise,
            counted=counted,
            observed=observed,
            normals=[*fishery.normals, *first, surviving.normals, observed.normals],
            other_terms=[*terms, recruiting.log_density, observed.log_density],
        )

    def surveyed(self, xp: ModuleType, juveniles: Juveniles, f: Tensor, m: Tensor) -> Tensor:
        grounds = self.stock.grounds
        assert grounds is not None
        return at_surveys(xp, juveniles.numbers, grounds.feeds, grounds.settings.age_1_timing, f, m)

    def survival_sds(self, noise_sds: Tensor) -> Tensor:
        """By age above the first."""
        if (known := self.stock.config.survival_sd) == ESTIMATED:
            return noise_sds[self.stock.processes.noise_sds.of_each[1:]]
        return np.full(len(self.stock.ages.all) - 1, known)

    def _selectivity(self, open_f: Tensor) -> Tensor:
        """F at age over the mean F, from the F that a closed year would have had."""
        f = open_f * self.stock.fished.any(axis=0)
        return f / (f * self.stock.fbar_weights).sum(axis=-1, keepdims=True)


def without_tags(*_: object) -> float:
    """In place of their density, where nothing needs it."""
    return 0.0
