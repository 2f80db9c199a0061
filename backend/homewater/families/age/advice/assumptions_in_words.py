"""What a forecast assumes, in words."""

from collections.abc import Iterator

import numpy as np

from homewater.arrays import Array
from homewater.families.age.advice.answers import Assumed
from homewater.families.age.advice.forecast import Forecast
from homewater.families.age.advice.future_recruits import estimated_median
from homewater.families.age.results.curve_after import (
    RECENT_YEARS,
    UNLIKE_RECENT,
    curve_in_words,
    restraint,
)
from homewater.formats.problems import year_spans
from homewater.formats.rounding import grouped, ratio

UNLIKE_ANY = 3


Row = tuple[str, str, str]


def assumed(forecast: Forecast) -> list[Assumed]:
    rows = [*_fishing(forecast), *_recruits(forecast), *_averages(forecast)]
    base = "As entered" if forecast.assume.previous_tac else "None entered: the interim catch"
    rows.append(("Previous TAC", _amount(forecast.previous_tac, "t"), base))
    for nursery, factor in (forecast.assume.habitat or {}).items():
        note = "As entered; the reference points are those of today's habitat"
        rows.append((f"Surface of {nursery}", f"× {factor:g}", note))
    return [Assumed(name=name, value=value, note=note) for name, value, note in rows]


def _amount(draws: Array | float, unit: str) -> str:
    return f"{grouped(float(np.median(draws)))} {unit}"


def _last(forecast: Forecast, count: int | None) -> str:
    return year_spans(forecast.stock.catch_years[-(count or forecast.assume.average_years) :])


def _fishing(forecast: Forecast) -> Iterator[Row]:
    assume, stock, advice = forecast.assume, forecast.stock, forecast.advice
    f_basis, catch_basis = f"As in {stock.catch_years[-1]}", "From that F"
    if forecast.interim_is_fitted:
        reported = np.isfinite(stock.catch_tonnes[-1])
        f_basis, catch_basis = "Estimated", "As reported" if reported else catch_basis
    elif assume.interim_catch is not None:
        f_basis, catch_basis = "From the catch", "As entered"
    elif assume.interim_f is not None:
        f_basis = "As entered"

    def ssb_basis(year: int) -> str:
        if year not in stock.years:
            return "Forecast"
        replaced = year == stock.years[-1] and any(
            one <= year for one in forecast.future.median_recruits
        )
        return "Estimated" + ", with the recruits below" * replaced

    if assume.advice_year:
        yield (
            "Advice year",
            str(advice.year),
            f"As entered; the catch ends in {stock.catch_years[-1]}",
        )
    ages = f"{stock.fbar_ages[0]}-{stock.fbar_ages[-1]}"
    for one in forecast.interims:
        yield f"F at ages {ages} in {one.year}", ratio(float(np.median(one.fbar))), f_basis
        if one.catch is not None:
            yield f"Catch in {one.year}", _amount(one.catch, "t"), catch_basis
        yield f"SSB in {one.year}", _amount(one.ssb, "t"), ssb_basis(one.year)
    basis = ssb_basis(advice.year)
    if forecast.spawns_after_fishing:
        basis += " at the current F. Each scenario has its own, as fishing comes before spawning"
    else:
        basis += ". The change in SSB is measured from this"
    yield f"SSB in {advice.year}", _amount(advice.ssb(forecast.interim.fbar), "t"), basis


def _recruits(forecast: Forecast) -> Iterator[Row]:
    medians, advice = forecast.future.median_recruits, forecast.advice
    shown: dict[int, Array | float] = {one.year: one.recruits for one in forecast.interims}
    shown[advice.year] = advice.recruits
    entered = forecast.assume.recruits or {}
    shown |= {year: medians[year] for year in medians if year <= advice.year + 1 or year in entered}
    for year in sorted(shown):
        name = f"Recruits at age {forecast.stock.ages.first} in {year}"
        yield name, _amount(shown[year], "thousand"), _recruits_basis(forecast, year)


def _recruits_basis(forecast: Forecast, year: int) -> str:
    assume, stock = forecast.assume, forecast.stock
    if year in forecast.future.median_recruits:
        basis = "As entered"
        if assume.geometric_mean_years and year not in (assume.recruits or {}):
            basis = "The geometric mean of {}-{}".format(*assume.geometric_mean_years)
        if year not in stock.years:
            return f"{basis}, with noise"
        estimate = grouped(estimated_median(stock, forecast.state, year))
        return f"{basis}, in place of the estimate of {estimate}"
    if year in stock.years:
        return "Estimated"
    if assume.recent_recruitment_years:
        return f"Drawn from {_last(forecast, assume.recent_recruitment_years)}"
    if stock.grounds and year == stock.years[-1] + 1:
        return f"From the estimate at age 0 in {stock.years[-1]}"
    share = float(restraint(stock, forecast.state, year))
    held = f", held to {share:.0%} of it since recent recruitment is far lower" * (share < 1)
    return f"From {curve_in_words(stock, forecast.state)}{held}, with noise"


def _averages(forecast: Forecast) -> Iterator[Row]:
    assume, mean = forecast.assume, "The mean of these years"
    selected = _last(forecast, assume.selectivity_years)
    if assume.weight_years or assume.selectivity_years:
        yield "Weights", _last(forecast, assume.weight_years), mean
        yield "Maturity and natural mortality", _last(forecast, None), mean
        yield "Selectivity", selected, mean
    else:
        yield "Biology and selectivity", selected, mean
    if len(forecast.stock.areas) > 1:
        yield "Fishing by area", selected, "Spread as in these years"


def forecast_cautions(forecast: Forecast) -> list[str]:
    notes = [*_unlike_recent(forecast), *_unlike_any(forecast)]
    if not forecast.previous_tac:
        why = "unknown" if forecast.interim.catch is None else "0"
        notes.append(
            f"There are no rows for a change in TAC, because the interim catch is {why}. Enter the "
            "previous TAC."
        )
    return notes


def _unlike_recent(forecast: Forecast) -> Iterator[str]:
    stock, year = forecast.stock, forecast.advice.year
    chosen = forecast.assume.recent_recruitment_years or year in forecast.future.median_recruits
    if chosen or year in stock.years:
        return
    end = len(stock.catch_years)
    recent = np.exp(np.log(forecast.state["recruits"][:, max(end - RECENT_YEARS, 0) : end]).mean())
    times = float(np.median(forecast.advice.recruits) / recent)
    if abs(np.log(times)) > np.log(UNLIKE_RECENT):
        yield (
            f"The forecast assumes {ratio(times)} times the recruitment of "
            f"{year_spans(stock.catch_years[-RECENT_YEARS:])}. If those years are the "
            "better guide, draw recruits from recent years."
        )


def _unlike_any(forecast: Forecast) -> Iterator[str]:
    """Most likely a number in other units."""
    if not (entered := forecast.assume.recruits):
        return
    estimates = np.median(forecast.state["recruits"], axis=0)
    least, most = float(estimates.min()), float(estimates.max())
    for year, number in entered.items():
        if not least / UNLIKE_ANY <= number <= most * UNLIKE_ANY:
            yield (
                f"The recruits entered for {year} are far outside the estimates, which run from "
                f"{grouped(least)} to {grouped(most)} thousand. Check that they are in thousands."
            )
