"""A dataset under one configuration: everything that the model needs, and what was assumed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from homewater.arrays import Array
from homewater.families.age.config.fit import AgeConfig
from homewater.families.age.config.long_run import StockRecruit
from homewater.families.age.inputs import ages_and_years
from homewater.families.age.inputs.ages_and_years import Ages
from homewater.families.age.inputs.areas import Areas, model_areas
from homewater.families.age.inputs.biology import Biology, biology
from homewater.families.age.inputs.catches import Catches, catches, raised_to_total
from homewater.families.age.inputs.data import AgeData
from homewater.families.age.inputs.early_plus_groups import early_plus_groups
from homewater.families.age.inputs.errors import with_errors
from homewater.families.age.inputs.fitted_series import (
    Series,
    catch_series,
    chosen_fleets,
    index_series,
)
from homewater.families.age.inputs.nurseries import (
    LEAVING_AGE,
    Grounds,
    model_grounds,
    uses_nurseries,
)
from homewater.families.age.inputs.pool_and_fill import cells_in_words, pooled_sum
from homewater.families.age.inputs.processes import Processes, processes
from homewater.families.age.inputs.tags import Tags, model_tags
from homewater.families.age.inputs.units import in_model_units
from homewater.families.age.inputs.zeros import with_zeros
from homewater.formats.problems import Findings, Place, listed, refusal, year_spans

# A fit holds a few dozen arrays by (draw, year, age).
MAX_KEPT_CELLS = 20_000_000
LEAST_CLASSES = 5  # for a stock-recruit curve


@dataclass(frozen=True)
class Stock:
    config: AgeConfig
    catch_years: range
    years: range  # one more, if an index runs past the catch
    ages: Ages
    fbar_ages: range
    processes: Processes
    biology: Biology  # by (year, age)
    fished: Array  # by (catch year, age): False where F is exactly 0
    series: Sequence[Series]
    catch_numbers: Array  # by (catch year, age of the catch), pooled as it is fitted
    catch_tonnes: Array  # by catch year; NaN unless every age is known
    catches: Catches  # by (catch year, age of the data), before any pooling
    has_discards: bool
    areas: Areas
    moving_from_age: int
    grounds: Grounds | None
    tags: Tags | None

    @property
    def adult_ages(self) -> Array:
        """By age: True once the fish have left any nurseries."""
        return np.array(self.ages.all) >= (LEAVING_AGE if self.grounds else 0)

    @property
    def recruit_rows(self) -> slice:
        """The years whose recruits the advice's curve is fitted to."""
        if span := self.config.stock_recruit.years:
            first, last = (year + self.ages.first - self.years[0] for year in span)
            return slice(first, last + 1)
        return slice(min(self.ages.first, len(self.years) - LEAST_CLASSES), None)

    @property
    def recruits_walk(self) -> bool:
        return self.config.recruitment == "random-walk" and not self.grounds

    @cached_property
    def parent_row(self) -> Array:
        """By year. The first recruits were spawned before the series, and take its first SSB."""
        return np.maximum(np.arange(len(self.years)) - self.ages.first, 0)

    @cached_property
    def fbar_weights(self) -> Array:
        return np.asarray(np.isin(self.ages.all, self.fbar_ages) / len(self.fbar_ages))


