"""Answer a question about a run: here, or through a worker while the request waits."""

import os
import time

from anyio import CancelScope, CapacityLimiter, sleep, to_thread
from pydantic import BaseModel

from homewater.families.registry import FAMILIES
from homewater.service import queries, results
from homewater.service.access import UnavailableError
from homewater.service.workspace import Workspace

MOST_WAIT_SECONDS, REMIND_SECONDS = 120, 5

# More threads than cores only slow each other down. Slow questions queue apart from sliders.
_QUICK, _SLOW = CapacityLimiter(os.cpu_count() or 1), CapacityLimiter(2)


async def answer(
    workspace: Workspace, run_id: int, family: str, question: str, request: BaseModel
) -> bytes:
    """As JSON. It is the same whoever works it out, so with no worker in reach the server does."""
    slow, asked = (
        FAMILIES[family].questions[question].slow,
        (workspace, run_id, family, question, request),
    )
    if slow and (query_id := await to_thread.run_sync(queries.submit, *asked)):
        try:
            if content := await _from_worker(workspace, query_id):
                return content
        finally:
            with CancelScope(shield=True):
                await to_thread.run_sync(queries.discard, workspace, query_id)
    found = await to_thread.run_sync(results.answer, *asked, limiter=_SLOW if slow else _QUICK)
    return found.model_dump_json().encode()


async def _from_worker(workspace: Workspace, query_id: int) -> bytes | None:
    began = reminded = time.monotonic()
    while (waited := time.monotonic() - began) < MOST_WAIT_SECONDS:
        await sleep(min(0.05 + waited / 4, 1))
        if content := await to_thread.run_sync(queries.collect, workspace, query_id):
            return content
        if time.monotonic() - reminded > REMIND_SECONDS:
            if not await to_thread.run_sync(queries.remind, workspace, query_id):
                return None
            reminded = time.monotonic()
    raise UnavailableError("The workers are too busy to answer. Try again shortly.")
