"""Sample until the fit converges or its budget ends."""

import time
from dataclasses import replace
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from homewater.inference.estimated import Estimated
from homewater.inference.gradients.flat import kernel_of, unflatten
from homewater.inference.posterior import Target
from homewater.inference.sampling.chains import Chains
from homewater.inference.sampling.coordinates import in_better_coordinates
from homewater.inference.sampling.progress import OnProgress, Progress
from homewater.inference.settings import SamplerSettings
from homewater.inference.summaries.convergence import judge, too_many

STUCK_RHAT = 1.5
STARTED_AGAIN = (
    "The first chains were far apart, and were started again. Usually one was stuck, but the "
    "posterior may have a second mode: check with another seed."
)


def sample(
    target: Target, settings: SamplerSettings, seed: int, on_progress: OnProgress
) -> Estimated:
    began = time.monotonic()
    on_progress(Progress(stage="compiling"))
    with threadpool_limits(1):  # the chains already fill the cores
        starts = [target.start(np.random.default_rng([seed, n])) for n in range(2)]
        kernel = kernel_of(target, starts, by_pymc=settings.gradient == "pymc")
        compiled = time.monotonic()
        kernel, start = in_better_coordinates(target, kernel, seed, on_progress)
        new_chains = partial(Chains, kernel, start, seed=[seed, 0], max_depth=target.max_depth)
        restarts = doublings = 0
        warnings: list[str] = []
        chains = new_chains(settings)
        try:
            while True:
                notify = partial(_with_restarts, on_progress, restarts)
                draws, diverged = chains.run(doublings, notify)
                notify(Progress(stage="checking", fraction=1, doublings=doublings))
                divergences = int(diverged.sum())
                if restarts < settings.max_restarts and too_many(divergences, diverged.size):
                    # Longer chains would diverge as often. Smaller steps need new tuning.
                    chains.stop()
                    restarts, doublings = restarts + 1, 0
                    accept = 1 - (1 - settings.target_accept) / 4**restarts
                    careful = settings.model_copy(update={"target_accept": accept})
                    chains = new_chains(careful)
                    continue
                report = target.report(
                    unflatten(draws, starts[0]), np.random.default_rng([seed, 2])
                )
                convergence = judge(report.quantities, divergences, diverged.size)
                apart = (convergence.max_rhat or 0) > STUCK_RHAT
                if apart and doublings and restarts < settings.max_restarts:
                    # A chain that tuned itself into a corner stays there, however long it runs.
                    warnings = [STARTED_AGAIN]
                    chains.stop()
                    restarts, doublings = restarts + 1, 0
                    chains = new_chains(chains.settings, seed=[seed, restarts])
                    continue
                last = doublings == settings.max_doublings
                if report.completed and (convergence.converged or last):
                    report = report.completed()
                    convergence = judge(report.quantities, divergences, diverged.size)
                if convergence.converged or last:
                    return Estimated(
                        report=replace(report, warnings=[*warnings, *report.warnings]),
                        convergence=convergence,
                        thinning=2**doublings,
                        target_accept=chains.settings.target_accept,
                        diverging=diverged.reshape(settings.chains, settings.draws, -1).any(axis=2),
                        compile_seconds=compiled - began,
                        sample_seconds=time.monotonic() - compiled,
                    )
                del report  # the next round needs its memory
                doublings += 1
        finally:
            chains.stop()


def _with_restarts(on_progress: OnProgress, restarts: int, progress: Progress) -> None:
    on_progress(progress.model_copy(update={"restarts": restarts}))
