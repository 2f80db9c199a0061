"""The years ahead for each posterior draw. Every scenario meets the same ones."""

import threading
from collections.abc import Mapping

import numpy as np
from scipy.special import expit

from homewater.arrays import Array
from homewater.families.salmon.advice.outlook import Outlook
from homewater.families.salmon.inputs.stock import Stock, recent_mean
from homewater.families.salmon.model.drivers import WALKS
from homewater.families.salmon.model.forward import Conditions, Population
from homewater.families.salmon.model.freshwater import draw_smolt_ages, egg_to_smolt
from homewater.families.salmon.model.survival_and_maturation import WalkEnd


def _draws_together(values: Array) -> Array:
    """With the draws next to each other in memory, NumPy's inner loops are long and fast."""
    return np.asfortranarray(values, float)


class Future:
    def __init__(
        self, stock: Stock, state: Mapping[str, Array], seed: int, outlook: Outlook
    ) -> None:
        self.stock, self.state, self.seed, self.outlook = stock, state, seed, outlook
        self.population = Population(
            smolts=np.ascontiguousarray(state["smolts"].transpose(1, 2, 0), float).swapaxes(1, 2),
            non_maturing=_draws_together(state["non_maturing"]),
            delayed=_draws_together(state["delayed"]),
        )
        self.draws = len(self.population.non_maturing)
        self._walks = {walk: self._end_of(walk) for walk in WALKS}
        self._freshwater = egg_to_smolt(stock).mapped(recent_mean)
        if (factor := state.get("egg_to_smolt_factor")) is not None:
            self._freshwater = self._freshwater.times(_draws_together(factor))
        self._years: list[Conditions] = []
        self._lock = threading.Lock()

    def conditions(self, years: int) -> list[Conditions]:
        """A longer horizon leaves the earlier years as they were."""
        with self._lock:
            while len(self._years) < years:
                self._years.append(
                    self._next_year(np.random.default_rng([self.seed, 3, len(self._years)]))
                )
            return self._years[:years]

    def _end_of(self, walk: str) -> WalkEnd:
        parts = {part: f"{walk}_{part}" for part in WalkEnd._fields}
        known = {part: self.state[name] for part, name in parts.items() if name in self.state}
        return WalkEnd(len(self.stock.data.years), **known)

    def _next_year(self, rng: np.random.Generator) -> Conditions:
        data, biology = self.stock.data, self.stock.data.biology
        shape = (self.draws, len(data.units))
        self._walks = {name: walk.next(rng) for name, walk in self._walks.items()}
        survival = self.outlook.survival(len(self._years), self._walks["survival"].logit)
        weights = data.smolt_age_sample_size * recent_mean(biology.smolt_ages)
        return Conditions(
            post_smolt_survival=_draws_together(survival),
            proportion_maturing=_draws_together(expit(self._walks["maturation"].logit)),
            freshwater=self._freshwater,
            egg_to_smolt_noise=_draws_together(rng.normal(size=shape)),
            smolt_ages=_draws_together(
                draw_smolt_ages(np.broadcast_to(weights, (self.draws, *weights.shape)), rng)
            ),
            eggs_per_spawner=recent_mean(biology.eggs_per_spawner),
            delayed_proportion=recent_mean(biology.delayed_proportion),
            post_return_survival=recent_mean(biology.post_return_survival),
            stocked=recent_mean(biology.stocked),
        )
