"""Answer only our own pages, and programs. With no accounts, only those on this machine."""

import ipaddress
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from homewater.api.errors import json_error
from homewater.formats.files import MAX_UPLOAD_BYTES, MEGABYTE
from homewater.service.settings import ServerSettings

DOCS_PATH = "/api/docs"
# Plotly sets styles inline, and exports images through blob and data addresses.
CONTENT_POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
SECURITY_HEADERS = {
    "cross-origin-resource-policy": "same-origin",
    "cross-origin-opener-policy": "same-origin",
    "x-content-type-options": "nosniff",
    "x-frame-options": "DENY",
    "referrer-policy": "same-origin",
}


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


class SameOriginOnly:
    def __init__(self, app: ASGIApp, settings: ServerSettings) -> None:
        self.app, self.settings = app, settings

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(SECURITY_HEADERS)
                private = self.settings.accounts and not scope["path"].startswith("/static")
                headers.setdefault("cache-control", "no-store" if private else "no-cache")
                headers["content-security-policy"] = CONTENT_POLICY
            await send(message)

        reason = _foreign(Headers(scope=scope), scope, self.settings)
        respond = json_error(403, reason) if reason else self.app
        return await respond(scope, receive, with_headers)


def _foreign(headers: Headers, scope: Scope, settings: ServerSettings) -> str | None:
    host = headers.get("host", "")
    try:
        name = urlsplit(f"//{host}").hostname or ""
    except ValueError:
        name = ""
    # A page whose own name resolves to loopback (DNS rebinding) still sends that name.
    if not (settings.accounts or is_loopback(name)):
        return "This server answers only as localhost or a loopback address."
    # A link from elsewhere may open a page, which the linking site cannot read.
    follows_link = scope["method"] == "GET" and headers.get("sec-fetch-dest") == "document"
    own = (settings.public_url or "").rstrip("/").lower() or None, f"{scope['scheme']}://{host}"
    other_origin = headers.get("origin") not in (None, *own)
    other_site = headers.get("sec-fetch-site") not in (None, "none", "same-origin")
    if other_origin or (other_site and not follows_link):
        return (
            "Requests from other web sites are refused."
            + " Behind a proxy, set HOMEWATER_PUBLIC_URL." * settings.accounts
        )
    return None


class LimitedBodies:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        received = 0

        async def counted() -> Message:
            nonlocal received
            declared = Headers(scope=scope).get("content-length", "")
            if max(received, int(declared) if declared.isdecimal() else 0) > MAX_UPLOAD_BYTES:
                raise HTTPException(
                    413, f"The upload is over the limit of {MAX_UPLOAD_BYTES // MEGABYTE} MB."
                )
            message = await receive()
            received += len(message.get("body", b""))
            return message

        await self.app(scope, counted if scope["type"] == "http" else receive, send)
