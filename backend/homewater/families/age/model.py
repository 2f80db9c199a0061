"""The age-structured model as a target for the sampler."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from types import ModuleType

import numpy as np

from homewater.arrays import Tensor
from homewater.families.age.density import AgeModel
from homewater.families.age.numbers import in_a_loop
from homewater.families.age.prepare import Stock
from homewater.families.age.report import report
from homewater.families.tagging.kernel import log_likelihood
from homewater.inference.posterior import Target

LONG_DIRECTIONS = 100  # for each area: about one for each year class and year


def build(stock: Stock) -> Target:
    model = AgeModel(stock)

    def log_density(xp: ModuleType, point: Mapping[str, Tensor]) -> Tensor:
        scan = in_a_loop if xp is np else _scan
        return model.states(xp, point, partial(log_likelihood, xp), scan).log_density

    return Target(
        log_density,
        model.start,
        partial(report, model),
        stretch=LONG_DIRECTIONS * min(len(stock.areas), 4),
    )


def _scan(
    step: Callable[..., Tensor], state: Tensor, series: Sequence[Tensor], fixed: Tensor
) -> Tensor:
    import pytensor  # it is slow to import

    constant = pytensor.tensor.as_tensor(fixed)
    return pytensor.scan(step, list(series), [state], [constant], return_updates=False)
