"""The age-structured model as a PyMC model."""

from functools import partial

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from homewater.families.age.density import AgeModel
from homewater.families.age.prepare import Stock
from homewater.families.age.report import report
from homewater.families.tagging.operation import log_likelihood
from homewater.inference.posterior import Target


def build(stock: Stock) -> Target:
    age_model = AgeModel(stock)
    example = age_model.start(np.random.default_rng(0))
    with pm.Model() as model:
        point = {name: pm.Flat(name, shape=values.shape) for name, values in example.items()}
        pm.Potential("posterior", age_model.states(pt, point, log_likelihood).log_density)
    return Target(model, age_model.start, partial(report, age_model), stretch=True)
