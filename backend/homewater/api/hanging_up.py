"""Stop work for a client that has hung up, as a page does when it replaces its own request."""

from collections.abc import Awaitable, Callable

from anyio import create_task_group
from fastapi import Request, Response

HUNG_UP = 499  # as nginx logs it; nobody is there to read it


async def while_wanted(request: Request, respond: Callable[[], Awaitable[Response]]) -> Response:
    """For a request whose body has been read."""
    outcome: Response | Exception = Response(status_code=HUNG_UP)

    async def watch() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass
        tasks.cancel_scope.cancel()

    async with create_task_group() as tasks:
        tasks.start_soon(watch)
        try:
            outcome = await respond()
        except Exception as error:  # a task group would wrap it, and hide it from its handler
            outcome = error
        tasks.cancel_scope.cancel()
    if isinstance(outcome, Exception):
        raise outcome
    return outcome
