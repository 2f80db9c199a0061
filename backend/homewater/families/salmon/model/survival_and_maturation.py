"""Post-smolt survival and maturation are each a correlated random walk, on the logit scale.

A walk may revert to a mean, and covariates may add to that of survival. The covariance of a step
has an inverse Wishart prior. It is integrated out for the sampler, and drawn afterwards from its
exact conditional.
"""

from types import ModuleType
from typing import NamedTuple

import numpy as np

from homewater.arrays import Array, Tensor
from homewater.families.distributions import normal
from homewater.families.salmon.config.fit import SalmonConfig
from homewater.families.salmon.model.backward import BackwardModel, States
from homewater.families.salmon.model.reversion import Reversion


class Walk(NamedTuple):
    logits: Tensor  # (year, unit), less what the covariates explain
    years: int
    reversion: Reversion | None = None

    def steps(self, xp: ModuleType) -> Tensor:
        """The random part of each year's change."""
        changes = self.logits[1:] - self.logits[:-1]
        if self.reversion is None:
            return changes
        means = self.reversion.means(xp, self.logits, self.years)
        return changes - self.reversion.drift(self.logits, means)[:-1]

    def log_density(self, xp: ModuleType, units: int, config: SalmonConfig) -> Tensor:
        """Of the steps. Adding a constant to a unit's logits does not change it."""
        steps, count, scale = self.steps(xp), self.years - 1, config.wishart_scale
        if config.covariance == "diagonal":
            return -(1 + count) / 2 * xp.log(scale + xp.square(steps).sum(axis=0)).sum()
        # DᵀD and DDᵀ differ only in eigenvalues of 0, so the smaller serves.
        size = min(units, count)
        scatter = scale * np.eye(size) + (steps.T @ steps if size == units else steps @ steps.T)
        log_det = xp.linalg.slogdet(scatter)[1] + (units - size) * np.log(scale)
        return -(units + count) / 2 * log_det

    def draw_covariance(self, config: SalmonConfig, rng: np.random.Generator) -> Array:
        """Of a step."""
        steps = self.steps(np)
        count, units = steps.shape
        scatter = config.wishart_scale * np.eye(units) + steps.T @ steps
        if config.covariance == "diagonal":
            return np.diag(np.diag(scatter) / rng.chisquare(1 + count, units))
        normals = rng.standard_normal((units + count, units))
        root = np.linalg.cholesky(scatter)
        return np.asarray(root @ np.linalg.solve(normals.T @ normals, root.T))

    def end(self, covariance: Array) -> dict[str, Array]:
        """What `WalkEnd` goes on from, for one draw."""
        end = {"logit": self.logits[-1], "cholesky": np.linalg.cholesky(covariance)}
        if self.reversion is None:
            return end
        means = self.reversion.means(np, self.logits, self.years)
        return end | {"mean": means[-1], "reversion": np.array(self.reversion)}


class WalkEnd(NamedTuple):
    """A walk in one year, by draw first."""

    years: int  # so far
    logit: Array
    cholesky: Array  # the root of the covariance of a step
    mean: Array | None = None
    reversion: Array | None = None

    def next(self, rng: np.random.Generator) -> "WalkEnd":
        step = np.einsum("dij,dj->di", self.cholesky, rng.normal(size=self.cholesky.shape[:2]))
        later = self._replace(years=self.years + 1, logit=self.logit + step)
        if self.reversion is None or self.mean is None:
            return later
        reversion = Reversion(*self.reversion.T[..., None])
        logit = later.logit + reversion.drift(self.logit, self.mean)
        return later._replace(logit=logit, mean=reversion.next_mean(self.mean, logit, later.years))


def logits_of(xp: ModuleType, states: States) -> tuple[dict[str, Tensor], Tensor]:
    """By walk, with the log Jacobian from logit survival to log PFA."""
    log_dying = xp.log1p(-(survival := states.post_smolt_survival))  # NaN beyond 1: rejected
    maturation = xp.log(states.maturing / states.non_maturing)
    return {"survival": xp.log(survival) - log_dying, "maturation": maturation}, -log_dying.sum()


def walk_of(name: str, logits: Tensor, model: BackwardModel, states: States) -> Walk:
    own = logits - states.driven.explained if name == "survival" else logits
    return Walk(own, model.years, states.driven.reversions.get(name))


def walks_density(xp: ModuleType, model: BackwardModel, states: States) -> Tensor:
    """Each rate is N(0, 1) in its unit's first year with returns.

    In a year before any data, that prior alone would set survival near 0.5.
    """
    anchors = model.data.since_first_returns().argmax(axis=0), np.arange(model.units)
    by_walk, total = logits_of(xp, states)
    for name, logits in by_walk.items():
        walk = walk_of(name, logits, model, states)
        steps = walk.log_density(xp, model.units, model.stock.config)
        total = total + (normal(logits[anchors], 0, 1) + steps)
    return total
