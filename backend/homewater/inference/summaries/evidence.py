"""What the checks of a fit need, worked out once while its draws are at hand."""

import hashlib
import json
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from pydantic import BaseModel

from homewater.arrays import Array
from homewater.formats.writer import versioned_json
from homewater.inference.posterior import TOTAL, Quantity, Report
from homewater.inference.sources import Kind, Source
from homewater.inference.summaries import statistics
from homewater.inference.summaries.convergence import Convergence
from homewater.inference.summaries.criteria import (
    UNRELIABLE_K,
    Loo,
    aicm,
    aicm_error,
    dic,
    psis_loo,
)

EVIDENCE_FORMAT = 1
MOST_DRAWS, SIMULATIONS = 1000, 5
TRACES, TRACE_POINTS, RANK_BINS = 6, 400, 20


class SourceFit(BaseModel):
    """The lists are by observation."""

    name: str
    kind: Kind
    series: list[str]
    years: list[int]
    observed: list[float]
    predicted: list[list[float]]  # 5, 50 and 95% of the replicates
    residuals: list[float]  # in SDs: the posterior mean
    simulations: list[list[float]]  # whole replicates, each from one draw
    p_size: float
    p_drift: float
    nrmse: float | None


class Criteria(BaseModel):
    observations: str  # a hash: criteria compare only where it is the same
    dic: float
    dic_parameters: float
    aicm: float
    aicm_error: float
    elpd: list[float]  # by term
    loo_parameters: float
    unreliable: int  # terms whose Pareto k is too high


class Trace(BaseModel):
    name: str
    step: int  # between the draws that are kept
    chains: list[list[float]]
    ranks: list[list[int]]  # counts by (chain, bin)


class Forecast(BaseModel):
    """Of one series in one year, by a fit that had no later data."""

    source: str
    series: str
    origin: int  # the fit's last year
    year: int
    points: list[float]  # of the logarithm: its 1%, 3% … 99% quantiles
    yardstick: list[float]  # the same, for "as the last five years"


class Evidence(BaseModel):
    format_version: int = EVIDENCE_FORMAT
    sources: list[SourceFit]
    criteria: Criteria | None  # None unless the posterior was sampled
    traces: list[Trace]
    truths: dict[str, list[list[float]]]  # behind the simulations: by quantity, simulation, year
    # All that a fit of the forecast study has, with the hash of the data whose catches it took.
    forecasts: list[Forecast] = []
    catches_from: str | None = None

    @classmethod
    def from_json(cls, content: bytes) -> "Evidence":
        return cls.model_validate(versioned_json(content, EVIDENCE_FORMAT, "The run"))


def evidence_of(
    report: Report, convergence: Convergence, keys: Sequence[str], seed: int
) -> Evidence | None:
    """`keys` are the quantities on which simulations are scored."""
    if report.sources is None:
        return None
    total = int(np.prod(report.quantities[0].values.shape[:2]))
    draws = _spread(total, MOST_DRAWS)
    simulated, fits, scores = _spread(len(draws), SIMULATIONS), [], []
    for source in report.sources(
        draws, np.random.default_rng([seed, 4])
    ):  # one in memory at a time
        if len(source.cells.years):
            fits.append(fit_of(source, simulated))
        if source.kind != "process" and convergence.mixing:
            scores.append(_scored(source))
    return Evidence(
        sources=sorted(fits, key=lambda one: one.name),
        criteria=_criteria(sorted(scores, key=lambda one: one.name)) if scores else None,
        traces=_traces(report.quantities, convergence),
        truths={
            one.name: _short(np.concatenate(one.values[..., -1])[draws[simulated]])
            for one in report.quantities
            if one.name in keys and one.years and one.units[-1] == TOTAL
        },
    )


def fit_of(source: Source, simulated: Array) -> SourceFit:
    years, natural = source.cells.years, np.exp if source.is_log else np.asarray
    seen, repeated = map(source.standardised, (source.values, source.replicates))
    return SourceFit(
        name=source.name,
        kind=source.kind,
        series=list(source.cells.series),
        years=years.tolist(),
        observed=source.cells.observed.tolist(),
        predicted=_short(natural(np.quantile(source.replicates, [0.05, 0.5, 0.95], axis=0))),
        residuals=seen.mean(axis=0).round(3).tolist(),
        simulations=_short(natural(source.replicates[simulated])) if source.is_log else [],
        p_size=statistics.p_value(*map(statistics.chi_squared, (seen, repeated))),
        p_drift=statistics.p_value(*(statistics.drift(one, years) for one in (seen, repeated))),
        nrmse=statistics.nrmse(source.values, source.replicates, np.array(source.cells.series)),
    )


def _spread(total: int, most: int) -> Array:
    count = min(total, most)
    return (2 * np.arange(count) + 1) * total // (2 * count)


def _short(values: Array) -> list[list[float]]:
    return [
        [float(f"{x:.6g}") for x in row] for row in np.minimum(values, 1e300, dtype=float).tolist()
    ]


class _Score(NamedTuple):
    name: str
    observed: list[str]
    log_likelihood: Array  # by draw
    at_mean: float
    loo: Loo


def _scored(source: Source) -> _Score:
    terms, observed = source.log_likelihood, [f"{x:.9g}" for x in source.all_observed]
    at_mean = source.log_likelihood_at_mean
    return _Score(source.name, observed, terms.sum(axis=1), at_mean, psis_loo(terms))


def _criteria(scores: Sequence[_Score]) -> Criteria:
    total = np.sum([one.log_likelihood for one in scores], axis=0)
    value, parameters = dic(total, sum(one.at_mean for one in scores))
    loos, observed = [one.loo for one in scores], [(one.name, one.observed) for one in scores]
    return Criteria(
        observations=hashlib.sha256(json.dumps(observed).encode()).hexdigest(),
        dic=value,
        dic_parameters=parameters,
        aicm=aicm(total),
        aicm_error=aicm_error(total),
        elpd=np.concatenate([one.elpd for one in loos]).round(5).tolist(),
        loo_parameters=sum(one.penalty.sum() for one in loos),
        unreliable=sum(int((one.pareto_k > UNRELIABLE_K).sum()) for one in loos),
    )


def _traces(quantities: Sequence[Quantity], convergence: Convergence) -> list[Trace]:
    """The cells on which the chains agree least, each of another quantity."""
    traces = []
    for worst in sorted(convergence.mixing, key=lambda one: -one.max_rhat)[:TRACES]:
        draws = next(
            one.matrix()[..., position]
            for one in quantities
            if one.name == worst.quantity
            for position, label in enumerate(one.labels())
            if label == worst.max_rhat_at
        )
        bins = draws.ravel().argsort().argsort().reshape(draws.shape) * RANK_BINS // draws.size
        step = -(-draws.shape[1] // TRACE_POINTS)
        traces.append(
            Trace(
                name=f"{worst.quantity} ({worst.max_rhat_at})",
                step=step,
                chains=_short(draws[:, ::step]),
                ranks=[np.bincount(chain, minlength=RANK_BINS).tolist() for chain in bins],
            )
        )
    return traces
