"""The stages put together."""

from typing import Any, NamedTuple

import numpy as np

from homewater.arrays import Array
from homewater.families.salmon.backward import BackwardModel
from homewater.families.salmon.kernel import freshwater, homewaters, sea, walks
from homewater.families.salmon.priors import walk_anchors
from homewater.inference.kernels import allocating, exp
from homewater.inference.native import Kernel


class Coordinates(NamedTuple):
    centre: Array
    scale: Array
    normal: Array  # 1 where the prior is standard normal
    gamma_shape: Array  # 0 where the prior is not a gamma


def fast_density(model: BackwardModel) -> Kernel:
    """Takes the blocks of coordinates end to end, in their order in the model."""
    blocks, config = model.all_blocks, model.prepared.config
    ends = dict(zip(blocks, np.cumsum([block.size for block in blocks.values()]), strict=True))
    spans = {name: slice(end - blocks[name].size, end) for name, end in ends.items()}
    centre = np.concatenate([block.centre for block in blocks.values()])
    scale = np.concatenate([block.scale for block in blocks.values()])
    positions = {
        name: np.where(b.open, b.positions.reshape(b.open.shape) + spans[name].start, len(centre))
        for name, b in blocks.items()
    }
    home, fresh, marine = (stage.pack(model, positions) for stage in (homewaters, freshwater, sea))

    # The kernel takes the noise as the factor that it puts on a cohort's smolts.
    noise, early, weights = (
        spans[name] for name in ("egg_to_smolt_noise", "early_eggs", "smolt_age_weights")
    )
    scale[noise] = model.freshwater.log_sd.ravel()
    centre[noise] = -(scale[noise] ** 2) / 2
    normal, gamma_shape = np.zeros((2, len(centre)))
    normal[noise] = normal[early] = 1
    gamma_shape[weights] = model.smolt_age_weights[blocks["smolt_age_weights"].open]
    coordinates = Coordinates(centre, scale, normal, gamma_shape)
    diagonal = config.covariance == "diagonal"
    prior = walks.WalkPrior(walk_anchors(model), float(config.wishart_scale), diagonal)
    return Kernel(_density, (coordinates, home, fresh, marine, prior))


@allocating
def _density(point: Array, gradient: Array, data: tuple[Any, ...]) -> float:
    (centre, scale, normal, gamma_shape), home, fresh, marine, prior = data
    fish, d_fish = np.zeros(len(point) + 1), np.zeros(len(point) + 1)
    for i in range(len(point)):
        fish[i] = exp(centre[i] + scale[i] * point[i])
    total = _life_cycle(fish, d_fish, home, fresh, marine, prior)
    for i in range(len(point)):
        gamma = fish[i] if gamma_shape[i] > 0 else 0.0
        total += (
            gamma_shape[i] * (centre[i] + scale[i] * point[i])
            - gamma
            - normal[i] * point[i] ** 2 / 2
        )
        gradient[i] = (d_fish[i] * fish[i] + gamma_shape[i] - gamma) * scale[i] - normal[i] * point[
            i
        ]
    return total


@allocating
def _life_cycle(
    fish: Array,
    d_fish: Array,
    home: homewaters.Homewaters,
    fresh: freshwater.Freshwater,
    marine: sea.Sea,
    prior: walks.WalkPrior,
) -> float:
    """All but the priors on the freshwater coordinates. Adds the gradient to `d_fish`."""
    years, _, units = home.escapement.shape
    by_age, by_harvest, by_fishery = (
        home.escapement.shape,
        marine.position.shape,
        marine.centre.shape,
    )
    escapement, returns, d_returns = np.zeros(by_age), np.zeros(by_age), np.zeros(by_age)
    eggs, d_eggs = np.zeros((years, units)), np.zeros((years, units))
    smolts, d_smolts = np.zeros((years + 1, units)), np.zeros((years + 1, units))
    pfa, d_pfa = np.zeros((years, 2 * units)), np.zeros((years, 2 * units))
    catch, d_catch, escaped = np.zeros(by_harvest), np.zeros(by_harvest), np.zeros(by_harvest)
    sums, d_sums, landed = np.zeros(by_fishery), np.zeros(by_fishery), np.zeros(by_fishery)
    walk_room = np.zeros((4, units, years)), np.zeros((units, years - 1)), np.zeros((units, units))

    homewaters.states(fish, home, escapement, returns, eggs)
    freshwater.states(fish, fresh, eggs, smolts)
    sea.catches(fish, marine, sums, landed, catch)
    sea.swim_back(fish, marine, returns, catch, escaped, pfa)
    return (
        walks.marine_prior(pfa, d_pfa, smolts, d_smolts, prior, walk_room)
        + sea.swim_back_gradient(d_fish, marine, d_returns, catch, d_catch, escaped, pfa, d_pfa)
        + sea.origin_shares(marine, catch, d_catch, np.zeros((years, 4, len(marine.level))))
        + sea.catches_gradient(d_fish, marine, sums, d_sums, landed, catch, d_catch)
        + freshwater.states_gradient(fish, d_fish, fresh, eggs, d_eggs, smolts, d_smolts)
        + homewaters.states_gradient(fish, d_fish, home, escapement, d_returns, d_eggs)
    )
