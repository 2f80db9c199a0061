"""The stock's advice, for the advice sheet and for ICES."""

from collections.abc import Callable, Mapping
from typing import Any

from homewater.charts.table import Table, percent
from homewater.families.age.advice.advisor import Advisor
from homewater.families.age.advice.answers import ScenarioTable
from homewater.families.age.advice.areas import area_options
from homewater.families.age.advice.requests import AreaRequest, Assumptions, TableRequest
from homewater.families.sheet import Advice, StandardGraphs
from homewater.inference.posterior import TOTAL

ICES_NAMES = {
    "f_msy": "FMSY",
    "b_trigger": "MSYBtrigger",
    "b_lim": "Blim",
    "b_pa": "Bpa",
    "f_pa": "Fpa",
}


def _tonnes(printed: str) -> str:
    return f"{int(printed):,}" if printed else "–"


def _change(printed: str) -> str:
    return printed.replace("-", "−") + "%" if printed else "–"


def _scenarios(found: ScenarioTable) -> Table:
    year, first = found.advice_year, found.options[0]
    columns: list[tuple[str, str, Callable[[str], str]]] = [
        ("Catch", "catch", _tonnes),
        *[("Landings", "landings", _tonnes), ("Discards", "discards", _tonnes)]
        * (first.landings is not None),
        ("F", "fbar", str),
        *[(f"SSB in {year}", "ssb_advice_year", _tonnes)] * found.spawns_after_fishing,
        (f"SSB in {year + 1}", "ssb_next", _tonnes),
        ("SSB change", "ssb_change", _change),
        ("Catch change", "catch_change", _change),
    ]
    base = f"{_tonnes(first.printed['ssb_advice_year'])} t"
    return Table(
        title=f"Catch scenarios for {year}",
        header=["Scenario", *(one[0] for one in columns), "P(F > F_MSY)", "P(SSB < B_lim)"],
        rows=[
            [
                one.scenario + f" ({one.note})" * bool(one.note),
                *(written(one.printed[name]) for _, name, written in columns),
                percent(one.p_f_above_fmsy),
                percent(one.p_below_blim),
            ]
            for one in found.options
        ],
        note=(
            "Medians, in tonnes. Each row is the catch whose median outcome meets its target. The "
            f"SSB change is from {'its own SSB' if found.spawns_after_fishing else base} in {year}."
        ),
    )


def advice(advisor: Advisor) -> Advice:
    found = advisor.table(TableRequest())
    year = found.advice_year
    points = Table(
        title="Reference points",
        header=["Point", "Value (90% interval)", "Basis", "Method"],
        rows=[
            [one.name, one.printed, one.basis, one.method]
            for one in advisor.status(Assumptions()).reference_points
        ],
    )
    tables, cautions = [_scenarios(found), points], found.cautions
    if len(advisor.stock.areas) > 1:
        by_area = area_options(advisor, AreaRequest())
        rows = [
            [option.scenario, one.area, *map(_tonnes, amounts), one.printed["fbar"]]
            for option in by_area.options
            for one in option.areas
            for amounts in [(one.printed["catch"], one.printed["ssb_next"])]
        ]
        header = ["Scenario", "Area", "Catch", f"SSB in {year + 1}", "F"]
        tables.append(Table(title="By area", header=header, rows=rows, note=by_area.method))
        cautions = list(dict.fromkeys(cautions + by_area.cautions))
    return Advice(
        tables=tables,
        assumptions=[one.in_words() for one in found.assumptions],
        cautions=cautions,
    )


def scenario(_: Mapping[str, Any], answer: Mapping[str, Any]) -> str:
    option, year = answer["option"], answer["advice_year"]
    printed = option["printed"]
    return (
        f"A catch of {_tonnes(printed['catch'])} t in {year} gives an F of {printed['fbar']}, and "
        f"an SSB of {_tonnes(printed['ssb_next'])} t in {year + 1}. The chance that it is below "
        f"B_lim is {percent(option['p_below_blim'])}."
    )


def standard_graphs(advisor: Advisor) -> StandardGraphs:
    """Provisional reference points are left out, since the XML cannot say that they are."""
    stock, (forecast, references) = advisor.stock, advisor.basis(Assumptions())
    about: dict[str, str | float | None] = {
        name: point.value
        for key, name in ICES_NAMES.items()
        if (point := references.points.get(key)) and point.basis != "provisional"
        if key != "f_msy" or references.has_f_msy
    }
    about |= {"RecruitmentAge": stock.ages.first, "RecruitmentUnits": "NE3"}
    about |= {"RecruitmentDescription": "Recruitment", "FishingPressureDescription": "F"}
    about["Fage"] = f"{stock.fbar_ages[0]}-{stock.fbar_ages[-1]}"
    catches = {"Catches": dict(zip(stock.catch_years, stock.catch_tonnes, strict=True))}
    if stock.has_discards:
        summary = advisor.fitted.summary()
        pairs = zip(summary.of("landings", TOTAL), summary.of("catch", TOTAL), strict=True)
        landed = [landings.q50 / catch.q50 if catch.q50 else 1 for landings, catch in pairs]
        for name, tonnes in [
            ("Landings", stock.catch_tonnes * landed),
            ("Discards", stock.catch_tonnes - stock.catch_tonnes * landed),
        ]:
            catches[name] = dict(zip(stock.catch_years, tonnes, strict=True))
    estimates = {"Recruitment": "recruitment", "StockSize": "ssb", "TBiomass": "total_biomass"}
    estimates["FishingPressure"] = "fbar"
    return StandardGraphs(forecast.interim.year, about, estimates, catches)
