"""What moves survival and maturation besides chance: covariates, and a pull towards a mean."""

from types import ModuleType
from typing import NamedTuple

import numpy as np

from homewater.arrays import Tensor
from homewater.families.distributions import normal
from homewater.families.salmon.inputs.stock import Stock
from homewater.families.salmon.model import reversion
from homewater.families.salmon.model.coordinates import Block, Coordinates

WALKS = ("survival", "maturation")
EFFECT_SD = 0.5  # of the prior, on the logit: one SD of a covariate seldom changes the odds e-fold


class Driven(NamedTuple):
    effects: Tensor  # (effect,)
    explained: Tensor  # (year, unit): the covariates' part of logit survival
    reversions: dict[str, reversion.Reversion]  # by walk; none for a plain one
    log_density: Tensor  # of their priors


class Drivers:
    """Their coordinates are the effects, and those of each walk's reversion."""

    def __init__(self, stock: Stock) -> None:
        self.shape = len(stock.data.years), len(stock.data.units)
        in_sds = [one.in_sds(one.values[: self.shape[0]]) for one in stock.effects]
        self.covariates = np.reshape(in_sds, (len(in_sds), np.prod(self.shape)))
        reverts = stock.config.marine_process == "reverting"
        self.blocks = {
            "survival_effect": Block(np.zeros(len(in_sds)), 0.1),
            **{f"{walk}_reversion": Block(reversion.CENTRE, 0.5, reverts) for walk in WALKS},
        }

    def at(self, xp: ModuleType, at: Coordinates) -> Driven:
        effects, explained, reversions, prior = np.zeros(0), 0.0, {}, 0.0
        if "survival_effect" in at:
            effects = at["survival_effect"]
            explained = (effects @ self.covariates).reshape(self.shape)
            prior = normal(effects, 0, EFFECT_SD)
        for walk in WALKS:
            if (name := f"{walk}_reversion") in at:
                reversions[walk], own = reversion.reversion_at(xp, at[name])
                prior = prior + own
        return Driven(effects, explained, reversions, prior)
