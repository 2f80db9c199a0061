"""The density of `density.py` with its gradient by hand. It compiles once, for every dataset."""

import math

import numpy as np

from homewater.arrays import Array
from homewater.families.cuttlefish.layout import (
    ANCHOR,
    BIOMASS_SD,
    CATCH_CV,
    CATCH_ERROR,
    CAUGHT,
    CLOSED,
    GROWTH_ERROR,
    GROWTH_SD,
    MEAN_BIOMASS,
    MEAN_GROWTH,
    PER_GROUP,
    PER_SEASON,
    RATE_SD,
    TO_JANUARY,
    TO_JUNE,
    TO_OCTOBER,
    TYPICAL_RATE,
    UNKNOWN,
    Layout,
)
from homewater.families.cuttlefish.tables import ADULTS, JULY, OCTOBER, SEASON_MEAN, YOUNG
from homewater.inference.kernels import brief, compiled

# What is kept of a season, after the three levels that indices follow.
JUNE, GROWTH, LOGIT, RATE = range(3, 7)
ROOT_2, LOG_2 = math.sqrt(2), math.log(2)


@brief
def density(point: Array, layout: Layout) -> tuple[float, Array]:
    """A name that starts with d_ is the gradient with respect to the rest of the name."""
    groups, count = layout.fishing.shape
    size = len(layout.priors)
    gradient = np.zeros(len(point))
    x, d_x = point[size:].reshape(count, -1), gradient[size:].reshape(count, -1)
    kept, d_kept = np.zeros((groups, count, 7)), np.zeros((groups, count, 7))
    process_sd, process_slope = _sd_of(point[groups * PER_GROUP])
    for group in range(groups):
        _forward(point[group * PER_GROUP :], x, kept, layout, group, process_sd)
    parameters = point[:size].copy()
    for group in range(groups):
        _centre(parameters[group * PER_GROUP :], kept[group], layout.centring[group])
    total = _priors(parameters, gradient, layout.priors)
    total += _indices(point, gradient, kept, d_kept, layout, np.zeros((len(layout.cells), 3)))
    for group in range(groups - 1, -1, -1):
        own, d_own = parameters[group * PER_GROUP :], gradient[group * PER_GROUP :]
        total += _hierarchy(own, d_own, kept[group], d_kept[group], layout, group)
        part, d_sd = _backward(own, d_own, x, d_x, kept, d_kept, layout, group, process_sd)
        total += part
        gradient[groups * PER_GROUP] += d_sd * process_slope
    return total, gradient


@compiled
def _sd_of(log_cv: float) -> tuple[float, float]:
    """With its derivative."""
    square = math.exp(2 * log_cv)
    sd = math.sqrt(math.log1p(square))
    return sd, square / (1 + square) / sd


@compiled
def _softplus(x: float) -> float:
    return max(x, 0.0) + math.log1p(math.exp(-abs(x)))


@compiled
def _priors(point: Array, gradient: Array, priors: Array) -> float:
    total = 0.0
    for n in range(len(priors)):
        x, precision, slope, bend = point[n], priors[n, 0], priors[n, 2], priors[n, 5]
        gap, tail = x - priors[n, 1], priors[n, 3] * math.exp(priors[n, 4] * x)
        total += slope * x - precision * gap * gap / 2 - tail - bend * _softplus(x)
        gradient[n] += slope - precision * gap - priors[n, 4] * tail - bend / (1 + math.exp(-x))
    return total


