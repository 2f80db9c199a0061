"""The parts of the dynamics, from posterior draws or from a stored state."""

from collections.abc import Mapping

import numpy as np

from homewater.arrays import Array
from homewater.families.age.config.fit import ESTIMATED
from homewater.families.age.inputs.biology import Biology
from homewater.families.age.inputs.stock import Stock
from homewater.families.age.model.life_cycle import Population
from homewater.families.age.model.mortality import with_scaled_mortality
from homewater.families.age.model.movement import Movement, movement_by
from homewater.families.age.model.nurseries import Nurseries, nurseries_of
from homewater.families.age.model.recruitment import KINDS, MIXTURE, Curve

KEPT_YEARS = 20  # of selectivity and effort, for the averages that a forecast may ask for

Draws = Mapping[str, Array]  # by draw first, with the chains one after another


def recent(stock: Stock, count: int) -> slice:
    """The last years of the catch, wherever a retrospective has put those."""
    return slice(len(stock.catch_years) - count, len(stock.catch_years))


def some_draws(state: Draws, most: int) -> Draws:
    """Evenly spaced."""
    return chosen_draws(state, np.arange(0, len(state["ssb"]), -(-len(state["ssb"]) // most)))


def chosen_draws(state: Draws, chosen: Array) -> Draws:
    """The curves of a state are summaries, and are left out."""
    return {name: values[chosen] for name, values in state.items() if "curve" not in name}


def by_place(draws: Draws, name: str) -> Array:
    """By (place, draw). A stock with one area is stored with no axis for it."""
    return draws[name].reshape(len(draws[name]), -1).T.astype(float)


def by_area(stock: Stock, draws: Draws, name: str) -> Array:
    """A series, by (area, draw, year)."""
    values = draws[f"area_{name}"].swapaxes(0, 1) if len(stock.areas) > 1 else draws[name][None]
    return values.astype(float)


def biology_of(stock: Stock, draws: Draws, years: slice) -> Biology:
    """The mean of those years, by age; an estimated M is by (draw, age)."""
    biology = stock.biology.map(lambda values: values[years].mean(axis=0))
    if "mortality_scale" not in draws:
        return biology
    return with_scaled_mortality(stock, biology, draws["mortality_scale"][:, None].astype(float))


def movement_of(stock: Stock, draws: Draws) -> Movement | None:
    if stock.areas.structure != "estimated":
        return movement_by(stock, stock.areas.matrix)
    matrix = draws["movement"].astype(float)  # stored rows sum to 1 in single precision only
    return movement_by(stock, matrix / matrix.sum(axis=2, keepdims=True))


def curve_of(stock: Stock, draws: Draws) -> Curve:
    ceiling, knee = (by_place(draws, f"recruitment_{name}") for name in ("ceiling", "knee"))
    if "recruitment_kind" not in draws:
        return Curve(stock.config.recruitment, ceiling, knee)
    which = by_place(draws, "recruitment_kind").astype(int)
    if (which == which.flat[0]).all():
        return Curve(KINDS[which.flat[0]], ceiling, knee)
    return Curve(MIXTURE, ceiling, knee, which)


def survival_sd_of(stock: Stock, draws: Draws) -> Array | float:
    """One that was estimated is by (draw, age)."""
    known = stock.config.survival_sd
    return draws["survival_sd"].astype(float) if known == ESTIMATED else known


def renewal_of(stock: Stock, draws: Draws, years: slice) -> Curve | Nurseries:
    if not stock.grounds:
        return curve_of(stock, draws)
    return nurseries_of(
        stock.grounds, by_place(draws, "max_survival"), by_place(draws, "capacity"), years
    )


def effort_spread(stock: Stock, draws: Draws, count: int) -> Array:
    """Each area's F over the whole stock's, by (area, draw), as a mean of the last years."""
    if len(stock.areas) == 1:
        return np.ones((1, len(draws["ssb"])))
    return np.asarray(draws["effort_spread"][..., -count:].mean(axis=2, dtype=float).T)


def last_population(stock: Stock, draws: Draws) -> Population:
    numbers = draws["numbers"].reshape(len(draws["ssb"]), len(stock.areas), -1).swapaxes(0, 1)
    waiting = np.maximum(np.arange(1 - stock.ages.first, 0) + len(stock.years) - 1, 0)
    ssb = by_area(stock, draws, "ssb")
    return Population(
        np.ascontiguousarray(numbers, float),
        tuple(ssb[..., year] for year in waiting),
        by_place(draws, "age_0") if stock.grounds else None,
    )
