"""The salmon model as a target for the sampler."""

from functools import partial

from homewater.families.salmon.inputs.stock import Stock
from homewater.families.salmon.model.backward import BackwardModel
from homewater.families.salmon.model.density import log_density
from homewater.families.salmon.results.report import report
from homewater.inference.posterior import Target

# A tuned draw takes up to about 100 steps. Longer paths come only early in tuning, and are wasted.
MAX_DEPTH = 8


def build(stock: Stock) -> Target:
    backward = BackwardModel(stock)
    return Target(
        partial(log_density, backward),
        backward.start,
        partial(report, backward),
        max_depth=MAX_DEPTH,
    )
