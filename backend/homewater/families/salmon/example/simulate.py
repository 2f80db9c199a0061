"""Simulated stocks: true numbers from given rates, then observations with error."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from operator import itemgetter

import numpy as np

from homewater.arrays import Array
from homewater.families.distributions import lognormal_sd
from homewater.families.example import TruthRow
from homewater.families.salmon.inputs.data import Observed
from homewater.families.salmon.inputs.stock import Stock
from homewater.families.salmon.inputs.tables import SEA_AGES
from homewater.families.salmon.model import freshwater
from homewater.families.salmon.model.forward import Conditions, Population, leg_by_leg, run_forward
from homewater.families.salmon.model.freshwater import draw_smolt_ages
from homewater.formats.tables import Record, Tables

HIGHEST_UNIT_RATE = 0.6
OF_EACH_YEAR = ("smolts", "maturing", "non_maturing", "returns", "spawners", "eggs")
HOMEWATER_TABLES = {
    "returns": ("returns", "returns"),
    "homewater_catch": ("homewater_catches", "catch"),
    "supplementary_catch": ("supplementary_catches", "supplementary_catch"),
    "delayed_catch": ("delayed_catches", "delayed_catch"),
}


@dataclass(frozen=True)
class Rates:
    """By year first. The first survival is that of the smolts of the year before the first."""

    post_smolt_survival: Array
    proportion_maturing: Array
    sea: Array  # (year, fishery): catch over the fish present, divided by the origin shares
    homewater: Mapping[str, Array]  # for each kind of catch, by (year, sea age, unit)


@dataclass(frozen=True)
class Truth:
    rates: Rates
    smolts: Array
    maturing: Array
    non_maturing: Array
    returns: Array
    spawners: Array
    eggs: Array
    sea_catch: Array
    homewater_catch: Mapping[str, Array]


class _FishingByRate:
    def __init__(self, stock: Stock, rates: Rates) -> None:
        self.fisheries, self.rates = stock.data.fisheries, rates
        self.shares = [fishery.unit_shares() for fishery in self.fisheries]
        self.sea_catch = np.zeros_like(rates.sea)
        self.homewater_catch = {kind: np.zeros_like(rate) for kind, rate in rates.homewater.items()}

    def at_sea(self, fishery: int, year: int, present: Array) -> Array:
        catch: Array = self.rates.sea[year, fishery] * present * self.fisheries[fishery].units
        if not np.isnan(shares := self.shares[fishery][year]).any():
            catch = np.minimum(catch.sum() * shares, HIGHEST_UNIT_RATE * present)
        self.sea_catch[year, fishery] = catch.sum()
        return np.asarray(present - catch)

    def at_home(self, kind: str, year: int, present: Array) -> Array:
        if kind not in self.rates.homewater:
            return present
        self.homewater_catch[kind][year] = self.rates.homewater[kind][year] * present
        return np.asarray(present - self.homewater_catch[kind][year])


def simulate(stock: Stock, rates: Rates, rng: np.random.Generator) -> Truth:
    """Takes the dataset's biology, routes, origin shares and early eggs, but not its counts."""
    data, biology = stock.data, stock.data.biology
    weights = data.smolt_age_sample_size * biology.smolt_ages
    shape = (freshwater.EARLY_COHORTS, len(data.units))
    rivers = freshwater.egg_to_smolt(stock)
    luck = np.exp(lognormal_sd(data.early_eggs_cv) * rng.normal(size=shape))
    eggs = freshwater.early_eggs(stock) * luck
    early = rivers.mapped(itemgetter(0)).smolts(np, eggs, rng.normal(size=shape))
    splits = draw_smolt_ages(np.repeat(weights[:1], len(early), axis=0), rng)
    smolts = freshwater.smolts_to_come(early[:, None] * splits)
    non_maturing = smolts[0] * rates.post_smolt_survival[0] * (1 - rates.proportion_maturing[0])
    conditions = [
        Conditions(
            post_smolt_survival=rates.post_smolt_survival[year],
            proportion_maturing=rates.proportion_maturing[year],
            freshwater=rivers.mapped(itemgetter(year)),
            egg_to_smolt_noise=rng.normal(size=len(data.units)),
            smolt_ages=draw_smolt_ages(weights[year], rng),
            eggs_per_spawner=biology.eggs_per_spawner[year],
            delayed_proportion=biology.delayed_proportion[year],
            post_return_survival=biology.post_return_survival[year],
            stocked=biology.stocked[year],
        )
        for year in range(len(data.years))
    ]
    fishing = _FishingByRate(stock, rates)
    population = Population(smolts, non_maturing, np.zeros((2, len(data.units))))
    at_sea = leg_by_leg(data, population, len(conditions), fishing.at_sea)
    outcomes = list(run_forward(population, conditions, at_sea, fishing.at_home))
    return Truth(
        rates=rates,
        sea_catch=fishing.sea_catch,
        homewater_catch=fishing.homewater_catch,
        **{name: np.array([getattr(one, name) for one in outcomes]) for name in OF_EACH_YEAR},
    )


def observe(tables: Tables, stock: Stock, truth: Truth, rng: np.random.Generator) -> Tables:
    """The tables with every count and catch replaced by the truth times a lognormal error."""
    data = stock.data

    def counted(
        row: Record, column: str, true: Array, series: Observed, cell: tuple[int, ...]
    ) -> Record:
        value = true[cell] * np.exp(series.log_sd[cell] * rng.normal())
        return replace(row, values=row.values | {column: float(f"{value:.4g}")})

    result = dict(tables)
    for kind, true in {"returns": truth.returns, **truth.homewater_catch}.items():
        table, column = HOMEWATER_TABLES[kind]
        result[table] = [
            counted(
                row,
                column,
                true,
                getattr(data, kind),
                (
                    row["year"] - data.years[0],
                    SEA_AGES.index(row["sea_age"]),
                    data.codes.index(row["unit"]),
                ),
            )
            for row in tables[table]
        ]
    positions = {fishery.name: index for index, fishery in enumerate(data.fisheries)}
    result["sea_catches"] = [
        counted(
            row,
            "catch",
            truth.sea_catch[:, positions[row["fishery"]]],
            data.fisheries[positions[row["fishery"]]].catch,
            (row["year"] - data.years[0],),
        )
        for row in tables.get("sea_catches", [])
    ]
    return result


def truth_rows(stock: Stock, truth: Truth) -> list[TruthRow]:
    series = {
        "pfa": truth.maturing + truth.non_maturing,
        "pfa_maturing": truth.maturing,
        "pfa_non_maturing": truth.non_maturing,
        "proportion_maturing": truth.rates.proportion_maturing,
        "post_smolt_survival": truth.rates.post_smolt_survival,
        "smolts": truth.smolts,
        "returns_1sw": truth.returns[:, 0],
        "returns_2sw": truth.returns[:, 1],
        "spawners_1sw": truth.spawners[:, 0],
        "spawners_2sw": truth.spawners[:, 1],
        "eggs": truth.eggs,
    }
    return [
        (name, code, year - (name in {"smolts", "post_smolt_survival"}), float(value))
        for name, values in series.items()
        for code, column in zip(stock.data.codes, values.T, strict=True)
        for year, value in zip(stock.data.years.tolist(), column, strict=True)
    ]
