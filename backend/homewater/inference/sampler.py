"""NUTS by nutpie, run on until the fit converges or its budget ends.

Draws are gathered here and not in nutpie's trace. That bounds memory however long the chains
run, and gives progress in the same way on every version of nutpie.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import nutpie
from nutpie.compiled_pyfunc import from_pyfunc
from threadpoolctl import threadpool_limits

from homewater.arrays import Array
from homewater.inference.convergence import judge, too_many
from homewater.inference.density import checked_against_pymc, compiled_by_pymc, flatten, stretched
from homewater.inference.estimated import Estimated
from homewater.inference.posterior import Density, Point, Target
from homewater.inference.progress import OnProgress, Progress
from homewater.inference.settings import SamplerSettings
from homewater.inference.stretch import Stretch, stretch_for

POLL_SECONDS = 0.2
STUCK_RHAT = 1.5
STARTED_AGAIN = (
    "The first chains were far apart, and were started again. Usually one was stuck, but the "
    "posterior may have a second mode: check with another seed."
)
PILOT = SamplerSettings(tune=100, draws=20, max_doublings=0)
PILOT_THINNING = 5


def sample(
    target: Target, settings: SamplerSettings, seed: int, on_progress: OnProgress
) -> Estimated:
    began = time.monotonic()
    on_progress(Progress(stage="compiling"))
    with threadpool_limits(1):  # the chains already fill the cores
        starts = [target.start(np.random.default_rng([seed, n])) for n in range(2)]
        stretch = None
        if target.fast_density:
            fast = checked_against_pymc(target, target.fast_density, starts)
            density_under: Callable[[Stretch | None], Density] = partial(stretched, fast)
        else:
            density_under = compiled_by_pymc(target, starts[0])
        compiled = time.monotonic()
        if target.stretch:
            stretch = _piloted(target, density_under(None), starts[0], seed, on_progress)
        density = density_under(stretch)
        new_chains = partial(_Chains, target, density, starts[0], seed=seed, stretch=stretch)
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
                report = target.report(draws, np.random.default_rng([seed, 2]))
                convergence = judge(report.quantities, divergences, diverged.size)
                apart = (convergence.max_rhat or 0) > STUCK_RHAT
                if apart and doublings and restarts < settings.max_restarts:
                    # A chain that tuned itself into a corner stays there, however long it runs.
                    warnings = [STARTED_AGAIN]
                    chains.stop()
                    restarts, doublings = restarts + 1, 0
                    chains = new_chains(chains.settings, seed=seed + restarts)
                    continue
                last = doublings == settings.max_doublings
                if report.completed and (convergence.converged or last):
                    report = report.completed()
                    convergence = judge(report.quantities, divergences, diverged.size)
                if convergence.converged or last:
                    return Estimated(
                        report=report,
                        convergence=convergence,
                        thinning=2**doublings,
                        target_accept=chains.settings.target_accept,
                        diverging=diverged.reshape(settings.chains, settings.draws, -1).any(axis=2),
                        compile_seconds=compiled - began,
                        sample_seconds=time.monotonic() - compiled,
                        warnings=warnings,
                    )
                del draws, report  # the next round needs their memory
                doublings += 1
        finally:
            chains.stop()


def _piloted(
    target: Target, density: Density, example: Point, seed: int, on_progress: OnProgress
) -> Stretch | None:
    chains = _Chains(target, density, example, PILOT, seed)
    try:
        draws, _ = chains.run(0, lambda _: on_progress(Progress(stage="tuning")))
    finally:
        chains.stop()
    chosen = np.ndindex(PILOT.chains, PILOT.draws)
    points = [flatten(target, {name: draws[name][at] for name in draws}) for at in chosen]
    return stretch_for(
        density, np.array(points[PILOT_THINNING - 1 :: PILOT_THINNING], float), target.stretch
    )


def _with_restarts(on_progress: OnProgress, restarts: int, progress: Progress) -> None:
    on_progress(progress.model_copy(update={"restarts": restarts}))


class _Recorder:
    """One chain's draws. After k doublings it keeps every 2^k-th, so always the same number."""

    def __init__(self, settings: SamplerSettings, stretch: Stretch | None) -> None:
        self.settings, self.stretch = settings, stretch
        self.drawn = -settings.tune
        self.kept: dict[int, Array] = {}

    def record(self, point: Array) -> None:
        number = self.drawn + 1
        # A chain that is ahead of the others keeps what the next doubling will need.
        thinning = 1 << ((number - 1) // self.settings.draws).bit_length()
        if number > 0 and number % thinning == 0:
            point = self.stretch.to_model(point) if self.stretch else point
            self.kept[number] = point.astype(np.float32)
        self.drawn = number

    def take(self, thinning: int) -> list[Array]:
        numbers = range(thinning, thinning * self.settings.draws + 1, thinning)
        return [self.kept.pop(n) if n % (2 * thinning) else self.kept[n] for n in numbers]


class _Chains:
    def __init__(
        self,
        target: Target,
        density: Density,
        example: Point,
        settings: SamplerSettings,
        seed: int,
        stretch: Stretch | None = None,
    ) -> None:
        def start(seed: int) -> Array:
            point = flatten(target, target.start(np.random.default_rng(seed)))
            return stretch.from_model(point) if stretch else point

        self.settings, self.stretch = settings, stretch
        self.shapes = {value.name: example[value.name].shape for value in target.model.value_vars}
        self.recorders: dict[int, _Recorder] = {}
        self.finished: Any = None
        model = from_pyfunc(
            len(flatten(target, example)),
            lambda: density,
            self._new_recorder,
            [np.dtype("float64")],
            [(1,)],
            ["recorder"],
            make_initial_point_fn=start,
        )
        self.sampler = nutpie.sample(
            model,
            tune=settings.tune,
            draws=settings.draws * 2**settings.max_doublings,
            chains=settings.chains,
            cores=settings.chains,  # a chain that waited for a core would wait for the whole budget
            seed=seed,
            target_accept=settings.target_accept,
            save_warmup=False,
            progress_bar=False,
            blocking=False,
        )

    def run(self, doublings: int, on_progress: OnProgress) -> tuple[Point, Array]:
        """The kept draws, and which of all draws diverged, once every chain is long enough."""
        length = self.settings.draws * 2**doublings
        began, start = time.monotonic(), self._slowest()
        if doublings and self.finished is None:
            self.sampler.resume()
        # One draw more makes sure that nutpie has recorded the statistics of the last.
        while self.finished is None and self._slowest() <= length:
            with suppress(TimeoutError):
                self.finished = self.sampler.wait(timeout=POLL_SECONDS)
            done = min(self._slowest(), length)
            pace = (time.monotonic() - began) / (done - start) if done - start >= 50 else None
            on_progress(
                Progress(
                    stage="tuning" if done < 0 else "sampling",
                    fraction=(done + self.settings.tune) / (length + self.settings.tune),
                    seconds_left=pace and pace * (length - done),
                    doublings=doublings,
                )
            )
        if self._slowest() < length:
            raise RuntimeError("The sampler stopped before it had made its draws.")
        return self._collect(2**doublings)

    def stop(self) -> None:
        if self.finished is None:
            self.sampler.cancel()

    def _collect(self, thinning: int) -> tuple[Point, Array]:
        if self.finished is None:
            try:
                self.sampler.pause()
                trace = self.sampler.inspect()
            except (RuntimeError, ValueError):  # it reached the end of its budget meanwhile
                self.finished = self.sampler.wait()
        if self.finished is not None:
            trace = self.finished
        in_order = [self.recorders[int(n)] for n in trace.posterior["recorder"].values[:, 0, 0]]
        flat = np.array([recorder.take(thinning) for recorder in in_order])
        ends = np.cumsum([np.prod(shape, dtype=int) for shape in self.shapes.values()])
        parts = zip(self.shapes.items(), np.split(flat, ends[:-1], axis=2), strict=True)
        draws = {name: part.reshape(*flat.shape[:2], *shape) for (name, shape), part in parts}
        return draws, trace.sample_stats["diverging"].values[:, : thinning * self.settings.draws]

    def _slowest(self) -> int:
        """Draws after tuning. nutpie also makes a recorder that it never uses."""
        drawn = sorted((r.drawn for r in list(self.recorders.values())), reverse=True)
        chains = self.settings.chains
        return drawn[chains - 1] if len(drawn) >= chains else -self.settings.tune

    def _new_recorder(self, *_: int) -> Callable[[Array], dict[str, Array]]:
        """nutpie does not say which chain asks, so each recorder signs its chain's trace."""
        recorder = _Recorder(self.settings, self.stretch)
        self.recorders[id(recorder)] = recorder

        def record(point: Array) -> dict[str, Array]:
            recorder.record(point)
            return {"recorder": np.array([float(id(recorder))])}

        return record