def stock_of(data: AgeData, config: AgeConfig, findings: Findings | None = None) -> Stock:
    findings, config = findings or Findings(), ages_and_years.with_defaults(data, config)
    data = in_model_units(data, config, findings)
    catch_years = ages_and_years.catch_years(data, config)
    areas, nursed = model_areas(data, config, catch_years, findings), uses_nurseries(data, config)
    if nursed:
        data, config = data.with_uncaught_ages(1), config.model_copy(update={"first_age": 1})
    if uncaught := max(0, data.ages[0] - ages_and_years.first_age(data, config)):
        data = data.with_uncaught_ages(data.ages[0] - uncaught)
    caught = catches(data, catch_years, config.missing_discards, findings)
    findings.raise_errors()
    if config.catch.raise_to_total:
        caught = raised_to_total(caught, data, config, catch_years, findings)
    if ((caught.numbers > 0).any(axis=1)).sum() < ages_and_years.LEAST_YEARS:
        raise refusal(
            f"fewer than {ages_and_years.LEAST_YEARS} of the years have a catch", caught.file
        )
    tonnes = np.where(caught.numbers == 0, 0, caught.numbers * caught.weight)
    ages = ages_and_years.model_ages(data, config, caught.numbers, tonnes, findings)
    young = ages.first - data.ages[0]
    if (share := np.nansum(tonnes[:, :young]) / np.nansum(tonnes)) > 0:
        findings.warn(
            f"Fish under age {ages.first} are left out: {share:.2%} of the catch by weight."
        )
    numbers, tonnes = caught.numbers[:, young:], tonnes[:, young:]

    fleets = chosen_fleets(list(data.fleets), config.fleets, findings)
    if len(areas) < len(data.space.areas):
        fleets = [(fleet, settings) for fleet, settings in fleets if fleet.area is None]
    # A retrospective keeps the lead that the indices have over the catch.
    lead = any(fleet.index.years[-1] > data.years[-1] for fleet, _ in fleets)
    years = range(catch_years[0], catch_years[-1] + 1 + lead)
    known = biology(data, years, ages, caught, uncaught, findings)

    oldest = _oldest_catch_age(data, config, ages)
    left_out = np.isin(catch_years, config.catch.leave_out_years or [])[:, None]
    fitted = np.where(left_out, np.nan, numbers)
    if left_out.any() and (fitted > 0).any(axis=1).sum() < ages_and_years.LEAST_YEARS:
        message = f"leaves fewer than {ages_and_years.LEAST_YEARS} years with a catch"
        raise refusal(message, column="catch.leave_out_years")
    pooled = pooled_sum(fitted, oldest - ages.first + 1)
    fished = _fished(pooled, catch_years, ages, caught.file, findings)
    early = _early_plus_groups(data, config, catch_years, range(ages.first, oldest), findings)
    _report_unknown(numbers, catch_years, ages.first, oldest, early, findings)
    indices = [
        one if fleet.area is None or len(areas) == 1 else replace(one, area=areas.names[fleet.area])
        for fleet, settings in fleets
        for one in with_errors(
            index_series(fleet, settings, years, ages, known, findings),
            settings,
            config,
            data.given_sds.get(fleet.name.casefold()),
            years,
            findings,
        )
    ]
    if not indices and not findings.problems:
        files = listed(dict.fromkeys(fleet.index.file for fleet in data.fleets)) or None
        findings.error(
            Place(files),
            "no index is left within the years and ages of the catch; the model needs one",
        )
    series = list(catch_series(fitted, len(years), ages, oldest, fished.any(axis=0), early))
    series = with_errors(series, config.catch, config, data.given_sds.get(None), years, findings)
    series = with_zeros([*series, *indices], config.index_zeros, fished, findings)
    moving = _moving_from_age(config, ages, nursed)
    youngest_tag = moving if areas.moving else max(ages.first, LEAVING_AGE * nursed)
    stock = Stock(
        config=config,
        catch_years=catch_years,
        years=years,
        ages=ages,
        fbar_ages=ages_and_years.fbar_ages(
            config, ages, fished.any(axis=0), np.nansum(tonnes, axis=0), findings
        ),
        processes=processes(config, ages, oldest, fished.any(axis=0), findings),
        biology=known,
        fished=fished,
        series=series,
        catch_numbers=pooled,
        catch_tonnes=tonnes.sum(axis=1),
        catches=caught,
        has_discards=caught.has_discards,
        areas=areas,
        moving_from_age=moving,
        grounds=model_grounds(data, config.nurseries, areas, years, findings) if nursed else None,
        tags=model_tags(data.space, config.tags, areas, catch_years, ages, youngest_tag, findings),
    )
    _check_settings(stock, findings)
    findings.raise_errors()
    return stock


def _oldest_catch_age(data: AgeData, config: AgeConfig, ages: Ages) -> int:
    oldest = min(ages.last, data.ages[-1])
    if config.pool_catches_from is None:
        return oldest
    if not ages.first + 2 <= config.pool_catches_from <= oldest:
        raise refusal(f"expected {ages.first + 2} to {oldest}", column="pool_catches_from")
    return config.pool_catches_from


