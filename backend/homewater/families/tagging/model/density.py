"""The posterior density: priors on movement, reporting and F, and the recoveries' likelihood."""

from collections.abc import Mapping
from types import ModuleType

import numpy as np

from homewater.arrays import Array, Tensor
from homewater.families.distributions import lognormal_sd
from homewater.families.movement import dirichlet_rows, free_moves
from homewater.families.tagging.inputs.stock import Stock
from homewater.families.tagging.model.comparison import Comparison, search_for
from homewater.families.tagging.model.coordinates import coordinates_of, log_odds_of, scales_at
from homewater.families.tagging.model.fates import fates
from homewater.families.tagging.model.recoveries_on_tape import log_likelihood
from homewater.inference.posterior import Point

NEAREST_START, START_JITTER = 0.005, 0.3


class TagModel:
    def __init__(self, tagged: Stock, compared: Comparison) -> None:
        self.tagged, self.compared = tagged, compared
        self.best = compared.maxima[tagged.chosen]
        allowed = np.broadcast_to(tagged.allowed, self.best.moves.shape)
        self.weights: Array = tagged.config.prior_weight * allowed
        self.scale = scales_at(search_for(tagged, tagged.chosen), self.best)

    def start(self, rng: np.random.Generator) -> Point:
        """Around the maximum of the likelihood, or a point just inside it."""
        inside = self.best.moves + NEAREST_START
        odds = inside / inside.diagonal(axis1=1, axis2=2)[..., None]
        rates = self.best.reporting.clip(NEAREST_START, 1 - NEAREST_START)
        centre = {
            "moves": np.log(odds[free_moves(self.weights)]),
            "reporting": np.log(rates / (1 - rates)),
            "f_errors": np.zeros(len(self.tagged.areas) * bool(self.tagged.config.f_cv)),
        }
        point = {name: rng.normal(one, START_JITTER) for name, one in centre.items() if one.size}
        return point | {"moves": coordinates_of(point["moves"], self.scale)}

    def moves(self, xp: ModuleType, coordinates: Tensor) -> tuple[Tensor, Tensor]:
        """The matrices, and the log density of their coordinates."""
        log_odds, log_jacobian = log_odds_of(xp, coordinates, self.scale)
        matrices, prior = dirichlet_rows(xp, log_odds, self.weights)
        return matrices, prior + log_jacobian

    def f_factors(self, xp: ModuleType, errors: Tensor) -> Tensor:
        return xp.exp(lognormal_sd(self.tagged.config.f_cv) * errors)

    def log_density(self, xp: ModuleType, point: Mapping[str, Tensor]) -> Tensor:
        tagged, config, variant = self.tagged, self.tagged.config, self.tagged.chosen
        moves, prior = self.moves(xp, point["moves"])
        factor, reporting = 1, config.reporting_rate
        if config.f_cv:
            factor = self.f_factors(xp, point["f_errors"])
            prior -= (point["f_errors"] ** 2).sum() / 2
        if reporting is None:  # uniform
            log_lost = -xp.logaddexp(0, point["reporting"])
            log_rates = point["reporting"] + log_lost
            single = variant.reporting == "single"
            reporting = xp.exp(log_rates)[tagged.cohorts.experiment * (not single)]
            prior += (log_rates + log_lost).sum()
        survival, caught = fates(xp if config.f_cv else np, tagged, variant, factor)
        tags = log_likelihood(xp, moves, survival, caught, tagged.visits(variant), reporting)
        return prior + tags / (
            self.compared.goodness.overdispersion if config.overdispersion else 1
        )
