"""A request's assumptions checked against the stock and turned into arrays."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TypeVar

import numpy as np

from homewater.arrays import Array
from homewater.families.salmon.advice.answers import Goal, Removal
from homewater.families.salmon.advice.recent import RecentFishing
from homewater.families.salmon.advice.requests import QUOTA_NAMES, Assumptions, RiskRule
from homewater.families.salmon.data import SalmonData
from homewater.families.salmon.series import SUM_TOLERANCE, Labels
from homewater.families.salmon.tables import QUOTAS, SEA_AGES
from homewater.formats.problems import Findings, Place, listed, quoted, refusal

Value = TypeVar("Value")


class Plan:
    def __init__(self, data: SalmonData, recent: RecentFishing, asked: Assumptions) -> None:
        self.data, self.recent, self.asked = data, recent, asked
        self.years = [int(data.years[-1]) + ahead for ahead in range(1, asked.years + 1)]
        self._findings = Findings()
        self._fisheries = [fishery.name for fishery in data.fisheries]
        self.origin_shares = self._origin_shares()
        self.age_split = self._age_split()
        self.other_catches = self._other_catches()
        self.homewater = self._homewater()
        self.goals = self._goals()
        self.rule_complexes = {quota: self._rule_complexes(quota) for quota in recent.quotas}
        for quota in QUOTAS:
            self._check_by_year(quota)
        self._findings.raise_errors()

    def rule(self, quota: str) -> RiskRule:
        return self.asked.greenland_rule if quota == "greenland" else self.asked.faroes_rule

    def removed(self, quota: str, option: float) -> float:
        return option / float(getattr(self.asked, f"{quota}_share"))

    def caught_complexes(self, quota: str) -> list[str]:
        reached = np.any([self.data.fisheries[i].units for i in self.recent.quotas[quota]], axis=0)
        return list(
            dict.fromkeys(u.complex for u, on in zip(self.data.units, reached, strict=True) if on)
        )

    def removals(self, options: Mapping[str, float]) -> list[Removal]:
        result = []
        for quota, option in options.items():
            if quota in self.recent.quotas:
                by_year = getattr(self.asked, f"{quota}_by_year")
                tonnes = [by_year.get(year, option) for year in self.years]
                removed = [self.removed(quota, t) for t in tonnes]
                fish = [1000 * t / getattr(self.asked, f"{quota}_weight_kg") for t in removed]
                result.append(Removal(quota=quota, option_t=tonnes, removed_t=removed, fish=fish))
            elif option:
                raise refusal(
                    f"this stock has no {QUOTA_NAMES[quota]} fishery", column=f"{quota}_t"
                )
        return result

    def sea_catches(self, options: Mapping[str, float]) -> Array:
        """Fish to take, by (year, fishery, unit)."""
        totals = np.tile(self.other_catches, (len(self.years), 1))
        for removal in self.removals(options):
            members = self.recent.quotas[removal.quota]
            totals[:, members] = np.outer(removal.fish, self.age_split[members])
        return np.asarray(totals[..., None] * self.origin_shares)

    def year_index(self, year: int | None) -> int:
        if year is None:
            return min(1, len(self.years) - 1)
        if year not in self.years:
            raise refusal(self._outside(year), column="year")
        return self.years.index(year)

    def written_out(self) -> Assumptions:
        codes, names = self.data.codes, self._fisheries
        under_quota = [index for members in self.recent.quotas.values() for index in members]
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
            "limits": {one.name: one.eggs for one in self.data.limits if one.eggs}
            | self.asked.limits,
            "limits_2sw": {
                goal.unit: goal.threshold for goal in self.goals if goal.objective == "2sw"
            },
        }
        if self.asked.homewater != "none":
            by_unit = zip(codes, self.homewater["homewater_catch"].T, strict=True)
            update[f"homewater_{self.asked.homewater}"] = {
                code: dict(zip(SEA_AGES, values, strict=True)) for code, values in by_unit
            }
        return Assumptions.model_validate(update)

    def _error(self, key: str, message: str) -> None:
        self._findings.error(Place(column=key), message)

    def _outside(self, year: int) -> str:
        return f"{year} is outside the forecast, {self.years[0]}-{self.years[-1]}"

    def _placed(
        self, key: str, given: Mapping[str, Value], names: Sequence[str]
    ) -> Iterator[tuple[int, Value]]:
        labels = Labels(key, names)
        for name, value in given.items():
            if name in labels:
                yield labels.position(name), value
            else:
                self._error(
                    key, f"{quoted(name)} is unknown; expected one of {listed(names, 30) or 'none'}"
                )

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
        under_quota = [index for members in self.recent.quotas.values() for index in members]
        names = [self._fisheries[index] for index in under_quota]
        given = {
            under_quota[i]: share
            for i, share in self._placed("age_split", self.asked.age_split, names)
        }
        for members in self.recent.quotas.values():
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

    def _goals(self) -> list[Goal]:
        """Each limit that has a threshold, then its complex when all of its limits have one."""
        limits, on_2sw = self.data.limits, self.asked.objective == "2sw"
        names = [limit.name for limit in limits]
        eggs = dict(self._placed("limits", self.asked.limits, names))
        fish = dict(self._placed("limits_2sw", self.asked.limits_2sw, names))
        if fish and not on_2sw:
            self._error("limits_2sw", 'applies only when objective is "2sw"')
        if on_2sw and not fish and not any(limit.spawners_2sw for limit in limits):
            self._error(
                "objective",
                "no limit has an objective in 2SW spawners; add spawners_2sw to the limits table",
            )
        goals: list[Goal] = []
        for complex_name in self.data.complexes:
            members = [
                (index, limit)
                for index, limit in enumerate(limits)
                if limit.complex == complex_name
            ]
            found = []
            for index, limit in members:
                spawners = fish.get(index, limit.spawners_2sw) if on_2sw else None
                if threshold := spawners or eggs.get(index, limit.eggs):
                    found.append(
                        Goal(
                            unit=limit.name,
                            complex=complex_name,
                            simultaneous=False,
                            objective="2sw" if spawners else "eggs",
                            threshold=threshold,
                        )
                    )
            if len(found) == len(members):
                found.append(
                    Goal(
                        unit=complex_name,
                        complex=complex_name,
                        simultaneous=True,
                        objective=None,
                        threshold=None,
                    )
                )
            goals += found
        return goals

    def _rule_complexes(self, quota: str) -> list[str]:
        caught = self.caught_complexes(quota)
        chosen = self._placed(
            f"{quota}_rule.complexes", dict.fromkeys(self.rule(quota).complexes), caught
        )
        return [caught[position] for position, _ in chosen] or caught

    def _check_by_year(self, quota: str) -> None:
        key = f"{quota}_by_year"
        for year, tonnes in getattr(self.asked, key).items():
            if year not in self.years:
                self._error(key, self._outside(year))
            elif tonnes and quota not in self.recent.quotas:
                self._error(key, f"this stock has no {QUOTA_NAMES[quota]} fishery")
