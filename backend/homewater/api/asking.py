"""Answer a question about a run: here, in a helper, or through a worker while the request waits."""

import asyncio
import time
from collections import OrderedDict
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from math import ceil

from anyio import CancelScope, CapacityLimiter, Lock, sleep, to_thread
from pydantic import BaseModel

from homewater.api.turns import NewestFirst
from homewater.families.registry import FAMILIES
from homewater.service.access import UnavailableError
from homewater.service.advice import queries
from homewater.service.advice.slider_processes import Helpers
from homewater.service.runs import results
from homewater.service.workspace import Workspace

MOST_WAIT_SECONDS, REMIND_SECONDS, POLL_SECONDS = 120, 10, 0.1
# Every visit to a run asks these alike, whatever its sliders say, and a run never changes.
REMEMBERED, MOST_REMEMBERED = {"grid-figures", "status-figures", "rules", "status"}, 32


class Asking:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        # What follows a slider has helpers of its own, so that the slider never queues behind it.
        count = workspace.settings.slider_processes
        counts = {False: count, True: ceil(count / 2)} if count else {}
        self._helpers = {
            follows: Helpers(workspace.settings, own, gives_way=follows)
            for follows, own in counts.items()
        }
        # Each helper has its next question at hand, so that it does not wait for the server.
        self._queues = {follows: NewestFirst(2 * own) for follows, own in counts.items()}
        # Projections in parallel only fight over the GIL. Slow questions queue apart from sliders.
        self._quick, self._slow = CapacityLimiter(1), CapacityLimiter(2)
        self._polling, self._polled_at = Lock(), 0.0
        self._unanswered: set[int] = set()
        self._remembered: OrderedDict[tuple[int, str, str], bytes] = OrderedDict()

    async def answer(
        self, workspace: Workspace, run_id: int, family: str, question: str, request: BaseModel
    ) -> bytes:
        """As JSON. If this is cancelled, a question that is still in a queue is dropped."""
        await to_thread.run_sync(results.require_finished, workspace, run_id, family)
        if question not in REMEMBERED:
            return await self._work_out(workspace, run_id, family, question, request)
        key = run_id, question, request.model_dump_json(exclude_unset=True)
        content = self._remembered.pop(key, None)
        content = content or await self._work_out(workspace, run_id, family, question, request)
        self._remembered[key] = content
        if len(self._remembered) > MOST_REMEMBERED:
            self._remembered.popitem(last=False)
        return content

    async def _work_out(
        self, workspace: Workspace, run_id: int, family: str, question: str, request: BaseModel
    ) -> bytes:
        """It is the same whoever works it out, so with no one else in reach we do."""
        kind, asked = FAMILIES[family].questions[question], (run_id, question, request)
        if self._helpers and (kind.follows or not kind.slow):
            with suppress(BrokenProcessPool):
                async with self._queues[kind.follows].turn():
                    return await asyncio.wrap_future(self._helpers[kind.follows].ask(*asked))
        elif kind.slow and (content := await self._from_worker(*asked)):
            return content
        limiter = self._slow if kind.slow else self._quick
        return await to_thread.run_sync(results.answer, workspace, *asked, limiter=limiter)

    def close(self) -> None:
        for helpers in self._helpers.values():
            helpers.close()

    async def _from_worker(self, run_id: int, question: str, request: BaseModel) -> bytes | None:
        workspace, answered = self._workspace, False
        query_id = await to_thread.run_sync(queries.submit, workspace, run_id, question, request)
        if query_id is None:
            return None
        try:
            answered = await self._answered(query_id)
        finally:
            if not answered:
                with CancelScope(shield=True):
                    await to_thread.run_sync(queries.discard, workspace, query_id)
        with CancelScope(shield=True):  # or its row would stay
            if answered:
                return await to_thread.run_sync(queries.collect, workspace, query_id)
        return None

    async def _answered(self, query_id: int) -> bool:
        """False when there is no worker left to wait for."""
        began = reminded = time.monotonic()
        while time.monotonic() - began < MOST_WAIT_SECONDS:
            asleep_since = time.monotonic()
            await sleep(POLL_SECONDS)
            if query_id not in await self._still_unanswered(asleep_since):
                return True
            if time.monotonic() - reminded > REMIND_SECONDS:
                if not await to_thread.run_sync(queries.remind, self._workspace, query_id):
                    return False
                reminded = time.monotonic()
        raise UnavailableError("The workers are too busy to answer. Try again shortly.")

    async def _still_unanswered(self, since: float) -> set[int]:
        """One look at the database serves everyone who waits."""
        async with self._polling:
            if self._polled_at <= since:
                started = time.monotonic()
                self._unanswered = await to_thread.run_sync(queries.unanswered, self._workspace)
                self._polled_at = started
            return self._unanswered
