"""Chains of nutpie's NUTS, each on a thread of its own, that can be run on to a greater length.

Draws are gathered here and not in nutpie's trace. That bounds memory however long the chains
run, and gives progress in the same way on every version of nutpie.
"""

import ctypes
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields
from types import SimpleNamespace
from typing import Any

import numpy as np
import nutpie
from nutpie.compile_pymc import CompiledPyMCModel

from homewater.arrays import Array
from homewater.inference.native import Kernel
from homewater.inference.progress import OnProgress, Progress
from homewater.inference.settings import SamplerSettings
from homewater.inference.stretch import Stretch, stretched

POLL_SECONDS, PROGRESS_SECONDS = 0.02, 0.2
DOUBLES = ctypes.POINTER(ctypes.c_double)
OnDraw = ctypes.CFUNCTYPE(ctypes.c_int, *[ctypes.c_size_t] * 2, DOUBLES, DOUBLES, ctypes.c_void_p)


class Chains:
    def __init__(
        self,
        kernel: Kernel,
        start: Callable[[np.random.Generator], Array],
        settings: SamplerSettings,
        seed: list[int],
        stretch: Stretch | None = None,
    ) -> None:
        self.settings = settings
        seeds = np.random.SeedSequence(seed).generate_state(settings.chains).tolist()
        self.chains = [_Chain(kernel, start, settings, one, stretch) for one in seeds]

    def run(self, doublings: int, on_progress: OnProgress) -> tuple[Array, Array]:
        """Kept draws by (chain, draw, coordinate), and which of all draws diverged."""
        length, tune = self.settings.draws * 2**doublings, self.settings.tune
        began, start, told = time.monotonic(), self._slowest(), -np.inf
        while not all([chain.has_reached(length) for chain in self.chains]):  # noqa: C419
            if (now := time.monotonic()) - told > PROGRESS_SECONDS:
                done, told = min(self._slowest(), length), now
                pace = (now - began) / (done - start) if done - start >= 50 else None
                on_progress(
                    Progress(
                        stage="tuning" if done < 0 else "sampling",
                        fraction=(done + tune) / (length + tune),
                        seconds_left=pace and pace * (length - done),
                        doublings=doublings,
                    )
                )
        draws = np.array([chain.recorder.take(2**doublings) for chain in self.chains])
        return draws, np.array([chain.diverged()[tune:][:length] for chain in self.chains])

    def stop(self) -> None:
        for chain in self.chains:
            chain.stop()

    def _slowest(self) -> int:
        return min(chain.recorder.drawn for chain in self.chains)


class _Recorder:
    """One chain's draws. After k doublings it keeps every 2^k-th, so always the same number."""

    def __init__(self, settings: SamplerSettings, stretch: Stretch | None) -> None:
        self.settings, self.stretch = settings, stretch
        self.drawn = -settings.tune
        self.kept: dict[int, Array] = {}

    def record(self, size: int, _: int, point: Any, unused: Any, __: Any) -> int:
        number = self.drawn + 1
        # A chain that has run past its length keeps what the next doubling will need.
        thinning = 1 << ((number - 1) // self.settings.draws).bit_length()
        if number > 0 and number % thinning == 0:
            draw = np.frombuffer(ctypes.string_at(point, 8 * size))
            draw = self.stretch.to_model(draw) if self.stretch else draw
            self.kept[number] = draw.astype(np.float32)
        self.drawn, unused[0] = number, 0
        return 0

    def take(self, thinning: int) -> list[Array]:
        numbers = range(thinning, thinning * self.settings.draws + 1, thinning)
        return [self.kept.pop(n) if n % (2 * thinning) else self.kept[n] for n in numbers]


class _Chain:
    def __init__(
        self,
        kernel: Kernel,
        start: Callable[[np.random.Generator], Array],
        settings: SamplerSettings,
        seed: int,
        stretch: Stretch | None,
    ) -> None:
        def first_point(seed: int) -> Array:
            point = start(np.random.default_rng(seed))
            return stretch.from_model(point) if stretch else point

        self.recorder = _Recorder(settings, stretch)
        self.kernel = stretched(kernel, stretch) if stretch else kernel.copy()
        self.on_draw = OnDraw(self.recorder.record)
        self.finished: Array | None = None  # which draws diverged, once the budget is spent
        self.paused = False
        self.sampler = nutpie.sample(
            _for_nutpie(self.kernel, self.on_draw, first_point),
            tune=settings.tune,
            draws=settings.draws * 2**settings.max_doublings,
            chains=1,
            cores=1,
            seed=seed,
            target_accept=settings.target_accept,
            progress_bar=False,
            blocking=False,
            return_raw_trace=True,
        )

    def has_reached(self, length: int) -> bool:
        """It then waits, and leaves its core to the others."""
        if self.finished is None and not self.paused:
            with suppress(TimeoutError):
                self.finished = _diverging(self.sampler.wait(timeout=POLL_SECONDS))
        if self.finished is not None:
            if self.recorder.drawn < length:
                raise RuntimeError("The sampler stopped before it had made its draws.")
            return True
        # One draw more makes sure that nutpie has recorded the statistics of the last.
        reached = self.recorder.drawn > length
        if reached != self.paused:
            with suppress(RuntimeError, ValueError):  # it reached the end of its budget meanwhile
                (self.sampler.pause if reached else self.sampler.resume)()
            self.paused = reached
        return reached

    def diverged(self) -> Array:
        if self.finished is None:
            try:
                return _diverging(self.sampler.inspect())
            except (RuntimeError, ValueError):  # likewise
                self.finished = _diverging(self.sampler.wait())
        return self.finished

    def stop(self) -> None:
        if self.finished is None:
            self.sampler.cancel()


def _diverging(trace: Any) -> Array:
    _, [statistics] = trace.get_arrow_trace()
    return np.array(statistics.column("diverging").to_numpy())


def _for_nutpie(kernel: Kernel, on_draw: Any, first_point: Callable[[int], Array]) -> Any:
    """nutpie takes C functions only in the form that it gives a compiled PyMC model."""
    address = ctypes.cast(on_draw, ctypes.c_void_p).value
    given = {
        "compiled_logp_func": kernel.function,
        "compiled_expand_func": SimpleNamespace(address=address, keep=(kernel, on_draw)),
        "initial_point_func": first_point,
        "user_data": kernel.data,
        "n_expanded": 1,
        "shape_info": (["unused"], None, [(1,)]),
        "_n_dim": len(first_point(0)),
    }
    return CompiledPyMCModel(**{one.name: given.get(one.name) for one in fields(CompiledPyMCModel)})