@compiled
def _forward(own: Array, x: Array, kept: Array, layout: Layout, group: int, sd: float) -> None:
    growth_sd, catch_sd = math.exp(own[GROWTH_SD]), _sd_of(own[CATCH_CV])[0]
    for season in range(len(x)):
        z, now = x[season, group * PER_SEASON :], kept[group, season]
        fishing, linked = layout.fishing[group, season], group == YOUNG and season < len(x) - 1
        growth = layout.fixed_growth
        if growth == 0:
            growth = math.exp(own[MEAN_GROWTH] + growth_sd * (z[GROWTH_ERROR] - growth_sd / 2))
        anchor, logit = z[ANCHOR], z[CATCH_ERROR]
        if linked:
            anchor = kept[ADULTS, season + 1, JULY] - growth / 2 - 2 * sd * (anchor - sd)
        if fishing == CAUGHT:
            logit = layout.log_catch[group, season] - catch_sd * (logit - catch_sd / 2) - anchor
        depletion = 0.0 if fishing == CLOSED else _softplus(logit)
        january = anchor + depletion if linked or fishing != UNKNOWN else anchor
        now[OCTOBER], now[JULY] = january - growth / 4, january - growth / 2
        now[JUNE] = january - depletion + growth / 2
        if group == ADULTS:
            now[OCTOBER] -= sd * (z[TO_JANUARY] - sd / 2)
            now[JULY] -= sd * (z[TO_JANUARY] + z[TO_OCTOBER] - sd)
            now[JUNE] += sd * (ROOT_2 * z[TO_JUNE] - sd)
        now[SEASON_MEAN] = now[JULY] + _softplus(now[JUNE] - now[JULY]) - LOG_2
        now[GROWTH], now[LOGIT], now[RATE] = growth, logit, -math.expm1(-depletion)


@compiled
def _centre(own: Array, kept: Array, weights: Array) -> None:
    for season in range(len(kept)):
        own[MEAN_BIOMASS] += weights[0, season] * kept[season, JULY]
        own[TYPICAL_RATE] += weights[1, season] * kept[season, LOGIT]


@compiled
def _indices(
    point: Array, gradient: Array, kept: Array, d_kept: Array, layout: Layout, work: Array
) -> float:
    """The observations of one index stand together."""
    cells, first_sd = layout.cells, len(kept) * PER_GROUP + 1
    total, end = 0.0, 0
    for index in range(len(layout.catchability)):
        prior_precision, prior_centre = layout.catchability[index, 0], layout.catchability[index, 1]
        precision, weighted = prior_precision, prior_precision * prior_centre
        plain, begin = math.exp(2 * point[first_sd + index]), end
        while end < len(cells) and cells[end, 0] == index:
            variance, slope, extra = plain, 2 * plain, layout.cv_factor[end] ** 2 - 1
            if extra > 0:
                more = -extra * math.expm1(-plain)
                variance += math.log1p(more)
                slope *= (1 + extra) / (1 + more)
            level = kept[cells[end, 1], cells[end, 3], cells[end, 2]]
            log_ratio = layout.log_index[end] - level + variance / 2
            work[end, 0], work[end, 1], work[end, 2] = log_ratio, variance, slope
            precision += 1 / variance
            weighted += log_ratio / variance
            end += 1
        log_q = weighted / precision
        total -= (prior_precision * (log_q - prior_centre) ** 2 + math.log(precision)) / 2
        for n in range(begin, end):
            gap, variance = work[n, 0] - log_q, work[n, 1]
            pull = gap / variance
            total -= (gap * pull + math.log(variance)) / 2
            d_kept[cells[n, 1], cells[n, 3], cells[n, 2]] += pull
            d_variance = pull * (pull - 1) - 1 / variance + 1 / (precision * variance**2)
            gradient[first_sd + index] += d_variance / 2 * work[n, 2]
    return total


