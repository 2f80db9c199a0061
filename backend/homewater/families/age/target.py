"""The age-structured model as a target for the sampler."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from types import ModuleType

import numpy as np

from homewater.arrays import Tensor
from homewater.families.age.config.fit import ESTIMATED
from homewater.families.age.inputs.stock import Stock
from homewater.families.age.model.density import AgeModel, without_tags
from homewater.families.age.model.survival import LEAST_SD, Linear, in_a_loop
from homewater.families.age.results.report import report
from homewater.families.tagging.model.recoveries_on_tape import log_likelihood
from homewater.inference.normals import Normals, with_known_sd
from homewater.inference.posterior import Point, States, Target
from homewater.inference.sampling.laplace import mode_of

LONG_DIRECTIONS_OF_AN_AREA = 100  # about one for each year class and year
SMALL_SURVIVAL_SD = 0.05  # below this, log numbers are poor coordinates
MAX_DEPTH = 7  # whitened states need 15 to 30 steps a draw; a chain that takes more is lost
# With no catch to hold it, log F walks freely until F is large, and then meets a wall. The
# coordinates treat it as this well known, so that steps come up to the wall slowly.
UNSEEN_F_SD = 1.0


def build(stock: Stock) -> Target:
    sd = stock.config.survival_sd
    if len(stock.areas) > 1 or sd == ESTIMATED or sd >= SMALL_SURVIVAL_SD:
        return _target(AgeModel(stock))
    # Survival is made linear where the fit lies, which a fit with more noise shows roughly.
    noisier = stock.config.model_copy(update={"survival_sd": SMALL_SURVIVAL_SD})
    model = AgeModel(replace(stock, config=noisier))
    target = _target(model)
    for _ in range(2):
        centre = mode_of(target)
        found = model.states(np, centre, without_tags)
        log_f = found.fishing.log_f[model.catch_row]
        linear = Linear.at(found.numbers, found.fates.survival, found.f, log_f, stock.ages)
        model = AgeModel(stock, linear)
        centre["log_numbers"] = np.log(found.numbers[..., 1:])
        target = replace(_target(model), start=partial(_near, centre))
    return target


def _near(centre: Point, rng: np.random.Generator) -> Point:
    return {name: rng.normal(values, LEAST_SD) for name, values in centre.items()}


def _target(model: AgeModel) -> Target:
    def log_density(xp: ModuleType, point: Mapping[str, Tensor]) -> Tensor:
        scan = in_a_loop if xp is np else _scan
        return model.states(xp, point, partial(log_likelihood, xp), scan).log_density(xp)

    target, areas = Target(log_density, model.start, partial(report, model)), len(model.stock.areas)
    if areas > 1:  # the fish are projected, which ties each year to all that follow
        return replace(target, stretch=LONG_DIRECTIONS_OF_AN_AREA * min(areas, 4))
    return replace(target, states=_states(model), max_depth=MAX_DEPTH)


def _states(model: AgeModel) -> States:
    """By year, and within a year by age."""

    def normals(point: Mapping[str, Tensor]) -> list[Normals]:
        found = model.states(np, point, without_tags, None)
        sd, unseen = found.noise_sds[:1], found.fishing.log_f[uncaught]
        near = model.recruitment.near_normals(point, found.numbers, found.fates, sd)
        return [*found.normals, *near, with_known_sd(unseen - typical, len(unseen), UNSEEN_F_SD)]

    stock, example = model.stock, model.start(np.random.default_rng(0))
    caught = stock.catch_numbers > 0
    caught = np.pad(caught, ((0, 0), (0, len(stock.ages.all) - caught.shape[1])), "edge")
    uncaught = stock.fished & ~caught
    typical = model.states(np, example, without_tags, None).fishing.log_f[uncaught]
    by_age = np.arange(len(stock.years) * len(stock.ages.all)).reshape(len(stock.years), -1)
    fished = by_age[: len(stock.catch_years)]
    places = {
        "log_numbers": by_age[:, 1:],
        "log_f": fished[:, np.unique(stock.processes.f, return_index=True)[1]] + 0.5,
        "log_effort": fished[:, 0] + 0.5,
        **dict.fromkeys(["log_recruits", "log_age_0", "log_age_1"], by_age[:, 0]),
    }
    order = {
        name: np.broadcast_to(places.get(name, -1), one.shape) for name, one in example.items()
    }
    return States(order, normals)


def _scan(
    step: Callable[..., Tensor], state: Tensor, series: Sequence[Tensor], fixed: Tensor
) -> Tensor:
    import pytensor  # it is slow to import

    constant = pytensor.tensor.as_tensor(fixed)
    return pytensor.scan(step, list(series), [state], [constant], return_updates=False)
