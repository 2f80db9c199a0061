"""The posterior density in PyMC: Annex 1 of Rivot et al. (2020), in backward coordinates.

Priors are evaluated on the derived logit rates. Every change of coordinates has a constant
Jacobian, except the one from logit survival to log PFA.
"""

from functools import partial

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from homewater.arrays import Array, Tensor
from homewater.families.salmon.backward import HOMEWATER_FISHERIES, BackwardModel, States
from homewater.families.salmon.config import SalmonConfig
from homewater.families.salmon.dynamics import lognormal_sd
from homewater.families.salmon.kernel.density import fast_density
from homewater.families.salmon.prepare import Prepared
from homewater.families.salmon.priors import rate_power, returns_with_early_prior, walk_anchors
from homewater.families.salmon.report import report
from homewater.families.salmon.start import start_point
from homewater.inference.posterior import Target


def build(prepared: Prepared) -> Target:
    backward = BackwardModel(prepared)
    with pm.Model() as model:
        point = {name: pm.Flat(name, shape=block.size) for name, block in backward.blocks.items()}
        coordinates = backward.unscaled(point)
        states = backward.states(pt, coordinates)
        pm.Potential("freshwater_prior", _freshwater_prior(backward, coordinates))
        pm.Potential("marine_prior", _marine_prior(backward, states))
        if states.odds:
            pm.Potential("harvest_prior", _harvest_prior(backward, states))
        pm.Potential("counts", _counts(backward, states))
        if (shares := _origin_shares(backward, states)) is not None:
            pm.Potential("origin_shares", shares)
    fast = fast_density(backward) if prepared.config.sampler.gradient == "fast" else None
    return Target(model, partial(start_point, backward), partial(report, backward), fast)


def random_walk_density(logits: Tensor, years: int, anchors: Array, config: SalmonConfig) -> Tensor:
    """A walk by (year, unit) that is N(0, 1) in its anchor years; the Wishart is integrated out."""
    steps, units = logits[1:] - logits[:-1], len(anchors)
    if config.covariance == "diagonal":
        freedom, log_det = 1, pt.log(config.wishart_scale + pt.sqr(steps).sum(axis=0)).sum()
    else:
        scatter = config.wishart_scale * np.eye(units) + steps.T @ steps
        freedom, log_det = units, 2 * pt.log(pt.diagonal(pt.linalg.cholesky(scatter))).sum()
    return (
        -pt.sqr(logits[anchors, np.arange(units)]).sum() / 2 - (freedom + years - 1) / 2 * log_det
    )


def _marine_prior(backward: BackwardModel, states: States) -> Tensor:
    years, anchors, config = backward.years, walk_anchors(backward), backward.prepared.config
    survival = (states.maturing + states.non_maturing) / states.smolts[:-1]
    log_dying = pt.log1p(-survival)  # NaN beyond 1, which the sampler rejects
    return (
        random_walk_density(pt.log(survival) - log_dying, years, anchors, config)
        + random_walk_density(pt.log(states.maturing / states.non_maturing), years, anchors, config)
        - log_dying.sum()
    )


def _freshwater_prior(backward: BackwardModel, coordinates: dict[str, Tensor]) -> Tensor:
    early = backward.blocks["early_eggs"].centre
    early_sd = lognormal_sd(backward.data.early_eggs_cv)
    # Independent gammas, once divided by their sum, are the Dirichlet split of smolt ages.
    log_weights = coordinates["smolt_age_weights"]
    shapes = backward.smolt_age_weights[backward.blocks["smolt_age_weights"].open]
    return (
        -pt.sqr(coordinates["egg_to_smolt_noise"]).sum() / 2
        - pt.sqr((coordinates["early_eggs"] - early) / early_sd).sum() / 2
        + (shapes * log_weights - pt.exp(log_weights)).sum()
    )


def _harvest_prior(backward: BackwardModel, states: States) -> Tensor:
    """h^k (1 - h)² on each logit rate. k = 1 is Beta(1, 2); k = 0 is scale-free."""
    cells = {name: backward.blocks[name].open for name in states.odds}
    odds = pt.concatenate([_pick(states.odds[name], open_) for name, open_ in cells.items()])
    power = np.concatenate([rate_power(backward, name)[open_] for name, open_ in cells.items()])
    return (power * pt.log(odds) - (power + 2) * pt.log1p(odds)).sum()


def _counts(backward: BackwardModel, states: States) -> Tensor:
    """The lognormal likelihood of returns, catches and counted smolts."""
    data = backward.data
    pairs = [
        (states.returns, returns_with_early_prior(backward)),
        (states.smolts, data.smolt_counts),
    ]
    for name, catch in states.catch.items():
        if name in HOMEWATER_FISHERIES:
            pairs.append((catch, getattr(data, name)))
        else:
            pairs.append((catch @ backward.harvests.fishery, backward.harvests.total))
    fitted = [
        (fish, series, series.value > 0) for fish, series in pairs if (series.value > 0).any()
    ]
    expected = pt.concatenate([_pick(fish, seen) for fish, _, seen in fitted])
    observed = np.concatenate([series.value[seen] for _, series, seen in fitted])
    log_sd = np.concatenate([series.log_sd[seen] for _, series, seen in fitted])
    return -pt.sqr((pt.log(expected) - np.log(observed)) / log_sd).sum() / 2


def _origin_shares(backward: BackwardModel, states: States) -> Tensor | None:
    shares = backward.harvests.share_likelihood()
    if not (seen := shares.observed > 0).any():
        return None
    part = states.catch["sea_catch"] @ shares.harvests
    whole = part @ (shares.level[:, None] == shares.level).astype(float)
    weight = shares.sample_size[seen] * _pick(part, seen) / _pick(whole, seen)
    return (weight * np.log(shares.observed[seen]) - pt.gammaln(weight)).sum()


def _pick(values: Tensor, cells: Array) -> Tensor:
    return values.ravel() if cells.all() else values.ravel()[np.flatnonzero(cells)]
