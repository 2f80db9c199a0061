"""The coordinates that the chains move in. A short pilot run helps to choose them."""

from collections.abc import Callable
from functools import partial

import numpy as np

from homewater.arrays import Array
from homewater.inference.gradients.flat import flatten
from homewater.inference.gradients.native import Kernel
from homewater.inference.posterior import Target
from homewater.inference.sampling import laplace
from homewater.inference.sampling.bend import bend_for, bent
from homewater.inference.sampling.chains import Chains
from homewater.inference.sampling.progress import OnProgress, Progress
from homewater.inference.sampling.stretch import stretch_for, stretched
from homewater.inference.sampling.whitening import Errors, whitened
from homewater.inference.settings import SamplerSettings

STRETCH_PILOT, STRETCH_THINNING = SamplerSettings(tune=100, draws=20, max_doublings=0), 5
WHITENING_PILOT, WHITENING_DEPTH = SamplerSettings(tune=40, draws=50, max_doublings=0), 5

Start = Callable[[np.random.Generator], Array]


def in_better_coordinates(
    target: Target, density: Kernel, seed: int, on_progress: OnProgress
) -> tuple[Kernel, Start]:
    def start(rng: np.random.Generator) -> Array:
        return flatten(target.start(rng))

    def pilot(kernel: Kernel, start: Start, settings: SamplerSettings, depth: int) -> Array:
        chains = Chains(kernel, start, settings, [seed, 0], depth)
        try:
            draws, _ = chains.run(0, lambda _: on_progress(Progress(stage="tuning")))
        finally:
            chains.stop()
        return np.concatenate(draws, dtype=float)

    if target.states:
        on_progress(Progress(stage="tuning"))
        errors, rng = Errors(target.states), np.random.default_rng([seed, 0])
        at_mode = whitened(laplace.at_mode(density, errors, start(rng)))
        standard = partial(_standard_normal, len(at_mode.own.centre))
        # Where the data say little of the stock's size, most of the posterior is far from its mode.
        mean = pilot(at_mode, standard, WHITENING_PILOT, WHITENING_DEPTH).mean(axis=0)
        return bent(bend_for(laplace.at(density, errors, mean), rng)), standard
    if target.stretch:
        draws = pilot(density, start, STRETCH_PILOT, target.max_depth)
        points = draws[STRETCH_THINNING - 1 :: STRETCH_THINNING]
        if stretch := stretch_for(density, points, target.stretch):
            return stretched(stretch), lambda rng: stretch.from_model(start(rng))
    return density, start


def _standard_normal(size: int, rng: np.random.Generator) -> Array:
    return rng.normal(size=size)
