"""Chains of nutpie's NUTS, each on a thread of its own, that can be run on to a greater length.

Draws are gathered here and not in nutpie's trace. That bounds memory however long the chains
run, and gives progress in the same way on every version of nutpie.
"""

import ctypes
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields
from types import SimpleNamespace
from typing import Any

import numpy as np

from homewater.arrays import Array
from homewater.inference.gradients.native import Kernel, in_model
from homewater.inference.posterior import MAX_DEPTH
from homewater.inference.sampling.lazy_nutpie import nutpie
from homewater.inference.sampling.progress import OnProgress, Progress
from homewater.inference.settings import SamplerSettings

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
        max_depth: int = MAX_DEPTH,
    ) -> None:
        self.settings = settings
        seeds = np.random.SeedSequence(seed).generate_state(settings.chains).tolist()
        size = len(start(np.random.default_rng(seed)))
        self.kept = np.empty((settings.chains, settings.draws, size), np.float32)
        self.chains = [
            _Chain(start, settings, one, _Recorder(kernel.copy(), kept, settings.tune), max_depth)
            for one, kept in zip(seeds, self.kept, strict=True)
        ]

    def run(self, doublings: int, on_progress: OnProgress) -> tuple[Array, Array]:
        """Kept draws by (chain, draw, coordinate), and which of all draws diverged.

        The next call has one doubling more, and overwrites those draws.
        """
        length, tune = self.settings.draws * 2**doublings, self.settings.tune
        began, start, told = time.monotonic(), self._slowest(), -np.inf
        reached = False
        while not reached:
            reached = all([chain.has_reached(length) for chain in self.chains])  # noqa: C419
            for chain in self.chains:
                chain.recorder.gather(2**doublings)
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
        return self.kept, np.array([chain.diverged()[tune:][:length] for chain in self.chains])

    def stop(self) -> None:
        for chain in self.chains:
            chain.stop()

    def _slowest(self) -> int:
        return min(chain.recorder.drawn for chain in self.chains)


class _Recorder:
    """One chain's draws. After k doublings it keeps every 2^k-th, so always the same number."""

    def __init__(self, kernel: Kernel, kept: Array, tune: int) -> None:
        self.kernel, self.kept = kernel, kept
        self.drawn, self.thinning = -tune, 1
        self.waiting: deque[tuple[int, Array]] = deque()

    def record(self, size: int, _: int, point: Any, unused: Any, __: Any) -> int:
        """On the chain's thread, which may run past its length while `kept` is being read."""
        number = self.drawn + 1
        thinning = 1 << ((number - 1) // len(self.kept)).bit_length()
        if number > 0 and number % thinning == 0:
            draw = np.frombuffer(ctypes.string_at(point, 8 * size))
            self.waiting.append((number, in_model(self.kernel, draw)))
        self.drawn, unused[0] = number, 0
        return 0

    def gather(self, thinning: int) -> None:
        if thinning > self.thinning:
            for row in range(len(self.kept) // 2):
                self.kept[row] = self.kept[2 * row + 1]
            self.thinning = thinning
        while self.waiting and self.waiting[0][0] <= thinning * len(self.kept):
            number, draw = self.waiting.popleft()
            self.kept[number // thinning - 1] = draw


class _Chain:
    def __init__(
        self,
        start: Callable[[np.random.Generator], Array],
        settings: SamplerSettings,
        seed: int,
        recorder: _Recorder,
        max_depth: int,
    ) -> None:
        def first_point(seed: int) -> Array:
            return start(np.random.default_rng(seed))

        self.recorder = recorder
        self.on_draw = OnDraw(self.recorder.record)
        self.finished: Array | None = None  # which draws diverged, once the budget is spent
        self.paused = False
        self.sampler = nutpie.sample(
            _for_nutpie(recorder.kernel, self.on_draw, first_point),
            tune=settings.tune,
            draws=settings.draws * 2**settings.max_doublings,
            chains=1,
            cores=1,
            seed=seed,
            target_accept=settings.target_accept,
            maxdepth=max_depth,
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
    model = nutpie.compile_pymc.CompiledPyMCModel
    return model(**{one.name: given.get(one.name) for one in fields(model)})
