"""From a target to a catch.

Managers set a catch, and the F that it brings is uncertain. So every target becomes the one catch
whose median outcome meets it, and the risks are those of taking that catch.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import optimize

from homewater.arrays import Array
from homewater.families.age.advice.forecast import Forecast
from homewater.families.age.advice.harvest_rule import Rule
from homewater.families.age.advice.reference import References
from homewater.families.age.advice.requests import MOST_F
from homewater.families.age.advice.rule_limits import Plan
from homewater.families.age.advice.year import Year
from homewater.formats.rounding import grouped, ratio


class Quota(NamedTuple):
    scenario: str
    tonnes: float
    later_f: Callable[[Year], Array | float]  # how fishing goes on after the advice year
    reached: bool = True
    note: str = ""


def at_catch(scenario: str, year: Year, tonnes: float) -> Quota:
    if tonnes <= (most := _median_catch(year, MOST_F)):
        return Quota(scenario, tonnes, lambda later: later.f_for(tonnes))
    note = f"Cannot be reached: even F = {MOST_F:g} takes only {grouped(most)} t."
    return Quota(scenario, most, lambda later: later.f_for(tonnes), False, note)


def at_f(scenario: str, year: Year, fbar: float) -> Quota:
    if fbar <= MOST_F:
        return Quota(scenario, _median_catch(year, fbar), lambda _: fbar)
    note = f"Cannot be reached: forecasts stop at F = {MOST_F:g}."
    return at_f(scenario, year, MOST_F)._replace(reached=False, note=note)


def at_ssb(scenario: str, year: Year, ssb: float) -> Quota:
    if _ssb_next(year, 0) < ssb:
        return at_f(scenario, year, 0)._replace(
            reached=False, note="Cannot be reached, even with no catch."
        )
    if _ssb_next(year, MOST_F) > ssb:
        note = f"Cannot be reached: SSB stays above it even at F = {MOST_F:g}."
        return at_f(scenario, year, MOST_F)._replace(reached=False, note=note)
    return at_f(scenario, year, _root(lambda fbar: _ssb_next(year, fbar) / ssb - 1, MOST_F))


def by_plan(forecast: Forecast, references: References, plan: Plan) -> Quota:
    """As the first TAC of a simulated rule is set: from the median SSB at the current F."""
    trigger = references["b_trigger"] if plan.b_trigger is None else plan.b_trigger
    rule = Rule(plan.f_target or 0, trigger, references["b_lim"], plan)
    tacs = {forecast.interim.year: forecast.previous_tac}

    def advised_and_tac(year: Year) -> tuple[float, float]:
        ssb = np.median(year.ssb(forecast.interim.fbar), keepdims=True)
        advised = _median_catch(year, rule.f_at(ssb).item())
        tac = rule.limited(np.array([advised]), np.array([tacs[year.year - 1]]), ssb).item()
        tacs[year.year] = tac
        return advised, tac

    advised, tac = advised_and_tac(forecast.advice)
    quota = at_catch("Management plan", forecast.advice, tac)
    limited = f" Without its limits it would give {grouped(advised)} t." * (tac != advised)
    return quota._replace(
        later_f=lambda later: later.f_for(advised_and_tac(later)[1]),
        note=f"{rule.in_words()}.{limited} {quota.note}",
    )


def by_msy_rule(year: Year, references: References, key: str = "f_msy") -> Quota:
    """`key` may name an end of the F_MSY range."""
    fbar, note = _msy_rule(year, references, key)
    return Quota(
        "MSY rule" + key.removeprefix("f_msy").replace("_", ", "),
        _median_catch(year, fbar),
        lambda later: _msy_rule(later, references, key)[0],
        note=note,
    )


def _msy_rule(year: Year, references: References, key: str) -> tuple[float, str]:
    """F_MSY × min(1, SSB / B_trigger), and no more than keeps the next SSB at B_lim."""
    f_msy, b_lim = references[key], references["b_lim"]

    def share(fbar: float) -> float:
        return min(1, float(np.median(year.ssb(fbar))) / references["b_trigger"])

    if _ssb_next(year, 0) <= b_lim:
        return 0.0, "Zero catch, because SSB cannot be brought above B_lim."
    fbar = f_msy if share(f_msy) == 1 else _root(lambda f: share(f) - f / f_msy, f_msy)
    if _ssb_next(year, fbar) < b_lim:
        return _root(
            lambda f: _ssb_next(year, f) / b_lim - 1, fbar
        ), "Reduced, to keep SSB at B_lim."
    if fbar == f_msy:
        return fbar, ""
    name = references.points[key].name
    return fbar, f"{name} × {ratio(fbar / f_msy)}, because SSB is below B_trigger."


def _median_catch(year: Year, fbar: float) -> float:
    return float(np.median(year.catch(fbar)))


def _ssb_next(year: Year, fbar: float) -> float:
    """After the catch that has this F as its median."""
    each = year.f_for(_median_catch(year, fbar))
    return float(np.median(year.after(each).ssb(each)))


def _root(falling: Callable[[float], float], high: float) -> float:
    return float(optimize.brentq(falling, 0, high, xtol=1e-8))
