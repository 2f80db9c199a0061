"""Fit a dataset."""

import platform
import secrets
import time
from collections.abc import Callable, Collection, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from importlib.metadata import version
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from homewater.families.protocol import Fitted
from homewater.formats.problems import refusal
from homewater.inference.estimated import Estimated
from homewater.inference.posterior import Report, Target, compact
from homewater.inference.sampling.progress import OnProgress, Progress
from homewater.inference.settings import FitSettings
from homewater.inference.summaries.evidence import Evidence, evidence_of
from homewater.inference.summaries.summary import summarise
from homewater.library.datasets import Dataset
from homewater.library.results import Draws, Fit, RunRecord, Seconds

MAX_SEED = 2**31 - 1
LIBRARIES = ["homewater", "pymc", "pytensor", "nutpie", "numba", "numpy", "scipy"]

Foresee = Callable[[Fitted[Any, Any]], Evidence]


def new_seed() -> int:
    return secrets.randbelow(MAX_SEED + 1)


def fit(
    dataset: Dataset, config: Mapping[str, Any] | None = None, *, seed: int | None = None
) -> Fit:
    """`config` changes the dataset's own `config.toml`. Check `converged` on the result."""
    return fit_with_progress(dataset, config or {}, seed, lambda _: None)


def fit_with_progress(
    dataset: Dataset,
    changes: Mapping[str, Any],
    seed: int | None,
    on_progress: OnProgress,
    only: Collection[str] | None = None,
    foresee: Foresee | None = None,
) -> Fit:
    """With `only`, nothing but those quantities is judged and summarised, and no draws are kept.

    `foresee` may use the draws and the state before they go, and gives the evidence.
    """
    began = time.monotonic()
    seed = new_seed() if seed is None else seed
    if not 0 <= seed <= MAX_SEED:
        raise refusal(f"expected 0 to {MAX_SEED}, found {seed}", column="seed")
    config, warnings = dataset.configured(changes)
    on_progress(Progress(stage="compiling"))
    with threadpool_limits(1):  # for small matrices, threads only wait for each other
        target = dataset.family.build(dataset.data, config)
    built = time.monotonic()
    if isinstance(target, Target):
        from homewater.inference.sampling.sampler import sample  # no numba in the web process

        sampled = sample(_reporting(only, target, bool(foresee)), config.sampler, seed, on_progress)
    else:
        with threadpool_limits(1):
            sampled = target(seed)
    on_progress(Progress(stage="saving", fraction=1))
    made = finished(
        dataset, config, warnings, sampled, seed, built - began, time.monotonic() - began, only
    )
    return _with_forecasts(made, sampled.report, foresee) if foresee else made


def _reporting(only: Collection[str] | None, target: Target, with_state: bool) -> Target:
    if only is None:
        return target
    return replace(target, report=lambda *given: _part(only, target.report(*given), with_state))


def _part(only: Collection[str], report: Report, with_state: bool = False) -> Report:
    kept = [one for one in report.quantities if one.name in only]
    if not with_state:
        return Report(kept, {}, warnings=report.warnings)
    rest = report.completed
    completed = None if rest is None else lambda: _part(only, rest(), True)
    return Report(kept, report.state, completed, warnings=report.warnings)


def _with_forecasts(lean: Fit, report: Report, foresee: Foresee) -> Fit:
    draws = {one.name: one.values for one in report.quantities if one.keep_draws}
    fitted = replace(
        lean.fitted,
        state=lambda: report.state,
        draws=lambda names: {name: draws[name] for name in names if name in draws},
    )
    with threadpool_limits(1):
        evidence = foresee(fitted)
    nothing = Draws([], np.zeros((0, 0), bool))
    return Fit(lean.dataset, lean.record, fitted.summary, dict, nothing.only, lambda: evidence)


def finished(
    dataset: Dataset,
    config: FitSettings,
    warnings: list[str],
    sampled: Estimated,
    seed: int,
    build_seconds: float,
    seconds_so_far: float,
    only: Collection[str] | None = None,
) -> Fit:
    began = time.monotonic() - seconds_so_far
    report = sampled.report if only is None else _part(only, sampled.report)
    quantities, state, evidence, kept = report.quantities, report.state, None, []
    keys = [key.quantity for key in dataset.family.scrutiny.keys]
    with ThreadPoolExecutor(1) as beside:  # the evidence uses one core
        summarising = beside.submit(summarise, quantities)
        if only is None:
            evidence = evidence_of(report, sampled.convergence, keys, seed)
            kept = [replace(q, values=compact(q.values)) for q in quantities if q.keep_draws]
    summary = summarising.result()
    record = RunRecord(
        **dict(sampled.convergence),
        family=dataset.family.name,
        simulated=dataset.simulated or config.simulated,
        seconds=Seconds(
            compile=round(build_seconds + sampled.compile_seconds, 2),
            sample=round(sampled.sample_seconds, 2),
            total=round(time.monotonic() - began, 2),
        ),
        seed=seed,
        thinning=sampled.thinning,
        target_accept=sampled.target_accept,
        configuration=config.model_dump(),
        content_hash=dataset.content_hash,
        warnings=[*warnings, *sampled.report.warnings],
        versions={"python": platform.python_version()}
        | {name: version(name) for name in LIBRARIES},
        only=None if only is None else list(only),
    )
    draws = Draws(kept, sampled.diverging)
    return Fit(dataset, record, lambda: summary, lambda: state, draws.only, lambda: evidence)
