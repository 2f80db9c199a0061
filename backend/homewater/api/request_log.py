"""One log entry for each request. It holds no header, query or body, where secrets could be."""

import logging
import time

from starlette.types import ASGIApp, Message, Receive, Scope, Send

UNLOGGED = ("/healthz", "/readyz", "/static")

log = logging.getLogger(__name__)


class RequestLog:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["path"].startswith(UNLOGGED):
            return await self.app(scope, receive, send)
        began, status = time.perf_counter(), 500

        async def noting_status(message: Message) -> None:
            nonlocal status
            status = message.get("status", status)
            await send(message)

        try:
            await self.app(scope, receive, noting_status)
        finally:
            actor = scope.get("state", {}).get("actor")
            entry = {
                "method": scope["method"],
                "path": scope["path"],
                "status": status,
                "ms": round(1000 * (time.perf_counter() - began)),
                "user": actor and actor.name,
            }
            log.info("request", extra=entry)
