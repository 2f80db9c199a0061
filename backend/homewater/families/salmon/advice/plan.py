"""A request's assumptions checked against the stock and turned into arrays."""

from collections.abc import Iterable, Mapping
from functools import partial

import numpy as np

from homewater.arrays import Array
from homewater.families.salmon.advice.answers import Removal
from homewater.families.salmon.advice.criteria import Criteria
from homewater.families.salmon.advice.future import Future
from homewater.families.salmon.advice.recent import RecentFishing
from homewater.families.salmon.advice.requests import Assumptions
from homewater.families.salmon.config.goals import QUOTA_NAMES
from homewater.families.salmon.inputs.data import SalmonData
from homewater.families.salmon.inputs.rows_to_arrays import SUM_TOLERANCE, placed
from homewater.families.salmon.inputs.tables import SEA_AGES
from homewater.formats.problems import Findings, Place, refusal


class Plan:
    """A season is a year of catch. Seasons and years are counted from the first forecast year."""

    def __init__(
        self,
        data: SalmonData,
        recent: RecentFishing,
        asked: Assumptions,
        criteria: Criteria,
        future: Future,
    ) -> None:
        self.data, self.recent, self.asked, self.quotas = data, recent, asked, data.quotas
        self.years = self.dated(range(asked.years))
        self._findings = Findings()
        self._placed = partial(placed, self._findings)
        self._fisheries = [fishery.name for fishery in data.fisheries]
        self.origin_shares = self._origin_shares()
        self.age_split = self._age_split()
        self.other_catches = self._other_catches()
        self._unscaled_homewater = self._homewater()
        most = 1 if asked.homewater == "rate" else np.inf
        self.homewater = {
            kind: np.minimum(asked.homewater_scale * values, most)
            for kind, values in self._unscaled_homewater.items()
        }
        self.criteria, self.future = criteria, future
        for quota in QUOTA_NAMES:
            self._check_by_year(quota)
        self._findings.raise_errors()

    def dated(self, counted: Iterable[int]) -> list[int]:
        return [int(self.data.years[-1]) + 1 + ahead for ahead in counted]

    def fixed(self, quota: str) -> dict[int, float]:
        """Tonnes by calendar year, which no option changes."""
        return dict(sorted(getattr(self.asked, f"{quota}_by_year").items()))

    def free_seasons(self, quota: str, count: int) -> list[int]:
        """The first seasons in which the option is taken."""
        fixed = [year - self.years[0] for year in self.fixed(quota)]
        return [season for season in range(count + len(fixed)) if season not in fixed][:count]

    def delays(self, quota: str) -> list[int]:
        """Years from a season to the returns that it lessens, from the soonest."""
        return sorted({self.data.fisheries[index].delay for index in self.quotas[quota]})

    def removed(self, quota: str, option: float) -> float:
        return option / float(getattr(self.asked, f"{quota}_share"))

    def removals(self, options: Mapping[str, float], years: int) -> list[Removal]:
        result = []
        for quota, option in options.items():
            if quota in self.quotas:
                by_year = self.fixed(quota)
                tonnes = [by_year.get(year, option) for year in self.dated(range(years))]
                removed = [self.removed(quota, t) for t in tonnes]
                fish = [1000 * t / getattr(self.asked, f"{quota}_weight_kg") for t in removed]
                result.append(Removal(quota=quota, option_t=tonnes, removed_t=removed, fish=fish))
            elif option:
                raise refusal(
                    f"this stock has no {QUOTA_NAMES[quota]} fishery", column=f"{quota}_t"
                )
        return result

    def sea_catches(self, options: Mapping[str, float], years: int) -> Array:
        """Fish to take, by (season, fishery, unit)."""
        totals = np.tile(self.other_catches, (years, 1))
        for removal in self.removals(options, years):
            members = self.quotas[removal.quota]
            totals[:, members] = np.outer(removal.fish, self.age_split[members])
        return np.asarray(totals[..., None] * self.origin_shares)

    def fixed_in_words(self, quota: str) -> str:
        return ", ".join(f"{tonnes:g} t in {year}" for year, tonnes in self.fixed(quota).items())

    def notes(self) -> list[str]:
        return [
            f"{QUOTA_NAMES[quota]} is fixed at {self.fixed_in_words(quota)}, whatever the option."
            for quota in self.quotas
            if self.fixed(quota)
        ] + self.future.outlook.notes

    def year_index(self, year: int | None) -> int:
        if year is None:
            return min(1, len(self.years) - 1)
        if year not in self.years:
            raise refusal(self._outside(year), column="year")
        return self.years.index(year)

    def written_out(self) -> Assumptions:
        codes, names = self.data.codes, self._fisheries
        under_quota = [index for members in self.quotas.values() for index in members]
        update = self.asked.model_dump(include=set(Assumptions.model_fields)) | {
            "age_split": {names[index]: self.age_split[index] for index in under_quota},
            "other_catches": {
                n: self.other_catches[i] for i, n in enumerate(names) if i not in under_quota
            },
            "origin_shares": {
                fishery.name: {
                    c: s for c, s, on in zip(codes, shares, fishery.units, strict=True) if on
                }
                for fishery, shares in zip(self.data.fisheries, self.origin_shares, strict=True)
            },
            "limits": self.criteria.thresholds("eggs"),
            "limits_2sw": self.criteria.thresholds("2SW") if self.asked.objective == "2sw" else {},
        }
        if self.asked.homewater != "none":
            by_unit = zip(codes, self._unscaled_homewater["homewater_catch"].T, strict=True)
            update[f"homewater_{self.asked.homewater}"] = {
                code: dict(zip(SEA_AGES, values, strict=True)) for code, values in by_unit
            }
        return Assumptions.model_validate(update)

    def _error(self, key: str, message: str) -> None:
        self._findings.error(Place(column=key), message)

    def _outside(self, year: int) -> str:
        return f"{year} is outside the forecast, {self.years[0]}-{self.years[-1]}"

    def _rescaled(self, key: str, shares: Array) -> Array:
        if abs(shares.sum() - 1) > SUM_TOLERANCE:
            self._error(key, f"the shares sum to {shares.sum():.4g}; expected 1")
            return shares
        return np.asarray(shares / shares.sum())

    def _origin_shares(self) -> Array:
        result = self.recent.origin_shares.reshape(-1, len(self.data.units)).copy()
        for index, shares in self._placed(
            "origin_shares", self.asked.origin_shares, self._fisheries
        ):
            key, reached = (
                f"origin_shares.{self._fisheries[index]}",
                np.flatnonzero(self.data.fisheries[index].units),
            )
            result[index] = 0
            for position, share in self._placed(key, shares, [self.data.codes[u] for u in reached]):
                result[index, reached[position]] = share
            result[index] = self._rescaled(key, result[index])
        return result

    def _age_split(self) -> Array:
        split = self.recent.age_split.copy()
        under_quota = [index for members in self.quotas.values() for index in members]
        names = [self._fisheries[index] for index in under_quota]
        given = {
            under_quota[i]: share
            for i, share in self._placed("age_split", self.asked.age_split, names)
        }
        for members in self.quotas.values():
            if given.keys() & members:
                split[members] = self._rescaled(
                    "age_split", np.array([given.get(i, 0.0) for i in members])
                )
        return split

    def _other_catches(self) -> Array:
        catches = np.zeros(len(self._fisheries))
        free = [index for index, fishery in enumerate(self.data.fisheries) if not fishery.quota]
        names = [self._fisheries[index] for index in free]
        for position, fish in self._placed("other_catches", self.asked.other_catches, names):
            catches[free[position]] = fish
        return catches

    def _homewater(self) -> dict[str, Array]:
        """Catches or rates by (sea age, unit), for each kind of homewater fishery."""
        mode = self.asked.homewater
        recent = self.recent.rate if mode == "rate" else self.recent.catch
        values = {kind: array * (mode != "none") for kind, array in recent.items()}
        for kind, given in [
            ("catch", self.asked.homewater_catch),
            ("rate", self.asked.homewater_rate),
        ]:
            if given and mode != kind:
                self._error(f"homewater_{kind}", f'applies only when homewater is "{kind}"')
            for unit, by_age in self._placed(f"homewater_{kind}", given, self.data.codes):
                for sea_age, value in by_age.items():
                    values["homewater_catch"][SEA_AGES.index(sea_age), unit] = value
        return values

    def _check_by_year(self, quota: str) -> None:
        key = f"{quota}_by_year"
        for year, tonnes in getattr(self.asked, key).items():
            if year not in self.years:
                self._error(key, self._outside(year))
            elif tonnes and quota not in self.quotas:
                self._error(key, f"this stock has no {QUOTA_NAMES[quota]} fishery")
