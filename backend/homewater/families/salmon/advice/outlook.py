"""What a forecast assumes of post-smolt survival: the covariates to come, or a past period."""

from typing import Protocol

import numpy as np
from scipy.special import expit

from homewater.arrays import Array
from homewater.families.salmon.advice.requests import Assumptions
from homewater.families.salmon.inputs.covariates import Effect, members_by_name
from homewater.families.salmon.inputs.rows_to_arrays import placed
from homewater.families.salmon.inputs.stock import RECENT_YEARS, Stock, recent_mean
from homewater.families.salmon.inputs.tables import MOST_YEARS_AHEAD
from homewater.families.salmon.results.report import SalmonFit
from homewater.formats.problems import Findings, Place, listed, refusal, year_spans

SETTINGS = {"survival_period", "covariates", "covariate_shifts"}  # all that it depends on
PROCESSES = {
    "walk": "as a random walk",
    "reverting": "as a walk that reverts to its slowly moving mean",
}
MOST_SDS = 10  # from a covariate's mean; further off, a value is in another unit


class Outlook(Protocol):
    words: str  # what is assumed
    notes: list[str]  # what every answer must say: nothing, for the fit's own process alone

    def survival(self, ahead: int, logit: Array) -> Array:
        """By (draw, unit), from where the fitted process has got to. Years count from 0."""
        ...


def outlook_of(stock: Stock, fit: SalmonFit, asked: Assumptions) -> Outlook:
    if asked.survival_period is None:
        return AsFitted(stock, fit, asked)
    if asked.covariates or asked.covariate_shifts:
        message = "a past period has its own covariates, so give either this or covariates"
        raise refusal(message, column="survival_period")
    return PastPeriod(stock, fit, *asked.survival_period)


class PastPeriod:
    """Each year ahead is one of the period's, drawn whole, so the units still vary together."""

    def __init__(self, stock: Stock, fit: SalmonFit, first: int, last: int) -> None:
        data, smolt_years = stock.data, stock.data.years - 1
        if not smolt_years[0] <= first <= last <= smolt_years[-1]:
            raise refusal(
                f"expected a first and a last smolt year within {year_spans(smolt_years)}; found "
                f"{first}-{last}",
                column="survival_period",
            )
        rows = (first <= smolt_years) & (smolt_years <= last)
        self._past = np.concatenate(fit.draws(["post_smolt_survival"])["post_smolt_survival"])[
            :, rows
        ]
        self._seed, span = fit.seed, year_spans(smolt_years[rows])
        self.words = (
            f"Post-smolt survival is as it was for the smolts of {span}"
            + ", and varies as it did then" * (first < last)
            + f". That applies from the smolts of {data.years[-1]}; older fish are at sea already."
        )
        counted = (~np.isnan(data.returns.value[rows])).any(axis=(0, 1))
        guessed = listed(code for code, seen in zip(data.codes, counted, strict=True) if not seen)
        self.notes = [self.words]
        if guessed:
            self.notes.append(f"No returns were counted for {guessed} then, so that is a guess.")

    def survival(self, ahead: int, logit: Array) -> Array:
        draws, years, _ = self._past.shape
        chosen = np.random.default_rng([self._seed, 4, ahead]).integers(years, size=draws)
        return np.asarray(self._past[np.arange(draws), chosen])


