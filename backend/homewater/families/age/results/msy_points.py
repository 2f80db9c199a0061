"""F_MSY and its range, F_p05, F_pa and B_trigger, from the long run."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from homewater.arrays import Array
from homewater.families.age.inputs.stock import Stock
from homewater.families.age.results.curve_after import with_curves
from homewater.families.age.results.limits import Found, b_lim_of, b_pa_of, entered
from homewater.families.age.results.long_run import (
    HIGHEST_F,
    KEPT_YEARS,
    NEARLY_MSY,
    LongRun,
    Scan,
    peak,
    scanned,
)
from homewater.families.age.results.posterior_state import Draws

MSY_POINTS = ("f_msy", "ssb_msy", "msy")
NEAR_F_MSY, NEAR_YEARS = 1.1, 5
LEAST_SHARE = 1e-6  # of the median: keeps ratios finite for a draw that cannot replace itself
SEED = 8  # a fit and its advice meet the same luck


class AtConstantF(NamedTuple):
    """What no entered point changes, unless a breakpoint is tied to B_lim."""

    scan: Scan
    optima: Array  # by (draw, point in MSY_POINTS): each draw's own
    flat_top: Array  # by draw
    low_ssb: float  # the 5th percentile at the best F, with no advice error

    def as_state(self) -> dict[str, Array]:
        return {
            "constant_f_curve": self.scan.as_array(),
            "own_optima": self.optima,
            "flat_top": self.flat_top,
            "low_ssb_on_curve": np.array([self.low_ssb]),
        }

    @classmethod
    def from_state(cls, state: Draws) -> "AtConstantF":
        scan, optima = Scan.from_array(state["constant_f_curve"]), state["own_optima"].astype(float)
        return cls(scan, optima, state["flat_top"], float(state["low_ssb_on_curve"][0]))


class MsyPoints:
    """Under the stock's configuration. A simulation runs when first needed, unless it is set."""

    def __init__(self, stock: Stock, state: Draws) -> None:
        self.stock, self.official = stock, stock.config.reference_points
        self.b_lim, self.b_pa = b_lim_of(stock, state), b_pa_of(stock, state)
        self.curved = with_curves(stock, state)

    def keep_trigger_at_b_pa(self) -> None:
        """As release 0.2.1 did."""
        usual = Found(self.b_pa.value, "provisional", "B_pa")
        self.b_trigger = entered(self.official.b_trigger) or usual

    def long_run(self) -> LongRun:
        """Not kept, since its luck is large."""
        return LongRun.of(self.stock, self.curved, np.random.default_rng(SEED))

    @cached_property
    def constant(self) -> AtConstantF:
        return _at_constant_f(self.long_run(), self.b_lim.value)

    @cached_property
    def ruled(self) -> Scan:
        """Under the advice rule."""
        limits = self.b_lim.value, self.b_trigger.value
        return _as_stored(scanned(self.long_run(), *limits, of_yield=False)[0])

    @cached_property
    def b_trigger(self) -> Found:
        if given := entered(self.official.b_trigger):
            return given
        best, b_pa = self.constant.scan.best_f, self.b_pa.value
        recent = np.median(self.curved["fbar"][:, -NEAR_YEARS:], axis=0)
        if recent.max() > NEAR_F_MSY * best:
            why = f"F has been above F_MSY in the last {NEAR_YEARS} years"
        elif self.constant.low_ssb <= b_pa:
            why = "that is above the 5th percentile of SSB at F_MSY"
        else:
            method = "The 5th percentile of long-run SSB at F_MSY, with no advice error"
            return Found(self.constant.low_ssb, "estimated", method)
        return Found(b_pa, "provisional", f"B_pa, since {why}")

    @cached_property
    def f_p05(self) -> float:
        """0 if even a closure is too risky, and HIGHEST_F if nothing that was tried is."""
        return self.official.f_p05 or self.ruled.f_leaving(self.b_lim.value, 5)

    @property
    def cap(self) -> float:
        """On an estimated F_MSY. With no precautionary F, there is no advice to cap."""
        official = self.official
        return min(self.f_p05 or HIGHEST_F, official.f_pa or official.f_lim or HIGHEST_F)

    @property
    def f_msy(self) -> float:
        return min(self.constant.scan.best_f, self.cap)

    @cached_property
    def draws(self) -> dict[str, Array]:
        """Each draw's own optimum gives the spread, scaled so that the median is the point."""
        scan, optima = self.constant.scan, self.constant.optima
        points = [scan.best_f, scan.ssb_at(self.f_msy), float(scan.median_yield(self.f_msy))]
        shares = optima / np.maximum(np.median(optima, axis=0), 1e-300)
        scaled = np.maximum(np.maximum(shares, LEAST_SHARE) * points, LEAST_SHARE**2)
        scaled[:, 0] = np.minimum(scaled[:, 0], self.cap)
        return dict(zip(MSY_POINTS, scaled.T, strict=True))

    def as_state(self) -> dict[str, Array]:
        return self.constant.as_state() | {"rule_curve": self.ruled.as_array()} | self.draws


def _as_stored(scan: Scan) -> Scan:
    """In single precision, so that a point is the same before and after it is stored."""
    return Scan.from_array(scan.as_array().astype(np.float32))


def _at_constant_f(long_run: LongRun, b_lim: float) -> AtConstantF:
    scan, outcomes = scanned(long_run, b_lim)
    yields, ssb = (np.array([one[n] for one in outcomes]) for n in (2, 3))
    own_f = peak(scan.f, yields)
    above = np.searchsorted(scan.f, own_f).clip(1, len(scan.f) - 1)
    along, each = (own_f - scan.f[above - 1]) / np.diff(scan.f)[above - 1], np.arange(len(own_f))
    own_ssb = ssb[above - 1, each] * (1 - along) + ssb[above, each] * along
    # A future's good or bad luck with recruits is no doubt about its draw.
    luck = np.mean([one.recruitment for one in long_run.luck[-KEPT_YEARS:]], axis=(0, 1))
    optima = np.column_stack([own_f, own_ssb / luck, yields.max(axis=0) / luck])
    low_ssb = np.float32(long_run.without_error().at(scan.best_f).ssb[5])
    flat = yields[-1] >= NEARLY_MSY * yields.max(axis=0)
    return AtConstantF(_as_stored(scan), optima, flat, float(low_ssb))
