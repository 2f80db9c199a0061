"""The queue before the helpers that answer sliders."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

from homewater.api.turns import NewestFirst


def test_the_newest_goes_first_and_one_who_leaves_takes_no_place_away():
    async def meeting():
        queue, served, done = NewestFirst(1), [], asyncio.Event()

        async def ask(name):
            async with queue.turn():
                served.append(name)
                await done.wait()

        tasks = {name: asyncio.create_task(ask(name)) for name in "abcd"}
        await asyncio.sleep(0)
        tasks["c"].cancel()
        tasks["a"].cancel()
        done.set()
        await asyncio.wait(tasks.values(), timeout=30)
        await asyncio.wait_for(ask("e"), 30)
        return served

    with ThreadPoolExecutor(1) as pool:  # a browser test may have left a loop in this thread
        assert pool.submit(asyncio.run, meeting()).result() == ["a", "d", "b", "e"]
