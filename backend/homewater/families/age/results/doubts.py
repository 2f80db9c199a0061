"""Signs that a fit, though it converged, should not be taken at its word."""

import numpy as np

from homewater.families.age.inputs.stock import Stock
from homewater.families.age.model.density import AgeModel
from homewater.families.age.results.posterior_state import Draws

WIDEST_SSB = 6  # the top of the last year's 90% interval over its bottom
MOST_SURVIVAL_SD = 0.5
LEAST_F = 0.01  # as a mean of all the years
CLEAR = 0.9  # a draw reads a value in one way if it gives that way this chance
LEAST_READING = 0.05  # the share of the draws that each way needs, to be mentioned


def doubts(stock: Stock, draws: Draws) -> list[str]:
    found = []
    low, high = np.quantile(draws["ssb"][:, -1], [0.05, 0.95])
    if high > WIDEST_SSB * low:
        found.append(
            f"The data say little of the stock's size: the 90% interval of SSB in "
            f"{stock.years[-1]} spans a factor of {high / low:.0f}. Its median then depends on the "
            "priors, and can be far from a maximum likelihood estimate."
        )
    if (f := float(np.median(draws["fbar"].mean(axis=1)))) < LEAST_F:
        found.append(
            f"Mean F is only {f:.1g} over the whole series, so the catch says almost nothing of "
            "the stock's size. Check M, and the units of any index whose catchability is given."
        )
    if "survival_sd" in draws:
        sds = np.median(draws["survival_sd"], axis=0)[1:]
        if sds.max() > MOST_SURVIVAL_SD:
            found.append(
                f"The SD of survival is {sds.max():.2f} at age {stock.ages.all[1 + sds.argmax()]}: "
                "year classes grow and shrink by far more than fishing and M explain. Look for "
                "migration, errors of ageing or a change in a survey."
            )
    return found


def read_in_two_ways(model: AgeModel, draws: Draws) -> list[str]:
    if (chances := draws.get("outlying")) is None:
        return []
    rarer = np.minimum((chances > CLEAR).mean(axis=0), (chances < 1 - CLEAR).mean(axis=0))
    if not len(places := np.flatnonzero(rarer >= LEAST_READING)):
        return []
    values = [
        f"{one.source}, {one.label}, {model.stock.years[row]} ({chances[:, place].mean():.0%})"
        for place in places
        for one, row in [model.observations.cells[place]]
    ]
    return [
        f"Some values may or may not be outliers, with these chances: {'; '.join(values)}. The "
        "results near them have more than one reading, between which the chains move slowly. If "
        "the fit has not converged, correct these values, leave their years out with "
        "leave_out_years, or raise sampler.max_doublings."
    ]
