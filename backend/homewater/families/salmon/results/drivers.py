"""The estimates of what drives survival: in the river, and at sea."""

from collections.abc import Iterator, Mapping

import numpy as np
from scipy.special import logit

from homewater.arrays import Array
from homewater.families.salmon.model.backward import BackwardModel, States
from homewater.families.salmon.model.drivers import WALKS
from homewater.inference.posterior import TOTAL, Quantity


def explained_shares(model: BackwardModel, states: States) -> Array:
    """By complex with a covariate: their part of the variance of logit survival over the years."""
    fitted, explained = model.data.since_first_returns(), states.driven.explained

    def variance(values: Array) -> Array:
        about_mean = values - np.average(values, axis=0, weights=fitted)
        return np.asarray(list(_complexes(model).values()) @ (about_mean**2 * fitted).sum(axis=0))

    rest = logit(states.post_smolt_survival) - explained
    return np.asarray(variance(explained) / (variance(explained) + variance(rest)))


def driver_quantities(model: BackwardModel, series: Mapping[str, Array]) -> Iterator[Quantity]:
    def estimate(name: str, values: Array, units: list[str]) -> Quantity:
        return Quantity(name, values, units, hyperparameter=True)

    if (counted := model.rivers.counted).any():
        stated = model.data.biology.egg_to_smolt.mean(axis=0)
        survival = (stated * series["state_egg_to_smolt_factor"])[..., counted]
        codes = np.array(model.data.codes)[counted].tolist()
        yield estimate("egg_to_smolt_survival", survival, codes)
    if effects := model.stock.effects:
        names = [one.name for one in effects]
        yield estimate("survival_effect", series["state_survival_effect"], names)
        yield estimate("survival_explained", series["survival_explained"], list(_complexes(model)))
    for walk in WALKS:
        if (both := series.get(f"state_{walk}_reversion")) is not None:
            yield estimate(f"{walk}_reversion", both[..., :1], [TOTAL])
            yield estimate(f"{walk}_memory", both[..., 1:], [TOTAL])


def _complexes(model: BackwardModel) -> dict[str, Array]:
    return {one.complex: one.units for one in model.stock.effects}