@compiled
def _hierarchy(
    own: Array, d_own: Array, kept: Array, d_kept: Array, layout: Layout, group: int
) -> float:
    """The priors on each season's recruits and exploitation rate."""
    total, sd, odds = 0.0, math.exp(own[BIOMASS_SD]), math.exp(own[TYPICAL_RATE])
    rate_sd = math.exp(own[RATE_SD]) * (1 + odds)
    alpha, weight = (
        layout.rate_prior[group, 0],
        layout.rate_prior[group, 0] + layout.rate_prior[group, 1],
    )
    for season in range(len(kept)):
        now, d_now = kept[season], d_kept[season]
        if season == 0 or group == len(layout.fishing) - 1:
            error = (now[JULY] - own[MEAN_BIOMASS]) / sd + sd / 2
            total -= error * error / 2 + own[BIOMASS_SD]
            d_now[JULY] -= error / sd
            d_own[MEAN_BIOMASS] += error / sd
            d_own[BIOMASS_SD] += error * (error - sd) - 1
        if layout.fishing[group, season] == CLOSED:
            continue
        if alpha > 0:
            total += alpha * now[LOGIT] - weight * _softplus(now[LOGIT])
            d_now[LOGIT] += alpha - weight * now[RATE]
        else:
            error = (now[LOGIT] - own[TYPICAL_RATE]) / rate_sd
            total -= error * error / 2 + math.log(rate_sd)
            d_now[LOGIT] -= error / rate_sd
            d_own[TYPICAL_RATE] += error / rate_sd + (error * error - 1) * odds / (1 + odds)
            d_own[RATE_SD] += error * error - 1
    for season in range(len(kept)):  # undoes `_centre`
        d_kept[season, JULY] += layout.centring[group, 0, season] * d_own[MEAN_BIOMASS]
        d_kept[season, LOGIT] += layout.centring[group, 1, season] * d_own[TYPICAL_RATE]
    return total


@compiled
def _backward(
    own: Array,
    d_own: Array,
    x: Array,
    d_x: Array,
    kept: Array,
    d_kept: Array,
    layout: Layout,
    group: int,
    sd: float,
) -> tuple[float, float]:
    """Undoes `_forward`. Gives the density of the standard errors, and d_sd."""
    growth_sd, (catch_sd, catch_slope) = math.exp(own[GROWTH_SD]), _sd_of(own[CATCH_CV])
    total = d_sd = 0.0
    for season in range(len(x)):
        z, d_z = x[season, group * PER_SEASON :], d_x[season, group * PER_SEASON :]
        now, d_now = kept[group, season], d_kept[group, season]
        fishing, linked = layout.fishing[group, season], group == YOUNG and season < len(x) - 1
        d_june = d_now[SEASON_MEAN] * math.exp(now[JUNE] - now[SEASON_MEAN]) / 2
        d_july, d_october = d_now[JULY] + d_now[SEASON_MEAN] - d_june, d_now[OCTOBER]
        if group == ADULTS:
            d_z[TO_OCTOBER] -= sd * d_july
            d_z[TO_JANUARY] -= sd * (d_july + d_october)
            d_z[TO_JUNE] += sd * ROOT_2 * d_june
            d_sd += d_june * (ROOT_2 * z[TO_JUNE] - 2 * sd) - d_october * (z[TO_JANUARY] - sd)
            d_sd -= d_july * (z[TO_JANUARY] + z[TO_OCTOBER] - 2 * sd)
        d_anchor = d_july + d_october + d_june
        d_growth = (d_june - d_july) / 2 - d_october / 4
        d_depletion = d_anchor - d_june if linked or fishing != UNKNOWN else -d_june
        d_logit = d_now[LOGIT] + d_depletion * now[RATE]
        if fishing == CAUGHT:
            d_anchor -= d_logit
            d_z[CATCH_ERROR] -= catch_sd * d_logit
            d_own[CATCH_CV] -= d_logit * (z[CATCH_ERROR] - catch_sd) * catch_slope
        else:
            d_z[CATCH_ERROR] += d_logit
        if linked:
            d_kept[ADULTS, season + 1, JULY] += d_anchor
            d_growth -= d_anchor / 2
            d_sd -= 2 * d_anchor * (z[ANCHOR] - 2 * sd)
            d_anchor *= -2 * sd
        d_z[ANCHOR] += d_anchor
        if layout.fixed_growth == 0:
            d_log = d_growth * now[GROWTH]
            d_own[MEAN_GROWTH] += d_log
            d_own[GROWTH_SD] += d_log * growth_sd * (z[GROWTH_ERROR] - growth_sd)
            d_z[GROWTH_ERROR] += d_log * growth_sd
        for n in range(PER_SEASON if group == ADULTS else TO_OCTOBER):
            if linked if n == ANCHOR else n != CATCH_ERROR or fishing != UNKNOWN:
                total -= z[n] * z[n] / 2
                d_z[n] -= z[n]
    return total, d_sd
