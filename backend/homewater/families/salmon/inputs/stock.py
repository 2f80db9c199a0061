"""A dataset under a configuration: defaults filled in, and first guesses from the data."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from homewater.arrays import Array
from homewater.families.salmon.config.fit import SalmonConfig
from homewater.families.salmon.inputs.covariates import Effect, effects_of
from homewater.families.salmon.inputs.data import Fishery, Observed, SalmonData
from homewater.families.salmon.inputs.nearest_years import nearest_rates, with_borrowed_shares
from homewater.formats.problems import Findings

ZERO_RETURNS = Observed(np.array(0.5), np.array(1.0))
GUESSED_RATE = 0.25
EARLY_YEARS = RECENT_YEARS = 5


@dataclass(frozen=True)
class Stock:
    data: SalmonData  # every SD and the mortality are filled in
    config: SalmonConfig
    guessed_returns: Array  # (year, sea age, unit), without gaps
    guessed_spawners: Array
    effects: Sequence[Effect]  # of the chosen covariates


def stock_of(data: SalmonData, config: SalmonConfig) -> Stock:
    returns = _returns(data.returns, config)
    guessed = np.apply_along_axis(_without_gaps, 0, returns.value)
    reported = data.homewater_catch.value
    rate: Array | float = GUESSED_RATE
    if config.harvest_prior == "removals":
        rate = nearest_rates(reported / guessed, ~np.isnan(reported))
    catch = np.where(np.isnan(reported), rate * guessed, reported)
    escapement = np.maximum(guessed - catch, 0.1 * guessed)
    counts = data.smolt_counts
    if not config.fit_smolt_counts:
        counts = replace(counts, value=np.full_like(counts.value, np.nan))
    mortality = config.monthly_mortality
    complete = replace(
        data,
        returns=returns,
        homewater_catch=_with_sd(data.homewater_catch, config.homewater_catch_log_sd),
        supplementary_catch=_with_sd(data.supplementary_catch, config.homewater_catch_log_sd),
        delayed_catch=_with_sd(data.delayed_catch, config.homewater_catch_log_sd),
        smolt_counts=_with_sd(counts, config.smolt_count_log_sd),
        fisheries=[_fishery(one, config, guessed) for one in data.fisheries],
        monthly_mortality=data.monthly_mortality if mortality is None else mortality,
    )
    spawners = escapement * data.biology.post_return_survival + data.biology.stocked
    effects = effects_of(data, config.survival_covariates, Findings())
    return Stock(complete, config, guessed, spawners, effects)


def _with_sd(series: Observed, default: float) -> Observed:
    return replace(series, log_sd=np.nan_to_num(series.log_sd, nan=default))


def _fishery(fishery: Fishery, config: SalmonConfig, returns: Array) -> Fishery:
    """A known catch that is a plain removal needs shares, since no prior divides it."""
    is_removal = np.full(len(returns), config.harvest_prior == "removals")
    is_removal[-1] |= fishery.delay > 0 and fishery.catch.value[-1] > 0
    complete = with_borrowed_shares(fishery, is_removal, returns)
    return replace(complete, catch=_with_sd(fishery.catch, config.sea_catch_log_sd))


def _returns(returns: Observed, config: SalmonConfig) -> Observed:
    log_sd = np.maximum(_with_sd(returns, config.returns_log_sd).log_sd, config.min_returns_log_sd)
    none = returns.value == 0
    return Observed(
        np.where(none, ZERO_RETURNS.value, returns.value),
        np.where(none, np.maximum(log_sd, ZERO_RETURNS.log_sd), log_sd),
    )


def _without_gaps(series: Array) -> Array:
    known = np.flatnonzero(~np.isnan(series))
    return np.asarray(np.exp(np.interp(np.arange(len(series)), known, np.log(series[known]))))


def early_level(series: Array, counted: Array) -> Array:
    """The geometric mean of each unit's first few observed years."""
    early = counted & (counted.cumsum(axis=0) <= EARLY_YEARS)
    return np.asarray(np.exp(np.average(np.log(series), axis=0, weights=early)))


def recent_mean(by_year: Array) -> Array:
    return np.asarray(by_year[-RECENT_YEARS:].mean(axis=0))
