"""B_lim and B_pa: as entered, or else by rules of thumb."""

from typing import Literal, NamedTuple

import numpy as np

from homewater.arrays import Array
from homewater.families.age.inputs.stock import Stock
from homewater.families.age.results.posterior_state import Draws

Z95, LEAST_LOG_SD = 1.645, 0.2

Basis = Literal["official", "estimated", "provisional"]


class Found(NamedTuple):
    value: float
    basis: Basis
    method: str


def entered(value: float | None) -> Found | None:
    return Found(value, "official", "As entered") if value else None


def buffer(last_year: Array) -> float:
    """The factor that leaves a 5% risk, given how well the last year is known."""
    log_sd = float(np.log(last_year).std()) if last_year.all() else 0
    return float(np.exp(Z95 * max(log_sd, LEAST_LOG_SD)))


def b_lim_of(stock: Stock, draws: Draws) -> Found:
    official = stock.config.reference_points
    if given := entered(official.b_lim):
        return given
    if above := official.b_pa or official.b_trigger:
        above, factor = min(above, official.b_trigger or above), buffer(draws["ssb"][:, -1])
        name = "B_pa" if above == official.b_pa else "B_trigger"
        return Found(above / factor, "provisional", f"{name} / {factor:.2f}")
    value, method = _impaired_below(stock, draws)
    return Found(value, "provisional", method)


def b_pa_of(stock: Stock, draws: Draws) -> Found:
    factor = buffer(draws["ssb"][:, -1])
    return entered(stock.config.reference_points.b_pa) or Found(
        b_lim_of(stock, draws).value * factor, "provisional", f"B_lim × {factor:.2f}"
    )


def _impaired_below(stock: Stock, draws: Draws) -> tuple[float, str]:
    if stock.config.recruitment == "hockey-stick" and "recruitment_knee" in draws:
        knees = draws["recruitment_knee"].reshape(len(draws["ssb"]), -1).sum(axis=1)
        return float(np.median(knees)), "The breakpoint of the hockey stick"
    ssb, recruits = (np.median(draws[name], axis=0).astype(float) for name in ("ssb", "recruits"))
    found = breakpoint_of(ssb[: len(ssb) - stock.ages.first], recruits[stock.ages.first :])
    if found is None:
        return float(ssb.min()), "The lowest SSB, since recruitment shows no fall at low SSB"
    return found, "The breakpoint of a hockey stick through the stock-recruit medians"


def breakpoint_of(ssb: Array, recruits: Array) -> float | None:
    """By least squares on the log scale. None unless it beats a flat line by BIC."""
    if len(ssb) < 3:
        return None
    knees = np.geomspace(ssb.min(), ssb.max(), 400)
    misfit = np.log(recruits / np.minimum(ssb / knees[:, None], 1)).var(axis=1)
    beats_flat = misfit.min() < misfit[0] * len(ssb) ** (-1 / len(ssb))
    return float(knees[misfit.argmin()]) if beats_flat else None
