"""A salmon dataset as arrays. Sea ages are in the order 1SW, 2SW."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from homewater.arrays import Array
from homewater.families.salmon.config.goals import QUOTA_NAMES, GoalSetting, RuleSetting


@dataclass(frozen=True)
class Observed:
    """Numbers of fish with the SDs of their logarithms. NaN is missing; a catch of 0 is closed."""

    value: Array
    log_sd: Array

    @property
    def open(self) -> Array:
        return np.asarray(self.value != 0)


@dataclass(frozen=True)
class Unit:
    code: str
    name: str
    complex: str
    continent: str | None
    limit: str


@dataclass(frozen=True)
class Limit:
    name: str
    complex: str
    eggs: float | None
    spawners_1sw: float | None
    spawners_2sw: float | None


@dataclass(frozen=True)
class Biology:
    """By year first and unit last."""

    eggs_per_spawner: Array  # (year, sea age, unit)
    smolt_ages: Array  # (year, smolt age, unit)
    egg_to_smolt: Array
    egg_to_smolt_cv: Array
    smolt_capacity: Array  # infinite where not given
    delayed_proportion: Array  # (year, sea age, unit)
    post_return_survival: Array  # (year, sea age, unit)
    stocked: Array  # (year, sea age, unit)


@dataclass(frozen=True)
class OriginShares:
    """Observed shares of a catch among some origins, each a set of units."""

    origins: Array  # (origin, unit), true for members
    observed: Array  # (year, origin), a row of NaN where missing
    borrowed: Array | bool = False  # by year: a gap that was filled, and is no observation


@dataclass(frozen=True)
class Fishery:
    name: str
    sea_age: int  # of the fish when they return
    lag: int  # years from the PFA year to the catch
    by_unit: bool
    quota: str | None
    units: Array  # (unit,), true for those whose route passes through
    catch: Observed  # (year,)
    sample_size: Array  # (year,)
    shares: Sequence[OriginShares]
    fished: Array  # (year,), false where its quota was closed or had only a token catch

    @property
    def delay(self) -> int:
        """Years from the catch to the return that it prevents."""
        return self.sea_age - self.lag

    def unit_shares(self) -> Array:
        """Each unit's observed share of the whole catch, by (year, unit); NaN where unknown."""
        product = np.tile(self.units.astype(float), (len(self.catch.value), 1))
        absent = product == 0
        for level in self.shares:
            for members, share in zip(level.origins, level.observed.T, strict=True):
                product[:, members] *= share[:, None]
                absent[:, members] |= share[:, None] == 0
        return np.where(absent, 0.0, product if self.shares else np.nan)


@dataclass(frozen=True)
class Leg:
    """Months of natural mortality by (sea age, unit), then fisheries that share no fish."""

    months: Array
    fisheries: Sequence[int]


@dataclass(frozen=True)
class SalmonData:
    years: Array
    units: Sequence[Unit]
    limits: Sequence[Limit]
    returns: Observed  # (year, sea age, unit), as are the three catches
    homewater_catch: Observed
    supplementary_catch: Observed
    delayed_catch: Observed
    smolt_counts: Observed  # (year from the one before the first, unit)
    biology: Biology
    fisheries: Sequence[Fishery]
    legs: Sequence[Leg]  # the last has no fishery
    early_eggs: Array  # (unit,), NaN where not given
    early_eggs_cv: float
    monthly_mortality: float
    smolt_age_sample_size: float
    goals: Mapping[str, GoalSetting] = field(default_factory=dict)
    rules: Mapping[str, RuleSetting] = field(default_factory=dict)  # by quota
    quota_terms: Mapping[str, float] = field(default_factory=dict)  # such as faroes_weight_kg
    # By name and (smolt year, unit), from the year before the first to the furthest forecast.
    covariates: Mapping[str, Array] = field(default_factory=dict)

    @property
    def codes(self) -> list[str]:
        return [unit.code for unit in self.units]

    @property
    def complexes(self) -> list[str]:
        return list(dict.fromkeys(unit.complex for unit in self.units))

    @property
    def quotas(self) -> dict[str, list[int]]:
        """The fisheries under each quota that has any."""
        under = {q: [i for i, f in enumerate(self.fisheries) if f.quota == q] for q in QUOTA_NAMES}
        return {quota: members for quota, members in under.items() if members}

    def caught_units(self, quota: str) -> Array:
        return np.asarray(np.any([f.units for f in self.fisheries if f.quota == quota], axis=0))

    def caught_complexes(self, quota: str) -> list[str]:
        caught = np.flatnonzero(self.caught_units(quota)).tolist()
        return list(dict.fromkeys(self.units[unit].complex for unit in caught))

    def since_first_returns(self) -> Array:
        """By (year, unit): true from each unit's first year with returns."""
        return np.logical_or.accumulate((~np.isnan(self.returns.value)).any(axis=1), axis=0)

    def complex_members(self) -> Array:
        """By (unit, complex)."""
        return np.array([[u.complex == name for name in self.complexes] for u in self.units], float)

    def limit_members(self) -> Array:
        """By (unit, limit)."""
        return np.array(
            [[u.limit == limit.name for limit in self.limits] for u in self.units], float
        )