def _fished(numbers: Array, years: range, ages: Ages, file: str, findings: Findings) -> Array:
    closed = (numbers == 0).all(axis=1)
    if closed.any():
        findings.warn(
            f"{file} has a catch of 0 at every age in {year_spans(np.array(years)[closed])}, so F "
            "is 0. "
            "If the catch is unknown, write -1 or leave it blank."
        )
    # Only the youngest ages may be out of the fishery's reach.
    reached = np.ones(len(ages.all), bool)
    reached[: numbers.shape[1]] = np.logical_or.accumulate((numbers != 0).any(axis=0))
    return np.outer(~closed, reached)


def _early_plus_groups(
    data: AgeData, config: AgeConfig, years: range, ages: range, findings: Findings
) -> dict[int, int]:
    """By row. `ages` are those below the catch's own plus group."""
    found = early_plus_groups(data) if config.early_plus_groups else {}
    if found := {year: age for year, age in found.items() if year in years and age in ages}:
        first, last = min(found.values()), max(found.values())
        findings.warn(
            f"In {year_spans(found)} the catch stops at age {first}"
            + f", rising to {last}" * (last > first)
            + ". That age is taken to include all older fish; if it does not, set "
            "`early_plus_groups = false`."
        )
    return {years.index(year): age for year, age in found.items()}


def _report_unknown(
    numbers: Array, years: range, first: int, oldest: int, early: dict[int, int], findings: Findings
) -> None:
    """By the ages of the file, before any are pooled."""
    unknown = np.isnan(numbers)
    for row, age in early.items():
        unknown[row, age + 1 - first :] = False
    if not unknown.any():
        return
    where = cells_in_words(unknown, years, range(first, first + numbers.shape[1]))
    findings.warn(f"The catch is unknown in {where}; F there follows the years around it.")
    pool = unknown[:, oldest - first :]
    if (spoilt := pool.any(axis=1) & ~pool.all(axis=1)).any():
        findings.warn(
            f"In {year_spans(np.array(years)[spoilt])} the sum of ages {oldest}+ is therefore not "
            "fitted, though some of its ages are known. If a gap means that none were caught, "
            "write 0."
        )


def _moving_from_age(config: AgeConfig, ages: Ages, nursed: bool) -> int:
    youngest, given = LEAVING_AGE if nursed else ages.first, config.areas.moving_from_age
    if given is not None and not youngest <= given <= ages.last:
        raise refusal(f"expected {youngest} to {ages.last}", column="areas.moving_from_age")
    return youngest if given is None else given


def check_long_run(stock: Stock, findings: Findings) -> None:
    """The settings of the reference points, which a question may change."""
    choice, years = stock.config.stock_recruit, len(stock.catch_years)
    if stock.config.msy_years > years:
        findings.error(Place(column="msy_years"), f"there are only {years} years of catch")
    if stock.grounds and choice not in (StockRecruit(), StockRecruit(curves=["assessment"])):
        findings.error(Place(column="stock_recruit"), "recruits come from the nurseries here")
    known = stock.years[: len(stock.years) - stock.ages.first]
    if choice.years and not (
        set(choice.years) <= set(known) and choice.years[1] - choice.years[0] >= LEAST_CLASSES - 1
    ):
        findings.error(
            Place(column="stock_recruit.years"),
            f"expected at least {LEAST_CLASSES} year classes within {year_spans(known)}",
        )


def _check_settings(stock: Stock, findings: Findings) -> None:
    config = stock.config
    check_long_run(stock, findings)
    if config.mortality_scale_sd and not stock.tags:
        findings.warn("With no tags, the scale on M rests mostly on its prior.")
    cells = len(stock.areas) * stock.biology.maturity.size
    most = MAX_KEPT_CELLS // (cells * config.sampler.chains)
    if config.sampler.draws > most:
        findings.error(
            Place(column="sampler.draws"),
            f"a model of this size can keep at most {most} draws a chain",
        )