class AsFitted:
    """The fitted process goes on, and any covariates add to it."""

    def __init__(self, stock: Stock, fit: SalmonFit, asked: Assumptions) -> None:
        self._stock, self._fitted, findings = stock, stock.data.since_first_returns(), Findings()
        self._effects = fit.state().get("survival_effect", np.zeros((0, 0))).T
        shape = self._effects.shape[1], len(self._fitted)
        # One weight for each past year, so that covariates that have erred together do so again.
        self._weights = np.random.default_rng([fit.seed, 5]).normal(size=shape)
        self._set = np.full((len(stock.effects), MOST_YEARS_AHEAD, len(stock.data.units)), np.nan)
        self._shifts = np.zeros_like(self._set[:, 0])
        told = self._take(asked, findings)
        findings.raise_errors()
        self.words = f"Post-smolt survival goes on {PROCESSES[stock.config.marine_process]}."
        if names := listed(dict.fromkeys(one.covariate for one in stock.effects)):
            self.words = self.words.removesuffix(".") + (
                f", and follows {names}. {told}{'Otherwise a' if told else 'A'} covariate takes "
                f"its value in the table, or else its mean of the last {RECENT_YEARS} years, from "
                "which it strays as it has in the past."
            )
        self.notes = [self.words] * bool(names) + findings.warnings

    def survival(self, ahead: int, logit: Array) -> Array:
        for number, (effect, sizes) in enumerate(
            zip(self._stock.effects, self._effects, strict=True)
        ):
            given = self._set[number, ahead]
            values = np.where(np.isnan(given), self._usual(effect, ahead), given)
            logit = logit + sizes[:, None] * effect.in_sds(values + self._shifts[number])
        return np.asarray(expit(logit))

    def _usual(self, effect: Effect, ahead: int) -> Array:
        """By (draw, unit)."""
        row, values = len(self._fitted) + ahead, np.zeros((len(self._weights), len(effect.units)))
        for unit in np.flatnonzero(effect.units):
            series = effect.values[: row + 1, unit]
            known = np.flatnonzero(~np.isnan(series))
            if known[-1] == row:
                values[:, unit] = series[row]
                continue
            fitted = np.flatnonzero(self._fitted[:, unit])
            lead = min(row - known[-1], len(fitted) // 2)
            origins = fitted[: len(fitted) - lead]
            errors = [
                series[one + lead] - recent_mean(series[fitted[0] : one + 1]) for one in origins
            ]
            strayed = self._weights[:, origins] @ errors / np.sqrt(len(origins))
            values[:, unit] = recent_mean(series[known]) + strayed
        return values

    def _take(self, asked: Assumptions, findings: Findings) -> str:
        """The request's values, and a sentence on them."""
        places, first = self._places(), int(self._stock.data.years[-1])
        names, told = list(places), []
        # In the order of the names, so that a unit's own value comes after its complex's.
        for index, by_year in sorted(placed(findings, "covariates", asked.covariates, names)):
            for year, value in sorted(by_year.items()):
                if 0 <= year - first < MOST_YEARS_AHEAD:
                    self._set[:, year - first][places[names[index]]] = value
                    told.append(f"{names[index]} is {value:g} for the smolts of {year}")
                else:
                    span = f"{first}-{first + MOST_YEARS_AHEAD - 1}"
                    message = f"{year} is not a smolt year of the forecast; expected {span}"
                    findings.error(Place(column=f"covariates.{names[index]}"), message)
        shifts = placed(findings, "covariate_shifts", asked.covariate_shifts, names)
        for index, shift in sorted(shifts):
            self._shifts[places[names[index]]] = shift
            told.append(f"{shift:g} is added to {names[index]} in every year")
        for one in zip(self._stock.effects, self._set, self._shifts, strict=True):
            self._check_range(*one, findings)
        return f"Here {listed(told, 12)}. " if told else ""

    def _places(self) -> dict[str, Array]:
        """By (effect, unit), for each name that a request may use: the widest first."""
        effects, places = self._stock.effects, {}
        for name in dict.fromkeys(one.covariate for one in effects):
            places[name] = whole = np.array(
                [one.units & (one.covariate == name) for one in effects]
            )
            for place, units in members_by_name(self._stock.data.units).items():
                if (whole & units).any():
                    places[f"{name}@{place}"] = whole & units
        return places

    def _check_range(self, effect: Effect, given: Array, shifts: Array, findings: Findings) -> None:
        past, later = np.split(effect.values, [len(self._fitted)])
        ahead = np.where(np.isnan(given), later, given)
        ahead = effect.in_sds(np.where(np.isnan(ahead), recent_mean(past), ahead) + shifts)
        span = f"{past[:, effect.units].min():.4g} to {past[:, effect.units].max():.4g}"
        is_asked = ~np.isnan(given) | (shifts != 0)
        if np.abs(ahead * is_asked).max() > MOST_SDS:
            message = f"{effect.name} has been {span}, and this is far from that; check its unit"
            findings.error(
                Place(column="covariate_shifts" if shifts.any() else "covariates"), message
            )
        elif ahead.min() < effect.in_sds(past).min() or ahead.max() > effect.in_sds(past).max():
            findings.warn(
                f"{effect.name} goes beyond the fitted {span}, where its effect is untested."
            )
