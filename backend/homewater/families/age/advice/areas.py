"""Status and catch options by area."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from homewater.arrays import Array
from homewater.families.age.advice import answers
from homewater.families.age.advice.advisor import Advisor
from homewater.families.age.advice.forecast import Forecast
from homewater.families.age.advice.options import ROUNDING, WORTH_A_NOTE, percent_change
from homewater.families.age.advice.requests import MOST_F, AreaRequest
from homewater.families.age.results.f_msy_by_area import F_RANGE
from homewater.families.age.results.long_run import NEARLY_MSY
from homewater.families.age.results.posterior_state import by_area, by_place
from homewater.families.movement import position_of
from homewater.formats.problems import Findings, Place, refusal
from homewater.formats.rounding import grouped, whole
from homewater.formats.writer import Numeral, csv_text
from homewater.inference.summaries.summary import quantiles_of

OFTEN = 0.1
COLUMNS = ["catch", "fbar", "ssb_next", "ssb_change", "ssb_end"]
COLUMNS += ["p_f_above_fmsy", "p_ssb_below_ssbmsy", "p_catch_short"]
AREA_ROUNDING = ROUNDING | {"ssb_end": whole, "p_ssb_below_ssbmsy": ROUNDING["p_below_blim"]}


class Plan(NamedTuple):
    """By area: a catch, or an F where the catch is NaN."""

    scenario: str
    fbar: Array
    tonnes: Array


def method(advisor: Advisor) -> str:
    found = "Each area's F_MSY gives its own largest yield, with the others at their recent F."
    if advisor.stock.areas.moving:
        found = "The areas' F_MSY are those that together give the largest total yield."
    return f"{found} They are as the fit found them, with no advice error and no cap by F_pa."


def area_options(advisor: Advisor, request: AreaRequest) -> answers.AreaOptions:
    if len(advisor.stock.areas) == 1:
        raise refusal("This fit has one population, and no areas.")
    forecast, references = advisor.basis(request)
    options = [
        _option(advisor, forecast, references["b_lim"], plan)
        for plan in _plans(advisor, forecast, request)
    ]
    marks = advisor.fitted.marks
    return answers.AreaOptions(
        **advisor.ahead(forecast),
        year=advisor.stock.catch_years[-1],
        method=method(advisor),
        status=list(_status(advisor)),
        options=options,
        cautions=[*cautions(advisor), *_short(options[-1])],
        csv=_csv(options, marks.caveat()),
        csv_name=marks.file_name("catch-by-area.csv"),
    )


def cautions(advisor: Advisor) -> Iterator[str]:
    optima, curves = by_place(advisor.state, "area_f_msy"), advisor.state["area_yield_curves"]
    for area, f_msy, yields in zip(advisor.stock.areas.names, optima, curves[..., 2], strict=True):
        if (closed := np.mean(f_msy < 1.01 * F_RANGE[0])) > OFTEN:
            yield (
                f"In {closed:.0%} of the draws the largest yield comes with {area} closed, "
                f"shown as F = {F_RANGE[0]:g}. Its F/F_MSY then says little."
            )
        if (flat := np.mean(f_msy > 0.99 * F_RANGE[1])) > OFTEN:
            yield (
                f"In {flat:.0%} of the draws the yield still rises at F = {F_RANGE[1]:g} in "
                f"{area}, so its F_MSY has no clear maximum."
            )
        elif yields[-1] >= NEARLY_MSY * yields.max():
            yield f"Above its F_MSY, the F in {area} hardly changes the yield."


def _short(option: answers.AreaOption) -> Iterator[str]:
    for one in option.areas:
        if one.p_catch_short >= WORTH_A_NOTE:
            yield (
                f"In {one.p_catch_short:.0%} of the draws, even F = {MOST_F:g} cannot take "
                f"{grouped(one.catch)} t in {one.area}."
            )


def _status(advisor: Advisor) -> Iterator[answers.AreaStatus]:
    stock, row = advisor.stock, len(advisor.stock.catch_years) - 1
    draws = {name: by_area(stock, advisor.state, name)[..., row] for name in ("ssb", "fbar")}
    draws |= {name: by_place(advisor.state, f"area_{name}") for name in ("f_msy", "ssb_msy", "msy")}
    draws |= {
        "f_over_fmsy": draws["fbar"] / draws["f_msy"],
        "ssb_over_ssbmsy": draws["ssb"] / draws["ssb_msy"],
    }
    for n, area in enumerate(stock.areas.names):
        yield answers.AreaStatus(
            area=area,
            **{name: quantiles_of(values[n]) for name, values in draws.items()},
            p_f_above_fmsy=np.mean(draws["f_over_fmsy"][n] > 1),
            p_ssb_below_ssbmsy=np.mean(draws["ssb_over_ssbmsy"][n] < 1),
        )


def _plans(advisor: Advisor, forecast: Forecast, request: AreaRequest) -> Iterator[Plan]:
    names, findings = advisor.stock.areas.names, Findings()
    current, none = (
        np.median(forecast.interim.area_f, axis=1),
        np.full(len(names), np.nan),
    )
    yield Plan("F = F_MSY", np.median(by_place(advisor.state, "area_f_msy"), axis=1), none)
    yield Plan("F = current F", current, none)
    yield Plan("F = 0", np.zeros(len(names)), none)
    given = {"fbar": none.copy(), "catch": none.copy()}
    for key, values in given.items():
        for name, value in (getattr(request, key) or {}).items():
            values[position_of(name, names, Place(column=key), findings)] = value
    findings.raise_errors()
    if (both := ~np.isnan(given["fbar"] + given["catch"])).any():
        raise refusal(f"{names[both.argmax()]} has both a catch and an F; give one", column="fbar")
    if request.catch or request.fbar:
        yield Plan(
            "As given", np.where(np.isnan(given["fbar"]), current, given["fbar"]), given["catch"]
        )


def _option(advisor: Advisor, forecast: Forecast, b_lim: float, plan: Plan) -> answers.AreaOption:
    """As for the whole stock, an F becomes the one catch that has it as its median."""
    year, by_f = forecast.advice, np.isnan(plan.tonnes)
    tonnes = np.where(by_f, np.median(year.area_catch(plan.fbar[:, None]), axis=1), plan.tonnes)
    later_f = fbar = year.area_f_for(tonnes)
    later = year.after_areas(fbar)
    ssb_now, ssb_next = year.area_ssb(fbar), later.area_ssb(fbar)
    for _ in range(forecast.assume.years - 1):
        later_f = np.where(
            by_f[:, None], plan.fbar[:, None], later.area_f_for(np.where(by_f, 0, tonnes))
        )
        later = later.after_areas(later_f)
    f_msy, ssb_msy = (by_place(advisor.state, f"area_{name}") for name in ("f_msy", "ssb_msy"))
    columns = {
        "catch": tonnes,
        "fbar": np.median(fbar, axis=1),
        "ssb_next": np.median(ssb_next, axis=1),
        "ssb_end": np.median(later.area_ssb(later_f), axis=1),
        "p_f_above_fmsy": np.mean(fbar > f_msy, axis=1),
        "p_ssb_below_ssbmsy": np.mean(ssb_next < ssb_msy, axis=1),
        "p_catch_short": np.mean(fbar >= MOST_F, axis=1),
    }
    outcomes = []
    for n, area in enumerate(advisor.stock.areas.names):
        numbers: dict[str, Any] = {name: float(values[n]) for name, values in columns.items()}
        numbers["ssb_change"] = percent_change(numbers["ssb_next"], float(np.median(ssb_now[n])))
        printed = {
            name: "" if value is None else AREA_ROUNDING[name](value)
            for name, value in numbers.items()
        }
        outcomes.append(answers.AreaOutcome(area=area, printed=printed, **numbers))
    return answers.AreaOption(
        scenario=plan.scenario,
        areas=outcomes,
        catch=tonnes.sum(),
        ssb_next=np.median(ssb_next.sum(axis=0)),
        p_below_blim=np.mean(ssb_next.sum(axis=0) < b_lim),
    )


def _csv(options: Sequence[answers.AreaOption], caveat: str) -> str:
    rows = [
        [option.scenario, one.area, *(Numeral(one.printed[name]) for name in COLUMNS), caveat]
        for option in options
        for one in option.areas
    ]
    return csv_text(["scenario", "area", *COLUMNS, "note"], rows)
