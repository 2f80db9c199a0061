"""What follows from a quota, and the catch scenario table."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from homewater.arrays import Array
from homewater.families.age.advice import targets
from homewater.families.age.advice.answers import Option, YearAhead
from homewater.families.age.advice.forecast import Forecast
from homewater.families.age.advice.reference import References
from homewater.families.age.advice.requests import MOST_F, TableRequest
from homewater.families.age.advice.year import Settled, Year
from homewater.formats.rounding import percentage, ratio, whole
from homewater.formats.writer import Numeral, csv_text
from homewater.inference.summaries.summary import quantiles_of

WORTH_A_NOTE = 0.005


def _probability(value: float) -> Numeral:
    return Numeral(f"{value:.3f}")


ROUNDING = {
    "catch": whole,
    "landings": whole,
    "discards": whole,
    "fbar": ratio,
    "ssb_next": whole,
    "ssb_change": percentage,
    "catch_change": percentage,
    "p_below_blim": _probability,
    "p_f_above_fmsy": _probability,
    "p_catch_short": _probability,
    "ssb_advice_year": whole,
}


def table_quotas(
    forecast: Forecast, references: References, request: TableRequest
) -> Iterator[targets.Quota]:
    year, points = forecast.advice, references.points
    if references.has_f_msy:
        yield from _msy_quotas(year, references)
    if request.plan.f_target:
        yield targets.by_plan(forecast, references, request.plan)
    yield targets.at_f("F = 0", year, 0)
    yield targets.at_f("F = current F", year, float(np.median(forecast.interim.fbar)))
    for key in filter(points.__contains__, ("f_pa", "f_lim")):
        yield targets.at_f(f"F = {points[key].name}", year, references[key])
    for key in ("b_lim", "b_pa", "b_trigger"):
        yield targets.at_ssb(f"SSB = {points[key].name}", year, references[key])
    if forecast.previous_tac:
        yield from (given_quota(forecast, tac_change=change) for change in request.tac_change)
    yield from (given_quota(forecast, fbar=fbar) for fbar in request.fbar)
    yield from (given_quota(forecast, catch=tonnes) for tonnes in request.catch)


def _msy_quotas(year: Year, references: References) -> Iterator[targets.Quota]:
    # The table of a run that release 0.2.1 stored keeps the rows that it had.
    ends = [
        key
        for key in ("f_msy_lower", "f_msy_upper")
        if references[key] and (not references.stored or getattr(references.official, key))
    ]
    yield (advised := targets.by_msy_rule(year, references))
    if advised.note:  # the rule lowers F, and so lowers its range
        yield from (targets.by_msy_rule(year, references, key) for key in ends)
    for key in ["f_msy", *ends]:
        yield targets.at_f(f"F = {references.points[key].name}", year, references[key])


def given_quota(
    forecast: Forecast,
    catch: float | None = None,
    fbar: float | None = None,
    tac_change: float | None = None,
) -> targets.Quota:
    if fbar is not None:
        return targets.at_f(f"F = {fbar:g}", forecast.advice, fbar)
    if catch is not None:
        return targets.at_catch(f"Catch = {catch:.10g} t", forecast.advice, catch)
    base = "TAC" if forecast.assume.previous_tac else "Interim catch"
    name = f"{base} {tac_change:+g}%" if tac_change else f"{base} unchanged"
    return targets.at_catch(
        name, forecast.advice, forecast.previous_tac * (1 + (tac_change or 0) / 100)
    )


def option(
    forecast: Forecast, references: References, quota: targets.Quota, years: int | None = None
) -> Option:
    """`years` of fishing, if fewer are needed than were assumed."""
    year, b_lim = forecast.advice, references["b_lim"]
    fbar = year.f_for(quota.tonnes)
    now, ssb_next = Settled.of(year, fbar), year.after(fbar).ssb(fbar)
    short = float(np.mean(fbar >= MOST_F))
    caught, ssb_now = year.catch(fbar), float(np.median(now.ssb))
    landed = quota.tonnes * float(np.median(year.landings(fbar) / np.maximum(caught, 1e-300)))
    numbers: dict[str, Any] = {
        "catch": quota.tonnes,
        "landings": landed if forecast.stock.has_discards else None,
        "discards": max(quota.tonnes - landed, 0) if forecast.stock.has_discards else None,
        "fbar": float(np.median(fbar)),
        "ssb_next": float(np.median(ssb_next)),
        "ssb_change": percent_change(float(np.median(ssb_next)), ssb_now),
        "catch_change": percent_change(quota.tonnes, forecast.previous_tac),
        "p_below_blim": float(np.mean(ssb_next < b_lim)),
        "p_f_above_fmsy": float(np.mean(fbar > references.draws("f_msy"))),
        "p_catch_short": short,
        "ssb_advice_year": ssb_now,
    }
    note = quota.note
    if quota.reached and short >= WORTH_A_NOTE:
        note += f" In {short:.0%} of the draws, even F = {MOST_F:g} cannot take this catch."

    fished = [forecast.interim, now]
    later_f: Array | float = fbar
    for _ in range((years or forecast.assume.years) - 1):
        year = year.after(later_f)
        later_f = quota.later_f(year)
        fished.append(Settled.of(year, later_f))
    end = Settled.of(year.after(later_f), later_f)
    printed = {
        name: "" if value is None else ROUNDING[name](value) for name, value in numbers.items()
    }
    return Option(
        scenario=quota.scenario,
        reached=quota.reached,
        note=note.strip(),
        printed=printed,
        years=[*(_ahead(one, b_lim) for one in fished), _ahead(end, b_lim, fished=False)],
        earlier_years=[_ahead(one, b_lim) for one in forecast.interims[:-1]],
        **numbers,
    )


def table_csv(forecast: Forecast, options: Sequence[Option], caveat: str) -> str:
    first = options[0]
    names = ["catch", "fbar", "ssb_next"]
    left_out = ["landings", "discards"] * (first.landings is None)
    left_out += ["ssb_advice_year"] * (not forecast.spawns_after_fishing)  # it is an assumption
    names += [name for name in ROUNDING if name not in names + left_out]
    later = [f"{name}_{year.year}" for year in first.years[3:] for name in ("ssb", "p_below_blim")]
    rows = [
        [
            one.scenario,
            *(Numeral(one.printed[name]) for name in names),
            *(
                cell
                for year in one.years[3:]
                for cell in (whole(year.ssb[2]), _probability(year.p_below_blim))
            ),
            "yes" if one.reached else "no",
            " ".join(filter(None, [one.note, caveat and f"({caveat})"])),
        ]
        for one in options
    ]
    return csv_text(["scenario", *names, *later, "reached", "note"], rows)


def _ahead(year: Settled, b_lim: float, fished: bool = True) -> YearAhead:
    return YearAhead(
        year=year.year,
        catch=quantiles_of(year.catch) if fished and year.catch is not None else None,
        fbar=quantiles_of(year.fbar) if fished else None,
        ssb=quantiles_of(year.ssb),
        recruitment=quantiles_of(year.recruits),
        p_below_blim=float(np.mean(year.ssb < b_lim)),
    )


def percent_change(value: float, base: float) -> float | None:
    return 100 * (value / base - 1) if base else None
