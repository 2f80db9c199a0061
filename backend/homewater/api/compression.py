"""Compress figures. Sliders' small answers would only be delayed, and pages hold a secret."""

import re

from starlette.middleware.gzip import GZipMiddleware
from starlette.types import ASGIApp, Receive, Scope, Send

HOLDS_FIGURES = re.compile(r"/api/.*(figures(/|$)|/diagnostics$|/comparison$|/studies/)")


class CompressedFigures:
    def __init__(self, app: ASGIApp) -> None:
        self.app, self.compressing = app, GZipMiddleware(app, compresslevel=1)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        wanted = scope["type"] == "http" and HOLDS_FIGURES.match(scope["path"])
        await (self.compressing if wanted else self.app)(scope, receive, send)
