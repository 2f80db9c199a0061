"""The quantities and the state that only a stock with areas, nurseries or tags has."""

from collections.abc import Iterator

import numpy as np

from homewater.arrays import Array
from homewater.families.age.inputs.nurseries import Grounds
from homewater.families.age.inputs.stock import Stock
from homewater.families.age.model.density import AgeModel
from homewater.families.age.model.observations import nursery_group
from homewater.families.age.results.posterior_state import KEPT_YEARS, Draws
from homewater.families.movement import move_names
from homewater.inference.posterior import Quantity

STAGES = ["egg to larva", "larva to age 0", "age 0 to age 1", "age 1 to age 2"]


def spatial_quantities(model: AgeModel, draws: Draws) -> Iterator[Quantity]:
    stock, moves = model.stock, move_names(model.stock.areas.names)
    if len(stock.areas) > 1:
        yield Quantity("movement", draws["movement"], moves)
        tonnes = draws["area_catch"].mT
        shares = tonnes / np.maximum(tonnes.sum(axis=2, keepdims=True), 1e-300)
        yield Quantity(
            "catch_share", shares, stock.areas.names, stock.catch_years, keep_draws=False
        )
    if stock.tags:
        yield Quantity("reporting_rate", draws["reporting_rate"], stock.tags.units)
        years = stock.catch_years[stock.tags.visits.step[0] : len(stock.tags.visits.matrix)]
        yield Quantity("tag_recoveries", draws["tag_recoveries"], moves, years, keep_draws=False)
    if stock.grounds:
        yield from _nurseries(stock, stock.grounds, draws)
        yield from _nursery_fits(model, stock.grounds, draws)


def _nurseries(stock: Stock, grounds: Grounds, draws: Draws) -> Iterator[Quantity]:
    names, years = grounds.names, list(stock.years)
    age_0, age_1 = draws["juveniles"][:, 0], draws["juveniles"][:, 1]
    yield Quantity("eggs", draws["eggs"].mT, stock.areas.names, years)
    yield Quantity("larvae", draws["larvae"].mT, names, years)
    yield Quantity("age_0", age_0.mT, names, years)
    yield Quantity("age_1", age_1.mT, names, years)
    shares = age_0 / age_0.sum(axis=1, keepdims=True)
    yield Quantity("contribution", shares.mT, names, years, keep_draws=False)
    yield Quantity("mean_contribution", shares.mean(axis=2), names)
    yield Quantity("capacity", draws["capacity"], names, hyperparameter=True)
    yield Quantity("max_survival", draws["max_survival"], names, hyperparameter=True)
    yield Quantity("nursery_survival", (age_0 / draws["larvae"]).mT, names, years, keep_draws=False)

    larvae = draws["larvae"].sum(axis=1)
    stages = [
        (larvae - grounds.outside_larvae.sum()) / draws["eggs"].sum(axis=1),
        age_0.sum(axis=1) / larvae,
        age_1.sum(axis=1)[:, 1:] / age_0.sum(axis=1)[:, :-1],
        draws["age_2"][:, 2:] / age_1.sum(axis=1)[:, 1:-1],
    ]
    for stage, survival in zip(STAGES, stages, strict=True):  # each by year class
        # Where drift is data, draws would otherwise differ by rounding alone.
        values = survival.astype(np.float32)
        yield Quantity("survival", values, [stage], years[: values.shape[1]], keep_draws=False)


def _nursery_fits(model: AgeModel, grounds: Grounds, draws: Draws) -> Iterator[Quantity]:
    groups = model.observations.q_groups.names
    for age in (age for age in (0, 1) if nursery_group(age) in groups):
        catchability = draws["catchability"][:, groups.index(nursery_group(age)), None, None]
        units = [f"{name}@{age}-group" for name in grounds.names]
        values = catchability * draws["surveyed"][:, age].mT
        yield Quantity("fitted", values, units, model.stock.years, keep_draws=False)


def spatial_state(stock: Stock, draws: Draws) -> dict[str, Array]:
    names = ["age_0", "max_survival", "capacity", "autumn_sd"] * bool(stock.grounds)
    names += ["movement"] * (stock.areas.structure == "estimated")
    if len(stock.areas) == 1:
        return {name: draws[name] for name in names}
    names += [f"area_{name}" for name in ("ssb", "fbar", "recruits")]
    return {name: draws[name] for name in names} | {
        "effort_spread": draws["effort_spread"][..., -KEPT_YEARS:]
    }
