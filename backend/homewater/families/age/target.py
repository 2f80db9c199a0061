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
from homewater.inference.normals import Normals
from homewater.inference.posterior import States, Target
from homewater.inference.sampling.laplace import mode_of

LONG_DIRECTIONS_OF_AN_AREA = 100  # about one for each year class and year
SMALL_SURVIVAL_SD = 0.05  # below this, log numbers are poor coordinates


def build(stock: Stock) -> Target:
    if len(stock.areas) > 1:  # the fish are projected, which ties each year to all that follow
        directions = LONG_DIRECTIONS_OF_AN_AREA * min(len(stock.areas), 4)
        return replace(_target(AgeModel(stock)), stretch=directions)
    model, sd = AgeModel(stock), stock.config.survival_sd
    target = replace(_target(model), states=_states(model))
    if sd == ESTIMATED or sd >= SMALL_SURVIVAL_SD:
        return target
    noisier = stock.config.model_copy(update={"survival_sd": SMALL_SURVIVAL_SD})
    centre = mode_of(build(replace(stock, config=noisier)))
    found = model.states(np, centre, without_tags)
    log_f = found.fishing.log_f[model.catch_row]
    linear = Linear.at(found.numbers, found.fates.survival, found.f, log_f, stock.ages)
    return replace(
        _target(AgeModel(stock, linear)),
        start=lambda rng: {name: rng.normal(one, LEAST_SD) for name, one in centre.items()},
        states=target.states,
    )


def _target(model: AgeModel) -> Target:
    def log_density(xp: ModuleType, point: Mapping[str, Tensor]) -> Tensor:
        scan = in_a_loop if xp is np else _scan
        return model.states(xp, point, partial(log_likelihood, xp), scan).log_density(xp)

    return Target(log_density, model.start, partial(report, model))


def _states(model: AgeModel) -> States:
    """By year, and within a year by age."""

    def normals(point: Mapping[str, Tensor]) -> list[Normals]:
        found = model.states(np, point, without_tags)
        sd = found.noise_sds[:1]
        return found.normals + model.recruitment.near_normals(point, found.numbers, found.fates, sd)

    stock, example = model.stock, model.start(np.random.default_rng(0))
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
