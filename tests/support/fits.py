"""A quick fit of each family. Those of the age family have start points for draws."""

from functools import cache

import numpy as np

import homewater
from homewater.families.age.inputs.stock import stock_of
from homewater.families.age.model.density import AgeModel
from homewater.families.age.results.report import report
from homewater.inference.estimated import Estimated
from homewater.inference.summaries.convergence import judge
from homewater.library.fitting import finished
from tests.support import age_stock, cuttlefish, small_stock, spatial_stock, tags


def unsampled_age(dataset, settings, only=None):
    config, warnings = dataset.configured(settings)
    model, rng = AgeModel(stock_of(dataset.data, config)), np.random.default_rng(1)
    points = [model.start(rng) for _ in range(40)]
    draws = {
        name: np.reshape([p[name] for p in points], (2, 20, *points[0][name].shape))
        for name in points[0]
    }
    reported = report(model, draws, rng).completed()
    estimated = Estimated(
        reported, judge(reported.quantities, 0, 40), 1, 0.8, np.zeros((2, 20), bool), 0, 0
    )
    return finished(dataset, config, warnings, estimated, 1, 0, 0, only)


@cache
def of_family(name):
    if name == "age":
        return unsampled_age(age_stock.dataset(), age_stock.CONFIG)
    if name == "areas":
        return unsampled_age(spatial_stock.dataset(), spatial_stock.CONFIG)
    if name == "tagging":
        return homewater.fit(tags.dataset(), tags.CONFIG | {"method": "ml"}, seed=1)
    module = {"salmon": small_stock, "cuttlefish": cuttlefish}[name]
    return homewater.fit(module.dataset(), module.QUICK, seed=1)


FAMILIES = ["salmon", "age", "areas", "tagging", "cuttlefish"]
