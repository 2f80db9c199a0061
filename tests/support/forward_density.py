"""Annex 1 of Rivot et al. (2020) written forwards, fish by fish, from the raw rows.

It shares no code with the package, but takes the rates on which the default prior is centred. Rates
are on the logit scale, so each prior carries its own Jacobian h(1 - h).
"""

import math
from collections import defaultdict
from itertools import pairwise

import numpy as np
from scipy import stats
from scipy.special import expit

AGES = ["1SW", "2SW"]


def walk_density(steps, scale, diagonal):
    """p(steps) = p(steps | Λ) p(Λ) / p(Λ | steps), which holds at any precision Λ."""
    if diagonal and steps.shape[1] > 1:
        return sum(walk_density(column[:, None], scale, True) for column in steps.T)
    size = steps.shape[1]
    omega, precision = scale * np.eye(size), 3 * np.eye(size)
    return (
        np.sum(stats.multivariate_normal(np.zeros(size), np.linalg.inv(precision)).logpdf(steps))
        + stats.wishart(size, np.linalg.inv(omega)).logpdf(precision)
        - stats.wishart(size + len(steps), np.linalg.inv(omega + steps.T @ steps)).logpdf(precision)
    )


class Forward:
    def __init__(self, tables, config, guessed_rates):
        self.tables, self.config, self.guessed_rates = tables, config, guessed_rates
        self.stock = tables["stock"][0]
        self.units = {row["unit"]: row for row in tables["units"]}
        self.years = sorted({row["year"] for row in tables["returns"]})

    def find(self, table, **key):
        return [r for r in self.tables.get(table, []) if all(r[k] == v for k, v in key.items())]

    def known(self, table, column, year, default=None, **key):
        for when in (max(year, self.years[0]), None):
            for row in self.find(table, year=when, **key):
                if row[column] is not None:
                    return row[column]
        return default

    def density(self, parameters):
        self.left, self.total = dict(parameters), 0.0
        self.returns, self.smolts = {}, defaultdict(float)
        self.waiting, self.non_maturing = defaultdict(float), None
        walks = {
            name: np.array([[self.left.pop((name, y, u)) for u in self.units] for y in self.years])
            for name in ("survival", "maturing")
        }
        self.factors = {unit: self.factor(unit) for unit in self.units}
        for name, logits in walks.items():
            steps = self.steps(name, logits - (self.explained() if name == "survival" else 0))
            self.total += walk_density(
                steps, self.config.wishart_scale, self.config.covariance == "diagonal"
            )
            for series, unit in zip(logits.T, self.units, strict=True):
                start = min(
                    row["year"] for row in self.find("returns", unit=unit) if row["returns"]
                )
                self.total += stats.norm.logpdf(series[self.years.index(start)])
        first = self.years[0]
        for unit, row in self.units.items():
            for cohort in range(first - 8, first):
                log_eggs = self.left.pop(("early_eggs", cohort, unit))
                sd = math.sqrt(math.log(1 + self.stock["early_eggs_cv"] ** 2))
                self.total += stats.norm.logpdf(log_eggs, math.log(row["early_eggs"]), sd)
                self.rear(cohort, unit, math.exp(log_eggs))
            self.first_2sw(unit)
        for index, year in enumerate(self.years):
            pfa = np.array([self.smolts[year - 1, u] for u in self.units]) * expit(
                walks["survival"][index]
            )
            maturing = expit(walks["maturing"][index])
            self.swim(dict(zip(self.units, pfa * maturing, strict=True)), "1SW", year)
            self.swim(dict(zip(self.units, pfa * (1 - maturing), strict=True)), "2SW", year)
            for unit in self.units:
                self.rear(year, unit, sum(self.spawn(year, unit, age) for age in AGES))
        for row in self.find("smolt_counts"):
            self.observe(row, "smolts", self.smolts[row["year"], row["unit"]])
        assert not self.left, "the backward model has coordinates that the forward one lacks"
        return self.total

    def factor(self, unit):
        if not (self.config.estimate_egg_to_smolt and self.find("smolt_counts", unit=unit)):
            return 1
        log_factor = self.left.pop(("factor", unit))
        self.total += stats.norm.logpdf(log_factor, 0, 1.5)
        return math.exp(log_factor)

    def explained(self):
        """The test stocks give each covariate for every unit."""
        total = np.zeros((len(self.years), len(self.units)))
        groups = np.array([row["complex"] for row in self.units.values()])
        for name in self.config.survival_covariates:
            values = np.array(
                [
                    [
                        self.find("covariates", covariate=name, unit=u, year=y - 1)[0]["value"]
                        for u in self.units
                    ]
                    for y in self.years
                ]
            )
            for group in dict.fromkeys(groups):
                effect = self.left.pop(("effect", f"{name}@{group}"))
                self.total += stats.norm.logpdf(effect, 0, 0.5)
                own = values[:, groups == group] - values[:, groups == group].mean(axis=0)
                total[:, groups == group] += effect * own / own.std()
        return total

    def steps(self, name, logits):
        if self.config.marine_process == "walk":
            return np.diff(logits, axis=0)
        pull, more = expit(self.left.pop((name, "pull"))), math.exp(self.left.pop((name, "memory")))
        self.total += math.log(pull * (1 - pull)) + stats.norm.logpdf(math.log(more / 7), 0, 0.6)
        weighted, weight, steps = 0, 0, []
        for before, after in pairwise(logits):
            weighted, weight = (
                more / (1 + more) * x + y for x, y in [(weighted, before), (weight, 1)]
            )
            steps.append(after - ((1 - pull) * before + pull * weighted / weight))
        return np.array(steps)

    def observe(self, row, column, fish):
        if row[column]:
            self.total += stats.norm.logpdf(math.log(row[column]), math.log(fish), row["log_sd"])

    def rate(self, key, unknown, part=1.0, share=1.0, counted=0.0, last_cohort=False):
        """It is `part` of its fishery's rates (None with no shares) and `share` of its catch."""
        rate, prior = expit(self.left.pop(key)), self.config.harvest_prior
        removal = -math.log(rate)
        if prior == "removals" and unknown:
            mean = self.guessed_rates[key]
            size = 1 / (0.7**2 * mean * (1 - mean))
            beta = stats.beta.logpdf(rate, size * mean, size * (1 - mean))
            self.total += share * beta + (1 - share) * removal
        elif prior == "removals":
            mean = counted * self.guessed_rates[key]
            self.total += stats.beta.logpdf(rate, mean, 1 - mean) if mean else removal
        elif prior == "published" and last_cohort and not unknown:
            self.total += removal
        else:
            self.total += stats.beta.logpdf(rate, 1, 2)
            if prior == "scale-free" and part is not None:
                self.total -= (1 - unknown * part) * math.log(rate)
        self.total += math.log(rate * (1 - rate))
        return rate

    def share(self, fishery, origin, year, may_borrow):
        own = self.known("origin_shares", "share", year, fishery=fishery, origin=origin)
        rows = self.find("origin_shares", fishery=fishery, origin=origin)
        if own is not None or not (rows and may_borrow):
            return own
        return np.mean([r["share"] for r in sorted(rows, key=lambda r: abs(r["year"] - year))[:5]])

    def counted(self, units, fishery, year):
        """The share of those units whose returns were counted after this catch."""
        age = "1SW" if fishery["stage"] == "1SW maturing" else "2SW"
        year += fishery["stage"] == "1SW non-maturing"
        rows = [self.find("returns", unit=unit, sea_age=age, year=year) for unit in units]
        return np.mean([bool(row and row[0]["returns"]) for row in rows])

    def first_2sw(self, unit):
        log_fish = self.left.pop(("first_2sw", unit))
        self.returns[self.years[0], unit, "2SW"] = math.exp(log_fish)

    def early_returns(self, year, unit, age):
        counted = [row for row in self.find("returns", unit=unit, sea_age=age) if row["returns"]]
        if year < counted[0]["year"]:
            level = np.log([row["returns"] for row in counted[:5]]).mean()
            self.total += stats.norm.logpdf(math.log(self.returns[year, unit, age]), level, 1)

    def rear(self, cohort, unit, eggs):
        survival = self.known("freshwater", "egg_to_smolt", cohort, 0.007, unit=unit)
        cv = self.known("freshwater", "egg_to_smolt_cv", cohort, 0.4, unit=unit)
        mean, variance = self.factors[unit] * survival * eggs, math.log(1 + cv**2)
        if self.config.density_dependence:
            mean /= 1 + mean / self.known("freshwater", "smolt_capacity", cohort, unit=unit)
        noise = self.left.pop(("noise", cohort, unit))
        self.total += stats.norm.logpdf(noise)
        produced = math.exp(math.log(mean) - variance / 2 + math.sqrt(variance) * noise)

        rows = self.find("smolt_ages", unit=unit, year=max(cohort, self.years[0]))
        rows = rows or self.find("smolt_ages", unit=unit, year=None)
        shares = {row["smolt_age"]: row["proportion"] for row in rows if row["proportion"]}
        size = self.stock["smolt_age_sample_size"]
        weights = np.exp([self.left.pop(("weight", cohort, unit, age)) for age in shares])
        split = weights / weights.sum()
        # The sum of the weights is an auxiliary gamma; the last term maps (split, sum) to logs.
        if len(shares) > 1:
            self.total += stats.dirichlet.logpdf(
                split, size * np.array(list(shares.values())) / sum(shares.values())
            )
        self.total += (
            stats.gamma.logpdf(weights.sum(), size) + np.log(split).sum() + math.log(weights.sum())
        )
        for age, share in zip(shares, split, strict=True):
            self.smolts[cohort + age + 1, unit] += share * produced

    def swim(self, fish, age, pfa_year):
        """The fisheries table of the test stocks is in the order in which fish meet them."""
        ahead = {
            unit: self.find("routes", route=row["route"], sea_age=age)
            or [{"months": {"1SW": 8, "2SW": 17.5}[age], "fishery": None}]
            for unit, row in self.units.items()
        }
        for fishery in [*self.find("fisheries"), {"fishery": None}]:
            here = [unit for unit in fish if ahead[unit][0]["fishery"] == fishery["fishery"]]
            for unit in here:
                fish[unit] *= math.exp(
                    -self.stock["monthly_mortality"] * ahead[unit].pop(0)["months"]
                )
            if here and fishery["fishery"]:
                self.fish(fishery, pfa_year + (fishery["stage"] == "2SW"), fish, here)
        for unit, alive in fish.items():
            self.returns[pfa_year + (age == "2SW"), unit, age] = alive

    def fish(self, fishery, year, fish, here):
        name = fishery["fishery"]
        reported = self.find("sea_catches", fishery=name, year=year)
        if not reported or reported[0]["catch"] == 0:
            return
        unknown = reported[0]["catch"] is None
        continents = sorted({self.units[unit]["continent"] for unit in here})
        last_cohort = year == self.years[-1] and fishery["stage"] == "1SW non-maturing"
        may_borrow = self.config.harvest_prior == "removals" or (last_cohort and not unknown)
        share = {origin: self.share(name, origin, year, may_borrow) for origin in here + continents}

        def rate(unit, units, **shares):
            counted = self.counted(units, fishery, year)
            key = ("sea", name, year, unit)
            return self.rate(key, unknown, counted=counted, last_cohort=last_cohort, **shares)

        if fishery["harvest_rate"] == "shared":
            rates = dict.fromkeys(here, rate(None, here))
        else:
            caught = [unit for unit in here if share[unit] != 0]
            rates = {
                u: rate(u, [u], part=None)
                if share[u] is None
                else rate(
                    u,
                    [u],
                    part=1 / len(caught),
                    share=share[u] * (share[self.units[u]["continent"]] or 1),
                )
                for u in caught
            }
        catch = {unit: rate * fish[unit] for unit, rate in rates.items()}
        for unit in catch:
            fish[unit] -= catch[unit]
        self.observe(reported[0], "catch", sum(catch.values()))

        levels = [catch]
        if share[continents[0]] is not None:
            within = [
                {u: c for u, c in catch.items() if self.units[u]["continent"] == k}
                for k in continents
            ]
            levels = [
                *within,
                {k: sum(part.values()) for k, part in zip(continents, within, strict=True)},
            ]
        for level in levels:
            observed = [share[origin] for origin in level]
            if len(level) > 1 and None not in observed:
                fitted = np.array(list(level.values())) / sum(level.values())
                self.total += stats.dirichlet.logpdf(observed, reported[0]["sample_size"] * fitted)

    def harvest(self, kind, column, cell, present):
        reported = self.find(f"{kind}_catches", **cell)
        if not reported or reported[0][column] == 0 or present == 0:
            return present
        rate = self.rate((f"{kind}_catch", *cell.values()), reported[0][column] is None)
        self.observe(reported[0], column, rate * present)
        return (1 - rate) * present

    def spawn(self, year, unit, age):
        key = {"unit": unit, "sea_age": age}
        cell = {"year": year, **key}
        fish = self.returns[year, unit, age]
        self.observe(self.find("returns", **cell)[0], "returns", fish)
        self.early_returns(year, unit, age)
        fish = self.harvest("homewater", "catch", cell, fish)
        fish *= self.known("spawning", "post_return_survival", year, 1, **key)
        fish = self.harvest("supplementary", "supplementary_catch", cell, fish)
        late = self.harvest("delayed", "delayed_catch", cell, self.waiting[unit, age])
        self.waiting[unit, age] = fish * self.known(
            "spawning", "delayed_proportion", year, 0, **key
        )
        spawners = (
            fish
            - self.waiting[unit, age]
            + late
            + self.known("spawning", "stocked", year, 0, **key)
        )
        return spawners * self.known("fecundity", "eggs_per_spawner", year, **key)
