"""The reference points in use: official where entered, and otherwise from the fit."""

import numpy as np

from homewater.arrays import Array
from homewater.families.age.advice import reference_in_words
from homewater.families.age.advice.answers import ReferencePoint
from homewater.families.age.results.f_msy_by_area import F_GRID
from homewater.families.age.results.limits import Basis, Found, buffer
from homewater.families.age.results.long_run import HIGHEST_F
from homewater.families.age.results.msy_points import MSY_POINTS, MsyPoints
from homewater.families.age.results.posterior_state import Draws
from homewater.formats.rounding import grouped, ratio

NAMES = {
    "f_msy": "F_MSY",
    "f_msy_lower": "F_MSY lower",
    "f_msy_upper": "F_MSY upper",
    "ssb_msy": "SSB_MSY",
    "msy": "MSY",
    "b_trigger": "B_trigger",
    "b_pa": "B_pa",
    "b_lim": "B_lim",
    "f_p05": "F_p05",
    "f_pa": "F_pa",
    "f_lim": "F_lim",
}
SOME_FLAT, MOSTLY_FLAT = 0.1, 0.5


class References:
    def __init__(self, found: MsyPoints, stored: Draws | None = None) -> None:
        """`stored` is the state of a run of release 0.2.1, which keeps the points that it had."""
        self.found, self.stored, self.official = found, stored, found.official
        self.stock, self.curved = found.stock, found.curved
        self.yield_name = self.stock.config.msy_yield if self.stock.has_discards else "catch"
        self.points: dict[str, ReferencePoint] = {}
        self.flat_share = float((stored["flat_top"] if stored else found.constant.flat_top).mean())
        self._draws = {key: (stored or found.draws)[key].astype(float) for key in MSY_POINTS}
        self.highest_ssb = float(np.median(self.curved["ssb"], axis=0).max())
        self._add("b_lim", found.b_lim)
        self._add("b_pa", found.b_pa)
        self._add("b_trigger", found.b_trigger)
        self._add_fishing_limits()
        self._add_msy()
        self._add_range()
        self.points = {key: self.points[key] for key in NAMES if key in self.points}

    def __getitem__(self, key: str) -> float:
        return self.points[key].value

    def draws(self, key: str) -> Array:
        """F_MSY or SSB_MSY by draw. An official value has no uncertainty."""
        values = self._draws[key]
        return np.full_like(values, self[key]) if getattr(self.official, key) else values

    @property
    def no_f_msy(self) -> str:
        """Why the estimate cannot be used for advice, if it cannot."""
        if self.official.f_msy is not None:
            return ""
        if self.flat_share > MOSTLY_FLAT:
            return "The yield curve has no clear maximum"
        return "No F is precautionary" * (self["f_pa"] == 0 if "f_pa" in self.points else False)

    @property
    def has_f_msy(self) -> bool:
        return not self.no_f_msy

    @property
    def clear_maximum(self) -> bool:
        return self.flat_share <= SOME_FLAT

    def method(self) -> list[str]:
        return reference_in_words.method(self)

    def curve_cautions(self) -> list[str]:
        return list(reference_in_words.curve_cautions(self))

    def cautions(self) -> list[str]:
        return [*self.curve_cautions(), *reference_in_words.limit_cautions(self)]

    def _add(self, key: str, found: Found, interval: list[float] | None = None) -> None:
        def rounded(number: float) -> str:
            return ratio(number) if key.startswith("f_") else grouped(number)

        (value, basis, method), unit = found, "" if key.startswith("f_") else " t"
        printed = (
            rounded(value) + unit + (f" ({'–'.join(map(rounded, interval))})" if interval else "")
        )
        if given := getattr(self.official, key, None):
            method = f"As entered. The estimate is {printed}" if interval else "As entered"
            if key in ("f_msy", "f_msy_lower", "f_msy_upper") and given > (
                self.official.f_pa or given
            ):
                given, method = (
                    self["f_pa"],
                    f"F_pa, which caps the {ratio(given)} that was entered",
                )
            value, basis, interval, printed = given, "official", None, rounded(given) + unit
        self.points[key] = ReferencePoint(
            key=key,
            name=NAMES[key],
            value=value,
            interval=interval,
            basis=basis,
            method=method,
            printed=printed,
        )

    def _add_fishing_limits(self) -> None:
        found, official, b_lim = self.found, self.official, self["b_lim"]
        factor = buffer(self.curved["fbar"][:, -1])
        basis: Basis = "estimated" if found.b_lim.basis == "official" else "provisional"
        method = (
            "The highest target F at which the long-run risk to B_lim is 5%, under the MSY rule"
        )
        if found.f_p05 == 0:
            method = "None: the long-run risk to B_lim is above 5% even with no fishing"
        elif found.f_p05 == HIGHEST_F:
            method = "At least this: no higher F was tried, and the risk to B_lim is below 5%"
        self._add("f_p05", Found(found.f_p05, basis, method))

        f_lim = found.constant.scan.f_leaving(b_lim, 50)
        if self.stored:
            f_lim = float(np.interp(-b_lim, -self.stored["ssb_curve"][:, 2], F_GRID))
        if official.f_lim or official.f_pa:
            value = (official.f_pa or 0) * factor
            self._add("f_lim", Found(value, "provisional", f"F_pa × {factor:.2f}"))
        elif 0 < f_lim < HIGHEST_F:
            method = "The F whose long-run median SSB is B_lim, with no rule to lower it"
            self._add("f_lim", Found(f_lim, "provisional", method))

        if self.stored:
            if "f_lim" in self.points:
                value = self["f_lim"] / factor
                self._add("f_pa", Found(value, "provisional", f"F_lim / {factor:.2f}"))
        elif found.f_p05 > (official.f_lim or np.inf):
            self._add("f_pa", Found(self["f_lim"], basis, "F_lim, which is below F_p05"))
        else:
            self._add("f_pa", Found(found.f_p05, self.points["f_p05"].basis, "F_p05"))

    def _add_msy(self) -> None:
        on, best = self.yield_name, self.found.constant.scan.best_f
        methods = {
            "f_msy": f"The constant F with the largest median long-run {on}",
            "ssb_msy": "The median long-run SSB at the estimated F_MSY",
            "msy": f"The median long-run {on} at the estimated F_MSY",
        }
        if self.stored:
            best = float(np.median(self._draws["f_msy"]))
            methods = dict.fromkeys(methods, f"As stored: where each draw's mean {on} is largest")
            self._draws["f_msy"] = np.minimum(self._draws["f_msy"], self.official.f_pa or np.inf)
        if (f_msy := float(np.median(self._draws["f_msy"]))) < 0.9999 * best:
            cap = "F_pa" if self["f_pa"] < 1.0001 * f_msy else "F_p05"
            methods["f_msy"] = f"Capped by {cap}. F = {ratio(best)} gives the largest long-run {on}"
        if self.found.f_p05 == 0 and not self.stored:
            methods["f_msy"] += ". It is not precautionary, and no F is"
        for key, method in methods.items():
            low, median, high = np.quantile(self._draws[key], [0.05, 0.5, 0.95]).tolist()
            self._add(key, Found(median, "estimated", method), [low, high])

    def _add_range(self) -> None:
        f_msy, cap = self["f_msy"], self.found.cap
        lower, upper = self.found.constant.scan.f_range(up_to=f_msy)
        nearly = f"F that keeps 95% of the median long-run {self.yield_name}"
        method = f"The highest {nearly}"
        if upper > cap:
            upper, method = cap, f"The cap on F_MSY. {method} is {ratio(upper)}"
        elif upper == HIGHEST_F:
            method = "At least this: no higher F was tried"
        if upper < f_msy:
            upper, method = f_msy, "F_MSY, since the estimated range or its cap is below it"
        self._add("f_msy_lower", Found(lower, "estimated", f"The lowest {nearly}"))
        self._add("f_msy_upper", Found(upper, "estimated", method))
