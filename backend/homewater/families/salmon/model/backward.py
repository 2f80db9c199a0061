"""The life cycle walked backwards, from the coordinates that the data pin down."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import logit

from homewater.arrays import Array, Tensor
from homewater.families.salmon.inputs.nearest_years import nearest_rates
from homewater.families.salmon.inputs.stock import Stock
from homewater.families.salmon.inputs.tables import SMOLT_AGES
from homewater.families.salmon.model.coordinates import Coordinates
from homewater.families.salmon.model.drivers import Driven, Drivers
from homewater.families.salmon.model.freshwater import Rivers, eggs_laid, smolt_run
from homewater.families.salmon.model.homewaters import (
    HOMEWATER_FISHERIES,
    Homewaters,
)
from homewater.families.salmon.model.sea_fisheries import (
    SeaFisheries,
)


@dataclass(frozen=True)
class States:
    """Numbers of fish by year first and unit last."""

    returns: Tensor  # (year, sea age, unit)
    spawners: Tensor
    delayed: Tensor  # waiting to spawn in the next year
    eggs: Tensor
    smolts_by_age: Tensor  # (cohort, smolt age, unit), from the early cohorts on
    smolts: Tensor  # from the year before the first
    maturing: Tensor
    non_maturing: Tensor
    still_at_sea: Tensor  # (unit,): next year's 2SW returns, if no more were caught
    sea_escapement: Tensor  # (PFA year, harvest)
    catch: dict[str, Tensor]  # by block; the sea catch is by (PFA year, harvest)
    odds: dict[str, Tensor]  # catch over escapement
    driven: Driven
    log_density: Tensor  # of the rivers' and drivers' priors, with the Jacobian of the escapement

    @property
    def post_smolt_survival(self) -> Tensor:
        return (self.maturing + self.non_maturing) / self.smolts[:-1]


class BackwardModel:
    def __init__(self, stock: Stock) -> None:
        self.stock, self.data = stock, stock.data
        self.years, self.units = len(self.data.years), len(self.data.units)
        self.home, self.rivers, self.sea = Homewaters(stock), Rivers(stock), SeaFisheries(stock)
        self.harvests, self.drivers = self.sea.harvests, Drivers(stock)
        parts = self.home, self.rivers, self.sea, self.drivers
        self.all_blocks = {name: block for part in parts for name, block in part.blocks.items()}
        self.blocks = {name: block for name, block in self.all_blocks.items() if block.size}
        self.unknown = {
            name: np.isnan(getattr(self.data, name).value) for name in HOMEWATER_FISHERIES
        }
        self.unknown["sea_catch"] = self.harvests.spread(np.isnan(self.harvests.total.value))
        if (self.data.smolt_counts.value > 0).any():
            centre = self.centre()
            self.rivers.centre_on_counts(self._at_centre(), centre.eggs, centre.smolts)
        self.guessed_rate: dict[str, Array] = {}
        if stock.config.harvest_prior == "removals":
            for name in filter(self.blocks.__contains__, ["sea_catch", *HOMEWATER_FISHERIES]):
                self.guessed_rate[name] = self._guessed_rate(name)

    def centre(self) -> States:
        """Where the data alone put the stock."""
        return self.states(np, self._at_centre())

    def _at_centre(self) -> Coordinates:
        return {name: block.centre for name, block in self.blocks.items()}

    def unscaled(self, point: Mapping[str, Tensor]) -> dict[str, Tensor]:
        point = {**point, "still_at_sea": point["still_at_sea"] @ self.sea.at_sea_stretch}
        return {name: b.centre + b.scale * point[name] for name, b in self.blocks.items()}

    def states(self, xp: Any, coordinates: Coordinates) -> States:
        home = self.home.fish(xp, coordinates)
        sea = self.sea.fish(xp, coordinates, home.returns)
        eggs = eggs_laid(home.spawners, self.data.biology.eggs_per_spawner)
        by_age, rivers_prior = self.rivers.smolts_by_age(xp, coordinates, eggs)
        driven = self.drivers.at(xp, coordinates)
        return States(
            returns=home.returns,
            spawners=home.spawners,
            delayed=home.delayed,
            eggs=eggs,
            smolts_by_age=by_age,
            smolts=smolt_run(by_age, self.years + SMOLT_AGES),
            maturing=sea.pfa[:, : self.units],
            non_maturing=sea.pfa[:, self.units :],
            still_at_sea=sea.still_at_sea,
            sea_escapement=sea.escapement,
            catch=home.caught.fish | sea.caught.fish,
            odds=home.caught.odds | sea.caught.odds,
            driven=driven,
            log_density=rivers_prior + driven.log_density + home.log_jacobian,
        )

    def _guessed_rate(self, name: str) -> Array:
        """What the data imply. An unknown catch is centred on the rate of the nearest years."""
        odds, unknown, block = self.centre().odds[name], self.unknown[name], self.blocks[name]
        if not unknown.any():
            return np.asarray(odds / (1 + odds))
        known = ~unknown
        if name == "sea_catch":  # the last cohort has yet to meet the 2SW fisheries
            known[-1] &= self.harvests.fishery @ [f.lag for f in self.data.fisheries] == 0
        nearest = nearest_rates(odds / (1 + odds), known)
        shift = logit(nearest[block.open]) - np.log(odds[block.open])
        block.centre = block.centre + shift * unknown[block.open]
        odds = self.centre().odds[name]
        return np.where(unknown, nearest, odds / (1 + odds))
