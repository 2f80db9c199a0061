"""The tagging model as a target for the sampler."""

import numpy as np

from homewater.families.tagging.inputs.stock import Stock
from homewater.families.tagging.model.comparison import compare
from homewater.families.tagging.model.density import TagModel
from homewater.families.tagging.results.report import report
from homewater.inference.posterior import Point, Report, Target


def build(tagged: Stock) -> Target:
    model = TagModel(tagged, compare(tagged))

    def reported(points: Point, _: np.random.Generator) -> Report:
        chains = points["moves"].astype(float)
        matrices = np.array([[model.moves(np, one)[0] for one in chain] for chain in chains])
        rates = 1 / (1 + np.exp(-points.get("reporting", np.zeros(0))))
        factors = model.f_factors(np, points["f_errors"]) if tagged.config.f_cv else None
        return report(tagged, model.compared, matrices, rates, factors)

    return Target(model.log_density, model.start, reported)
