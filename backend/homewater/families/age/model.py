"""The age-structured model as a PyMC model."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt

from homewater.arrays import Tensor
from homewater.families.age.density import AgeModel
from homewater.families.age.prepare import Stock
from homewater.families.age.report import report
from homewater.families.tagging.operation import log_likelihood
from homewater.inference.posterior import Target

LONG_DIRECTIONS = 100  # for each area: about one for each year class and year


def build(stock: Stock) -> Target:
    age_model = AgeModel(stock)
    example = age_model.start(np.random.default_rng(0))
    with pm.Model() as model:
        point = {name: pm.Flat(name, shape=values.shape) for name, values in example.items()}
        pm.Potential("posterior", age_model.states(pt, point, log_likelihood, _scan).log_density)
    return Target(
        model,
        age_model.start,
        partial(report, age_model),
        stretch=LONG_DIRECTIONS * min(len(stock.areas), 4),
    )


def _scan(
    step: Callable[..., Tensor], state: Tensor, series: Sequence[Tensor], fixed: Tensor
) -> Tensor:
    return pytensor.scan(step, list(series), [state], [pt.as_tensor(fixed)], return_updates=False)
