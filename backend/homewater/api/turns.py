"""A queue in which the newest goes first.

When more is asked than can be answered, the oldest question is the next to be replaced. Taken in
order, every answer would come too late; this way most come at once, and the rest are dropped.
"""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager


class NewestFirst:
    def __init__(self, places: int) -> None:
        self._free = places
        self._waiting: list[asyncio.Event] = []

    @asynccontextmanager
    async def turn(self) -> AsyncIterator[None]:
        self._waiting.append(called := asyncio.Event())
        self._call_next()
        try:
            await called.wait()
            yield
        finally:
            if called.is_set():
                self._free += 1
                self._call_next()
            else:
                self._waiting.remove(called)

    def _call_next(self) -> None:
        if self._free and self._waiting:
            self._free -= 1
            self._waiting.pop().set()
